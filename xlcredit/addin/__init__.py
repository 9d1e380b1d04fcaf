"""The add-ins, built from the function declarations. Each host is a folder with a `host` module."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from xlcredit.addin.checks import Check


@dataclass(frozen=True)
class Host:
    """A spreadsheet program. `install` and `uninstall` return what they put there or removed."""

    write_addin: Callable[[Path], None]
    install: Callable[[], Sequence[object]]
    uninstall: Callable[[], Sequence[object]]
    examine: Callable[[], Iterable["Check"]]
    after_installing: str


def host_named(name: str) -> Host:
    return import_module(f"{__name__}.{name}.host").HOST
