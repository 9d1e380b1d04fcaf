"""Yi, Tchernitser and Hurd (2008): Table 1 and Figures 1 to 12."""

import re
from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit.kit import (
    TEXT,
    Book,
    Chart,
    Formula,
    Input,
    Label,
    Published,
    Result,
    Series,
    decimals,
    percent,
)
from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit.published.sources import yi_tchernitser_hurd as paper
from xlcredit.published.sources.yi_tchernitser_hurd import BASIS_POINTS, TABLE_1
from xlcredit.templates import Template
from xlcredit.templates.yi_tchernitser_hurd.figures import term_structures
from xlcredit_engine.arrays import Kernel
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import InputError
from xlcredit_engine.model import Model
from xlcredit_engine.parameters import RATE
from xlcredit_engine.structural import solvency_merton
from xlcredit_udfs.arguments import Range, Text
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.functions.fitting.curves import fit_curves, read_data
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS
from xlcredit_udfs.reading.curve_table import CurveTable

ROWS = 20
KEYS = {"Merton": "merton", "RM-II": "rm2", "Black-Cox": "bc", "RBC-II": "rbc2"}
COLUMNS = ("mu", "sigma", "y0", "sigma0", "v0", "a")
# These have a constant loss given default, and cannot separate sigma from the other parameters.
FIRST_PASSAGE = ("Black-Cox", "RBC-II")
UNITS = ("bp", "percent", "decimal")
# Where Figures 11 and 12 draw the models, as shares of the longest tenor.
SHARES = [0, 0.005, 0.01, 0.0175, *(step / 40 for step in (*range(1, 16), *range(16, 41, 2)))]
BP, PARAMETER = decimals(2), decimals(4)
YEARS = (
    "=IF(ISNUMBER([tenors]),[tenors],VALUE(LEFT([tenors],LEN([tenors])-1))"
    '/IF(UPPER(RIGHT([tenors],1))="M",12,1))'
)


def model_spread(title: str, time: str) -> str:
    """A formula for a fitted model's spread, in basis points."""
    row = list(KEYS).index(title) + 1
    arguments = [time, *(f"INDEX(fit_{name},{row})" for name in TABLE_1[title])]
    call = ",".join(arguments + (["lgd"] if title in FIRST_PASSAGE else []))
    return f'=IF(INDEX(fit_mu,{row})="","",basis_points*{paper.SPREAD_FUNCTIONS[title]}({call}))'


def table_1(book: Book) -> None:
    sheet = book.sheet("Table 1", book.title, "Four models fitted to one spread curve")
    sheet.status(columns=11, rows=4)
    sheet.below()
    sheet.fields(
        "Settings",
        Input("Unit of the quotes", "unit", "bp", choices=UNITS),
        Input("Error to minimise", "loss", "mae", choices=("mae", "rmse", "relative")),
        Input("Loss given default", "lgd", 1, format=percent(0), note="Black-Cox and RBC-II"),
        Input("Risk-free rate", "rate", paper.RATE, format=percent(2),
              note="Ties Merton's mu to rate - sigma^2 / 2. Empty fits mu freely."),
        *(Input(f"sigma in {title}", f"{KEYS[title]}_sigma", TABLE_1[title]["sigma"],
                format=PARAMETER, note="Fixed: it only sets the scale of the row")
          for title in FIRST_PASSAGE),
        Input("Highest sigma in RM-II", "rm2_sigma_max", 1, format=PARAMETER,
              note="A huge sigma mimics zero recovery. Empty allows up to 20."),
        Label("Basis points in 100%", "basis_points", BASIS_POINTS, format=decimals(0)),
    )  # fmt: skip
    sheet.below()
    label = "Simulated from the paper's RBC-II row, not market data"
    sheet.fields("", Input("The quotes are", "curve_name", label, format=TEXT), value_columns=5)
    sheet.below()
    live = [f'=IF(COUNT({key}_miss)=0,"",AVERAGE({key}_miss))' for key in KEYS.values()]
    sheet.table(
        "Table 1. Calibrated parameters",
        Label("Model", "", list(KEYS), format=TEXT),
        *(Result(name, f"fit_{name}", format=PARAMETER) for name in COLUMNS),
        Result("MAE (bp)", "fit_mae", format=BP),
        Formula("MAE now (bp)", "live_mae", live, format=BP),
        Formula("Short spread (bp)", "short_spread", [model_spread(m, "0") for m in KEYS],
                format=BP),
    )  # fmt: skip
    sheet.beside()
    sheet.table(
        "As published, for Ford on 16 March 2007",
        Published("Model", "", list(KEYS), format=TEXT),
        *(
            Published(name, "", [TABLE_1[title].get(name) for title in KEYS], format=PARAMETER)
            for name in COLUMNS
        ),
        Published("MAE (bp)", "", [paper.MAE_BP[title] for title in KEYS]),
    )
    sheet.below()
    quotes = [round(paper.spread_bp("RBC-II", t), 4) for t in paper.TENORS]
    tenors = [f"{t:g}Y" if t >= 1 else f"{12 * t:g}M" for t in paper.TENORS]
    in_bp = '=[quotes]*IF(unit="bp",1,basis_points/IF(unit="percent",100,1))'
    sheet.table(
        "Quotes and fitted spreads",
        Input("Tenor", "tenors", tenors),
        Input("Quote", "quotes", quotes),
        Formula("Years", "years", YEARS, format=BP),
        Formula("Quote (bp)", "quotes_bp", in_bp, format=BP, needs="tenors quotes"),
        *(Formula(title, f"{key}_fitted", model_spread(title, "[years]"), format=BP,
                  group="Fitted spread (bp)") for title, key in KEYS.items()),
        *(Formula(title, f"{key}_miss", f"=ABS([{key}_fitted]-[quotes_bp])", format=BP,
                  group="Absolute error (bp)", needs=f"quotes_bp {key}_fitted")
          for title, key in KEYS.items()),
        rows=ROWS,
    )  # fmt: skip


