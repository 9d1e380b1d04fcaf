"""The barrier solvers against each other, an independent equation, closed forms and simulation."""

import numpy as np
import pytest

from tests.engine.structural import barrier_oracle as oracle
from xlcredit.published.datasets import MOODYS_OBSERVED
from xlcredit_engine.structural.barrier import finite_difference
from xlcredit_engine.structural.barrier.calibration import calibrate
from xlcredit_engine.structural.barrier.forward import Firm
from xlcredit_engine.structural.barrier.index import Barrier, Index
from xlcredit_engine.structural.barrier.target import Target, floored

UNIT = Index.constant()
EQ_32 = Index(np.array([1.0, 0.5]), np.array([2.0, 4.0]), "distance")
YEARS = np.arange(1.0, 6.0)
AAA = np.cumsum([0.0073, 0.0136, 0.0166, 0.0190, 0.0210])


@pytest.fixture(autouse=True)
def _quiet():
    """As in a worksheet function: a rejected trial step may overflow."""
    with np.errstate(all="ignore"):
        yield


def solved(t, pds, index=UNIT, interpolation="constant", **more):
    return calibrate(Target.through(t, pds, interpolation), t, index, **more)


@pytest.mark.parametrize(
    ("t", "hazards", "t0"),
    [
        ([1, 3, 7, 15], [0.002, 0.01, 0.03, 0.06], 0.5),
        ([0.5, 1, 2, 3], [0.4, 0.35, 0.3, 0.25], 0.5),
        ([0.25, 1, 2, 10], [0.02, 0.01, 0.03, 0.02], 0.125),
    ],
    ids=["steep", "inverted", "short first horizon"],
)
def test_it_agrees_with_an_independent_integral_equation(t, hazards, t0):
    t = np.array(t, dtype=float)
    pds = -np.expm1(-np.cumsum(hazards * np.diff(t, prepend=0)))
    found = solved(t, pds, t0=t0)
    assert found.level(t) == pytest.approx(oracle.barrier(t, pds, t0), abs=1e-4)
    assert found.pd(t) == pytest.approx(pds, abs=3e-7)


@pytest.mark.parametrize(
    "pds",
    [[0, 0.03, 0.03, 0.03, 0.1], [0.7, 0.88, 0.93, 0.95, 0.96]],
    ids=["years with no defaults", "distressed"],
)
def test_it_agrees_with_the_grid_where_the_density_jumps_far(pds):
    pds = floored(YEARS, np.array(pds), 1e-6)
    found, target = solved(YEARS, pds), Target.through(YEARS, pds)
    coarse, fine = (
        finite_difference.find_barrier(target, found.layer, 5.0, n).level(YEARS) for n in (3, 6)
    )
    assert found.level(YEARS) == pytest.approx((4 * fine - coarse) / 3, abs=2e-4)


@pytest.mark.parametrize("rating", MOODYS_OBSERVED)
@pytest.mark.parametrize("floor", [1e-4, 1e-10])
def test_an_agency_table_calibrates_with_a_floor(rating, floor):
    t = np.arange(1.0, len(MOODYS_OBSERVED[rating]) + 1)
    pds = floored(t, np.array(MOODYS_OBSERVED[rating]) / 100, floor)
    assert solved(t, pds).pd(t) == pytest.approx(pds, abs=3e-7)


def test_the_grid_is_of_second_order():
    exact = solved(YEARS, AAA).level(YEARS)
    errors = [
        abs(solved(YEARS, AAA, method="finite-difference", step=step).level(YEARS) - exact).max()
        for step in (0.1, 0.05, 0.025)
    ]
    assert np.log2(np.divide(errors[:-1], errors[1:])) == pytest.approx([2, 2], abs=0.15)


def test_a_grid_that_has_not_settled_says_how_far_off_it_is(monkeypatch):
    monkeypatch.setattr("xlcredit_engine.structural.barrier.finite_difference._LARGEST", 0)
    t, pds = np.array([1, 9.9]), np.array([0.1, 0.99])
    grid = solved(t, pds, method="finite-difference")
    assert grid.doubt == pytest.approx(abs(grid.level(t) - solved(t, pds).level(t)).max(), rel=0.3)


def test_a_straight_barrier_is_recovered_from_its_own_pds():
    t = np.arange(2, 61) / 20
    found = solved(t, oracle.straight_pd(t, 1.2, 0.4), interpolation="linear", t0=0.05)
    later = t[19:-1]
    assert found.level(later) == pytest.approx(-1.2 - 0.4 * later, abs=2e-4)


