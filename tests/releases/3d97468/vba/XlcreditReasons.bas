' Why each cell holds an error. Excel keeps only the error, so the reasons are kept here.
Option Explicit
Option Private Module

Private Const MOST_PER_CALL As Long = 500
Private Const MOST_KEPT As Long = 20000

' By address: the function, the error's number, the reason and the formula that was there.
Private known As Collection
Private sought As Long
Private found As String

Public Sub NoteReasons(ByVal origin As Range, ByVal functionName As String, ByRef reply As Variant)
    Dim first As Long, last As Long, i As Long, place As Long, across As Long
    across = reply(1)
    first = 2 + CLng(reply(0)) * across
    If first > UBound(reply) Then
        If Not known Is Nothing Then Forget origin, functionName
        Exit Sub
    End If
    last = UBound(reply)
    If last > first + 3 * MOST_PER_CALL Then last = first + 3 * MOST_PER_CALL
    For i = first To last Step 3
        If found = "" And reply(i + 1) = sought Then found = reply(i + 2)
        place = reply(i)
        If Not origin Is Nothing Then
            ' The formula's own cell takes the first reason, in case INDEX picks that error out.
            If i = first Then Keep origin, 0, 0, functionName, reply(i + 1), reply(i + 2)
            If place > 0 Then Keep origin, place \ across, place Mod across, functionName, reply(i + 1), reply(i + 2)
        End If
    Next i
End Sub

' With `retries`, a reason that is not known, as after rows have moved, is found by evaluating again.
Public Function ReasonAt(ByVal cell As Range, ByVal errorNumber As Long, ByVal retries As Boolean) As String
    Dim entry As Variant
    If cell Is Nothing Then Exit Function
    entry = EntryAt(cell)
    If IsArray(entry) Then
        ' A spilled cell has no formula of its own.
        If entry(1) = errorNumber And (entry(3) = cell.Formula Or cell.Formula = "") Then
            ReasonAt = entry(2)
            Exit Function
        End If
    End If
    If Not retries Or Not cell.HasFormula Or sought <> 0 Then Exit Function
    sought = errorNumber
    found = ""
    On Error Resume Next
    entry = cell.Worksheet.Evaluate(cell.Formula)
    On Error GoTo 0
    sought = 0
    ReasonAt = found
End Function

Private Sub Keep(ByVal origin As Range, ByVal down As Long, ByVal across As Long, ByVal functionName As String, ByVal errorNumber As Long, ByVal reason As String)
    Dim key As String
    If known Is Nothing Then Set known = New Collection
    If known.Count >= MOST_KEPT Then Set known = New Collection
    On Error Resume Next
    key = KeyOf(origin.Offset(down, across))
    known.Remove key
    known.Add Array(functionName, errorNumber, reason, origin.Formula), key
    On Error GoTo 0
End Sub

Private Sub Forget(ByVal origin As Range, ByVal functionName As String)
    Dim entry As Variant
    If origin Is Nothing Then Exit Sub
    entry = EntryAt(origin)
    If Not IsArray(entry) Then Exit Sub
    If entry(0) = functionName Then known.Remove KeyOf(origin)
End Sub

Private Function EntryAt(ByVal cell As Range) As Variant
    If known Is Nothing Then Exit Function
    On Error Resume Next
    EntryAt = known.Item(KeyOf(cell))
    On Error GoTo 0
End Function

Private Function KeyOf(ByVal cell As Range) As String
    KeyOf = cell.Address(True, True, xlA1, True)
End Function
