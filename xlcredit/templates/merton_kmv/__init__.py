"""From share prices to default risk: Merton, KMV and Geske (Slosár, sections 2.1 and 2.2)."""

from typing import Any

from xlcredit.kit import (
    TEXT,
    Book,
    Chart,
    Formula,
    Input,
    Result,
    Series,
    decimals,
    percent,
)
from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit.published.sources.firm_value import HULL, MATLAB, MERTON_EXAMPLES
from xlcredit.templates import Template
from xlcredit.templates.merton_kmv import history as prices
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_engine.structural.kmv import LONG_WEIGHT
from xlcredit_udfs import GESKE_SOLVE, KMV_DEFAULT_POINT, MERTON_SOLVE
from xlcredit_udfs.cells import is_empty

ROWS = 30
# Room for tens of billions.
WIDE = 17
AMOUNT, PD = decimals(2), percent(3)
# Name, equity, its volatility, short debt, long debt and drift.
FIRMS = [
    *((name, *firm[:3], 0, firm[3]) for name, (firm, _) in MERTON_EXAMPLES.items()),
    ("Made-up utility", 5200, 0.28, 1400, 7800, None),
    ("Made-up retailer", 1850, 0.52, 1600, 2100, None),
    ("Made-up airline", 640, 0.85, 2300, 3900, None),
]  # fmt: skip
FIRM_COLUMNS = ("firm_names", "equity", "equity_vol", "short_debt", "long_debt")
MATURITIES = [
    0.05,
    0.1,
    0.15,
    0.25,
    0.35,
    0.5,
    0.75,
    1,
    1.25,
    1.5,
    2,
    2.5,
    *range(3, 11),
    12,
    15,
    20,
]
# For each family of spread curves: its legend, and the values that it runs through.
VARIED = {
    "leverage": ("Debt / assets", [0.4, 0.8, 1.05]),
    "sigma": ("Volatility", [0.15, 0.25, 0.35]),
    "rate": ("Rate", [0.01, 0.05, 0.09]),
}
BUCKET_INPUTS = {
    "short_t": ("Short debt due, years", 1, AMOUNT),
    "long_t": ("Long debt due, years", 5, AMOUNT),
    "equity": ("Equity, market value", 40, AMOUNT),
    "equity_vol": ("Equity volatility", 0.6, percent(1)),
    "short_debt": ("Short debt, face", 20, AMOUNT),
    "long_debt": ("Long debt, face", 50, AMOUNT),
}


def firms(book: Book) -> None:
    sheet = book.sheet("Firms", book.title, "Merton's model, solved from each firm's equity")
    sheet.status(columns=13)
    sheet.fields(
        "Settings",
        Input("Horizon, years", "horizon", 1, format=AMOUNT, note="Also for the History sheet"),
        Input("Risk-free rate", "rate", 0.05, format=percent(2), note="Also for the Geske sheet"),
        Input("Share of long debt", "long_weight", LONG_WEIGHT, format=percent(0),
              note="The part of it that counts in the default point"),
    )  # fmt: skip
    names, equity, vol, short, long, drift = map(list, zip(*FIRMS, strict=True))
    firm = "horizon,[assets],[default_point],rate,[sigma]"
    physical = 'horizon,[assets],[default_point],IF([drift]="",rate,[drift]),[sigma]'
    solved = "MERTON_SOLVE(horizon,[equity],[equity_vol],[default_point],rate)"
    stale = f"MAX(ABS(INDEX({solved},2,1)/[assets]-1),ABS(INDEX({solved},2,2)/[sigma]-1))"
    live = [
        ("Merton distance", "firm_dd", f"MERTON_DD({physical})", decimals(3)),
        ("PD", "firm_pd", f"MERTON_PD({physical})", PD),
        ("Spread", "firm_spread", f"MERTON_SPREAD({firm})", PD),
        ("KMV distance", "firm_kmv_dd", "KMV_DD([assets],[default_point],[sigma])", decimals(3)),
        ("EDF, by your table", "edf",
         'IF(COUNT(edf_values)=0,"",KMV_EDF([firm_kmv_dd],edf_table))', PD),
        ("Debt / assets", "leverage", "[default_point]/[assets]", percent(1)),
        ("Change since calibration", "staleness", stale, percent(2)),
    ]  # fmt: skip
    sheet.table(
        "Firms",
        Input("Name", "firm_names", names, format=TEXT, width=18),
        Input("Equity, market value", "equity", equity, format=AMOUNT, width=WIDE),
        Input("Volatility of equity", "equity_vol", vol, format=percent(2)),
        Input("Short debt", "short_debt", short, format=AMOUNT, width=WIDE),
        Input("Long debt", "long_debt", long, format=AMOUNT, width=WIDE),
        Input("Drift, if real-world", "drift", drift, format=percent(2)),
        Formula("Default point", "default_point",
                "=KMV_DEFAULT_POINT([short_debt],[long_debt],long_weight)", format=AMOUNT,
                width=WIDE, needs="short_debt long_debt"),
        Result("Assets", "assets", format=AMOUNT, width=WIDE),
        Result("Volatility of assets", "sigma", format=percent(2)),
        *(Formula(label, name, f"={call}", format=look, needs="assets equity default_point")
          for label, name, call, look in live),
        rows=ROWS,
    )  # fmt: skip
    sheet.below()
    for y, title, look in (
        ("firm_pd", "PD", percent(0)),
        ("firm_kmv_dd", "KMV distance", "0.0"),
    ):
        points = [Series(title, "leverage", y, "points")]
        chart = Chart(f"{title} against leverage", "Default point / assets", title, points,
                      x_format=percent(0), y_format=look)  # fmt: skip
        sheet.chart(chart, columns=5, rows=17)
        sheet.beside()
    sheet.table(
        "Your own EDF table (optional)",
        Input("KMV distance to default", "edf_distances", format=AMOUNT),
        Input("Default frequency", "edf_values", format=PD),
        rows=15,
    )
    book.name("edf_table", "edf_distances", "edf_values")


