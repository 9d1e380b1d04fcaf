"""The figures of curves that are impossible, and those that are implausible."""

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.gate import RANGES, Doubts, joined
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.units import Reading
from xlcredit_udfs.text import DAYS_A_YEAR, to_text

# A computed curve may fall, or pass 1, by this much through rounding alone.
ROUNDING = 1e-12
# No spread is this many times that of the tenor beside it.
_JUMP = 8.0
# In a table of basis points, figures below the first could be percent, and below the second
# probably are.
_CLEARLY_BP, _HARDLY_BP = 25.0, 5.0
# A standard contract matures within a quarter of its tenor.
_ROLL = 0.27


def impossible(
    figures: Figures, values: Array, quantity: str, unit: str, hints: Hints
) -> dict[int, str]:
    problems: dict[int, str] = {}
    t = figures.times

    def report(mask: NDArray[np.bool_], reason: str) -> None:
        for i, j in first_in_each_row(mask):
            problems.setdefault(i, f"{figures.where(i, j)} is {figures.values[i, j]:g}, {reason}")

    if quantity in ("spread", "cds"):
        negative = (values < 0) & ~figures.are("upfront", "price")
        report(negative, "but a spread cannot be negative. Correct it, or clear it.")
    if quantity in ("pd", "probability"):
        remedy = f", or add {hints.remedy('unit', 'percent')} if the table is in percent"
        remedy = remedy if unit == "decimal" else ""
        is_past = (values > 1 + ROUNDING) | ((values < -ROUNDING) & (figures.values > 0))
        report(is_past, f"which is past 100%. Correct it{remedy}.")
        report(figures.values < 0, "but a probability cannot be negative. Correct it, or clear it.")
        report((values > 0) & (t == 0), "but nothing defaults by time 0. Enter 0.")
    if quantity == "pd":
        for i, j in first_in_each_row(values < np.fmax.accumulate(values, axis=1) - ROUNDING):
            peak = int(np.nanargmax(values[i, :j]))
            moves, rule = "falls", "a cumulative default probability cannot fall"
            remedy = f", or add {hints.remedy('map', 'marginal=*', 'survival=*')} if they are such"
            if figures.are("survival")[i, j]:
                moves, rule, remedy = "rises", "survival cannot rise", ""
            problems.setdefault(
                i,
                f"{figures.where(i, j)} {moves} to {to_text(figures.values[i, j])} at "
                f"t = {t[i, j]:g} from {to_text(figures.values[i, peak])} at "
                f"t = {t[i, peak]:g}, but {rule}. Correct the figures{remedy}.",
            )
        problems |= _uneven_periods(figures)
    return problems


def _uneven_periods(figures: Figures) -> dict[int, str]:
    """Figures for single periods add up only if no period is missing."""
    periodic = figures.are("marginal", "conditional") & np.isfinite(figures.values)
    periodic &= figures.times > 0
    counts = periodic.cumsum(axis=1)
    first = np.where(periodic, figures.times, np.inf).min(axis=1, keepdims=True)
    with np.errstate(invalid="ignore"):
        is_off = periodic & (np.abs(figures.times - counts * first) > 0.1 * first)
    return {
        i: f"{figures.where(i, j)} is for the period that ends at t = {figures.times[i, j]:g}, "
        "but an earlier period has no figure, so they cannot be added up. Give every period."
        for i, j in first_in_each_row(is_off)
    }


def first_in_each_row(mask: NDArray[np.bool_]) -> list[tuple[int, int]]:
    rows = np.flatnonzero(mask.any(axis=1))
    columns = mask[rows].argmax(axis=1) if rows.size else rows
    return list(zip(rows.tolist(), columns.tolist(), strict=True))


