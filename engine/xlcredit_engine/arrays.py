"""Array types, and the helpers that let one kernel serve a single cell and a million."""

from collections.abc import Callable
from functools import wraps
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
# A number or an array of them. NumPy's stubs cannot follow a value that may be either.
Values: TypeAlias = Any
Kernel: TypeAlias = Callable[..., Values]

# Temporaries of this length stay in the processor's cache.
_BLOCK = 8192


def elementwise(kernel: Kernel) -> Kernel:
    """Give `kernel` NumPy floats, in blocks when there are many, with float warnings off.

    Kernels compute both sides of a branch and select one, so overflow in the other is expected.
    """

    @wraps(kernel)
    def run(*arguments: Values) -> Values:
        with np.errstate(all="ignore"):
            if all(isinstance(value, float | int) for value in arguments):
                return kernel(*map(np.float64, arguments))
            arrays = [np.asarray(value, dtype=float) for value in arguments]
            shape = np.broadcast_shapes(*(array.shape for array in arrays))
            size = int(np.prod(shape))
            if size <= 2 * _BLOCK:
                return kernel(*arrays)
            result = np.empty(shape)
            step = max(1, _BLOCK * shape[0] // size)
            for start in range(0, shape[0], step):
                rows = slice(start, start + step)
                result[rows] = kernel(
                    *(a[rows] if a.ndim == len(shape) and len(a) > 1 else a for a in arrays)
                )
            return result

    return run


def any_true(mask: Values) -> bool:
    """`np.any`, without its overhead on a single value."""
    return bool(mask.any() if isinstance(mask, np.ndarray) else mask)


def patch(values: Values, mask: Values, kernel: Kernel, *arguments: Values) -> Values:
    """`values`, with `kernel(*arguments)` where `mask` holds. The kernel runs only there."""
    if not any_true(mask):
        return values
    arrays = [each for each in (values, mask, *arguments) if isinstance(each, np.ndarray)]
    shapes = {array.shape for array in arrays}
    shape = shapes.pop() if len(shapes) == 1 else np.broadcast_shapes(*shapes)
    if not shape:
        return kernel(*arguments)
    where = np.flatnonzero(_spread(mask, shape))
    result = np.array(_spread(values, shape), order="C")
    result.reshape(-1)[where] = kernel(*(_picked(value, shape, where) for value in arguments))
    return result


def _spread(value: Values, shape: tuple[int, ...]) -> Values:
    return value if getattr(value, "shape", ()) == shape else np.broadcast_to(value, shape)


def _picked(value: Values, shape: tuple[int, ...], where: Index) -> Values:
    if not getattr(value, "shape", ()):
        return np.full(len(where), value)
    if value.shape == shape:
        return value.take(where)
    return np.broadcast_to(value, shape)[np.unravel_index(where, shape)]
