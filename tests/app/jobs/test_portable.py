"""`xlcredit portable`: the copy is live in IronCalc, loses nothing, and can come back."""

import zipfile
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from openpyxl.chart import LineChart, Reference
from openpyxl.formatting.rule import FormulaRule
from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink
from openpyxl.worksheet.formula import ArrayFormula

import xlcredit
from tests.app.books import named_cells, paste, value_at, write_book
from tests.app.lambdas.ironcalc_books import IronCalc
from xlcredit.cli import main
from xlcredit.lambdas.stored_form import problems_of
from xlcredit.macros import STATUS
from xlcredit.templates import all_templates
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.reading import read_contents
from xlcredit_udfs import BC_PD, CDS_BOOTSTRAP, CURVE_PD, EBC_PD

ROOT = Path(__file__).parents[3]
QUOTES = [[1, 0.01], [5, 0.02]]
CURVE = CDS_BOOTSTRAP(QUOTES, 0.4, 0.03)


def contents_of(path):
    return read_contents(Package.open(path))


def formulas_of(path):
    return {str(cell): formula.text for cell, formula in contents_of(path).formulas.items()}


def copy_of(folder, cells, names=None):
    return xlcredit.portable(write_book(folder / "book.xlsx", cells, names))


@pytest.fixture(scope="module")
def book(tmp_path_factory):
    def decorate(workbook):
        chart = LineChart()
        chart.add_data(Reference(workbook["S"], 2, 1, 2, 3))
        workbook["S"].add_chart(chart, "H10")
        workbook["S"].conditional_formatting.add("B1", FormulaRule(["BC_PD(A1,2,0.2,1)>0.1"]))

    cells = {
        "A1": 5, "A2": 0.4, "D1": 1, "E1": 0.01, "D2": 5, "E2": 0.02,
        "B1": "=EBC_PD(A1,1.09,0.14,0.25,1)",
        "B2": '=100*bc_pd(A1,2,0.2,1)+LEN("BC_PD(")',
        "B3": "=twice",
        "A5": ArrayFormula("A5:L7", "=CDS_BOOTSTRAP(D1:E2,A2,0.03)"),
        "B4": "=CURVE_PD(A1,A5:L7)",
        "Other!A1": "=CDS_SPREAD(S!A1,S!A5:L7,0.4,0.03)",
    }  # fmt: skip
    path = tmp_path_factory.mktemp("portable") / "book.xlsx"
    return write_book(path, cells, {"twice": "2*BC_PD(S!$A$1,2,0.2,1)"}, decorate)


@pytest.fixture(scope="module")
def report(book):
    return xlcredit.portable(book)


def test_the_copy_has_cached_values_and_follows_its_inputs(report):
    assert report.path.name == "book_portable.xlsx"
    assert value_at(report.path, "B1") == pytest.approx(EBC_PD(5, 1.09, 0.14, 0.25, 1))
    sheet = IronCalc(report.path)
    sheet.enter("A1", "3")
    expected = [EBC_PD(3, 1.09, 0.14, 0.25, 1), 100 * BC_PD(3, 2, 0.2, 1) + 6]
    computed = [sheet[f"B{row}"] for row in (1, 2, 4)]
    assert computed == pytest.approx([*expected, CURVE_PD(3, CURVE)], rel=1e-12)


def test_a_frozen_cell_keeps_its_value_only_while_its_inputs_stay(report):
    sheet = IronCalc(report.path)
    assert sheet["C7"] == CURVE[2][2]
    assert sheet.value("Other", 1, 1) == pytest.approx(0.02)
    for cell, changed, original in (("A2", "0.4000001", "0.4"), ("E2", "0.021", "0.02")):
        sheet.enter(cell, changed)
        assert sheet["C7"] == sheet["B4"] == "#N/A"
        sheet.enter(cell, original)
        assert sheet["C7"] == CURVE[2][2]


def test_frozen_cells_are_shaded_and_listed(report):
    assert report.frozen == {
        "S!A5:L7": "CDS_BOOTSTRAP needs the add-in",
        "Other!A1": "CDS_SPREAD needs the add-in",
    }
    workbook = openpyxl.load_workbook(report.path)
    assert {str(each.sqref) for each in workbook["S"].conditional_formatting} == {"B1", "A5:L7"}
    assert ("S", "A5:L7", "CDS_BOOTSTRAP needs the add-in") in workbook["Frozen cells"].values


