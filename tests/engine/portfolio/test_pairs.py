"""Two names: against the Bessel series in high precision, a polar integral and limiting cases."""

import mpmath as mp
import numpy as np
import pytest
from scipy.special import ive
from scipy.stats import multivariate_normal, norm

import xlcredit as x


def by_series(t, z1, z2, rho):
    """Zhou (2001), with no drift, in enough digits to survive the cancellation."""
    with mp.workdps(70):
        z1, z2, rho = map(mp.mpf, (z1, z2, rho))
        u = (z1 - rho * z2) / mp.sqrt(1 - rho**2)
        radius, start, angle = mp.hypot(u, z2), mp.atan2(z2, u), mp.acos(-rho)
        size, total, n = radius**2 / (4 * t), 0, 1
        while True:
            v = n * mp.pi / angle
            term = mp.exp(-size) * (mp.besseli((v + 1) / 2, size) + mp.besseli((v - 1) / 2, size))
            total, n = total + mp.sin(v * start) / n * term, n + 2
            if term < 1e-65:
                break
        pds = sum(mp.erfc(z / mp.sqrt(2 * t)) for z in (z1, z2))
        return float(2 * radius / mp.sqrt(2 * mp.pi * t) * total - 1 + pds)


def by_polar_integral(t, z1, a1, z2, a2, rho):
    root, angle = np.sqrt(1 - rho**2), np.arccos(-rho)
    start, drift = complex((z1 - rho * z2) / root, z2), complex((a1 - rho * a2) / root, a2)
    nodes, weights = np.polynomial.legendre.leggauss(96)
    reach = abs(start) + abs(drift) * t + 8 * np.sqrt(t)
    r, theta = (nodes[:, None] + 1) * reach / 2, (nodes + 1) * angle / 2
    orders = np.arange(1, 80) * np.pi / angle
    radial = ive(orders, r * abs(start) / t) * np.sin(orders * np.angle(start))
    density = 2 * r / (angle * t) * (radial @ np.sin(orders[:, None] * theta))
    moved = ((r * np.exp(1j * theta) - start) * np.conj(drift)).real
    density *= np.exp(moved - abs(drift) ** 2 * t / 2 - (r - abs(start)) ** 2 / (2 * t))
    survival = weights @ density @ weights * reach * angle / 4
    return survival - 1 + x.BC_PD(t, z1, a1, 1) + x.BC_PD(t, z2, a2, 1)


@pytest.mark.parametrize(
    ("t", "z1", "z2", "rho"),
    [
        (5, 3, 2, 0.4),
        (1, 8, 8, 0.4),
        (1, 6, 3, -0.5),
        (1, 9, 4, 0.95),
        (2, 2, 3, -0.93),
        (30, 0.1, 5, 0.7),
    ],
)
def test_a_tiny_joint_pd_keeps_its_digits(t, z1, z2, rho):
    expected = by_series(t, z1, z2, rho)
    assert x.BC_JOINT_PD(t, z1, 0, 1, z2, 0, 1, rho) == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("seed", range(12))
def test_drift_against_the_killed_density(seed):
    rng = np.random.default_rng(seed)
    t, (z1, z2), (a1, a2) = rng.uniform(1, 8), rng.uniform(0.3, 3, 2), rng.uniform(-0.3, 0.4, 2)
    rho = rng.uniform(-0.85, 0.85)
    found = x.BC_JOINT_PD(t, 2 * z1, 2 * a1, 2, z2 / 5, a2 / 5, 0.2, rho)
    assert found == pytest.approx(by_polar_integral(t, z1, a1, z2, a2, rho), abs=2e-7)


@pytest.mark.parametrize("firms", [(1, 7, 0.5, 1, 9, -1, 1), (20, 3, 1.5, 1, 2, 2, 1)])
def test_almost_independent_good_credits_multiply(firms):
    product = x.BC_PD(*firms[:4]) * x.BC_PD(firms[0], *firms[4:])
    assert x.BC_JOINT_PD(*firms, 1e-12) == pytest.approx(product, rel=1e-8, abs=0)
    assert abs(x.BC_DEFAULT_CORRELATION(*firms, 1e-12)) < 1e-12


def test_the_edges_of_two_firms():
    assert x.BC_JOINT_PD(0, 2, 0, 1, 3, 0, 1, 0.5) == 0
    assert x.BC_JOINT_PD(5, 0, 0, 1, 3, 0, 1, 0.5) == pytest.approx(x.BC_PD(5, 3, 0, 1))
    assert x.BC_JOINT_PD(5, 2, 0, 1, 3, 0, 1, 0.9999) == pytest.approx(x.BC_PD(5, 3, 0, 1))
    with pytest.raises(x.CreditError, match="impossible or certain"):
        x.BC_DEFAULT_CORRELATION(0, 2, 0, 1, 3, 0, 1, 0.5)


def test_the_copula_and_its_bounds():
    normal = multivariate_normal(cov=[[1, 0.4], [0.4, 1]])
    assert x.JOINT_PD(0.02, 0.3, 0.4) == pytest.approx(normal.cdf(norm.ppf([0.02, 0.3])), abs=1e-8)
    assert x.JOINT_PD(0.6, 0.7, [-1, 0, 1]) == pytest.approx([0.3, 0.42, 0.6])
    assert x.JOINT_PD([0, 1], 0.3, 0.5) == [0, 0.3]
    assert x.DEFAULT_CORRELATION(0.2, 0.2, 0.2) == pytest.approx(1)
    with pytest.raises(x.CreditError, match="joint PD first"):
        x.DEFAULT_CORRELATION(0.05, 0.02, 0.004)


def flat(hazard):
    return [[t, -np.expm1(-hazard * t)] for t in (1, 5)]


@pytest.mark.parametrize(("hazard", "rho"), [(0.02, 0.4), (1e-9, 0.3), (1e-5, -0.6), (0.3, 0.95)])
def test_barriers_inspected_once_are_the_copula(hazard, rho):
    expected = x.JOINT_PD(-np.expm1(-hazard), -np.expm1(-2 * hazard), rho)
    found = x.BARRIER_JOINT_PD(1, flat(hazard), flat(2 * hazard), rho)
    assert found == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize("rho", [0.4, -0.5])
def test_barriers_against_simulated_paths(rho):
    first, other = np.random.default_rng(3).standard_normal((2, 5, 400_000)).cumsum(axis=1)
    defaulted = []
    for paths, hazard in ((first, 0.02), (rho * first + np.sqrt(1 - rho**2) * other, 0.05)):
        gone = np.zeros(paths.shape[1], bool)
        for level in paths:
            gone |= level < np.quantile(level[~gone], -np.expm1(-hazard))
        defaulted.append(gone)
    simulated = np.mean(defaulted[0] & defaulted[1])
    found = x.BARRIER_JOINT_PD(5, flat(0.02), flat(0.05), rho)
    assert found == pytest.approx(simulated, abs=3 * np.sqrt(simulated / 400_000))


def test_barriers_with_a_year_of_no_defaults_and_too_many_dates():
    late = [[1, 0], [2, 0], [3, 0.1]]
    assert x.BARRIER_JOINT_PD(3, late, flat(0.05), 1e-9) == pytest.approx(-0.1 * np.expm1(-0.15))
    with pytest.raises(x.CreditError, match="Raise step"):
        x.BARRIER_JOINT_PD(30, flat(0.02), flat(0.05), 0.9, 0.01)