def implausible(figures: Figures, values: Array, quantity: str, reading: Reading) -> Doubts:
    """The gate for curves. A doubt about the whole table goes in its account."""
    _question_horizons(figures)
    doubts = [figures.doubts]
    if "recovery" in figures.extras and quantity in ("spread", "cds"):
        doubts.append(RANGES["recovery"].doubts("a recovery", figures.extras["recovery"]))
    if quantity in ("spread", "cds"):
        is_upfront = figures.are("upfront", "price")
        spreads = np.where(is_upfront | (values <= 0), np.nan, values)
        outside = RANGES["spread"].doubts("a spread", np.fmax.reduce(spreads, axis=1))
        doubts += [outside, _jumps(figures, spreads), _like_the_outliers(figures, outside, reading)]
        if is_upfront.any():
            upfronts = np.where(is_upfront, values, np.nan)
            doubts.append(RANGES["upfront"].row_doubts("an upfront", upfronts))
            coupons = np.where(is_upfront, figures.per_quote.get("coupon", np.nan), np.nan)
            doubts.append(RANGES["coupon"].row_doubts("a coupon", coupons))
    if quantity == "spread":
        doubts.append(_unused_maturities(figures))
    if quantity == "pd":
        doubts.append(_mixed_probabilities(figures, values, reading))
    return joined(*doubts)


def _question_horizons(figures: Figures) -> None:
    long = figures.t[figures.t > 12]
    is_monthly = len(long) > 1 and not (long % 6).any() and long[-1] > 30
    is_own = "t" in [to_text(label) for label in figures.body.labels[:3]]
    if figures.are_tenors_bare and not is_own and (is_monthly or figures.t[-1] > 100):
        block = figures.body.block
        remedy = block.hints.remedy("map", "tenor=*:months", "tenor=*:days", "tenor=*:years")
        block.account.warn(
            f"the tenors run to {figures.t[-1]:g} and were read as years, but are probably months "
            f"or days: add {remedy}"
        )


def _jumps(figures: Figures, spreads: Array) -> Doubts:
    with np.errstate(all="ignore"):
        ratios = spreads[:, 1:] / spreads[:, :-1]
        # A spread may grow about as fast as the square of its tenor.
        allowed = np.maximum(_JUMP, (figures.times[:, 1:] / figures.times[:, :-1]) ** 2)
    is_jump = ((ratios > allowed) & (spreads[:, :-1] > 5e-4)) | (ratios < 1 / _JUMP)
    # A decimal among basis points.
    is_jump |= (figures.values[:, :-1] < 0.2) & (figures.values[:, 1:] > 5) & (ratios > allowed)
    return {
        i: (
            f"the spread goes from {figures.values[i, j]:g} to {figures.values[i, j + 1]:g} at "
            f"{figures.where(i, j + 1)}: one of them is probably mistyped, or in another unit",
        )
        for i, j in first_in_each_row(is_jump)
    }


def _like_the_outliers(figures: Figures, outside: Doubts, reading: Reading) -> Doubts:
    """Where some rows are in another unit, small figures no longer follow the rest."""
    if not reading.is_guess or reading.unit != "bp":
        return {}
    peaks = np.fmax.reduce(figures.values, axis=1)
    is_small = (peaks > 0) & (peaks < (_CLEARLY_BP if outside else _HARDLY_BP))
    warning = "other curves seem to be in another unit, so this one may be in percent, not bp"
    if not outside:
        warning = "the spreads are very low for basis points, and may be in percent"
    return {i: (warning,) for i in np.flatnonzero(is_small).tolist() if i not in outside}


def _mixed_probabilities(figures: Figures, values: Array, reading: Reading) -> Doubts:
    """A speculative grade that hardly defaults was in decimals, in a table of percent."""
    if reading.unit == "decimal" or len(figures.names) > 1000:
        return {}
    peaks = np.fmax.reduce(values / np.maximum(figures.times, 1), axis=1)
    return {
        i: (
            f"a default rate of {peaks[i]:.3%} a year is implausibly low for {name}: "
            "it is probably a decimal that was read as percent or basis points",
        )
        for i, name in enumerate(figures.names)
        if name.lower().startswith(("ccc", "caa")) and 0 < peaks[i] < 0.01
    }


def _unused_maturities(figures: Figures) -> Doubts:
    if "maturity" not in figures.per_quote or not figures.dates:
        return {}
    starts = np.array([np.nan if day is None else day.toordinal() for day in figures.dates])
    years = (figures.per_quote["maturity"] - starts[:, None]) / DAYS_A_YEAR
    return {
        i: (
            f"the maturity stated for {figures.where(i, j)} is {years[i, j]:.2f} years off, but "
            f"its tenor of {figures.times[i, j]:g} was used: to use the dates, map them as tenor",
        )
        for i, j in first_in_each_row(np.abs(years - figures.times) > _ROLL)
    }
