"""The work of `xlcredit firms`: a pure function from firms to a row of results for each.

Its arguments pickle, and a firm's row does not depend on which other firms are solved with it.
"""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.errors import CreditError
from xlcredit_engine.parameters import RATE
from xlcredit_engine.structural import kmv, merton_inverse
from xlcredit_engine.structural.edf import EdfTable
from xlcredit_engine.structural.equity_history import Days, HistorySettings, fit_history
from xlcredit_engine.structural.firm import DEBT, EQUITY, EQUITY_VOL, MATURITY
from xlcredit_engine.structural.merton import pd_at_distance
from xlcredit_udfs.firm_arguments import DRIFT, NO_ANSWER
from xlcredit_udfs.reading.gate import Doubts, firm_doubts, joined

_INPUTS = ("equity", "debt", "rate", "t", "drift")
_RESULTS = (
    "assets", "sigma", "dd", "pd", "kmv_dd", "edf", "sigma_std_error", "fitted_drift",
    "observations",
)  # fmt: skip
HEADER = ("name", "date", *_INPUTS, *_RESULTS, "method", "status", "diagnostics")


@dataclass(frozen=True, eq=False)
class Firms:
    """Firm i has the observations from `starts[i]` up to `starts[i + 1]`. Slices are `Firms`.

    `columns` has equity, debt (the default point), rate, t and drift, with NaN in the gaps. With
    equity_vol too, each firm is one observation; without, it is a history. `problems[i]` is empty,
    or why firm i could not be read. `warnings` are about the reading of all, and `doubts` of some.
    """

    names: list[str]
    problems: list[str]
    starts: Index
    columns: dict[str, Array]
    days: Days | None = None
    warnings: tuple[str, ...] = ()
    doubts: Doubts = field(default_factory=dict)

    @property
    def are_histories(self) -> bool:
        return "equity_vol" not in self.columns

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, firms: slice) -> "Firms":
        first, last, _ = firms.indices(len(self))
        starts = self.starts[first : max(first, last) + 1]
        rows = slice(starts[0], starts[-1])
        return Firms(
            self.names[first:last],
            self.problems[first:last],
            starts - starts[0],
            {name: values[rows] for name, values in self.columns.items()},
            None if self.days is None else self.days[rows],
            self.warnings,
            {i - first: self.doubts[i] for i in range(first, last) if i in self.doubts},
        )


@dataclass(frozen=True)
class FirmSettings:
    """`edf` maps KMV's distance to default to the user's own default frequencies."""

    history: HistorySettings = field(default_factory=HistorySettings)
    edf: EdfTable | None = None


def solve_firms(firms: Firms, settings: FirmSettings) -> list[list[Any]]:
    """A row under `HEADER` for each firm, with None where there is no figure."""
    results = {name: np.full(len(firms), np.nan) for name in _RESULTS}
    failures, remarks = list(firms.problems), [("ok", "")] * len(firms)
    latest = firms.starts[1:] - 1
    with np.errstate(all="ignore"):
        if firms.are_histories:
            _fit_histories(firms, settings.history, results, latest, failures, remarks)
        inputs = {name: values[latest] for name, values in firms.columns.items()}
        _check(inputs, failures)
        if not firms.are_histories:
            terms = (inputs[name] for name in ("t", "equity", "equity_vol", "debt", "rate"))
            results["assets"], results["sigma"], results["dd"] = merton_inverse.solve(*terms)
        _add_risks(inputs, results, settings.edf)
    for firm in np.flatnonzero(~np.isfinite(results["assets"] + results["dd"])).tolist():
        failures[firm] = failures[firm] or NO_ANSWER
    solved = firm_doubts(inputs["equity"], inputs["debt"], results["sigma"], results["dd"])
    doubts = joined(firms.doubts, solved)
    for firm in range(len(firms)) if firms.warnings else doubts:
        said = (*firms.warnings, *doubts.get(firm, ()), remarks[firm][1])
        remarks[firm] = "warning", "; ".join(filter(None, said))
    failed = np.array([bool(failure) for failure in failures], dtype=bool)
    figures = np.column_stack(
        [inputs[name] for name in _INPUTS]
        + [np.where(failed, np.nan, results[n]) for n in _RESULTS]
    )
    cells = np.where(np.isnan(figures), np.array(None), figures).tolist()
    dates = [None] * len(firms) if firms.days is None else firms.days[latest].tolist()
    method = settings.history.method if firms.are_histories else "merton"
    return [
        [name, day, *row, method, *(("failed", failure) if failure else remark)]
        for name, day, row, failure, remark in zip(
            firms.names, dates, cells, failures, remarks, strict=True
        )
    ]


def _fit_histories(
    firms: Firms,
    settings: HistorySettings,
    results: dict[str, Array],
    latest: Index,
    failures: list[str],
    remarks: list[tuple[str, str]],
) -> None:
    """Fill in the last four arguments. A remark is a status and its diagnostics."""
    for i in range(len(firms)):
        if failures[i]:
            continue
        firm = firms[i : i + 1]
        t, equity, debt, rate = (firm.columns[name] for name in ("t", "equity", "debt", "rate"))
        try:
            fitted = fit_history(t, equity, debt, rate, firm.days, settings)
        except CreditError as error:
            failures[i] = str(error)
            continue
        for name in ("assets", "sigma", "dd", "observations"):
            results[name][i] = fitted.values[name]
        results["fitted_drift"][i] = fitted.values["drift"]
        results["sigma_std_error"][i] = fitted.errors.get("sigma", np.nan)
        latest[i] = firms.starts[i] + fitted.last
        remarks[i] = "warning" if fitted.warnings else "ok", fitted.diagnostics


def _check(inputs: dict[str, Array], failures: list[str]) -> None:
    for each in (EQUITY, EQUITY_VOL, DEBT, RATE, MATURITY, DRIFT):
        values = inputs.get(each.name, np.empty(0))
        may_be_empty = np.isnan(values) & (each is DRIFT)
        for firm in np.flatnonzero(~(each.domain.contains(values) | may_be_empty)):
            failures[firm] = failures[firm] or (
                f"{each.name} is empty, and an empty cell is not 0. Fill it in."
                if np.isnan(values[firm])
                else f"{each.name} is {values[firm]:g}, but it must be {each.domain.words}."
            )


def _add_risks(inputs: dict[str, Array], results: dict[str, Array], edf: EdfTable | None) -> None:
    found = merton_inverse.Solution(results["assets"], results["sigma"], results["dd"])
    results["dd"] = found.distance_at(inputs["t"], np.nan_to_num(inputs["drift"] - inputs["rate"]))
    results["pd"] = pd_at_distance(results["dd"])
    results["kmv_dd"] = kmv.distance(found.assets, inputs["debt"], found.sigma)
    if edf is not None:
        results["edf"] = edf.at(np.nan_to_num(results["kmv_dd"]))
