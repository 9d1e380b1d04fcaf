"""Merton and KMV against the package `merton`, on simulated firms."""

import numpy as np
from scipy.special import ndtr

from benchmarks.case import Case, Race
from xlcredit_engine.structural import kmv, merton, merton_inverse

_PEER_FIRMS = 2000
_RATE = 0.04
_NEEDS = ("merton",)


def firms(scale: int) -> Race:
    """Ordinary firms, since the peer fails on very large or very levered ones."""
    from merton.calibration import jmr_iterative

    rng, size = np.random.default_rng(3), scale * 10_000
    assets, sigma = rng.uniform(50, 500, size), rng.uniform(0.1, 0.5, size)
    debt = assets * rng.uniform(0.1, 0.8, size)
    firm = assets, debt, _RATE, sigma, 0.0
    equity = merton.equity_value(1.0, *firm)
    equity_vol = sigma * assets * ndtr(merton.distance(1.0, *firm) + sigma) / equity
    sample = np.column_stack([equity, equity_vol, debt])[:_PEER_FIRMS].tolist()

    def peer() -> list:
        return [
            jmr_iterative(equity=e, equity_vol=v, debt=d, rf=_RATE, T=1.0) for e, v, d in sample
        ]

    def check(ours, theirs) -> None:
        np.testing.assert_allclose([ours.assets, ours.sigma], [assets, sigma], rtol=1e-10)
        found = np.transpose([(each.asset_value, each.asset_vol) for each in theirs])
        np.testing.assert_allclose(found, np.array(ours[:2])[:, :_PEER_FIRMS], rtol=1e-6)

    return Race(
        lambda: merton_inverse.solve(1.0, equity, equity_vol, debt, _RATE),
        peer,
        check,
        peer_share=_PEER_FIRMS / size,
    )


def history(scale: int) -> Race:
    from merton.calibration import vassalou_xing

    rng, returns, debt = np.random.default_rng(4), scale * 252, 80.0
    # Pinned at both ends, so that a long path stays near its debt.
    walk = np.cumsum(rng.normal(0, 0.25 / np.sqrt(252), returns + 1))
    assets = 100 * np.exp(walk - np.linspace(walk[0], walk[-1], returns + 1))
    equity = merton.equity_value(1.0, assets, debt, _RATE, 0.25, 0.0)
    level = np.ones(returns + 1)
    # The peer divides by n - 1 returns and we by n, as the thesis does; this cancels that.
    days_a_year = 252 * (returns - 1) / returns
    observed = kmv.History(
        1.0, equity, debt * level, _RATE * level, level[1:] / 252, level[1:].astype(bool)
    )

    def check(ours, theirs) -> None:
        np.testing.assert_allclose(ours.estimate.sigma, theirs.asset_vol, rtol=1e-5)
        np.testing.assert_allclose(ours.estimate.assets, theirs.asset_value[-1], rtol=1e-5)

    return Race(
        lambda: kmv.fit(observed),
        lambda: vassalou_xing(equity=equity, debt=debt, rf=_RATE, T=1.0, annualization=days_a_year),
        check,
    )


CASES = [
    Case("10,000 Merton firms", "`merton`", firms, 1 / 400, 1 / 300, _NEEDS),
    Case("One KMV fit", "`merton`", history, 1 / 350, 1 / 300, _NEEDS),
]
