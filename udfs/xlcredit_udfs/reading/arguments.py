"""Range arguments that hold a curve, for function declarations."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DensityCurve, HazardCurve, TableCurve
from xlcredit_engine.errors import InputError
from xlcredit_engine.structural.at1p import At1pCurve
from xlcredit_udfs.arguments import Range
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.at1p import is_at1p_table, read_at1p
from xlcredit_udfs.reading.curves import read_one_curve
from xlcredit_udfs.reading.discount import Discounting, read_discounting
from xlcredit_udfs.reading.headers import key_of
from xlcredit_udfs.reading.hints import NO_HINTS, Hints
from xlcredit_udfs.reading.notation import LONGEST_TENOR

__all__ = [
    "DefaultCurveRange",
    "DiscountRange",
    "Discounting",
    "read_default_curve",
    "read_one_curve",
]


@dataclass(frozen=True)
class DefaultCurveRange(Range):
    """Time and cumulative PD, or any table that we returned. Read as a `DefaultCurve`."""

    def read(self, value: Any) -> TableCurve | At1pCurve | None:
        grid = super().read(value)
        return None if grid is None else read_default_curve(grid, _hints(self.name))


@dataclass(frozen=True)
class DiscountRange(Range):
    """One rate, or times or dates with zero rates or discount factors. Read as `Discounting`."""

    def read(self, value: Any) -> Discounting | None:
        grid = super().read(value)
        if grid is None:
            return None
        return read_discounting(grid if isinstance(grid, list) else [[grid]], _hints(self.name))


def read_default_curve(
    grid: Grid, hints: Hints = NO_HINTS, origin: date | None = None
) -> TableCurve | At1pCurve:
    """The hazard is constant between the points, unless the table has densities or is AT1P's."""
    if len(grid) == len(grid[0]) == 1:
        raise InputError(f"{hints.name} is one cell. Select times and cumulative PDs.")
    if plain := _plain_curve(grid, hints):
        return plain
    if is_at1p_table(grid):
        return read_at1p(grid, hints)
    table = read_one_curve(grid, "pd", replace(hints, origin=origin or hints.origin))
    # Certain default has no finite hazard, so it is taken as the nearest number below 1.
    pds = np.minimum(np.maximum.accumulate(table.values[0]), np.nextafter(1.0, 0.0))
    if _has_constant_densities(grid):
        return DensityCurve(table.t, pds)
    return _by_own_hazards(grid, table.t, pds) or HazardCurve.from_pds(table.t, pds)


def _has_constant_densities(grid: Grid) -> bool:
    """A barrier's table has densities too, and says in its settings if it follows hazards."""
    follows_hazards = any("interpolation=hazard" in str(cell) for row in grid[1:2] for cell in row)
    return not follows_hazards and any(key_of(cell) == "density" for cell in grid[0])


def _by_own_hazards(grid: Grid, times: Array, pds: Array) -> HazardCurve | None:
    """A bootstrapped table's hazards keep the digits that a PD close to 1 has lost."""
    if list(grid[0][:2]) != ["t", "hazard"]:
        return None
    hazards = [row[1] for row in grid[1:] if isinstance(row[1], float)]
    if len(hazards) != len(times) or min(hazards) < 0:
        return None
    curve = HazardCurve(times, np.array(hazards))
    return curve if np.allclose(curve.pd(times), pds, rtol=1e-13, atol=0) else None


def _plain_curve(grid: Grid, hints: Hints) -> HazardCurve | None:
    """Two clean columns, the usual case in a sheet of formulas, need no search for a layout."""
    if len(grid) < 3 or hints.unit or hints.curves_in or hints.column or hints.source == "file":
        return None
    if not all(len(row) == 2 and {*map(type, row)} <= {float, int} for row in grid):
        return None
    t, pds = np.array(grid, dtype=float).T
    is_sound = (np.diff(t, prepend=0) > 0).all() and (np.diff(pds, prepend=0) >= 0).all()
    if is_sound and pds[-1] < 1 <= t[-1] <= LONGEST_TENOR:
        return HazardCurve.from_pds(t, pds)
    return None


def _hints(name: str) -> Hints:
    return Hints(name=name, takes_options=False)
