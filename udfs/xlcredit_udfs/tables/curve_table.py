"""Curves that share a set of horizons: what the reader makes of a table of PDs or spreads."""

from dataclasses import dataclass, field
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
