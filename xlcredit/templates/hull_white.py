"""Hull and White: the default density from bonds, and the CDS spread against its approximation."""

from xlcredit.kit import (
    DATE,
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
from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit.templates import Template
from xlcredit.templates._term_structures import staircase, zero_curve
from xlcredit_engine.errors import DomainError
from xlcredit_engine.instruments.hull_white import CLAIMS
from xlcredit_udfs import HW_BOOTSTRAP

ROWS = 15
# Made-up bonds: maturity in years, coupon and clean price.
BONDS = [
    (1, 0.045, 99.20),
    (2, 0.05, 99.45),
    (3, 0.0425, 97.00),
    (4, 0.06, 102.05),
    (5, 0.055, 99.75),
    (7, 0.0625, 102.45),
    (10, 0.06, 99.10),
]
ZERO_RATES = {1: 0.042, 2: 0.04, 5: 0.039, 10: 0.041}
CDS_YEARS = [0.5, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
BP = decimals(2)
# The macro's results, and the column of HW_BOOTSTRAP that each takes.
RESULTS = {"fitted_t": "t", "fitted_density": "density", "fitted_pd": "pd"}


def bonds(book: Book) -> None:
    sheet = book.sheet("Bonds", book.title, "The default density that explains each bond's price")
    sheet.status(columns=11)
    sheet.below()
    sheet.fields(
        "Settings",
        Input("Recovery", "recovery", 0.4, format=percent(0)),
        Input("Claim in a default", "claim", CLAIMS[0], choices=CLAIMS,
              note="face: with accrued interest; no-default: the bond's risk-free value"),
        Input("Payments a year", "frequency", 2),
        Input("Settlement date", "trade_date", format=DATE, note="Only if maturities are dates"),
    )  # fmt: skip
    sheet.below()
    maturities, coupons, prices = zip(*BONDS, strict=True)
    sheet.table(
        "Bonds",
        Input("Name", "bond_names", [f"Made-up {t}Y" for t in maturities], format=TEXT, width=16),
        Input("Maturity", "maturities", maturities, format="[<1000]0.00;yyyy-mm-dd"),
        Input("Coupon", "coupons", coupons, format=percent(3)),
        Input("Clean price", "prices", prices, format=decimals(3)),
        rows=ROWS,
        name="bonds",
    )
    sheet.beside()
    sheet.table(
        "Default density, shortest first",
        Result("t (years)", "fitted_t", format=decimals(3)),
        Result("Density", "fitted_density", format=percent(3)),
        Result("Cumulative PD", "fitted_pd", format=percent(3), width=14),
        rows=ROWS,
        name="curve",
    )
    sheet.beside()
    sheet.table(
        "Under the other claim",
        Result("Density", "other_density", format=percent(3)),
        Result("Cumulative PD", "other_pd", format=percent(3), width=14),
        rows=ROWS,
    )
    sheet.below()
    density = [Series("Density", "_step_years", "_step_values")]
    chart = Chart("Default density", "Years", "Probability a year", density, y_format=percent(1))
    sheet.chart(chart, columns=5, rows=16)
    sheet.beside()
    pds = [
        Series("Chosen claim", "fitted_t", "fitted_pd", "line and points"),
        Series("Other claim", "fitted_t", "other_pd", "dashed"),
    ]
    chart = Chart("Cumulative default probability", "Years", "PD", pds, y_format=percent(0))
    sheet.chart(chart, columns=5, rows=16)


def swaps(book: Book) -> None:
    sheet = book.sheet("CDS", "CDS spreads", "Eq. 3.2, against the approximation from par yields")
    sheet.fields("Reference bond", Input("Coupon", "reference_coupon", 0.06, format=percent(3)))
    sheet.below()
    market, terms = "[cds_years],curve,recovery,zero_curve", "reference_coupon,frequency"
    yields = "[par_yields],[treasury_yields]"
    sheet.table(
        "Spreads",
        Input("Years", "cds_years", CDS_YEARS, format=decimals(2)),
        Formula("Issuer", "par_yields", f"=HW_PAR_YIELD({market},claim,frequency)",
                format=percent(3), group="Par yield"),
        Formula("Risk-free", "treasury_yields",
                "=TREASURY_PAR_YIELD([cds_years],zero_curve,frequency)",
                format=percent(3), group="Par yield"),
        *(
            Formula(label, name, formula, format=BP, group="Basis points", width=14)
            for label, name, formula in (
                ("Yield spread", "yield_spreads", "=[_bp]*([par_yields]-[treasury_yields])"),
                ("CDS spread", "cds_spreads", f"=[_bp]*HW_CDS_SPREAD({market},{terms})"),
                ("Approximation", "approximations",
                 f"=[_bp]*HW_CDS_APPROX({yields},recovery,{terms})"),
                ("Its error", "approximation_errors", "=[approximations]-[cds_spreads]"),
            )
        ),
        rows=ROWS,
    )  # fmt: skip
    sheet.below()
    series = [
        Series("CDS spread", "cds_years", "cds_spreads"),
        Series("Approximation", "cds_years", "approximations", "points"),
        Series("Par yield spread", "cds_years", "yield_spreads", "dashed"),
    ]
    sheet.chart(Chart("The CDS spread and its approximations", "Years", "Basis points", series))


def build(book: Book) -> None:
    bonds(book)
    swaps(book)
    sheet = book.sheet("Rates", "Rates", "One row gives a flat rate")
    zero_curve(sheet, list(ZERO_RATES), list(ZERO_RATES.values()))
    sheet = book.sheet("Workings", "Workings", "The points behind the charts")
    sheet.fields("Unit", Label("Basis points in 100%", "_bp", 10_000, format=decimals(0)))
    sheet.below()
    staircase(sheet, "Density", "fitted_t", "fitted_density", ROWS)
    book.about(
        "Finds the default density implied by one issuer's bonds, and the CDS spreads that follow.",
        source=[
            "Hull and White's model (2000), as set out in section 3.2 of Slosár (2018).",
            "Data: the bonds and rates are made up.",
        ],
        use=[
            f"Enter up to {ROWS} bonds of one seniority, about a year apart, with clean prices "
            "per 100. Maturities are years, or dates if you give a settlement date.",
            "Enter the zero curve on the Rates sheet; TREASURY_BOOTSTRAP makes one from "
            "government bonds. Press Calibrate again after any change to these two sheets.",
        ],
        conventions=[
            "Every bond is taken as a bullet. A callable bond is cheaper than its bullet, so it "
            "overstates the default probability, as does a discount for illiquidity.",
            "The density is constant between maturities. Default, interest rates and recovery "
            "are independent, and probabilities are risk-neutral.",
            "The approximation assumes a flat risk-free curve and a swap of whole periods.",
        ],
        departures=["Eq. 3.2 is printed with a stray w in its denominator, which we leave out."],
    )


def calibrate(ranges: Ranges) -> Outcome:
    claim = ranges.text("claim")

    def bootstrapped(claim: str) -> dict[str, list[object]]:
        market = ranges["bonds"], ranges["recovery"], ranges["zero_curve"]
        options = {"frequency": ranges.number("frequency"), "unit": "decimal"}
        header, *rows = HW_BOOTSTRAP(*market, claim, ranges["trade_date"], options)
        return {name: [row[place] for row in rows] for place, name in enumerate(header)}

    chosen = bootstrapped(claim)
    values = {name: chosen[column] for name, column in RESULTS.items()}
    status = f"Bootstrapped {len(chosen['t'])} bonds as bullets. {chosen['note'][0]}"
    try:
        other = bootstrapped(CLAIMS[claim.lower() == CLAIMS[0]])
    except DomainError as error:
        return Outcome(values, f"{status} The other claim has no curve: {error}")
    return Outcome(values | {"other_density": other["density"], "other_pd": other["pd"]}, status)


INPUTS = ("bonds", "recovery", "zero_curve", "claim", "trade_date", "frequency")
MACRO = Macro(calibrate, INPUTS, (*RESULTS, "other_density", "other_pd"))
TEMPLATE = Template("hull_white", "The Hull-White model", build, MACRO)
