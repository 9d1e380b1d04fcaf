"""Credit-risk models for spreadsheets and batch runs.

The names in `__all__` are public: every worksheet function, a function for each batch command, and
those listed here. Every submodule is internal.
"""

from importlib import import_module
from typing import Any

from xlcredit_engine import __version__ as __version__

# Loaded on first use, so that a command starts without the libraries that it does not need.
_HOMES = {
    "CellError": "xlcredit_udfs.cells",
    "CreditError": "xlcredit_engine.errors",
    "EclResult": "xlcredit.jobs.ecl.result",
    "FitResult": "xlcredit.jobs.fit.result",
    "LossResult": "xlcredit.jobs.loss.report",
    "Result": "xlcredit.batch.job",
    "WorkbookReport": "xlcredit.jobs.workbooks",
    "calibrate": "xlcredit.jobs.workbooks",
    "evaluate": "xlcredit.jobs.workbooks",
    "inspect": "xlcredit.jobs.inspection",
    "models": "xlcredit.api",
    "portable": "xlcredit.jobs.workbooks",
    "recalc": "xlcredit.jobs.workbooks",
    "write_templates": "xlcredit.jobs.template_files",
}


def __getattr__(name: str) -> Any:
    from xlcredit.jobs import job_named
    from xlcredit_udfs.index import HOMES

    if name == "__all__":
        found: Any = __dir__()
    elif name in HOMES or name in _HOMES:
        found = getattr(import_module(_HOMES.get(name, "xlcredit_udfs")), name)
    elif job := job_named(name):
        found = import_module("xlcredit.api").as_function(name, job)
    else:
        raise AttributeError(f"module 'xlcredit' has no attribute {name!r}")
    globals()[name] = found
    return found


def __dir__() -> list[str]:
    from xlcredit.jobs import job_names
    from xlcredit_udfs.index import HOMES

    return sorted(["__version__", *_HOMES, *HOMES, *job_names()])
