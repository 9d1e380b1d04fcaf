"""Geske's model: any schedule of payments, and the two buckets of Delianedis and Geske."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Mask, Values, any_true
from xlcredit_engine.errors import DomainError
from xlcredit_engine.parameters import POSITIVE, RATE, TIME
from xlcredit_engine.structural import geske, geske_buckets
from xlcredit_engine.structural.firm import ASSETS, EQUITY, EQUITY_VOL, SIGMA
from xlcredit_udfs.arguments import Number, Range
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import (
    Family,
    numbers,
)
from xlcredit_udfs.firm_arguments import DRIFT, growth, row_per_case, single, with_warnings
from xlcredit_udfs.functions.merton import CATEGORY
from xlcredit_udfs.reading.gate import firm_doubts
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Column, read_records

_COLUMNS = (
    Column("t", ("time", "years", "year", "maturity", "tenor", "due"), "time"),
    Column("payment", ("payments", "amount", "cash flow", "debt", "face")),
)
# Times typed as 0.3 and computed as 0.1 + 0.2 are the same date.
_TIME_DIGITS = 9


@dataclass(frozen=True)
class _ScheduleRange(Range):
    def read(self, value: Any) -> geske.Schedule:
        hints = Hints(name=self.name, takes_options=False)
        records = read_records(super().read(value), _COLUMNS, hints)
        records.require_sound(self.name)
        times, payments = records["t"].round(_TIME_DIGITS), records["payment"]
        due = payments > 0
        if (payments < 0).any() or not due.any() or (times[due] <= 0).any():
            raise DomainError(
                f"{self.name} needs at least one payment, none below 0, all at times after 0. "
                "Enter what the firm owes as positive amounts, and leave out what is paid."
            )
        dates, places = np.unique(times[due], return_inverse=True)
        return geske.Schedule(dates, np.bincount(places, payments[due]).astype(float))


_SCHEDULE = _ScheduleRange("schedule", "Two columns: years from today, and the payment then due")
_FIRM = numbers(ASSETS, RATE, SIGMA)
_EXAMPLE = ([[1, 4], [2, 4], [3, 64]], 100, 0.05, 0.25)
_TIMES = (
    Number("short_t", "Years until the short debt is due", domain=POSITIVE),
    Number("long_t", "Years until the long debt is due", domain=POSITIVE),
)
_DEBTS = (
    Number("short_debt", "Face value of the short debt", domain=POSITIVE),
    Number("long_debt", "Face value of the long debt", domain=POSITIVE),
    Number.of(RATE),
)
_PDS = (
    "`short_pd` is default on the short debt, `forward_pd` default on the long debt given that the "
    "short is paid, and `total_pd` either. `boundary` is the assets below which the short debt is "
    "not paid. A drift changes only the PDs."
)


def _firms(schedule: geske.Schedule, *terms: Array) -> Iterator[tuple[Mask, geske.Firm]]:
    """A solved schedule for each distinct rate, sigma and drift, and the cells that have them."""
    rows = np.column_stack([values.ravel() for values in terms])
    distinct, places = np.unique(rows, axis=0, return_inverse=True)
    for place, row in enumerate(distinct):
        yield places.reshape(terms[0].shape) == place, geske.Firm(schedule, *row)


def _by_cell(measure: Callable[[geske.Firm, Array], Array]) -> Callable[..., Values]:
    def implementation(schedule: geske.Schedule, *values: Values) -> Values:
        assets, rate, sigma = np.broadcast_arrays(*values)
        result = np.empty(assets.shape)
        for cells, firm in _firms(schedule, rate, sigma, rate):
            result[cells] = measure(firm, assets[cells])
        return result

    return implementation


def _pd(
    t: Values, schedule: geske.Schedule, assets: Values, rate: Values, sigma: Values, drift: Values
) -> Values:
    t, assets, *terms = np.broadcast_arrays(t, assets, rate, sigma, growth(rate, drift))
    passed = np.asarray(np.searchsorted(schedule.times, t.round(_TIME_DIGITS), side="right"))
    result = np.empty(t.shape)
    for cells, firm in _firms(schedule, *terms):
        for value in np.unique(assets[cells]):
            same = cells & (assets == value)
            result[same] = np.cumsum([0.0, *firm.marginal_pds(value)[0]])[passed[same]]
    return np.minimum(result, 1.0)


def _boundaries(
    schedule: geske.Schedule, assets: float, rate: float, sigma: float, drift: float | None
) -> Grid:
    firm = geske.Firm(schedule, rate, sigma, growth(rate, drift))
    marginal, reached = firm.marginal_pds(assets)
    pds = np.minimum(marginal.cumsum(), 1.0)
    table = np.column_stack([*schedule, firm.boundaries, pds, marginal / reached])
    return [["t", "payment", "boundary", "pd", "forward_pd"], *table.tolist()]


def _checked(*terms: Values) -> geske_buckets.Buckets:
    buckets = geske_buckets.Buckets(*terms)
    if any_true(buckets.long_t <= buckets.short_t):
        raise DomainError(
            "long_t must be later than short_t. For debt that is all due at once, use the "
            "MERTON functions."
        )
    return buckets


def _risks(
    buckets: geske_buckets.Buckets, assets: Values, sigma: Values, boundary: Values, drift: Values
) -> dict[str, Values]:
    pds = buckets.pds(assets, sigma, boundary, growth(buckets.rate, drift))
    names = "boundary", "short_pd", "forward_pd", "total_pd"
    return dict(zip(names, (boundary, *pds), strict=True))


def _buckets(short_t: Values, long_t: Values, assets: Values, *rest: Values) -> Grid:
    *debts, sigma, drift = rest
    buckets = _checked(short_t, long_t, *debts)
    boundary = buckets.boundary(sigma)
    equity, exposure = buckets.equity(assets, sigma, boundary)
    values = {"equity": equity, "equity_vol": sigma * exposure / equity, "debt": assets - equity}
    return row_per_case(values | _risks(buckets, assets, sigma, boundary, drift))


def _solve(
    short_t: Values, long_t: Values, equity: Values, equity_vol: Values, *rest: Values
) -> Grid:
    *debts, drift = rest
    buckets = _checked(short_t, long_t, *debts)
    assets, sigma = geske_buckets.solve(buckets, equity, equity_vol)
    risks = _risks(buckets, assets, sigma, buckets.boundary(sigma), drift)
    table = row_per_case({"assets": assets, "sigma": sigma} | risks)
    debt = np.broadcast_arrays(debts[0] + debts[1], *risks.values())[0]
    return with_warnings(table, firm_doubts(equity, debt, sigma, np.nan, equity_vol))


_GESKE = Family(
    "GESKE",
    "in the Geske model, for any schedule of payments",
    CATEGORY,
    (_SCHEDULE, *_FIRM),
    _EXAMPLE,
    cached=True,
)

FUNCTIONS = [
    _GESKE.function(
        "EQUITY", "Value of the equity", _by_cell(lambda firm, assets: firm.worth(assets).equity)
    ),
    _GESKE.function("DEBT", "Market value of all the debt", _by_cell(geske.Firm.debt)),
    _GESKE.function("SPREAD", "Yield spread of all the debt together", _by_cell(geske.Firm.spread)),
    Function(
        "GESKE_PD",
        CATEGORY,
        "Probability of missing a payment due by t, in the Geske model. Risk-neutral, or "
        "real-world if a drift is given.",
        (Number.of(TIME), _SCHEDULE, *_FIRM, DRIFT),
        _pd,
        (3, *_EXAMPLE),
        cached=True,
    ),
    Function(
        "GESKE_BOUNDARIES",
        CATEGORY,
        "For each payment in the Geske model, the assets below which the owners default on it, "
        "and the default probabilities.",
        (_SCHEDULE, *single(*_FIRM, DRIFT)),
        _boundaries,
        _EXAMPLE,
        "Returns `t`, `payment`, `boundary`, `pd` (cumulative) and `forward_pd` (given that the "
        "earlier payments are made). Payments at one time are added up.",
        cached=True,
    ),
    Function(
        "GESKE_BUCKETS",
        CATEGORY,
        "Equity, debt and the short, forward and total PDs of a firm with short and long debt "
        "(Delianedis and Geske).",
        (*_TIMES, Number.of(ASSETS), *_DEBTS, Number.of(SIGMA), DRIFT),
        _buckets,
        (1, 5, 100, 20, 50, 0.05, 0.25),
        "Returns a row per firm: `equity`, `equity_vol`, `debt`, `boundary`, `short_pd`, "
        f"`forward_pd`, `total_pd`. {_PDS}",
    ),
    Function(
        "GESKE_SOLVE",
        CATEGORY,
        "Assets, their volatility and the short, forward and total PDs from equity and its "
        "volatility, for firms with short and long debt (Delianedis and Geske).",
        (*_TIMES, *numbers(EQUITY, EQUITY_VOL), *_DEBTS, DRIFT),
        _solve,
        (1, 5, 40, 0.6, 20, 50, 0.05),
        "Returns a row per firm: `assets`, `sigma`, `boundary`, `short_pd`, `forward_pd`, "
        f"`total_pd`, and `warning` if a firm's figures are implausible. {_PDS}",
        cached=True,
    ),
]
