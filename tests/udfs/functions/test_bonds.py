"""Bonds and hazard curves. References are closed forms, or SciPy's quadrature of a density."""

from math import exp, log

import numpy as np
import pytest
from scipy.integrate import quad

import xlcredit_udfs as x
from xlcredit_engine.catalog import model_named
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.instruments.claims import default_claim

STEPS = [[1, 0.01], [3, 0.02], [5, 0.3]]
PDS = [[1, 1 - exp(-0.01)], [3, 1 - exp(-0.05)], [5, 1 - exp(-0.65)]]


def flat(hazard):
    return [[1, -np.expm1(-hazard)]]


def bond(*arguments):
    return dict(zip(*x.RISKY_BOND(*arguments), strict=True))


def test_flat_hazards_broadcast():
    expected = 1 - np.exp(-np.outer([1, 5], [0.01, 0.02]))
    assert x.HAZARD_PD([[1], [5]], [[0.01, 0.02]]) == pytest.approx(expected)
    assert x.HAZARD_SPREAD([0, 5, 1000], 2) == pytest.approx([2, 2, 2])
    assert x.HAZARD_SPREAD(5, 0.02, 0.6) == pytest.approx(-log(0.4 + 0.6 * exp(-0.1)) / 5)


@pytest.mark.parametrize(
    "steps", [STEPS, STEPS[::-1], [["Tenor", "Hazard"], *STEPS], np.transpose(STEPS).tolist()]
)
def test_piecewise_hazards(steps):
    assert x.HAZARD_SURVIVAL([0, 2, 6], steps) == pytest.approx(np.exp([0, -0.03, -0.95]))
    assert x.HAZARD_FORWARD_PD(4, steps, 2) == pytest.approx(1 - exp(-0.32))


def test_a_table_of_pds_is_the_same_curve():
    assert x.CURVE_HAZARD([0, 1, 2, 9], PDS) == pytest.approx([0.01, 0.01, 0.02, 0.3])
    assert x.CURVE_PD(2, PDS) == pytest.approx(1 - exp(-0.03))
    assert x.CURVE_FORWARD_PD(4, PDS, 2) == pytest.approx(1 - exp(-0.32))
    curve = x.CDS_BOOTSTRAP([[1, 0.01], [5, 0.02]], 0.4, 0.03, "2024-05-03")
    assert x.HAZARD_PD(3, curve) == pytest.approx(x.CURVE_PD(3, curve))


@pytest.mark.parametrize(("recovery", "face"), [(0, 1), (0.4, 100)])
def test_zero_prices_give_back_the_intensity(recovery, face):
    prices = [[t, face * exp(-0.03 * t) * (1 - (1 - recovery) * pd)] for t, pd in PDS]
    implied = x.HAZARD_IMPLIED(prices, 0.03, recovery)
    assert [row[1] for row in implied[1:]] == pytest.approx([0.01, 0.02, 0.3])


def test_the_risk_premium():
    assert x.RISK_PREMIUM([0, 3], PDS, flat(0.005)) == pytest.approx([2, 0.05 / 0.015])
    assert x.RISK_PREMIUM(3, PDS, flat(0.005), "instant") == pytest.approx(4)


@pytest.mark.parametrize("hazard", [1e-9, 0.02, 3.0])
@pytest.mark.parametrize("rate", [0.04, -0.01])
def test_the_three_claims_on_a_flat_curve(hazard, rate):
    stream = -np.expm1(-(hazard + rate) * 30) / (hazard + rate)
    expected = [30, exp(-(hazard + rate) * 30), hazard * stream, stream]
    table = x.RISKY_CLAIMS([0, 30], flat(hazard), rate)
    assert table[1] == [0, 1, 0, 0]
    assert table[2] == pytest.approx(expected, rel=1e-11, abs=0)


@pytest.mark.parametrize("x0", [0.02, 2.0])
def test_the_default_claim_on_a_steep_model_curve(x0):
    def discounted_density(t):
        return x0 / np.sqrt(2 * np.pi * t**3) * exp(-((x0 + 0.1 * t) ** 2) / (2 * t) - 0.05 * t)

    expected = quad(discounted_density, 0, 10, points=[1e-4, 1e-2, 1], epsabs=1e-13, limit=200)[0]
    curve = model_named("bc").curve(x0, 0.1, 1.0)
    assert default_claim(10.0, curve, DiscountCurve.flat(0.05)) == pytest.approx(expected, 1e-9)


def test_the_three_conventions():
    times, payments = np.array([0.2, 0.7, 1.2]), np.array([0.03, 0.03, 1.03])
    riskless, survival = payments * np.exp(-0.04 * times), np.exp(-0.1 * times)
    expected = {
        "face": riskless @ survival + 0.4 * 0.1 / 0.14 * (1 - exp(-0.14 * 1.2)),
        "treasury": riskless @ (0.4 + 0.6 * survival),
        "market": riskless @ np.exp(-0.06 * times),
    }
    for convention, price in expected.items():
        ours = bond(1.2, flat(0.1), 0.4, 0.04, 0.06, convention)
        assert ours["price"] == pytest.approx(price, rel=1e-13)
        assert ours["clean_price"] == pytest.approx(price - 0.3 * 0.06)
        assert payments @ np.exp(-ours["yield"] * times) == pytest.approx(price, rel=1e-13)
        assert ours["spread"] == pytest.approx(ours["yield"] - 0.04)
        for t in (0, 1e-6):
            assert bond(t, flat(0.1), 0.4, 0.04, 0, convention)["spread"] == pytest.approx(0.06)
    assert ours["spread"] == pytest.approx(0.06, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "arguments", "error", "words"),
    [
        ("HAZARD_PD", (1, -0.01), DomainError, "0 or more"),
        ("HAZARD_PD", (1, [[1, 0.01], [2, -0.01]]), DomainError, "t = 2"),
        ("HAZARD_PD", (1, [[1, 0.01], [1, 0.02]]), DomainError, "once"),
        ("HAZARD_PD", (1, [[1, 0.01], [2, None]]), InputError, "no hazard"),
        ("HAZARD_FORWARD_PD", (1, 0.01, 2), DomainError, "after"),
        ("HAZARD_IMPLIED", ([[1, 0.9], [2, 0.93]], 0.03), DomainError, "t = 2 implies a negative"),
        ("RISK_PREMIUM", (1, PDS, [[1, 0], [2, 0.01]]), DomainError, "is 0 at t = 1"),
        ("RISKY_BOND", (5, PDS, 0.4, 0.03, 5), DomainError, "coupon"),
        ("RISKY_BOND", (5, PDS, 0.4, 0.03, 0.05, "par"), InputError, "treasury"),
        ("RISKY_BOND", (5, PDS, 0.4, 0.03, 0.05, "face", 5), DomainError, "frequency"),
    ],
)
def test_bad_input_is_explained(name, arguments, error, words):
    with pytest.raises(error, match=words):
        getattr(x, name)(*arguments)
