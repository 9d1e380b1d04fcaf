"""The best capital structure: Leland (1994), and Leland and Toft (1996)."""

from xlcredit.kit import (
    TEXT,
    Book,
    Chart,
    Formula,
    Input,
    Label,
    Live,
    Published,
    Result,
    Series,
    decimals,
    percent,
)
from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit.published.sources.firm_value import LELAND_BASE, LELAND_CASES
from xlcredit.templates import Template
from xlcredit_udfs import LELAND_SOLVE

AMOUNT, SHARE, SPREAD = decimals(2), percent(1), percent(2)
MEASURES = {
    "barrier": ("Default barrier", AMOUNT),
    "debt": ("Debt", AMOUNT),
    "equity": ("Equity", AMOUNT),
    "firm": ("Firm", AMOUNT),
    "spread": ("Spread", SPREAD),
    "tax_shield": ("Tax shield", AMOUNT),
    "bankruptcy_cost": ("Bankruptcy cost", AMOUNT),
    "leverage": ("Leverage", SHARE),
}
MARKET = "rate,sigma,tax,cost,payout"
TOFT_MARKET = "toft_rate,sigma,tax,cost,toft_payout,toft_cutoff"
MATURITIES = [0.5, 1, 2, 3, 5, 7, 10, 15, 20, 30]
# The columns of LELAND_TOFT_OPTIMUM that the sheet shows.
TOFT_COLUMNS = {
    "coupon": ("Coupon", 2, AMOUNT),
    "principal": ("Principal", 3, AMOUNT),
    "barrier": ("Barrier", 4, AMOUNT),
    "equity": ("Equity", 6, AMOUNT),
    "firm": ("Firm", 7, AMOUNT),
    "leverage": ("Leverage", 10, SHARE),
    "spread": ("Spread", 11, SPREAD),
}
COMPARED = (1, 2, 3)
LEVERAGE_AXIS = "Leverage: debt / firm"


def structure(book: Book) -> None:
    sheet = book.sheet(
        "Leland", book.title, "Perpetual debt, with Leland's base case as the sample"
    )
    sheet.status(columns=12)
    sheet.below()
    sheet.fields(
        "The firm",
        Input("Assets", "entered_assets", LELAND_BASE["assets"], format=AMOUNT),
        Input("Asset volatility", "entered_sigma", LELAND_BASE["sigma"], format=SHARE),
        Input("Risk-free rate", "rate", LELAND_BASE["rate"], format=SPREAD),
        Input("Tax rate", "tax", LELAND_BASE["tax"], format=SHARE),
        Input("Bankruptcy cost", "cost", LELAND_BASE["cost"], format=SHARE),
        Input("Payout, a year", "payout", 0, format=SHARE),
        Input("Coupon now, an amount", "coupon", 5, format=AMOUNT),
        Input("PD horizon, years", "horizon", 10),
    )
    sheet.fields(
        "Or from the market",
        Input("Equity, market value", "market_equity", 46.74, format=AMOUNT),
        Input("Spread of the debt", "market_spread", 0.0032, format=SPREAD),
        Result("Implied assets", "implied_assets", format=AMOUNT),
        Result("Implied volatility", "implied_sigma", format=SHARE),
    )
    sheet.fields(
        "In use on every sheet",
        Input("Take them as", "asset_source", "entered", choices=("entered", "implied")),
        *(Formula(label, name, f'=IF(asset_source="implied",implied_{name},entered_{name})',
                  format=look)
          for label, name, look in (("Assets", "assets", AMOUNT), ("Volatility", "sigma", SHARE))),
        Formula("Debt capacity", "capacity", f"=LELAND_CAPACITY(assets,{MARKET})", format=AMOUNT),
    )  # fmt: skip
    sheet.beside()
    best = f"=LELAND_COUPON(assets,{MARKET},[case_protected])"
    firm = f"assets,[case_coupon],{MARKET},[case_protected]"
    sheet.table(
        "Capital structures",
        Label("Coupon", "", ["Now", "Best", "Now", "Best"]),
        Label("Protected by a covenant", "case_protected", ["no", "no", "yes", "yes"]),
        Formula("Coupon, a year", "case_coupon", ["=coupon", best] * 2, format=AMOUNT),
        *(Formula(label, f"case_{name}", f"=LELAND_{name.upper()}({firm})", format=look)
          for name, (label, look) in MEASURES.items()),
        Formula("PD, risk-neutral", "case_pd", f"=LELAND_PD(horizon,{firm})", format=SPREAD),
        across=True,
    )  # fmt: skip
    printed = zip(*(figures for _, figures in LELAND_CASES.values()), strict=True)
    sheet.table(
        "Leland's base case, as published",
        Label("Protected by a covenant", "", ["no", "no", "yes"]),
        Published("Coupon, a year", "", [c for (c, _), _ in LELAND_CASES.values()], format=AMOUNT),
        *(Published(label, "", figures, format=look)
          for (label, look), figures in zip(MEASURES.values(), printed, strict=False)),
        across=True,
    )  # fmt: skip
    sheet.beside()
    series = [
        Series("Unprotected", "plain_leverage", "plain_firm"),
        Series("Protected", "protected_leverage", "protected_firm"),
        Series("Best", "case_leverage@2", "case_firm@2", "points", 2),
        Series("Best", "case_leverage@4", "case_firm@4", "points", 2, in_legend=False),
    ]
    sheet.chart(_against_leverage("The firm's value against leverage", "Firm", series), rows=23)


