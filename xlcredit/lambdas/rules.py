"""What each of NumPy's and SciPy's functions does with symbols.

The special functions are our own, from the engine's rational erfcx. A spreadsheet's normal
distribution loses the digits that a tail times a huge exponential needs.
"""

from functools import partial
from math import factorial, inf, nan, pi, sqrt
from typing import Any

import numpy as np
from scipy import special

from xlcredit.lambdas.symbols import Symbol, Untraceable, call, column, lifted, lowered, step, where
from xlcredit_engine.arrays import Kernel, Values
from xlcredit_engine.numerics.bulk_erfcx import RATIONAL_UP_TO, rational_erfcx

# Within this of 0, a series stands in for a form that would cancel.
_SMALL = 0.1
_EXPREL_SERIES = [1 / factorial(n) for n in range(10, 0, -1)]
_ATANH_SERIES = [1 / n for n in range(13, 0, -2)]
_ERF_SERIES = [2 / sqrt(pi) * (-1) ** n / (factorial(n) * (2 * n + 1)) for n in range(6, -1, -1)]

# Where one operand has this value, the result is the other.
_NEUTRAL = {
    "add": 0, "multiply": 1, "maximum": -inf, "minimum": inf,
    "logical_and": True, "logical_or": False,
}  # fmt: skip
_NEUTRAL_ON_THE_RIGHT = {"subtract": 0, "divide": 1, "power": 1}
# Where one operand has this value, so has the result.
_ABSORBING = {"logical_and": False, "logical_or": True}
_PLAIN_STEPS = (
    "add subtract multiply divide negative square sqrt exp log absolute sign minimum maximum "
    "less less_equal greater greater_equal equal not_equal logical_and logical_or logical_not "
    "isnan sin cos tan arcsin arccos arctan tanh floor"
)


def apply_ufunc(ufunc: Any, *operands: Values) -> Values:
    operands = tuple(map(lowered, operands))
    unknown = [place for place, each in enumerate(operands) if isinstance(each, Symbol)]
    if not unknown:
        return ufunc(*operands)
    is_single = len(unknown) == 1 and not any(map(np.ndim, operands))
    if is_single and (simpler := _simplified(ufunc, operands, unknown[0])) is not None:
        return simpler
    if ufunc.__name__ not in _UFUNCS:
        raise Untraceable(ufunc.__name__)
    return _UFUNCS[ufunc.__name__](*operands)


def _simplified(ufunc: Any, operands: tuple[Values, ...], place: int) -> Values:
    """A shorter form for a step whose other operand is a constant, or None."""
    symbol, name = operands[place], ufunc.__name__
    if symbol.step == "if" and _is_a_choice_of_constants(symbol):
        condition, *sides = symbol.operands
        before, after = operands[:place], operands[place + 1 :]
        return where(condition, *(apply_ufunc(ufunc, *before, side, *after) for side in sides))
    if len(operands) != 2:
        return None
    other = operands[1 - place]
    if other == _NEUTRAL.get(name) or (place == 0 and other == _NEUTRAL_ON_THE_RIGHT.get(name)):
        return symbol
    if other == _ABSORBING.get(name):
        return np.bool_(other)
    if name == "multiply" and np.isinf(other):
        return where(symbol > 0, other, where(symbol < 0, -other, nan))
    return None


def _is_a_choice_of_constants(symbol: Symbol) -> bool:
    if symbol.step == "if":
        return all(map(_is_a_choice_of_constants, symbol.operands[1:]))
    return symbol.step == "constant"


