"""Bootstrapping a history of simulated CDS curves as standard contracts, against QuantLib."""

from datetime import date
from typing import Any

import numpy as np

from benchmarks.case import Case, Race
from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.instruments.cds.dates import as_date, business_day, day_number
from xlcredit_engine.instruments.cds.quotes import Quotes, hazard_curves

TENORS = np.array([0.5, 1, 2, 3, 4, 5, 7, 10, 20, 30])
RECOVERY, RATE = 0.4, 0.03
_PEER_CURVES = 250


def _prepare(scale: int) -> Race:
    count, random = 2504 * scale, np.random.default_rng(0)
    days = business_day(day_number(date(2016, 1, 4)) + random.integers(1750, size=count))
    levels = np.exp(random.uniform(np.log(0.004), np.log(0.04), (count, 1)))
    spreads = levels * (1 - random.uniform(0, 0.6, (count, 1)) * np.exp(-TENORS / 3))

    def ours() -> tuple[Array, Array]:
        quotes = Quotes(TENORS, spreads, days)
        fitted = hazard_curves(quotes, RECOVERY, DiscountCurve.flat(RATE)).fitted
        return fitted.times, np.exp(fitted.log_survival)

    def peer() -> list[Any]:
        return [_quantlib_nodes(as_date(days[i]), spreads[i]) for i in range(_PEER_CURVES)]

    return Race(ours, peer, _check, _PEER_CURVES / count)


def _quantlib_nodes(day: date, spreads: Array) -> Any:
    import QuantLib

    today = QuantLib.Settings.instance().evaluationDate = QuantLib.Date.from_date(day)
    basis = QuantLib.Actual365Fixed()
    discount = QuantLib.YieldTermStructureHandle(QuantLib.FlatForward(today, RATE, basis))
    terms = (
        0, QuantLib.WeekendsOnly(), QuantLib.Quarterly, QuantLib.Following,
        QuantLib.DateGeneration.CDS2015, QuantLib.Actual360(), RECOVERY, discount, True, True,
        QuantLib.Date(), QuantLib.Actual360(True), True, QuantLib.CreditDefaultSwap.ISDA,
    )  # fmt: skip
    helpers = [
        QuantLib.SpreadCdsHelper(spread, QuantLib.Period(round(12 * t), QuantLib.Months), *terms)
        for t, spread in zip(TENORS.tolist(), spreads.tolist(), strict=True)
    ]
    nodes = QuantLib.PiecewiseFlatHazardRate(today, helpers, basis).nodes()
    return [(knot - today, hazard) for knot, hazard in nodes]


def _check(ours: tuple[Array, Array], peer: list[Any]) -> None:
    """QuantLib's hazard changes up to three days after ours, which moves survival a little."""
    for times, survival, nodes in zip(*ours, peer, strict=False):
        days, hazards = np.transpose(nodes)
        integrals = np.cumsum(np.diff(days, prepend=0) / 365 * hazards)
        theirs = np.exp(-np.interp(times, days / 365, integrals))
        np.testing.assert_allclose(survival, theirs, rtol=0, atol=2e-5)


CASES = [
    Case(
        "2,504 CDS bootstraps, ten tenors each", "QuantLib", _prepare, 1 / 10, 1 / 30, ("QuantLib",)
    )
]
