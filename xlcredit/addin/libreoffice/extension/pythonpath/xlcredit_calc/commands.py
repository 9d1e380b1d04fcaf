"""The Credit menu, and what happens when a workbook is opened or saved."""

from __future__ import annotations

from typing import Any

import unohelper
from com.sun.star.awt.MessageBoxButtons import BUTTONS_OK
from com.sun.star.awt.MessageBoxType import INFOBOX
from com.sun.star.task import XJob

from .binding import bind, has_our_formulas
from .bridge import Refusal, ask
from .calibration import calibrate
from .explanation import explain

_EXCEL = (".xlsx", ".xlsm")


class Commands(unohelper.Base, XJob):
    def __init__(self, context: Any) -> None:
        pass

    def execute(self, arguments: Any) -> str:
        """The message is also returned, for a program that has no window to show it in."""
        environment = _entry(arguments, "Environment")
        document = _entry(environment, "Model") or _entry(environment, "Frame").Controller.Model
        try:
            message = _COMMANDS[_entry(environment, "EventName")](document)
        except Refusal as refusal:
            message = str(refusal)
        _show(document, message)
        return message


def _entry(values: Any, name: str) -> Any:
    return next((entry.Value for entry in values if entry.Name == name), None)


def _show(document: Any, message: str) -> None:
    if message and document.CurrentController and not _entry(document.Args, "Hidden"):
        window = document.CurrentController.Frame.ContainerWindow
        window.Toolkit.createMessageBox(window, INFOBOX, BUTTONS_OK, "xlcredit", message).execute()


def _calibrate(document: Any) -> str:
    progress = document.CurrentController.Frame.createStatusIndicator()
    progress.start("xlcredit", 3)
    try:
        return calibrate(document, progress)
    finally:
        progress.end()


def _explain(document: Any) -> str:
    selection = document.CurrentSelection
    if not selection.supportsService("com.sun.star.sheet.SheetCellRange"):
        return "Select a cell that shows an error first."
    return explain(document, selection.getCellByPosition(0, 0))


def _repair(document: Any) -> str:
    return f"Formulas bound to this extension: {bind(document, with_portable=True)}."


def _after_opening(document: Any) -> str:
    """To the analyst this is part of opening, so it leaves nothing to undo."""
    document.IsChangeReadOnlyEnabled = True
    document.disableSetModified()
    document.UndoManager.lock()
    try:
        bind(document)
    finally:
        document.UndoManager.unlock()
        document.IsChangeReadOnlyEnabled = False
        document.enableSetModified()
    return ""


def _after_saving(document: Any) -> str:
    is_excel_file = document.URL.startswith("file:") and document.URL.lower().endswith(_EXCEL)
    if is_excel_file and any(map(has_our_formulas, document.Sheets)):
        ask("restore_names", unohelper.fileUrlToSystemPath(document.URL))
    return ""


_COMMANDS = {
    "xlcreditCalibrate": _calibrate,
    "xlcreditExplain": _explain,
    "xlcreditRepair": _repair,
    "OnViewCreated": _after_opening,
    "OnSaveDone": _after_saving,
    "OnSaveAsDone": _after_saving,
}
