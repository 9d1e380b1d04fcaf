"""Loans with their repayment schedules, and the expected losses of many at once."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.curves import DefaultCurve
from xlcredit_engine.provisions.losses import Periods, effective_discount
from xlcredit_engine.provisions.scenarios import Scenario

REPAYMENTS = ("bullet", "linear", "annuity")
# So many monthly loans of 30 years stay in the processor's cache.
_LOANS_AT_ONCE = 128
_ROUNDING = 1e-9
# What a numerical model's log survival may rise by, through its own error.
_NOISE = 1e-6


@dataclass(frozen=True, eq=False)
class Loans:
    """Arrays with an entry per loan. `repayment` is a place in `REPAYMENTS`.

    Payments fall `frequency` times a year, counted back from `maturity`, so only the first
    period may be short. `rate` compounds at that frequency. `effective_rate` compounds yearly,
    and is NaN where the loan's own rate discounts.
    """

    balance: Array
    rate: Array
    maturity: Array
    frequency: Array
    repayment: Array
    lgd: Array
    effective_rate: Array

    def __getitem__(self, chosen: Any) -> "Loans":
        return Loans(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def payments(self) -> Array:
        return np.maximum(np.ceil(self.maturity * self.frequency - _ROUNDING), 1)

    def schedule(self) -> tuple[Array, Array, Array]:
        """A row per loan of each period's end, the amount then owed, and its discount factor.

        A default costs the period's opening balance and a whole period's interest. A row that
        is shorter than the longest repeats its maturity, with nothing owed.
        """
        loan = self[:, None]
        left = np.maximum(loan.payments - np.arange(self.payments.max()), 0)
        t = loan.maturity - np.maximum(left - 1, 0) / loan.frequency
        growth = np.log1p(loan.rate / loan.frequency)
        share = np.where(
            loan.repayment == REPAYMENTS.index("bullet"), left > 0, left / loan.payments
        )
        level = (self.repayment == REPAYMENTS.index("annuity")) & (self.rate != 0)
        share[level] = np.expm1(-growth[level] * left[level]) / np.expm1(
            -growth[level] * loan.payments[level]
        )
        is_own = np.isnan(loan.effective_rate)
        discount = effective_discount(
            t, np.where(is_own, loan.rate, loan.effective_rate), np.where(is_own, loan.frequency, 1)
        )
        return t, loan.balance * np.exp(growth) * share, discount


@dataclass(frozen=True, eq=False)
class Losses:
    """A row per scenario, and a column per loan."""

    pd_12m: Array
    pd_lifetime: Array
    ecl_12m: Array
    ecl_lifetime: Array


def expected_losses(
    loans: Loans, curves: Sequence[DefaultCurve], curve_of: Index, scenarios: Sequence[Scenario]
) -> Losses:
    """Loan i defaults by `curves[curve_of[i]]`. Its losses are NaN if that falls in its life."""
    losses = Losses(*np.empty((4, len(scenarios), len(curve_of))))
    years = np.arange(1.0, max(1, *(len(scenario.z) for scenario in scenarios)) + 1)
    at_years = np.array([[0.0, *curve.log_survival(years)] for curve in curves])
    order = np.lexsort((loans.payments, curve_of))
    for start in range(0, len(order), _LOANS_AT_ONCE):
        chosen = order[start : start + _LOANS_AT_ONCE]
        block, owners = loans[chosen], curve_of[chosen]
        t, exposure, discount = block.schedule()
        discounted_loss = block.lgd[:, None] * exposure * discount
        log_survival = np.empty_like(t)
        for owner in np.unique(owners).tolist():
            log_survival[owners == owner] = _log_survival(curves[owner], t[owners == owner])
        # A PD that falls, as Merton's can, gives no probability to a period.
        log_survival[(np.diff(log_survival) > _NOISE).any(axis=1)] = np.nan
        ends = at_years[owners].T[:, :, None]
        for row, scenario in enumerate(scenarios):
            pd = -np.expm1(scenario.shift(log_survival, ends))
            first_year = -np.expm1(scenario.shift(ends[1], ends))
            periods = Periods(pd, np.where(t[:, -1:] > 1, first_year, pd[:, -1:]), discounted_loss)
            losses.pd_12m[row, chosen] = periods.pd_at_one_year[:, 0]
            losses.pd_lifetime[row, chosen] = pd[:, -1]
            losses.ecl_12m[row, chosen] = periods.ecl_12m.sum(axis=1)
            losses.ecl_lifetime[row, chosen] = periods.ecl.sum(axis=1)
    return losses


def _log_survival(curve: DefaultCurve, t: Array) -> Array:
    """Loans share most of their dates, and some models are slow: each date is evaluated once."""
    distinct, places = np.unique(t.round(12), return_inverse=True)
    return np.asarray(curve.log_survival(distinct))[places.reshape(t.shape)]