def test_it_has_only_the_names_that_it_needs_and_excel_would_take_them(report):
    names = openpyxl.load_workbook(report.path).defined_names
    assert {name for name, each in names.items() if not each.hidden} == {
        "twice", "XLC.EBC_PD", "XLC.BC_PD", "XLC.CURVE_PD", "XLC.FROZEN.CDS_BOOTSTRAP",
        "XLC.FROZEN.CDS_SPREAD",
    }  # fmt: skip
    assert names["twice"].attr_text == "2*XLC.BC_PD(S!$A$1,2,0.2,1)"
    everything = " ".join(each.attr_text for each in names.values())
    for name, each in names.items():
        assert not each.hidden or name in everything or name == "XLC._frozen_list"
        if "LAMBDA" in each.attr_text:
            assert not problems_of(name, each.attr_text, each.comment or "")


def test_nothing_of_the_original_is_lost(book, report):
    old, new = Package.open(book).parts, Package.open(report.path).parts
    assert old.keys() <= new.keys()
    assert all(new[part] == old[part] for part in old if "chart" in part or "drawing" in part)
    assert b"XLC.BC_PD(A1,2,0.2,1)&gt;0.1" in new["xl/worksheets/sheet1.xml"]


def test_restoring_gives_the_original_back(book, report, tmp_path):
    back = xlcredit.portable(report.path, tmp_path / "back.xlsx", restore=True).path
    assert formulas_of(back) == {
        cell: text.replace("bc_pd", "BC_PD") for cell, text in formulas_of(book).items()
    }
    assert contents_of(back).names == contents_of(book).names
    assert Package.open(back).parts.keys() == Package.open(book).parts.keys()
    assert len(openpyxl.load_workbook(back)["S"].conditional_formatting) == 1


def test_recalc_refreshes_the_frozen_cells_of_an_edited_copy(report, tmp_path):
    workbook = openpyxl.load_workbook(report.path)
    workbook["S"]["A2"], workbook["S"]["C1"] = 0.25, "=XLC.CIR_PD(5,0.02,0.3,0.03,0.1)"
    workbook.save(edited := tmp_path / "edited.xlsx")
    again = xlcredit.recalc(edited)
    assert again.frozen == report.frozen
    assert contents_of(again.path).sheets.keys() == contents_of(report.path).sheets.keys()
    sheet = IronCalc(again.path)
    assert sheet["C7"] == CDS_BOOTSTRAP(QUOTES, 0.25, 0.03)[2][2]
    assert sheet["C1"] == pytest.approx(xlcredit.CIR_PD(5, 0.02, 0.3, 0.03, 0.1))


def test_values_only_leaves_no_trace_of_the_copy(report, tmp_path):
    plain = xlcredit.recalc(report.path, tmp_path / "plain.xlsx", values=True).path
    assert list(contents_of(plain).sheets) == ["S", "Other"]
    assert value_at(plain, "C7") == CURVE[2][2]


def test_a_copy_that_repair_formulas_has_bound_again_stays_bound(report, tmp_path):
    package = Package.open(report.path)
    for part in ("xl/worksheets/sheet1.xml", "xl/worksheets/sheet2.xml"):
        package.parts[part] = package.parts[part].replace(b"XLC.FROZEN.", b"").replace(b"XLC.", b"")
    (repaired := tmp_path / "repaired.xlsx").write_bytes(package.to_bytes())
    contents = contents_of(xlcredit.recalc(repaired).path)
    assert list(contents.sheets) == ["S", "Other"]
    assert list(contents.names) == [("", "twice")]


@pytest.mark.parametrize(
    ("cells", "expected", "why"),
    [
        ({"A1": '=BC_PD(5,2,"20%",1)'}, BC_PD(5, 2, 0.2, 1), "is text"),
        (
            {"A1": '=CURVE_PD(1,{"6M",0.01;"2Y",0.04})'},
            CURVE_PD(1, [[0.5, 0.01], [2, 0.04]]),
            "two columns of years and decimals",
        ),
        (
            {"A1": '=CDS_UPFRONT(B1,"5Y",0.02,0.01,0.4,0.03)', "B1": date(2024, 5, 3)},
            xlcredit.CDS_UPFRONT("2024-05-03", "5Y", 0.02, 0.01, 0.4, 0.03),
            "needs the add-in",
        ),
    ],
)
def test_a_call_that_only_the_add_in_can_read_is_frozen(tmp_path, cells, expected, why):
    report = copy_of(tmp_path, cells)
    assert why in report.frozen["S!A1"]
    assert IronCalc(report.path)["A1"] == pytest.approx(expected, rel=1e-12)


def test_a_date_that_the_add_in_refuses_does_not_become_a_number(tmp_path):
    report = copy_of(tmp_path, {"A1": "=BC_PD(B1,2,0.2,1)", "B1": date(2030, 1, 1)})
    assert IronCalc(report.path)["A1"] == "#VALUE!"