def _against_leverage(title: str, y_title: str, series: list[Series], look: str = "#,##0") -> Chart:
    return Chart(
        title, LEVERAGE_AXIS, y_title, series, x_format=percent(0), y_format=look, x_range=(0, 1)
    )


def leverage(book: Book) -> None:
    sheet = book.sheet("Leverage", "Values against leverage", "Perpetual debt, as the coupon rises")
    kinds = {"plain": ("Unprotected", "FALSE"), "protected": ("Protected", "TRUE")}
    sheet.table(
        "",
        Input("Barrier / assets", "barrier_shares", [n / 40 for n in range(35)], format=SHARE),
        Formula("Coupon", "coupons",
                f"=[barrier_shares]*assets/LELAND_BARRIER(assets,1,{MARKET})", format=AMOUNT),
        *(Formula(MEASURES[name][0], f"{kind}_{name}",
                  f"=LELAND_{name.upper()}(assets,[coupons],{MARKET},{flag})",
                  format=MEASURES[name][1], group=group)
          for kind, (group, flag) in kinds.items()
          for name in ("leverage", "debt", "equity", "firm", "spread")),
    )  # fmt: skip
    sheet.beside()
    values = [Series(n.title(), "plain_leverage", f"plain_{n}") for n in ("firm", "debt", "equity")]
    best = Series("Best", "case_leverage@2", "case_firm@2", "points", 4)
    sheet.chart(_against_leverage("Unprotected debt", "Value", [*values, best]), rows=18)
    spreads = [Series(g, f"{kind}_leverage", f"{kind}_spread") for kind, (g, _) in kinds.items()]
    best = Series("Best", "case_leverage@2", "case_spread@2", "points", 4)
    sheet.chart(_against_leverage("Spreads", "Spread", [*spreads, best], percent(0)), rows=18)


def _optimum(maturity: str, name: str) -> str:
    return f"=INDEX(LELAND_TOFT_OPTIMUM({maturity},assets,{TOFT_MARKET}),2,{TOFT_COLUMNS[name][1]})"


def maturity(book: Book) -> None:
    sheet = book.sheet("Maturity", "Debt of a finite maturity", "Leland and Toft, issued at par")
    sheet.fields(
        "In place of the first sheet's",
        Input("Risk-free rate", "toft_rate", 0.075, format=SPREAD),
        Input("Payout, a year", "toft_payout", 0.07, format=SHARE),
        Input("Tax cutoff", "toft_cutoff", "yes", choices=("yes", "no")),
    )
    sheet.table(
        "Maturities to compare, each at its best",
        Input("Years", "compared", [1, 5, 20]),
        *(Formula(name.title(), f"compared_{name}", _optimum("[compared]", name),
                  format=TOFT_COLUMNS[name][2])
          for name in ("coupon", "principal", "leverage", "firm")),
        Formula("Gain", "compared_gain", "=[compared_firm]/assets-1", format=SHARE),
        Formula("Legend", "_legend", '=[compared]&"-year debt"', format=TEXT),
    )  # fmt: skip
    sheet.beside()
    sheet.table(
        "The best structure at each maturity",
        Input("Years", "maturities", MATURITIES),
        *(Formula(label, f"toft_{name}", _optimum("[maturities]", name), format=look)
          for name, (label, _, look) in TOFT_COLUMNS.items()),
    )  # fmt: skip
    sheet.below()
    curves = [Series(f"[_legend@{n}]", f"par_leverage_{n}", f"par_gain_{n}") for n in COMPARED]
    curves.append(Series("Best", "compared_leverage", "compared_gain", "points", 4))
    sheet.chart(_against_leverage("The gain from debt", "Firm / assets - 1", curves, percent(0)))
    sheet.beside()
    best = [Series("Leverage", "maturities", "toft_leverage", "line and points")]
    title = "The best leverage against maturity"
    sheet.chart(Chart(title, "Maturity (years)", "Leverage", best, y_format=percent(0)), columns=8)
    sheet.below()
    columns = []
    for n in COMPARED:
        issue = f"[compared@{n}],assets,[principal_shares]*assets"
        calls = {
            "coupon": f'=IFERROR(LELAND_TOFT_PAR_COUPON({issue},{TOFT_MARKET}),"")',
            "leverage": f"=LELAND_TOFT_LEVERAGE({issue},[par_coupon_{n}],{TOFT_MARKET})",
            "gain": f"=LELAND_TOFT_FIRM({issue},[par_coupon_{n}],{TOFT_MARKET})/assets-1",
        }
        columns += [
            Formula(name.title(), f"par_{name}_{n}", call,
                    format=AMOUNT if name == "coupon" else SHARE,
                    group=Live(f"=[_legend@{n}]"),
                    needs=None if name == "coupon" else f"par_coupon_{n}")
            for name, call in calls.items()
        ]  # fmt: skip
    shares = [0.01, *(n / 25 for n in range(1, 19))]
    sheet.table(
        "Issues at par (empty beyond the debt capacity)",
        Input("Principal / assets", "principal_shares", shares, format=percent(0)),
        *columns,
    )


