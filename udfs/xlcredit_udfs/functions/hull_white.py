"""Hull and White: default densities from bond prices, and the CDS spreads that follow."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Values, any_true
from xlcredit_engine.curves import DefaultCurve, HazardCurve
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.instruments import hull_white
from xlcredit_engine.instruments.bonds import Bond
from xlcredit_engine.instruments.hull_white import CLAIMS
from xlcredit_engine.parameters import INTEREST_RATE, RECOVERY, Domain
from xlcredit_udfs.arguments import Number, Scalar, Text
from xlcredit_udfs.cells import Grid, table_of
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.bond_fit import (
    BOND_COLUMNS,
    BOND_OPTIONS,
    BONDS,
    EXAMPLE_BONDS,
    SETTLEMENT,
    bond_quotes,
)
from xlcredit_udfs.functions.bonds import CATEGORY, CURVE, EXAMPLE_PDS, FREQUENCY, MATURITY
from xlcredit_udfs.functions.cds.terms import COUPON, DISCOUNT, note_column
from xlcredit_udfs.reading.arguments import Discounting
from xlcredit_udfs.reading.bonds import LONGEST_BOND


def _density(
    grid: Grid,
    recovery: float,
    rate: Discounting,
    claim: str,
    trade_date: date | None,
    options: Mapping[str, Any],
) -> Grid:
    quotes, discount = bond_quotes(grid, trade_date, options), rate.curve(trade_date)
    if quotes.faults:
        raise quotes.faults[0]
    for earlier, later in pairwise(quotes.quotes):
        if later.bond.maturity == earlier.bond.maturity:
            raise InputError(
                f"{later.name} matures with t{earlier.name[1:]}. Keep one, or use BOND_FIT."
            )
    curve = hull_white.bootstrap_density(
        quotes.bonds, quotes.prices, quotes.names, recovery, discount, claim
    )
    columns = {
        "t": curve.times,
        "density": curve.densities,
        "pd": curve.pds,
        "survival": 1 - curve.pds,
        "price": quotes.prices,
        "riskless_price": [bond.riskless_price(discount) for bond in quotes.bonds],
        "note": note_column(
            len(curve.times), quotes.notes, (*quotes.warnings, *rate.warnings(trade_date))
        ),
    }
    return table_of(columns)


def _each(compute: Callable[..., float], *values: Values) -> Values:
    return np.vectorize(compute, otypes=[float])(*values)


def _cds_spread(
    t: Values,
    curve: DefaultCurve,
    recovery: Values,
    rate: Discounting,
    coupon: Values,
    frequency: int,
) -> Values:
    _check_payoff(recovery, coupon, frequency)
    discount = rate.curve()

    def spread(t: float, recovery: float, coupon: float) -> float:
        if t == 0:
            return hull_white.short_spread(curve, recovery, coupon / frequency)
        return hull_white.cds_spread(Bond.of_years(t, coupon, frequency), curve, recovery, discount)

    return _each(spread, t, recovery, coupon)


def _approximation(
    corporate: Values, treasury: Values, recovery: Values, coupon: Values, frequency: int
) -> Values:
    _check_payoff(recovery, coupon, frequency)
    if any_true(corporate < treasury):
        raise DomainError(
            "par_yield is below treasury_yield, which implies a negative default density. "
            "Give the issuer's yield first."
        )
    return hull_white.approximate_spread(corporate, treasury, recovery, coupon, frequency)


def _check_payoff(recovery: Values, coupon: Values, frequency: int) -> None:
    if any_true(recovery * (1 + coupon / frequency) > 1):
        raise DomainError(
            "At this recovery a defaulted bond could be worth more than its face, so the swap's "
            "payoff would be negative. Lower the recovery or the coupon."
        )


def _par_yield(
    t: Values, curve: DefaultCurve, recovery: Values, rate: Discounting, claim: str, frequency: int
) -> Values:
    discount = rate.curve()
    return _each(
        lambda t, recovery: hull_white.par_yield(t, frequency, curve, recovery, discount, claim),
        t,
        recovery,
    )


def _treasury_par_yield(t: Values, rate: Discounting, frequency: int) -> Values:
    return _par_yield(t, HazardCurve.flat(0.0), 0.0, rate, "face", frequency)


_TERM = replace(
    MATURITY, domain=Domain(f"above 0, up to {LONGEST_BOND:g} years", 0, LONGEST_BOND, False, True)
)
_CURVE = replace(CURVE, help="The result of HW_BOOTSTRAP, or times and cumulative PDs")
_CLAIM = Text(
    "claim",
    "What holders claim in a default: face (with accrued interest) or no-default (value)",
    "face",
    CLAIMS,
)
_REFERENCE_COUPON = Number(
    "coupon", "The reference bond's coupon, a rate a year, as a decimal", 0.0, COUPON
)

FUNCTIONS = [
    Function(
        "HW_BOOTSTRAP",
        CATEGORY,
        "Hull and White's piecewise-constant default density, from one issuer's bond prices.",
        (BONDS, Scalar.of(RECOVERY), DISCOUNT, _CLAIM, SETTLEMENT, BOND_OPTIONS),
        _density,
        (EXAMPLE_BONDS, 0.4, 0.035),
        f"{BOND_COLUMNS} Every bond is taken as a bullet. "
        "A row per bond, shortest first: `t`, the `density` up to it, `pd`, "
        "`survival`, the full `price` and `riskless_price` per unit of face, and a `note`. A "
        "price that implies a negative density gives #NUM!, and the reason names the bond.",
        cached=True,
    ),
    Function(
        "HW_CDS_SPREAD",
        CATEGORY,
        "Hull and White's CDS spread, in which a default pays face less the recovery on the "
        "reference bond's face and accrued interest.",
        (MATURITY, _CURVE, Number.of(RECOVERY), DISCOUNT, _REFERENCE_COUPON, FREQUENCY),
        _cds_spread,
        (5, EXAMPLE_PDS, 0.4, 0.035, 0.06),
        "The result is a running premium a year, not a yield spread. "
        "Slosár's Eq. 3.2. The swap and the reference bond pay on the same dates, which count "
        "back from `t`.",
    ),
    Function(
        "HW_CDS_APPROX",
        CATEGORY,
        "Hull and White's approximation of the CDS spread from two par yields.",
        (
            Number("par_yield", "The issuer's par yield at the maturity", domain=INTEREST_RATE),
            Number("treasury_yield", "The risk-free par yield", domain=INTEREST_RATE),
            Number.of(RECOVERY),
            _REFERENCE_COUPON,
            FREQUENCY,
        ),
        _approximation,
        (0.07, 0.05, 0.3, 0.1),
        "Both yields compound `frequency` times a year, as bond yields are quoted.",
    ),
    Function(
        "HW_PAR_YIELD",
        CATEGORY,
        "The coupon at which the issuer's bond would be worth its face.",
        (_TERM, _CURVE, Number.of(RECOVERY), DISCOUNT, _CLAIM, FREQUENCY),
        _par_yield,
        (5, EXAMPLE_PDS, 0.4, 0.035),
    ),
    Function(
        "TREASURY_PAR_YIELD",
        CATEGORY,
        "The coupon at which a bond free of default would be worth its face.",
        (_TERM, DISCOUNT, FREQUENCY),
        _treasury_par_yield,
        (5, 0.035),
    ),
]
