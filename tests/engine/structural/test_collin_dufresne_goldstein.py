import mpmath as mp
import numpy as np
import pytest

from xlcredit_engine.numerics import reverting_passage
from xlcredit_engine.structural import black_cox
from xlcredit_udfs import BC_PD, CDG_HAZARD, CDG_PD, CDG_PRICE, CDG_SPREAD, CREDIT_FIT

FIRM = (0.35, 0.06, 0.2, 0.03, 0.18, 0.6)


def by_laplace_inversion(t, leverage, rate, sigma, payout, kappa, nu, power=1):
    """The passage time's transform is a ratio of Hermite functions. Power 0 gives its density."""
    with mp.workdps(25):
        target = (mp.mpf(payout) + mp.mpf(sigma) ** 2 / 2 - rate) / kappa - nu
        start, end = ((target - level) * mp.sqrt(kappa) / sigma for level in (mp.log(leverage), 0))

        def transform(s):
            return mp.hermite(-s / kappa, start) / mp.hermite(-s / kappa, end) / s**power

        return float(mp.invertlaplace(transform, t, method="talbot", degree=32))


@pytest.mark.parametrize(
    "arguments",
    [
        (5.212, 0.4127, 0.06, 0.3139, 0.03, 0.1316, 0.2847),
        (1, 0.13, 0.06, 0.24, 0.03, 0.16, 0.6),
        (30, 0.98, 0.03, 0.15, 0.0, 0.5, 0.7),
        (5, 1 - 1e-9, 0.06, 0.2, 0.03, 0.18, 0.6),
        (70, 0.3, 0.06, 0.2, 0.03, 2.0, 0.4),
        (3, 0.6, 0.01, 0.4, 0.08, 0.3, -0.2),
    ],
)
def test_pd_matches_laplace_inversion(arguments):
    assert CDG_PD(*arguments) == pytest.approx(by_laplace_inversion(*arguments), rel=1e-8, abs=0)


def test_hazard_matches_laplace_inversion():
    expected = by_laplace_inversion(7, *FIRM, power=0) / (1 - by_laplace_inversion(7, *FIRM))
    assert CDG_HAZARD(7, *FIRM) == pytest.approx(expected, rel=1e-8)


def test_the_solver_gives_black_cox_without_reversion():
    t, x0, a = np.ix_([0.01, 1, 30, 100], [0.01, 0.5, 3], [-3, -0.2, 0, 0.4, 5])
    np.testing.assert_allclose(
        reverting_passage.probability(t, x0, a, 0.0), black_cox.pd(t, x0, a, 1.0), rtol=1e-7
    )


@pytest.mark.parametrize("kappa", [0, 1e-10])
def test_black_cox_is_the_limit(kappa):
    expected = BC_PD(8, -np.log(0.35), 0.01, 0.2)
    assert CDG_PD(8, 0.35, 0.06, 0.2, 0.03, kappa, 0.6) == pytest.approx(expected, rel=1e-8)


def test_edges():
    assert CDG_PD(0, *FIRM) == CDG_SPREAD(0, *FIRM) == CDG_HAZARD(0, *FIRM) == 0
    assert CDG_PD([0, 1], 1, *FIRM[1:]) == [1, 1]
    with pytest.raises(ValueError, match="leverage is 35"):
        CDG_PD(5, 35, *FIRM[1:])
    with pytest.raises(ValueError, match="worthless"):
        CDG_SPREAD(100, 0.9, 0.0, 0.8, 0.1, 1, 0)


def test_ranges_agree_with_single_cells():
    grid = CDG_PD([[1], [50]], 0.35, 0.06, 0.2, 0.03, [[0, 0.2, 4]], 0.6)
    single = [[CDG_PD(t, 0.35, 0.06, 0.2, 0.03, k, 0.6) for k in (0, 0.2, 4)] for t in (1, 50)]
    np.testing.assert_allclose(grid, single, rtol=1e-12)


def test_price_and_spread_agree():
    spread = CDG_SPREAD(10, *FIRM, 0.56)
    assert CDG_PRICE(10, *FIRM, 0.56) == pytest.approx(np.exp(-(0.06 + spread) * 10))


def test_a_fit_recovers_the_parameters():
    curve = [[t, CDG_PD(t, *FIRM)] for t in (1, 2, 3, 5, 7, 10, 15, 20)]
    assert [row[1] for row in CREDIT_FIT("cdg", curve)[1:7]] == pytest.approx(FIRM, rel=1e-4)
