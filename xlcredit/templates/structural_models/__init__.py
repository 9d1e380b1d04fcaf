"""One firm's inputs, and every structural model's PD and spread curves side by side."""

from xlcredit.kit import (
    TEXT,
    Book,
    Chart,
    Formula,
    Input,
    Label,
    Series,
    decimals,
    percent,
)
from xlcredit.templates import Template
from xlcredit.templates.structural_models.rows import FAMILIES, ROWS, Row

HORIZONS = [0.25, 0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 30]
GESKE_PAYMENTS = 4
# These models solve all the horizons in far less time than each alone, and keep the result for
# the row's other cells. A cell falls back on its own horizon, so that one failure spoils no other.
SOLVED_AT_ONCE = ("ls", "nss", "anderson_sundaresan", "zhou")
SHARE, NUMBER, BASIS_POINTS = percent(1), decimals(2), "#,##0.0"


def share(label: str, name: str, value: float, note: str = "") -> Input:
    return Input(label, name, value, format=SHARE, note=note)


def number(label: str, name: str, value: float, note: str = "") -> Input:
    return Input(label, name, value, format=NUMBER, note=note)


def at_horizon(row: Row, measure: str) -> str:
    if not getattr(row, measure):
        return '="n/a"'
    return f"=INDEX({measure}_{row.name},MATCH(horizon,years,0))"


def summary(book: Book) -> None:
    sheet = book.sheet("Summary", book.title, "An invented firm; every figure is risk-neutral")
    sheet.fields(
        "The firm",
        number("Assets, market value", "assets", 100),
        share("Volatility of the assets", "sigma", 0.22),
        share("Payout, of the assets", "payout", 0.04),
        number("Debt, face value", "debt", 50),
        number("Coupon, money a year", "coupon", 2.25),
        share("Barrier, of the face", "covenant", 0.9),
        share("Loss given default", "lgd", 0.55),
        share("Cost of bankruptcy", "cost", 0.3),
        share("Tax rate", "tax", 0.25),
        share("Risk-free rate", "rate", 0.045),
        Input("Horizon shown, years", "horizon", 5),
    )
    sheet.fields(
        "What follows",
        Formula("Barrier", "barrier", "=covenant*debt", format=NUMBER),
        Formula("ln(assets / debt)", "solvency", "=LN(assets/debt)", format=decimals(4)),
        Formula("ln(assets / barrier)", "distance", "=LN(assets/barrier)", format=decimals(4)),
        Formula("Drift of ln(assets)", "log_drift", "=rate-payout-sigma^2/2", format=decimals(4)),
        Formula(
            "Cash-flow barrier",
            "cash_flow_barrier",
            '=IF(payout>0,coupon/payout,"n/a")',
            format=NUMBER,
        ),
    )
    sheet.note("The horizon must be one of those on the Curves sheet.", columns=3)
    sheet.beside()
    sheet.table(
        "Every model at that horizon",
        Label("Model", "models", [row.label for row in ROWS], format=TEXT, width=26),
        Formula("PD", "horizon_pd", [at_horizon(row, "pd") for row in ROWS], format=percent(2)),
        Formula("Spread (bp)", "horizon_spread", [at_horizon(row, "spread") for row in ROWS],
                format=BASIS_POINTS),
        Label("The spread is of", "", [row.bond for row in ROWS], format=TEXT, width=19),
        Label("Default happens when", "", [row.trigger for row in ROWS], format=TEXT, width=40),
    )  # fmt: skip


def assumptions(book: Book) -> None:
    sheet = book.sheet("Assumptions", "Further inputs", "What only some of the models need")
    sheet.fields(
        "The short rate",
        number("Speed of reversion, a year", "rate_kappa", 0.3, "Models with random rates"),
        share("Long-run level", "rate_theta", 0.045),
        share("Volatility, a year", "rate_sigma", 0.012),
        number("Correlation with the assets", "rho", -0.25),
        Formula("The same volatility in CIR", "cir_sigma", "=rate_sigma/SQRT(rate_theta)",
                format=decimals(4), note="Kim et al."),
        label_columns=3,
    )  # fmt: skip
    sheet.fields(
        "The barrier",
        share("Yearly rise until maturity", "covenant_growth", 0.02, "Black-Cox bond"),
        number("Rate of default there, k", "barrier_rate", 0.1, "Extended Black-Cox"),
        share("Uncertainty of its level", "barrier_vol", 0.3, "CreditGrades"),
        share("Volatility, a year", "barrier_sigma", 0.06, "Nielsen et al."),
        number("Correlation with the assets", "barrier_rho", 0.2, "Nielsen et al."),
        number("Correlation with the short rate", "barrier_rate_rho", -0.5, "Nielsen et al."),
        share("Payout on the liabilities", "barrier_payout", 0.045, "Nielsen et al."),
        label_columns=3,
    )
    sheet.beside()
    sheet.fields(
        "Debt policy",
        number("Call price, per 1 of face", "call_price", 1.02, "Kim et al., callable"),
        number(
            "Speed of leverage's reversion", "leverage_kappa", 0.18, "Collin-Dufresne-Goldstein"
        ),
        number("Buffer, nu", "leverage_buffer", 0.8, "Collin-Dufresne-Goldstein"),
        number("Owners' bargaining power", "owners_power", 0.5, "Fan-Sundaresan"),
        label_columns=3,
    )
    sheet.fields(
        "Jumps and information",
        number("Jumps a year", "jump_rate", 0.05, "Zhou"),
        number("Mean of a log jump", "jump_mean", -0.2, "Zhou"),
        number("Deviation of a log jump", "jump_vol", 0.4, "Zhou"),
        number("Further loss below the barrier", "writedown_slope", 1, "Zhou"),
        share("Noise in the reported assets", "noise", 0.25, "Duffie-Lando, randomized"),
        number("Years since they were known", "elapsed", 1, "Duffie-Lando, delayed"),
        label_columns=3,
    )


