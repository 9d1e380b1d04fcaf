"""Swaps on the nth default of a basket, and on a tranche of a pool."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.curves import DefaultCurve, FlatHazard
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import FRACTION, RECOVERY, Domain
from xlcredit_engine.portfolio.baskets import Pool
from xlcredit_udfs.arguments import Count, Number, Range, Scalar
from xlcredit_udfs.cells import Grid, is_empty
from xlcredit_udfs.families import Family
from xlcredit_udfs.functions.bonds import FREQUENCY
from xlcredit_udfs.functions.cds.terms import COUPON, DISCOUNT
from xlcredit_udfs.functions.portfolio import CATEGORY
from xlcredit_udfs.functions.portfolio.settings import COPULA_SETTINGS, dof_of
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.arguments import Discounting, read_default_curve
from xlcredit_udfs.reading.curves import read_curves
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.named_curves import NamedCurves, entries_of_fits, entries_of_table

_MOST_NAMES = 1000
_HAZARDS = Domain("a flat hazard rate, as a decimal under 1 (0.02 for 2%)", 0, 1, includes_low=True)


@dataclass(frozen=True)
class _Curves(Range):
    """Read as a list of default curves."""

    def read(self, value: Any) -> list[DefaultCurve]:
        grid: Grid = super().read(value)
        hints = Hints(name=self.name, takes_options=False)
        if min(len(grid), len(grid[0])) == 1:
            return list(
                map(FlatHazard, np.ravel(Number(self.name, "", domain=_HAZARDS).read(grid)))
            )
        if {"name", "model"} <= set(grid[0]):
            filled = (row for row in grid[1:] if not all(map(is_empty, row)))
            entries = entries_of_fits(
                dict(zip(map(str, grid[0]), row, strict=True)) for row in filled
            )
        else:
            entries = entries_of_table(read_curves(grid, "pd", hints))
            if len(entries) == 1:
                return [read_default_curve(grid, hints)]
        named = NamedCurves.of(entries, self.name)
        return [named.curve(name) for name in named.entries]


def _pool(t: float, curves: list[DefaultCurve], rho: float, options: Mapping[str, Any]) -> Pool:
    names = options["names"] or len(curves)
    if len(curves) == 1 and not options["names"]:
        raise InputError(
            "curves holds one curve. Say how many names have it, with an option such as "
            "names=125, or give a curve for each name."
        )
    if len(curves) not in (1, names) or names > _MOST_NAMES:
        raise InputError(
            f"There are {len(curves):,} curves for {names:,} names. Give one for all or one for "
            f"each, for at most {_MOST_NAMES:,} names."
        )
    each = curves if len(curves) == names else curves * names
    return Pool.of(each, rho, dof_of(options), t, options["frequency"])


def _basket(
    t: float,
    curves: list[DefaultCurve],
    recovery: float,
    rate: Discounting,
    rho: float,
    nth: Values,
    options: Mapping[str, Any],
) -> Values:
    pool, discount = _pool(t, curves, rho, options), rate.curve()
    if any_true((nth % 1 != 0) | (nth > pool.size)):
        raise DomainError(f"nth must be a whole number from 1 to {pool.size}, the count of names.")
    return np.vectorize(lambda nth: pool.basket_spread(nth, recovery, discount))(nth)


def _tranche_legs(
    t: float,
    curves: list[DefaultCurve],
    recovery: float,
    rate: Discounting,
    rho: float,
    attachment: Values,
    detachment: Values,
    options: Mapping[str, Any],
) -> tuple[Values, Values]:
    """The protection, and a premium of 1 a year."""
    if any_true(attachment >= detachment):
        raise DomainError("detachment must be above attachment, as in 0.03 and 0.06.")
    pool, discount = _pool(t, curves, rho, options), rate.curve()
    legs = np.vectorize(lambda low, high: pool.tranche_legs(low, high, recovery, discount))
    annuity, accrual, protection = legs(attachment, detachment)
    return protection, annuity + accrual


def _tranche_upfront(*values: Any) -> Values:
    coupon, terms = values[-2], [*values[:-2], values[-1]]
    protection, annuity = _tranche_legs(*terms)
    return protection - coupon * annuity


_SWAP = (
    Scalar("t", "Years to maturity", domain=Domain("above 0, up to 30 years", 0, 30, False, True)),
    _Curves(
        "curves",
        "A table of cumulative PDs with a curve per name, the result of CREDIT_FIT_TABLE, one "
        "default curve for all names, or one row or column of flat hazards",
    ),
    Scalar.of(RECOVERY),
    DISCOUNT,
    Scalar("rho", "Asset correlation between any two names", domain=FRACTION),
)
_OPTIONS = Options(
    settings=(
        Count(
            "names",
            "The number of names, where all have one curve",
            None,
            Domain(f"from 1 to {_MOST_NAMES:,}", 1, _MOST_NAMES, True, True),
        ),
        replace(FREQUENCY, default=4),
        *COPULA_SETTINGS,
    )
)
_CONVENTIONS = (
    "The names are of equal size. Premiums are paid in arrears, and a default falls in the middle "
    "of its period and pays the premium accrued. Use risk-neutral curves."
)
_BASKET = Family(
    "BASKET",
    "under one common factor",
    CATEGORY,
    (
        *_SWAP,
        Number(
            "nth",
            "Which default is protected: 1 for the first",
            domain=Domain("1 or more", 1, includes_low=True),
        ),
    ),
    (5, 0.02, 0.4, 0.05, 0.3, 3),
    details=_CONVENTIONS,
    cached=True,
)
_TRANCHE = replace(
    _BASKET,
    prefix="TRANCHE",
    arguments=(
        *_SWAP,
        Number(
            "attachment", "The pool's loss at which the tranche starts to lose", domain=FRACTION
        ),
        Number("detachment", "The pool's loss at which it is wiped out", domain=FRACTION),
    ),
    example=(5, 0.008297, 0.4, 0.035, 0.15, 0.03, 0.06),
)

FUNCTIONS = [
    _BASKET.function(
        "SPREAD",
        "The par spread of a swap on a basket's nth default",
        _basket,
        _OPTIONS,
        more_example=("names=10; frequency=1",),
    ),
    _TRANCHE.function(
        "SPREAD",
        "The par spread of a swap on a tranche of a pool",
        lambda *values: np.divide(*_tranche_legs(*values)),
        _OPTIONS,
        more_example=("names=125",),
    ),
    _TRANCHE.function(
        "UPFRONT",
        "What the buyer of protection on a tranche pays today, per unit of its notional",
        _tranche_upfront,
        Number(
            "coupon", "The running coupon: a rate, as a decimal (0.05 for 500 bp)", domain=COUPON
        ),
        _OPTIONS,
        more_example=(0.01, "names=125"),
    ),
]
