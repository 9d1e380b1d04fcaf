"""A master scale: every rating's default curve, fitted together so that none cross."""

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
    Result,
    Series,
    decimals,
    percent,
)
from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit.published.datasets import MOODYS_OBSERVED, MOODYS_SOURCE
from xlcredit.templates import Template
from xlcredit.templates._default_tables import (
    IS_DECIMAL,
    read_ratings,
    settings,
    unit_statement,
)
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import POSITIVE
from xlcredit_udfs.arguments import Scalar
from xlcredit_udfs.functions.fitting.curves import fit_curves
from xlcredit_udfs.functions.fitting.declarations import LEVEL
from xlcredit_udfs.functions.fitting.grades import LEFT_OUT, grades_of
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS

RATINGS, YEARS = 26, 20
NARROW = 8.5
HORIZONS = (1, 3, 5, 10)
PARAMETERS = {"x0": "Distance, x0", "a": "Drift, a", "k": "Boundary rate, k"}
CURVE = "[scale_x0],[scale_a],[scale_k],sigma"
AT_THE_HORIZON: dict[str, Any] = {"format": percent(3), "group": "Cumulative, at the horizon above"}


def master_scale(book: Book) -> None:
    sheet = book.sheet("Scale", book.title, "Enter your default rates on the Observed sheet")
    sheet.status(columns=11)
    sheet.fields(
        "Limits",
        Input("Horizon, years", "limit_horizon", 5),
        Input("Confidence", "confidence", 0.95, format=percent(0), note="Sampling error only"),
        Label("Volatility (fixed)", "sigma", 1),
    )
    sheet.table(
        "The scale, best rating first",
        Result("Rating", "scale_ratings", format=TEXT, width=14),
        Formula("Place", "_place", "=[#]", width=7),
        *(Result(label, f"scale_{name}", format=decimals(5), group="Extended Black-Cox model")
          for name, label in PARAMETERS.items()),
        Formula("One-year PD", "one_year_pd", f"=EBC_PD(1,{CURVE})", format=percent(4)),
        Formula("PD", "horizon_pd", f"=EBC_PD(limit_horizon,{CURVE})", **AT_THE_HORIZON),
        Result("Lower limit", "lower_limit", **AT_THE_HORIZON),
        Result("Upper limit", "upper_limit", **AT_THE_HORIZON),
        Result("Observed", "horizon_observed", **AT_THE_HORIZON),
        Result("RMSE, points", "rmse", format=decimals(3)),
        Result("Status", "fit_status", format=TEXT, width=9),
        Result("Findings", "findings", format=TEXT, width=64),
        rows=RATINGS,
    )  # fmt: skip


def observed(book: Book) -> None:
    sheet = book.sheet("Observed", "Observed default rates", "Cumulative, a row per rating")
    sheet.fields("Settings", *(entry for entry in settings(None) if entry.name != "loss"))
    sheet.below()
    sheet.grid(
        "Default rates, best rating first",
        Input("Rating", "ratings", list(MOODYS_OBSERVED), format=TEXT, width=18),
        Input("Year", "years", range(1, len(MOODYS_OBSERVED["B"]) + 1)),
        Input("", "observed", list(MOODYS_OBSERVED.values()), format="0.000", width=NARROW),
        rows=RATINGS,
        columns=YEARS,
    )
    sheet.beside()
    firms = Input("Firms", "firms", [], format="#,##0", group="If known")
    sheet.table("Cohort", firms, rows=RATINGS)
    book.format_when(IS_DECIMAL, percent(3), "observed")


def curves(book: Book) -> None:
    sheet = book.sheet("Curves", "The scale's curves", "Live formulas on the fitted parameters")
    before = f"EBC_PD([_year]-1,{CURVE})"
    for title, name, formula in (
        ("Cumulative PD", "cumulative_pd", f"=EBC_PD([curve_years],{CURVE})"),
        ("PD in the year, given survival to its start", "yearly_pd",
         f"=([cumulative_pd]-{before})/(1-{before})"),
    ):  # fmt: skip
        heads = "curve_years" if name == "cumulative_pd" else "_year"
        sheet.grid(
            title,
            Formula("Rating", "", "=[scale_ratings]", needs="scale_ratings", format=TEXT, width=14),
            Label("Year", heads, range(1, YEARS + 1)),
            Formula("", name, formula, format=percent(3), width=NARROW),
            rows=RATINGS,
        )