def curve(row: Row, measure: str) -> Formula:
    name, call = f"{measure}_{row.name}", getattr(row, measure)
    if row.name in SOLVED_AT_ONCE:
        call = f"IFERROR(INDEX({call.format(t='years')},MATCH([years],years,0)),{call})"
    start, format = ("=", percent(2)) if measure == "pd" else ("=10000*", BASIS_POINTS)
    formulas = [
        start + call.format(t="[years]", schedule=f"[_schedule_{place}@all]")
        for place in range(1, len(HORIZONS) + 1)
    ]
    return Formula(row.label, name, formulas, format=format, needs="years")


def curves(book: Book) -> None:
    sheet = book.sheet("Curves", "Term structures", "The horizons are yours to change")
    sheet.table(
        "Cumulative default probability",
        Input("Horizon, years", "years", HORIZONS),
        *(curve(row, "pd") for row in ROWS if row.pd),
        across=True,
        label_columns=3,
    )
    sheet.table(
        "Spread, basis points",
        Formula("Maturity, years", "", "=[years]"),
        *(curve(row, "spread") for row in ROWS),
        across=True,
        label_columns=3,
    )


def charts(book: Book) -> None:
    sheet = book.sheet("Charts", "PD and spread curves", "Merton's model is dotted on each chart")
    axes = {"pd": ("PD", "Cumulative PD", percent(0)), "spread": ("spread", "Basis points", "0")}
    for family, rows in FAMILIES.items():
        for measure, (word, axis, format) in axes.items():
            series = [
                Series(row.label, "years", f"{measure}_{row.name}",
                       ("dashed", "line")[place % 2] if place else "dotted")
                for place, row in enumerate(dict.fromkeys([ROWS[0], *rows]))
                if getattr(row, measure)
            ]  # fmt: skip
            title = f"{family}: {word}"
            sheet.chart(Chart(title, "Years", axis, series, y_format=format, x_range=(0, None)))
            sheet.beside()
        sheet.below()


def schedules(book: Book) -> None:
    sheet = book.sheet("Geske", "Geske's bonds", "The payments of the bond due at each horizon")
    count = Label("Payments", "_payments", GESKE_PAYMENTS)
    sheet.fields("", count, label_columns=1)
    for place in range(1, len(HORIZONS) + 1):
        if place % 4 == 1:
            sheet.below()
        else:
            sheet.beside()
        period = f"[years@{place}]/[_payments@1]"
        payments = [f"=coupon*{period}"] * (GESKE_PAYMENTS - 1) + [f"=debt+coupon*{period}"]
        sheet.table(
            "",
            Formula("Years", "", f"=[#]*{period}", format=decimals(4)),
            Formula("Payment", "", payments, format=decimals(4), needs=""),
            name=f"_schedule_{place}",
        )


def build(book: Book) -> None:
    for add_sheet in (summary, assumptions, curves, charts, schedules):
        add_sheet(book)
    book.about(
        "Shows how far the structural models differ on one firm. The firm's figures are invented.",
        source=[
            "Slosár (2018), chapter 2; Katz and Shokhirev (2010); Yi, Tchernitser and Hurd (2008)."
        ],
        use=[
            "Enter the firm on the Summary sheet and the further inputs on Assumptions. Every "
            "result is a live formula, so there is nothing to calibrate. MERTON_SOLVE gives the "
            "assets and their volatility from the share price; CREDIT_FIT fits a model to a curve.",
            "A model that has no answer at your inputs shows an error in its own row. CREDIT_WHY "
            "gives the reason.",
            "In the rows of the slowest models, a cell picks its value from one call over all the "
            "horizons, which is faster. If that call fails, the cell makes the call for its own.",
        ],
        conventions=[
            "Time is in years, and rates compound continuously. Where the short rate is random, "
            "a PD is under the forward measure of its horizon.",
            "Merton and its variants, Geske, the Black-Cox bond, Briys-de Varenne, Kim et al. and "
            "Anderson-Sundaresan treat each horizon as the maturity of all the debt, so their PDs "
            "can fall as it rises. Leland-Toft rolls all the debt over at that maturity.",
            "The spreads are of different instruments, named on the Summary sheet. A perpetuity "
            "has one spread, which is shown at every maturity.",
            '"Fixed loss" is the loss given default, which is also the writedown in Zhou and Kim '
            "et al. The Black-Cox bond, Briys-de Varenne and the Leland and Sundaresan models "
            "lose the cost of bankruptcy instead. Merton and Geske have no such cost.",
            "In Anderson-Sundaresan and Fan-Sundaresan, default includes paying less by agreement.",
        ],
        departures=[
            "Geske and Briys-de Varenne have no payout, and CreditGrades has no drift, so they "
            f"ignore those inputs. Geske's bonds pay their coupon in {GESKE_PAYMENTS} instalments.",
            "CreditGrades gets the equity and the equity volatility that give it this firm's "
            "assets, volatility and barrier. Zhou's jumps come on top of the volatility.",
        ],
    )


TEMPLATE = Template("structural_models", "Structural models side by side", build)
