' Excel's settings while the add-in works, and its messages.
Option Explicit
Option Private Module

Private Const TITLE As String = "xlcredit"

Private isBusy As Boolean
Private calculationBefore As Long
Private eventsBefore As Boolean

Public Sub BeginWork()
    calculationBefore = Application.Calculation
    eventsBefore = Application.EnableEvents
    isBusy = True
    ' Esc then counts as a failure, and so undoes what was written.
    Application.EnableCancelKey = xlErrorHandler
    Application.Calculation = xlCalculationManual
    Application.EnableEvents = False
    ' Or a long fit brings up "Excel is waiting for another application".
    Application.DisplayAlerts = False
End Sub

' Error handlers call this, so it must not fail, and it restores each setting that it can.
Public Sub FinishWork()
    On Error Resume Next
    If isBusy Then
        isBusy = False
        Application.DisplayAlerts = True
        Application.EnableEvents = eventsBefore
        Application.Calculation = calculationBefore
    End If
    Application.StatusBar = False
    On Error GoTo 0
End Sub

Public Sub Inform(ByVal message As String)
    MsgBox message, vbInformation, TITLE
End Sub

Public Sub Warn(ByVal message As String)
    MsgBox message, vbExclamation, TITLE
End Sub

Public Sub Fail(ByVal reason As String)
    FinishWork
    Warn reason
End Sub
