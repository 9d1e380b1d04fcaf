"""The fits on the terminal, and the flag to try next if they are of little use."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from xlcredit.batch.report import Report
from xlcredit_engine.calibration.diagnostics import NOT_IDENTIFIED, POOR_FIT, SIMPLER_MODEL
from xlcredit_engine.calibration.ladder import MOST_GRADES
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell
from xlcredit_udfs.functions.fitting.grades import grades_of

if TYPE_CHECKING:
    from xlcredit.jobs.fit.job import FitJob

_ANOTHER_MODEL_MAY_HELP = (SIMPLER_MODEL, NOT_IDENTIFIED, POOR_FIT, " bound, ")


@dataclass(frozen=True)
class FitReport(Report):
    job: "FitJob" = field(kw_only=True)

    def show(self, header: Sequence[str], rows: Iterable[Sequence[Cell]], in_full: bool) -> int:
        first: list[dict[str, Any]] = []
        doubtful = 0

        def watched() -> Iterator[Sequence[Cell]]:
            nonlocal doubtful
            for row in rows:
                record = dict(zip(header, row, strict=True))
                doubtful += any(w in str(record["diagnostics"]) for w in _ANOTHER_MODEL_MAY_HELP)
                if len(first) <= MOST_GRADES:
                    first.append(record)
                yield row

        status = super().show(header, watched(), in_full)
        for advice in (_on_the_scale(self.job, first), _on_the_model(self.job, doubtful)):
            if advice:
                print(advice)
        return status

    def _table(self, records: list[dict[str, Cell]]) -> str:
        """Without the parameters of the models that "auto" chose for none of these."""
        filled = {name for record in records for name, cell in record.items() if cell is not None}
        formats = {name: spec for name, spec in self.formats.items() if name in filled}
        return Report._table(replace(self, formats=formats), records)


def _on_the_model(job: "FitJob", doubtful: int) -> str:
    if not doubtful or len(job.models) > 1 or job.couples_curves or job.options["others"]:
        return ""
    return (
        f"Another model may suit {doubtful:,} of the {len(job):,} curves better. "
        "Add --model auto for the simplest that fits as well."
    )


def _on_the_scale(job: "FitJob", records: list[dict[str, Any]]) -> str:
    if job.options["scale"] or job.options["data"] != "pd" or not 1 < len(job) <= MOST_GRADES:
        return ""
    try:
        grades = grades_of(job.table.unpacked())
    except InputError:
        return ""
    in_order = np.array(grades.rows)[np.argsort(grades.positions)]
    curves = job.predicted(records, job.table.t)[in_order]
    crossings = int((np.diff(curves, axis=0) < 0).any(axis=1).sum())
    remedy = "xlcredit fit --scale fits the ratings together"
    if crossings:
        return (
            f"The curves of {crossings} of {len(curves) - 1} pairs of neighbouring ratings cross. "
            f"{remedy}, so that none do."
        )
    if (np.nan_to_num(grades.table.values, nan=1.0)[:, -1] == 0).any():
        return f"A rating has no defaults. {remedy}, and gives it a PD from its neighbours."
    return ""
