"""A firm's dated equity values, gaps and all, made into a KMV fit with remarks on the data."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import RATE, Parameter
from xlcredit_engine.structural import kmv
from xlcredit_engine.structural.firm import DEBT, EQUITY, MATURITY
from xlcredit_engine.structural.merton import pd_at_distance

Days = NDArray[np.datetime64]

DEBT_STEPS = ("keep", "skip")
TRADING_DAYS, _WEEKDAYS, _CALENDAR_DAYS = 252, 261, 365
# A few returns that make this much of the variance deserve a look.
_LARGE_SHARE = 0.25
_FEW_RETURNS = 60


@dataclass(frozen=True)
class HistorySettings:
    """`periods` is the rows in a year; None leaves that to the dates, or else to daily rows."""

    method: str = "iteration"
    periods: float | None = None
    debt_steps: str = "keep"


@dataclass(frozen=True)
class HistoryFit:
    """`values` and `errors` are by name. `last` is the place of the observation they are for.

    `warnings` cast doubt on the estimate; `notes` only say how the rows were read.
    """

    values: dict[str, float]
    errors: dict[str, float]
    last: int
    warnings: list[str]
    notes: list[str]

    @property
    def diagnostics(self) -> str:
        return "; ".join(self.warnings + self.notes)


def fit_history(
    t: Array, equity: Array, debt: Array, rate: Array, days: Days | None, settings: HistorySettings
) -> HistoryFit:
    """NaN marks a gap, which the next return spans. Without `days`, the oldest row is first."""
    rows = np.arange(len(equity)) if days is None else _in_order(days, equity, debt, rate)
    places = np.flatnonzero(~np.isnan(t + equity + debt + rate)[rows])
    used = rows[places]
    for parameter, series in ((EQUITY, equity), (DEBT, debt), (RATE, rate), (MATURITY, t)):
        _check(parameter, series, used, days)
    steps, spacing = _steps(np.diff(places), None if days is None else days[used], settings.periods)
    debt_moves = np.diff(debt[used]) != 0
    counted = ~debt_moves if settings.debt_steps == "skip" else np.ones(len(steps), bool)
    history = kmv.History(t[used], equity[used], debt[used], rate[used], steps, counted)
    estimate, errors, shares = kmv.fit(history, settings.method)
    notes, warnings = [spacing] if spacing else [], []
    if gaps := len(rows) - len(used):
        notes.append(f"{gaps} of {len(rows)} rows have a gap and are left out")
    if len(shares) < _FEW_RETURNS:
        warnings.append(f"only {len(shares)} returns, so sigma is rough")
    moved = debt_moves[counted]
    if shares[moved].sum() > _LARGE_SHARE + moved.mean():
        warnings.append(
            f"{shares[moved].sum():.0%} of the variance comes from changes in the debt "
            f"({moved.sum()} of them), which are left out if debt steps is set to skip"
        )
    elif shares.max() > _LARGE_SHARE and len(shares) >= _FEW_RETURNS:
        where = _where(used[1:][counted][shares.argmax()], days)
        warnings.append(f"{shares.max():.0%} of the variance comes from one return, {where}")
    last = int(used[-1])
    values = {
        "assets": estimate.assets,
        "sigma": estimate.sigma,
        "drift": estimate.drift,
        "dd": estimate.distance,
        "pd": pd_at_distance(estimate.distance),
        "kmv_dd": kmv.distance(estimate.assets, debt[last], estimate.sigma),
        "observations": len(used),
    }
    known = {name: error for name, error in zip(values, errors, strict=False) if error >= 0}
    return HistoryFit(values, known, last, warnings, notes)


def _in_order(days: Days, *columns: Array) -> Any:
    """The rows by date, without exact repeats."""
    order = np.argsort(days, kind="stable")
    table = np.column_stack(columns)[order]
    repeats = days[order][1:] == days[order][:-1]
    same = ((table[1:] == table[:-1]) | (np.isnan(table[1:]) & np.isnan(table[:-1]))).all(axis=1)
    if (clashes := repeats & ~same).any():
        raise InputError(
            f"Two rows for {days[order][clashes.argmax()]} differ. Keep one row per firm and date."
        )
    return order[np.append(True, ~repeats)] if len(order) else order


def _check(parameter: Parameter, values: Array, used: Any, days: Days | None) -> None:
    if len(outside := used[~parameter.domain.contains(values[used])]):
        raise DomainError(
            f"{parameter.name} is {values[outside[0]]:g} {_where(outside[0], days)}, but it must "
            f"be {parameter.domain.words}. Correct it, or leave it empty to mark a gap."
        )


def _where(row: int, days: Days | None) -> str:
    return f"at observation {row + 1}" if days is None else f"on {days[row]}"


def _steps(rows_apart: Any, days: Days | None, periods: float | None) -> tuple[Array, str]:
    """The years between observations, and a remark unless they are dated trading days."""
    if periods is not None:
        return rows_apart / periods, ""
    if days is None or not len(rows_apart):
        return rows_apart / TRADING_DAYS, f"took the rows as {TRADING_DAYS} a year, oldest first"
    apart = np.diff(days).astype(float)
    # A market that trades five days a week leaves 1.4 days a row, whichever days it rests on.
    if apart.sum() < 1.1 * rows_apart.sum() or np.median(apart / rows_apart) > 4:
        return apart / _CALENDAR_DAYS, "the dates are not trading days, so time is Act/365"
    weekdays = np.busday_count(days[:-1], days[1:])
    # One weekday with no row is a holiday. More are missing prices.
    trading = np.where(weekdays <= rows_apart + 1, rows_apart, weekdays * TRADING_DAYS / _WEEKDAYS)
    return trading / TRADING_DAYS, ""