def test_the_workbooks_own_names_do_not_capture_the_variables(tmp_path):
    names = {"t": "S!$B$1", "sigma": "S!$B$1", "x": "S!$B$1"}
    report = copy_of(tmp_path, {"A1": "=BC_PD(5,2,0.2,1)", "B1": 9}, names)
    assert IronCalc(report.path)["A1"] == pytest.approx(BC_PD(5, 2, 0.2, 1))


def test_a_name_of_the_analysts_with_our_prefix_survives(tmp_path):
    names = {"XLC.MY_LOSS": "_xlfn.LAMBDA(_xlpm.t,0.6*BC_PD(_xlpm.t,2,0.2,1))"}
    copy = copy_of(tmp_path, {"A1": "=XLC.MY_LOSS(5)"}, names).path
    assert IronCalc(xlcredit.recalc(copy).path)["A1"] == pytest.approx(0.6 * BC_PD(5, 2, 0.2, 1))


def test_the_link_to_the_add_in_is_dropped(tmp_path):
    def link(workbook):
        for target in ("xlcredit.xlam", "rates.xlsx"):
            each = ExternalLink(ExternalBook(id="rId1"))
            each.file_link = Relationship(
                Id="rId1", type="externalLinkPath", Target=target, TargetMode="External"
            )
            workbook._external_links.append(each)

    cells = {"A1": "=[1]!BC_PD(5,2,0.2,1)", "A2": "=[2]Sheet1!A1"}
    copy = xlcredit.portable(write_book(tmp_path / "linked.xlsx", cells, edit=link)).path
    assert formulas_of(copy) == {"S!A1": "XLC.BC_PD(5,2,0.2,1)", "S!A2": "[1]Sheet1!A1"}
    with zipfile.ZipFile(copy) as archive:
        everything = b"".join(map(archive.read, archive.namelist()))
    assert b"rates.xlsx" in everything
    assert b"xlcredit.xlam" not in everything


def test_the_command_lists_what_is_frozen_and_never_overwrites_its_input(book, tmp_path, capsys):
    assert main(["portable", str(book), "--out", str(tmp_path / "sent.xlsx")]) == 0
    assert "S!A5:L7: CDS_BOOTSTRAP needs the add-in" in capsys.readouterr().out
    before = book.read_bytes()
    assert main(["portable", str(book), "--out", str(book)]) == 2
    assert book.read_bytes() == before


def test_fit_writes_a_portable_workbook_that_calibrate_accepts(tmp_path, capsys):
    table = tmp_path / "rates.csv"
    table.write_text("name,1,2,3,5,7\nB,4%,9%,13%,19%,23%\n")
    assert main(["fit", str(table), "--model", "bc", "--portable", "--out", "fit.csv"]) == 2
    assert "must end in .xlsx" in capsys.readouterr().err
    assert main(["fit", str(table), "--model", "bc", "--portable"]) == 0
    contents = contents_of(path := tmp_path / "rates_fit.xlsx")
    fitted, observed, status = (contents.named(n).first for n in ("fitted", "observed", STATUS))
    sheet = IronCalc(path)
    assert sheet.value(*fitted) == pytest.approx(contents.values[fitted], rel=1e-12)
    assert sheet.value(*status).startswith("Fitted 1 of 1")
    sheet.enter(observed.a1, "0.05", observed.sheet)
    assert sheet.value(*status).startswith("OUT OF DATE")

    rows = [[BC_PD(t, 1.5, 0.1, 1) for t in (1, 2, 3, 5, 7)]]
    xlcredit.calibrate(edited := paste(path, tmp_path / "edited.xlsx", observed=rows))
    assert named_cells(edited, "parameters")[0][:2] == pytest.approx([1.5, 0.1], rel=1e-5)
    assert IronCalc(edited).value(*fitted) == pytest.approx(rows[0][0], rel=1e-5)


@pytest.mark.slow
@pytest.mark.parametrize("name", sorted(set(all_templates()) - {"self_test"}))
def test_the_calls_of_every_template_keep_their_values(name, tmp_path):
    report = xlcredit.portable(ROOT / "workbooks" / f"{name}.xlsx", tmp_path / "copy.xlsx")
    assert not report.kept
    contents, sheet = contents_of(report.path), IronCalc(report.path)
    calls = [formula for formula in contents.formulas.values() if "XLC." in formula.text]
    cached = {cell: contents.values[cell] for call in calls for cell in call.area.cells()}
    computed = {cell: sheet.value(*cell) for cell in cached}
    assert computed == {
        cell: pytest.approx(value, rel=1e-9, abs=1e-13) if isinstance(value, float) else value
        for cell, value in cached.items()
    }
