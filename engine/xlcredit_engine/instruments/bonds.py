"""Fixed-coupon bullet bonds on any default curve, per unit of face."""

from calendar import monthrange
from dataclasses import dataclass
from datetime import date

import numpy as np
from scipy.special import logsumexp

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DefaultCurve, DiscountCurve
from xlcredit_engine.instruments.cds.dates import DAYS_A_YEAR
from xlcredit_engine.instruments.claims import default_claim, survival_claim
from xlcredit_engine.numerics.newton import falling_root

RECOVERY_CONVENTIONS = ("face", "treasury", "market")


@dataclass(frozen=True, eq=False)
class Bond:
    """Pays `coupon` / `frequency` at each of `times`, and 1 at the last.

    The current period began at `period_start`, which is 0 or earlier, and `accrued` is what a
    buyer pays for it on top of the clean price.
    """

    times: Array
    coupon: float
    frequency: int
    period_start: float
    accrued: float

    @classmethod
    def of_years(cls, maturity: float, coupon: float, frequency: int) -> "Bond":
        """Coupons count back from maturity."""
        count = max(1, int(np.ceil(maturity * frequency - 1e-9)))
        times = maturity - np.arange(count, -1, -1) / frequency
        start = min(float(times[0]), 0.0)
        return cls(times[1:], coupon, frequency, start, -start * coupon)

    @classmethod
    def of_dates(cls, today: date, maturity: date, coupon: float, frequency: int) -> "Bond":
        """Times are Act/365F, and accrued interest is 30/360."""
        days = [maturity]
        while days[-1] > today:
            days.append(_months_before(maturity, len(days) * 12 // frequency))
        times = np.array([(day - today).days for day in days[::-1]]) / DAYS_A_YEAR
        accrued = coupon * _thirty_360(days[-1], today)
        return cls(times[1:], coupon, frequency, float(times[0]), accrued)

    @property
    def maturity(self) -> float:
        return float(self.times[-1])

    @property
    def payments(self) -> Array:
        return self.coupon / self.frequency + (self.times == self.maturity)

    def accrual_at(self, t: Array) -> tuple[Array, Array]:
        """The interest accrued just after each of `t`, and its growth a year."""
        starts = np.concatenate([[self.period_start], self.times[:-1]])
        period = np.searchsorted(starts, t, "right") - 1
        growth = self.coupon / self.frequency / (self.times - starts)[period]
        return growth * (t - starts[period]), growth

    def riskless_price(self, discount: DiscountCurve) -> float:
        return float(self.payments @ discount.discount(self.times))

    def price(
        self, curve: DefaultCurve, recovery: float, discount: DiscountCurve, convention: str
    ) -> float:
        """The full price when a default returns `recovery` of what `convention` names.

        That is the face, paid at once; the bond's value were it free of default ("treasury"); or
        its value just before the default ("market").
        """
        if convention == "face":
            promised = self.payments @ survival_claim(self.times, curve, discount)
            return float(promised + recovery * default_claim(self.maturity, curve, discount))
        log_survival = curve.log_survival(self.times)
        if convention == "treasury":
            kept = recovery + (1 - recovery) * np.exp(log_survival)
        else:
            kept = np.exp(log_survival) ** (1 - recovery)
        return float(self.payments @ (discount.discount(self.times) * kept))

    def yield_at(self, price: float) -> float:
        """The continuously compounded yield to maturity at a full price."""
        paid = self.payments > 0
        return flat_rate(np.log(self.payments[paid]), self.times[paid], price)


def flat_rate(log_amounts: Array, times: Array, value: float) -> float:
    """The one rate at which amounts due at rising `times` are worth `value`."""

    def excess(rate: Values) -> tuple[Values, Values]:
        logs = log_amounts - rate[:, None] * times
        total = logsumexp(logs, axis=1)
        return total - np.log(value), -np.exp(logs - total[:, None]) @ times

    # The rate lies between those that would hold were everything due first, or last.
    bounds = (logsumexp(log_amounts) - np.log(value)) / times[[0, -1]]
    return float(falling_root(excess, bounds[1], bounds.min() - 1, bounds.max() + 1))


def _months_before(day: date, months: int) -> date:
    """A month's last day maps to the other month's last."""
    year, month = divmod(12 * day.year + day.month - 1 - months, 12)
    last = monthrange(year, month + 1)[1]
    is_last = day.day == monthrange(day.year, day.month)[1]
    return date(year, month + 1, last if is_last else min(day.day, last))


def _thirty_360(start: date, end: date) -> float:
    first = min(start.day, 30)
    last = min(end.day, 30) if first == 30 else end.day
    return (end.year - start.year) + (end.month - start.month) / 12 + (last - first) / 360
