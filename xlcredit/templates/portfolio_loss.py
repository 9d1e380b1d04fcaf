"""A book's loss distribution, its largest contributors, and economic beside Basel capital."""

from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit.kit import MONEY, TEXT, Book, Chart, Formula, Input, Label, Result, Series, percent
from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit.templates import Template
from xlcredit_engine.portfolio import capital
from xlcredit_engine.portfolio.book import in_buckets, loss_distribution, risk
from xlcredit_udfs.functions.portfolio.books import note_on, sound_borrowers
from xlcredit_udfs.functions.portfolio.settings import BOOK_SETTINGS, CONFIDENCE, COPULAS, dof_of
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.books import read_book
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.text import counted

LOANS, LARGEST, POINTS = 300, 10, 50
_SECTORS = ("Mills", "Motors", "Mines", "Foods", "Ports", "Power", "Retail", "Homes")
_PDS = (0.001, 0.003, 0.008, 0.02, 0.05)
_COLUMNS = {
    "names": "name",
    "exposures": "exposure",
    "pds": "pd (decimal)",
    "lgds": "lgd (decimal)",
    "rhos": "rho (decimal)",
}
_SETTINGS = Options(settings=(CONFIDENCE, *BOOK_SETTINGS))
_FIGURES = {
    "expected_loss": "Expected loss",
    "std": "Standard deviation",
    "var": "Value at risk",
    "es": "Expected shortfall",
    "es_error": "Error of those two, about",
}


def _made_up_loans() -> list[tuple[str, float, float, float, float]]:
    """Sixty loans of falling size. The first four borrowers have two each."""
    return [
        (
            f"{_SECTORS[borrower % 8]} {borrower // 8 + 1}",
            1000.0 * round(9000 / (loan + 2) ** 0.7),
            _PDS[(3 * borrower + 1) % 5],
            (0.45, 0.35, 0.6)[loan % 3],
            1 + loan % 5,
        )
        for loan, borrower in enumerate([*range(56), *range(4)])
    ]


def _summary(book: Book) -> None:
    sheet = book.sheet("Summary", book.title, "How much the book can lose in a year, and to whom")
    sheet.status(columns=11)
    sheet.below()
    sheet.fields(
        "Settings",
        Input("Confidence level", "confidence", capital.LEVEL, format=percent(2)),
        Input("Copula", "copula", COPULAS[0], choices=COPULAS),
        Input("Degrees of freedom", "dof", note="For t only"),
        Input("Asset correlation", "usual_rho", format=percent(0), note="Blank: Basel's"),
        Input("Basel class", "asset_class", capital.KINDS[0], choices=capital.KINDS),
        Input("Maturity, where blank", "usual_maturity", capital.USUAL_MATURITY, note="Years"),
        Input("Basel's least PD", "pd_floor", capital.FLOOR, format=percent(2)),
        Input("Capital ratio", "capital_ratio", capital.CAPITAL_RATIO, format=percent(0)),
    )
    sheet.beside()
    sheet.fields(
        "Loss in a year",
        Formula("Exposure", "book_exposure", "=SUM(exposures)", format=MONEY, width=14),
        *(Result(label, f"book_{name}", format=MONEY) for name, label in _FIGURES.items()),
    )
    sheet.beside()
    sheet.table(
        "Capital",
        Label(
            "Measure",
            "_measures",
            ["VaR less expected", "Shortfall less expected", "Basel"],
            format=TEXT,
            width=22,
        ),
        Formula(
            "Amount",
            "capital_amounts",
            ["=book_var-book_expected_loss", "=book_es-book_expected_loss", "=SUM(basel_capital)"],
            format=MONEY,
        ),
    )
    sheet.below()
    series = [
        Series("Chance of losing more", "loss_levels", "chances_beyond"),
        Series("Value at risk", "book_var", "_tail_chance", "points"),
    ]
    chart = Chart(
        "The tail of the loss",
        "Loss",
        "Probability",
        series,
        x_format=MONEY,
        y_format=percent(3),
        log_y=True,
    )
    sheet.chart(chart, columns=6, rows=17)
    sheet.beside()
    series = [
        Series("Probability", "loss_levels", "loss_chances", "line and points", in_legend=False)
    ]
    chart = Chart(
        "The loss distribution",
        "Loss, in ranges of equal width",
        "Probability",
        series,
        x_format=MONEY,
        y_format=percent(0),
    )
    sheet.chart(chart, columns=7, rows=17)
    sheet.below()
    sheet.table(
        "Largest contributors to the shortfall",
        Result("Borrower", "largest_names", format=TEXT),
        Result("Exposure", "largest_exposures", format=MONEY),
        Result("Contribution", "largest_contributions", format=MONEY),
        Result("Economic", "largest_economic", format=MONEY, group="Capital"),
        Formula(
            "Basel",
            "largest_basel",
            "=SUMPRODUCT(--(names=[largest_names]),basel_capital)",
            format=MONEY,
            group="Capital",
        ),
        rows=LARGEST,
    )
    sheet.beside()
    series = [
        Series("Economic: contribution less expected loss", "largest_names", "largest_economic"),
        Series("Basel", "largest_names", "largest_basel"),
    ]
    chart = Chart("Capital by borrower", "Borrower", "Capital", series, kind="bar", y_format=MONEY)
    sheet.chart(chart, columns=7, rows=17)


