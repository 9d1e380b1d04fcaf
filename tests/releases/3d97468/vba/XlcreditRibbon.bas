' The buttons of the Credit tab. Each leaves Excel's settings as it found them.
Option Explicit
Option Private Module

Private Const TITLE As String = "xlcredit"

Private isBusy As Boolean
Private calculationBefore As Long
Private eventsBefore As Boolean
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
    RepairOnOpening book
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
        MsgBox reply(1) & vbLf & reply(2) & vbLf & "Excel for Mac cannot run xlcredit's formulas. " & _
            "To refresh them, save the workbook and run xlcredit recalc on it.", vbInformation, TITLE
    #Else
        If Application.Calculation = xlCalculationManual Then Application.Calculate
        If reply(2) <> "" Then MsgBox reply(1) & vbLf & reply(2), vbExclamation, TITLE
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
    MsgBox CallFunction("CREDIT_WHY", Array(Application.ActiveCell), True), vbInformation, TITLE
    Exit Sub
failed:
    Fail Err.Description
End Sub

Public Sub XlcreditRepairFormulas(ByVal control As IRibbonControl)
    Dim book As Workbook, refused As Collection, report As String, i As Long
    On Error GoTo failed
    #If Mac Then
        Refuse "Excel for Mac cannot run xlcredit's formulas, so there is nothing to bind them to."
    #End If
    Set book = OpenBook()
    Set refused = New Collection
    BeginWork
    Application.StatusBar = "xlcredit: repairing formulas..."
    report = "Formulas bound to this add-in: " & RepairBook(book, refused) & "."
    FinishWork
    If refused.Count > 0 Then report = report & vbLf & "Left as they were (" & refused.Count & "); enter these again yourself:"
    For i = 1 To refused.Count
        If i <= 10 Then report = report & vbLf & refused.Item(i)
    Next i
    MsgBox report, vbInformation, TITLE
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
    MsgBox reply(1), vbInformation, TITLE
    Exit Sub
failed:
    Fail Err.Description
End Sub

' Only for workbooks that xlcredit made. On a Mac they keep the values that they were saved with.
Public Sub RepairOnOpening(ByVal book As Workbook)
    #If Mac Then
    #Else
        Dim wasSaved As Boolean
        On Error GoTo failed
        If NamedRange(book, FormatName()) Is Nothing Then Exit Sub
        wasSaved = book.Saved
        BeginWork
        Application.StatusBar = "xlcredit: binding the formulas..."
        RepairBook book, New Collection
        FinishWork
        book.Saved = wasSaved
        Exit Sub
failed:
        Fail Err.Description
    #End If
End Sub

Private Function OpenBook() As Workbook
    If Application.ActiveWorkbook Is Nothing Then Refuse "Open a workbook first, or press Enable Editing."
    Set OpenBook = Application.ActiveWorkbook
End Function

Private Sub BeginWork()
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

Private Sub FinishWork()
    If isBusy Then
        isBusy = False
        Application.DisplayAlerts = True
        Application.EnableEvents = eventsBefore
        Application.Calculation = calculationBefore
    End If
    Application.StatusBar = False
End Sub

Private Sub Fail(ByVal reason As String)
    FinishWork
    MsgBox reason, vbExclamation, TITLE
End Sub
