"""A row of results for each loan."""

from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.curves import DefaultCurve
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_engine.provisions.loans import expected_losses
from xlcredit_engine.provisions.scenarios import NO_SHIFT, Scenario
from xlcredit_engine.provisions.stages import StageRules
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.functions.expected_loss import period_table
from xlcredit_udfs.functions.loan_book.stages import Staged, Staging
from xlcredit_udfs.reading.loans import LoanBook
from xlcredit_udfs.reading.named_curves import NamedCurves, some_of

_FIGURES = ("pd_12m", "pd_lifetime", "ecl_12m", "ecl_lifetime", "ecl")
_RISK_NEUTRAL = "its curve is risk-neutral, so the loss is overstated"


@dataclass(frozen=True)
class Basis:
    """With `lifetime`, stage 1 too is provided for its whole life, as under CECL.

    `doubts` are about the scenarios.
    """

    scenarios: tuple[Scenario, ...] = ()
    rules: StageRules = field(default_factory=StageRules)
    lifetime: bool = False
    doubts: tuple[str, ...] = ()

    @property
    def cases(self) -> tuple[Scenario, ...]:
        return self.scenarios or (NO_SHIFT,)

    @property
    def scenario_columns(self) -> list[str]:
        columns = [f"ecl_{scenario.name}" for scenario in self.scenarios]
        if clash := set(columns) & set(_FIGURES):
            raise InputError(f"A scenario's column would be a second {min(clash)}. Rename it.")
        return columns

    @property
    def header(self) -> list[str]:
        return [
            *("name", "rating", "curve", "stage", "stage_reason", "balance", "maturity", "lgd"),
            *(*_FIGURES, *self.scenario_columns, "status", "diagnostics"),
        ]


@dataclass(frozen=True, eq=False)
class Provision:
    """`keys` has the name of each loan's curve."""

    book: LoanBook
    keys: list[str]
    curves: NamedCurves
    basis: Basis

    def part(self, items: slice) -> "Provision":
        book, keys = self.book.take(items), self.keys[items]
        needed = [*keys, *book.texts.get("origination_rating", ()), *book.texts.get("rating", ())]
        return replace(self, book=book, keys=keys, curves=self.curves.only([*needed, "E"]))

    def rows(self) -> Grid:
        """Under `Basis.header`. The PDs and losses are weighted over the scenarios."""
        book, loans = self.book, self.book.loans
        staging = Staging(book, self.keys, self.curves, self.basis.rules)
        staged = [staging.of(i) for i in range(len(book.names))]
        figures = self._figures(staged, self._curves_in_use(staged))
        spellings = {key: self.curves.find(key) for key in set(self.keys)}
        terms = np.column_stack([loans.balance, loans.maturity, loans.lgd, figures])
        cells = terms.astype(object)
        cells[np.isnan(terms)] = None
        ratings = book.texts.get("rating") or [""] * len(staged)
        rows: Grid = []
        for i, own in enumerate(cells.tolist()):
            stage, reason, warnings, failure = staged[i]
            if stage and own[-1] is None:
                failure = (
                    f"The PD of the curve '{self.keys[i]}' falls, or has no value, within this "
                    "loan's life. Fit a first-passage model, such as ebc."
                )
            if failure:
                blanks = [None] * (len(own) - 1)
                facts = [None, None, "", own[0], *blanks, "failed", failure]
            else:
                warnings += book.warnings[i]
                if stage < 3 and self.curves.is_risk_neutral:
                    warnings += (_RISK_NEUTRAL,)
                curve = spellings[self.keys[i]] if stage < 3 else None
                if curve:
                    warnings += (*self.curves.doubts.get(curve, ()), *self.basis.doubts)
                status = "warning" if warnings else "ok"
                facts = [curve, stage, reason, *own, status, "; ".join(warnings)]
            rows.append([book.names[i], ratings[i], *facts])
        return rows

    def periods(self, name: str) -> Grid:
        """Every term of one loan's losses, as `CREDIT_ECL` shows them."""
        count = self.book.names.count(name)
        if count != 1:
            raise InputError(f"{count} loans are called '{name}'. Give the name of exactly one.")
        i = self.book.names.index(name)
        one = self.part(slice(i, i + 1))
        row = dict(zip(self.basis.header, one.rows()[0], strict=True))
        if row["status"] == "failed":
            raise InputError(f"{name} has no periods, for it failed: {row['diagnostics']}")
        if row["stage"] == 3:
            raise InputError(f"{name} is in default, so its loss is its balance times its lgd.")
        t, exposure, discount = (each[0] for each in one.book.loans.schedule())
        curve, lgd = self.curves.curve(self.keys[i]), float(one.book.loans.lgd[0])
        return period_table(curve, t, exposure, lgd, discount, self.basis.cases)

    def _curves_in_use(self, staged: list[Staged]) -> list[tuple[DefaultCurve, list[int]]]:
        """Each curve with its performing loans. One that outlives its curve fails, in `staged`."""
        groups, lives = defaultdict(list), self.book.loans.maturity
        for i, each in enumerate(staged):
            if each.stage in (1, 2):
                groups[self.keys[i]].append(i)
        used = []
        for key, places in groups.items():
            places.sort(key=lives.__getitem__)
            while places:
                try:
                    used.append((self.curves.curve(key, lives[places[-1]]), places))
                    break
                except CreditError as error:
                    staged[places.pop()] = Staged(0, failure=str(error))
        return used

    def _figures(self, staged: list[Staged], used: list[tuple[DefaultCurve, list[int]]]) -> Array:
        """A column for each of `_FIGURES`, then for each scenario."""
        loans, cases = self.book.loans, self.basis.cases
        stages = np.array([each.stage for each in staged])
        figures = np.full((len(staged), len(_FIGURES) + len(cases)), np.nan)
        figures[stages == 3] = (loans.balance * loans.lgd)[stages == 3, None]
        figures[stages == 3, :2] = 1
        if used:
            places = np.concatenate([each for _, each in used])
            owners = np.repeat(np.arange(len(used)), [len(each) for _, each in used])
            with np.errstate(all="ignore"):
                losses = expected_losses(loans[places], [curve for curve, _ in used], owners, cases)
            is_whole = (stages[places] == 2) | self.basis.lifetime
            provided = np.where(is_whole, losses.ecl_lifetime, losses.ecl_12m)
            weights = np.array([[case.weight] for case in cases])
            parts = losses.pd_12m, losses.pd_lifetime, losses.ecl_12m, losses.ecl_lifetime, provided
            weighted = [(weights * part).sum(axis=0) for part in parts]
            figures[places] = np.column_stack([*weighted, *provided])
        figures[np.isnan(figures).any(axis=1)] = np.nan
        return figures[:, : len(_FIGURES) + len(self.basis.scenarios)] + 0.0

    def limits_of_curves(self) -> str:
        """A note on loans that outlive their table, and on tables that show no early default."""
        usable = {key for key in set(self.keys) if not self.curves.failure(key)}
        ends = {key: self.curves.last_time(key) for key in usable}
        lives = zip(self.keys, self.book.loans.maturity.tolist(), strict=True)
        notes = []
        if count := sum(life > ends.get(key, np.inf) for key, life in lives):
            notes.append(
                f"Loans that outlive their curve's last point, whose hazard goes on: {count:,}."
            )
        tables = sorted(key for key in usable if np.isfinite(ends[key]))
        if riskless := [key for key in tables if self.curves.curve(key).pd(1.0) == 0]:
            notes.append(f"The twelve-month PD and loss are 0 for {some_of(riskless)}.")
        return " ".join(notes)
