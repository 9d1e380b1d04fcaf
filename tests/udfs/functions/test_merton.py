"""Merton's model against mpmath, published examples and its own inverse."""

import mpmath as mp
import numpy as np
import pytest
from scipy.special import ndtr

import xlcredit_udfs as x
from xlcredit.published.sources import firm_value
from xlcredit_engine.errors import DomainError, InputError


def by_mpmath(t, assets, debt, rate, sigma, payout):
    with mp.workdps(400):
        t, assets, debt, rate, sigma, payout = map(mp.mpf, (t, assets, debt, rate, sigma, payout))
        forward, s = assets * mp.exp((rate - payout) * t), sigma * mp.sqrt(t)
        d = mp.log(forward / debt) / s - s / 2
        recovered = forward / debt * mp.ncdf(-d - s)
        price = mp.ncdf(d) + recovered
        bond = debt * mp.exp(-rate * t) * price
        return {
            "DD": d,
            "PD": mp.ncdf(-d),
            "RECOVERY": recovered / mp.ncdf(-d),
            "SPREAD": -mp.log(price) / t,
            "DEBT": bond,
            "EQUITY": assets - bond,
        }


@pytest.mark.parametrize(
    "firm",
    [
        (1, 140, 100, 0.05, 0.25, 0),
        (7, 100, 80, -0.01, 0.4, 0.03),
        (0.1, 100, 10, 0.05, 0.25, 0),
        (0.1, 100, 300, 0.05, 0.15, 0),
        (1e-8, 100, 99.99, 0.05, 0.2, 0),
        (200, 100, 60, 0.02, 1.5, 0.01),
        (1, 1, 1e9, 0.05, 2, 0),
    ],
)
def test_every_measure_keeps_its_digits(firm):
    for name, value in by_mpmath(*firm).items():
        assert getattr(x, f"MERTON_{name}")(*firm) == pytest.approx(float(value), rel=1e-10, abs=0)


def test_limits_at_time_zero():
    assets = [90, 100, 110]
    assert x.MERTON_PD(0, assets, 100, 0.05, 0.2) == [1, 0.5, 0]
    assert x.MERTON_EQUITY(0, assets, 100, 0.05, 0.2) == pytest.approx([0, 0, 10])
    assert x.MERTON_RECOVERY(0, assets, 100, 0.05, 0.2) == pytest.approx([0.9, 1, 1])
    assert x.MERTON_SPREAD(0, 110, 100, 0.05, 0.2) == 0
    with pytest.raises(DomainError, match="infinite"):
        x.MERTON_SPREAD(0, 90, 100, 0.05, 0.2)


def test_the_real_world_pd_matches_a_simulation():
    shocks = np.random.default_rng(1).normal(size=400_000)
    assets = 100 * np.exp((0.12 - 0.02 - 0.045) * 2 + 0.3 * np.sqrt(2) * shocks)
    pd = x.MERTON_PD(2, 100, 80, 0.03, 0.3, 0.02, 0.12)
    assert pd == pytest.approx(np.mean(assets < 80), abs=2e-3)


@pytest.mark.parametrize("t", [0.25, 1, 10])
def test_solve_recovers_known_firms(t):
    rng = np.random.default_rng(2)
    leverage, sigma = (
        a.ravel() for a in np.meshgrid(np.linspace(0.05, 1.1, 43), np.linspace(0.03, 0.6, 39))
    )
    assets, rate = 10 ** rng.uniform(0, 12, sigma.size), rng.uniform(-0.01, 0.1, sigma.size)
    debt, s = assets * leverage, sigma * np.sqrt(t)
    upper = (rate * t - np.log(leverage)) / s + s / 2
    equity = assets * ndtr(upper) - debt * np.exp(-rate * t) * ndtr(upper - s)
    header, *rows = x.MERTON_SOLVE(t, equity, sigma * assets * ndtr(upper) / equity, debt, rate)
    assert header[:4] == ["assets", "sigma", "dd", "pd"]
    np.testing.assert_allclose(np.transpose([row[:2] for row in rows]), [assets, sigma], rtol=1e-9)


@pytest.mark.parametrize("unit", [1e-9, 1, 1e15])
def test_the_unit_of_money_does_not_matter(unit):
    _, row = x.MERTON_SOLVE(1, 45.63363370957471 * unit, 0.7306450094667433, 100 * unit, 0.05)
    assert row[:2] == pytest.approx([140 * unit, 0.25], rel=1e-13, abs=0)


def test_a_sliver_of_equity_is_solved():
    # As equity / debt goes to 0, equity_vol tends to N(d) / (d N(d) + n(d)).
    _, (_, _, d, *_) = x.MERTON_SOLVE(1, 1e-13, 0.9, 1, 0.05)
    assert ndtr(d) / (d * ndtr(d) + float(mp.npdf(d))) == pytest.approx(0.9, rel=1e-11)


def test_a_table_of_firms_carries_the_warnings_of_implausible_ones():
    assert x.MERTON_SOLVE(1, 300, 0.45, 900, 0.03)[0] == ["assets", "sigma", "dd", "pd"]
    header, sound, daily, tiny = x.MERTON_SOLVE(
        1, [[300], [300], [0.3]], [[0.45], [0.03], [0.45]], 900, 0.03
    )
    assert (header[-1], sound[-1]) == ("warning", "")
    assert "default of 38.5 is implausibly high: the volatility is probably not annual" in daily[-1]
    assert "probably in different scales" in tiny[-1]
    assert "for a day or a month" in x.GESKE_SOLVE(1, 5, 300, 0.03, 400, 500, 0.03)[1][-1]
    prices = [[50 + day % 3] for day in range(70)]
    assert "different scales" in x.KMV_FIT(1, prices, 70_000, 0.03)[-1][1]


def test_solve_refuses_a_grid_and_names_a_bad_row():
    with pytest.raises(InputError, match="all be columns"):
        x.MERTON_SOLVE(1, [[3], [4]], [[0.5, 0.8]], 10, 0.05)
    with pytest.raises(DomainError, match="row 2"):
        x.MERTON_SOLVE(1, [[3], [-4]], 0.8, 10, 0.05)


def test_published_figures_are_matched_as_printed():
    for comparison in firm_value.comparisons():
        for what, published, ours in comparison.rows:
            last_place = 10.0 ** -len(str(published).partition(".")[2])
            assert abs(ours - published) <= last_place, what


@pytest.mark.parametrize(
    ("model", "parameters"),
    [
        ("merton", (100, 60, 0.05, 0.3, 0)),
        ("leland", (100, 4, 0.05, 0.3, 0.35, 0.5, 0)),
        ("leland_toft", (10, 100, 55, 0, 0.05, 0.3, 0.35, 0.5, 0)),
    ],
)
def test_a_fit_recovers_the_curve(model, parameters):
    pd = getattr(x, f"{model.upper()}_PD")
    rows = x.CREDIT_FIT(model, [[t, pd(t, *parameters)] for t in (1, 2, 3, 5, 7, 10)])
    assert [row[1] for row in rows[1 : len(parameters) + 1]] == pytest.approx(parameters, rel=1e-7)
