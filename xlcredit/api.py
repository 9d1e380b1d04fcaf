"""The Python API's own functions. `xlcredit` exports them."""

from collections.abc import Mapping
from typing import Any

from xlcredit.files.flags import SourceOptions
from xlcredit.fitting import FitJob, FitResult
from xlcredit_engine import catalog
from xlcredit_engine.errors import InputError


def fit(
    table: Any,
    model: str | None = None,
    options: str | Mapping[str, Any] = "",
    *,
    sheet: str | None = None,
    range: str | None = None,
    encoding: str | None = None,
    **more_options: Any,
) -> FitResult:
    """Fit `model` to each curve of `table`: a path, a DataFrame or a list of rows.

    The options are those of `CREDIT_FIT`, as text, a mapping or keywords. A curve that cannot be
    fitted gets the status "failed" and its reason.
    """
    if table is None:
        raise InputError("There is no table to fit. Give a path, a DataFrame or a list of rows.")
    where = SourceOptions(sheet=sheet, range=range, encoding=encoding)
    job = FitJob.of(table, model, options, more_options, where)
    return FitResult(job, job.run())


def models() -> dict[str, tuple[str, ...]]:
    """The names of the models that can be fitted, each with its parameters in order."""
    return {name: model.parameter_names for name, model in catalog.models().items()}
