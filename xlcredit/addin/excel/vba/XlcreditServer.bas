' The way to Python on Windows: xlwings' COM server, started once and kept.
'
' The command comes from XlcreditSettings alone. No workbook is passed to CallUDF, because xlwings
' would search it for sheets of code.
Option Explicit
Option Private Module

#If Mac Then
#Else
Private Const SECONDS_BETWEEN_STARTS As Double = 30
Private Const ESC_PRESSED As Long = 18

Private server As Object
Private failure As String
Private failedAt As Date

Public Function AskServer(ByVal moduleName As String, ByVal procedure As String, ByVal arguments As Variant) As Variant
    Dim errorNumber As Long
    If Not server Is Nothing Then
        On Error Resume Next
        AskServer = server.CallUDF(moduleName, procedure, arguments)
        errorNumber = Err.Number
        On Error GoTo 0
        If errorNumber = 0 Then Exit Function
        If errorNumber = ESC_PRESSED Then Refuse "Stopped, because Esc was pressed. Nothing was changed."
        Set server = Nothing
    End If
    StartServer
    AskServer = server.CallUDF(moduleName, procedure, arguments)
End Function

Public Sub AllowServerStart()
    failure = ""
End Sub

Private Sub StartServer()
    ' Without the pause, each of ten thousand cells would wait for a start that fails.
    If failure = "" Or (Now - failedAt) * 86400# > SECONDS_BETWEEN_STARTS Then
        failure = TryToStart()
        failedAt = Now
    End If
    If failure <> "" Then Refuse failure
End Sub

Private Function TryToStart() As String
    Dim library As String, result As Variant
    #If Win64 Then
        library = DllFolder() & "\xlwings64-" & XlwingsVersion() & ".dll"
    #Else
        library = DllFolder() & "\xlwings32-" & XlwingsVersion() & ".dll"
    #End If
    If LoadLibraryA(library) = 0 Then
        TryToStart = "Cannot load " & library & ". If xlwings was upgraded or Python was moved, " & _
            "close Excel and run: xlcredit install"
    ElseIf XLPyDLLActivateAuto(result, ServerCommand(), 1) <> 0 Then
        TryToStart = "Python did not start. To see why, run: xlcredit doctor" & vbLf & result
    Else
        Set server = result
    End If
End Function
#End If
