"""The workbook of stochastic intensities, as stored and with other data pasted in."""

from pathlib import Path

import numpy as np
import pytest

import xlcredit_udfs as udfs
from tests.app.books import named_cells, paste
from xlcredit.cli import main
from xlcredit.macros import STATUS
from xlcredit.published.datasets import MOODYS_OBSERVED
from xlcredit.templates.intensity import EXAMPLE, MATURITIES

BOOK = Path(__file__).parents[3] / "workbooks" / "intensity.xlsx"


def column(values):
    return [[value] for value in values]


def test_the_example_is_the_curve_that_about_names():
    curve = udfs.CREDIT_CURVE(
        "ajd", MATURITIES, (0.01, 0.15, 0.1, 0.25, 0.02, 0.3), "data=cds; rate=0.04"
    )
    assert [round(spread * 1e4, 1) for _, spread in curve[1:]] == EXAMPLE


def test_the_stored_bonds_are_those_of_a_finer_curve():
    parameters, *spreads = named_cells(
        BOOK, "cir_parameters", "face_spread", "treasury_spread", "market_spread"
    )
    curve = udfs.CREDIT_CURVE("cir", np.arange(1, 1001) / 50, parameters)
    for convention, shown in zip(("face", "treasury", "market"), spreads, strict=True):
        bonds = udfs.RISKY_BOND(MATURITIES, curve, 0.4, 0.04, 0.06, convention)[1:]
        assert shown[: len(bonds)] == pytest.approx([1e4 * bond[3] for bond in bonds], abs=0.05)


def test_a_negative_vasicek_hazard_is_shown_as_such(tmp_path):
    book = paste(
        BOOK, tmp_path / "mine.xlsx", years=column(range(1, 16)),
        observed=column(MOODYS_OBSERVED["Aaa"]), data_kind=[["pd"]], unit=[["percent"]],
        betas=[[0, 0, 0]], paths=[[100]],
    )  # fmt: skip
    assert main(["calibrate", str(book)]) == 0
    fitted, cir, rmse, remarks, status = named_cells(
        book, "fitted_vasicek", "fitted_cir", "fit_rmse", "fit_remarks", STATUS
    )
    assert isinstance(fitted[10], float)
    assert fitted[11:15] == ["hazard < 0"] * 4
    assert "negative hazard from year 11.7" in remarks[0]
    assert np.mean((np.array(cir[:15]) - MOODYS_OBSERVED["Aaa"]) ** 2) == pytest.approx(
        rmse[1] ** 2
    )
    assert "Fitted 3 of 3" in status[0]


def test_too_few_points_for_the_jump_diffusion_leave_the_others(tmp_path):
    book = paste(
        BOOK, tmp_path / "mine.xlsx", years=column([1, 3, 5, 10]),
        observed=column([112, 186, 232, 287]), paths=[[100]],
    )  # fmt: skip
    assert main(["calibrate", str(book)]) == 1
    cir, ajd, remarks = named_cells(book, "fitted_cir", "fitted_ajd", "fit_remarks")
    assert cir[:4] == pytest.approx([112, 186, 232, 287], abs=0.5)
    assert not any(ajd)
    assert "Too few points" in remarks[2]
