"""The terms on which swap rates and par yields are quoted: those of a market, or the user's own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any

from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.instruments.calendar import DAY_COUNTS
from xlcredit_engine.instruments.rates import CONVENTIONS, RateConvention
from xlcredit_engine.parameters import Domain
from xlcredit_udfs.arguments import Count, Text
from xlcredit_udfs.reading.rates import RateTable

FREQUENCIES = (1, 2, 3, 4, 6, 12)
# The reader's name for each value of the option `kind`.
QUOTED_KINDS = {"ois": "ois", "swap": "swap", "par": "treasury"}


@dataclass(frozen=True)
class Frequency(Count):
    def read(self, value: Any) -> int | None:
        count = super().read(value)
        return None if count is None else checked_frequency(count)


def checked_frequency(frequency: float, name: str = "frequency") -> int:
    if frequency not in FREQUENCIES:
        raise DomainError(f"{name} is {frequency:g}. Give 1, 2, 3, 4, 6 or 12 payments a year.")
    return int(frequency)


_OWN_TERMS = (
    Count(
        "spot_days",
        "Business days from the trade date to the instruments' start",
        None,
        Domain("from 0 to 10", 0, 10, True, True),
    ),
    Frequency("frequency", "Fixed payments a year of a swap or a par bond", None),
    Text("day_count", "The day count of those payments", None, DAY_COUNTS),
    Text(
        "deposit_day_count",
        "The day count of the short instruments, which pay once",
        None,
        ("act/360", "act/365"),
    ),
)
RATE_SETTINGS = (
    Text(
        "kind",
        "The quotes: ois (overnight swaps), swap (deposits up to a year, then swaps) or par "
        "(government par yields); by default as the header says",
        None,
        tuple(QUOTED_KINDS),
    ),
    Text("currency", "USD or EUR; by default as the header says, else USD", None),
    *_OWN_TERMS,
)


@dataclass(frozen=True)
class RateTerms:
    """`options` are `RATE_SETTINGS` as read, and win over what the table says."""

    options: Mapping[str, Any] = field(default_factory=dict)
    holidays: Sequence[date] = ()

    def applied_to(self, table: RateTable) -> RateTable:
        """The table as the kind and the currency that the user states."""
        kind = QUOTED_KINDS.get(self.options.get("kind") or "")
        if kind and table.kind == "discount":
            raise InputError(f"{table.name} holds discount factors, not quotes. Leave out kind.")
        currency = (self.options.get("currency") or table.currency).upper()
        is_stated = bool(kind) or table.stated_kind
        return replace(table, kind=kind or table.kind, currency=currency, stated_kind=is_stated)

    def convention(self, table: RateTable) -> RateConvention:
        kind, currency = "par" if table.kind == "treasury" else table.kind, table.currency or "USD"
        own = {each.name: self.options.get(each.name) for each in _OWN_TERMS}
        lacking = [name for name, value in own.items() if value is None]
        if (kind, currency) not in CONVENTIONS and lacking:
            known = " and ".join(each for other, each in CONVENTIONS if other == kind)
            raise InputError(
                f"The conventions of {kind} quotes are built in for {known}, not {currency}. "
                f"State {', '.join(lacking)} as options of RATE_CURVE, or in --rate-options."
            )
        usual = CONVENTIONS.get((kind, currency), CONVENTIONS[kind, "USD"])
        given: dict[str, Any] = {name: own[name] for name in own if name not in lacking}
        months = _deposit_months(table, usual.deposit_months)
        return replace(usual, **given, deposit_months=months, holidays=self.holidays)


def _deposit_months(table: RateTable, usual: int) -> int:
    """A table that names its instruments may draw the line elsewhere, as with a 1Y swap."""
    if table.dated or table.kind != "swap":
        return usual
    named = [(round(12 * t), each) for t, each in zip(table.times, table.instruments, strict=False)]
    longest = max([usual, *(months for months, each in named if each == "deposit")])
    return min([longest, *(months - 1 for months, each in named if each == "swap")])
