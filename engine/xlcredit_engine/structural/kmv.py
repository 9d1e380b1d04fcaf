"""The assets' volatility from a history of equity values (Slosár, section 2.2).

KMV's iteration looks for the sigma that equals the volatility of the assets that it implies.
Duan's method maximises the likelihood of the equity values. Both roots are found by Newton's
method, with exact slopes.
"""

from dataclasses import dataclass
from math import exp, log, nan, pi, sqrt
from typing import NamedTuple

import numpy as np
from scipy.special import erfcx

from xlcredit_engine.arrays import Array, Mask, Values
from xlcredit_engine.errors import DomainError
from xlcredit_engine.numerics.newton import falling_root
from xlcredit_engine.structural.merton_inverse import log_assets

METHODS = ("iteration", "mle")
LONG_WEIGHT = 0.5
FEWEST_RETURNS = 10
_LOG_SIGMA_BOUNDS = log(1e-9), log(50.0)


def default_point(short_debt: Values, long_debt: Values, long_weight: Values) -> Values:
    return short_debt + long_weight * long_debt


def distance(assets: Values, debt: Values, sigma: Values) -> Values:
    return (assets - debt) / (sigma * assets)


@dataclass(frozen=True, eq=False)
class History:
    """Observations, oldest first. `steps` holds the years between them, and `counted` says
    which of those returns enter the estimate. From each, the debt is due in `t` years."""

    t: Values
    equity: Array
    debt: Array
    rate: Array
    steps: Array
    counted: Mask


class Estimate(NamedTuple):
    """At the last observation. `distance` is Merton's, risk-neutral."""

    assets: float
    sigma: float
    drift: float
    distance: float


class Fit(NamedTuple):
    """`errors` are NaN for the iteration. `shares` is each return's part of the variance."""

    estimate: Estimate
    errors: Estimate
    shares: Array


def fit(history: History, method: str = "iteration") -> Fit:
    returns = int(history.counted.sum())
    if returns < FEWEST_RETURNS:
        raise DomainError(
            f"The history has {returns} usable returns, and a volatility needs at least "
            f"{FEWEST_RETURNS}. Give a longer history; a year of daily values is usual."
        )
    if np.ptp(history.equity) == 0:
        raise DomainError("The equity never changes, so it has no volatility. Check the prices.")
    with np.errstate(all="ignore"):
        path = _Path(history)
        equations = [path.volatility_gap, path.score] if method == "mle" else [path.volatility_gap]
        for equation in equations:
            root = falling_root(equation, log(path.sigma), *_LOG_SIGMA_BOUNDS, tolerance=1e-7)
            if not _LOG_SIGMA_BOUNDS[0] + 0.01 < root < _LOG_SIGMA_BOUNDS[1] - 0.01:
                raise DomainError(
                    "No asset volatility fits this history. Check that equity and debt are in "
                    "one unit of money, and look for a mistyped price."
                )
        path.move_to(exp(root))
        errors = path.errors() if method == "mle" else Estimate(nan, nan, nan, nan)
        shares = path.surprises**2 / path.steps
        return Fit(path.estimate(), errors, shares / shares.sum())


class _Path:
    """The implied assets at one sigma. Each move starts from the last, along its slope."""

    def __init__(self, history: History) -> None:
        self.root_t = np.sqrt(history.t) * np.ones(len(history.equity))
        self.log_strike = np.log(history.debt) - history.rate * history.t
        self.e = history.equity * np.exp(-self.log_strike)
        self.ends = np.flatnonzero(history.counted) + 1
        self.steps = history.steps[history.counted]
        self.years = float(self.steps.sum())
        self.x, self.mills = np.log1p(self.e), np.zeros(len(self.e))
        start = self._demeaned(self.x + self.log_strike)[0]
        self.sigma = max(sqrt(self._product(start, start) / len(start)), 1e-8)

    def move_to(self, sigma: float) -> None:
        s = sigma * self.root_t
        guess = self.x - self.mills * self.root_t * (sigma - self.sigma)
        self.sigma, self.x = sigma, log_assets(self.e, s, guess)
        self.upper = self.x / s + s / 2
        self.mills = sqrt(2 / pi) / erfcx(self.upper / -sqrt(2))
        self.surprises, self.growth = self._demeaned(self.x + self.log_strike)
        self.surprise_slopes, self.growth_slope = self._demeaned(-self.root_t * self.mills)
        self.squares = self._product(self.surprises, self.surprises)
        self.squares_slope = 2 * self._product(self.surprises, self.surprise_slopes)

    def volatility_gap(self, log_sigma: Array) -> tuple[Array, Values]:
        self.move_to(exp(log_sigma[0]))
        gap = np.log(self.squares / len(self.steps)) / 2 - log_sigma
        return gap, self.sigma * self.squares_slope / (2 * self.squares) - 1

    def score(self, log_sigma: Array) -> tuple[Array, Values]:
        self.move_to(exp(log_sigma[0]))
        slope, curvature = self._likelihood_slopes()
        return np.array([self.sigma * slope]), self.sigma * (slope + self.sigma * curvature)

    def estimate(self) -> Estimate:
        assets = exp(self.x[-1] + self.log_strike[-1])
        last = self.upper[-1] - self.sigma * self.root_t[-1]
        return Estimate(assets, self.sigma, self.growth + self.sigma**2 / 2, last)

    def errors(self) -> Estimate:
        """From the observed information, by the delta method."""
        sigma, error = self.sigma, np.sqrt(-1 / self._likelihood_slopes()[1])
        return Estimate(
            self.estimate().assets * self.mills[-1] * self.root_t[-1] * error,
            error,
            np.hypot(sigma / sqrt(self.years), (self.growth_slope + sigma) * error),
            (self.mills[-1] + self.upper[-1]) / sigma * error,
        )

    def _likelihood_slopes(self) -> tuple[float, float]:
        """The first two derivatives in sigma of the log-likelihood, at the best drift."""
        sigma, root_t, mills, count = self.sigma, self.root_t, self.mills, len(self.steps)
        upper_slope = root_t - (mills + self.upper) / sigma
        mills_slope = -mills * (self.upper + mills) * upper_slope
        upper_bend = (root_t - mills_slope - 2 * upper_slope) / sigma
        half_bend = self._product(self.surprise_slopes, self.surprise_slopes) + self._product(
            self.surprises, self._demeaned(-root_t * mills_slope)[0]
        )
        # The change of variable from assets to equity: -ln(assets N(d+)).
        change_slope = (mills * (root_t - upper_slope))[self.ends].sum()
        change_bend = (mills_slope * (root_t - upper_slope) - mills * upper_bend)[self.ends].sum()
        squares, slope = self.squares / sigma**2, self.squares_slope / sigma
        return (
            (squares - count - slope / 2) / sigma + change_slope,
            (count - 3 * squares + 2 * slope - half_bend) / sigma**2 + change_bend,
        )

    def _demeaned(self, levels: Array) -> tuple[Array, float]:
        """The counted changes less their trend, and that trend per year."""
        changes = levels[self.ends] - levels[self.ends - 1]
        trend = changes.sum() / self.years
        return changes - trend * self.steps, trend

    def _product(self, first: Array, second: Array) -> Values:
        return first @ (second / self.steps)
