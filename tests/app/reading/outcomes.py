"""What a command makes of a table: its figures, its warnings, or its refusal."""

import re
import shlex
from dataclasses import dataclass, field
from functools import cache

import numpy as np

from xlcredit.cli import build_parser
from xlcredit.jobs import job_named
from xlcredit_engine.errors import CreditError

_FIGURES = {
    "bootstrap": ("pd",),
    "firms": ("sigma", "dd"),
    "loss": ("expected_loss",),
}
_REMEDY = re.compile(
    r"--(?:map|unit|column|curves-in|date-order|decimal-mark) "
    r'(?:"[^"]+"|[\w=:%-]+(?:\.\w[\w=:%-]*)*)'
)
_PLACEHOLDERS = re.compile(r"COLUMN|VALUE|NUMBER|HEADER|WORD|NAME")
_parser = cache(build_parser)


@dataclass
class Outcome:
    """`status` is ok, warning or refused. A table with a row that fails counts as refused."""

    status: str
    message: str = ""
    figures: list[float] = field(default_factory=list)

    @property
    def remedies(self):
        found = _REMEDY.findall(self.message)
        return [each for each in dict.fromkeys(found) if not _PLACEHOLDERS.search(each)]

    def has_figures_of(self, twin):
        ours, theirs = sorted(self.figures), sorted(twin.figures)
        return len(ours) == len(theirs) and np.allclose(ours, theirs, rtol=5e-4, atol=0)


def outcome_of(line):
    """`line` is a command without the word xlcredit. Of `fit`, only the reading is judged."""
    words = shlex.split(line)
    flags = vars(_parser().parse_args(words))
    skipped = ("run", "out", "jobs", "scheduler", "strict")
    given = {k: v for k, v in flags.items() if v is not None and k not in skipped}
    try:
        job = job_named(words[0]).read(**given)
        rows = _curves(job.table) if words[0] == "fit" else _rows(job, _FIGURES[words[0]])
    except CreditError as error:
        return Outcome("refused", str(error))
    figures = [figure for row in rows for figure in row[2]]
    for status, name in (("failed", "refused"), ("warning", "warning")):
        if said := [row[1] for row in rows if row[0] == status]:
            return Outcome(name, " ".join(dict.fromkeys(said)), figures)
    return Outcome("ok", figures=figures)


def _rows(job, names):
    records = [dict(zip(job.header, row, strict=True)) for row in job.rows()]
    return [(each["status"], each["diagnostics"], [each[n] for n in names]) for each in records]


def _curves(table):
    rows = []
    for i, values in enumerate(table.values):
        known, warnings = np.isfinite(values), table.warnings_of(i)
        status = "failed" if table.problems[i] else "warning" if warnings else "ok"
        said = table.problems[i] or "; ".join(warnings)
        rows.append((status, said, [*table.t[known], *values[known]]))
    return rows
