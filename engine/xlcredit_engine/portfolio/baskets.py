"""Basket swaps and tranches, on Hull's conventions.

Premiums are paid in arrears. Defaults fall in the middle of their period, and pay the premium that
has accrued by then.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from math import ceil

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DefaultCurve, DiscountCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.portfolio.book import Book, loss_distribution


@dataclass(frozen=True, eq=False)
class Pool:
    """Names of equal size. `counts[i, k]` is the probability of k defaults by `dates[i]`."""

    dates: Array
    counts: Array

    @classmethod
    def of(
        cls,
        curves: Sequence[DefaultCurve],
        rho: float,
        dof: float | None,
        maturity: float,
        frequency: int,
    ) -> "Pool":
        """Payment dates count back from `maturity`."""
        dates = maturity - np.arange(ceil(maturity * frequency - 1e-9))[::-1] / frequency
        size = len(curves)
        counts = np.zeros((len(dates), size + 1))
        table = np.array([curve.pd(dates) for curve in curves])
        if not (np.diff(table, prepend=0.0) >= -1e-12).all():
            raise DomainError(
                "A curve's PD falls before the maturity, so it gives no time of default. Use a "
                "first-passage or an intensity model, or a bootstrapped curve."
            )
        for row, pds in zip(counts, table.T, strict=True):
            defaults, masses = loss_distribution(Book(np.ones(size), pds, np.full(size, rho), dof))
            row[defaults.round().astype(int)] = masses
        return cls(dates, counts)

    @property
    def size(self) -> int:
        return self.counts.shape[1] - 1

    def basket_spread(self, nth: int, recovery: float, discount: DiscountCurve) -> float:
        is_hit = np.arange(self.size + 1) >= nth
        annuity, accrual, protection = self.legs(is_hit.astype(float), discount)
        return (1 - recovery) * protection / (annuity + accrual)

    def tranche_legs(
        self, attachment: float, detachment: float, recovery: float, discount: DiscountCurve
    ) -> tuple[float, float, float]:
        losses = (1 - recovery) * np.linspace(0, 1, self.size + 1)
        return self.legs(((losses - attachment) / (detachment - attachment)).clip(0, 1), discount)

    def legs(self, lost: Array, discount: DiscountCurve) -> tuple[float, float, float]:
        """The annuity, the accrual and the protection, if k defaults cost the share `lost[k]`."""
        expected = self.counts @ lost
        periods, falls = np.diff(self.dates, prepend=0.0), np.diff(expected, prepend=0.0)
        paid = falls * discount.discount(self.dates - periods / 2)
        annuity = (periods * (1 - expected)) @ discount.discount(self.dates)
        return float(annuity), float(paid @ periods / 2), float(paid.sum())
