"""Flat and piecewise hazard curves, and what can be read off any default curve."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Values, any_true
from xlcredit_engine.curves import HazardCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.parameters import LGD, NON_NEGATIVE, RECOVERY, TIME
from xlcredit_udfs.arguments import Argument, Number, Range, Scalar, Text
from xlcredit_udfs.cds.terms import DISCOUNT
from xlcredit_udfs.cells import Grid, as_grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.bonds import CATEGORY, CURVE, EXAMPLE_PDS
from xlcredit_udfs.tables.arguments import DefaultCurveRange, Discounting
from xlcredit_udfs.tables.bonds import per_unit_of_face
from xlcredit_udfs.tables.headers import TIME as TIME_HEADERS
from xlcredit_udfs.tables.hints import Hints
from xlcredit_udfs.tables.records import Column, read_records

_ROUNDING = 1e-13


@dataclass(frozen=True)
class _Hazard(Number):
    """Flat hazards, which broadcast, or a table of times and hazards, read as a `HazardCurve`."""

    def read(self, value: Any) -> Values:
        grid = as_grid(value, self.name)
        if min(len(grid), len(grid[0])) == 1:
            return super().read(value)
        times, hazards = _by_time(
            Range(self.name, self.help).read(grid), self.name, Column("hazard", ("intensity",))
        )
        for i in np.flatnonzero(hazards < 0):
            raise DomainError(
                f"The hazard up to t = {times[i]:g} is {hazards[i]:g}, but it must be 0 or more."
            )
        return HazardCurve(times, hazards)


def _by_time(grid: Grid, name: str, column: Column) -> tuple[Array, Array]:
    """Rising times, and the figure at each, from two columns or two rows."""
    if len(grid) == 2 < len(grid[0]) and not isinstance(grid[0][1], str):
        grid = [list(row) for row in zip(*grid, strict=True)]
    columns = Column("t", TIME_HEADERS, "time"), column
    records = read_records(grid, columns, Hints(name=name, takes_options=False))
    records.require_sound(name)
    order = np.argsort(records["t"])
    times = records["t"][order]
    if (np.diff(times, prepend=0) <= 0).any():
        raise DomainError(f"The times in {name} must be above 0, and each given once.")
    return times, records[column.name][order]


def _log_survival(t: Values, hazard: Values) -> Values:
    return hazard.log_survival(t) if isinstance(hazard, HazardCurve) else -hazard * t


def _rate(t: Values, hazard: Values) -> Values:
    return hazard.hazard(t) if isinstance(hazard, HazardCurve) else hazard


def _pd(t: Values, hazard: Values) -> Values:
    return -np.expm1(_log_survival(t, hazard))


def _forward_pd(t: Values, hazard: Values, start: Values) -> Values:
    if any_true(start > t):
        raise DomainError("start is after t. Give the period's end as t, and its start as start.")
    return -np.expm1(_log_survival(t, hazard) - _log_survival(start, hazard))


def _spread(t: Values, hazard: Values, lgd: Values) -> Values:
    loss = lgd * _pd(t, hazard)
    deep = np.logaddexp(np.log1p(-lgd), np.log(lgd) + _log_survival(t, hazard))
    log_price = np.where(loss > 0.5, deep, np.log1p(-loss))
    return np.where(t == 0, lgd * _rate(t, hazard), -log_price / t)


def _implied(grid: Grid, rate: Discounting, recovery: float) -> Grid:
    times, prices = _by_time(grid, "the range", Column("price", ("zero price", "discount")))
    prices, discounts = per_unit_of_face(prices, "the range")[0], rate.curve().discount(times)
    survival = (prices / discounts - recovery) / (1 - recovery)
    before = np.concatenate([[1.0], survival[:-1]])
    for i in np.flatnonzero((survival <= 0) | (survival > before + _ROUNDING)):
        low, high = discounts[i] * (recovery + (1 - recovery) * np.array([0, before[i]]))
        implies = "certain default" if survival[i] <= 0 else "a negative intensity"
        raise DomainError(
            f"The price of {prices[i]:g} at t = {times[i]:g} implies {implies}: per unit of face "
            f"it must be above {low:.6g} and at most {high:.6g}. Check it and the rate."
        )
    curve = HazardCurve.from_pds(times, np.maximum.accumulate(np.maximum(1 - survival, 0)))
    figures = np.column_stack([times, curve.rates, curve.pd(times), survival])
    return [["t", "hazard", "pd", "survival"], *figures.tolist()]


def _risk_premium(t: Values, neutral: HazardCurve, historical: HazardCurve, basis: str) -> Values:
    is_instant = (t == 0) | (basis == "instant")
    above, below = (
        np.where(is_instant, curve.hazard(t), -curve.log_survival(t))
        for curve in (neutral, historical)
    )
    if any_true(below == 0):
        raise DomainError(
            f"The historical intensity is 0 at t = {np.extract(below == 0, t)[0]:g}, so there is "
            "no ratio. Use a later horizon, or a model fitted to the historical rates."
        )
    return above / below


_T = Number.of(TIME)
_HAZARD = _Hazard(
    "hazard",
    "A flat hazard rate, as a decimal, or two columns: times, and the hazard up to each",
    domain=NON_NEGATIVE,
)
_START = Number("start", "The start of the period, in years", domain=NON_NEGATIVE)
_STEPS = [[1, 0.01], [3, 0.02], [5, 0.03]]
_FORWARD = "The probability of default between start and t, given survival to start"


def _measure(
    source: tuple[str, Argument, Any, str, str],
    measure: str,
    summary: str,
    compute: Callable[..., Values],
    *more: Number,
) -> Function:
    prefix, argument, example, origin, details = source
    return Function(
        f"{prefix}_{measure}",
        CATEGORY,
        f"{summary}, from {origin}.",
        (_T, argument, *more),
        compute,
        (4, example, *[1] * len(more)),
        details,
    )


_of_hazard = partial(
    _measure,
    (
        "HAZARD",
        _HAZARD,
        _STEPS,
        "a flat or piecewise-constant hazard rate",
        "One row or column of hazards is a set of flat ones. In a table, each hazard holds up to "
        "its time, and the last for ever.",
    ),
)
_of_curve = partial(
    _measure,
    (
        "CURVE",
        CURVE,
        EXAMPLE_PDS,
        "a table of cumulative PDs",
        "Survival is log-linear between the points, and the last hazard holds for ever.",
    ),
)

FUNCTIONS = [
    _of_hazard("PD", "Cumulative default probability", _pd),
    _of_hazard("SURVIVAL", "Survival probability", lambda t, h: np.exp(_log_survival(t, h))),
    _of_hazard("FORWARD_PD", _FORWARD, _forward_pd, _START),
    _of_hazard("SPREAD", "Zero-coupon yield spread", _spread, Number.of(LGD)),
    _of_curve("PD", "Cumulative default probability at any time", _pd),
    _of_curve("HAZARD", "The hazard rate just before t", _rate),
    _of_curve("FORWARD_PD", _FORWARD, _forward_pd, _START),
    Function(
        "HAZARD_IMPLIED",
        CATEGORY,
        "The risk-neutral intensity implied by the prices of defaultable zero-coupon bonds.",
        (
            Range("range", "Maturities in years, and prices per 1 or per 100 of face"),
            DISCOUNT,
            Scalar("recovery", "The fraction of face paid at maturity", 0.0, RECOVERY.domain),
        ),
        _implied,
        ([[1, 0.96], [2, 0.915], [5, 0.78]], 0.03),
        "A row per maturity: `t`, the `hazard` up to it, `pd` and `survival`.",
    ),
    Function(
        "RISK_PREMIUM",
        CATEGORY,
        "The ratio of the risk-neutral default intensity to the historical one.",
        (
            _T,
            DefaultCurveRange("curve", "Times and risk-neutral PDs, as from CDS_BOOTSTRAP"),
            DefaultCurveRange("historical", "Times and historical cumulative default rates"),
            Text(
                "basis",
                "Compare the average intensities up to t, or those at the instant t",
                "average",
                ("average", "instant"),
            ),
        ),
        _risk_premium,
        (5, EXAMPLE_PDS, [[1, 0.002], [5, 0.019], [10, 0.041]]),
    ),
]
