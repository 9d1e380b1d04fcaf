"""Rounding, sums of products and matrices."""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import scipy

from xlcredit.formulas.patches.ranges import Range
from xlcredit.formulas.patches.values import Failure, at_15_digits, is_number, raise_first_error


def _whole(number: float) -> float:
    """A spreadsheet goes by the 15 digits that it shows, so that INT(0.29*100) is 29."""
    return number if number == int(number) else float(math.floor(at_15_digits(number)))


def _chi_square_quantile(probability: float, freedom: float) -> float:
    """The engine refuses a probability of 0, and IronCalc is wrong in the lower tail."""
    if not 0 <= probability < 1 or freedom < 1:
        raise Failure("Num")
    return 2 * float(scipy.special.gammaincinv(freedom / 2, probability))


def _to_multiple(whole: Callable[[float], float], number: float, step: float) -> float:
    return at_15_digits(float(whole(at_15_digits(number / step)) * step)) if step else 0.0


def _signed(whole: Callable[[float], float], number: float, step: float) -> float:
    if number > 0 > step:
        raise Failure("Num")
    if number and not step and whole is math.floor:
        raise Failure("Div")
    return _to_multiple(whole, number, step)


def _unsigned(
    whole: Callable[[float], float], number: float, step: float = 1, mirrored: float = 0
) -> float:
    return _to_multiple(whole, number, -abs(step) if mirrored and number < 0 else abs(step))


def _sum_of_products(*ranges: Range) -> float:
    """The engine counts text that looks like a number, and stretches a range that is too short."""
    for cells in ranges:
        if cells.errors:
            raise Failure(cells.cells[cells.errors[0]])
    if len({cells.shape for cells in ranges}) > 1:
        raise Failure("Value")
    if ranges[0].shape == (1, 1) and any(isinstance(each.cells[0], str) for each in ranges):
        raise Failure("Value")
    with np.errstate(all="ignore"):
        return float(np.nansum(np.prod([cells.numbers for cells in ranges], axis=0)))


def _sum_of_pairs(term: Callable[[float, float], float], xs: Range, ys: Range) -> float:
    """The engine drops blanks from each range apart, which pairs the wrong cells."""
    if len(xs.cells) != len(ys.cells):
        raise Failure("Na")
    raise_first_error(xs.rows, ys.rows)
    pairs = [pair for pair in zip(xs.cells, ys.cells, strict=True) if all(map(is_number, pair))]
    if not pairs:
        raise Failure("Div")
    return sum(term(*pair) for pair in pairs)


def _of_matrices(operation: Callable[..., Any], *matrices: Range) -> Any:
    raise_first_error(*(matrix.rows for matrix in matrices))
    if any(np.isnan(matrix.numbers).any() for matrix in matrices):
        raise Failure("Value")
    try:
        return operation(*(matrix.numbers.reshape(matrix.shape) for matrix in matrices)).tolist()
    except ValueError as failure:
        raise Failure("Num" if "Singular" in str(failure) else "Value") from None


ARITHMETIC: dict[str, Callable[..., Any]] = {
    "INT": _whole,
    "CHISQ.INV": _chi_square_quantile,
    "FLOOR": partial(_signed, math.floor),
    "CEILING": partial(_signed, math.ceil),
    "FLOOR.MATH": partial(_unsigned, math.floor),
    "CEILING.MATH": partial(_unsigned, math.ceil),
    "FLOOR.PRECISE": partial(_unsigned, math.floor),
    "CEILING.PRECISE": partial(_unsigned, math.ceil),
    "ISO.CEILING": partial(_unsigned, math.ceil),
    "SUMPRODUCT": _sum_of_products,
    "SUMXMY2": partial(_sum_of_pairs, lambda x, y: (x - y) ** 2),
    "SUMX2MY2": partial(_sum_of_pairs, lambda x, y: x * x - y * y),
    "SUMX2PY2": partial(_sum_of_pairs, lambda x, y: x * x + y * y),
    "MMULT": partial(_of_matrices, np.matmul),
    "MINVERSE": partial(_of_matrices, np.linalg.inv),
    "MDETERM": partial(_of_matrices, np.linalg.det),
}