def substitution(book: Book) -> None:
    sheet = book.sheet(
        "Substitution",
        "Asset substitution",
        "Who gains from more risk once the best debt is issued",
    )

    def vega(n: int, column: int) -> str:
        debt = f"[compared_principal@{n}],[compared_coupon@{n}]"
        call = (
            f"LELAND_TOFT_SUBSTITUTION([compared@{n}],[asset_shares]*assets,{debt},{TOFT_MARKET})"
        )
        return f"=INDEX({call},2,{column})*sigma_rise"

    claims = {"equity": "line", "debt": "dashed"}
    shares = [*(n / 50 for n in range(18, 30)), *(n / 20 for n in range(12, 25))]
    sheet.fields("", Input("Rise in volatility", "sigma_rise", 0.01, format=SHARE))
    sheet.table(
        "Change in value, to first order",
        Input("Assets / at issue", "asset_shares", shares, format=percent(0)),
        *(Formula(claim.title(), f"{claim}_change_{n}", vega(n, column), format=decimals(3),
                  group=Live(f"=[_legend@{n}]"))
          for n in COMPARED
          for column, claim in enumerate(claims, 1)),
    )  # fmt: skip
    sheet.beside()
    series = [
        Series(
            f"[_legend@{n}]", "asset_shares", f"{claim}_change_{n}", style, n - 1, style == "line"
        )
        for claim, style in claims.items()
        for n in COMPARED
    ]
    title = "Equity (solid) and debt (dashed) when volatility rises"
    chart = Chart(title, "Assets, as a share of those at issue", "Change in value", series,
                  x_format=percent(0), y_format="0.0", x_range=(0.3, 1.2))  # fmt: skip
    sheet.chart(chart, rows=24)


def build(book: Book) -> None:
    structure(book)
    leverage(book)
    maturity(book)
    substitution(book)
    book.about(
        "Weighs the tax that debt saves against the cost of bankruptcy, and finds the leverage at "
        "which the firm is worth most: for perpetual debt, and for debt of any maturity.",
        source=[
            "Slosár (2018), section 2.4, after Leland (1994) and Leland and Toft (1996). Leland's "
            "figures are quoted at second hand. The market figures are his, rounded."
        ],
        use=[
            "Every table follows the inputs at once. If you do not know the assets and their "
            "volatility, enter the equity and the spread at today's coupon, calibrate, and take "
            "them as implied."
        ],
        conventions=[
            "The coupon is an amount a year, in the assets' unit. Assets are the value of the firm "
            "without debt. Leverage is at market values. Protected debt forces default when the "
            "assets fall to its value today.",
            "With the tax cutoff, coupons save no tax while they exceed the payout. Without it, "
            "short debt may have no best leverage, and its row shows #NUM!.",
        ],
        departures=[
            "The thesis drops the barrier from the debt's recovery, and its exponent holds only "
            "without a payout. It gives no formulas for Leland and Toft: ours are derived, and "
            "have not been compared with that paper's tables."
        ],
    )


def calibrate(ranges: Ranges) -> Outcome:
    assets, sigma = LELAND_SOLVE(*map(ranges.number, INPUTS))[1]
    return Outcome(
        {"implied_assets": assets, "implied_sigma": sigma},
        "Found the assets and the volatility that give the market's equity and spread. The tables "
        "use them if you take them as implied.",
    )


INPUTS = ("market_equity", "market_spread", "coupon", "rate", "tax", "cost", "payout")
MACRO = Macro(calibrate, INPUTS, ("implied_assets", "implied_sigma"))
TEMPLATE = Template("leland", "The best capital structure", build, MACRO)
