"""Find a package's modules, so that adding a model, function or command edits no list."""

from importlib import import_module
from pkgutil import iter_modules, walk_packages
from types import ModuleType


def modules_of(package: str) -> list[ModuleType]:
    """Import every public module directly inside `package`, in alphabetical order."""
    names = sorted(found.name for found in iter_modules(import_module(package).__path__))
    return [import_module(f"{package}.{name}") for name in names if not name.startswith("_")]


def modules_under(package: str) -> list[ModuleType]:
    """The same at any depth."""
    found = walk_packages(import_module(package).__path__, f"{package}.")
    return [import_module(name) for name in sorted(each.name for each in found)]
