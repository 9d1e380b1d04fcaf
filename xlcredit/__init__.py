"""Credit-risk models for spreadsheets and batch runs.

The names in `__all__` are public, as are the worksheet functions of `xlcredit_udfs`. Every
submodule is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from xlcredit_engine import __version__
from xlcredit_engine.errors import CreditError

if TYPE_CHECKING:
    from xlcredit.api import fit, models
    from xlcredit.fitting import FitResult
    from xlcredit.workbook.jobs import WorkbookReport, calibrate, evaluate, recalc
    from xlcredit.workbook.template_files import write_templates

# Loaded on first use, so that a command starts without the libraries that it does not need.
_HOMES = {
    "FitResult": "fitting",
    "WorkbookReport": "workbook.jobs",
    "calibrate": "workbook.jobs",
    "evaluate": "workbook.jobs",
    "fit": "api",
    "models": "api",
    "recalc": "workbook.jobs",
    "write_templates": "workbook.template_files",
}

__all__ = [
    "CreditError",
    "FitResult",
    "WorkbookReport",
    "__version__",
    "calibrate",
    "evaluate",
    "fit",
    "models",
    "recalc",
    "write_templates",
]

if not TYPE_CHECKING:

    def __getattr__(name: str) -> Any:
        if name not in _HOMES:
            raise AttributeError(f"module 'xlcredit' has no attribute {name!r}")
        return getattr(import_module(f"xlcredit.{_HOMES[name]}"), name)

    def __dir__() -> list[str]:
        return __all__