def _power(base: Values, exponent: Values) -> Values:
    if not isinstance(exponent, Symbol) and exponent in range(-8, 9):
        whole = int(exponent)
        if whole < 0:
            return 1 / base**-whole
        if whole == 0:
            return np.float64(1)
        return base * base ** (whole - 1) if whole % 2 else np.square(base ** (whole // 2))
    return step("power", base, exponent)


def _polyval(coefficients: Any, x: Values) -> Values:
    first, *rest = coefficients
    for coefficient in rest:
        first = first * x + coefficient
    return first


def _expm1(x: Values) -> Values:
    return where(abs(x) < _SMALL, x * _polyval(_EXPREL_SERIES, x), np.exp(x) - 1)


def _exprel(x: Values) -> Values:
    return where(x == 0, 1.0, np.expm1(x) / x)


def _log1p(x: Values) -> Values:
    y = x / (2 + x)
    return where(abs(x) < _SMALL, 2 * y * _polyval(_ATANH_SERIES, y * y), np.log(1 + x))


def _logaddexp(a: Values, b: Values) -> Values:
    return where(a == b, a + np.log(2), np.maximum(a, b) + np.log1p(np.exp(-abs(a - b))))


def _erfcx_above_0(z: Values) -> Values:
    return where(z < RATIONAL_UP_TO, rational_erfcx(z), 1 / sqrt(pi) / z)


def _erfcx(z: Symbol) -> Values:
    if z.step == "absolute":
        return call(_erfcx_above_0, z)
    mirrored = special.erfcx(abs(z))
    return where(z < 0, 2 * np.exp(z * z) - mirrored, mirrored)


def _erfc(z: Values) -> Values:
    mirrored = special.erfcx(abs(z)) * np.exp(-z * z)
    return where(z < 0, 2 - mirrored, mirrored)


def _erf(z: Values) -> Values:
    large = np.sign(z) * (1 - special.erfc(abs(z)))
    return where(abs(z) < _SMALL, z * _polyval(_ERF_SERIES, z * z), large)


def _ndtr(x: Values) -> Values:
    tail = special.erfcx(abs(x / np.sqrt(2))) * np.exp(-x * x / 2) / 2
    return where(x < 0, tail, 1 - tail)


def _log_ndtr(x: Values) -> Values:
    low = np.log(special.erfcx(abs(x / np.sqrt(2))) / 2) - x * x / 2
    return where(x < 0, low, np.log1p(-special.ndtr(-x)))


def _ndtri(p: Values) -> Values:
    return where(p == 0, -inf, where(p == 1, inf, step("ndtri", p)))


def _joined(step_name: str, parts: Any, axis: int = -1) -> Symbol:
    array = step(step_name, *(lifted(part).listed(axis) for part in parts))
    return column(array, length=array)


def _ignoring_nan(ufunc: Kernel) -> Kernel:
    return lambda a, b: where(np.isnan(a), b, where(np.isnan(b), a, ufunc(a, b)))


_NAMED = (_expm1, _exprel, _log1p, _logaddexp, _erfc, _erf, _ndtr, _log_ndtr)
_UFUNCS: dict[str, Kernel] = {
    **{name: partial(step, name) for name in _PLAIN_STEPS.split()},
    **{kernel.__name__[1:]: partial(call, kernel) for kernel in _NAMED},
    "power": _power,
    "erfcx": _erfcx,
    "ndtri": _ndtri,
    "matmul": lambda a, b: (a * b).sum(axis=-1),
    "hypot": lambda a, b: np.sqrt(a * a + b * b),
    "copysign": lambda size, sign: where(sign < 0, -abs(size), abs(size)),
    "isinf": lambda x: abs(x) == inf,
    "isfinite": lambda x: abs(x) < inf,
    "fmin": _ignoring_nan(np.minimum),
    "fmax": _ignoring_nan(np.maximum),
    "ceil": lambda x: -np.floor(-x),
    "reciprocal": lambda x: 1 / x,
    "log10": lambda x: np.log(x) / np.log(10),
    "sinh": lambda x: (np.expm1(x) - np.expm1(-x)) / 2,
    "cosh": lambda x: (np.exp(x) + np.exp(-x)) / 2,
    "expit": lambda x: 1 / (1 + np.exp(-x)),
    "logit": lambda p: np.log(p) - np.log1p(-p),
    "bitwise_and": np.logical_and,
    "bitwise_or": np.logical_or,
    "invert": np.logical_not,
}
ARRAY_FUNCTIONS: dict[Any, Kernel] = {
    np.where: where,
    np.clip: lambda x, low, high: np.minimum(np.maximum(x, low), high),
    np.polyval: _polyval,
    np.sum: Symbol.sum,
    np.concatenate: partial(_joined, "concatenate"),
    np.sort: lambda x, axis=-1: _joined("sort", [x], axis),
    np.any: Symbol.alone,
    np.all: Symbol.alone,
    np.expand_dims: lambda x, axis: x.alone(),
    np.broadcast_arrays: lambda *values: [lifted(value).alone() for value in values],
    np.shape: lambda x: x.shape,
    np.ndim: lambda x: x.ndim,
    np.zeros_like: lambda x, dtype=float: np.float64(0),
    np.ones_like: lambda x, dtype=float: np.float64(1),
    np.full_like: lambda x, value, dtype=float: value,
}
