"""The differential test behind the list of verified functions.

LibreOffice calculates one large generated workbook, and xlcredit must agree on every case that it
does not list. Where LibreOffice departs from Excel, it is asked an equivalent question or, for the
cases in DEPARTURES, not asked.
"""

import math
import shutil
import subprocess

import pytest

from tests.app.formulas.generated_cases import call, generate, write_cases
from tests.app.formulas.signatures import SIGNATURES
from xlcredit.formulas.document import Document
from xlcredit.formulas.function_kinds import names
from xlcredit.formulas.verified import VERIFIED
from xlcredit_udfs.cells import CellError

SEED = 2026

# In LibreOffice TRUE is the number 1. These functions of Excel's take it as they take text.
BOOLEAN_AS_TEXT = names("""
    ISEVEN ISODD ERF ERFC ERF.PRECISE ERFC.PRECISE SQRTPI QUOTIENT MROUND WEEKNUM EDATE EOMONTH
    YEARFRAC WORKDAY NETWORKDAYS WORKDAY.INTL NETWORKDAYS.INTL CUMIPMT CUMPRINC EFFECT NOMINAL XNPV
    XIRR COUPDAYBS COUPDAYS COUPNCD COUPNUM COUPPCD PRICE YIELD DURATION MDURATION DISC YIELDDISC
    ISNUMBER VALUE
""")
BOOLEAN_IS_A_NUMBER = names("AND OR XOR MAXA MINA AVERAGEA TRANSPOSE INDEX OFFSET")
TAKING_RANGES = names("SUM COUNT COUNTA MAX MIN AVERAGE PRODUCT")
TEXTS = names("""
    LEN LOWER UPPER PROPER TRIM CLEAN CODE UNICODE LEFT RIGHT MID REPT FIND SEARCH REPLACE
    SUBSTITUTE EXACT CONCATENATE CONCAT TEXTJOIN &
""")
NUMBERS_AMONG_TEXTS = {"LEFT": {1}, "RIGHT": {1}, "MID": {1, 2}, "REPT": {1}, "FIND": {2}}
NUMBERS_AMONG_TEXTS |= {"SEARCH": {2}, "REPLACE": {1, 2}, "SUBSTITUTE": {3}, "TEXTJOIN": {1}}
CRITERIA = "COUNTIF COUNTIFS SUMIF AVERAGEIF SUMIFS AVERAGEIFS MAXIFS MINIFS"

# Functions, the awkward arguments, and what Excel does with them that LibreOffice does not.
DEPARTURES = [
    ("= <> < <= > >= SWITCH TEXT", {"boolean"}, "TRUE is no number, and sorts after text"),
    ("MATCH VLOOKUP HLOOKUP LOOKUP XMATCH XLOOKUP", {"boolean"}, "TRUE does not find 1"),
    (CRITERIA, {"error"}, "an error as the criterion finds that error"),
    (CRITERIA, {"array in a range"}, "it refuses the formula"),
    ("SUMIF AVERAGEIF", {"skipped"}, "it sums the range that it tests"),
    ("SUMPRODUCT", {"number as text"}, "text counts as 0"),
    ("SUMXMY2", {"blank", "text", "number as text", "boolean"}, "the pair is left out"),
    ("XNPV XIRR", {"blank", "text", "number as text", "boolean in a range"}, "they are errors"),
    ("LINEST LOGEST TREND GROWTH MMULT MIRR", {"error"}, "the whole result is that error"),
    ("LINEST LOGEST", {"text"}, "a flag that is text is an error"),
    ("ISEVEN ISODD LARGE SMALL", {"number as text"}, "it reads the number"),
    ("DATE DAY MONTH YEAR", {"blank", "boolean"}, "its calendar starts on 0 January 1900"),
    ("ISEVEN ISODD POISSON POISSON.DIST FIND SEARCH DDB", {"blank"}, "0 or no text is allowed"),
    ("LOGNORMDIST LOGNORM.DIST BETAINV EFFECT SYD CHAR UNICHAR CODE", {"blank"}, "0 is an error"),
    ("RANK RANK.EQ RANK.AVG", {"fraction"}, "a number that is not in the list has no rank"),
    ("TIME DAYS CUMIPMT CUMPRINC WORKDAY.INTL NETWORKDAYS.INTL", {"fraction"}, "it is dropped"),
    (CRITERIA, {"number as text in a range"}, "a number as the criterion finds that text"),
    ("MATCH VLOOKUP HLOOKUP", {"number as text"}, "text never finds a number"),
    ("MATCH", {"text in a range"}, "a search by halving steps over text"),
    ("XMATCH XLOOKUP", {"blank", "text", "number as text"}, "it sorts them after the numbers"),
    (
        "NETWORKDAYS WORKDAY.INTL NETWORKDAYS.INTL",
        {"text in a range", "boolean in a range"},
        "a holiday that is no date is an error",
    ),
    ("PPMT", {"boolean"}, "at a rate of 100% the answer is rounding noise in either program"),
    ("IRR", {"boolean"}, "it finds the rate from a guess of 100%"),
    ("F.INV SYD DDB", {"boolean"}, "it draws the edge of the domain elsewhere"),
]
# LibreOffice cannot take an array for the optional argument of these.
NO_ARRAY_AT_THE_END = names("""
    YEARFRAC XIRR COUPDAYBS COUPDAYS COUPNCD COUPNUM COUPPCD PRICE YIELD DISC YIELDDISC
""")


