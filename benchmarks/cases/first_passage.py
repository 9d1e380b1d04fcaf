"""The extended Black-Cox model: in bulk, in one cell, from cold, and in a thousand fits."""

from itertools import count

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr
from scipy.stats import norm

import xlcredit_udfs
from benchmarks.case import Case, Race
from benchmarks.cold import from_cold
from xlcredit_engine.calibration.fit import fit
from xlcredit_engine.structural.extended_black_cox import MODEL

_CALLS = 5000
_PEER_FITS = 100


def printed_pd(t, x0, a, k):
    """Eq. 38 as printed, with sigma = 1. It is right where it does not overflow."""
    root = np.sqrt(t)
    image = k * np.exp(-2 * a * x0) * ndtr((a * t - x0) / root)
    leak = np.exp(2 * k * (x0 + (k + a) * t)) * ndtr(-(x0 + (a + 2 * k) * t) / root)
    return ndtr(-(x0 + a * t) / root) + (image - (2 * k + a) * leak) / (k + a)


def bulk(scale: int) -> Race:
    rng, size = np.random.default_rng(1), scale * 1_000_000
    arguments = [
        rng.uniform(*ends, size) for ends in ((0.5, 20), (0.5, 4), (-0.1, 0.4), (0.15, 1.5))
    ]
    normals = rng.normal(size=size)

    def check(ours, _) -> None:
        np.testing.assert_allclose(ours, printed_pd(*arguments), rtol=1e-7)

    return Race(lambda: MODEL.pd(*arguments, 1.0, 0.0), lambda: ndtr(normals), check)


def scalar(scale: int) -> Race:
    rounds = count()

    def horizons() -> list[float]:
        return (np.linspace(1, 20, _CALLS) + 1e-7 * next(rounds)).tolist()

    def ours() -> list[tuple[float, float]]:
        return [(t, xlcredit_udfs.EBC_PD(t, 1.09, 0.14, 0.25, 1.0)) for t in horizons()]

    def check(found, _) -> None:
        t, pd = np.transpose(found)
        np.testing.assert_allclose(pd, printed_pd(t, 1.09, 0.14, 0.25), rtol=1e-12)

    return Race(ours, lambda: [norm.cdf(t / 10) for t in horizons()], check)


def cold(scale: int) -> Race:
    def check(printed) -> None:
        np.testing.assert_allclose(float(printed), printed_pd(5, 1.09, 0.14, 0.25), rtol=1e-12)

    return from_cold(["eval", "=EBC_PD(5,1.09,0.14,0.25,1)"], check)


def fits(scale: int) -> Race:
    """Simulated curves with 1% noise. The loop gets our kernel and one good start."""
    rng, size, t = np.random.default_rng(2), scale * 1000, np.arange(1.0, 21)
    truth = [rng.uniform(*ends, (size, 1)) for ends in ((0.8, 2.5), (0.05, 0.3), (0.1, 0.6))]
    noisy = printed_pd(t, *truth) * rng.normal(1, 0.01, (size, len(t)))
    observed = np.maximum.accumulate(noisy, axis=1)

    def one(curve) -> float:
        found = least_squares(
            lambda p: MODEL.pd(t, *p, 1.0, 0.0) - curve,
            [1.5, 0.1, 0.3],
            bounds=([0, -50, 0], [200, 50, 1e8]),
        )
        return np.sqrt(2 * found.cost / len(t))

    def check(ours, theirs) -> None:
        np.testing.assert_array_less(ours[:_PEER_FITS], np.array(theirs) * (1 + 1e-9))
        # The loop may stop in a poorer valley now and then; a second start would slow it.
        assert np.isclose(ours[:_PEER_FITS], theirs, rtol=5e-3, atol=0).mean() >= 0.95

    return Race(
        lambda: fit(MODEL, t, observed).rmse,
        lambda: [one(curve) for curve in observed[:_PEER_FITS]],
        check,
        peer_share=_PEER_FITS / size,
    )


CASES = [
    Case("A million `EBC_PD` values in the engine", "a million `ndtr`", bulk, 5, 4),
    Case("5,000 scalar `EBC_PD` calls", "as many `norm.cdf`", scalar, 0.75, 1, scales=False),
    Case("`xlcredit eval` from cold", "`import scipy.special`", cold, 1.5, 1.3, scales=False),
    Case("1,000 extended Black-Cox fits", "a loop over `least_squares`", fits, 1 / 50, 1 / 75),
]
