"""Slosár (2018), chapter 4: Tables 4.1 and 4.2, and the appendix's figures."""

from openpyxl.styles import Alignment

from xlcredit.kit import (
    TEXT,
    Book,
    Entry,
    Formula,
    Input,
    Label,
    Live,
    Published,
    Result,
    Sheet,
    decimals,
    percent,
)
from xlcredit.published.datasets import MOODYS_OBSERVED, MOODYS_SOURCE
from xlcredit.published.sources import slosar_study as thesis
from xlcredit.templates import Template
from xlcredit.templates._default_tables import IS_DECIMAL, settings
from xlcredit.templates.slosar_study import figures
from xlcredit.templates.slosar_study.macro import MACRO
from xlcredit_engine.structural.leland_by_rule import ASSETS

RATINGS = 8
SHARE, RATE = percent(2), "0.000"


def inputs(book: Book) -> None:
    sheet = book.sheet("Inputs", book.title, "The thesis' stated inputs, and Moody's default rates")
    sheet.status(columns=14)
    sheet.below()
    sheet.fields(
        "Every rating",
        Input("Risk-free rate", "risk_free", thesis.RATE, format=SHARE),
        Input("Payout rate", "payout_rate", thesis.PAYOUT, format=SHARE),
        Input("Tax rate", "tax_rate", thesis.TAX, format=SHARE, note="Leland"),
        Input("Bankruptcy cost", "bankruptcy_cost", thesis.COST, format=SHARE, note="Leland"),
        Input("Mean reversion, kappa", "reversion", thesis.KAPPA, note="CDG and intensity"),
        Input("Buffer, nu", "buffer", thesis.NU, note="As printed; 0.6 fits better"),
        Input("Reduced leverage", "leverage_share", 0.6, format=percent(0), note="Of the base"),
        Input("Loss given default", "loss_given_default", 0.5, format=SHARE, note="For spreads"),
        Label("Assets (fixed)", "assets", ASSETS),
    )
    sheet.beside()
    sheet.fields(
        "Settings",
        *settings(None),
        Input("Leland: from year", "leland_from", 5, note="Leland has its own years"),
        Input("Leland: up to year", "leland_to", 10),
    )
    sheet.below()
    sheet.grid(
        "Observed cumulative default rates",
        Input("Rating", "ratings", list(thesis.RATINGS), format=TEXT),
        Input("Year", "years", range(1, len(MOODYS_OBSERVED["B"]) + 1)),
        Input("", "observed", [MOODYS_OBSERVED[name] for name in thesis.RATINGS], format=RATE),
        rows=RATINGS,
        columns=figures.YEARS,
    )
    sheet.table(
        "Each rating: the base case of Huang and Huang",
        Formula("Rating", "", '=[ratings]&""', format=TEXT),
        Input("Leverage ratio", "base_leverage", thesis.BASE_LEVERAGE, format=SHARE),
        Input("Asset vol., shown only", "base_sigma", thesis.BASE_SIGMA, format=SHARE),
        Input("Fix a at (empty to fit)", "held_a", [], format=decimals(5)),
        rows=RATINGS,
    )
    book.format_when(IS_DECIMAL, percent(3), "observed")


def _base_case(first: Entry) -> list[Entry]:
    return [
        first,
        *(
            Formula(label, "", f"=[{name}]", needs=f"fitted_ratings {name}", format=SHARE,
                    group="The base case from HH")
            for label, name in (("Leverage ratio", "base_leverage"), ("Asset vol.", "base_sigma"))
        ),
    ]  # fmt: skip


def _rmse(fit: str, group: str, label: str = "RMSE") -> Result:
    return Result(label, f"{fit}_rmse", format=RATE, group=group)


def _table_4_1(sheet: Sheet) -> None:
    optimal, base = "Implied, with optimal debt", "Implied, at the base leverage"
    firm = "risk_free,{},tax_rate,bankruptcy_cost,payout_rate"
    ours, printed = firm.format("[leland_optimal_sigma]"), firm.format("[_printed_leland_sigma]")
    sheet.table(
        "Table 4.1. Parameter estimates for Leland's model",
        *_base_case(Result("Rating", "fitted_ratings", format=TEXT)),
        Result("Asset vol.", "leland_base_sigma", format=SHARE, group=base),
        Result("Coupon", "leland_base_coupon", format=RATE, group=base),
        _rmse("leland_base", base),
        Formula("Leverage", "implied_leverage",
                f"=LELAND_LEVERAGE(assets,[leland_optimal_coupon],{ours})", format=SHARE,
                group=optimal),
        Result("Asset vol.", "leland_optimal_sigma", format=SHARE, group=optimal),
        Result("Coupon", "leland_optimal_coupon", format=RATE, group=optimal),
        _rmse("leland_optimal", optimal),
        rows=RATINGS,
    )  # fmt: skip
    sheet.beside()
    sheet.table(
        "As published",
        Published("Rating", "", thesis.RATINGS, format=TEXT),
        Published("Leverage", "", thesis.LELAND_LEVERAGES, format=SHARE, group="Implied"),
        Published("Asset vol.", "_printed_leland_sigma", thesis.LELAND_SIGMA, format=SHARE,
                  group="Implied"),
        Formula("Optimal coupon", "_printed_coupon", f"=LELAND_COUPON(assets,{printed})",
                format=RATE, group="That vol. gives"),
        Formula("Optimal leverage", "", f"=LELAND_LEVERAGE(assets,[_printed_coupon],{printed})",
                format=SHARE, group="That vol. gives"),
    )  # fmt: skip
    sheet.below()


