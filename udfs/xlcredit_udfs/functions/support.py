"""Functions about the add-in itself."""

from xlcredit_engine import __version__
from xlcredit_udfs.arguments import AnyCell
from xlcredit_udfs.cells import is_error
from xlcredit_udfs.declaration import Function

CATEGORY = "Support"


def _why(cell: object) -> str:
    if isinstance(cell, ValueError):
        return str(cell)
    if not is_error(cell):
        return "No error."
    return getattr(cell, "reason", "") or (
        f"The cell holds {cell}, and no xlcredit function has given a reason for it. "
        "Recalculate it, or look at the cells that it refers to."
    )


FUNCTIONS = [
    Function(
        "CREDIT_WHY",
        CATEGORY,
        "The reason for the error in a cell, and what to do about it.",
        (AnyCell("cell", "A cell in which an xlcredit function gives an error"),),
        _why,
        (1,),
        "In Python, pass the exception, or an error cell of a returned table.",
    ),
    Function("CREDIT_VERSION", CATEGORY, "The version of xlcredit.", (), lambda: __version__, ()),
]
