"""Every portable function beside the value that it should give, to check a spreadsheet program."""

from xlcredit.formulas.evaluation import evaluate_alone
from xlcredit.kit import Book
from xlcredit.lambdas.library import portable_functions
from xlcredit.templates._checks import Check, behaviours, example_of, lay_out, rounded

_TOLERANCE = 1e-9
# What the examples do not reach: limits, far tails, options and ranges.
_CASES = {
    "The limit at t = 0": "RBC2_SPREAD(0,1,0.2,0.01,0.3,0.4)",
    "A PD of 0 at t = 0": "EBC_PD(0,1.09,0.14,0.25,1)",
    "A PD near 1E-200": "BC_PD(0.1,9.5,0.2,1)",
    "A huge exponential times a tail": "EBC_PD(30,2,0.5,400,0.3)",
    "A tail by quadrature": "RBC1_PD(0.25,3,0.05,0.3,0.1)",
    "A spread where survival is tiny": "BC_SPREAD(30,0.1,-3,0.4)",
    "An option that is TRUE": "LELAND_DEBT(100,5,0.06,0.2,0.35,0.5,0,TRUE)",
    "An option that is a word": 'BASEL_RW(0.01,0.45,2.5,"Mortgage")',
    "An option with no default": "MERTON_PD(1,100,70,0.03,0.25,0,0.08)",
    "A column against a row": "SUM(BC_PD({1;2;5},{1,2},0.1,1))",
    "Flat hazards": "SUM(HAZARD_PD(5,{0.01;0.02}))",
    "A table with headers": 'CURVE_PD(4,{"t","pd";1,0.01;3,0.04;5,0.09})',
    "A frozen result keeps its value": "INDEX(CDS_BOOTSTRAP({1,0.01;5,0.02},0.4,0.03),3,2)",
}
# The add-in's answer is stored for a recovery of 0.4, and the portable CREDIT_WHY makes it 0.3.
_STALE = Check(
    "A frozen result fails on other inputs",
    "ERROR.TYPE(SUM(CDS_BOOTSTRAP({1,0.01;5,0.02},"
    'IF(LEFT(CREDIT_WHY(NA()),8)="An input",0.3,0.4),0.03)))',
    7.0,
)


def build(book: Book) -> None:
    sheet = book.sheet("Self-test", book.title, "Every portable function, called once")
    inputs = book.sheet("Inputs", "Inputs of the self-test", "Made-up data")
    checks = [
        *behaviours(inputs),
        *(Check(subject, call, _value_of(call)) for subject, call in _CASES.items()),
        _STALE,
        *(example_of(portable.function, inputs) for portable in portable_functions().values()),
    ]
    checks = [check._replace(tolerance=_TOLERANCE) for check in checks]
    lay_out(sheet, checks, "This spreadsheet", "If all fail, it has no LAMBDA")
    book.about(
        "Shows in a minute whether portable workbooks compute correctly in this spreadsheet.",
        source=[
            "The expected values are those of xlcredit's Python engine. This checks the LAMBDA "
            "formulas against it, and is no validation of the models."
        ],
        use=["Open it and read the result at the top. It stores no result of its own."],
        conventions=["A number passes if its relative error is under the tolerance beside it."],
    )


def _value_of(call: str) -> float:
    grid, _ = evaluate_alone(call)
    return rounded(grid[0][0])
