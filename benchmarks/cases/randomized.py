"""The randomized Black-Cox II spread in bulk."""

import numpy as np
from scipy.integrate import quad
from scipy.special import ndtr

from benchmarks.case import Case, Race
from xlcredit_engine.structural.randomized_black_cox import RBC2

_CHECKED = 20


def spread_by_quadrature(t, a, v0, mu, sigma, sigma0):
    """Eq. 5 averaged over Eq. 24, both as printed."""
    s, image = sigma * np.sqrt(t), np.exp(-2 * a * v0 / sigma0**2)

    def integrand(x):
        direct, mirrored = (np.exp(-(((x - v0 + end) / sigma0) ** 2) / 2) for end in (-a, a))
        pd = ndtr(-(x + mu * t) / s) + np.exp(-2 * x * mu / sigma**2) * ndtr((mu * t - x) / s)
        return (direct - image * mirrored) * pd

    mass = sigma0 * np.sqrt(2 * np.pi) * (ndtr((a + v0) / sigma0) - image * ndtr((v0 - a) / sigma0))
    total, _ = quad(integrand, 0, a + v0 + 10 * sigma0, epsabs=0, epsrel=1e-11)
    return -np.log1p(-total / mass) / t


def bulk(scale: int) -> Race:
    rng, size = np.random.default_rng(1), scale * 10_000
    ranges = ((0.25, 10), (0.4, 1), (-0.3, 0.3), (-0.08, 0.05), (0.15, 0.35), (0.15, 0.4))
    arguments = np.array([rng.uniform(*ends, size) for ends in ranges])
    normals = rng.normal(size=1_000_000)

    def peer() -> None:
        for _ in range(10 * scale):
            ndtr(normals)

    def check(ours, _) -> None:
        expected = [spread_by_quadrature(*case) for case in arguments.T[:_CHECKED]]
        np.testing.assert_allclose(ours[:_CHECKED], expected, rtol=1e-9)

    return Race(lambda: RBC2.spread(*arguments), peer, check)


CASES = [Case("10,000 RBC-II spreads", "ten million `ndtr`", bulk, limit=0.35, aim=0.25)]
