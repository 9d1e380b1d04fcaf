' What happens when Excel starts, and when a workbook is opened.
'
' A workbook that leaves Protected View is opened before its window is ready, and calls to Excel can
' then fail with error 1004. So opening only notes the workbook; the work waits for its activation.
Option Explicit
Option Private Module

Private Const EXCEL_REFUSES As Long = 1004

Private waiting As Collection
Private isDescribed As Boolean
Private attempts As Long

Public Sub AfterStarting()
    Dim book As Workbook
    For Each book In Application.Workbooks
        AfterOpening book
    Next book
    If Not Application.ActiveWorkbook Is Nothing Then AfterActivating Application.ActiveWorkbook
End Sub

Public Sub AfterOpening(ByVal book As Workbook)
    If waiting Is Nothing Then Set waiting = New Collection
    waiting.Add book
End Sub

Public Sub AfterActivating(ByVal book As Workbook)
    If WasWaiting(book) Then BindOnOpening book
    DescribeOnce
End Sub

' Only for workbooks that xlcredit made. On a Mac they keep the values that they were saved with.
Public Sub BindOnOpening(ByVal book As Workbook)
    #If Mac Then
    #Else
        Dim wasSaved As Boolean, repairs As Collection, refused As Collection
        On Error GoTo failed
        wasSaved = book.Saved
        ' Unlike NamedRange, this fails if the workbook is not ready.
        If book.Names.Count = 0 Then Exit Sub
        If NamedRange(book, FormatName()) Is Nothing Then Exit Sub
        Set refused = New Collection
        Set repairs = NeededRepairs(book)
        If repairs.Count > 0 Then
            BeginWork
            Application.StatusBar = "xlcredit: binding the formulas..."
            ApplyRepairs repairs, refused
            FinishWork
        End If
        book.Saved = wasSaved
        If refused.Count > 0 Then Warn "Some formulas could not be bound to this add-in." & RefusalsText(refused)
        Exit Sub
failed:
        If Err.Number = EXCEL_REFUSES Then
            FinishWork
            AfterOpening book
        Else
            Fail Err.Description
        End If
    #End If
End Sub

Private Function WasWaiting(ByVal book As Workbook) As Boolean
    Dim i As Long
    If waiting Is Nothing Then Exit Function
    For i = waiting.Count To 1 Step -1
        If waiting.Item(i) Is book Then
            waiting.Remove i
            WasWaiting = True
        End If
    Next i
End Function

' MacroOptions fails while no workbook is visible, as when Excel starts. The functions work
' without their help, so a failure is only a reason to try again with the next workbook.
Private Sub DescribeOnce()
    If isDescribed Or attempts >= 3 Then Exit Sub
    attempts = attempts + 1
    On Error Resume Next
    DescribeFunctions
    isDescribed = (Err.Number = 0)
    ThisWorkbook.Saved = True
    On Error GoTo 0
End Sub
