"""Every declared worksheet function. A module of `functions` lists its own in `FUNCTIONS`."""

from functools import cache, lru_cache
from importlib import import_module
from pathlib import Path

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


def function_named(name: str) -> Function | None:
    is_loaded = all_functions.cache_info().currsize
    return all_functions().get(name) if is_loaded else _found_alone(name)


@lru_cache(maxsize=1024)
def _found_alone(name: str) -> Function | None:
    """One function, found without loading every family, so that a single formula starts quickly."""
    prefix, underscore, _ = name.partition("_")
    if not underscore:
        return None
    for source in Path(__file__).with_name("functions").glob("[!_]*.py"):
        if f'"{prefix}_'.encode() in source.read_bytes():
            for function in import_module(f"xlcredit_udfs.functions.{source.stem}").FUNCTIONS:
                if function.name == name:
                    return function
    return all_functions().get(name)