def figures(book: Book) -> None:
    sheet = book.sheet("Figures", "Figures", book.title)
    place, axis = "Place on the scale, 1 being the best", "Cumulative PD"
    limits = [
        Series("Observed", "_place", "horizon_observed", "points", 1),
        Series("Scale", "_place", "horizon_pd", "line", 0),
        Series("Limits", "_place", "lower_limit", "dotted", 0),
        Series("Upper limit", "_place", "upper_limit", "dotted", 0, in_legend=False),
    ]
    by_year = [
        Series(f"Year {year}", "_place", f"cumulative_pd@column{year}", "line and points")
        for year in HORIZONS
    ]
    for title, series in (("At the horizon, with limits", limits), ("By horizon", by_year)):
        sheet.chart(Chart(title, place, axis, series, y_format=percent(3), log_y=True), columns=9)


def build(book: Book) -> None:
    master_scale(book)
    observed(book)
    curves(book)
    figures(book)
    book.about(
        "Turns a table of cumulative default rates into a rating scale: a smooth PD curve for each "
        "rating, with a worse rating's above a better one's at every horizon.",
        source=[f"Data: {MOODYS_SOURCE}.", "Model: Katz and Shokhirev (2010)."],
        use=[
            "Replace the table on the Observed sheet. Rows of zeros and blank cells are allowed. "
            "Summary rows, such as Investment-Grade, are left out. An agency's ratings may be in "
            "any order; your own must be in order of risk."
        ],
        conventions=[
            "All ratings are fitted together, to each period's default rate among the survivors. "
            "A rating with few defaults, or erratic ones, leans on its neighbours.",
            "The limits are those of cohorts of the sizes given. Where a size is blank it is "
            "estimated from the scatter of the periods' rates. Agencies pool overlapping cohorts, "
            "so their counts of issuers are only a guide.",
            "The limits leave out the credit cycle and a wrong model. No regulatory floor is "
            "applied, and years beyond the table are extrapolated.",
        ],
    )


def calibrate(ranges: Ranges) -> Outcome:
    table, used = read_ratings(ranges)
    size = Scalar("A rating's firms", "", None, POSITIVE)
    firms = np.array([size.read(ranges["firms"][row][0]) for row in used], dtype=float)
    horizon = Scalar("The limits' horizon", "years", domain=POSITIVE).read(ranges["limit_horizon"])
    level = replace(LEVEL, name="Confidence").read(ranges["confidence"])
    assert level is not None
    options = FIT_OPTIONS.read({"scale": True, "max_t": ranges.number("fit_horizon", None)})
    fitted = fit_curves(model_named("ebc"), replace(table, extras={"firms": firms}), options)
    for name, failure in zip(fitted.table.names, fitted.failures, strict=True):
        if failure:
            raise InputError(f"{name} cannot be fitted. {failure}")
    rows = range(len(fitted.fits))
    _, lower, upper = fitted.band(np.array([horizon]), level)[..., 0]
    seen = fitted.table.values[:, fitted.table.t == horizon]
    found: dict[str, Any] = {
        "scale_ratings": fitted.table.names,
        **{f"scale_{name}": fitted.fit.parameters[:, i] for i, name in enumerate(PARAMETERS)},
        "lower_limit": lower,
        "upper_limit": upper,
        "horizon_observed": seen[:, 0] if seen.size else [None for _ in rows],
        "rmse": fitted.fit.rmse * 100,
        "fit_status": [fitted.status(row) for row in rows],
        "findings": [fitted.findings(row) for row in rows],
    }
    best_first = np.argsort(grades_of(table).positions)
    values = {name: [column[row] for row in best_first] for name, column in found.items()}
    left_out = [note for note in fitted.table.notes if note.startswith(LEFT_OUT)]
    status = [f"Fitted a scale of {len(rows)} ratings.", unit_statement(table, ranges), *left_out]
    return Outcome(values, " ".join(status))


INPUTS = (
    "ratings",
    "years",
    "observed",
    "firms",
    "unit",
    "fit_horizon",
    "limit_horizon",
    "confidence",
)
RESULTS = (
    *("scale_ratings", *(f"scale_{name}" for name in PARAMETERS)),
    *("lower_limit", "upper_limit", "horizon_observed", "rmse", "fit_status", "findings"),
)
TEMPLATE = Template("rating_scale", "A rating scale", build, Macro(calibrate, INPUTS, RESULTS))
