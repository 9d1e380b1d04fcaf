import math
import subprocess
import sys
from datetime import date

import pytest
from openpyxl.utils.datetime import CALENDAR_MAC_1904
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table

from tests.app.books import write_book
from xlcredit.cli import main
from xlcredit.formulas.document import Document
from xlcredit.jobs.workbooks import evaluate
from xlcredit.xlsx.bare_names import with_bare_names
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_udfs import BC_PD, BC_SPREAD, EBC_PD
from xlcredit_udfs.arguments import Date, Range
from xlcredit_udfs.cells import CellError
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.registry import all_functions

DATA = {
    **{f"A{row}": row for row in range(1, 6)},
    "B1": 1.5,
    "B3": 2.5,
    "B4": "x",
    "B5": 7,
    "O t!A1": 10,
    "P!A1": 20,
}
NAMES = {"xs": "S!$A$1:$A$5", "half": "0.5", "two": "half*4", "left": "S!XFD1"}


@pytest.fixture
def computed(tmp_path):
    def run(cells, edit=None):
        book = write_book(tmp_path / "book.xlsx", DATA | cells, NAMES, edit)
        evaluation = Document.open(book).recalculate()
        return {cell.a1: value for cell, value in (evaluation.values | evaluation.kept).items()}

    return run


@pytest.fixture
def declare(monkeypatch):
    def add(arguments, implementation):
        function = Function("PROBE", "", "", arguments, implementation, ())
        monkeypatch.setitem(all_functions(), "PROBE", function)

    return add


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=xs*2", 6),  # the name's cell in the formula's own row
        ("=SUM(xs)+two", 17),
        ("=SUM('O t:P'!A1)", 30),
        ("=SUMPRODUCT(EXP(-xs))", sum(math.exp(-x) for x in range(1, 6))),
        ("=SUMPRODUCT(NORMSDIST(xs-3))", 2.5),
        ("=SUMPRODUCT(ISNUMBER(B1:B5)*xs)", 9),
        ("=SUMPRODUCT(1/COUNTIF(xs,xs))", 5),
        ("=SUMPRODUCT(ROW(xs),xs)", 55),
        ("=SUMXMY2(xs,B1:B5)", 4.5),
        ("=SUM(MMULT({1,-2;3,4},{1;1}))", 6),
        ("=SUM(A1:INDEX(xs,3))+SUM(OFFSET(A1,1,0,2,1))", 11),
        ('=INDIRECT("A"&2)', 2),
        ("=0.1+0.2=0.3", True),
        ('=0.1+0.2&"""x"', '0.3"x'),
        ("=1-2-3-(4-5)+8/2/2/(4/2)+-2^2", 2),
        ("=B2", 0),
        ("=" + "+".join(["A1"] * 150), 150),
        ("=LN(BC_PD(A5,2,0.2,1))", math.log(BC_PD(5, 2, 0.2, 1))),
        ("=SUM(BC_PD(xs,2,0.2,1))", sum(BC_PD(t, 2, 0.2, 1) for t in range(1, 6))),
        ("=BC_SPREAD(5,2,0.2,1,)", BC_SPREAD(5, 2, 0.2, 1)),
        ("=XLC.BC_PD(5,2,0.2,1)", BC_PD(5, 2, 0.2, 1)),
        ("=SUM(A1:A4 A3:B5)", 7),
        ("=[1]!BC_PD(5,2,0.2,1)", BC_PD(5, 2, 0.2, 1)),
        (r"='C:\My (x)\xlcredit.xlam'!bc_pd(5,2,0.2,1)", BC_PD(5, 2, 0.2, 1)),
        ("=IFERROR(BC_PD(5,2,B2,1),-1)", -1),  # an empty cell is not 0
        ("=IFERROR(BC_PD(5,2,,1),-1)", -1),
    ],
)
def test_a_formula_gives_what_a_spreadsheet_would(computed, formula, expected):
    close = pytest.approx(expected, rel=1e-14) if isinstance(expected, float) else expected
    assert computed({"H3": formula})["H3"] == close


def test_a_relative_name_moves_with_its_formula(computed):
    assert computed({"B2": "=left*10"})["B2"] == 20


def test_tables(computed):
    cells = {"D1": "Ten", "E1": "Sp (bp)", "D2": 1, "E2": 5, "D3": 2, "E3": 7}
    cells |= {"F3": "=Q[[#This Row],[Ten]]*3", "F4": "=SUM(Q[Sp (bp)])", "F5": "=ROWS(Q[#All])"}
    values = computed(cells, lambda book: book["S"].add_table(Table(displayName="Q", ref="D1:E3")))
    assert values == {"F3": 6, "F4": 12, "F5": 3}


