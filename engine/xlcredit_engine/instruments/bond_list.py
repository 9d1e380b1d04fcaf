"""Many bonds priced at once, in closed form, on hazards that are constant between some knots."""

from collections.abc import Sequence

import numpy as np
from scipy.special import exprel

from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.instruments.bonds import Bond


class BondList:
    """`prices` is `Bond.price` for each bond, quick enough to be a fit's inner loop."""

    def __init__(
        self,
        bonds: Sequence[Bond],
        knots: Array,
        recovery: float,
        discount: DiscountCurve,
        convention: str,
    ) -> None:
        self._recovery, self._convention = recovery, convention
        times = np.concatenate([bond.times for bond in bonds])
        edges = np.unique(np.concatenate([[0.0], times, knots, discount.knots]))
        self._log_discounts = discount.log_discount(edges)
        starts, ends = np.append(0.0, knots[:-1]), np.append(knots[:-1], np.inf)
        self._time_in_piece = np.clip(edges, starts[:, None], ends[:, None]) - starts[:, None]
        self._paid_at = np.searchsorted(edges, times)
        self._values = np.concatenate([bond.payments for bond in bonds]) * discount.discount(times)
        counts = np.array([len(bond.times) for bond in bonds])
        self._firsts = np.cumsum(counts) - counts
        self._matures_at = self._paid_at[self._firsts + counts - 1]

    def prices(self, hazards: Array) -> Array:
        """Full prices, with a row for each row of `hazards`."""
        recovery, log_survival = self._recovery, -hazards @ self._time_in_piece
        kept = np.exp(log_survival * (1 - recovery if self._convention == "market" else 1))
        if self._convention == "treasury":
            kept = recovery + (1 - recovery) * kept
        prices = np.add.reduceat(self._values * kept[..., self._paid_at], self._firsts, axis=-1)
        if self._convention != "face":
            return prices
        logs = log_survival + self._log_discounts
        on_default = -np.diff(log_survival) * np.exp(logs[..., :-1]) * exprel(np.diff(logs))
        return prices + recovery * np.cumsum(on_default, axis=-1)[..., self._matures_at - 1]
