"""Figures as written become decimals: by their marks, their headers, a hint, or their size."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.reading.account import BY_SIZE
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.notation import UNITS
from xlcredit_udfs.text import PER_UNIT

_DIVISORS = np.array([PER_UNIT.get(unit, 1.0) for unit in UNITS])
_WORDS = {
    "decimal": "decimals",
    "percent": "percent",
    "bp": "basis points",
    "per mille": "per mille",
}
# Ratings that no one would give to a name with this yearly default rate. Plain A is left out: it
# is as often the first of A, B, C.
_SAFE_RATINGS = ((r"aaa|aa[-+123]?", 0.025), (r"a[-+]|bbb[-+]?|baa[123]?", 0.08))
# Rates this high in decimals were rarer since 2009 than rates of a tenth of a percent.
_HIGH_RATE, _VERY_HIGH_RATE = 0.08, 0.095
_LOWEST_RATE = -0.1


@dataclass(frozen=True, eq=False)
class Written:
    """Figures with a curve to a row, and the unit that each cell and each header names.

    `kind` is pd, probability, spread, upfront, rate, volatility or fraction; `what` names them in
    messages. `dated` figures are market data. `choice` is the map that would give their unit, if
    the option `unit` does not. `usual` is the unit of their neighbours, which settles a tie.
    """

    values: Array
    cell_units: NDArray[np.int8]
    header_units: NDArray[np.int8]
    kind: str
    what: str
    names: Sequence[str] = ()
    t: Array | None = None
    dated: bool = False
    choice: str = ""
    usual: str = ""

    def remedy(self, hints: Hints, *units: str) -> str:
        if self.choice and hints.takes_options:
            return hints.remedy("map", *(f"{self.choice}:{unit}" for unit in units))
        return hints.remedy("unit", *units)


class Reading(NamedTuple):
    """The unit that most figures were in, why, and that as a sentence. `doubt` is a warning."""

    unit: str
    reason: str
    note: str
    is_guess: bool = False
    doubt: str = ""


def to_decimals(written: Written, hints: Hints) -> tuple[Array, Reading]:
    values, own = written.values, written.cell_units
    telling = np.isfinite(values) & (values != 0)
    stated = np.int8(UNITS.index(hints.unit)) if hints.unit else written.header_units
    units = np.where(own > 0, own, stated)
    bare = telling & (units == 0)
    is_guess, doubt, advice = False, "", ""
    if (hints.source == "range" or not hints.sees_formats) and not hints.unit and not own.any():
        _refuse_formatted(written, telling & (units == UNITS.index("percent")), hints)
    if bare.any():
        marked = telling & ~bare
        unit = _like_the_marked(written, units, marked, bare) if marked.any() else None
        reason = "like the figures beside them"
        if unit is None:
            unit = _by_size(written, np.where(bare, values, np.nan), hints, marked.any())
            other = written.remedy(hints, "decimal" if unit == "percent" else "percent")
            is_guess, reason = True, BY_SIZE
            advice = f"; if that is wrong, add {other}"
            if unit == "decimal" and _may_be_percent(
                written, np.where(bare, values, np.nan), hints
            ):
                remedy = written.remedy(hints, "decimal", "percent")
                doubt = f"{written.what} are high for decimals, and may be percent: add {remedy}"
        units = np.where(units == 0, UNITS.index(unit), units)
    else:
        counts = np.bincount(units[telling], minlength=len(UNITS))
        unit = UNITS[counts.argmax()] or hints.unit or "decimal"
        if (own[telling] > 0).all():
            reason = "as their cells are marked"
            unit = "percent" if unit == "decimal" and telling.any() else unit
        else:
            reason = "as you asked" if hints.unit else "as the header or title says"
    note = f"Read {written.what} as {_WORDS[unit]}, {reason}{advice}."
    return values / _DIVISORS[units], Reading(unit, reason, note, is_guess, doubt)


def _may_be_percent(written: Written, values: Array, hints: Hints) -> bool:
    if written.kind == "rate":
        return hints.source == "file" and bool(np.nanmedian(np.abs(values)) > _HIGH_RATE)
    return written.kind in ("pd", "probability") and _ratings_say_percent(written, values)


def _refuse_formatted(written: Written, headed_percent: NDArray[np.bool_], hints: Hints) -> None:
    """A formula sees no formats, so under "(%)" 0.045 may be a cell that shows 4.5%."""
    figures = written.values[headed_percent]
    if not figures.size or np.abs(figures).max() > 1:
        return
    values = np.where(headed_percent, written.values, np.nan)
    if _units_by_size(written, values, is_file=True) != ("decimal",):
        return
    remedy = (
        f"Add {written.remedy(hints, 'decimal')} for the first, or "
        f"{written.remedy(hints, 'percent')} for the second."
        if hints.takes_options
        else "Take the % out of the header, and give decimals or cells formatted as percentages."
    )
    raise InputError(
        f"In {hints.name}, {written.what} are headed as percent, but {figures[-1]:g} could be a "
        f"cell formatted as {figures[-1] * 100:g}% or a plain {figures[-1]:g}%. {remedy}"
    )


def _like_the_marked(
    written: Written, units: NDArray[np.int8], marked: NDArray[np.bool_], bare: NDArray[np.bool_]
) -> str | None:
    """The unit that brings bare figures in line with the marked ones of their own curves."""
    mixed = marked.any(axis=1) & bare.any(axis=1)
    if not mixed.any():
        return None
    sizes = np.abs(written.values[mixed])
    known = np.nanmedian(np.where(marked[mixed], sizes / _DIVISORS[units[mixed]], np.nan), axis=1)
    unknown = np.nanmedian(np.where(bare[mixed], sizes, np.nan), axis=1)
    ratio = float(np.median(unknown / known))
    near = (unit for unit in ("decimal", "percent", "bp") if 1 / 6 < ratio / PER_UNIT[unit] < 6)
    return next(near, None)


def _units_by_size(written: Written, values: Array, is_file: bool) -> tuple[str, ...]:
    """The units that the sizes allow. Decimals are the convention in a range; a file has none."""
    sizes = np.abs(values[np.isfinite(values).any(axis=1)])
    if written.kind in ("pd", "probability"):
        return _probability_units(sizes, _ratings_say_percent(written, values), is_file)
    if written.kind == "spread":
        return _spread_units(sizes, is_file)
    if written.kind == "upfront":
        return _upfront_units(sizes, is_file)
    is_market_rate = written.kind == "rate" and written.dated and is_file
    if (
        is_market_rate
        and _VERY_HIGH_RATE <= np.nanmedian(sizes) <= np.nanquantile(sizes, 0.75) <= 1
    ):
        return ("decimal", "percent")
    units = _rate_units(sizes, written.kind, is_file)
    if written.kind == "rate" and "decimal" in units and np.nanmedian(values) < _LOWEST_RATE:
        return ("percent",)
    # No curve rises from a few percent to a third, though many rose from 0.02% to 1%.
    is_steep = written.t is not None and np.nanmax(sizes) > max(0.3, 4 * np.nanmin(sizes))
    if written.kind == "rate" and units == ("decimal",) and is_steep:
        return ("decimal", "percent")
    return units


def _upfront_units(sizes: Array, is_file: bool) -> tuple[str, ...]:
    peak = np.nanmax(sizes)
    if peak > 1:
        return ("percent",) if peak < 150 else ("percent", "bp")
    return ("decimal", "percent") if is_file else ("decimal",)


def _by_size(written: Written, values: Array, hints: Hints, some_marked: bool) -> str:
    units = _units_by_size(written, values, hints.source == "file")
    if some_marked and units == ("decimal",) and (written.cell_units > 1).any():
        units = ("decimal", UNITS[written.cell_units.max()])
    if len(units) == 1:
        return units[0]
    if written.usual in units:
        return written.usual
    examples = ", ".join(f"{size:g}" for size in values[np.isfinite(values)][:3])
    raise InputError(
        f"In {hints.name}, {written.what} ({examples}, ...) could be "
        f"{' or '.join(_WORDS[unit] for unit in units)}. Add {written.remedy(hints, *units)}, "
        "or put the unit in the header."
    )


def _probability_units(sizes: Array, ratings_say_percent: bool, is_file: bool) -> tuple[str, ...]:
    over = (sizes > 1).sum(axis=1)
    counts = np.isfinite(sizes).sum(axis=1)
    peaks = np.nanmax(sizes, axis=1)
    if not over.any():
        return ("decimal", "percent") if ratings_say_percent and is_file else ("decimal",)
    if (sizes > 100).sum() > counts.sum() / 4:
        return ("percent", "bp")
    curves, passing = len(sizes), np.count_nonzero(over)
    # A slip in a table of decimals is one cell, or a curve that just passes 1.
    far_past = np.count_nonzero((over >= np.minimum(counts, 2)) & (peaks > 2))
    mostly_over = over.sum() > counts.sum() / 2
    if curves == 1:
        is_percent = mostly_over or far_past or (ratings_say_percent and over[0] > 1)
        return ("percent",) if is_percent else ("decimal",)
    if ratings_say_percent or (passing > 1 and mostly_over) or far_past >= max(2, curves / 4):
        return ("percent",)
    others_are_high = passing < curves and np.median(peaks[over == 0]) > 0.3
    if passing > max(1, curves / 2) or far_past >= max(1 if others_are_high else 2, curves / 20):
        return ("decimal", "percent")
    return ("decimal",)


def _ratings_say_percent(written: Written, values: Array) -> bool:
    """Whether the best ratings would, in decimals, default far too often."""
    if written.t is None or len(written.names) > 1000:
        return False
    years = np.maximum(written.t, 1) if written.kind == "pd" else 1
    verdicts = [
        bool((row > -np.expm1(-rate * years)).sum() > np.isfinite(row).sum() / 2)
        for name, row in zip(written.names, values, strict=True)
        for pattern, rate in _SAFE_RATINGS
        if re.fullmatch(pattern, name.lower().removesuffix("(%)").strip())
        and np.isfinite(row).any()
    ]
    return sum(verdicts) > len(verdicts) / 2


def _spread_units(sizes: Array, is_file: bool) -> tuple[str, ...]:
    peaks = np.nanmax(sizes, axis=1)
    peak, middle = np.median(peaks), np.nanmedian(sizes)
    # A spread of tens of percent is a name in distress, whose curve is inverted.
    firsts = sizes[np.arange(len(sizes)), np.isfinite(sizes).argmax(axis=1)]
    inverted = np.median(firsts / np.nanmin(sizes, axis=1)) > 1.2
    if peak <= 0.2 and np.mean(peaks > 1) < 0.25:
        return ("decimal",)
    if middle <= 1:
        is_decimal = inverted or (peak <= 1 and not is_file and np.mean(peaks > 1) < 0.25)
        return ("decimal",) if is_decimal else ("decimal", "percent")
    if peak > 100 or np.mean(peaks > 100) > 0.1 or (peak >= 25 and not inverted):
        return ("bp",)
    # Spreads of a few hundred percent are a name about to default.
    return ("decimal", "percent", "bp") if peak < 10 else ("percent", "bp")


def _rate_units(sizes: Array, kind: str, is_file: bool) -> tuple[str, ...]:
    middle, upper = np.nanquantile(sizes, [0.5, 0.75])
    if kind == "fraction":
        return ("percent",) if middle > 1 else ("decimal",)
    if kind == "volatility":
        return ("decimal",) if middle <= 3 else ("percent",) if middle > 5 else UNITS[1:3]
    if middle > 30:
        return ("bp",) if middle > 100 else ("percent", "bp")
    if middle <= 0.1 and np.mean(sizes > 0.25) <= 0.34:
        return ("decimal",)
    if upper > 1:
        return ("percent",)
    return ("decimal", "percent") if is_file and upper > 0.2 else ("decimal",)