def figures(book: Book) -> None:
    sheet = book.sheet("Fits", "Figures 11 and 12", "The fitted models against the quotes")
    sheet.fields("", Formula("The quotes are", "", '=curve_name&""', format=TEXT), value_columns=5)
    for number, new, old in ((11, "RM-II", "Merton"), (12, "RBC-II", "Black-Cox")):
        series = [
            Series("Quotes", "years", "quotes_bp", "points"),
            Series(new, "curve_years", f"{KEYS[new]}_curve"),
            Series(old, "curve_years", f"{KEYS[old]}_curve", "dashed"),
        ]
        title = f"Figure {number}. {new} and {old}"
        sheet.chart(Chart(title, "Maturity (years)", "Spread (bp)", series, y_format=decimals(0)))
    sheet.beside()
    sheet.table(
        "The curves drawn",
        Label("Share of the longest tenor", "_shares", SHARES, format=percent(2)),
        Formula("Years", "curve_years", "=[_shares]*MAX(years)", format=decimals(3)),
        *(Formula(title, f"{key}_curve", model_spread(title, "[curve_years]"), format=BP,
                  group="Spread (bp)") for title, key in KEYS.items()),
    )  # fmt: skip


def build(book: Book) -> None:
    table_1(book)
    figures(book)
    term_structures(book)
    book.about(
        "Fits the Merton and Black-Cox models, and their versions with an uncertain start (RM-II "
        "and RBC-II), to one spread curve. Only the latter two give a positive short spread.",
        source=[
            f"{paper.SOURCE}, Randomized Structure Model of Credit Spreads.",
            "Data: simulated. The paper does not print its Ford quotes, so these are the spreads "
            "of its RBC-II row at its tenors. RBC-II therefore fits them exactly, and the MAEs "
            "cannot be compared with the published ones.",
        ],
        use=[
            f"Paste up to {ROWS} tenors and quotes under Table 1, clear the rows left over, and "
            "say what they are. A tenor is a number of years, or text such as 6M or 10Y.",
            "The Term structures sheet has its own inputs, and needs no calibration.",
        ],
        conventions=[
            "The solvency ratio is ln(assets / debt). Time is in years.",
            "As in the paper, the quotes are fitted as zero-coupon yield spreads. Merton and RM-II "
            "have their own recovery; the other two use the loss given default.",
            "Scaling all the parameters of Black-Cox or RBC-II together changes no spread, so "
            "their sigma is fixed, at first at the published value.",
        ],
        departures=[
            "The published Black-Cox row does not give the paper's own curve: its 3-month spread "
            "is 0.00009 bp against the text's 4 bp.",
            "In Figures 1 to 10 the fixed inputs are the paper's where it states them. The ranges "
            "of the varied inputs, and all of Figure 10's inputs, are ours.",
        ],
    )


