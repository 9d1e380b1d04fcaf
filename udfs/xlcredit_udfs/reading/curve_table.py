"""Curves that share a set of horizons: what the reader makes of a table of PDs or spreads."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_udfs.reading.account import Account
from xlcredit_udfs.reading.gate import Doubts

# The values of `per_quote["kind"]`.
PAR, QUOTED, UPFRONT = 0, 1, 2

_CURVES_IN_A_PART = 16


@dataclass(frozen=True, eq=False)
class CurveTable:
    """`values[i, j]` is curve i at `t[j]` years, in decimals; NaN where there is no figure.

    `t` is rising. `problems[i]` is empty, or says why curve i cannot be used, naming its row and
    column. `unit` is the unit read (decimal, percent or bp) and `notes` tell the user how the
    table was understood. `extras` holds a figure per curve: "recovery" in decimals, and "firms".
    `weights`, if the table has any, has the shape of `values`. `places` says where each curve
    starts in its source. `stated` may have a "rate" that stands beside the table.

    A table read as "cds" may have `per_quote`, each shaped like `values`: "kind" (`PAR`, `QUOTED`
    or `UPFRONT`), "coupon", and "maturity" as a date's ordinal.

    A table with `own_t` is packed: `values[i, j]` is at `own_t[i, j]`. Use its `parts`.
    """

    names: list[str]
    t: Array
    values: Array
    problems: list[str]
    unit: str = "decimal"
    notes: tuple[str, ...] = ()
    dates: list[date | None] | None = None
    weights: Array | None = None
    extras: dict[str, Array] = field(default_factory=dict)
    places: list[str] | None = None
    dated: bool = False
    per_quote: dict[str, Array] = field(default_factory=dict)
    stated: dict[str, float] = field(default_factory=dict)
    account: Account = field(default_factory=Account)
    doubts: Doubts = field(default_factory=dict)
    own_t: Array | None = None

    @property
    def labels(self) -> list[str]:
        """Each curve's name, with its date in a history."""
        days = self.dates or [None] * len(self.names)
        return [
            f"{name} {day}" if day else name for name, day in zip(self.names, days, strict=True)
        ]

    def warnings_of(self, row: int) -> tuple[str, ...]:
        """Why this curve may have been misread."""
        return (*self.account.warnings, *self.doubts.get(row, ()))

    def take(self, rows: slice | Sequence[int]) -> "CurveTable":
        """The table of some of the curves."""
        chosen = list(range(len(self.names))[rows] if isinstance(rows, slice) else rows)
        return replace(
            self,
            names=[self.names[row] for row in chosen],
            values=self.values[chosen],
            problems=[self.problems[row] for row in chosen],
            dates=self.dates and [self.dates[row] for row in chosen],
            weights=None if self.weights is None else self.weights[chosen],
            extras={name: values[chosen] for name, values in self.extras.items()},
            places=self.places and [self.places[row] for row in chosen],
            per_quote={name: values[chosen] for name, values in self.per_quote.items()},
            doubts={i: self.doubts[row] for i, row in enumerate(chosen) if row in self.doubts},
            own_t=None if self.own_t is None else self.own_t[chosen],
        )

    def parts(self) -> Iterator["CurveTable"]:
        """The curves in order, in tables that are not packed and are small if this one is."""
        if self.own_t is None:
            yield self
            return
        for start in range(0, len(self.names), _CURVES_IN_A_PART):
            yield self.take(slice(start, start + _CURVES_IN_A_PART)).unpacked()

    def unpacked(self) -> "CurveTable":
        """The table with a column for each tenor that any of its curves has."""
        if self.own_t is None:
            return self
        known = self.own_t > 0
        t, columns = np.unique(self.own_t[known], return_inverse=True)
        t, rows = t if t.size else self.t[:1], np.nonzero(known)[0]

        def spread_out(packed: Array, empty: float) -> Array:
            full = np.full((len(self.names), len(t)), empty)
            full[rows, columns] = packed[known]
            return full

        return replace(
            self,
            t=t,
            values=spread_out(self.values, np.nan),
            weights=None if self.weights is None else spread_out(self.weights, 0.0),
            per_quote={name: spread_out(each, np.nan) for name, each in self.per_quote.items()},
            own_t=None,
        )
