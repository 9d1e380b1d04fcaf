"""The worksheet functions, as Calc calls them. Their names and help are in CalcAddIns.xcu."""

from __future__ import annotations

from typing import Any

import uno
import unohelper
from com.sun.star.lang import XServiceName

from .bridge import SETTINGS, Refusal, ask
from .cells import day_zero
from .explanation import explain

# An import would find the package xlcredit instead, if this Python has it.
XFunctions: Any = uno.getClass("xlcredit.XFunctions")


class Functions(unohelper.Base, XFunctions, XServiceName):
    def __init__(self, context: Any) -> None:
        pass

    def getServiceName(self) -> str:
        return SETTINGS["service"]


def _method(name: str) -> Any:
    """A `Refusal` is left to Calc, which shows any exception as #VALUE!."""

    def of_numbers(self: Functions, *values: Any) -> Any:
        grid = ask("call", name, values, None)
        return grid if values else grid[0][0]

    def with_document(self: Functions, document: Any, *values: Any) -> Any:
        return ask("call", name, values, day_zero(document))

    def explaining(self: Functions, document: Any, cells: Any) -> Any:
        try:
            return explain(document, cells.getCellByPosition(0, 0))
        except Refusal as refusal:
            return str(refusal)

    if name in SETTINGS["explaining"]:
        return explaining
    return with_document if name in SETTINGS["with_document"] else of_numbers


for _name in SETTINGS["functions"]:
    setattr(Functions, _name, _method(_name))
