from pathlib import Path

import openpyxl
import pytest

from tests.app.books import named_cells, paste, write_book
from xlcredit.cli import main
from xlcredit.formulas.document import Document
from xlcredit.jobs.calibration import IDENTITY, names_to_read, run_calibration
from xlcredit.jobs.template_files import write_templates
from xlcredit.jobs.workbooks import calibrate
from xlcredit.macros import STATUS, Macro, Outcome, Write
from xlcredit.macros.files import read_ranges
from xlcredit.xlsx.package import Package
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_udfs import BC_PD, EBC_PD

WORKBOOKS = Path(__file__).parents[3] / "workbooks"
KATZ, LEI = WORKBOOKS / "katz_shokhirev.xlsx", WORKBOOKS / "lei_hawkins.xlsx"


def column(values):
    return [[value] for value in values]


def test_katz_shokhirev_holds_the_least_squares_fit():
    # From an independent multi-start search with SciPy.
    x0, rmsd, live = named_cells(KATZ, "fit_x0", "fit_rmsd", "live_rmsd")
    assert x0 == pytest.approx([2.07158, 1.10693, 2.91009, 1.83379], abs=2e-5)
    assert rmsd == pytest.approx([0.75920, 0.13927, 0.45648, 0.27356], abs=1e-5)
    assert live == pytest.approx(rmsd, rel=1e-10)


def test_lei_hawkins_holds_the_eight_year_fits():
    names = ("separate_x0", "separate_a", "common_x0", "common_drift", "own_better", "own_worse")
    x0, a, common, [drift], [better], [worse] = named_cells(LEI, *names)
    assert [x0[3], a[3], x0[5], a[5]] == pytest.approx([3.3882, 0.4537, 2.2825, 0.0774], abs=1e-4)
    assert [drift, common[0], common[6]] == pytest.approx([0.0826, 7.9331, 1.5129], abs=1e-4)
    assert (better, worse) == ("Baa", "Ba")


@pytest.mark.parametrize(("rows", "unit", "scale"), [(6, "percent", 100), (40, "decimal", 1)])
def test_pasted_data_are_fitted_and_nothing_else_changes(tmp_path, rows, unit, scale):
    years = [step / 2 for step in range(1, rows + 1)]
    rates = [scale * EBC_PD(t, 1.2, 0.1, 0.3, 1) for t in years]
    book = paste(
        KATZ, tmp_path / "mine.xlsx",
        years=column(years), observed_1=[], observed_2=column(rates), unit=[[unit]],
    )  # fmt: skip
    before = Package.open(book).parts
    report = calibrate(book)
    assert not report.errors
    assert not report.kept
    x0, k, fitted, [status] = named_cells(book, "fit_x0", "fit_k", "ebc_pd_2", STATUS)
    assert (x0[1], k[1]) == pytest.approx((1.2, 0.3), rel=1e-5)
    assert x0[2:] == [None, None]
    assert fitted[:rows] == pytest.approx(rates, rel=1e-5)
    assert set(fitted[rows:]) <= {""}
    assert status.startswith(f"Calibrated B. Rates read as {unit}")
    after = Package.open(book).parts
    assert all("worksheets/sheet" in part for part in before if before[part] != after[part])


def test_fewer_ratings_with_a_gap_stay_in_their_rows(tmp_path):
    years = [1, 2, 3, 5, 7]
    curves = [[100 * BC_PD(t, x0, 0.2, 1) for t in years] for x0 in (4, 3, 2)]
    book = paste(
        LEI, tmp_path / "mine.xlsx",
        years=[years], ratings=[["=1+1"], [], ["2"], ["Weak"]],
        observed=[curves[0], [], *curves[1:]],
    )  # fmt: skip
    assert not calibrate(book).errors
    names, x0 = named_cells(book, "fitted_ratings", "common_x0")
    assert names[:5] == ["=1+1", None, "2", "Weak", None]
    assert [x0[0], x0[2], x0[3]] == pytest.approx([4, 3, 2], rel=1e-6)


