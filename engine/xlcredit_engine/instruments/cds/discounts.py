"""A discount curve for each contract, so that a history with daily rates is still one batch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array, Index, Values
from xlcredit_engine.curves import DiscountCurve


@dataclass(frozen=True, eq=False)
class DiscountStack:
    """A row per distinct curve, padded with its last piece. Contract i is on curve `which[i]`.

    The last axis of a time runs over the contracts.
    """

    starts: Array
    logs: Array
    rates: Array
    which: Index

    @classmethod
    def of(cls, curves: Sequence[DiscountCurve], which: Index) -> "DiscountStack":
        pieces = np.arange(max(len(curve.knots) for curve in curves))
        starts, logs, rates = np.empty((3, len(curves), len(pieces)))
        for i, curve in enumerate(curves):
            padded = np.minimum(pieces, len(curve.knots) - 1)
            starts[i], rates[i] = np.append(0.0, curve.knots)[padded], curve.rates[padded]
        logs[:, 0], logs[:, 1:] = 0.0, -np.cumsum(rates[:, :-1] * np.diff(starts), axis=1)
        return cls(starts, logs, rates, which)

    def log_discount(self, t: Values) -> Values:
        # Curves are laid end to end on one axis, so that one search finds every piece.
        latest = self.starts.max()
        offsets = np.arange(len(self.starts)) * (latest + 1)
        at = np.clip(t, 0, latest) + offsets[self.which]
        piece = np.searchsorted((self.starts + offsets[:, None]).ravel(), at, "right") - 1
        return self.logs.take(piece) - self.rates.take(piece) * (t - self.starts.take(piece))

    def discount(self, t: Values) -> Values:
        return np.exp(self.log_discount(t))


Discounts = DiscountCurve | DiscountStack


def for_rows(discount: Discounts, rows: Index) -> Discounts:
    if isinstance(discount, DiscountCurve):
        return discount
    return DiscountStack(discount.starts, discount.logs, discount.rates, discount.which[rows])


def breaks(discount: Discounts, more: Array) -> Array:
    """The times at which a forward rate changes, and `more`: one column, or one per contract."""
    if isinstance(discount, DiscountCurve):
        return np.concatenate([discount.knots[:-1], more])[:, None]
    own = discount.starts[discount.which, 1:].T
    return np.vstack([own, np.broadcast_to(more[:, None], (len(more), own.shape[1]))])
