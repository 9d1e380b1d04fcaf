"""A table of hazards or of PDs as the argument of a LAMBDA.

The add-in understands many layouts and units. A formula reads only the plainest, in years and
decimals, and refuses the others.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from xlcredit.lambdas.helpers import NAMES, plain, text_array, written
from xlcredit.lambdas.printing import name_of, register
from xlcredit.lambdas.symbols import Symbol, Untraceable, define, step, variable
from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DefaultCurve, HazardCurve
from xlcredit_udfs.cells import Grid, is_empty
from xlcredit_udfs.reading.notation import LONGEST_TENOR

_TIME_HEADERS = ("t", "time", "year", "years", "horizon", "maturity", "tenor", "term")
_FIGURE_HEADERS = {"pd": ("pd", "cumulative-pd"), "hazard": ("hazard", "intensity")}
# The rest of a bootstrap's table. Any other column, such as names or units, may change its meaning.
_HARMLESS_HEADERS = (
    "pd", "hazard", "survival", "spread", "risky-annuity", "note", "upfront", "coupon",
    "quoted-spread",
)  # fmt: skip
_KNOWN_HEADERS = (*_TIME_HEADERS, *_HARMLESS_HEADERS)
# A table that ends sooner probably has its probabilities in the column of times.
_SHORTEST = 0.25

_TABLES = {
    # Two columns in order of time, without headers and empty rows.
    "_table": """LAMBDA(given, time_headers, figure_headers, LET(
        cells, MAP(given, LAMBDA(x, IF(XLC._is_empty(x), "", x))),
        lines, IF(AND(ROWS(cells) = 2, COLUMNS(cells) > 2, ISNUMBER(INDEX(cells, 1, 2))),
            TRANSPOSE(cells), cells),
        pairs, IF(ISTEXT(INDEX(lines, 1, 1)),
            XLC._under_headers(lines, time_headers, figure_headers),
            IF(COLUMNS(lines) = 2, lines, #VALUE!)),
        used, MAP(CHOOSECOLS(pairs, 1), CHOOSECOLS(pairs, 2),
            LAMBDA(x, y, IF(LEN(x & y) > 0, 1, 0))),
        numbers, XLC._numbers(FILTER(pairs, used)),
        IF(ISERROR(INDEX(cells, 1, 1)), INDEX(cells, 1, 1),
            IF(ISERROR(SUM(numbers)), SUM(numbers), SORT(numbers, 1)))))""",
    "_among": """LAMBDA(headers, words,
        MAP(headers, LAMBDA(x, IF(ISNUMBER(XMATCH(x, words)), 1, 0))))""",
    "_under_headers": f"""LAMBDA(lines, time_headers, figure_headers, LET(
        headers, MAP(TAKE(lines, 1), LAMBDA(x, XLC._plain(x))),
        times, XLC._among(headers, time_headers),
        figures, XLC._among(headers, figure_headers),
        known, figures + XLC._among(headers, {text_array(_KNOWN_HEADERS)}),
        IF(AND(SUM(times) > 0, SUM(figures) = 1, MIN(known) > 0),
            DROP(CHOOSECOLS(lines, XMATCH(1, times), XMATCH(1, figures)), 1), #VALUE!)))""",
    "_previous": "LAMBDA(x, DROP(VSTACK(0, x), -1))",
    # A row for each piece of a curve: its start, its end and its hazard.
    "_pieces": f"""LAMBDA(ends, hazards, LET(starts, XLC._previous(ends),
        IF(AND(SIGN(MIN(ends - starts)) > 0, SIGN(MIN(hazards)) >= 0,
                MAX(ends) >= {_SHORTEST}, MAX(ends) <= {LONGEST_TENOR:g}),
            HSTACK(starts, ends, hazards), #NUM!)))""",
    "_piece_at": """LAMBDA(pieces, t,
        MIN(1 + SUM(IF(SIGN(t - CHOOSECOLS(pieces, 2)) > 0, 1, 0)), ROWS(pieces)))""",
    "_hazard_at": "LAMBDA(pieces, t, INDEX(pieces, XLC._piece_at(pieces, t), 3))",
    "_hazard_up_to": """LAMBDA(pieces, t, LET(last, XLC._piece_at(pieces, t),
        SUM(MAP(SEQUENCE(last), LAMBDA(n, INDEX(pieces, n, 3)
            * (IF(n = last, t, INDEX(pieces, n, 2)) - INDEX(pieces, n, 1)))))))""",
}

NAMES.update(written(_TABLES))


@dataclass(frozen=True, eq=False)
class TracedCurve(DefaultCurve):
    """A `HazardCurve` whose pieces are in cells."""

    pieces: Symbol

    @property
    def knots(self) -> Array:
        raise Untraceable("a table's times")

    def log_survival(self, t: Values) -> Values:
        return -step("helper", self.pieces, t, detail="_hazard_up_to")

    def hazard(self, t: Values) -> Values:
        return step("helper", self.pieces, t, detail="_hazard_at")


def reader_of(figure: str) -> str:
    """The name that turns a table of the figure "pd" or "hazard" into its pieces."""
    table = f"XLC._table(given,{text_array(_TIME_HEADERS)},{text_array(_FIGURE_HEADERS[figure])})"
    if figure == "hazard":
        pieces = "XLC._pieces(CHOOSECOLS(table,1),CHOOSECOLS(table,2))"
    else:
        pd = variable()
        integral = name_of(define("integral", [pd], -np.log1p(-pd)), careful=False)
        pieces = (
            "LET(later,IF(SIGN(ABS(INDEX(table,1,1))+ABS(INDEX(table,1,2)))=0,DROP(table,1),table),"
            f"ends,CHOOSECOLS(later,1),sums,MAP(CHOOSECOLS(later,2),LAMBDA(x,{integral}(x))),"
            "XLC._pieces(ends,(sums-XLC._previous(sums))/(ends-XLC._previous(ends))))"
        )
    checked = f"IF(ISERROR(SUM(table)),SUM(table),IFERROR({pieces},#NUM!))"
    return register(f"{figure}_table", f"LAMBDA(given,LET(table,{table},{checked}))")


def reads_alike(grid: Grid, figure: str, curve: Any) -> bool:
    """Whether the name of `reader_of` finds in `grid` the curve that the add-in found."""
    rows = _plain_rows(grid, figure)
    if not rows or not isinstance(curve, HazardCurve):
        return False
    times, figures = np.array(sorted(rows)).T
    with np.errstate(all="ignore"):
        ours = (HazardCurve.from_pds if figure == "pd" else HazardCurve)(times, figures)
    is_sound = _SHORTEST <= times[-1] <= LONGEST_TENOR and ours.rates.min() >= 0
    return (
        is_sound
        and np.array_equal(times, curve.times)
        and np.allclose(ours.rates, curve.rates, rtol=1e-10, atol=0)
    )


def _plain_rows(grid: Grid, figure: str) -> list[Any]:
    """The rows that `XLC._table` gives, or none if it refuses the grid."""
    if len(grid) == 2 < len(grid[0]) and isinstance(grid[0][1], float):
        grid = [list(row) for row in zip(*grid, strict=True)]
    if isinstance(grid[0][0], str) or is_empty(grid[0][0]):
        headers = [plain(str(cell)) for cell in grid[0]]
        times, figures = (
            [place for place, header in enumerate(headers) if header in words]
            for words in (_TIME_HEADERS, _FIGURE_HEADERS[figure])
        )
        unknown = set(headers) - {*_KNOWN_HEADERS, *_FIGURE_HEADERS[figure]}
        if unknown or not times or len(figures) != 1:
            return []
        grid = [[row[times[0]], row[figures[0]]] for row in grid[1:]]
    rows = [row for row in grid if not all(map(is_empty, row))]
    if any(len(row) != 2 or {*map(type, row)} - {float, int} for row in rows):
        return []
    return [row for row in rows if figure != "pd" or any(row)]
