"""Rating transitions: the matrix and the PDs at any horizon, the generator, and estimates."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Values, first_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.parameters import BELOW_ONE, POSITIVE, Domain
from xlcredit_engine.transitions.estimation import cohort_counts, duration_rates, years_spent
from xlcredit_engine.transitions.generator import REPAIRS, matrix_of
from xlcredit_engine.transitions.matrix import WITHDRAWAL_RULES, completed, point_in_time
from xlcredit_udfs.arguments import Argument, Number, Range, Scalar, Text
from xlcredit_udfs.cells import Cell, Grid, table_of
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.hints import READER_SETTINGS, Hints
from xlcredit_udfs.reading.histories import read_histories
from xlcredit_udfs.reading.matrix import Transitions, read_matrix
from xlcredit_udfs.reading.scenarios import FACTOR
from xlcredit_udfs.text import counted

CATEGORY = "Transitions and provisions"
RHO = Scalar("rho", "The asset correlation, such as 0.12", domain=BELOW_ONE)


@dataclass(frozen=True)
class _Moment(Argument):
    """A date or a time in years, whichever the histories have."""

    def read(self, value: Any) -> Cell:
        return self._single(value)


def _read(grid: Grid, options: Mapping[str, Any]) -> Transitions:
    hints = Hints(name="matrix", decimal_mark=options["decimal_mark"])
    settings = (options[name] for name in ("withdrawn", "repair", "period", "default"))
    return read_matrix(grid, hints, *settings)


def _labelled(states: list[str], matrix: Array, **more: Any) -> Grid:
    return table_of({"from": states, **dict(zip(states, matrix.T, strict=True)), **more})


def _matrix(t: float, grid: Grid, options: Mapping[str, Any]) -> Grid:
    transitions = _read(grid, options)
    return _labelled(transitions.states, transitions.chain.at(t))


def _pds(t: Values, grid: Grid, options: Mapping[str, Any]) -> Grid:
    transitions, times = _read(grid, options), np.ravel(t)
    rows = zip(transitions.states, transitions.chain.pds(times).tolist(), strict=False)
    return [["rating", *times.tolist()], *([rating, *pds] for rating, pds in rows)]


def _generator(grid: Grid, options: Mapping[str, Any]) -> Grid:
    transitions = _read(grid, options)
    generator = transitions.chain.generator
    repaired = f"{options['repair']} repair of {counted(generator.negative_rates, 'negative rate')}"
    said = [repaired if generator.negative_rates else "no repair needed", transitions.withdrawals]
    return _labelled(
        transitions.states,
        generator.rates,
        max_error=np.abs(generator.errors).max(axis=1),
        mean_error=np.abs(generator.errors).mean(axis=1),
        diagnostics="; ".join(filter(None, said)),
    )


def _shift(grid: Grid, z: float, rho: float, options: Mapping[str, Any]) -> Grid:
    transitions = _read(grid, options)
    return _labelled(transitions.states, point_in_time(transitions.chain.at(1.0), z, rho))


def _estimate(grid: Grid, options: Mapping[str, Any]) -> Grid:
    bounds = options["start"], options["end"]
    read = read_histories(grid, Hints.from_options(options), *bounds, options["default"])
    histories, is_cohort = read.histories, options["method"] == "cohort"
    if is_cohort and histories.end < 1:
        raise DomainError(
            f"The histories cover {histories.end:.3g} years, and a cohort needs a whole one. If "
            "they were observed for longer, say until when with the option end."
        )
    counts = cohort_counts(histories)
    sizes = counts.sum(axis=1) if is_cohort else years_spent(histories)
    if (empty := first_true(sizes == 0)) is not None:
        when = "at the start of a whole year" if is_cohort else "for any time"
        raise DomainError(
            f"No firm is rated {read.states[empty]} {when}, so its row is unknown. Merge it with "
            "its neighbour, or move the options start and end."
        )
    if is_cohort:
        shares = counts / sizes[:, None]
        matrix = completed(shares[:, :-1], shares[:, -1], options["withdrawn"])
    else:
        matrix = matrix_of(duration_rates(histories), 1.0)
    return _labelled(read.states, matrix)


_HORIZON = Domain("from 0 to 1,000 years", 0, 1000, True, True)
_MATRIX = Range("matrix", "One-year transitions with their ratings, in percent or decimals")
_WITHDRAWN = Text(
    "withdrawn",
    "Withdrawn ratings are spread over all states, are spread over the live ones, or stay put",
    "all",
    tuple(WITHDRAWAL_RULES),
)
_DEFAULT = Text("default", "The label of default, if it is not D or Default", None)
_OPTIONS = Options(
    settings=(
        _WITHDRAWN,
        Text(
            "repair",
            "How a generator loses its negative rates: the nearest valid row, a weighted "
            "adjustment or a diagonal one",
            "qog",
            tuple(REPAIRS),
        ),
        Scalar("period", "The years that the matrix covers, if not 1", None, POSITIVE),
        _DEFAULT,
        *(setting for setting in READER_SETTINGS if setting.name == "decimal_mark"),
    )
)
_EXAMPLE = [["from", "A", "B", "D", "NR"], ["A", 88, 7, 0.5, 4.5], ["B", 6, 80, 5, 9]]
_HISTORIES = [
    ["name", "t", "rating"],
    *(["one", 0, "A"], ["two", 0, "A"], ["two", 0.5, "B"]),
    *(["three", 0, "B"], ["four", 0, "B"], ["four", 1, "D"]),
]
_LAYOUT = "A column `from`, then a column per state, from the best rating to default, in decimals."

FUNCTIONS = [
    Function(
        "TRANSITION_MATRIX",
        CATEGORY,
        "The rating transition matrix over any horizon.",
        (Scalar("t", "Horizon in years", domain=_HORIZON), _MATRIX, _OPTIONS),
        _matrix,
        (5, _EXAMPLE),
        f"{_LAYOUT} Whole years are powers of the matrix, and the rest of a year comes from its "
        "generator.",
        cached=True,
    ),
    Function(
        "TRANSITION_PD",
        CATEGORY,
        "Each rating's cumulative default probability, from a transition matrix.",
        (Number("t", "Horizons in years", domain=_HORIZON), _MATRIX, _OPTIONS),
        _pds,
        ([[1, 5, 10]], _EXAMPLE),
        "A row per `rating` and a column per horizon, as `CREDIT_FIT_TABLE` takes it.",
        cached=True,
    ),
    Function(
        "TRANSITION_GENERATOR",
        CATEGORY,
        "The yearly transition rates behind a matrix, with their repair and its error.",
        (_MATRIX, _OPTIONS),
        _generator,
        (_EXAMPLE,),
        f"{_LAYOUT} Then `max_error` and `mean_error`, the absolute errors in that row of the "
        "matrix that the rates rebuild, and `diagnostics`, which names the repair and the rule for "
        "withdrawals. The other functions take this table as their matrix.",
        cached=True,
    ),
    Function(
        "TRANSITION_SHIFT",
        CATEGORY,
        "The point-in-time transition matrix of a good or a bad year.",
        (
            _MATRIX,
            Scalar("z", "The year's common factor; below 0 is bad", domain=FACTOR),
            RHO,
            _OPTIONS,
        ),
        _shift,
        (_EXAMPLE, -1, 0.12),
        f"{_LAYOUT} The average over a standard normal z is the matrix itself. A z of 0 is the "
        "median year, which has fewer defaults than the average one.",
        cached=True,
    ),
    Function(
        "TRANSITION_ESTIMATE",
        CATEGORY,
        "The one-year transition matrix of a set of rating histories.",
        (
            Range("range", "A row per rating action: name, date (or t in years) and rating"),
            Options(
                settings=(
                    Text(
                        "method",
                        "Count yearly cohorts, or use every move and the time spent in each rating",
                        "cohort",
                        ("cohort", "duration"),
                    ),
                    _Moment("start", "When observation began; by default the first row's", None),
                    _Moment("end", "When observation ended; by default the last row's", None),
                    _WITHDRAWN,
                    _DEFAULT,
                    *READER_SETTINGS,
                )
            ),
        ),
        _estimate,
        (_HISTORIES,),
        f"{_LAYOUT} A firm keeps its rating until its next row. The duration method stops "
        "observing a firm when its rating is withdrawn.",
        cached=True,
    ),
]
