"""10,000 of our cells in LibreOffice, against the same closed form in Calc's own functions.

Each side is what an analyst waits for: start Calc, open the workbook, and compute every cell.
"""

import os
import subprocess
import tempfile
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np
import openpyxl

from benchmarks.case import Case, Race
from xlcredit.addin.libreoffice import installation, uno_path

_OURS = "=BC_PD(A{0},B{0},C{0},D{0})"
_PLAIN = (
    "=NORMSDIST((-B{0}-C{0}*A{0})/(D{0}*SQRT(A{0})))"
    "+EXP(-2*C{0}*B{0}/D{0}^2)*NORMSDIST((-B{0}+C{0}*A{0})/(D{0}*SQRT(A{0})))"
)


def _workbook(path: Path, inputs: np.ndarray, formula: str) -> Path:
    book = openpyxl.Workbook()
    for number, row in enumerate(inputs.tolist(), 1):
        book.active.append([*row, formula.format(number)])
    book.save(path)
    return path


def _computed(folder: tempfile.TemporaryDirectory, flags: list[str], book: Path) -> np.ndarray:
    convert = ["--headless", "--convert-to", "csv", "--outdir", folder.name, book]
    command = [installation.program("soffice"), *flags, *convert]
    # An active virtual environment would replace the packages of Calc's own Python.
    subprocess.run(command, check=True, capture_output=True, env=os.environ | {"PATH": os.defpath})
    return np.loadtxt(book.with_suffix(".csv"), delimiter=",", usecols=4)


def _prepare(scale: int) -> Race:
    # The race holds the folder, which is removed with it.
    folder = tempfile.TemporaryDirectory()
    with mock.patch.dict(os.environ, {installation.PROFILE_VARIABLE: f"{folder.name}/profile"}):
        installation.install()
        uno_path.remove(Path(folder.name, "profile").resolve().as_uri())
        computed = partial(_computed, folder, installation.profile_flags())
    low, high = (0.5, 0.5, -0.1, 0.5), (20, 4, 0.4, 1.5)
    inputs = np.random.default_rng(1).uniform(low, high, (10_000 * scale, 4))
    # A profile's first start is much slower than the rest.
    computed(_workbook(Path(folder.name, "first.xlsx"), inputs[:2], _OURS))
    return Race(
        ours=partial(computed, _workbook(Path(folder.name, "ours.xlsx"), inputs, _OURS)),
        peer=partial(computed, _workbook(Path(folder.name, "plain.xlsx"), inputs, _PLAIN)),
        check=partial(np.testing.assert_allclose, rtol=1e-9, atol=1e-14),
    )


CASES = [Case("10,000 of our cells in LibreOffice", "10,000 plain formulas", _prepare, 2.5, 1.3)]
