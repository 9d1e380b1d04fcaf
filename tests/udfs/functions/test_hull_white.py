"""Hull and White's model, against its integrals written out and taken by SciPy's quadrature."""

from datetime import date
from itertools import pairwise
from math import exp, log

import numpy as np
import pytest
from scipy.integrate import quad

import xlcredit_udfs as x
from xlcredit_engine.errors import DomainError, InputError

MATURITIES, DENSITIES = [0.8, 2, 4.3, 10], [0.02, 0.035, 0.01, 0.04]
RATE, RECOVERY, COUPON = 0.05, 0.3, 0.07


def over_defaults(payoff, maturity):
    def density(t):
        return DENSITIES[np.searchsorted(MATURITIES, t)]

    edges = sorted({0, *np.arange(maturity, 0, -0.5), *(t for t in MATURITIES if t < maturity)})
    return sum(quad(lambda t: density(t) * payoff(t), a, b)[0] for a, b in pairwise(edges))


def clean_price(maturity, claim, coupon=COUPON):
    def remaining(t):
        coupons = sum(exp(-RATE * due) for due in np.arange(maturity, t, -0.5))
        return coupon / 2 * coupons + exp(-RATE * maturity)

    def accrued(t):
        return coupon * ((t - maturity) % 0.5)

    def loss(t):
        claimed = exp(-RATE * t) * (1 + accrued(t)) if claim == "face" else remaining(t)
        return remaining(t) - RECOVERY * claimed

    return 100 * (remaining(0) - over_defaults(loss, maturity) - accrued(0))


def bootstrapped(claim="face"):
    bonds = [[t, COUPON, clean_price(t, claim)] for t in MATURITIES]
    return x.HW_BOOTSTRAP(bonds[::-1], RECOVERY, RATE, claim)


@pytest.mark.parametrize("claim", ["face", "no-default"])
def test_prices_give_back_the_density_and_par_yields_give_par(claim):
    curve = bootstrapped(claim)
    assert [row[1] for row in curve[1:]] == pytest.approx(DENSITIES, rel=1e-10)
    par_yield = x.HW_PAR_YIELD(5.2, curve, RECOVERY, RATE, claim)
    assert clean_price(5.2, claim, par_yield) == pytest.approx(100, rel=1e-11)


def test_the_cds_spread_is_equation_3_2():
    def paid_by(t):
        return sum(0.5 * exp(-RATE * due) for due in np.arange(0.5, t + 1e-12, 0.5))

    payoff = over_defaults(lambda t: (1 - RECOVERY * (1 + 0.1 * (t % 0.5))) * exp(-RATE * t), 5)
    premiums = over_defaults(lambda t: paid_by(t) + t % 0.5 * exp(-RATE * t), 5)
    premiums += (1 - over_defaults(lambda t: 1, 5)) * paid_by(5)
    curve = bootstrapped()
    assert x.HW_CDS_SPREAD(5, curve, RECOVERY, RATE, 0.1) == pytest.approx(payoff / premiums, 1e-10)
    limit, short = x.HW_CDS_SPREAD([0, 1e-7], curve, RECOVERY, RATE, 0.1)
    assert limit == pytest.approx(short)


def test_without_a_reference_coupon_it_is_the_textbook_swap():
    pds = [[1, 0.02], [4, 0.15]]
    assert x.HW_CDS_SPREAD([1, 7], pds, 0.4, RATE, 0, 4) == pytest.approx(
        x.CDS_SPREAD([1, 7], pds, 0.4, RATE), rel=1e-12
    )


def test_the_approximation_is_close():
    curve = bootstrapped()
    yields = x.HW_PAR_YIELD(5, curve, RECOVERY, RATE), x.TREASURY_PAR_YIELD(5, RATE)
    assert yields[1] == pytest.approx(2 * (exp(RATE / 2) - 1))
    exact = x.HW_CDS_SPREAD(5, curve, RECOVERY, RATE, 0.1)
    assert x.HW_CDS_APPROX(*yields, RECOVERY, 0.1) == pytest.approx(exact, abs=0.2e-4)
    assert yields[0] - yields[1] > exact + 4e-4


def test_a_price_that_implies_a_negative_density_is_named_with_its_limit():
    bonds = [["bond", "maturity", "coupon", "price"], ["A", 1, 0.05, 97], ["B", 2, 0.05, 99]]
    with pytest.raises(DomainError, match="bond B in row 3 at 99 implies a negative") as error:
        x.HW_BOOTSTRAP(bonds, 0.4, RATE)
    bonds[2][3] = float(str(error.value).split("at most ")[1].split(". ")[0]) - 1e-3
    assert 0 < x.HW_BOOTSTRAP(bonds, 0.4, RATE)[2][1] < 1e-4
    bonds[2][3] = 20
    with pytest.raises(DomainError, match="above 100%"):
        x.HW_BOOTSTRAP(bonds, 0.4, RATE)


def test_dated_bonds_accrue_30_360_and_take_the_middle_price():
    bonds = [
        ["maturity", "coupon", "bidPrice", "askPrice"],
        [date(2025, 2, 28), 6, 99, 100],
        ["2027-01-09", 4.5, 93, 94],
    ]
    table = x.HW_BOOTSTRAP(bonds, 0.4, RATE, "face", "2024-05-07")
    full = [0.995 + 0.06 * 68 / 360, 0.935 + 0.045 * 118 / 360]
    assert [row[4] for row in table[1:]] == pytest.approx(full)
    days = [(day - date(2024, 5, 7)).days for day in (date(2024, 8, 31), date(2025, 2, 28))]
    assert table[1][5] == pytest.approx([0.03, 1.03] @ np.exp(-RATE * np.array(days) / 365))


def test_treasury_yields_give_a_zero_curve_that_serves_as_a_rate():
    flat = x.TREASURY_BOOTSTRAP([["t", "coupon", "yield"], [0.7, 0, 0.05], [5, 0.08, 0.05]])
    assert [row[1] for row in flat[1:]] == pytest.approx([2 * log(1.025)] * 2)
    rising = x.TREASURY_BOOTSTRAP([[1, 0.02, 100], [3, 0.03, 100], [10, 0.045, 100]])
    assert x.TREASURY_PAR_YIELD([1, 3, 10], rising) == pytest.approx([0.02, 0.03, 0.045])


@pytest.mark.parametrize(
    ("bonds", "words"),
    [
        ([[1, 0.05, 99], [1, 0.06, 100]], "matures with the bond in row 1"),
        ([[1, 0.05, 99], [2, 0.06, 0.98]], "per 1 of face"),
        ([[1, 0.05, 99], [2, 0.06, None]], "row 2 has no price"),
        ([[1, 0.05, 99], [2, None, 98]], "no coupon"),
    ],
)
def test_a_bad_table_is_explained(bonds, words):
    with pytest.raises(InputError, match=words):
        x.HW_BOOTSTRAP(bonds, 0.4, RATE)