def _loans(book: Book) -> None:
    sheet = book.sheet("Loans", "Loans", "A row per loan. Loans with one name default together")
    names, exposures, pds, lgds, maturities = zip(*_made_up_loans(), strict=True)
    maturity = 'IF([maturities]="",usual_maturity,[maturities])'
    weight = f"=BASEL_RW([pds],[lgds],{maturity},asset_class,,pd_floor)"
    sheet.table(
        "The book",
        Input("Borrower", "names", names, format=TEXT, width=24),
        Input("Exposure", "exposures", exposures, format=MONEY, width=14),
        Input("One-year PD", "pds", pds, format=percent(2)),
        Input("LGD", "lgds", lgds, format=percent(0)),
        Input("Maturity (years)", "maturities", maturities, width=15),
        Input("Own correlation", "rhos", format=percent(0), width=15),
        Formula(
            "Expected loss", "expected_losses", "=[exposures]*[pds]*[lgds]", format=MONEY, width=14
        ),
        Formula("Risk weight", "risk_weights", weight, format=percent(1)),
        Formula(
            "Basel capital",
            "basel_capital",
            "=capital_ratio*[risk_weights]*[exposures]",
            format=MONEY,
            width=14,
        ),
        Result("Contribution", "contributions", format=MONEY, width=14),
        rows=LOANS,
        freeze=True,
    )


def build(book: Book) -> None:
    _summary(book)
    _loans(book)
    sheet = book.sheet("Distribution", "Distribution", "The points behind the charts")
    sheet.fields("Tail", Formula("Probability", "_tail_chance", "=1-confidence", format=percent(3)))
    sheet.below()
    sheet.table(
        "Ranges of loss",
        Result("Up to", "loss_levels", format=MONEY, width=14),
        Result("Probability", "loss_chances", format=percent(4)),
        Result("Chance of more", "chances_beyond", format=percent(4), width=15),
        rows=POINTS,
    )
    book.about(
        "Finds the distribution of a book's loss under one common factor, with no simulation.",
        source=[
            "Vasicek's one-factor model, and the IRB formulas of Basel II (2006).",
            "Data: the loans are made up.",
        ],
        use=[
            f"Paste up to {LOANS} loans on the Loans sheet, and press Calibrate. For a larger "
            "book, use xlcredit loss.",
            "Enter PDs, LGDs and correlations as 2% or 0.02. Use real-world PDs.",
        ],
        conventions=[
            "VaR is the smallest loss whose cumulative probability reaches the confidence level. "
            "The shortfall is the mean loss beyond that level, and the contributions add up to it.",
            "Basel assumes very many small loans and adds for maturity. Economic capital counts "
            "this book's concentration, and only defaults within the year.",
        ],
    )


def calibrate(ranges: Ranges) -> Outcome:
    given = {"level": "confidence", "copula": "copula", "rho": "usual_rho", "dof": "dof"}
    options = _SETTINGS.read({option: ranges.cells(name)[0] for option, name in given.items()})
    options["dof"] = options["dof"] if options["copula"] == "t" else None
    rows = ranges.rows(*_COLUMNS)
    used = [number for number, row in enumerate(rows) if any(cell is not None for cell in row)]
    loans = read_book([[*_COLUMNS.values()], *rows], Hints(first_row=0, takes_options=False))
    # The sheet states its units, so the reader's notes on them would be noise.
    borrowers = sound_borrowers(replace(loans, notes=[]), options)
    book, level = borrowers.book(dof_of(options)), options["level"]
    found = risk(book, level, with_contributions=True)
    assert found.contributions is not None
    _, chances, tops = in_buckets(*loss_distribution(book), POINTS + 1, 1 - (1 - level) / 5)
    # The last range is open, and nothing lies beyond it to draw on a logarithmic axis.
    shown = max(len(tops) - 1, 1)

    owners = borrowers.owners
    parts = borrowers.loan_losses / np.where(borrowers.losses > 0, borrowers.losses, 1)[owners]
    by_row: list[Any] = [None] * len(rows)
    for number, amount in zip(used, found.contributions[owners] * parts, strict=True):
        by_row[number] = amount
    largest = np.argsort(-found.contributions, kind="stable")[:LARGEST]
    values = {
        **{f"book_{name}": getattr(found, name) for name in _FIGURES},
        "book_es_error": max(found.var_error, found.es_error),
        "contributions": by_row,
        "loss_levels": tops[:shown],
        "loss_chances": chances[:shown],
        "chances_beyond": (1 - chances.cumsum())[:shown],
        "largest_names": [borrowers.names[place] for place in largest],
        "largest_exposures": borrowers.exposures[largest],
        "largest_contributions": found.contributions[largest],
        "largest_economic": (found.contributions - book.losses * book.pds)[largest],
    }
    return Outcome(values, f"Calibrated to {counted(len(used), 'loan')}. {note_on(borrowers)}")


INPUTS = (*_COLUMNS, "confidence", "copula", "dof", "usual_rho")
RESULTS = (
    *(f"book_{name}" for name in _FIGURES),
    *("contributions", "loss_levels", "loss_chances", "chances_beyond"),
    *(f"largest_{name}" for name in ("names", "exposures", "contributions", "economic")),
)
TEMPLATE = Template("portfolio_loss", "Portfolio loss", build, Macro(calibrate, INPUTS, RESULTS))
