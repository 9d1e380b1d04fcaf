"""The gate for plausibility: the usual range of each quantity, and the likely cause outside it."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Values

# The warnings of each curve or record that has any.
Doubts = dict[int, tuple[str, ...]]


@dataclass(frozen=True)
class Plausible:
    """A figure below `low` or above `high` is possible, but `below` or `above` is more likely."""

    low: float
    high: float
    below: str
    above: str
    shown_in: str = ""

    def doubts(self, name: str, values: Array) -> Doubts:
        """A warning for each of `values` that is outside. NaN and 0 are left to other checks."""
        outside = ((values < self.low) | (values > self.high)) & (values != 0)
        return {i: (self._warning(name, values[i]),) for i in np.flatnonzero(outside).tolist()}

    def row_doubts(self, name: str, values: Array) -> Doubts:
        """The same for rows of figures, by the lowest and the highest of each."""
        lowest, highest = np.fmin.reduce(values, axis=1), np.fmax.reduce(values, axis=1)
        return self.doubts(name, np.asarray(np.where(lowest < self.low, lowest, highest), float))

    def _warning(self, name: str, value: float) -> str:
        size = float(f"{value * {'%': 100, ' bp': 10_000}.get(self.shown_in, 1):.3g}")
        side, cause = ("low", self.below) if value < self.low else ("high", self.above)
        return f"{name} of {size:,g}{self.shown_in} is implausibly {side}: {cause}"


def joined(*doubts: Mapping[int, tuple[str, ...]]) -> Doubts:
    together: Doubts = {}
    for each in doubts:
        for i, warnings in each.items():
            together[i] = together.get(i, ()) + warnings
    return together


_TOO_SMALL = "it is probably a decimal that was read as percent or basis points"
_TOO_LARGE = "it is probably in percent or basis points, and was read in a larger unit"
_SCALES = "equity and debt are probably in different scales or currencies"

RANGES = {
    "spread": Plausible(0.5e-4, 3.0, _TOO_SMALL, _TOO_LARGE, " bp"),
    "upfront": Plausible(-0.5, 0.97, _TOO_LARGE, "it is probably a price, or in percent", "%"),
    "coupon": Plausible(5e-4, 0.15, _TOO_SMALL, _TOO_LARGE, " bp"),
    "recovery": Plausible(0.01, 0.9, _TOO_SMALL, "it is probably in another unit", "%"),
    "rate": Plausible(-0.03, 0.3, _TOO_LARGE, _TOO_LARGE, "%"),
    "volatility": Plausible(
        0.08,
        3.0,
        "it is probably for a day or a month, not a year",
        "it is probably in percent, and was read as a decimal",
        "%",
    ),
    "equity to debt": Plausible(0.002, 150.0, _SCALES, _SCALES),
    "asset volatility": Plausible(
        0.002, 3.0, _SCALES, "the volatility is probably in percent, or a price is wrong", "%"
    ),
    "distance to default": Plausible(
        -10.0,
        20.0,
        f"{_SCALES}, or the volatility is in percent",
        f"the volatility is probably not annual, or {_SCALES.replace(' probably', '')}",
    ),
    "horizon": Plausible(0.0, 30.0, "", "it is probably in months or days, not years"),
}


def firm_doubts(
    equity: Values, debt: Values, sigma: Values, dd: Values, equity_vol: Values = np.nan
) -> Doubts:
    """The gate for solved firms. The arguments broadcast."""
    with np.errstate(all="ignore"):
        figures = np.broadcast_arrays(np.divide(equity, debt), sigma, dd, equity_vol)
    ratio, sigma, dd, equity_vol = (each.ravel() for each in figures)
    return joined(
        RANGES["volatility"].doubts("an equity volatility", equity_vol),
        RANGES["equity to debt"].doubts("a ratio of equity to debt", ratio),
        RANGES["asset volatility"].doubts("an asset volatility", sigma),
        RANGES["distance to default"].doubts("a distance to default", dd),
    )