def test_the_drift_is_the_slope_of_the_barrier():
    found, t = solved(YEARS, AAA), np.array([0.3, 1, 1.01, 2.5, 5])
    slopes = (found.level(t) - found.level(t - 1e-7)) / 1e-7
    assert found.drift(t) == pytest.approx(slopes, abs=1e-5)


def test_a_volatility_over_time_agrees_with_the_grid():
    index = Index(np.array([2.0, 0.8, 1.3]), np.array([0.2, 1.7, 4.0]), "time", 0.1)
    grid = solved(YEARS, AAA, index, method="finite-difference")
    assert solved(YEARS, AAA, index).level(YEARS) == pytest.approx(grid.level(YEARS), abs=1e-3)


@pytest.mark.parametrize("index", [UNIT, EQ_32], ids=["constant", "by distance"])
def test_simulated_firms_default_as_the_curve_says(index):
    found = solved(YEARS, 4 * AAA, index)
    random, paths = np.random.default_rng(7), 40_000
    t = np.linspace(0, 5, 251)
    levels = found.level(t)
    x, alive, pds = np.zeros(paths), np.ones(paths), []
    for n in range(250):
        gap = x - levels[n]
        sigma = np.interp(gap, [2, 4], [1, 0.5]) if index is EQ_32 and t[n] >= 0.5 else 1.0
        x = x + sigma * np.sqrt(0.02) * random.standard_normal(paths)
        bridge = np.maximum(gap, 0) * np.maximum(x - levels[n + 1], 0) / (sigma**2 * 0.02)
        alive *= -np.expm1(-2 * bridge)
        pds.append(1 - alive.mean())
    errors = np.sqrt(4 * AAA * (1 - 4 * AAA) / paths)
    assert (abs(np.array(pds[49::50]) - 4 * AAA) < 3.5 * errors).all()


def test_hull_and_whites_barrier_is_higher_by_the_continuity_correction():
    """Watching at intervals dt is like a barrier -zeta(1/2) / sqrt(2 pi) sqrt(dt) further off."""
    exact = solved(YEARS, AAA, t0=0.01).level(YEARS)
    dates = solved(YEARS, AAA, method="hull-white", step=0.01)
    assert dates.level(YEARS) - exact == pytest.approx(np.full(5, 0.05826), abs=2e-3)
    assert dates.pd(YEARS) == pytest.approx(AAA, abs=1e-12)


@pytest.mark.parametrize(("on_grid", "tolerance"), [(False, 1e-8), (True, 2e-5)])
@pytest.mark.parametrize(("alpha", "beta"), [(1.5, 0.3), (0.3, 2.0), (3.0, -1.0)])
def test_the_forward_problem_gives_a_straight_barriers_closed_forms(
    alpha, beta, on_grid, tolerance
):
    knots = np.array([0, 1, 1.3, 4.0])
    firm = Firm(Barrier.through(knots, -alpha - beta * knots), UNIT, on_grid=on_grid)
    t, y = np.array([0.2, 1, 2.7, 4]), np.array([0.01, 0.5, 2, 6])
    assert firm.pd(t) == pytest.approx(oracle.straight_pd(t, alpha, beta), abs=tolerance)
    free = np.exp(-((y - alpha - 3 * beta) ** 2) / 6) / np.sqrt(6 * np.pi)
    expected = free * -np.expm1(-2 * alpha * y / 3)
    assert firm.density(np.array(3.0), y) == pytest.approx(expected, abs=10 * tolerance)


def test_the_two_forward_solvers_agree_on_a_barrier_with_a_cliff():
    barrier = Barrier.through(np.array([0, 1, 1.01, 2, 3]), np.array([-1.5, -1, -9, -9, -1]))
    green, grid = (Firm(barrier, UNIT, on_grid=on).pd(YEARS[:3]) for on in (False, True))
    assert green == pytest.approx(grid, abs=1e-5)


def test_a_linear_density_is_continuous_positive_and_through_the_points():
    t, pds = np.array([0.5, 1, 3, 4, 10]), np.array([0.01, 0.0101, 0.2, 0.2001, 0.3])
    target = Target.through(t, pds, "linear")
    assert target.pd(t) == pytest.approx(pds, rel=1e-14)
    assert target.first[1:] == pytest.approx(target.last[:-1])
    assert min(target.first.min(), target.last.min()) > 0
    assert target.time_of(target.pd(2.2)) == pytest.approx(2.2)
