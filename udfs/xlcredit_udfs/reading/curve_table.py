"""Curves that share a set of horizons: what the reader makes of a table of PDs or spreads."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from xlcredit_engine.arrays import Array


@dataclass(frozen=True, eq=False)
class CurveTable:
    """`values[i, j]` is curve i at `t[j]` years, in decimals; NaN where there is no figure.

    `t` is rising. `problems[i]` is empty, or says why curve i cannot be used, naming its row and
    column. `unit` is the unit read (decimal, percent or bp) and `notes` tell the user how the
    table was understood. `extras` holds a figure per curve, such as "recovery", in decimals.
    `weights`, if the table has any, has the shape of `values`. `places` says where each curve
    starts in its source.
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

    @property
    def labels(self) -> list[str]:
        """Each curve's name, with its date in a history."""
        days = self.dates or [None] * len(self.names)
        return [
            f"{name} {day}" if day else name for name, day in zip(self.names, days, strict=True)
        ]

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
        )