def test_an_array_keeps_its_own_size(computed):
    values = computed(
        {
            "D1": ArrayFormula("D1:E3", "=BC_PD(A1:A2,2,0.2,1)"),
            "G1": ArrayFormula("G1", "=xs"),
            "C1": "=E2*2",
        }
    )
    assert values["D2"] == values["E2"] == values["C1"] / 2 == BC_PD(2, 2, 0.2, 1)
    assert values["D3"] == "#N/A"
    assert "G2" not in values


def test_an_error_keeps_its_reason_through_other_cells(computed):
    values = computed(
        {
            "D1": "=BC_PD(5,2,0.2,-1)",
            "D2": "=D1*2",
            "D3": "=CREDIT_WHY(D2)",
            "D4": "=CREDIT_WHY(A1)",
        }
        | {"D5": "=BC_PD(1/0,2,0.2,1)", "D6": '=CREDIT_WHY(BC_PD("x",2,0.2,1))'}
    )
    assert isinstance(values["D2"], CellError)
    assert (values["D2"], values["D4"], values["D5"]) == ("#NUM!", "No error.", "#DIV/0!")
    assert "sigma is -1" in values["D3"]
    assert "not a number" in values["D6"]


@pytest.mark.parametrize(
    ("formula", "reason"),
    [
        ('=IFERROR(BDP("F","PX"),0)', "BDP is not a function"),
        ("=[1]Prices!A1", "another workbook"),
        ("=missing+1", "not defined"),
        ("=D1+1", "circular"),
        ("=INDIRECT(B4)", "may refer to a name"),
        ('=IFERROR(TEXT(5.5,"# ?/?"),"")', "cannot evaluate"),
        ("=IFERROR(SUM((A1,A3)),0)", "joins ranges"),
        ("=SUM(A1:XLOOKUP(3,xs,xs))", "as a reference"),
        ("=SUM(1,", "cannot be read"),
    ],
)
def test_what_cannot_be_evaluated_is_kept_with_its_dependents(computed, formula, reason):
    values = computed({"D1": formula, "P!E1": "=SUM(S!D:D)", "F1": "=IFERROR(P!E1,0)", "G1": "=A2"})
    assert reason in values["D1"]
    assert values["F1"].startswith("it ")
    assert values["G1"] == 2


def test_dates_go_in_and_out_in_the_1904_system(computed, declare):
    declare((Date("day", ""), Range("days", "")), lambda day, days: max(day, days[1][0]))
    cells = {"D1": date(2024, 5, 3), "D2": date(2024, 6, 1), "E1": "=PROBE(D1+1,D1:D2)-D1"}
    cells["E2"] = "=PROBE(D2+1,D1:D2)-D1"
    values = computed(cells, lambda book: setattr(book, "epoch", CALENDAR_MAC_1904))
    assert values == {"E1": 29, "E2": 30}


def test_an_interruption_is_not_turned_into_an_error_value(declare):
    def interrupted():
        raise KeyboardInterrupt

    declare((), interrupted)
    with pytest.raises(KeyboardInterrupt):
        evaluate("=PROBE()")


@pytest.mark.parametrize(
    ("formula", "bare"),
    [
        ("=[12]!EBC_PD(1)+[1]!OTHER(2)", "=EBC_PD(1)+[1]!OTHER(2)"),
        (r"='C:\O''Neil\x.xlam'!EBC_PD('a b'!A1)", "=EBC_PD('a b'!A1)"),
        ("=xlcredit.xlam!EBC_PD(_xludf.BC_PD(1))", "=EBC_PD(BC_PD(1))"),
        ('="[1]!EBC_PD("&1', '="[1]!EBC_PD("&1'),
    ],
)
def test_bare_names(formula, bare):
    assert with_bare_names(formula) == bare


def test_evaluate_raises_the_cells_error():
    assert evaluate("BC_PD({1;2},2,0.2,1)") == BC_PD([[1], [2]], 2, 0.2, 1)
    with pytest.raises(DomainError, match="sigma"):
        evaluate("=2*BC_PD(1,2,0.2,-1)")
    with pytest.raises(InputError, match="refers to cells"):
        evaluate("=BC_PD(A7,2,0.2,1)")


def test_eval_prints_tables_and_errors(capsys):
    assert main(["eval", '={1,"a";0.5,TRUE}']) == 0
    assert capsys.readouterr().out == "1\ta\n0.5\tTRUE\n"
    assert main(["eval", "=BC_PD(1,2,0.2,-1)"]) == 2
    out, err = capsys.readouterr()
    assert out == "#NUM!\n"
    assert "sigma is -1" in err


def test_eval_prints_every_digit_and_loads_nothing_heavy():
    script = (
        "import sys; from xlcredit.cli import main; main(['eval', '=EBC_PD(5,1.09,0.14,0.25,1)']);"
        "assert not {'openpyxl', 'pandas', 'rich', 'xlwings'} & set(sys.modules)"
    )
    printed = subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout
    assert float(printed) == EBC_PD(5, 1.09, 0.14, 0.25, 1)
