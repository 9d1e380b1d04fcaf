"""Lei and Hawkins (2002): Black-Cox fitted to every rating, with separate and common drifts."""

from dataclasses import replace

from xlcredit.kit import (
    GENERAL,
    TEXT,
    Book,
    Chart,
    Entry,
    Formula,
    Input,
    Label,
    Result,
    Series,
    decimals,
    percent,
)
from xlcredit.published.datasets import MOODYS_OBSERVED, MOODYS_SOURCE
from xlcredit.templates import Template
from xlcredit.templates._default_tables import (
    IS_DECIMAL,
    RATE_AXIS,
    settings,
)
from xlcredit.templates.lei_hawkins.macro import FITS, MACRO

RATINGS, YEARS = 25, 20
RATE, NARROW = "0.000", 8
# The rows of the data that each figure draws at first.
BETTER, WORSE = (1, 2, 3, 4), (5, 6, 7)
OWN_RATES = (0.6, 1.7, 3.1, 4.6, 6.0)


def copy_of(name: str, label: str, format: str = GENERAL) -> Formula:
    return Formula(label, "", f"=[{name}]", needs=name, format=format)


def data(book: Book) -> None:
    sheet = book.sheet("Observed", book.title, "An agency's cumulative default rates by rating")
    sheet.status(columns=14)
    ordered = Input("Keep the rating order", "ordered", "yes", choices=("yes", "no"),
                    note="The long-run PD may not fall down the table")  # fmt: skip
    sheet.fields("Settings", *settings(8), ordered, Label("Volatility (fixed)", "sigma", 1))
    sheet.grid(
        "Observed cumulative default rates, best rating first",
        Input("Rating", "ratings", list(MOODYS_OBSERVED), format=TEXT, width=14),
        Input("Year", "years", range(1, len(MOODYS_OBSERVED["B"]) + 1)),
        Input("", "observed", list(MOODYS_OBSERVED.values()), format=RATE, width=NARROW),
        rows=RATINGS,
        columns=YEARS,
        name="observed_table",
    )


def parameters(book: Book) -> None:
    columns: list[Entry] = []
    for fit, group in FITS.items():
        x0, model = f"{fit}_x0", f"([{fit}_x0],[{fit}_a],sigma)"
        mean_time = f'=IF([{fit}_a]=0,"infinite",BC_MEAN_TIME{model})'
        columns += [
            Result("Distance to default, x0", x0, format=decimals(4), group=group),
            Result("Drift, a", f"{fit}_a", format=decimals(4), group=group),
            Result("RMSE, in the table's unit", f"{fit}_rmse", format=decimals(4), group=group),
            Formula("Long-run PD", f"{fit}_limit", f"=BC_PD_LIMIT{model}", needs=x0,
                    format=percent(2), group=group),
            Formula("Mean years to default", f"{fit}_mean_time", mean_time, needs=x0,
                    format=decimals(1), group=group),
        ]  # fmt: skip
    sheet = book.sheet("Parameters", "Parameters and mean time to default", book.title)
    drift = '=IF(COUNT(common_a)=0,"",MAX(common_a))'
    sheet.fields("", Formula("Common drift", "common_drift", drift, format=decimals(4)))
    sheet.table(
        "",
        Result("Rating", "fitted_ratings", format=TEXT),
        *columns,
        Result("Mean years to default", "observed_mean_time", format=decimals(1), group="Observed"),
        Result("Remarks", "remarks", format=TEXT, width=55),
        rows=RATINGS,
    )


def fitted(book: Book) -> None:
    sheet = book.sheet("Fitted", "Fitted cumulative default rates", book.title)
    sheet.note("Years after the fitted horizon are extrapolated.", columns=12)
    for fit, title in FITS.items():
        sheet.grid(
            title,
            copy_of("fitted_ratings", "Rating", TEXT),
            copy_of("years", "Year"),
            Formula("", f"{fit}_pd", f"=scale*BC_PD([years],[{fit}_x0],[{fit}_a],sigma)",
                    format=RATE, width=NARROW),
            rows=RATINGS,
            columns=YEARS,
        )  # fmt: skip


def figures(book: Book) -> None:
    sheet = book.sheet("Figures", "Figures", "Points are observed; lines have a drift per rating")
    for grade, rows in (("worse", WORSE), ("better", BETTER)):
        series = [
            Series(f"[_legend@{row}]", "years", f"_drawn_{kind}@row{row}", style, row - 1,
                   in_legend=style == "points")
            for kind, style in (("observed", "points"), ("separate_pd", "line"))
            for row in rows
        ]  # fmt: skip
        sheet.chart(
            Chart(f"The {grade} ratings: observed and fitted", "Years", RATE_AXIS, series),
            columns=6,
        )
        sheet.beside()
    sheet.chart(bars("x0", "Distance to default", "Standard deviations"), columns=6)
    sheet.below()
    sheet.chart(bars("a", "Drift", "Standard deviations a year"), columns=6)
    sheet.beside()
    seen = Series("Observed, within the table", "_drawn_ratings", "_drawn_observed_mean_time")
    sheet.chart(bars("mean_time", "Mean time to default", "Years", seen), columns=6)
    sheet.beside()
    long_run = bars("limit", "Long-run default probability", "Probability")
    sheet.chart(replace(long_run, y_format=percent(0)), columns=6)


def bars(name: str, title: str, unit: str, *more: Series) -> Chart:
    series = [
        Series(label, "_drawn_ratings", f"_drawn_{fit}_{name}") for fit, label in FITS.items()
    ]
    return Chart(title, "Rating", unit, [*series, *more], kind="bar")


