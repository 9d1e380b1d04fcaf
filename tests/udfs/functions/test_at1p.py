from datetime import date

import numpy as np
import pytest
from scipy.special import ndtr

import xlcredit_udfs as x
from xlcredit_engine.errors import DomainError

TENORS = [1, 3, 5, 7, 10]


def in_bp(spreads):
    return [["tenor", "spread (bp)"], *map(list, zip(TENORS, spreads, strict=True))]


def column(table, name):
    return [row[table[0].index(name)] for row in table[1:]]


# The volatilities were computed apart from this code.
@pytest.mark.parametrize(
    ("spreads", "sigmas"),
    [
        ([16, 29, 45, 50, 58], [0.2922610, 0.1394203, 0.1439341, 0.1196577, 0.1253434]),
        ([1437, 902, 710, 636, 588], [0.6278343, 0.3056895, 0.2410621, 0.2704200, 0.2979167]),
    ],
)
def test_the_volatilities_of_a_tight_and_a_distressed_name(spreads, sigmas):
    table = x.AT1P_CALIBRATE(in_bp(spreads), 0.4, 0.04)
    assert column(table, "sigma") == pytest.approx(sigmas, abs=1e-6)
    assert x.CDS_SPREAD(TENORS, table, 0.4, 0.04) == pytest.approx(np.array(spreads) / 1e4)
    assert x.CURVE_PD(0.5, table) == x.AT1P_PD(0.5, table)


def test_the_pd_against_the_reflection_formula():
    variance, barrier, b = 0.3**2 + 0.2**2 * 3, 0.6, 0.7
    low, drift = np.log(barrier), (b - 0.5) * variance
    survival = ndtr((drift - low) / variance**0.5)
    survival -= barrier ** (2 * b - 1) * ndtr((drift + low) / variance**0.5)
    assert x.AT1P_PD([0, 4], [[1, 0.3], [3, 0.2]], barrier, b) == pytest.approx([0, 1 - survival])
    assert x.AT1P_PD(1, variance**0.5, barrier, b) == pytest.approx(1 - survival)


@pytest.mark.parametrize("seed", range(4))
def test_quantlib_reprices_the_upfronts_on_the_models_daily_pds(seed):
    pytest.importorskip("QuantLib")
    from tests.udfs.functions.test_cds_quantlib import quantlib_swap

    random, day = np.random.default_rng(seed), date(2024, 2 + seed, 7)
    spreads = random.uniform(0.005, 0.08) * (1 + random.uniform(-0.1, 0.3) * np.log([1, 3, 4]))
    upfronts = x.CDS_UPFRONT(day, [1, 3, 4], spreads, 0.05, 0.4, 0.03)
    quotes = [["tenor", "upfront (%)", "coupon (bp)"]]
    quotes += [[t, 100 * upfront, 500] for t, upfront in zip([1, 3, 4], upfronts, strict=True)]
    shape = {"barrier": random.uniform(0.3, 0.8), "b": random.uniform(0, 1)}
    table = x.AT1P_CALIBRATE(quotes, 0.4, 0.03, trade_date=day, **shape)
    days = np.arange(1, 1600)
    logs = np.log1p(-np.array(x.AT1P_PD(days / 365, table))), -0.03 * days / 365
    for t, upfront in zip([1, 3, 4], upfronts, strict=True):
        swap, _ = quantlib_swap(day, 12 * t, 0.05, 0.4, days, *logs)
        assert swap.fairUpfront() == pytest.approx(upfront, abs=2e-7)


def test_a_quote_that_no_volatility_meets_is_named():
    with pytest.raises(DomainError, match="3Y quote of 2100 bp needs a negative variance"):
        x.AT1P_CALIBRATE(in_bp([5050, 2100, 1500, 1250, 1100]), 0.15, 0.04)
    # A barrier that falls this fast is reached with a probability of at most 0.4 ** 5.
    with pytest.raises(DomainError, match="1Y quote of 500 bp is too high"):
        x.AT1P_CALIBRATE(in_bp([500] * 5), 0.4, 0.04, "b=3")
