"""Longstaff-Schwartz, and Nielsen, Saá-Requejo and Santa-Clara."""

from itertools import pairwise
from math import exp, log, sqrt

import numpy as np
import pytest
from scipy.special import ndtr

import xlcredit_udfs as udfs
from tests.engine.structural.random_rate_paths import agrees, simulate
from xlcredit_engine.numerics.affine import vasicek_log_bond
from xlcredit_engine.numerics.gaussian_passage import Process, by_differences, probability

TIMES = [0, 0.1, 1, 5, 30, 100]
FIRM = (100, 60, 0.04, 0.2, 0.3, 0.06, 0.03, 0.4)


@pytest.mark.parametrize("barrier", [10, 60, 99.9])
@pytest.mark.parametrize("rate_sigma", [0, 1e-13])
def test_with_a_constant_rate_longstaff_schwartz_is_black_cox(barrier, rate_sigma):
    firm = (100, barrier, 0.05, 0.25, 0.4, 0.05, rate_sigma, 0.5, 0.01)
    plain = (log(100 / barrier), 0.04 - 0.25**2 / 2, 0.25)
    assert udfs.LS_PD(TIMES, *firm) == pytest.approx(udfs.BC_PD(TIMES, *plain), rel=1e-8, abs=0)
    expected = udfs.BC_SPREAD(TIMES, *plain, 0.5)
    assert udfs.LS_SPREAD(TIMES, *firm, 0.5) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    "process",
    [
        Process(0.7, 0.04, -0.02, 0.2, 1.0, -0.25, 0.0316, 0.0316),
        Process(0.4, 0.03, 0.03, 0.1, 0.1, 0.5, 0.02, 0.02),
        Process(0.4, 0.03, 0.03, 0.1, 0.0, -0.5, 0.02, 0.0),
        Process(0.4, -0.01, 0.0, 0.2, 0.2, 0.7, 0.0, 0.03),
    ],
)
def test_the_integral_equation_and_finite_differences_agree(process):
    t = np.array([2.5, 5, 8])
    assert probability(t, process) == pytest.approx(by_differences(t, process), abs=1e-5)


def test_longstaff_schwartz_matches_simulation_and_the_papers_recursion_does_not():
    end = simulate(10, 100, *FIRM[2:], lambda *_: log(60), payout=0.02)[-1]
    assert agrees(udfs.LS_PD(10, *FIRM, 0.02, "measure=risk-neutral"), 1 - end.alive)
    safe = exp(vasicek_log_bond(10, 0.04, 0.3, 0.06, 0.03))
    lost = 0.5 * end.discount * (1 - end.alive)
    assert agrees(safe - udfs.LS_PRICE(10, *FIRM, 0.02, 0.5), lost)
    assert not agrees(safe - udfs.LS_PRICE(10, *FIRM, 0.02, 0.5, "method=recursion"), lost)


@pytest.mark.parametrize(
    "firm", [(100, 80, 0.03, 0.1, 0.1, 0.03, 0.02, -1), (100, 85, 0.04, 0.09, 0.3, 0.05, 0.03, 1)]
)
def test_perfectly_correlated_risks_match_simulation(firm):
    end = simulate(10, 100, *firm[2:], lambda *_: log(firm[1]))[-1]
    safe = exp(vasicek_log_bond(10, firm[2], *firm[4:7]))
    assert agrees(udfs.LS_PD(10, *firm, 0), end.discount * (1 - end.alive) / safe)


def test_the_recursion_is_the_sum_written_in_exponentials():
    t, x0, r, sigma, beta, alpha, eta, rho = 6, log(100 / 60), 0.04, 0.2, 0.3, 0.018, 0.03, 0.4
    cross, late = rho * sigma * eta, exp(-beta * t)

    def mean(s):
        return (
            ((alpha - cross) / beta - eta**2 / beta**2 - sigma**2 / 2) * s
            + (cross / beta**2 + eta**2 / (2 * beta**3)) * late * (exp(beta * s) - 1)
            + (r / beta - alpha / beta**2 + eta**2 / beta**3) * (1 - exp(-beta * s))
            - eta**2 / (2 * beta**3) * late * (1 - exp(-beta * s))
        )

    def variance(s):
        return (
            (2 * cross / beta + eta**2 / beta**2 + sigma**2) * s
            - (2 * cross / beta**2 + 2 * eta**2 / beta**3) * (1 - exp(-beta * s))
            + eta**2 / (2 * beta**3) * (1 - exp(-2 * beta * s))
        )

    terms = {}
    for s in np.linspace(0, t, 13)[1:]:
        again = sum(
            q * ndtr((mean(u) - mean(s)) / sqrt(variance(s) - variance(u)))
            for u, q in terms.items()
        )
        terms[s] = ndtr((-x0 - mean(s)) / sqrt(variance(s))) - again
    found = udfs.LS_PD(t, *FIRM, 0, "method=recursion; steps=12")
    assert found == pytest.approx(sum(terms.values()), rel=1e-11)


