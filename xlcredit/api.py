"""The Python API's own functions. `xlcredit` exports them."""

from collections.abc import Callable
from inspect import Parameter, cleandoc, signature
from typing import Any

from xlcredit.batch.flags import Workers
from xlcredit.batch.job import Job, Result
from xlcredit.batch.run import run_in_memory, without_warnings
from xlcredit_engine import catalog
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import POSITIVE
from xlcredit_udfs.arguments import Count

_WORKERS = (
    Parameter("jobs", Parameter.KEYWORD_ONLY, default=1, annotation=int | None),
    Parameter("scheduler", Parameter.KEYWORD_ONLY, default=None, annotation=str | None),
    Parameter("strict", Parameter.KEYWORD_ONLY, default=False, annotation=bool),
)
_ABOUT_WORKERS = (
    "`jobs` is the number of processes, or None for one a core. `scheduler` is a Dask address. "
    "With `strict`, a warning fails its row."
)


def as_function(name: str, job: type[Job]) -> Callable[..., Result]:
    """A job as a function, with the signature and the docstring of its `read`."""

    def run(
        *values: Any,
        jobs: int | None = 1,
        scheduler: str | None = None,
        strict: bool = False,
        **given: Any,
    ) -> Any:
        if next(iter(reading.bind(*values, **given).arguments.values())) is None:
            raise InputError("There is no table. Give a path, a DataFrame or a list of rows.")
        workers = Workers(Count("jobs", "processes", None, POSITIVE).read(jobs), scheduler)
        read = job.read(*values, **given)
        rows = run_in_memory(read, workers)
        return job.result_type()(read, without_warnings(read.header, rows) if strict else rows)

    reading = signature(job.read)
    parameters = sorted([*reading.parameters.values(), *_WORKERS], key=lambda each: each.kind)
    run.__name__ = run.__qualname__ = name
    run.__module__ = "xlcredit"
    run.__doc__ = f"{cleandoc(job.read.__doc__ or '')}\n\n{_ABOUT_WORKERS}"
    run.__signature__ = reading.replace(  # type: ignore[attr-defined]
        parameters=parameters, return_annotation=job.result_type()
    )
    return run


def models() -> dict[str, tuple[str, ...]]:
    """The names of the models that can be fitted, each with its parameters in order."""
    return {name: model.parameter_names for name, model in catalog.models().items()}
