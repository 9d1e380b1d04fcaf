' Enter each call to our functions again under its bare name, which binds it to this add-in.
Option Explicit
Option Private Module

' Returns how many formulas were entered, and lists in `refused` those that Excel would not take.
Public Function RepairBook(ByVal book As Workbook, ByVal refused As Collection) As Long
    Dim sheet As Worksheet, cell As Range, places As Collection
    Dim formulas() As Variant, reply As Variant, i As Long
    Set places = New Collection
    For Each sheet In book.Worksheets
        CollectCalls sheet, places, refused
    Next sheet
    If places.Count = 0 Then Exit Function
    ReDim formulas(0 To places.Count - 1)
    For Each cell In places
        formulas(i) = FormulaOf(cell)
        i = i + 1
    Next cell
    reply = CallMacro("repaired", Array(formulas))
    i = 0
    For Each cell In places
        i = i + 1
        If reply(i) <> "" Then
            If Entered(cell, reply(i)) Then
                RepairBook = RepairBook + 1
            Else
                refused.Add cell.Worksheet.Name & "!" & cell.Address(False, False)
            End If
        End If
    Next cell
End Function

Private Sub CollectCalls(ByVal sheet As Worksheet, ByVal places As Collection, ByVal refused As Collection)
    Dim formulaCells As Range, cell As Range
    If sheet.ProtectContents Then
        refused.Add "the protected sheet " & sheet.Name
        Exit Sub
    End If
    On Error Resume Next
    Set formulaCells = sheet.Cells.SpecialCells(xlCellTypeFormulas)
    On Error GoTo 0
    If formulaCells Is Nothing Then Exit Sub
    For Each cell In formulaCells
        If InStr(cell.Formula, "(") > 0 Then
            If Not IsFixedArray(cell) Then
                places.Add cell
            ElseIf cell.Address = cell.CurrentArray.Cells(1, 1).Address Then
                places.Add cell
            End If
        End If
    Next cell
End Sub

' These three bind late, since Excel 2019 and earlier have neither HasSpill nor Formula2.
Private Function IsFixedArray(ByVal cell As Object) As Boolean
    Dim spills As Boolean
    If Not cell.HasArray Then Exit Function
    On Error Resume Next
    spills = cell.HasSpill
    On Error GoTo 0
    IsFixedArray = Not spills
End Function

Private Function FormulaOf(ByVal cell As Object) As String
    FormulaOf = cell.Formula
    On Error Resume Next
    If Not IsFixedArray(cell) Then FormulaOf = cell.Formula2
    On Error GoTo 0
End Function

Private Function Entered(ByVal cell As Object, ByVal formulaText As String) As Boolean
    Const NO_SUCH_PROPERTY As Long = 438
    Dim isFixed As Boolean
    isFixed = IsFixedArray(cell)
    On Error Resume Next
    If isFixed Then
        cell.CurrentArray.FormulaArray = formulaText
    Else
        cell.Formula2 = formulaText
        If Err.Number = NO_SUCH_PROPERTY Then
            Err.Clear
            cell.Formula = formulaText
        End If
    End If
    Entered = (Err.Number = 0)
    On Error GoTo 0
End Function
