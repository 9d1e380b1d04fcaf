"""The sheets that the analyst fills: the agency's table, the loans and the scenarios."""

from xlcredit.kit import DATE, MONEY, TEXT, Book, Chart, Input, Label, Result, Series, percent
from xlcredit.published.datasets import MOODYS_OBSERVED
from xlcredit.templates.provisions import example
from xlcredit.templates.provisions.macro import (
    BASES,
    CHARTED,
    CURVE_SOURCES,
    FIRST_RESULT,
    LOANS_AT,
    PATHS,
    UNITS,
)
from xlcredit_engine.provisions.loans import REPAYMENTS
from xlcredit_engine.provisions.stages import StageRules
from xlcredit_engine.transitions.matrix import WITHDRAWAL_RULES
from xlcredit_udfs.reading.scenarios import USUAL_RHO

LOANS, RATINGS, SCENARIOS = 500, 28, 5
_TABLE_COLUMNS, _SCENARIO_YEARS = 26, 5


def agency_table(book: Book) -> None:
    sheet = book.sheet(
        "Agency", "The agency's table", "Cumulative default rates by year, or a one-year matrix"
    )
    sheet.fields(
        "Settings",
        Input(
            "Curves to use",
            "curve_source",
            CURVE_SOURCES[0],
            choices=CURVE_SOURCES,
            note="scale fits one ordered scale to the rates; table takes them as they are. A matrix"
            " is never fitted",
        ),
        Input(
            "Unit",
            "table_unit",
            None,
            choices=UNITS,
            note="Blank to tell by size. Cells formatted as percentages are decimals",
        ),
        Input(
            "Withdrawn ratings",
            "withdrawn",
            "all",
            choices=tuple(WITHDRAWAL_RULES),
            note="In a matrix: spread over all states, spread over the live ones, or left to stay",
        ),
    )
    sheet.fields("", Result("How it was read", "table_reading", format=TEXT), value_columns=14)
    rates = [list(row) for row in MOODYS_OBSERVED.values()]
    sheet.grid(
        "Clear the example, then paste the table with its header at the corner",
        Input("Rating", "", list(MOODYS_OBSERVED), format=TEXT),
        Input("", "", list(range(1, len(rates[0]) + 1))),
        Input("", "", rates, width=8),
        rows=RATINGS,
        columns=_TABLE_COLUMNS,
        name="agency_table",
    )
    _name_row_under(book, "agency_table")


def loans(book: Book) -> None:
    sheet = book.sheet(
        "Loans",
        "The loans",
        "Paste them under these headers, or with up to 13 of your own over these",
    )
    # Blank, so that pasted maturity dates never count from an example's date.
    sheet.fields("", Input("Reporting date", "reporting_date", None, format=DATE))
    sheet.beside()
    sheet.fields("", Result("How they were read", "loans_reading", format=TEXT), value_columns=12)
    sheet.below()
    made_up = example.loans()

    def column(label: str, format: str = "General", choices: tuple[str, ...] = ()) -> Input:
        name = label.lower().replace(" ", "_")
        values = made_up.get(name, [None])
        return Input(label, f"_tape_{name}", values, format=format, choices=choices, width=12)

    tape = [
        column("Loan", TEXT),
        column("Rating", TEXT),
        column("Balance", MONEY),
        column("Rate", percent(2)),
        column("Maturity"),
        column("Frequency", TEXT),
        column("Repayment", TEXT, REPAYMENTS),
        column("LGD", percent(0)),
        column("Days past due"),
        column("Origination rating", TEXT),
        column("Origination PD", percent(2)),
        column("Stage"),
        column("Effective rate", percent(2)),
    ]
    cells = sheet.table(
        "",
        *tape,
        Result(FIRST_RESULT, "loan_stage", width=7),
        Result("Reason", "loan_stage_reason", format=TEXT, width=32),
        Result("Balance read", "loan_balance", format=MONEY),
        Result("PD, twelve months", "loan_pd_12m", format=percent(3)),
        Result("Loss, twelve months", "loan_ecl_12m", format=MONEY),
        Result("Loss, lifetime", "loan_ecl_lifetime", format=MONEY),
        Result("Provision", "loan_ecl", format=MONEY),
        Result("Status", "loan_status", format=TEXT, width=9),
        Result("Findings", "loan_diagnostics", format=TEXT, width=40),
        rows=LOANS,
        freeze=True,
    )
    assert (cells.top - 1, cells.left) == LOANS_AT
    book.name("loans", cells._replace(top=cells.top - 1), tape[-1].name)
    _name_row_under(book, "loans")
    results = book.area("loan_stage")
    book.name("beside_loans", results._replace(top=cells.top - 1, bottom=cells.top - 1))


def _name_row_under(book: Book, name: str) -> None:
    """So that Calibrate can see a paste that did not fit."""
    area = book.area(name)
    book.name(f"under_{name}", area._replace(top=area.bottom + 1, bottom=area.bottom + 1))


def scenarios(book: Book) -> None:
    sheet = book.sheet("Scenarios", "Scenarios and stages", "The scenarios are made up")
    weights, paths = zip(*example.SCENARIOS.values(), strict=True)
    factors = [
        Input(
            f"Year {year + 1}",
            f"_z{year}",
            [path[year] if year < len(path) else None for path in paths],
            group="Common factor z; below 0 is a bad year",
        )
        for year in range(_SCENARIO_YEARS)
    ]
    sheet.table(
        "Scenarios",
        Input("Name", "scenario_names", list(example.SCENARIOS), format=TEXT),
        Input("Weight", "scenario_weights", list(weights), format=percent(0)),
        *factors,
        rows=SCENARIOS,
    )
    book.name("factors", factors[0].name, factors[-1].name)
    sheet.note(
        "A blank year keeps the curve's own PD. A z of 0 is the median year, which has fewer "
        "defaults than the average one.",
        columns=7,
    )
    rules = StageRules()
    sheet.fields(
        "Settings",
        Input("Asset correlation", "rho", USUAL_RHO),
        Input("Basis", "basis", BASES[0], choices=BASES),
        Input("Stage 2 after these days past due", "stage2_days", rules.stage2_days),
        Input("Stage 3 from these days past due", "stage3_days", rules.stage3_days),
        Input("Stage 2 above this multiple of the origination PD", "pd_ratio", rules.pd_ratio),
        Input("But only above this twelve-month PD", "pd_floor", rules.pd_floor, format=percent(2)),
        label_columns=4,
    )
    sheet.table(
        "Cumulative PD of the loan on the Audit sheet",
        Label("Year", "_years", list(range(1, CHARTED[-1] + 1))),
        *(Result(name.capitalize(), f"path_{name}", format=percent(2)) for name in PATHS),
    )
    sheet.beside()
    series = [
        Series(name.capitalize(), "_years", f"path_{name}", style)
        for name, style in zip(PATHS, ("dotted", "line", "dashed", "dashed"), strict=True)
    ]
    title = "The audited loan's curve under the scenarios"
    sheet.chart(Chart(title, "Years", "Cumulative PD", series, y_format=percent(0)))
