"""Every declared worksheet function. A module under `functions` lists its own in `FUNCTIONS`."""

from functools import cache
from importlib import import_module

from xlcredit_engine.discovery import modules_under
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.index import HOMES

_FOLDER = "xlcredit_udfs.functions"


@cache
def declarations() -> dict[str, list[Function]]:
    """The functions of each module, by its path below `functions`."""
    return {
        module.__name__.removeprefix(f"{_FOLDER}."): module.FUNCTIONS
        for module in modules_under(_FOLDER)
        if hasattr(module, "FUNCTIONS")
    }


@cache
def all_functions() -> dict[str, Function]:
    functions: dict[str, Function] = {}
    for declared in declarations().values():
        for function in declared:
            if functions.setdefault(function.name, function) is not function:
                raise RuntimeError(f"{function.name} is declared twice")
    return functions


def function_named(name: str) -> Function | None:
    """One function. The index spares a single formula the loading of every family."""
    if all_functions.cache_info().currsize:
        return all_functions().get(name)
    if name not in HOMES:
        return None
    declared = import_module(f"{_FOLDER}.{HOMES[name]}").FUNCTIONS
    return next(function for function in declared if function.name == name)
