Option Explicit

Private WithEvents host As Application

Private Sub Workbook_Open()
    Set host = Application
    AfterStarting
End Sub

Private Sub host_WorkbookOpen(ByVal Wb As Workbook)
    AfterOpening Wb
End Sub

Private Sub host_WorkbookActivate(ByVal Wb As Workbook)
    AfterActivating Wb
End Sub
