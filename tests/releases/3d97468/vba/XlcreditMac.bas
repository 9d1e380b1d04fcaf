' The way to Python on a Mac: one AppleScript call for each request, as text. See mac.py.
Option Explicit
Option Private Module

#If Mac Then
Public Function AskScript(ByVal procedure As String, ByVal arguments As Variant) As Variant
    Dim request As String, answer As String, words As Variant, reply() As Variant, i As Long
    request = procedure & " " & Encoded(arguments)
    On Error Resume Next
    answer = AppleScriptTask(ScriptName(), "askPython", request)
    On Error GoTo 0
    If Left$(answer, 3) <> "ok " Then Refuse "Python did not answer. To see why, run: xlcredit doctor" & vbLf & answer
    words = Split(Mid$(answer, 4), " ")
    ReDim reply(0 To UBound(words))
    For i = 0 To UBound(words)
        reply(i) = Decoded(words(i))
    Next i
    AskScript = reply
End Function

Private Function Encoded(ByVal item As Variant) As String
    If IsArray(item) Then
        Encoded = EncodedArray(item)
    ElseIf IsEmpty(item) Then
        Encoded = "x"
    ElseIf IsError(item) Then
        Encoded = "e" & CLng(item)
    ElseIf VarType(item) = vbString Then
        Encoded = "s" & Hexadecimal(item)
    ElseIf VarType(item) = vbBoolean Then
        Encoded = "b" & Abs(CLng(item))
    ElseIf VarType(item) = vbDate Then
        Encoded = "d" & CLng(Int(CDbl(item)))
    Else
        Encoded = "n" & Trim$(Str$(CDbl(item)))
    End If
End Function

Private Function EncodedArray(ByVal items As Variant) As String
    Dim parts() As String, oneRow() As Variant, i As Long, j As Long, isGrid As Boolean
    On Error Resume Next
    isGrid = UBound(items, 2) >= LBound(items, 2)
    On Error GoTo 0
    ReDim parts(LBound(items, 1) To UBound(items, 1))
    For i = LBound(items, 1) To UBound(items, 1)
        If isGrid Then
            ReDim oneRow(LBound(items, 2) To UBound(items, 2))
            For j = LBound(items, 2) To UBound(items, 2)
                oneRow(j) = items(i, j)
            Next j
            parts(i) = EncodedArray(oneRow)
        Else
            parts(i) = Encoded(items(i))
        End If
    Next i
    EncodedArray = "[ " & Join(parts, " ") & " ]"
End Function

Private Function Hexadecimal(ByVal words As String) As String
    Dim i As Long, digits As String
    For i = 1 To Len(words)
        digits = digits & Right$("000" & Hex$(AscW(Mid$(words, i, 1)) And 65535), 4)
    Next i
    Hexadecimal = digits
End Function

Private Function Decoded(ByVal word As String) As Variant
    Dim i As Long, words As String
    Select Case Left$(word, 1)
        Case "n"
            Decoded = Val(Mid$(word, 2))
        Case "b"
            Decoded = (word = "b1")
        Case "s"
            For i = 2 To Len(word) Step 4
                words = words & ChrW(CLng("&H" & Mid$(word, i, 4)))
            Next i
            Decoded = words
    End Select
End Function
#End If
