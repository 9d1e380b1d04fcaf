"""Each patch mends something that the engine still gets wrong. Delete one whose test says not.

The right values are worked by hand, or are those of Excel's help or of a workbook that it saved.
"""

import math

import pytest

from tests.app.books import write_book
from xlcredit.formulas.document import Document
from xlcredit.formulas.engine import from_engine, new_engine
from xlcredit.formulas.patches import PATCHED
from xlcredit.formulas.patches.borrowed import LACKING, evaluated
from xlcredit.xlsx.addresses import Address, parse_cell
from xlcredit_udfs.cells import CellError

COLUMNS = {
    "A": [1, 2, 3, 5, 10],
    "B": [0.01, 0.03, 0.05, 0.07, 0.13],
    "C": [1, None, "=NA()", "4", "1,000"],
    "D": [-100, None, 60, 60],
}
DATA = {
    f"{column}{row}": value
    for column, values in COLUMNS.items()
    for row, value in enumerate(values, 1)
    if value is not None
}
RATE_OF_D = (60 + math.sqrt(60**2 + 4 * 60 * 100)) / 200 - 1

# By the function that is patched. A row that names none tests a patch of the translation.
CASES = [
    ("INT", "INT(0.29*100)", 29),
    *((name, f"{name}(0.3,0.1)", 0.3) for name in ("FLOOR", "FLOOR.MATH", "FLOOR.PRECISE")),
    *(
        (name, f"{name}(0.07,0.01)", 0.07)
        for name in ("CEILING", "CEILING.MATH", "CEILING.PRECISE", "ISO.CEILING")
    ),
    ("SUMPRODUCT", "SUMPRODUCT(C4:C5,A1:A2)", 0),
    ("SUMXMY2", "SUMXMY2(D1:D3,A1:A3)", 101**2 + 57**2),
    ("SUMX2MY2", "SUMX2MY2(D1:D3,A1:A3)", 100**2 - 1 + 60**2 - 9),
    ("SUMX2PY2", "SUMX2PY2(D1:D3,A1:A3)", 100**2 + 1 + 60**2 + 9),
    ("MMULT", "SUM(MMULT({1,2},{3;4}))", 11),
    ("MINVERSE", "SUM(MINVERSE({2,0;0,4}))", 0.75),
    ("MDETERM", "MDETERM({2,1;1,4})", 7),
    ("COUNTIF", 'COUNTIF(B1:B5,">3%")', 3),
    ("COUNTIFS", 'COUNTIFS(B1:B5,">3%",A1:A5,"<10")', 2),
    ("SUMIF", 'SUMIF(B1:B5,">3%",A1:A5)', 18),
    ("AVERAGEIF", 'AVERAGEIF(B1:B5,">3%",A1:A5)', 6),
    ("SUMIFS", 'SUMIFS(A1:A5,B1:B5,">3%")', 18),
    ("AVERAGEIFS", 'AVERAGEIFS(A1:A5,B1:B5,">3%")', 6),
    ("MAXIFS", 'MAXIFS(A1:A5,B1:B5,">3%")', 10),
    ("MINIFS", 'MINIFS(A1:A5,B1:B5,">3%")', 3),
    ("LOOKUP", "LOOKUP(12,A1:A9,B1:B9)", 0.13),
    ("MATCH", 'MATCH("4",A1:A9)', "#N/A"),
    ("VLOOKUP", 'VLOOKUP("4",A1:B9,2)', "#N/A"),
    ("HLOOKUP", "HLOOKUP(12,A2:D3,1)", 0.03),
    ("XMATCH", "XMATCH(0,A1:A9,1)", 1),
    ("XLOOKUP", "XLOOKUP(4,{5,1,3,10},{1,2,3,4},,-1)", 3),
    ("IRR", "IRR(D1:D4)", RATE_OF_D),
    ("MIRR", "MIRR(D1:D4,0,0)", math.sqrt(1.2) - 1),
    ("XIRR", "XIRR({-100,110},{45000,44000})", "#NUM!"),
    ("IPMT", "IPMT(0.1,2,2,210,0,1)", -10),
    ("PPMT", "PPMT(0.1,2,2,210,0,1)", -100),
    ("DDB", "DDB(1000,0,4,2.5)", 500 * 0.5**1.5),
    ("ACCRINT", "ACCRINT(43831,44013,43891,0.1,1000,2,1)", 50 * 60 / 182),
    ("DAYS", "DAYS(45000,0)", 45000),
    ("DAYS360", "-DAYS360(DATE(2023,3,15),0)", 123 * 360 + 2 * 30 + 15),
    ("BINOMDIST", "BINOMDIST(0,5,0,FALSE)", 1),
    ("BINOM.DIST", "BINOM.DIST(0,5,0,FALSE)", 1),
    ("CHISQ.INV", "CHISQ.INV(0,2)+CHISQ.INV(1E-9,2)", -2 * math.log1p(-1e-9)),
    ("UPPER", 'UPPER("é")', "É"),
    ("LOWER", 'LOWER("É")', "é"),
    ("PROPER", 'PROPER("5y")', "5Y"),
    ("REPLACE", 'REPLACE("ab",4,1,"c")', "abc"),
    ("TRIM", 'LEN(TRIM("\u00a0a"))', 2),
    ("TEXT", 'TEXT(-12,"#,##0_);(#,##0)")', "(12)"),
    ("VALUE", 'VALUE("$1,000")', 1000),
    ("COUPPCD", "COUPPCD(DATE(2024,6,1),DATE(2030,8,30),2)", 45351),
    ("COUPNCD", "COUPNCD(DATE(2024,6,1),DATE(2030,8,30),2)", 45534),
    ("COUPNUM", "COUPNUM(DATE(2024,6,1),DATE(2030,8,30),2)", 13),
    ("COUPDAYBS", "COUPDAYBS(DATE(2011,1,25),DATE(2011,11,15),2,1)", 71),
    ("COUPDAYS", "COUPDAYS(DATE(2011,1,25),DATE(2011,11,15),2,1)", 181),
    # Ninety days of a period of 180 have passed, so the last payment is half a period away.
    ("PRICE", "PRICE(45381,45473,0,0.1,100,2,2)", 100 / 1.025),
    ("YIELD", "YIELD(45381,45473,0,100/1.025,100,2,2)", 0.1),
    ("DURATION", "DURATION(DATE(2024,1,1),DATE(2026,1,1),0.1,0.1,1)", 1 + 1 / 1.1),
    ("MDURATION", "MDURATION(DATE(2024,1,1),DATE(2026,1,1),0,0.25,1)", 1.6),
    ("ISNUMBER", "SUMPRODUCT(1*ISNUMBER(C1:C5))", 1),
    ("ISTEXT", "SUMPRODUCT(1*ISTEXT(C1:C5))", 2),
    ("ISNONTEXT", "SUMPRODUCT(1*ISNONTEXT(C1:C5))", 3),
    ("ISLOGICAL", "SUMPRODUCT(1*ISLOGICAL(C1:C5>0))", 4),
    ("ISBLANK", "SUMPRODUCT(1*ISBLANK(D1:D9))", 6),
    ("ISERROR", "SUMPRODUCT(1*ISERROR(1/D1:D5))", 2),
    ("ISNA", "SUMPRODUCT(1*ISNA(C1:C5))", 1),
    ("ISERR", "SUMPRODUCT(1*ISERR(1/D1:D5))", 2),
    ("", "SUMPRODUCT(NORMSDIST(A1:A3-2))", 1.5),
    ("", "SUMPRODUCT(ROW(A1:A3))", 6),
    ("", "IF(ISNA(STDEV(C1:C3)),7)", 7),
    ("", 'IFNA(CONCAT("a",C3),7)', 7),
    ("", "COUNT(MATCH(4,A1:A5,0))", 0),
    ("", "IF(0.1+0.2=0.3,7)", 7),
    ("", "0.1+0.2-0.3", 0),
    ("", '0.1+0.2&""', "0.3"),
    ("", "INDEX(C1:C5,A4)*2", 2000),
    ("", 'NORM.DIST(0,0,1,"TRUE")', 0.5),
    ("", 'MAX("x",1)', "#VALUE!"),
    ("", "EDATE(45000,TRUE)", "#VALUE!"),
    ("", "T.INV(0.75,1.9)", 1),
    ("", "FV(0.1,1,-100,0,0.5)", 110),
    ("", "WORKDAY(45000,1,C3)", "#N/A"),
    ("", 'WORKDAY(45000,1,"2023-03-16")', 45002),
    ("", "INDEX(LINEST({3;5;7},{1;2;3},,TRUE),1,2)", 1),
    ("", "INDEX(LINEST({3;5;7},,TRUE),1,1)", 2),
]


