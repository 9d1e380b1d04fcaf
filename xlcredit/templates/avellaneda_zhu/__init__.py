"""Avellaneda and Zhu (2001): a barrier for the analyst's own curve, then the paper's exhibits."""

import numpy as np

from xlcredit.kit import (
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
from xlcredit.published.sources.avellaneda_zhu import SOURCE, TABLE_1, YEARS
from xlcredit.templates import Template
from xlcredit.templates.avellaneda_zhu import exhibits
from xlcredit_engine.errors import InputError
from xlcredit_engine.structural.barrier.calibration import METHODS
from xlcredit_udfs.arguments import Range
from xlcredit_udfs.cells import is_empty
from xlcredit_udfs.functions.barrier.curve import fit, read_curve
from xlcredit_udfs.functions.barrier.results import calibration_table
from xlcredit_udfs.functions.barrier.settings import (
    BASES,
    INTERPOLATIONS,
    barrier_options,
    with_table,
)

ROWS, CHART_POINTS, VOLATILITY_ROWS = 40, 121, 5
LEVEL, PD = decimals(4), percent(4)
SETTINGS = (
    "basis",
    "unit",
    "floor",
    "layer_end",
    "sigma",
    "index_drift",
    "interpolation",
    "method",
)
OPTION_NAMES = {"layer_end": "t0", "index_drift": "a"}
COLUMNS = ("barrier", "drift", "target_pd", "model_pd")


def own_curve(book: Book) -> None:
    sheet = book.sheet("Your curve", book.title, "The barrier that reproduces your default curve")
    sheet.status(columns=15)
    sheet.below()
    sheet.fields(
        "Settings",
        Input("Each probability is", "basis", "marginal", choices=BASES,
              note="marginal: in its period; cumulative: by then"),
        Input("Unit", "unit", "decimal", choices=("decimal", "percent"),
              note="decimal for 0.0073 or 0.73%; percent for 0.73"),
        Input("Floor, a year (decimal)", "floor", None, note="For years with no defaults: 0.00001"),
        Input("Initial layer, t0 (years)", "layer_end", 0.5),
        Input("Volatility of the index", "sigma", 1, note="Unless the table beside is filled in"),
        Input("Drift of the index, a year", "index_drift", 0),
        Input("Density between years", "interpolation", "constant", choices=INTERPOLATIONS),
        Input("Method", "method", METHODS[0], choices=METHODS, width=15),
    )  # fmt: skip
    sheet.beside()
    over = Input("Varies with", "sigma_over", "distance", choices=("distance", "time"))
    sheet.fields("Volatility table", over, label_columns=1)
    sheet.table(
        "",
        Input("Point", "sigma_points", []),
        Input("Volatility", "sigma_values", []),
        rows=VOLATILITY_ROWS,
    )
    sheet.beside()
    sheet.fields(
        "Initial layer: -alpha - beta t",
        Result("Distance today, alpha", "alpha", format=LEVEL),
        Result("Fall a year, beta", "beta", format=LEVEL),
    )
    sheet.below()
    sheet.table(
        "Default curve and barrier",
        Input("Year", "years", YEARS),
        Input("Default probability", "probabilities", TABLE_1["AAA", 50]),
        Result("Barrier", "barrier", format=LEVEL),
        Result("Drift, a year", "drift", format=LEVEL),
        Result("Target", "target_pd", format=PD, group="Cumulative PD"),
        Result("Model", "model_pd", format=PD, group="Cumulative PD"),
        Formula("Model less target", "miss", "=[model_pd]-[target_pd]", format=PD, needs="barrier"),
        rows=ROWS,
    )
    sheet.beside()
    line = Series("Barrier", "chart_years", "chart_barrier")
    points = Series("At your horizons", "years", "barrier", "points", 0)
    sheet.chart(
        Chart("Default barrier", "Years", exhibits.LEVEL_AXIS, [line, points], y_format="0.0")
    )
    curves = [
        Series("Model", "chart_years", "chart_pd"),
        Series("Target", "years", "target_pd", "points", 1),
    ]
    sheet.chart(Chart("Cumulative default", "Years", "Cumulative PD", curves, y_format=percent(1)))


def own_points(book: Book) -> None:
    sheet = book.sheet("Your barrier", "Your barrier in detail", "The points behind its charts")
    sheet.table(
        "",
        Result("Years", "chart_years", format=decimals(3)),
        Result("Barrier", "chart_barrier", format=LEVEL),
        Result("Cumulative PD", "chart_pd", format=PD),
        rows=CHART_POINTS,
        freeze=True,
    )


def build(book: Book) -> None:
    own_curve(book)
    exhibits.build(book)
    own_points(book)
    book.about(
        "Finds the moving barrier at which a firm's default index must default to reproduce a "
        "default curve. The barrier's slope is the drift that makes the distance to default "
        "risk-neutral.",
        source=[f"{SOURCE}, Modeling the distance-to-default process of a firm."],
        use=[
            f"On Your curve, enter up to {ROWS} years and their probabilities, and say what each "
            "probability is. The example is marginal; an agency's table or a CDS curve is "
            "cumulative.",
            "The Tables and Figures 1 and 2 are live formulas. Calibrate also redraws Figures 3 to "
            "9, from Table 1.",
        ],
        conventions=[
            "Time is in years. The index starts at 0, so the barrier starts at minus alpha. With "
            "a constant volatility the barrier is proportional to it.",
            "Table 1 holds the probability of default in each year, though it looks cumulative. "
            "Table 2 holds unconditional yearly probabilities from year 5, for a firm that is "
            "then as far from default as it is today.",
        ],
        departures=[
            "Our barriers are converged. The printed grid puts its zero half a cell below the "
            "barrier, and the published Table 2 is lower than ours, most in its first year.",
            "The x of Eq. 32 is read as the distance above the barrier.",
            "Figure 1 uses values of alpha and beta that we chose. They are inputs.",
            "The piecewise-linear density of Figure 7 has a knot midway through each year too, "
            "which keeps it positive and stops it from zigzagging.",
        ],
    )


def calibrate(ranges: Ranges) -> Outcome:
    own = calibrate_own_curve(ranges)
    figures, problems = exhibits.calibrate(ranges)
    return Outcome({**own.values, **figures}, " ".join([own.status, *problems[:1]]), problems)


def calibrate_own_curve(ranges: Ranges) -> Outcome:
    rows = ranges.rows("years", "probabilities")
    if not rows:
        raise InputError("The default curve is empty. Enter years and default probabilities.")
    for row, (year, figure) in enumerate(rows, 1):
        # The results go back by year, and the charts need numbers.
        if not (isinstance(year, float) or (is_empty(year) and is_empty(figure))):
            raise InputError(f"Row {row} of the default curve has no year. Enter a plain number.")
    given = {OPTION_NAMES.get(name, name): ranges.cells(name)[0] for name in SETTINGS}
    for name in ("basis", "unit"):
        ranges.text(name)
    volatilities = None
    if points := ranges.rows("sigma_points", "sigma_values"):
        volatilities = [[ranges.text("sigma_over"), "sigma"], *points]
        del given["sigma"]
    options = with_table(barrier_options().read(given), volatilities)
    grid = Range("The default curve", "").read(rows)
    fitted = fit(read_curve(grid, options | {"curves_in": "columns"}), options)
    header, *body = calibration_table(fitted, options)
    by_year = {row[0]: dict(zip(header, row, strict=True)) for row in body}
    first, found = next(iter(by_year.values())), fitted.calibrated
    values = {name: [by_year.get(row[0], {}).get(name) for row in rows] for name in COLUMNS}
    t = np.linspace(0, found.end, CHART_POINTS)
    chart = {"chart_years": t, "chart_barrier": found.level(t), "chart_pd": found.pd(t) * (t > 0)}
    status = [f"Calibrated to year {found.end:g}, reading {options['basis']} probabilities as "
              f"{options['unit']}.", *fitted.cautions, fitted.closing]  # fmt: skip
    if raised := np.count_nonzero(fitted.curve.raised):
        status.append(f"The floor raised {raised} of the PDs.")
    if options["unit"] == "percent" and fitted.curve.pds[-1] < 0.01:
        status.append("CHECK THE UNIT: read as percent, every PD is below 1%.")
    layer = {name: first[name] for name in ("alpha", "beta")}
    return Outcome(values | chart | layer, " ".join(filter(None, status)))


INPUTS = ("years", "probabilities", "sigma_over", "sigma_points", "sigma_values", *SETTINGS)
RESULTS = ("alpha", "beta", *COLUMNS, "chart_years", "chart_barrier", "chart_pd")
MACRO = Macro(calibrate, (*INPUTS, *exhibits.INPUTS), (*RESULTS, *exhibits.RESULTS))
TEMPLATE = Template("avellaneda_zhu", "The default barrier", build, MACRO)
