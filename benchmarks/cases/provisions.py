"""`xlcredit ecl` on a simulated book, file to file, against `xlcredit fit` on as many rows."""

import contextlib
import io
import tempfile
from pathlib import Path

import numpy as np
import pandas

import xlcredit
from benchmarks.case import Case, Race
from benchmarks.scale import _MOST_BYTES, NEEDS, _default_curves, _run
from xlcredit.cli import main
from xlcredit.published.datasets import MOODYS_OBSERVED, as_table

_SIZE = 100_000
_SCENARIOS = "name,weight,z1,z2,z3\nup,0.3,1,0.5,0.2\nbase,0.4,0,0,0\ndown,0.3,-2,-1,-0.5\n"
_TODAY = np.datetime64("2025-12-31")


def _loans(size: int) -> pandas.DataFrame:
    """Monthly loans that end on any day in the next 30 years."""
    random, ratings = np.random.default_rng(size), list(MOODYS_OBSERVED)
    columns = {
        "loan": [f"L{number}" for number in range(size)],
        "rating": random.choice(ratings, size),
        "balance": random.lognormal(12, 1, size).round(2),
        "rate": random.uniform(0.02, 0.09, size).round(4),
        "maturity": _TODAY + random.integers(1, 10_957, size),
        "frequency": "monthly",
        "repayment": random.choice(["bullet", "linear", "annuity"], size),
        "lgd": random.uniform(0.1, 0.7, size).round(2),
        "days_past_due": random.choice([0, 45, 120], size, p=[0.95, 0.04, 0.01]),
        "origination_rating": random.choice(ratings, size),
    }
    return pandas.DataFrame(columns)


def _prepare(scale: int) -> Race:
    folder = tempfile.TemporaryDirectory()

    def path(name: str) -> str:
        return str(Path(folder.name, f"{name}.csv"))

    _loans(_SIZE * scale).to_csv(path("loans"), index=False)
    xlcredit.fit(as_table(MOODYS_OBSERVED)).save(path("curves"))
    Path(path("scenarios")).write_text(_SCENARIOS)
    table = _default_curves(np.random.default_rng(0), _SIZE)
    table.rename(index="name {}".format).to_csv(path("table"), index_label="name")
    ecl = ["ecl", path("loans"), "--curves", path("curves"), "--scenarios", path("scenarios")]
    ecl += ["--date", str(_TODAY), "--out", path("ecl")]

    def check(ours: int, peer: int) -> None:
        assert (ours, peer) == (0, 0), "a row failed"
        totals = pandas.read_csv(path("ecl_totals")).groupby("by").ecl.sum().drop("left out")
        np.testing.assert_allclose(totals, pandas.read_csv(path("ecl")).ecl.sum(), rtol=1e-10)
        assert _run(*ecl)[1] < _MOST_BYTES, "the command and its workers took over 1 GB"

    fit = ["fit", path("table"), "--out", path("fits")]
    return Race(lambda: _quietly(ecl), lambda: _quietly(fit), check)


def _quietly(arguments: list[str]) -> int:
    with contextlib.redirect_stdout(io.StringIO()):
        return main(arguments)


CASES = [
    Case(
        "`ecl` on 100,000 monthly loans, three scenarios",
        "`fit` on 100,000 rows",
        _prepare,
        0.85,
        0.5,
        NEEDS,
    )
]