def _years(tenor: Cell) -> Cell:
    """Only the spellings that the sheet's own formula reads."""
    if isinstance(tenor, str) and (match := re.fullmatch(r"(\d+) ?([MY])", tenor.upper())):
        return int(match[1]) / (12 if match[2] == "M" else 1)
    if isinstance(tenor, float | int):
        return tenor
    raise InputError(
        f"A quote has {'no tenor' if is_empty(tenor) else f'the tenor {tenor!r}'}. "
        "Enter a number of years, or whole months or years such as 6M or 10Y."
    )


def _read_quotes(ranges: Ranges, unit: str) -> CurveTable:
    rows = [row for row in ranges.rows("tenors", "quotes") if not is_empty(row[1])]
    if not rows:
        raise InputError("There are no quotes. Enter a spread beside each tenor.")
    rows = Range("The table of quotes", "").read(rows)
    for tenor, quote in rows:
        if not isinstance(quote, float | int):
            raise InputError(f"The quote at {tenor} is {quote!r}. Enter it as a plain number.")
    grid: Grid = [["Tenor", "Spread"], *([_years(tenor), quote] for tenor, quote in rows)]
    options = FIT_OPTIONS.read({"data": "spread", "unit": unit, "curves_in": "columns"})
    return read_data(grid, options)


def _with_tied_drift(kernel: Kernel) -> Kernel:
    return lambda t, y0, sigma, rate: kernel(t, y0, rate - sigma**2 / 2, sigma)


# Merton's own model, as the paper fits it.
TIED_MERTON = replace(
    solvency_merton.MODEL,
    parameters=(solvency_merton.SOLVENCY, solvency_merton.VOLATILITY, replace(RATE, held=0.0)),
    pd=_with_tied_drift(solvency_merton.pd),
    log_survival=None,
    own_spread=_with_tied_drift(solvency_merton.spread),
)


def _model_and_options(title: str, ranges: Ranges) -> tuple[Model, dict[str, Any]]:
    key = KEYS[title]
    if title in FIRST_PASSAGE:
        held = {"sigma": ranges.number(f"{key}_sigma"), "lgd": ranges.number("lgd")}
        return model_named(key), held
    if title == "RM-II":
        highest = ranges.number("rm2_sigma_max", None)
        return model_named(key), {} if highest is None else {"sigma_max": highest}
    rate = ranges.number("rate", None)
    return (solvency_merton.MODEL, {}) if rate is None else (TIED_MERTON, {"rate": rate})


def calibrate(ranges: Ranges) -> Outcome:
    unit = Text("The unit of the quotes", "bp, percent or decimal", choices=UNITS)
    unit_name = str(unit.read(ranges["unit"]))
    table = _read_quotes(ranges, unit_name)
    common = {"data": "spread", "loss": ranges.text("loss", "mae")}
    rows, remarks = {}, []
    for title in KEYS:
        model, options = _model_and_options(title, ranges)
        fitted = fit_curves(model, table, FIT_OPTIONS.read(common | options))
        if failure := fitted.fit.failures[0]:
            raise InputError(f"{title} cannot be fitted. {failure}")
        row = dict(zip(model.parameter_names, fitted.fit.parameters[0], strict=True))
        if title == "Black-Cox":
            row = {"y0": row["x0"], "mu": row["a"], "sigma": row["sigma"]}
        elif model is TIED_MERTON:
            row["mu"] = row["rate"] - row["sigma"] ** 2 / 2
        rows[title] = row | {"mae": fitted.fit.mae[0] * BASIS_POINTS}
        if findings := fitted.findings(0):
            remarks.append(f"{title}: {findings}.")
    best = min(rows, key=lambda title: rows[title]["mae"])
    status = f"Calibrated to {len(table.t)} quotes, read as {unit_name}. {best} has the least MAE."
    if np.nanmax(table.values) * BASIS_POINTS < 1:
        status = f"CHECK THE UNIT: every quote is below 1 bp. {status}"
    values = {f"fit_{name}": [row.get(name) for row in rows.values()] for name in (*COLUMNS, "mae")}
    return Outcome(values, " ".join([status, *remarks]))


SETTINGS = ("unit", "loss", "lgd", "rate", "bc_sigma", "rbc2_sigma", "rm2_sigma_max")
INPUTS = ("tenors", "quotes", *SETTINGS)
RESULTS = tuple(f"fit_{name}" for name in (*COLUMNS, "mae"))
TEMPLATE = Template(
    "yi_tchernitser_hurd", "Randomized structural models", build, Macro(calibrate, INPUTS, RESULTS)
)
