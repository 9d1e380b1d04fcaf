"""Par spreads on any smooth default curve, from a few values of it.

Both legs are linear in the cumulative PD. With the PD interpolated between a few times, each leg is
a fixed matrix applied to the PDs there, so a fit builds the matrices once.
"""

import pickle
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, lru_cache
from itertools import pairwise
from typing import ClassVar

import numpy as np
from numpy.polynomial import legendre

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DefaultCurve, DiscountCurve, HazardCurve
from xlcredit_engine.instruments.cds.contracts import Contracts
from xlcredit_engine.instruments.cds.legs import Legs, accrual_rebate, cds_legs, whole_life
from xlcredit_engine.model import Model
from xlcredit_engine.numerics.quadrature import unit_rule

# Panels as fractions of the first maturity: a structural PD can be steep near 0.
_FIRST_EDGES = (0.0, 1 / 64, 1 / 16, 1 / 4)
_WIDEST_RATIO = 2.1
_INTEGRATION_ORDER = 8
# Each maturity is an edge for all the contracts beside it, so the work grows as their square.
_CONTRACTS_AT_ONCE = 32


@dataclass(frozen=True, eq=False)
class SampledLegs:
    """The legs of some contracts as matrices, a column each, on the PDs at `times`."""

    times: Array
    default_payment: Array
    lost_premiums: Array
    riskless_annuity: Array

    @classmethod
    def of(cls, contracts: Contracts, discount: DiscountCurve, knots: Values = ()) -> "SampledLegs":
        """`knots` are the times at which the curves to be priced have a kink."""
        inside = [knot for knot in knots if knot < contracts.years.max()]
        edges = _panel_edges(np.append(contracts.years, inside))
        segments = whole_life(contracts, discount, edges)
        discount_before = np.exp(segments.log_discount)
        discount_after = discount_before * np.exp(-segments.discounting)
        coupons = segments.coupon * discount_after

        # By parts, the integral of g dPD over a segment is [g PD] less the integral of g' PD.
        # Nodes are spaced by the root of time, as the interpolation is.
        nodes, weights = (each[:, None, None] for each in unit_rule(_INTEGRATION_ORDER))
        start, end = segments.start, segments.start + segments.width
        root_width = np.sqrt(end) - np.sqrt(start)
        roots = np.sqrt(start) + root_width * nodes
        width = np.where(segments.width > 0, segments.width, 1.0)
        part = np.clip((roots**2 - start) / width, 0, 1)
        mass = 2 * roots * root_width * weights / width
        mass *= discount_before * np.exp(-segments.discounting * part)
        accrued = segments.accrued + segments.accruing * part
        # A PD above 0 at time 0 is a default at once, which the legs must count.
        leaving = np.where(start > 0, discount_before, 0.0)
        at = np.concatenate([roots**2, [start, end]])
        payment = np.concatenate([mass * segments.discounting, [-leaving, discount_after]])
        lost_at_end = coupons - (segments.accrued + segments.accruing) * discount_after
        lost = np.concatenate(
            [
                mass * (segments.accruing - accrued * segments.discounting),
                [leaving * segments.accrued, lost_at_end],
            ]
        )
        times, (payment, lost) = _onto_samples(edges, at, np.stack([payment, lost]))
        return cls(times, payment, lost, coupons.sum(axis=0) - accrual_rebate(contracts, discount))

    def legs(self, curve: DefaultCurve) -> Legs:
        return self.legs_from(curve.pd(self.times))

    def legs_from(self, pds: Array) -> Legs:
        return Legs(pds @ self.default_payment, self.riskless_annuity - pds @ self.lost_premiums)


