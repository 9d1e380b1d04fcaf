"""An agency's table and a loan book in, and the provision out."""

from xlcredit.kit import (
    MONEY,
    TEXT,
    Book,
    Chart,
    Formula,
    Input,
    Label,
    Result,
    Series,
    decimals,
    percent,
)
from xlcredit.published.datasets import MOODYS_SOURCE
from xlcredit.templates import Template
from xlcredit.templates.provisions import inputs
from xlcredit.templates.provisions.macro import CHARTED, HORIZONS, MACRO, MOST_PERIODS

NAME, TITLE = "provisions", "Expected credit loss of a loan book"


def build(book: Book) -> None:
    _provision(book)
    inputs.agency_table(book)
    inputs.loans(book)
    inputs.scenarios(book)
    _scale(book)
    _audit(book)
    book.about(
        "Turns an agency's default table into one ordered scale of default curves, and gives the "
        "expected credit loss of each loan under weighted scenarios. It is a calculator, not "
        "accounting advice.",
        source=[f"{MOODYS_SOURCE}. The loans and the scenarios are made up."],
        use=[
            "Clear the example, and paste a table of cumulative default rates or a one-year "
            "transition matrix on the Agency sheet. Paste your loans on the Loans sheet, and set "
            "the scenarios and the stage rules on the Scenarios sheet.",
            f"There is room for {inputs.LOANS} loans in 13 columns. xlcredit ecl takes more.",
        ],
        conventions=[
            "A period's loss is its PD times the LGD, the amount owed and the discount factor. A "
            "default falls at the period's end, on the opening balance and the period's interest.",
            "Payments are counted back from maturity. Losses are discounted at the effective rate, "
            "compounded yearly, or else at the loan's own rate.",
            "Stage 1 counts the defaults of twelve months, and stage 2 those of the whole life. "
            "Stage 3 is in default, and loses its balance times its LGD. Under CECL, stage 1 too "
            "counts the whole life.",
            "A scenario shifts each year's conditional PD by that year's common factor. The "
            "scenarios' losses are weighted, not their factors.",
            "A loan that cannot be read, or whose rating has no curve, is left out and counted.",
        ],
    )


def _provision(book: Book) -> None:
    sheet = book.sheet("Provision", TITLE, "Amounts are in the currency of the loans")
    sheet.status(columns=5)

    def with_total(name: str, formula: str) -> list[str]:
        return [formula] * 3 + [f"=SUM([{name}@1]:[{name}@3])"]

    def summed(label: str, name: str, of: str) -> Formula:
        formulas = with_total(name, f"=SUMIF(loan_stage,[#],{of})")
        return Formula(label, name, formulas, format=MONEY, width=14)

    coverage = '=IF([{0}_balance]>0,[{0}_ecl]/[{0}_balance],"")'
    sheet.table(
        "By stage",
        Label(
            "Stage", "_stages", ["Stage 1", "Stage 2", "Stage 3", "Total"], format=TEXT, width=14
        ),
        Formula("Loans", "stage_loans", with_total("stage_loans", "=COUNTIF(loan_stage,[#])")),
        summed("Balance", "stage_balance", "loan_balance"),
        summed("Provision", "stage_ecl", "loan_ecl"),
        Formula("Coverage", "", coverage.format("stage"), format=percent(2)),
    )
    sheet.fields(
        "Left out of the totals",
        Formula("Loans that failed", "failed_loans", '=COUNTIF(loan_status,"failed")'),
        Formula(
            "Their balance",
            "failed_balance",
            '=SUMIF(loan_status,"failed",loan_balance)',
            format=MONEY,
        ),
    )
    sheet.table(
        "By scenario",
        Result("Scenario", "case_names", format=TEXT),
        Result("Weight", "case_weights", format=percent(0)),
        Result("Its own loss", "case_losses", format=MONEY),
        Formula("Weighted", "case_shares", "=[case_weights]*[case_losses]", format=MONEY),
        rows=inputs.SCENARIOS,
    )
    sheet.table(
        "By rating",
        Result("Rating", "rating_group", format=TEXT),
        Result("Loans", "rating_loans"),
        Result("Balance", "rating_balance", format=MONEY),
        Result("Provision", "rating_ecl", format=MONEY),
        Formula("Coverage", "", coverage.format("rating"), format=percent(2)),
        rows=inputs.RATINGS + 2,
    )
    sheet.beside()
    stages, losses = (
        book.area(name)._replace(bottom=book.area(name).bottom - 1)
        for name in ("_stages", "stage_ecl")
    )
    for title, axis, series in (
        ("Provision by stage", "Stage", Series("Provision", stages, losses)),
        ("Loss in each scenario", "Scenario", Series("Loss", "case_names", "case_losses")),
    ):
        chart = Chart(
            title, axis, "Expected loss", [series], kind="bar", y_format=MONEY, y_range=(0, None)
        )
        sheet.chart(chart, columns=6, rows=17)