def is_right(value, expected):
    if isinstance(expected, str):
        return value == expected
    return type(value) is float and math.isclose(value, expected, rel_tol=1e-12)


def unpatched(formula):
    engine = new_engine()
    engine.add_sheet("S")
    for a1, value in DATA.items():
        enter = engine.set_formula if str(value).startswith("=") else engine.set_value
        enter("S", *parse_cell(a1), value)
    engine.set_formula("S", 20, 8, f"={formula}")
    engine.evaluate_all()
    return from_engine(engine.get_value("S", 20, 8))


@pytest.fixture(scope="module")
def patched(tmp_path_factory):
    cells = {f"H{row}": f"={formula}" for row, (_, formula, _) in enumerate(CASES, 20)}
    book = write_book(tmp_path_factory.mktemp("patches") / "book.xlsx", DATA | cells)
    values = Document.open(book).recalculate().values
    return {case[1]: values.get(Address("S", row, 8)) for row, case in enumerate(CASES, 20)}


@pytest.mark.parametrize(("formula", "expected"), [case[1:] for case in CASES])
def test_a_patch_is_right_and_is_still_needed(patched, formula, expected):
    assert is_right(patched[formula], expected), patched[formula]
    assert not is_right(unpatched(formula), expected), "the engine no longer needs this patch"


@pytest.mark.parametrize("name", sorted(LACKING))
def test_the_engine_still_lacks_a_borrowed_function(name):
    assert unpatched(f"{name}(1)") == CellError("#NAME?")


def test_every_patched_function_has_its_test():
    assert {name for name, *_ in CASES if name} | LACKING == PATCHED


@pytest.mark.parametrize(("number", "layout", "text"), [(0.999, "0.00", "1.00"), (2.5, "0", "3")])
def test_ironcalc_still_needs_a_number_rounded_for_text(number, layout, text):
    assert evaluated("TEXT", number, layout) != [[text]]