def is_asked(case):
    kinds = {case.awkward, f"{case.awkward} in a range" if case.in_range else None}
    if any(case.name in group.split() and kinds & awkward for group, awkward, _ in DEPARTURES):
        return False
    is_lifted = case.awkward == "array" and not case.in_range
    if is_lifted and case.name in NO_ARRAY_AT_THE_END and case.position == len(case.arguments) - 1:
        return False
    if (
        case.name in ("DURATION", "MDURATION", "SEQUENCE", "XLOOKUP", "XMATCH")
        and case.awkward == "array"
    ):
        return False  # their equivalents below take no arrays
    if case.name in ("PRICE", "YIELD"):
        # On Actual/360 and Actual/365, Excel takes the days to the next coupon as what the period
        # has left. test_patches.py has a value that Excel cached.
        return not {str(basis)[0] for basis in case.arguments[6:]} & {"2", "3"}
    return True


def equivalent_case(case):
    """The case with text in the place of a TRUE that Excel would not take as 1."""
    if case.awkward != "boolean" or case.name in BOOLEAN_IS_A_NUMBER:
        return case
    if case.name in TEXTS and case.position not in NUMBERS_AMONG_TEXTS.get(case.name, ()):
        text = "TRUE"
    elif (
        case.in_range
        or case.name in BOOLEAN_AS_TEXT
        or (case.name in TAKING_RANGES and case.position not in case.typed)
    ):
        text = "n.a."
    else:
        return case
    arguments, old = list(case.arguments), case.arguments[case.position]
    rows = old if case.in_range else [[old]]
    rows = [[text if cell is True else cell for cell in row] for row in rows]
    arguments[case.position] = rows if case.in_range else rows[0][0]
    return case._replace(arguments=arguments)


def equivalent_formula(case, texts):
    """LibreOffice 7.4 has no SEQUENCE, XLOOKUP or XMATCH, and defines DURATION in its own way."""
    if case.name in ("DURATION", "MDURATION"):
        return macaulay_duration(case.name, *texts)
    if case.name == "SEQUENCE":
        rows, columns, start, step = (f"({text or 1}+0)" for text in [*texts, "", "", ""][:4])
        rows, columns = f"INT{rows}", f"INT{columns}"
        down, across = (f'(ROW(INDIRECT("1:"&{count}))-1)' for count in (rows, columns))
        return f"{start}+{step}*({down}*{columns}+TRANSPOSE({across}))"
    if case.name == "XMATCH":
        return nearest_place(*texts)
    if case.name == "XLOOKUP":
        value, keys, results, otherwise, mode = [*texts, "", ""][:5]
        found = f"INDEX({results},{nearest_place(value, keys, mode)})"
        return f"_xlfn.IFNA({found},{otherwise or 'NA()'})"
    return call(case.name, texts)


def nearest_place(value, keys, mode=""):
    below = f'_xlfn.MAXIFS({keys},{keys},"<="&{value})'
    above = f'_xlfn.MINIFS({keys},{keys},">="&{value})'
    nearest = f"CHOOSE(TRUNC({mode or 0})+2,{below},{value},{above})"
    return f"MATCH(IF(ISNUMBER({value}),{nearest},{value}),{keys},0)"


def macaulay_duration(name, settlement, maturity, coupon, rate, frequency, basis=""):
    frequency = f"INT({frequency})"
    terms = f"({settlement}+0,{maturity}+0,{frequency}+0,{basis or 0}+0)"
    numbers = f'ROW(INDIRECT("1:"&COUPNUM{terms}))'
    times = f"({numbers}-COUPDAYBS{terms}/COUPDAYS{terms})"
    growth = f"(1+{rate}/{frequency})"
    worth = f"({coupon}/{frequency}+({numbers}=COUPNUM{terms}))/{growth}^{times}"
    years = f"SUMPRODUCT({times}*{worth})/SUMPRODUCT({worth})/{frequency}"
    return f"{years}/{growth}" if name == "MDURATION" else years


def agree(ours, theirs, name=""):
    """The two programs name most errors differently, and LibreOffice stores TRUE as 1."""
    if isinstance(ours, CellError) or isinstance(theirs, CellError):
        return isinstance(ours, CellError) and isinstance(theirs, CellError)
    if isinstance(ours, float | bool) and isinstance(theirs, float | bool):
        # Excel ends the search for a RATE at 1e-7, and the engine a thousand times closer.
        absolute = 1e-10 if name == "RATE" else 0 if theirs and ours else 1e-12
        return math.isclose(ours, theirs, rel_tol=1e-9, abs_tol=absolute)
    return (ours or "") == (theirs or "")


def libreoffice_values(book):
    profile = f"-env:UserInstallation={(book.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", "out", book]
    subprocess.run(command, cwd=book.parent, capture_output=True, check=True, timeout=600)
    return Document.open(book.parent / "out" / book.name).contents.values


def test_the_verified_functions_are_those_with_cases():
    tested = {name for group, *_ in SIGNATURES for name in group.split() if name[0].isalpha()}
    assert tested == VERIFIED


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_every_verified_function_agrees_with_libreoffice(tmp_path):
    cases = list(filter(is_asked, generate(SEED)))
    areas = write_cases(tmp_path / "ours.xlsx", cases)
    write_cases(tmp_path / "theirs.xlsx", map(equivalent_case, cases), equivalent_formula)
    theirs = libreoffice_values(tmp_path / "theirs.xlsx")
    ours = Document.open(tmp_path / "ours.xlsx").recalculate()
    wrong = []
    for case, area in zip(cases, areas, strict=True):
        reason = ours.kept.get(area.first) or ours.findings.unverified.get(area.first)
        # OFFSET and INDIRECT may reach any cell, and so are listed with the other cases.
        if reason and not reason.startswith("it depends on"):
            if not case.awkward:
                wrong.append((case, "is listed"))
            continue
        pairs = [(ours.values[cell], theirs.get(cell)) for cell in area.cells()]
        wrong += [(case, pair) for pair in pairs if not agree(*pair, case.name)][:1]
    assert not wrong
