"""The slowest template, recalculated as on the command line."""

import tempfile
from pathlib import Path

import numpy as np

from benchmarks.case import Case, Race
from benchmarks.cold import from_cold
from xlcredit.formulas.document import Document

_BOOK = Path(__file__).parents[2] / "workbooks" / "structural_models.xlsx"


def _spreads(book: Path) -> list[float]:
    contents = Document.open(book).contents
    return [spread for (spread,) in contents.grid(contents.named("horizon_spread"))]


def _prepare(scale: int) -> Race:
    # The check holds the folder, which is removed with it.
    folder = tempfile.TemporaryDirectory()

    def check(printed: str) -> None:
        np.testing.assert_allclose(_spreads(Path(folder.name, _BOOK.name)), _spreads(_BOOK), 1e-9)

    return from_cold(["recalc", str(_BOOK), "--out", str(Path(folder.name, _BOOK.name))], check)


CASES = [
    Case(
        "`recalc` of `structural_models.xlsx` from cold",
        "`import scipy.special`",
        _prepare,
        9,
        6,
        scales=False,
    )
]
