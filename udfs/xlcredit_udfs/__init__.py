"""The worksheet functions as Python callables, which `xlcredit` offers under the same names.

The upper-case names, `CreditError` and `CellError` are public; the submodules are internal.
"""

from collections.abc import Callable
from typing import Any

from xlcredit_engine.errors import CreditError
from xlcredit_udfs.callables import as_callable as _as_callable
from xlcredit_udfs.cells import CellError
from xlcredit_udfs.registry import all_functions as _all_functions
from xlcredit_udfs.registry import function_named as _function_named

__all__ = ["CellError", "CreditError"]


def __getattr__(name: str) -> Callable[..., Any]:
    if name.isupper() and (declared := _function_named(name)):
        function = globals()[name] = _as_callable(declared)
        return function
    raise AttributeError(f"xlcredit_udfs has no function {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_all_functions()]
