"""A range of default probabilities, made ready for a barrier and calibrated."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.structural.barrier.calibration import MOST_HORIZONS, Calibrated, calibrate
from xlcredit_engine.structural.barrier.index import breaks
from xlcredit_engine.structural.barrier.target import (
    CERTAIN,
    Target,
    cumulative,
    floored,
    require_defaults,
)
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.functions.barrier.settings import BASES, index_of
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.curves import find_figures, one_curve
from xlcredit_udfs.reading.hints import Hints

_MOST_ROWS = 20_000
_READINGS = {
    "cumulative": "Read as cumulative: default by each horizon. If each figure is for its own "
    "period, add basis=marginal.",
    "marginal": "Read as marginal: default in each period, of all firms.",
    "conditional": "Read as conditional: default in each period, of the firms alive at its start.",
}


@dataclass(frozen=True, eq=False)
class Curve:
    """The `figures` as given, in decimals, and the cumulative `pds` to match, after any floor."""

    horizons: Array
    figures: Array
    pds: Array
    raised: Array
    reading: str = ""


@dataclass(frozen=True, eq=False)
class Fit:
    """A calibration, the times of its rows, and remarks for the first and for the last."""

    curve: Curve
    target: Target
    calibrated: Calibrated
    times: Array
    t0: float
    cautions: list[str]
    closing: str


def read_curve(grid: Grid, options: Mapping[str, Any]) -> Curve:
    basis, hints = options["basis"], Hints.from_options(options)
    quantity = "pd" if basis == "cumulative" else "probability"
    if len(grid) == len(grid[0]) == 1:
        raise InputError("range is one cell. Select years and default probabilities.")
    figures = find_figures(grid, quantity, hints)
    table = one_curve(figures, quantity, hints)
    horizons, values = table.t, table.values[0]
    if len(horizons) > MOST_HORIZONS:
        raise InputError(f"The range has {len(horizons):,} horizons. Keep {MOST_HORIZONS:,}.")
    if basis != "cumulative":
        if others := (set(BASES) - {basis}) & set(headers.words_of(figures.label)):
            raise InputError(
                f"basis is {basis}, but the column is headed '{figures.label}'. "
                f"Use basis={min(others)}, or choose another with the option column."
            )
        for j in np.flatnonzero(np.isnan(figures.values[0]) & (figures.t > 0)):
            if figures.t[j] < horizons[-1]:
                raise InputError(
                    f"In the range, {figures.where(0, int(j))} has no figure, so the later "
                    f"{basis} probabilities cannot be added up. Fill it in; 0 means no defaults."
                )
    given = np.maximum.accumulate(cumulative(values, basis))
    pds = floored(horizons, given, options["floor"])
    doubts = [f"CAUTION: {each}." for each in table.warnings_of(0)]
    reading = " ".join([_READINGS[basis], *table.notes, *doubts])
    return Curve(horizons, values, pds, pds - given, reading)


def fit(curve: Curve, options: Mapping[str, Any]) -> Fit:
    """Calibrate as far as there are survivors."""
    kept = int(np.searchsorted(curve.pds, CERTAIN)) + 1
    horizons, pds = curve.horizons[:kept], curve.pds[:kept]
    require_defaults(horizons, pds)
    target = Target.through(horizons, pds, options["interpolation"])
    cautions, closing = [], ""

    every = options.get("every") or (horizons[0] / 10 if pds[0] >= CERTAIN else None)
    times = row_times(horizons, every)
    times = times[target.pd(times) < CERTAIN]
    if pds[-1] >= CERTAIN:
        certain = f"The PD reaches 1 at year {target.time_of(min(pds[-1], 1.0)):.6g}"
        if not len(times):
            raise DomainError(f"{certain}, before the first row. Make the option every smaller.")
        closing = f"{certain}, where the barrier turns vertical, so the result stops before it."

    t0, first = options["t0"], min(horizons[0], times[-1])
    if t0 > first and options["method"] != "hull-white":
        cautions.append(
            f"t0 is lowered from {t0:g} to {first / 2:g}, since a straight layer past the first "
            "horizon would miss its PD."
        )
        t0 = first / 2
    # Hull and White's dates divide the input's periods, whatever rows are shown.
    dates = breaks(0.0, times[-1], horizons)[1:]
    calibrated = calibrate(target, dates, index_of(options), t0, options["method"], options["step"])
    if calibrated.doubt:
        cautions.append(
            f"CAUTION: the grid leaves an error of about {calibrated.doubt:.1g} in the barrier. "
            "A higher floor or interpolation=linear reduces it."
        )
    return Fit(curve, target, calibrated, times, t0, cautions, closing)


def row_times(horizons: Array, every: float | None) -> Array:
    """The horizons, and the multiples of `every` among them."""
    if not every:
        return horizons
    if horizons[-1] / every > _MOST_ROWS:
        raise DomainError(
            f"every is {every:g}, which gives over {_MOST_ROWS:,} rows. Make it larger."
        )
    multiples = np.round(every * np.arange(1, horizons[-1] / every), 12)
    nearest = horizons[np.searchsorted(horizons[:-1], multiples * (1 - 1e-9))]
    return np.union1d(horizons, multiples[nearest > multiples * (1 + 1e-9)])