@dataclass(frozen=True, eq=False)
class ParSpreads:
    """The `Observable` of a fit to CDS quotes. `contracts` makes the swaps for some tenors."""

    recovery: float
    discount: DiscountCurve
    contracts: Callable[[Array], Contracts] = Contracts.textbook
    _sampled: dict[bytes, SampledLegs] = field(default_factory=dict, repr=False)
    # Each quote takes several values of the curve.
    is_costly: ClassVar[bool] = True

    def predict(self, model: Model, t: Array, values: list[Values]) -> Values:
        sampled = self._legs_at(t)
        times = np.maximum(sampled.times, model.effort.linear_until)
        with np.errstate(all="ignore"):
            pds = model.pd(times, *values) * (sampled.times / times)
            return sampled.legs_from(pds).par_spread(self.recovery)

    def gradient(
        self, model: Model, t: Array, values: list[Values]
    ) -> tuple[Values, list[Values]] | None:
        sampled = self._legs_at(t)
        found = model.pd_gradient(sampled.times, *values) if model.pd_gradient else None
        if found is None:
            return None
        slopes = np.array(found[1])
        paid, lost = slopes @ sampled.default_payment, slopes @ sampled.lost_premiums
        legs = sampled.legs_from(found[0])
        spreads = legs.par_spread(self.recovery)
        return spreads, list(((1 - self.recovery) * paid + spreads * lost) / legs.annuity)

    def _legs_at(self, t: Array) -> SampledLegs:
        if (key := t.tobytes()) not in self._sampled:
            self._sampled[key] = _shared_legs(pickle.dumps((self.contracts(t), self.discount)))
        return self._sampled[key]


@lru_cache(maxsize=16)
def _shared_legs(terms: bytes) -> SampledLegs:
    """Every model of a comparison prices the same swaps. Their terms are pickled, to be hashed."""
    return SampledLegs.of(*pickle.loads(terms))


def legs_on(contracts: Contracts, curve: DefaultCurve, discount: DiscountCurve) -> Legs:
    """The legs on any curve: in closed form where the hazard is piecewise constant."""
    if isinstance(curve, HazardCurve):
        return cds_legs(contracts, curve, discount)
    rows = np.arange(len(contracts.maturity))
    parts = [
        SampledLegs.of(contracts.take(batch), discount, curve.knots).legs(curve)
        for batch in np.array_split(rows, 1 + len(rows) // _CONTRACTS_AT_ONCE)
    ]
    return Legs(*np.hstack([(part.default_payment, part.annuity) for part in parts]))


def _panel_edges(maturities: Array) -> Array:
    """Every maturity is an edge, so no contract depends on the PD after its own."""
    maturities = np.unique(maturities)
    edges = [maturities[0] * np.array(_FIRST_EDGES)]
    for low, high in pairwise([edges[0][-1], *maturities]):
        count = int(np.ceil(np.log(high / low) / np.log(_WIDEST_RATIO)))
        edges.append(np.geomspace(low, high, count + 1)[1:])
    return np.concatenate(edges)


@cache
def _radau(order: int) -> tuple[Array, Array]:
    """Nodes that include the right end and avoid t = 0; the map from a series to values there."""
    # From NumPy 2.5 the roots are complex in type, even when they are real.
    nodes = legendre.legroots([*[0] * (order - 1), -1, 1]).real
    return nodes, np.linalg.inv(legendre.legvander(nodes, order - 1).astype(float))


def _onto_samples(edges: Array, at: Array, weights: Array) -> tuple[Array, Array]:
    """Sample times, and the weights on them that stand for `weights[leg]` on the PDs `at`.

    `at` is indexed by point, segment and contract.
    """
    # An edge, give or take rounding, belongs to the panel that ends on it, where it is a sample.
    panel = np.searchsorted(edges, at * (1 - 1e-9)).clip(1, len(edges) - 1) - 1
    times, matrices = [], []
    for index, (low, high) in enumerate(pairwise(np.sqrt(edges))):
        order = 3 if high < 1.05 * low else 4 if high < 1.2 * low or index < 2 else 5
        nodes, to_nodes = _radau(order)
        times.append((low + (high - low) * (nodes + 1) / 2) ** 2)
        inside = panel == index
        x = 2 * (np.sqrt(at[inside]) - low) / (high - low) - 1
        basis = legendre.legvander(x, order - 1) @ to_nodes
        shares = weights[:, inside].T[:, :, None] * basis[:, None]
        matrix = np.zeros((at.shape[-1], *shares.shape[1:]))
        np.add.at(matrix, np.nonzero(inside)[-1], shares)
        matrices.append(matrix.transpose(1, 2, 0))
    return np.concatenate(times), np.concatenate(matrices, axis=1)