def test_decimals_read_as_percent_are_flagged(tmp_path):
    rates = column(BC_PD(t, 2, 0.2, 1) for t in range(1, 21))
    book = paste(KATZ, tmp_path / "mine.xlsx", observed_1=[], observed_2=rates)
    assert "CHECK THE UNIT" in calibrate(book).status


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"observed_2": column([5, 4, 6, 7, 8])}, "B cannot be fitted"),
        ({"observed_1": [], "observed_2": []}, "is empty"),
        ({"years": column([1, 2, 3])}, "beside no year"),
        ({"unit": [["decimal"]]}, "100%"),
        ({"xlcredit_format": [[99]]}, "format version 99"),
        ({"xlcredit_template": [["later"]]}, "no template called 'later'"),
    ],
)
def test_a_failed_calibration_changes_nothing_and_says_why(tmp_path, capsys, change, message):
    book = paste(KATZ, tmp_path / "mine.xlsx", **change)
    original = book.read_bytes()
    assert main(["calibrate", str(book)]) == 2
    assert message in capsys.readouterr().err
    assert book.read_bytes() == original


def test_any_other_workbook_is_refused(tmp_path):
    with pytest.raises(InputError, match="not an xlcredit template"):
        calibrate(write_book(tmp_path / "other.xlsx", {"A1": 1}))


def test_inputs_may_be_formulas_but_results_may_not(tmp_path):
    def with_formula(name, formula):
        workbook, cell = (
            openpyxl.load_workbook(KATZ),
            Document.open(KATZ).contents.named(name).first,
        )
        workbook[cell.sheet][cell.a1] = formula
        workbook.save(tmp_path / "mine.xlsx")
        return tmp_path / "mine.xlsx"

    report = calibrate(with_formula("observed_2", "=4+0.51"), tmp_path / "out.xlsx")
    assert named_cells(report.path, "fit_x0")[0][1] == pytest.approx(1.10693, abs=2e-5)
    with pytest.raises(InputError, match="holds a formula"):
        calibrate(with_formula("fit_x0", "=1+1"))


def test_a_host_gets_writes_of_each_ranges_size():
    contents = Document.open(KATZ).contents
    ranges = read_ranges(contents, names_to_read(read_ranges(contents, IDENTITY)))
    writes = dict(run_calibration(ranges).writes)
    assert writes["fit_k"] == [
        [None, pytest.approx(0.25213, abs=2e-5), None, pytest.approx(0.19895, abs=2e-5)]
    ]
    del ranges["years"]
    with pytest.raises(CreditError, match="no range named years"):
        run_calibration(ranges)


def test_results_are_padded_and_never_cut():
    macro = Macro(lambda ranges: Outcome({"out": ranges.cells("in")}, "Done"), ["in"], ["out"])
    ranges = {"in": [[1, float("nan")]], "out": [[9], [9], [9]], STATUS: [[None]]}
    assert macro.run(ranges).writes == [
        Write("out", [[1], [None], [None]]),
        Write(STATUS, [["Done"]]),
    ]
    with pytest.raises(InputError, match="need 2 x 1 cells"):
        macro.run(ranges | {"out": [[9]]})


def test_templates_replaces_only_its_own_unchanged_files(tmp_path):
    (book := tmp_path / KATZ.name).write_bytes(KATZ.read_bytes())
    assert write_templates(tmp_path, ["katz_shokhirev"]) == [book]
    changed = paste(book, book, rating_1=[["Mine"]]).read_bytes()
    with pytest.raises(InputError, match="--force"):
        write_templates(tmp_path)
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [changed]
    assert main(["templates", str(tmp_path), "--only", KATZ.name, "--force"]) == 0
    assert named_cells(book, "rating_1") == [["BB"]]
    with pytest.raises(InputError, match="Choose from"):
        write_templates(tmp_path, ["../other"])
