"""The manual's examples run, its figures are current, and its links and names lead somewhere."""

import csv
import re
import shlex
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula

import xlcredit
from xlcredit.cli import main
from xlcredit.published.validation import validation_page
from xlcredit.templates import all_templates
from xlcredit_udfs.registry import all_functions

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
GUIDES_WITH_A_SHEET = [page for page in PAGES if "csv` at A1" in page.read_text("utf-8")]
NUMBER = re.compile(r"[-+]?\d[\d,]*(?:\.\d+)?(?:e[-+]?\d+)?")

each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: str(page.relative_to(ROOT)))


def blocks(page, language):
    return re.findall(
        rf"^```{language}\n(.*?)^```", page.read_text("utf-8"), re.DOTALL | re.MULTILINE
    )


@each_page
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    """A `csv` block is saved under the name in its fence; `console` output must appear as shown."""
    monkeypatch.chdir(tmp_path)
    for name, text in re.findall(r"```csv (\S+)\n(.*?)```", page.read_text("utf-8"), re.DOTALL):
        Path(name).write_text(text, encoding="utf-8")
    for code in blocks(page, "python"):
        exec(code, {"__name__": "example"})
    for session in blocks(page, "console"):
        for command, shown in re.findall(r"^\$ xlcredit (.*)\n((?:(?!\$ ).*\n)*)", session, re.M):
            capsys.readouterr()
            assert main(shlex.split(command)) == (2 if "xlcredit: " in shown else 0), command
            printed = " ".join("".join(capsys.readouterr()).split())
            for part in re.split(r"\.\.\.|\n", shown):
                assert " ".join(part.split()) in printed


@each_page
def test_formulas_give_the_figure_beside_them(page):
    pairs = re.findall(r"`(=[A-Z][A-Z0-9_]+\([^`]*\))` \| (-?\d+\.\d+) \|", page.read_text("utf-8"))
    for formula, shown in pairs:
        digits = len(shown.partition(".")[2])
        assert f"{xlcredit.evaluate(formula):.{digits}f}" == shown, formula


@pytest.mark.parametrize("page", GUIDES_WITH_A_SHEET, ids=lambda page: page.stem)
def test_a_guides_formulas_work_on_the_data_that_it_says_to_paste(page, tmp_path):
    text = page.read_text("utf-8")
    tables = dict(re.findall(r"```csv (\S+)\n(.*?)```", text, re.DOTALL))
    book = openpyxl.Workbook()
    sheet = book.active
    for name, corner in re.findall(r"`(\S+\.csv)` at ([A-Z]\d+)", text):
        for i, row in enumerate(csv.reader(tables[name].splitlines())):
            for j, typed in enumerate(row):
                sheet[corner].offset(i, j).value = as_pasted(typed)
    cells = []
    rows = re.findall(r"(?m)^\|(?: ([A-Z]\d+) \|)? `(=.+)` \| (.+) \|$", text)
    for place, (cell, formula, gives) in enumerate(rows, 100):
        cells.append(cell or f"A{place}")
        spill = re.search(r"in ([A-Z]\d+:[A-Z]\d+)", gives)
        sheet[cells[-1]] = ArrayFormula(spill[1] if spill else cells[-1], formula)
    book.save(tmp_path / "guide.xlsx")
    saved = openpyxl.load_workbook(xlcredit.recalc(tmp_path / "guide.xlsx").path, data_only=True)
    assert len(cells) > 1
    for cell in cells:
        assert saved.active[cell].value and saved.active[cell].data_type != "e", cell


def as_pasted(typed):
    if not re.fullmatch(r"-?[\d.]+%?", typed):
        return typed or None
    return float(typed[:-1]) / 100 if typed.endswith("%") else float(typed)


@each_page
def test_links_and_function_names_exist(page):
    text = page.read_text("utf-8")
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    prefixes = {name.partition("_")[0] for name in all_functions()}
    for name, prefix in re.findall(r"`=?(([A-Z][A-Z0-9]+)_[A-Z0-9_]*[A-Z0-9])[`(]", text):
        if prefix in prefixes:
            assert any(known.startswith(name) for known in all_functions()), name


@each_page
def test_no_page_is_long(page):
    assert len(page.read_text("utf-8").splitlines()) <= 600


def test_every_template_is_listed():
    page = (ROOT / "docs" / "workbooks.md").read_text("utf-8")
    assert set(re.findall(r"^\| `(\w+)\.xlsx` \|", page, re.MULTILINE)) == set(all_templates())


def test_the_validation_page_is_current():
    """Optimisers end a little apart on other processors, so only the words must be the same."""
    stored, fresh = (ROOT / "docs" / "validation.md").read_text("utf-8"), validation_page()
    advice = "run: xlcredit validate --out docs/validation.md"
    assert NUMBER.split(stored) == NUMBER.split(fresh), advice
    for old, new in zip(stored.splitlines(), fresh.splitlines(), strict=True):
        cells = [line.split(" | ") for line in (old, new)]
        if len(cells[0]) == 4 and NUMBER.fullmatch(cells[0][2]):
            before, now = (float(row[2].replace(",", "")) for row in cells)
            assert now == pytest.approx(before, rel=1e-3, abs=1e-6), advice
