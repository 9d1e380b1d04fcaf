"""Bootstrapping a history of simulated CDS curves as standard contracts, against QuantLib."""

from datetime import date
from functools import partial
from typing import Any

import numpy as np

import xlcredit
from benchmarks.case import Case, Race
from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.instruments.cds.dates import SETTLEMENT_DAYS, as_date, business_day, day_number
from xlcredit_engine.instruments.cds.quotes import Quotes, hazard_curves

TENORS = np.array([0.5, 1, 2, 3, 4, 5, 7, 10, 20, 30])
RECOVERY, RATE, COUPON = 0.4, 0.03, 0.01
_PEER_CURVES = 250


def _history(scale: int) -> tuple[Array, Array]:
    count, random = 2504 * scale, np.random.default_rng(0)
    days = business_day(day_number(date(2016, 1, 4)) + random.integers(1750, size=count))
    levels = np.exp(random.uniform(np.log(0.004), np.log(0.04), (count, 1)))
    return days, levels * (1 - random.uniform(0, 0.6, (count, 1)) * np.exp(-TENORS / 3))


def _survival(quotes: Quotes) -> tuple[Array, Array]:
    fitted = hazard_curves(quotes, RECOVERY, DiscountCurve.flat(RATE)).fitted
    return fitted.times, np.exp(fitted.log_survival)


def _from_spreads(scale: int) -> Race:
    days, spreads = _history(scale)
    ours = partial(_survival, Quotes(TENORS, spreads, days))
    return Race(ours, partial(_quantlib_curves, days, spreads), _check, _PEER_CURVES / len(days))


def _upfronts(scale: int) -> tuple[Array, Array]:
    days, spreads = _history(scale)
    fitted = hazard_curves(Quotes(TENORS, spreads, days), RECOVERY, DiscountCurve.flat(RATE)).fitted
    return days, (spreads - COUPON) * fitted.annuities


def _from_upfronts(scale: int) -> Race:
    days, upfronts = _upfronts(scale)
    quotes = Quotes(TENORS, np.full_like(upfronts, np.nan), days, coupons=COUPON, upfronts=upfronts)
    peer = partial(_quantlib_curves, days, upfronts, COUPON)
    return Race(partial(_survival, quotes), peer, _check, _PEER_CURVES / len(days))


def _from_a_table(scale: int) -> Race:
    """All of `xlcredit.bootstrap`, which also reads a row per quote and writes one."""
    days, upfronts = _upfronts(scale)
    table: list[list[Any]] = [["name", "date", "tenor", "upfront (%)", "coupon (bp)"]]
    for i, (day, points) in enumerate(zip(days, (100 * upfronts).tolist(), strict=True)):
        quotes = zip(TENORS.tolist(), points, strict=True)
        table += [[f"Name {i}", as_date(day), *quote, 1e4 * COUPON] for quote in quotes]

    def ours() -> Any:
        return xlcredit.bootstrap(table, recovery=RECOVERY, rate=RATE)

    def check(result: Any, nodes: list[Any]) -> None:
        figures = np.array([(row["t"], row["survival"]) for row in result.records()])
        times, survival = figures.T.reshape(2, *upfronts.shape)
        _check((times, survival), nodes)

    peer = partial(_quantlib_curves, days, upfronts, COUPON)
    return Race(ours, peer, check, _PEER_CURVES / len(days))


def _quantlib_curves(days: Array, quotes: Array, coupon: float | None = None) -> list[Any]:
    return [_quantlib_nodes(as_date(days[i]), quotes[i], coupon) for i in range(_PEER_CURVES)]


def _quantlib_nodes(day: date, quotes: Array, coupon: float | None) -> Any:
    """From par spreads, or with a `coupon` from upfronts."""
    import QuantLib

    today = QuantLib.Settings.instance().evaluationDate = QuantLib.Date.from_date(day)
    basis = QuantLib.Actual365Fixed()
    discount = QuantLib.YieldTermStructureHandle(QuantLib.FlatForward(today, RATE, basis))
    market = (
        0, QuantLib.WeekendsOnly(), QuantLib.Quarterly, QuantLib.Following,
        QuantLib.DateGeneration.CDS2015, QuantLib.Actual360(), RECOVERY, discount,
    )  # fmt: skip
    model = (
        True, True, QuantLib.Date(), QuantLib.Actual360(True), True,
        QuantLib.CreditDefaultSwap.ISDA,
    )  # fmt: skip
    tenors = [QuantLib.Period(round(12 * t), QuantLib.Months) for t in TENORS.tolist()]
    helpers = [
        QuantLib.SpreadCdsHelper(quote, tenor, *market, *model)
        if coupon is None
        else QuantLib.UpfrontCdsHelper(quote, coupon, tenor, *market, SETTLEMENT_DAYS, *model)
        for tenor, quote in zip(tenors, quotes.tolist(), strict=True)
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
    Case(f"2,504 CDS bootstraps{work}", "QuantLib", prepare, limit, 1 / 30, ("QuantLib",))
    for work, prepare, limit in (
        (", ten tenors each", _from_spreads, 1 / 38),
        (" from upfronts", _from_upfronts, 1 / 40),
        (" from upfronts, with the reading of their table", _from_a_table, 1 / 10),
    )
]
