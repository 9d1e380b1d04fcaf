"""The worksheet functions as Python callables: `xlcredit_udfs.EBC_PD(5, 1.09, 0.14, 0.25, 1)`.

Each takes numbers, text and nested lists, returns a float or nested lists, and raises
`CreditError`, a `ValueError`, with the reason that `CREDIT_WHY` would give. The upper-case names,
`CreditError` and `CellError` are public; the submodules are internal.
"""

from collections.abc import Callable
from typing import Any

from xlcredit_engine.errors import CreditError
from xlcredit_udfs.cells import CellError
from xlcredit_udfs.registry import all_functions as _all_functions
from xlcredit_udfs.registry import function_named as _function_named

__all__ = ["CellError", "CreditError"]


def __getattr__(name: str) -> Callable[..., Any]:
    if name.isupper() and (declared := _function_named(name)):
        function = globals()[name] = declared.as_callable()
        return function
    raise AttributeError(f"xlcredit_udfs has no function {name!r}")


def __dir__() -> list[str]:
    return [*__all__, *_all_functions()]