def _table_4_2(sheet: Sheet) -> None:
    implied, misses = "Implied asset volatility", "RMSE"
    reduced = Live('="For "&TEXT(leverage_share,"0%")&" of leverage"')
    sheet.table(
        "Table 4.2. Parameter estimates for the CDG model",
        *_base_case(_rating()),
        Result("For base case", "cdg_sigma", format=SHARE, group=implied),
        Result(reduced, "cdg_reduced_sigma", format=SHARE, group=implied),
        _rmse("cdg", misses, "For base case"),
        _rmse("cdg_reduced", misses, reduced),
        Result("a", "intensity_a", format=decimals(5), group="Intensity, a + c ln(leverage)"),
        Result("c", "intensity_c", format=decimals(5), group="Intensity, a + c ln(leverage)"),
        _rmse("intensity", "Intensity, a + c ln(leverage)"),
        rows=RATINGS,
    )
    sheet.beside()
    arguments = "[_printed_leverage],risk_free,[_printed_cdg_sigma],payout_rate,reversion,buffer"
    check = "10-year default rate"
    sheet.table(
        "As published",
        Published("Rating", "", thesis.RATINGS, format=TEXT),
        Published("For base case", "_printed_cdg_sigma", thesis.CDG_SIGMA, format=SHARE,
                  group=implied),
        Published("For 60% of leverage", "", thesis.CDG_REDUCED_SIGMA, format=SHARE, group=implied),
        Published("Base leverage", "_printed_leverage", thesis.BASE_LEVERAGE, format=SHARE),
        Formula("That vol. gives", "", f"=CDG_PD(10,{arguments})", format=SHARE, group=check),
        Published("Moody's", "", [MOODYS_OBSERVED[name][9] / 100 for name in thesis.RATINGS],
                  format=SHARE, group=check),
    )  # fmt: skip
    sheet.below()


def _rating() -> Formula:
    return Formula("Rating", "", "=[fitted_ratings]", needs="fitted_ratings", format=TEXT)


def tables(book: Book) -> None:
    sheet = book.sheet("Tables", "Tables 4.1 and 4.2", "Our calibration, with the published one")
    sheet.note(
        "The published tables do not follow from their stated inputs, and ours are not tuned "
        "toward them. The columns on the right show it: Table 4.1's volatilities do not give its "
        "leverages, and Table 4.2's give default rates far above Moody's. RMSEs are in the unit "
        "of the observed table, and coupons are per 100 of assets.",
        columns=14,
    )
    sheet.below()
    _table_4_1(sheet)
    _table_4_2(sheet)
    area = sheet.table(
        "Remarks on the fits",
        _rating(),
        Result("Highest chance of a negative intensity", "intensity_negative", format=SHARE),
        Result("Remarks", "remarks", format=TEXT),
        rows=RATINGS,
    )
    for row in range(area.top - 1, area.bottom + 1):
        remark = area._replace(top=row, bottom=row, left=area.right, right=area.right + 14)
        cell = sheet.worksheet.cell(row, area.right)
        cell.alignment = Alignment(horizontal="left", vertical="center", wrap_text=True, indent=1)
        sheet.worksheet.merge_cells(remark.a1)
        sheet.canvas.heighten(row, 56 if row >= area.top else 28)
    book.format_when(IS_DECIMAL, percent(3), *(n for n in MACRO.writes if n.endswith("_rmse")))


def build(book: Book) -> None:
    inputs(book)
    tables(book)
    figures.add(book)
    book.about(
        "Calibrates Leland's model, the Collin-Dufresne-Goldstein (CDG) model and an intensity "
        "that follows log leverage to default rates by rating, and shows each model's "
        "sensitivities and spreads.",
        source=[
            "Slosár (2018), Credit Risk Valuation, chapter 4 and appendix A. HH is Huang and "
            "Huang, whose estimates the thesis quotes.",
            f"Data: {MOODYS_SOURCE}.",
        ],
        use=[
            f"On Inputs, enter up to {RATINGS} ratings and {figures.YEARS} years, and a leverage "
            "for each rating. Fill a rating's last column to fix its a; only c is then fitted.",
            "Choose the ratings to draw on Curves, and the one to stress on Sensitivity.",
        ],
        conventions=[
            "Each structural fit moves the asset volatility alone. The intensity takes the base "
            "leverage and CDG's volatility for it.",
            "Leland's leverage is the market value of debt over that of the firm. CDG's is the "
            "default threshold over the assets.",
            "Spreads are zero-coupon yield spreads, with the recovery paid at maturity. The "
            "models are fitted to historical default rates, so the spreads hold no risk premium.",
        ],
        departures=[
            "The thesis does not say how Leland's coupon is set. We show the coupon that gives the "
            "base leverage, which the figures use, and the one that maximises the firm's value. "
            "The second meets investment-grade default rates only with a tiny volatility and a "
            "very high leverage, which no such firm has.",
            "The thesis never writes its intensity down. We take a + c times log leverage, which "
            "is normal and so can be negative.",
            "With the printed nu of 0.06, leverage is steered close to default, and only a very "
            "low volatility comes near the data. With 0.6 each base-case CDG fit is closer.",
            "The thesis says that a larger kappa lowers the PD. With its inputs the target "
            "leverage is above today's, so faster reversion raises the PD (Figure A.14).",
            "The loss given default, and the low c of Figure A.18, are our choices.",
        ],
    )


TEMPLATE = Template("slosar_study", "Structural and intensity models by rating", build, MACRO)