def figure_data(book: Book) -> None:
    def pick(source: str, column: str = "") -> str:
        cell = f"INDEX({source},[drawn_rows]{column})"
        return f'=IF({cell}="","",{cell})'

    sheet = book.sheet("Drawn", "What the figures draw", "Choose seven ratings by their rows")
    shown = {"x0": "x0", "a": "a", "mean_time": "Mean years", "limit": "Long-run PD"}
    rows = [*BETTER, *WORSE]
    sheet.table(
        "Ratings",
        Input("Row", "drawn_rows", rows),
        Formula("Rating", "_drawn_ratings", pick("fitted_ratings"), format=TEXT),
        Formula(
            "Legend", "_legend", '=IF([_drawn_ratings]="","(none)",[_drawn_ratings])', needs=""
        ),
        *(
            Formula(label, f"_drawn_{fit}_{name}", pick(f"{fit}_{name}"), format=RATE, group=group)
            for fit, group in FITS.items()
            for name, label in shown.items()
        ),
        Formula(
            "Observed years", "_drawn_observed_mean_time", pick("observed_mean_time"), format=RATE
        ),
    )
    for title, source in (("Observed", "observed"), ("Fitted", "separate_pd")):
        sheet.grid(
            title,
            copy_of("_drawn_ratings", "Rating", TEXT),
            copy_of("years", "Year"),
            Formula("", f"_drawn_{source}", pick(source, ",[#column]"), format=RATE, width=9),
            rows=len(rows),
            columns=YEARS,
        )


def rating_map(book: Book) -> None:
    def mapped(column: int) -> str:
        call = f"INDEX(RATING_MAP(own_curve,observed_table,map_options),2,{column})"
        return f'=IF(COUNT(own_rates)*COUNT(common_a)=0,"",{call})'

    sheet = book.sheet(
        "Rating map",
        "Your own curve among the ratings",
        "The sample curve is made up; it takes the table's unit",
    )
    sheet.table(
        "Cumulative default rates",
        Input("Year", "own_years", range(1, len(OWN_RATES) + 1)),
        Input("Yours", "own_rates", OWN_RATES, format=RATE),
        Formula("Fitted", "own_fitted", "=scale*BC_PD([own_years],own_x0,common_drift,sigma)",
                needs="own_years own_x0", format=RATE),
        Formula("Nearest", "nearest_fitted",
                "=scale*BC_PD([own_years],nearest_x0,common_drift,sigma)",
                needs="own_years own_x0", format=RATE),
        rows=YEARS,
    )  # fmt: skip
    book.name("own_curve", "own_years", "own_rates")
    sheet.beside()
    nearest = "=INDEX(common_x0,MATCH(own_rating,fitted_ratings,0))"
    sheet.fields(
        "Where it falls",
        Formula("Nearest rating", "own_rating", mapped(2)),
        Formula("Better neighbour", "own_better", mapped(6)),
        Formula("Worse neighbour", "own_worse", mapped(7)),
        Formula("Place, 1 being best", "own_position", mapped(5), format=decimals(2)),
        Formula("Your distance to default", "own_x0", mapped(3), format=decimals(4)),
        Formula("The nearest rating's", "nearest_x0", nearest, needs="own_x0", format=decimals(4)),
    )
    options = sheet.table(
        "Options of RATING_MAP",
        Label("Name", "", ["unit", "max_t", "loss", "a"], format=TEXT),
        Formula(
            "Value",
            "",
            ["=unit", '=IF(fit_horizon="","",fit_horizon)', '=loss&""', "=common_drift"],
        ),
    )
    book.name("map_options", options)
    sheet.beside()
    series = [
        Series("Yours", "own_years", "own_rates", "points", 0),
        Series("Fitted", "own_years", "own_fitted", "line", 0),
        Series("[own_rating]", "own_years", "nearest_fitted", "dashed", 1),
    ]
    sheet.chart(Chart("Your curve and its nearest rating", "Years", RATE_AXIS, series), columns=6)


def build(book: Book) -> None:
    for part in (data, parameters, fitted, figures, rating_map, figure_data):
        part(book)
    rates = ("observed", "separate_pd", "common_pd", "own_rates", "own_fitted", "nearest_fitted")
    book.format_when(IS_DECIMAL, percent(3), *rates, "separate_rmse", "common_rmse")
    book.about(
        "Fits the Black-Cox model to the first years of each rating's cumulative default rates, "
        "extrapolates the rest, and places a lender's own curve among the ratings.",
        source=[
            "Lei and Hawkins (2002), on corporate default as diffusion to a barrier.",
            f"Data: {MOODYS_SOURCE}. The curve on the Rating map sheet is made up.",
        ],
        use=[
            f"Paste up to {RATINGS} ratings, best first, and {YEARS} years into the Observed "
            "sheet, and clear the cells left over. Choose the ratings to draw on the Drawn sheet."
        ],
        conventions=[
            "Time is in years and the volatility is 1, so x0 and a are in standard deviations.",
            "The long-run PD is exp(-2 a x0), or 1 if the drift is not positive. The mean time to "
            "default, x0 / |a|, is that of the firms which do default.",
            "The observed mean time puts each period's defaults at its middle. It sees no default "
            "after the table's last year, so it understates the true mean.",
        ],
        departures=[
            "The paper fits Standard & Poor's table of 1999, which we do not have. We fit Moody's "
            "table instead, so there are no published figures to show beside ours.",
            "The common drift minimises the plain sum of squared errors over all ratings, so the "
            "lowest ratings, with the largest rates, all but decide it. On Moody's table the "
            "separate drifts are far apart, where the paper finds them alike, and one drift "
            "overstates the long-run PDs of the better ratings.",
        ],
    )


TEMPLATE = Template("lei_hawkins", "Default as diffusion, by rating", build, MACRO)
