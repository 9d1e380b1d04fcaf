"""Each template in a LibreOffice window, used as a person uses it. No cell may be left stale."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

from tests.app.addin.headless_calc import is_same, running_calc, uno_python
from xlcredit.addin.libreoffice.installation import PROFILE_VARIABLE
from xlcredit.cli import main
from xlcredit.formulas.document import Document
from xlcredit.kit.input_record import OUT_OF_DATE
from xlcredit.macros import STATUS
from xlcredit.templates import all_templates
from xlcredit.xlsx.addresses import Address

ROOT = Path(__file__).parents[3]

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def display():
    if uno_python() is None or shutil.which("Xvfb") is None:
        missing = "LibreOffice Calc, python3-uno and Xvfb are not all installed"
        (pytest.fail if os.environ.get("XLCREDIT_REQUIRE_LIBREOFFICE") else pytest.skip)(missing)
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1600x1000x24", "-nolisten", "tcp"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        yield f":{server.stdout.readline().strip()}"
        server.terminate()


@pytest.fixture(scope="module")
def calc(display, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv(PROFILE_VARIABLE, str(tmp_path_factory.mktemp("profile")))
        assert main(["install", "--libreoffice"]) == 0
        with running_calc(display=display) as running:
            yield running


def shown(calc):
    """Calc trims the text that a formula was stored with."""
    return {
        Address(sheet, row, column): value.strip() if isinstance(value, str) else value
        for sheet, rows in calc.everything().items()
        for row, values in enumerate(rows, 1)
        for column, value in enumerate(values, 1)
    }


def stale_cells(calc):
    """Those that a hard recalculation changes, with both values."""
    seen = shown(calc)
    calc.recalculate_hard()
    return {str(at): (seen[at], right) for at, right in shown(calc).items() if seen[at] != right}


def an_edit(contents, macro):
    """A typed number in the largest table that the macro reads, made a little smaller."""

    def numbers(name):
        area = contents.named(name)
        typed = [cell for cell in area.cells() if cell not in contents.formulas] if area else []
        return [
            cell for cell in typed if isinstance(x := contents.values.get(cell), float) and x % 1
        ]

    cells = max(map(numbers, macro.reads), key=len)
    # A borrower's loans must keep one PD, or Calibrate refuses in a dialog.
    labels = {cell.row: contents.values.get(cell._replace(column=2)) for cell in cells}
    cell = min(cells, key=lambda cell: list(labels.values()).count(labels[cell.row]))
    return cell.sheet, cell.a1, f"{contents.values[cell] * 0.999:.12f}"


def open_edit_and_calibrate(calc, book, folder):
    """Returns the status after each of the three. No recalculation is forced until the end."""
    contents, macro = Document.open(book).contents, all_templates()[book.stem].macro
    calc.double_click(shutil.copy(book, folder))
    statuses = []
    if macro:
        opened = shown(calc)
        assert not [str(at) for at, was in contents.values.items() if not is_same(was, opened[at])]
        statuses.append(calc.value(STATUS))
        calc.type_at(*an_edit(contents, macro))
        statuses.append(calc.value(STATUS))
        calc.choose("Calibrate")
        statuses.append(calc.value(STATUS))
    assert not stale_cells(calc)
    return statuses


@pytest.mark.parametrize("name", sorted(all_templates()))
def test_no_cell_of_a_template_is_stale(calc, name, tmp_path):
    statuses = open_edit_and_calibrate(calc, ROOT / "workbooks" / f"{name}.xlsx", tmp_path)
    assert [each.startswith(OUT_OF_DATE) for each in statuses] in ([], [False, True, False])


def test_no_cell_of_a_released_workbook_is_stale(calc, tmp_path):
    book = ROOT / "tests" / "releases" / "3d97468" / "katz_shokhirev.xlsx"
    assert open_edit_and_calibrate(calc, book, tmp_path)[-1].startswith("Calibrated BB and B.")


@pytest.mark.parametrize(("name", "typed"), [("assets", "90"), ("years", "-1")])
def test_an_edit_to_the_structural_models_gives_what_recalc_gives(calc, name, typed, tmp_path):
    """An impossible horizon sends the rows that are solved at once to each cell's own call."""
    book = ROOT / "workbooks" / "structural_models.xlsx"
    document = Document.open(book)
    cell = document.contents.named(name).first
    document.write({cell: float(typed)})
    expected = document.recalculate().values
    calc.double_click(shutil.copy(book, tmp_path))
    calc.type_at(cell.sheet, cell.a1, typed)
    seen = shown(calc)
    numbers = {at: value for at, value in expected.items() if isinstance(value, float)}
    assert not [str(at) for at, value in numbers.items() if not is_same(value, seen[at])]
