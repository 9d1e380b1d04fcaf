' The buttons of the Credit tab. Each leaves Excel's settings as it found them.
Option Explicit
Option Private Module

Private lastFit As String

Public Sub XlcreditNewFromTemplate(ByVal control As IRibbonControl)
    Dim reply As Variant, book As Workbook, folder As String
    On Error GoTo failed
    Application.StatusBar = "xlcredit: preparing the template..."
    #If Mac Then
        folder = Environ("HOME")
    #Else
        folder = Environ("TEMP")
    #End If
    reply = CallMacro("template_file", Array(control.Tag, folder))
    Set book = Application.Workbooks.Add(reply(1))
    FinishWork
    BindOnOpening book
    Exit Sub
failed:
    Fail Err.Description
End Sub

Public Sub XlcreditCalibrate(ByVal control As IRibbonControl)
    Dim book As Workbook, reply As Variant
    On Error GoTo failed
    Set book = OpenBook()
    #If Mac Then
    #Else
        If Application.Calculation = xlCalculationManual Then Application.Calculate
    #End If
    BeginWork
    reply = CalibrateBook(book)
    FinishWork
    #If Mac Then
        Inform reply(1) & vbLf & reply(2) & vbLf & "Excel for Mac cannot run xlcredit's formulas. " & _
            "To refresh them, save the workbook and run xlcredit recalc on it."
    #Else
        If Application.Calculation = xlCalculationManual Then Application.Calculate
        If reply(2) <> "" Then Warn reply(1) & vbLf & reply(2)
    #End If
    Exit Sub
failed:
    Fail Err.Description
End Sub

Public Sub XlcreditFitSelection(ByVal control As IRibbonControl)
    Dim book As Workbook, source As Range, sheet As Worksheet, answer As String, grid As Variant
    Dim i As Long, j As Long
    On Error GoTo failed
    Set book = OpenBook()
    If TypeName(Application.Selection) <> "Range" Then Refuse "Select the cells of a table of curves first."
    Set source = Application.Selection
    If source.CountLarge = 1 Then Set source = source.CurrentRegion
    If lastFit = "" Then lastFit = "ebc"
    answer = InputBox("The model, then any options, as in: rbc2; data=cds; recovery=0.4" & vbLf & vbLf & _
        "Models: " & ModelNames(), "Fit " & source.Address(False, False), lastFit)
    If answer = "" Then Exit Sub
    lastFit = answer
    BeginWork
    Application.StatusBar = "xlcredit: fitting..."
    grid = GridOf(CallMacro("fit", Array(answer, ValuesOf(source))), 1)
    Set sheet = book.Worksheets.Add(, source.Worksheet)
    sheet.Cells(1, 1).Value2 = AsConstant("Fit of " & source.Worksheet.Name & "!" & source.Address(False, False) & ": " & answer)
    For i = 1 To UBound(grid, 1)
        For j = 1 To UBound(grid, 2)
            sheet.Cells(i + 2, j).Value2 = AsConstant(grid(i, j))
        Next j
    Next i
    sheet.Range("1:3").Font.Bold = True
    sheet.Cells(3, 1).Resize(1, UBound(grid, 2)).ColumnWidth = 14
    FinishWork
    Exit Sub
failed:
    Fail Err.Description
End Sub

Public Sub XlcreditExplainError(ByVal control As IRibbonControl)
    On Error GoTo failed
    If Application.ActiveCell Is Nothing Then Refuse "Select a cell that shows an error first."
    Inform CallFunction("CREDIT_WHY", Array(Application.ActiveCell), True)
    Exit Sub
failed:
    Fail Err.Description
End Sub

Public Sub XlcreditRepairFormulas(ByVal control As IRibbonControl)
    Dim book As Workbook, refused As Collection, entered As Long
    On Error GoTo failed
    #If Mac Then
        Refuse "Excel for Mac cannot run xlcredit's formulas, so there is nothing to bind them to."
    #End If
    Set book = OpenBook()
    Set refused = New Collection
    BeginWork
    Application.StatusBar = "xlcredit: repairing formulas..."
    entered = ApplyRepairs(AllRepairs(book, True), refused)
    FinishWork
    Inform "Formulas bound to this add-in: " & entered & "." & RefusalsText(refused)
    Exit Sub
failed:
    Fail Err.Description
End Sub

Public Sub XlcreditCheckInstallation(ByVal control As IRibbonControl)
    Dim reply As Variant
    On Error GoTo failed
    Application.StatusBar = "xlcredit: checking the installation..."
    reply = CallMacro("check", Array(ThisWorkbook.FullName))
    FinishWork
    Inform reply(1)
    Exit Sub
failed:
    Fail Err.Description
End Sub

Private Function OpenBook() As Workbook
    If Application.ActiveWorkbook Is Nothing Then Refuse "Open a workbook first, or press Enable Editing."
    Set OpenBook = Application.ActiveWorkbook
End Function
