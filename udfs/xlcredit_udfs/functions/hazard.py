"""Flat and piecewise hazard curves, and what can be read off any default curve."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Values, first_true
from xlcredit_engine.curves import DefaultCurve, FlatHazard, HazardCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.instruments.implied import implied_curve, risk_premium
from xlcredit_engine.parameters import LGD, NON_NEGATIVE, RECOVERY, TIME
from xlcredit_udfs.arguments import Number, Range, Scalar, Text
from xlcredit_udfs.cells import Grid, as_grid, table_of
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import Family
from xlcredit_udfs.functions.bonds import CATEGORY, CURVE, EXAMPLE_PDS
from xlcredit_udfs.functions.cds.terms import DISCOUNT
from xlcredit_udfs.reading.arguments import DefaultCurveRange, Discounting
from xlcredit_udfs.reading.bond_prices import per_unit_of_face
from xlcredit_udfs.reading.headers import TIME as TIME_HEADERS
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Column, read_records


@dataclass(frozen=True)
class _Hazard(Number):
    """Flat hazards, which broadcast, or a table of times and hazards, read as a curve."""

    def is_table(self, frame: Any) -> bool:
        return frame.ndim == 2 and not {"hazard", "intensity", "density"}.isdisjoint(frame.columns)

    def read(self, value: Any) -> Values:
        grid = as_grid(value, self.name)
        if min(len(grid), len(grid[0])) == 1:
            return super().read(value)
        if "density" in grid[0]:
            return replace(CURVE, name=self.name).read(grid)
        times, hazards = _by_time(
            Range(self.name, self.help).read(grid), self.name, Column("hazard", ("intensity",))
        )
        if (i := first_true(hazards < 0)) is not None:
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
    # A fit to bonds has a row for each, so rows may repeat.
    times, figures = np.unique([records["t"], records[column.name]], axis=1)
    if (np.diff(times, prepend=0) <= 0).any():
        raise DomainError(f"The times in {name} must be above 0, and each given once.")
    return times, figures


def _curve(hazard: Values) -> DefaultCurve:
    return hazard if isinstance(hazard, DefaultCurve) else FlatHazard(hazard)


def _pd(t: Values, hazard: Values) -> Values:
    return _curve(hazard).pd(t)


def _forward_pd(t: Values, hazard: Values, start: Values) -> Values:
    return _curve(hazard).forward_pd(t, start)


def _implied(grid: Grid, rate: Discounting, recovery: float) -> Grid:
    times, prices = _by_time(grid, "the range", Column("price", ("zero price", "discount")))
    curve = implied_curve(times, per_unit_of_face(prices, "the range")[0], rate.curve(), recovery)
    return table_of(
        {
            "t": times,
            "hazard": curve.rates,
            "pd": curve.pd(times),
            "survival": curve.survival(times),
        }
    )


_T = Number.of(TIME)
HAZARD = _Hazard(
    "hazard",
    "A flat hazard rate, as a decimal, or two columns: times, and the hazard up to each",
    domain=NON_NEGATIVE,
)
_START = Number("start", "The start of the period, in years", domain=NON_NEGATIVE)
_STEPS = [[1, 0.01], [3, 0.02], [5, 0.03]]
_FORWARD = "The probability of default between start and t, given survival to start"


_OF_HAZARD = Family(
    "HAZARD",
    "from a flat or piecewise-constant hazard rate",
    CATEGORY,
    (_T, HAZARD),
    (4, _STEPS),
    details="One row or column of hazards is a set of flat ones. In a table, each hazard holds up "
    "to its time, and the last for ever.",
)
_OF_CURVE = Family(
    "CURVE",
    "from a table of cumulative PDs",
    CATEGORY,
    (_T, CURVE),
    (4, EXAMPLE_PDS),
    details="The hazard is constant between the points, and the last one holds for ever. In a "
    "table with a column `density`, such as `HW_BOOTSTRAP`'s, the density is constant instead.",
)

FUNCTIONS = [
    _OF_HAZARD.function("PD", "Cumulative default probability", _pd),
    _OF_HAZARD.function("SURVIVAL", "Survival probability", lambda t, h: _curve(h).survival(t)),
    _OF_HAZARD.function("FORWARD_PD", _FORWARD, _forward_pd, _START, more_example=(1,)),
    _OF_HAZARD.function(
        "SPREAD",
        "Zero-coupon yield spread",
        lambda t, hazard, lgd: _curve(hazard).spread(t, lgd),
        Number.of(LGD),
        more_example=(1,),
    ),
    _OF_CURVE.function("PD", "Cumulative default probability at any time", _pd),
    _OF_CURVE.function("HAZARD", "The hazard rate just before t", lambda t, c: c.hazard(t)),
    _OF_CURVE.function("FORWARD_PD", _FORWARD, _forward_pd, _START, more_example=(1,)),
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
        risk_premium,
        (5, EXAMPLE_PDS, [[1, 0.002], [5, 0.019], [10, 0.041]]),
    ),
]
