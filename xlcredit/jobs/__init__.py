"""What the commands do. A module or folder that defines `JOB` is also `xlcredit.NAME`."""

from importlib import import_module
from pkgutil import iter_modules
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlcredit.batch.job import Job


def job_named(name: str) -> "type[Job] | None":
    if name not in _modules():
        return None
    return getattr(import_module(f"{__name__}.{name}"), "JOB", None)


def job_names() -> list[str]:
    return [name for name in _modules() if job_named(name)]


def _modules() -> list[str]:
    return sorted(module.name for module in iter_modules(__path__))