def _scale(book: Book) -> None:
    sheet = book.sheet("Scale", "The rating scale", "The cumulative PDs that the loans use")
    series = [
        Series(f"By year {t}", "_places", values.format(t), style, place, style == "line")
        for values, style in (("_pd_{}", "line"), ("observed_{}y", "points"))
        for place, t in enumerate(CHARTED)
    ]
    title, axis = "In use (lines) and the agency's (points)", "Place in the scale, from the best"
    chart = Chart(title, axis, "Cumulative PD", series, y_format=percent(3), log_y=True)
    sheet.chart(chart, columns=12, rows=18)
    rate, fit = percent(3), "Extended Black-Cox fit"
    sheet.table(
        "",
        Result("Rating", "scale_ratings", format=TEXT),
        Formula("Place", "_places", "=[#]", width=7),
        *(Result(f"{t} y", f"_pd_{t}", format=rate, group="PD in use", width=9) for t in HORIZONS),
        *(
            Result(f"{t} y", f"observed_{t}y", format=rate, group="Agency's table", width=9)
            for t in CHARTED
        ),
        *(
            Result(n, f"scale_{n}", format=decimals(4), group=fit, width=9)
            for n in ("x0", "a", "k")
        ),
        Result("RMSE", "scale_rmse", format=rate, group=fit, width=9),
        Result("Findings", "scale_findings", format=TEXT, width=60),
        rows=inputs.RATINGS,
    )
    book.name("scale_pds", f"_pd_{HORIZONS[0]}", f"_pd_{HORIZONS[-1]}")


def _audit(book: Book) -> None:
    sheet = book.sheet(
        "Audit", "One loan, period by period", "The PDs are weighted over the scenarios"
    )
    sheet.fields(
        "",
        Input("Loan to show", "audit_choice", None, format=TEXT, note="Blank for the largest loss"),
        Result("Shown", "audit_loan", format=TEXT),
        Formula("Twelve-month loss", "audit_ecl_12m", "=SUM([_loss_12m@all])", format=decimals(2)),
        Formula("Lifetime loss", "audit_ecl_lifetime", "=SUM([_loss@all])", format=decimals(2)),
        value_columns=4,
    )
    loss = "=[{}]*[audit_exposure]*[audit_lgd]*[audit_discount]"
    sheet.table(
        "",
        Result("Period's end, years", "audit_t", format=decimals(3)),
        Result("PD in the period", "audit_period_pd", format=percent(4)),
        Result("Of it, within twelve months", "audit_period_pd_12m", format=percent(4), width=15),
        Result("Owed on default", "audit_exposure", format=decimals(2), width=14),
        Result("LGD", "audit_lgd", format=percent(1)),
        Result("Discount factor", "audit_discount", format=decimals(5), width=15),
        Formula(
            "Twelve-month loss", "_loss_12m", loss.format("audit_period_pd_12m"), format=decimals(2)
        ),
        Formula("Lifetime loss", "_loss", loss.format("audit_period_pd"), format=decimals(2)),
        rows=MOST_PERIODS,
        freeze=True,
    )


TEMPLATE = Template(NAME, TITLE, build, MACRO)
