"""A call that has no LAMBDA keeps its result, filed under a key that its arguments make.

The frozen name computes the key of the arguments that it is given now. If an input has changed,
it finds nothing under that key and gives #N/A, so an old result cannot pass for a new one.
"""

from collections.abc import Sequence
from math import copysign, log1p, sin

from xlcredit.lambdas.helpers import NAMES, written
from xlcredit.lambdas.library import LIVE, parameter_list
from xlcredit.lambdas.stored_form import as_variable
from xlcredit_udfs.cells import Cell, CellError, Grid, is_empty
from xlcredit_udfs.declaration import Function

FROZEN = f"{LIVE}FROZEN."
# The ranges of the results: rising keys; for each its first value, rows and columns; the values.
KEYS, SHAPES, VALUES = (f"{LIVE}_frozen_{name}" for name in ("keys", "shapes", "values"))

_ERROR_TYPES = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
# A cell's weight is the sine of these multiples of its row, its column and its argument's place.
_BY_ROW, _BY_COLUMN, _BY_PLACE = 12.9898, 78.233, 37.719

_LOOKUP = {
    # A number counts by its logarithm, so that a small one changes the key as much as a large one.
    "_cell_key": """LAMBDA(x, IF(ISERROR(x), 100 + ERROR.TYPE(x), IF(XLC._is_empty(x), 0,
        IF(ISNUMBER(x), 50 + SIGN(x) * LN(1 + ABS(x) * 1000000), IF(ISLOGICAL(x), IF(x, 121, 120),
        130 + SUM(MAP(SEQUENCE(LEN(x)), LAMBDA(n, UNICODE(MID(x, n, 1)) * (2 + SIN(n))))) / 100
        )))))""",
    "_key": f"""LAMBDA(x, place, IF(TYPE(x) = 64,
        SUM(MAP(x, LAMBDA(y, XLC._cell_key(y))) * (2 + SIN({_BY_ROW} * SEQUENCE(ROWS(x))
            + {_BY_COLUMN} * SEQUENCE(1, COLUMNS(x)) + {_BY_PLACE} * place))),
        XLC._cell_key(x) * (2 + SIN({_BY_ROW} + {_BY_COLUMN} + {_BY_PLACE} * place))))""",
    # The slack allows for inputs that another program computes, with other rounding.
    "_stored": f"""LAMBDA(key, LET(slack, 1E-9 + 1E-13 * ABS(key),
        place, MATCH(key + slack, {KEYS}, 1),
        IF(SIGN(key - INDEX({KEYS}, place, 1) - slack) > 0, #N/A, LET(
            first, INDEX({SHAPES}, place, 1),
            height, INDEX({SHAPES}, place, 2),
            width, INDEX({SHAPES}, place, 3),
            IF(height * width = 1, INDEX({VALUES}, first, 1), MAKEARRAY(height, width,
                LAMBDA(i, j, INDEX({VALUES}, first + (i - 1) * width + j - 1, 1))))))))""",
}
NAMES.update(written(_LOOKUP))


def frozen_name(function: Function) -> str:
    terms = [f"{_own_key(function)}"]
    for place, argument in enumerate(function.arguments, 1):
        name = as_variable(argument.name)
        term = f"XLC._key({name},{place})"
        terms.append(f"IF(ISOMITTED({name}),0,{term})" if argument.optional else term)
    body = f"XLC._stored({'+'.join(terms)})"
    NAMES[FROZEN + function.name] = f"LAMBDA({','.join([*parameter_list(function), body])})"
    return FROZEN + function.name


def key_of(function: Function, arguments: Sequence[Grid]) -> float:
    """What the frozen name computes from these cells. Dates are serial numbers."""
    return _own_key(function) + sum(
        _cell_key(cell) * (2 + sin(_BY_ROW * row + _BY_COLUMN * column + _BY_PLACE * place))
        for place, grid in enumerate(arguments, 1)
        for row, cells in enumerate(grid, 1)
        for column, cell in enumerate(cells, 1)
    )


def _own_key(function: Function) -> float:
    return round(_cell_key(function.name), 8)


def _cell_key(cell: Cell) -> float:
    if isinstance(cell, CellError):
        return 101 + _ERROR_TYPES.index(cell if cell in _ERROR_TYPES else "#VALUE!")
    if is_empty(cell):
        return 0
    if isinstance(cell, bool):
        return 120 + cell
    if isinstance(cell, float | int):
        return 50 + copysign(log1p(abs(cell) * 1e6), cell)
    return 130 + sum(ord(letter) * (2 + sin(n)) for n, letter in enumerate(str(cell), 1)) / 100
