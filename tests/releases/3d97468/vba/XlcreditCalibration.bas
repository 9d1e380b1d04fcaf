' Calibrate: read the named ranges, let Python fit, and write every result or none.
Option Explicit
Option Private Module

' Returns Python's reply: no refusal, the status, the rows that failed, then the writes.
Public Function CalibrateBook(ByVal book As Workbook) As Variant
    Dim wanted As Variant, reply As Variant
    Application.StatusBar = "xlcredit: reading the inputs (1 of 3)..."
    wanted = CallMacro("inputs_of", ReadNames(book, Split(" " & IdentityNames(), " ")))
    wanted = ReadNames(book, wanted)
    Application.StatusBar = "xlcredit: calibrating (2 of 3)..."
    reply = CallMacro("calibrate", wanted)
    Application.StatusBar = "xlcredit: writing the results (3 of 3)..."
    ApplyWrites book, reply
    CalibrateBook = reply
End Function

' The date system, then each name and its values. Item 0 of `rangeNames` is no name.
Private Function ReadNames(ByVal book As Workbook, ByVal rangeNames As Variant) As Variant
    Dim request() As Variant, source As Range, i As Long
    ReDim request(0 To 2 * UBound(rangeNames))
    request(0) = book.Date1904
    For i = 1 To UBound(rangeNames)
        request(2 * i - 1) = rangeNames(i)
        Set source = NamedRange(book, rangeNames(i))
        If Not source Is Nothing Then
            If Not source.Worksheet.Parent Is book Then Refuse "The name " & rangeNames(i) & " points into another workbook. Point it at this one."
            request(2 * i) = ValuesOf(source)
        End If
    Next i
    ReadNames = request
End Function

Private Sub ApplyWrites(ByVal book As Workbook, ByRef reply As Variant)
    Dim journal As Collection, target As Range, rangeName As String, problem As String
    Dim position As Long, down As Long, across As Long, i As Long, j As Long
    Set journal = New Collection
    On Error GoTo failed
    position = 3
    Do While position <= UBound(reply)
        rangeName = reply(position)
        Set target = NamedRange(book, rangeName)
        down = reply(position + 1)
        across = reply(position + 2)
        position = position + 3
        For i = 1 To down
            For j = 1 To across
                WriteCell target.Cells(i, j), reply(position), journal
                position = position + 1
            Next j
        Next i
    Loop
    Exit Sub
failed:
    problem = Err.Description
    UndoWrites journal
    Refuse "Nothing was changed, because the range " & rangeName & " cannot be written." & vbLf & problem
End Sub
