"""Array types, and the helpers that let one kernel serve a single cell and a million."""

from collections.abc import Callable
from functools import partial, wraps
from math import prod
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Mask: TypeAlias = NDArray[np.bool_]
Index: TypeAlias = NDArray[np.intp]
# A number or an array of them. NumPy's stubs cannot follow a value that may be either.
Values: TypeAlias = Any
Kernel: TypeAlias = Callable[..., Values]


class Traced:
    """A stand-in for a number, which records what a kernel does with it.

    This is how kernels become spreadsheet formulas. NumPy and SciPy hand their functions to it by
    themselves; the helpers that need real arrays hand over to these methods.
    """

    def call(self, kernel: Kernel, *arguments: Values) -> Values:
        """`kernel(*arguments)`, recorded as one step."""
        raise NotImplementedError

    def root(self, equation: Kernel, low: Values, high: Values, *arguments: Values) -> Values:
        """What `falling_root` would find."""
        raise NotImplementedError

    def panels(self, nodes: Array, weights: Array) -> tuple[Values, Values]:
        """What `panel_rule` would make of these edges, from a rule on [0, 1]."""
        raise NotImplementedError


def first_traced(*values: Values) -> Traced | None:
    for value in values:
        if isinstance(value, Traced):
            return value
    return None


def elementwise(kernel: Kernel, block: int = 8192) -> Kernel:
    """Give `kernel` NumPy floats, with float warnings off, and about `block` of them at a time.

    Kernels compute both sides of a branch and select one, so overflow in the other is expected.
    Blocks keep the temporaries in the processor's cache.
    """

    @wraps(kernel)
    def run(*arguments: Values) -> Values:
        with np.errstate(all="ignore"):
            if all(isinstance(value, float | int) for value in arguments):
                return kernel(*map(np.float64, arguments))
            if (traced := first_traced(*arguments)) is not None:
                return traced.call(kernel, *arguments)
            arrays = [np.asarray(value, dtype=float) for value in arguments]
            shape = np.broadcast_shapes(*(array.shape for array in arrays))
            if prod(shape) <= 2 * block:
                return kernel(*arrays)
            axis = shape.index(max(shape)) - len(shape)
            step = max(1, block * shape[axis] // prod(shape))
            result = np.empty(shape)
            for start in range(0, shape[axis], step):
                part: Any = (..., slice(start, start + step), *[slice(None)] * (-axis - 1))
                result[part] = kernel(
                    *(a[part] if a.ndim >= -axis and a.shape[axis] > 1 else a for a in arrays)
                )
            return result

    return run


def in_blocks_of(block: int) -> Callable[[Kernel], Kernel]:
    """`elementwise` with another block: a small one where each value takes a quadrature."""
    return partial(elementwise, block=block)


def any_true(mask: Values) -> bool:
    """`np.any`, without its overhead on a single value."""
    return bool(mask.any() if isinstance(mask, np.ndarray) else mask)


def first_true(mask: Values) -> int | None:
    """The first place, counted flat, at which `mask` holds."""
    return int(np.argmax(mask)) if any_true(mask) else None


def patch(values: Values, mask: Values, kernel: Kernel, *arguments: Values) -> Values:
    """`values`, with `kernel(*arguments)` where `mask` holds. The kernel runs only there."""
    if isinstance(mask, Traced):
        return np.where(mask, mask.call(kernel, *arguments), values)  # type: ignore[call-overload]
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
