' Reading and writing cells.
Option Explicit
Option Private Module

Private Const MOST_CELLS As Double = 5000000#
Private Const DAYS_FROM_1900_TO_1904 As Double = 1462#

' One value, or a grid. An empty cell is a grid, so that it differs from an omitted argument.
Public Function ValuesOf(ByVal source As Range) As Variant
    Dim exact As Variant, shown As Variant, blank(1 To 1, 1 To 1) As Variant, i As Long, j As Long
    If source.Areas.Count > 1 Then Refuse "The range is in several pieces. Give one rectangle of cells."
    If source.CountLarge > 16000 Then Set source = UsedPart(source)
    If source.CountLarge > MOST_CELLS Then Refuse "The range has over 5,000,000 cells. Give the data alone."
    ' Value tells dates from numbers, but rounds currency to four decimals, and can overflow.
    exact = source.Value2
    On Error Resume Next
    shown = source.Value
    On Error GoTo 0
    If IsEmpty(exact) Then
        exact = blank
    ElseIf VarType(shown) = vbDate Then
        exact = Dated(exact, source)
    ElseIf IsArray(shown) Then
        For i = 1 To UBound(shown, 1)
            For j = 1 To UBound(shown, 2)
                If VarType(shown(i, j)) = vbDate Then exact(i, j) = Dated(exact(i, j), source)
            Next j
        Next i
    End If
    ValuesOf = exact
End Function

' Whole rows and columns end where the sheet's contents do.
Private Function UsedPart(ByVal source As Range) As Range
    Dim used As Range, down As Long, across As Long
    Set used = source.Worksheet.UsedRange
    down = source.Rows.Count
    across = source.Columns.Count
    If down = source.Worksheet.Rows.Count Then down = used.Row + used.Rows.Count - 1
    If across = source.Worksheet.Columns.Count Then across = used.Column + used.Columns.Count - 1
    Set UsedPart = source.Resize(down, across)
End Function

Private Function Dated(ByVal serial As Double, ByVal source As Range) As Variant
    If serial <= 60 Then
        Dated = serial
    ElseIf source.Worksheet.Parent.Date1904 Then
        Dated = CDate(serial + DAYS_FROM_1900_TO_1904)
    Else
        Dated = CDate(serial)
    End If
End Function

' Nothing if the workbook lacks the name, or its cells were deleted.
Public Function NamedRange(ByVal book As Workbook, ByVal rangeName As String) As Range
    On Error Resume Next
    Set NamedRange = book.Names(rangeName).RefersToRange
    On Error GoTo 0
End Function

' Cell by cell, because Excel misplaces an array that is written across filtered rows.
' What each cell held goes in `journal`, for UndoWrites.
Public Sub WriteCell(ByVal cell As Range, ByVal content As Variant, ByVal journal As Collection)
    Dim before As Variant
    If cell.HasFormula Then Refuse cell.Address(False, False) & " holds a formula, but a result belongs there. Move the formula to another cell."
    before = AsConstant(cell.Value2)
    content = AsConstant(content)
    If IsEmpty(before) And IsEmpty(content) Then Exit Sub
    journal.Add Array(cell, before)
    cell.Value2 = content
End Sub

Public Sub UndoWrites(ByVal journal As Collection)
    Dim entry As Variant, cell As Range, i As Long
    On Error Resume Next
    For i = journal.Count To 1 Step -1
        entry = journal.Item(i)
        Set cell = entry(0)
        cell.Value2 = entry(1)
    Next i
    On Error GoTo 0
End Sub

' The apostrophe keeps text from being read as a formula, a number or a date.
' Empty text stands for an empty cell.
Public Function AsConstant(ByVal content As Variant) As Variant
    If VarType(content) <> vbString Then
        AsConstant = content
    ElseIf content <> "" Then
        AsConstant = "'" & content
    End If
End Function
