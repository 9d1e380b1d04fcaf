"""Hull and White's default density from bond prices, and their CDS spread (Slosár, 3.2)."""

from collections.abc import Sequence

import numpy as np

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DefaultCurve, DensityCurve, DiscountCurve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.instruments.bonds import Bond, flat_rate
from xlcredit_engine.instruments.claims import Stretches

# A holder claims the face with accrued interest, or the bond's value were it free of default.
CLAIMS = ("face", "no-default")

_ROUNDING = 1e-12


def bootstrap_density(
    bonds: Sequence[Bond],
    prices: Array,
    names: Sequence[str],
    recovery: float,
    discount: DiscountCurve,
    claim: str,
) -> DensityCurve:
    """The density that explains each full price in turn. Maturities rise."""
    times = np.array([bond.maturity for bond in bonds])
    widths, densities = np.diff(times, prepend=0.0), np.zeros(len(bonds))
    for j, bond in enumerate(bonds):
        # On a uniform default time, each stretch's loss per unit of density is the paper's beta.
        uniform = DensityCurve(times[: j + 1], times[: j + 1] / bond.maturity)
        stretches, losses = _losses(bond, uniform, recovery, discount, claim)
        betas = np.diff(stretches.total(losses, uniform.times), prepend=0.0) * bond.maturity
        if betas[j] <= 0:
            raise DomainError(
                f"{names[j]} would gain from a default before it matures, at a recovery of "
                f"{recovery:g}, so its price implies no density. Lower the recovery, or leave "
                "it out."
            )
        highest = bond.riskless_price(discount) - densities[:j] @ betas[:j]
        lowest = highest - betas[j] * (1 - densities @ widths) / widths[j]
        if not lowest - _ROUNDING <= prices[j] <= highest + _ROUNDING:
            raise _impossible_price(names[j], prices[j], lowest, highest, bond.accrued)
        densities[j] = max(highest - prices[j], 0.0) / betas[j]
    return DensityCurve(times, np.minimum(np.cumsum(densities * widths), 1.0))


def bootstrap_discount(bonds: Sequence[Bond], prices: Array, names: Sequence[str]) -> DiscountCurve:
    """Piecewise-constant forward rates from default-free bonds' full prices. Maturities rise."""
    times, rates = np.array([bond.maturity for bond in bonds]), np.zeros(len(bonds))
    for j, bond in enumerate(bonds):
        reached = times[j - 1] if j else 0.0
        values = bond.payments * DiscountCurve(times, rates).discount(bond.times)
        later = (bond.times > reached) & (values > 0)
        if (rest := prices[j] - values[~later].sum()) <= 0:
            raise DomainError(f"{names[j]} costs less than its early coupons. Check its price.")
        rates[j] = flat_rate(np.log(values[later]), bond.times[later] - reached, rest)
    return DiscountCurve(times, rates)


def short_spread(curve: DefaultCurve, recovery: float, last_coupon: float) -> float:
    """The limit of `cds_spread` as the maturity falls to 0, when a whole coupon has accrued."""
    return float((1 - recovery * (1 + last_coupon)) * curve.hazard(0.0))


def cds_spread(
    reference: Bond, curve: DefaultCurve, recovery: float, discount: DiscountCurve
) -> float:
    """Eq. 3.2. The swap pays on the reference bond's coupon dates, and accrues from time 0."""
    stretches = Stretches.of(reference.times, curve, discount)
    claims = _claims_on_default(reference, stretches)
    payoff = stretches.on_default.sum() - recovery * claims.sum()
    starts, begins = np.concatenate([[0.0], reference.times[:-1]]), stretches.edges[:-1]
    accrued = begins - starts[np.searchsorted(starts, begins, "right") - 1]
    on_default = accrued @ stretches.on_default + stretches.elapsed_on_default.sum()
    alive = discount.discount(reference.times) * (1 - curve.pd(reference.times))
    return float(payoff / ((reference.times - starts) @ alive + on_default))


def par_yield(
    maturity: float,
    frequency: int,
    curve: DefaultCurve,
    recovery: float,
    discount: DiscountCurve,
    claim: str,
) -> float:
    """The coupon at which a bond's clean price is its face. The price is linear in the coupon."""

    def clean_price(coupon: float) -> float:
        bond = Bond.of_years(maturity, coupon, frequency)
        losses = _losses(bond, curve, recovery, discount, claim)[1]
        return bond.riskless_price(discount) - float(losses.sum()) - bond.accrued

    without_coupon = clean_price(0.0)
    return (1 - without_coupon) / (clean_price(1.0) - without_coupon)


def approximate_spread(
    corporate: Values, treasury: Values, recovery: Values, coupon: Values, frequency: int
) -> Values:
    """The spread from par yields. A bond has on average accrued half of one coupon."""
    accrued, accrued_at_par = coupon / (2 * frequency), corporate / (2 * frequency)
    payoff = 1 - recovery - accrued * recovery
    return (corporate - treasury) * payoff / ((1 - recovery) * (1 + accrued_at_par))


def _claims_on_default(bond: Bond, stretches: Stretches) -> Array:
    """The present value, by stretch, of the face and accrued interest paid at default."""
    accrued, growth = bond.accrual_at(stretches.edges[:-1])
    return (1 + accrued) * stretches.on_default + growth * stretches.elapsed_on_default


def _losses(
    bond: Bond, curve: DefaultCurve, recovery: float, discount: DiscountCurve, claim: str
) -> tuple[Stretches, Array]:
    """The present value of the expected loss from a default in each stretch."""
    stretches = Stretches.of(bond.times, curve, discount)
    ends = stretches.edges[1:]
    remaining = np.cumsum((bond.payments * discount.discount(bond.times))[::-1])[::-1]
    forgone = remaining[np.searchsorted(bond.times, ends)] * np.diff(curve.pd(ends), prepend=0.0)
    claimed = _claims_on_default(bond, stretches) if claim == "face" else forgone
    return stretches, forgone - recovery * claimed


def _impossible_price(
    name: str, price: float, lowest: float, highest: float, accrued: float
) -> DomainError:
    implies, bound, limit = (
        ("a negative default density", "at most", highest)
        if price > highest
        else ("a default probability above 100%", "at least", lowest)
    )
    return DomainError(
        f"{name} at {100 * (price - accrued):.6g} implies {implies}: given the risk-free rates "
        f"and the shorter bonds, its clean price must be {bound} {100 * (limit - accrued):.6g}. "
        "Check it and the bond before it, or leave one out."
    )
