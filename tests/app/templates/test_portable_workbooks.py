"""The two shipped workbooks that need no add-in, evaluated in IronCalc."""

from pathlib import Path

import openpyxl
import pytest

from tests.app.lambdas.ironcalc_books import IronCalc
from xlcredit.jobs.template_files import write_templates
from xlcredit.lambdas.copies import live_names
from xlcredit.lambdas.library import portable_functions
from xlcredit.lambdas.stored_form import problems_of
from xlcredit.templates._checks import NOT_RUN
from xlcredit.templates._portable import PORTABLE_TEMPLATES
from xlcredit.xlsx.bare_names import called_in
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.reading import read_contents

FOLDER = Path(__file__).parents[3] / "workbooks" / "portable"
REGENERATE = "run: xlcredit templates workbooks/portable --portable --force"


def contents_of(name, folder=FOLDER):
    return read_contents(Package.open(folder / f"{name}.xlsx"))


@pytest.mark.parametrize("name", PORTABLE_TEMPLATES)
def test_each_calls_every_portable_function_by_a_name_that_excel_would_take(name):
    contents = contents_of(name)
    called = {each for formula in contents.formulas.values() for each in called_in(formula.text)}
    assert called & set(live_names(contents)) >= portable_functions().keys(), REGENERATE
    for key, each in openpyxl.load_workbook(FOLDER / f"{name}.xlsx").defined_names.items():
        if "LAMBDA" in each.attr_text:
            assert not problems_of(key, each.attr_text, each.comment or "")


def test_the_self_test_stores_no_verdict_and_passes():
    contents = contents_of("portable_self_test")
    verdict = contents.named("verdict").first
    assert contents.values[verdict] == NOT_RUN
    assert IronCalc(FOLDER / "portable_self_test.xlsx").value(*verdict) == "PASS"


@pytest.mark.slow
def test_the_starters_examples_give_the_engines_values():
    contents, sheet = contents_of("portable_starter"), IronCalc(FOLDER / "portable_starter.xlsx")
    assert "Frozen cells" not in contents.sheets
    cached = {cell: contents.values[cell] for cell in contents.formulas}
    assert all(isinstance(value, float) for value in cached.values())
    assert {cell: sheet.value(*cell) for cell in cached} == pytest.approx(cached, rel=1e-9, abs=0)


@pytest.mark.slow
def test_the_stored_workbooks_are_current(tmp_path):
    for path in write_templates(tmp_path, portable=True):
        stored, fresh = contents_of(path.stem), contents_of(path.stem, tmp_path)
        assert stored.formulas == fresh.formulas, REGENERATE
        assert live_names(stored) == live_names(fresh), REGENERATE