def spreads(book: Book) -> None:
    sheet = book.sheet("Spreads", "Merton's spread curves", "The shapes of Slosár's section 2.1")
    sheet.fields(
        "Fixed while another varies",
        *(Input(label, f"base_{name}", values[1], format=percent(0))
          for name, (label, values) in VARIED.items()),
    )  # fmt: skip
    sheet.below()
    for name, (label, values) in VARIED.items():
        terms = {each: f"base_{each}" for each in VARIED} | {name: f"[varied_{name}]"}
        call = "=MERTON_SPREAD([years_{}],1,{leverage},{rate},{sigma})".format(name, **terms)
        series = [
            Series(f"[varied_{name}@{i}]", f"years_{name}", f"spreads_{name}@column{i}")
            for i in range(1, len(values) + 1)
        ]
        chart = Chart(f"Spread by {label.lower()}", "Maturity (years)", "Spread", series,
                      y_format=percent(0), x_range=(0, 20),
                      y_range=(0, 0.15 if name == "leverage" else None))  # fmt: skip
        sheet.chart(chart, columns=5, rows=18)
        sheet.grid(
            "",
            Input("Years", f"years_{name}", MATURITIES, format=AMOUNT),
            Input(label, f"varied_{name}", values, format=percent(0)),
            Formula("", f"spreads_{name}", call, format=PD),
        )
        sheet.beside()


def geske(book: Book) -> None:
    sheet = book.sheet("Geske", "Short and long debt", "Delianedis and Geske, on a made-up firm")
    sheet.fields(
        "The firm",
        *(Input(label, f"bucket_{name}", value, format=look)
          for name, (label, value, look) in BUCKET_INPUTS.items()),
        Result("Assets", "bucket_assets", format=AMOUNT, width=WIDE),
        Result("Asset volatility", "bucket_sigma", format=percent(2)),
    )  # fmt: skip

    def cell(assets: str, column: int) -> str:
        debts = "bucket_short_debt,bucket_long_debt,rate,bucket_sigma"
        call = f"GESKE_BUCKETS(bucket_short_t,bucket_long_t,{assets},{debts})"
        return f'=IF(bucket_sigma="","",INDEX({call},2,{column}))'

    pds = {"short": 5, "forward": 6, "total": 7}
    sheet.fields(
        "Values and risk-neutral PDs",
        Formula("Model equity", "bucket_model_equity", cell("bucket_assets", 1), format=AMOUNT),
        Formula("Debt, market value", "bucket_debt", cell("bucket_assets", 3), format=AMOUNT),
        Formula("Short default boundary", "bucket_boundary", cell("bucket_assets", 4),
                format=AMOUNT),
        *(Formula(f"{name.title()} PD", f"bucket_{name}_pd", cell("bucket_assets", column),
                  format=PD)
          for name, column in pds.items()),
    )  # fmt: skip
    sheet.beside()
    sheet.table(
        "If the assets were different",
        Input("Share", "bucket_shares", [n / 20 for n in range(10, 27)], format=percent(0)),
        *(Formula(f"{name.title()} PD", f"bucket_{name}_pds",
                  cell("[bucket_shares]*bucket_assets", column), format=PD)
          for name, column in pds.items()),
    )  # fmt: skip
    sheet.beside()
    series = [Series(f"{name.title()} PD", "bucket_shares", f"bucket_{name}_pds") for name in pds]
    sheet.chart(
        Chart("Default risk against the assets", "Assets, as a share of today's", "PD", series,
              x_format=percent(0), y_format=percent(0), x_range=(0.5, 1.3))
    )  # fmt: skip