def test_the_recursion_converges_where_the_assets_are_markov():
    firm = (100, 60, 0.02, 0.2, 0.3, 0.06, 0, 0)
    exact = udfs.LS_PD(10, *firm)
    errors = [
        udfs.LS_PD(10, *firm, 0, f"method=recursion;steps={n}") - exact for n in (50, 200, 800)
    ]
    assert all(abs(fine) < abs(coarse) / 3.5 for coarse, fine in pairwise(errors))


def test_perfect_correlation_continues_the_trend():
    pds = udfs.LS_PD(5, *FIRM[:-1], [0.7, 0.8, 0.9, 1])
    assert np.diff(pds, 3) == pytest.approx(0, abs=5e-5)


def test_a_cell_does_not_depend_on_its_neighbours():
    alone = [udfs.LS_PD(t, *FIRM) for t in TIMES[:-1]]
    assert udfs.LS_PD(TIMES[:-1], *FIRM) == pytest.approx(alone, rel=1e-12, abs=0)


def test_nielsen_matches_a_simulation_of_assets_barrier_and_rate():
    # With this correlation to the rate, the barrier needs no third Brownian motion.
    own_sigma, on_assets, on_rate = 0.1, 0.5, -1.0
    size = sqrt(on_assets**2 + on_rate**2 + 2 * 0.4 * on_assets * on_rate)
    together, own_rho = (on_assets + 0.4 * on_rate) / size, (on_rate + 0.4 * on_assets) / size

    def log_barrier(s, _, discount, w, z):
        noise = own_sigma * (on_assets * w + on_rate * z) / size
        return log(60) - np.log(discount) - (0.04 + own_sigma**2 / 2) * s + noise

    net = sqrt(0.2**2 + own_sigma**2 - 2 * together * 0.2 * own_sigma)
    end = simulate(10, 100, *FIRM[2:], log_barrier, payout=0.01, net_sigma=lambda _: net)[-1]
    firm = (10, *FIRM, own_sigma, together, own_rho, 0.01, 0.04)
    safe = exp(vasicek_log_bond(10, 0.04, 0.3, 0.06, 0.03))
    assert agrees(safe - udfs.NSS_PRICE(*firm), end.discount * (1 - end.alive))
    assert agrees(safe * (1 - exp(-10 * udfs.NSS_SPREAD(*firm))), end.discount * (1 - end.alive))
    risk_neutral = udfs.NSS_PD(*firm, "measure=risk-neutral")
    assert agrees(risk_neutral, 1 - end.alive)
    assert udfs.NSS_PD(*firm) > risk_neutral + 0.04


@pytest.mark.parametrize("own_rho", [0.8, 0.8 + 1e-11])
def test_nielsen_is_black_cox_when_solvency_is_uncorrelated_with_the_rate(own_rho):
    expected = udfs.BC_PD(TIMES, log(100 / 60), -0.015, sqrt(0.05 - 0.02))
    assert udfs.NSS_PD(TIMES, *FIRM, 0.1, 0.5, own_rho, 0, 0) == pytest.approx(
        expected, rel=1e-8, abs=0
    )


def test_a_firm_at_its_barrier_has_defaulted():
    assert (
        udfs.LS_PD([0, 5], 60, *FIRM[1:]) == udfs.NSS_PD([0, 5], 50, *FIRM[1:], *[0] * 5) == [1, 1]
    )
    assert udfs.LS_SPREAD(5, 50, *FIRM[1:], 0, 0.5) == pytest.approx(log(2) / 5)


@pytest.mark.parametrize(
    ("function", "arguments", "reason"),
    [
        (udfs.NSS_PD, (5, *FIRM, 0.1, 0.9, -0.9, 0, 0), "No three risks"),
        (udfs.NSS_PD, (5, *FIRM, 0.2, 1, 0.4, 0, 0), "ratio has no risk"),
        (udfs.LS_PD, (5, 100, 60, 0.04, 0.2, 0.3, 0.06, 2, 0), "rate_sigma is 2"),
        (udfs.LS_PD, (5, *FIRM, 0, "method=guess"), "exact, recursion"),
        (udfs.LS_PD, (30, 100, 67, 0.05, 0.2, 0, 0.05, 0.02, -1), "does not settle"),
        (udfs.LS_SPREAD, (30, *FIRM, 0.4), "lgd below 1"),
    ],
)
def test_bad_input_is_refused_with_its_reason(function, arguments, reason):
    with pytest.raises(udfs.CreditError, match=reason):
        function(*arguments)


@pytest.mark.parametrize(
    ("model", "barrier_inputs", "name", "value"),
    [("ls", (), "sigma", 0.25), ("nss", (0.05, 0, 0, 0, 0.03), "barrier_payout", 0.03)],
)
def test_a_fit_recovers_the_firm(model, barrier_inputs, name, value):
    years = [3, 4, 6, 8]
    pd = getattr(udfs, f"{model.upper()}_PD")
    pds = pd(years, 100, 55, 0.05, 0.25, 0.5, 0.05, 0.01, -0.3, *barrier_inputs)
    curve = [list(point) for point in zip(years, pds, strict=True)]
    fit = {row[0]: row[1] for row in udfs.CREDIT_FIT(model, curve, "rho=-0.3")}
    assert [fit["barrier"], fit[name]] == pytest.approx([55, value], rel=1e-4)
