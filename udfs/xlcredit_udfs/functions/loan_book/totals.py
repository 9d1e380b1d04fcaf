"""The totals of a provision: by stage, rating and scenario, with what they leave out."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np

from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.functions.loan_book.rows import Provision
from xlcredit_udfs.reading.states import in_order

_UNRATED = "no rating"


class Totals:
    """Sums of the rows that pass through `counting`, which must be the whole book's, in order."""

    def __init__(self, provision: Provision) -> None:
        self._basis, self._balances = provision.basis, provision.book.loans.balance
        self._has_ratings = "rating" in provision.book.texts
        self._spelling = provision.curves.find
        # Loans, balance, the weighted loss and each scenario's, by stage and rating.
        self._width = 3 + len(self._basis.scenarios)
        self._sums: dict[tuple[int, str], list[float]] = defaultdict(lambda: [0.0] * self._width)
        self._failed: list[int] = []
        self.warned = 0

    def counting(self, rows: Iterable[Sequence[Cell]]) -> Iterator[Sequence[Cell]]:
        at = self._basis.header.index
        stage, balance, ecl, status = at("stage"), at("balance"), at("ecl"), at("status")
        label = at("rating" if self._has_ratings else "curve")
        row: Any
        for i, row in enumerate(rows):
            if row[status] == "failed":
                self._failed.append(i)
            else:
                self.warned += row[status] == "warning"
                sums = self._sums[row[stage], row[label] or _UNRATED]
                for place, figure in enumerate((1, row[balance], *row[ecl:status])):
                    sums[place] += figure
            yield row

    def grid(self) -> Grid:
        """In the column `ecl`, the rows of each kind add up to the total."""
        stages: dict[int, Any] = {stage: np.zeros(self._width) for stage in (1, 2, 3)}
        ratings: dict[str, Any] = defaultdict(lambda: np.zeros(self._width))
        for (stage, rating), sums in self._sums.items():
            stages[stage] += sums
            ratings[self._spelling(rating) or rating] += sums
        total = stages[1] + stages[2] + stages[3]
        columns = self._basis.scenario_columns
        rows: Grid = [["by", "group", "weight", "loans", "balance", "ecl", "coverage", *columns]]
        rows += [_row("stage", str(stage), sums) for stage, sums in stages.items()]
        rows += [_row("rating", rating, ratings[rating]) for rating in in_order(list(ratings))]
        for place, scenario in enumerate(self._basis.scenarios):
            own: list[Cell] = [None] * len(columns)
            own[place] = loss = float(total[3 + place])
            share = scenario.weight * loss
            rows.append(["scenario", scenario.name, scenario.weight, None, None, share, None, *own])
        rows.append(_row("total", "all", total))
        balances = self._balances[self._failed]
        left_out = ["left out", "failed", None, len(balances), float(np.nansum(balances))]
        rows.append([*left_out, *[None] * (2 + len(columns))])
        return rows

    def left_out(self) -> str:
        balances = self._balances[self._failed]
        if not balances.size:
            return "The totals leave out no loan."
        unknown = np.count_nonzero(np.isnan(balances))
        return (
            f"The totals leave out {len(balances):,} of {len(self._balances):,} loans, which "
            f"failed, with a balance of {np.nansum(balances):,.2f}"
            + (f" and {unknown:,} more unknown." if unknown else ".")
        )


def totals_of(provision: Provision, rows: Iterable[Sequence[Cell]]) -> Totals:
    totals = Totals(provision)
    for _ in totals.counting(rows):
        pass
    return totals


def _row(by: str, group: str, sums: Any) -> list[Cell]:
    count, balance, ecl, *scenarios = sums.tolist()
    return [
        by,
        group,
        None,
        int(count),
        balance,
        ecl,
        ecl / balance if balance else None,
        *scenarios,
    ]
