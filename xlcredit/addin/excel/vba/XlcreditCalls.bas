' Calls to Python, and what it replies. The replies' layout is in xlwings_glue.py and macros.py.
Option Explicit
Option Private Module

Private calls As Double

' How many times a formula has reached this add-in.
Public Function CallCount() As Double
    CallCount = calls
End Function

Public Sub Refuse(ByVal reason As String)
    Err.Raise vbObjectError + 513, "xlcredit", reason
End Sub

' The body of every worksheet function. One that `explains` still answers when Python cannot.
Public Function CallFunction(ByVal functionName As String, ByVal arguments As Variant, Optional ByVal explains As Boolean = False) As Variant
    Dim origin As Range, reply As Variant, problem As String
    On Error GoTo failed
    calls = calls + 1
    If TypeName(Application.Caller) = "Range" Then Set origin = Application.Caller.Cells(1, 1)
    #If Mac Then
        Refuse "Excel for Mac cannot run xlcredit's formulas. Save the workbook and run " & _
            "xlcredit recalc on it, or open it in LibreOffice."
    #Else
        reply = AskServer("xlcredit_udfs.xlwings_glue", "call", RequestFor(functionName, arguments, origin, explains))
    #End If
    NoteReasons origin, functionName, reply
    If reply(0) * reply(1) > 1 Then
        CallFunction = GridOf(reply, 0)
    ElseIf UBound(reply) > 2 Then
        CallFunction = CVErr(CLng(reply(4)))
    Else
        CallFunction = reply(2)
    End If
    Exit Function
failed:
    problem = Err.Description
    If explains Then
        CallFunction = problem
    Else
        NoteReasons origin, functionName, Array(1, 1, "", 0, xlErrValue, problem)
        CallFunction = CVErr(xlErrValue)
    End If
End Function

' Runs one of the macros in macros.py. The reply's first item is a refusal, or empty text.
Public Function CallMacro(ByVal procedure As String, ByVal arguments As Variant) As Variant
    Dim reply As Variant
    #If Mac Then
        reply = AskScript(procedure, arguments)
    #Else
        AllowServerStart
        reply = AskServer("xlcredit.addin.excel.macros", procedure, arguments)
    #End If
    If reply(0) <> "" Then Refuse reply(0)
    CallMacro = reply
End Function

' The grid that starts at reply(first) and runs, with its errors, to the end of the reply.
Public Function GridOf(ByRef reply As Variant, ByVal first As Long) As Variant
    Dim grid() As Variant, down As Long, across As Long, i As Long, j As Long, position As Long
    down = reply(first)
    across = reply(first + 1)
    ReDim grid(1 To down, 1 To across)
    position = first + 2
    For i = 1 To down
        For j = 1 To across
            grid(i, j) = reply(position)
            position = position + 1
        Next j
    Next i
    For i = position To UBound(reply) Step 3
        j = reply(i)
        grid(j \ across + 1, j Mod across + 1) = CVErr(CLng(reply(i + 1)))
    Next i
    GridOf = grid
End Function

Private Function RequestFor(ByVal functionName As String, ByRef arguments As Variant, ByVal origin As Range, ByVal explains As Boolean) As Variant
    Dim request() As Variant, reasons() As Variant, i As Long, source As Range
    ReDim request(0 To UBound(arguments) + 3)
    ReDim reasons(0 To UBound(arguments) + 1)
    For i = 0 To UBound(arguments)
        If IsObject(arguments(i)) Then
            Set source = arguments(i)
            If explains Then Set source = source.Cells(1, 1)
            request(i + 3) = ValuesOf(source)
            If IsError(request(i + 3)) Then reasons(i) = ReasonAt(source, CLng(request(i + 3)), explains)
        ElseIf Not IsMissing(arguments(i)) Then
            request(i + 3) = arguments(i)
            ' An error that is no cell's comes from a call nested in the same formula.
            If IsError(arguments(i)) Then reasons(i) = ReasonAt(origin, CLng(arguments(i)), False)
        End If
    Next i
    request(0) = functionName
    request(1) = False
    If Not origin Is Nothing Then request(1) = origin.Worksheet.Parent.Date1904
    request(2) = reasons
    RequestFor = request
End Function