def build(book: Book) -> None:
    firms(book)
    prices.history(book)
    spreads(book)
    geske(book)
    book.about(
        "Finds a firm's assets, their volatility and its default risk from the value of its "
        "shares: for a table of firms, from a price history, and with short and long debt.",
        source=[
            "Slosár (2018), sections 2.1 and 2.2, after Merton (1974), Geske (1977), and "
            "Delianedis and Geske.",
            f"The first three firms are from {HULL}, and from {MATLAB} (in millions). The others "
            "are made up. The price history is simulated, with an asset volatility of "
            f"{prices.SAMPLE_SIGMA:.0%}.",
        ],
        use=[
            f"There is room for {ROWS} firms and {prices.ROWS} dates; for more, run: xlcredit "
            "firms FILE. Clear the inputs of a sheet that you do not need. Enter 0 for a kind of "
            "debt that a firm lacks. A change since calibration above 0 means that the firm's "
            "results are out of date."
        ],
        conventions=[
            "Equity and debt are totals, in any one unit of money. Rates compound continuously. "
            "A firm's Merton distance and PD are real-world if it has a drift, and otherwise "
            "risk-neutral. The forward PD is conditional on paying the short debt.",
            "An empty cell in the history is a gap, which the next return spans. With debt steps "
            "set to skip, returns across a change in the default point are left out.",
            "A PD from the normal distribution is not an EDF. Moody's map is proprietary, so the "
            "EDF column stays empty until you enter a table of your own.",
        ],
        departures=["Eq. 2.6 has the wrong sign in its exponent; the spreads use exp(+r(T-t))."],
    )


def _solve_firms(ranges: Ranges, problems: list[str]) -> tuple[dict[str, Any], int]:
    horizon, rate, weight = map(ranges.number, ("horizon", "rate", "long_weight"))
    values: dict[str, list[Any]] = {"assets": [], "sigma": []}
    for number, (name, *cells) in enumerate(ranges.rows(*FIRM_COLUMNS), 1):
        found = [None, None]
        if not all(map(is_empty, cells)):
            equity, vol, short, long = ([[cell]] for cell in cells)
            try:
                debt = KMV_DEFAULT_POINT(short, long, weight)
                found = MERTON_SOLVE(horizon, equity, vol, debt, rate)[1]
            except CreditError as error:
                problems.append(f"{name or f'Firm {number}'}: {error}")
        values["assets"].append(found[0])
        values["sigma"].append(found[1])
    return values, sum(value is not None for value in values["assets"])


def calibrate(ranges: Ranges) -> Outcome:
    problems: list[str] = []
    values, count = _solve_firms(ranges, problems)
    done = [f"{count} firm{'s' if count > 1 else ''}"] if count else []
    if ranges.rows("history_equity"):
        try:
            found, remarks = prices.calibrate(ranges)
            values |= found
            done.append(f"the history ({remarks})" if remarks else "the history")
        except CreditError as error:
            problems.append(f"History: {error}")
    if ranges.rows("bucket_equity"):
        try:
            inputs = [*(ranges[f"bucket_{name}"] for name in BUCKET_INPUTS), ranges["rate"]]
            values["bucket_assets"], values["bucket_sigma"], *_ = GESKE_SOLVE(*inputs)[1]
            done.append("the Geske firm")
        except CreditError as error:
            problems.append(f"Geske: {error}")
    if not done:
        raise InputError(" ".join(problems[:3]) or "There is no data. Enter at least one firm.")
    return Outcome(values, " ".join([f"Calibrated {', '.join(done)}.", *problems]), problems)


INPUTS = (
    *("horizon", "rate", "long_weight", *FIRM_COLUMNS, *prices.READS),
    *(f"bucket_{name}" for name in BUCKET_INPUTS),
)
RESULTS = ("assets", "sigma", *prices.WRITES, "bucket_assets", "bucket_sigma")
TEMPLATE = Template(
    "merton_kmv", "From share prices to default risk", build, Macro(calibrate, INPUTS, RESULTS)
)
