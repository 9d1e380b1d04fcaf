"""Every declared worksheet function. A module of `functions` lists its own in `FUNCTIONS`."""

from functools import cache

from xlcredit_engine.discovery import modules_of
from xlcredit_udfs.declaration import Function


@cache
def all_functions() -> dict[str, Function]:
    functions: dict[str, Function] = {}
    for module in modules_of("xlcredit_udfs.functions"):
        for function in module.FUNCTIONS:
            if functions.setdefault(function.name, function) is not function:
                raise RuntimeError(f"{function.name} is declared twice")
    return functions
