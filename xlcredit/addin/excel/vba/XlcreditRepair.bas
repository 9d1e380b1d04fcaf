' Enter each call to our functions again under its bare name, which binds it to this add-in.
Option Explicit
Option Private Module

Private Const MOST_LISTED As Long = 10

' For each formula that calls our functions: its cell, its new text, and whether that is its old.
' The formulas of a portable copy are left out, unless `withPortable`.
Public Function AllRepairs(ByVal book As Workbook, ByVal withPortable As Boolean) As Collection
    Dim sheet As Worksheet, cell As Range, places As Collection, repairs As Collection
    Dim formulas() As Variant, reply As Variant, i As Long
    Set places = New Collection
    Set repairs = New Collection
    Set AllRepairs = repairs
    For Each sheet In book.Worksheets
        CollectCalls sheet, places
    Next sheet
    If places.Count = 0 Then Exit Function
    ReDim formulas(0 To places.Count - 1)
    For Each cell In places
        formulas(i) = FormulaOf(cell)
        i = i + 1
    Next cell
    reply = CallMacro("repaired", Array(formulas, withPortable))
    i = 0
    For Each cell In places
        i = i + 1
        If reply(i) <> "" Then repairs.Add Array(cell, reply(i), UCase$(reply(i)) = UCase$(formulas(i - 1)))
    Next cell
End Function

' None for a workbook that is bound already, since entering a formula clears Excel's Undo list.
Public Function NeededRepairs(ByVal book As Workbook) As Collection
    Dim repairs As Collection, needed As Collection, repair As Variant, isBound As Boolean
    Set repairs = AllRepairs(book, False)
    Set needed = New Collection
    isBound = BareNamesWork(repairs)
    For Each repair In repairs
        If Not (isBound And repair(2)) Then needed.Add repair
    Next repair
    Set NeededRepairs = needed
End Function

' Returns how many formulas were entered, and lists in `refused` those that Excel would not take.
Public Function ApplyRepairs(ByVal repairs As Collection, ByVal refused As Collection) As Long
    Dim repair As Variant, cell As Range, lastProtected As String, count As Long
    For Each repair In repairs
        Set cell = repair(0)
        If cell.Worksheet.ProtectContents Then
            If cell.Worksheet.Name <> lastProtected Then refused.Add "the protected sheet " & cell.Worksheet.Name
            lastProtected = cell.Worksheet.Name
        ElseIf Entered(cell, repair(1)) Then
            count = count + 1
        Else
            refused.Add cell.Worksheet.Name & "!" & cell.Address(False, False)
        End If
    Next repair
    ApplyRepairs = count
End Function

Public Function RefusalsText(ByVal refused As Collection) As String
    Dim report As String, i As Long
    If refused.Count = 0 Then Exit Function
    report = vbLf & "Left as they were (" & refused.Count & "); enter these again yourself:"
    For i = 1 To refused.Count
        If i <= MOST_LISTED Then report = report & vbLf & refused.Item(i)
    Next i
    RefusalsText = report
End Function

' A stored value proves nothing, so cells are calculated until one reaches the add-in or cannot.
Private Function BareNamesWork(ByVal repairs As Collection) As Boolean
    Dim repair As Variant, cell As Range, before As Double
    before = CallCount()
    For Each repair In repairs
        If repair(2) Then
            Set cell = repair(0)
            If IsFixedArray(cell) Then
                cell.CurrentArray.Calculate
            Else
                cell.Calculate
            End If
            If CallCount() > before Then Exit For
            If IsError(cell.Value2) Then
                If CLng(cell.Value2) = xlErrName Then Exit For
            End If
        End If
    Next repair
    BareNamesWork = (CallCount() > before)
End Function

Private Sub CollectCalls(ByVal sheet As Worksheet, ByVal places As Collection)
    Dim formulaCells As Range, cell As Range
    If sheet.ProtectContents Then
        ' SpecialCells fails there.
        Set formulaCells = sheet.UsedRange
    Else
        On Error Resume Next
        Set formulaCells = sheet.Cells.SpecialCells(xlCellTypeFormulas)
        On Error GoTo 0
    End If
    If formulaCells Is Nothing Then Exit Sub
    For Each cell In formulaCells
        If cell.HasFormula And InStr(cell.Formula, "(") > 0 Then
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
