Option Explicit

Private WithEvents host As Application
Private isDescribed As Boolean
Private attempts As Long

Private Sub Workbook_Open()
    Dim book As Workbook
    Set host = Application
    For Each book In Application.Workbooks
        RepairOnOpening book
    Next book
    DescribeOnce
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    RepairOnOpening Wb
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    DescribeOnce
End Sub

' MacroOptions fails while no workbook is visible, as when Excel starts. The functions work
' without their help, so a failure is only a reason to try again with the next workbook.
Private Sub DescribeOnce()
    If isDescribed Or attempts >= 3 Or Application.ActiveWorkbook Is Nothing Then Exit Sub
    attempts = attempts + 1
    On Error Resume Next
    DescribeFunctions
    isDescribed = (Err.Number = 0)
    ThisWorkbook.Saved = True
    On Error GoTo 0
End Sub
