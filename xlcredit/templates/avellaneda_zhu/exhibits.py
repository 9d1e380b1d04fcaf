"""Avellaneda and Zhu's Tables 1 and 2 and Figures 1 to 9."""

from typing import Any, NamedTuple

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
from xlcredit.macros import Ranges
from xlcredit.published.sources.avellaneda_zhu import (
    FORWARD_START,
    LAYER,
    LAYER_INPUTS,
    TABLE_1,
    TABLE_2,
    VOLATILITY,
    YEARS,
)
from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import CreditError
from xlcredit_udfs.arguments import Range
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.functions.barrier.curve import Fit, fit, read_curve
from xlcredit_udfs.functions.barrier.settings import SIGMA_TABLE, barrier_options, with_table

LEVEL_AXIS = "Barrier (the index starts at 0)"
FOUR, SIX = decimals(4), decimals(6)
# Closest after each whole year, where the density jumps and the barrier bends.
TIMES = np.append(0, np.add.outer(range(10), [0.02, 0.06, 0.12, 0.2, 0.3, 0.4, 0.5, 0.65, 0.8, 1]))
SHARES_OF_CERTAIN = 1 - np.linspace(1, 0.03, 51) ** 2
# Figure 1's alpha and beta, and the years at which Figure 9's curves reach 1.
LAYERS = ((1.0, 0.5), (1.0, 1.0), (1.5, 0.5))
CERTAIN_BY = (10, 5)


class Run(NamedTuple):
    """One barrier of the figures, from a column of Table 1."""

    title: str
    recovery: int = 50
    rating: str = "AAA"
    options: str = ""
    variable: bool = False


RUNS = {
    "aaa": Run("AAA, 50% recovery"),
    "baa1": Run("BAA1, 50% recovery", rating="BAA1"),
    "aaa_30": Run("AAA, 30% recovery", 30),
    "aaa_70": Run("AAA, 70% recovery", 70),
    "variable": Run("Volatility of Eq. 32", variable=True),
    "hull_white": Run("Hull and White", options="; method=hull-white"),
    "linear": Run("Piecewise-linear density", options="; interpolation=linear"),
}
INPUTS = ("table_1", "volatility_table")
RESULTS = (
    *(f"figure_{name}" for name in ("years", *RUNS, "density", "drift")),
    *(f"certain_{year}_{name}" for year in CERTAIN_BY for name in ("years", "barrier")),
)


def _column(rating: str, recovery: int) -> str:
    return f"{rating}, {recovery}% recovery"


def _marginal(rating: str, recovery: int) -> str:
    """The options that pick a curve from Table 1, whose first column is the year."""
    return f"basis=marginal; column={list(TABLE_1).index((rating, recovery)) + 2}"


def build(book: Book) -> None:
    _tables(book)
    sheet = book.sheet("Figures", "Figures 1 to 9", book.title)
    for place, chart in enumerate(_charts()):
        sheet.chart(chart)
        sheet.beside() if (place + 1) % 3 else sheet.below()
    _figure_data(book)


def _tables(book: Book) -> None:
    sheet = book.sheet("Tables", "Tables 1 and 2", "Ours, with the published figures beside them")
    sheet.table(
        "Table 1. Default probability in each year",
        Label("Year", "table_1_years", YEARS),
        *(
            Input(_column(*key), "table_1_{}_{}".format(*key).lower(), figures, format=FOUR)
            for key, figures in TABLE_1.items()
        ),
        name="table_1",
    )
    sheet.beside()
    forward = '=INDEX(BARRIER_FORWARD_PD(table_1,{},"{}"),[#]+1,3)'
    repriced = {key: forward.format(0, _marginal(*key)) for key in TABLE_1}
    sheet.table(
        "Repriced from our barrier",
        *(Formula(_column(*key), "", formula, format=FOUR) for key, formula in repriced.items()),
        rows=len(YEARS),
    )
    sheet.beside()
    sheet.table(
        "As published",
        *(Published(_column(*key), "", figures, format=FOUR) for key, figures in TABLE_1.items()),
    )
    sheet.below()
    sheet.table(
        "Table 2. Forward default probabilities",
        Label("Year", "table_2_years", range(1, len(TABLE_2["AAA"]) + 1)),
        *(
            Formula(rating, f"table_2_{rating.lower()}",
                    forward.format("forward_start", _marginal(rating, 50)),
                    format=SIX, group="Ours")
            for rating in TABLE_2
        ),
        *(
            Published(rating, "", figures, format=SIX, group="As published")
            for rating, figures in TABLE_2.items()
        ),
    )  # fmt: skip
    sheet.fields("", Label("Forward from year", "forward_start", FORWARD_START))
    sheet.beside()
    names = {"example_t0": "t0 (years)", "example_pd": "PD at t0", "example_density": "Density"}
    sheet.fields(
        "The initial layer of section 5",
        *(Input(names[name], name, x) for name, x in zip(names, LAYER_INPUTS, strict=True)),
    )
    layer = f"=INDEX(BARRIER_LAYER({','.join(names)}),[#]+1,2)"
    sheet.table(
        "",
        Label("Parameter", "", list(LAYER), format=TEXT),
        Formula("Ours", "example_layer", layer, format=SIX),
        Published("As published", "", list(LAYER.values()), format=decimals(3)),
    )
    sheet.beside()
    distances, sigmas = zip(*VOLATILITY, strict=True)
    sheet.table(
        "Volatility of Eq. 32",
        Input("Distance", "", distances),
        Input("Sigma", "", sigmas),
        name="volatility_table",
    )


def _figure_data(book: Book) -> None:
    sheet = book.sheet("Figures 1-2 data", "The points of Figures 1 and 2", "Straight barriers")
    alphas, betas = zip(*LAYERS, strict=True)
    sheet.table(
        "Figure 1",
        Input("Alpha", "layer_alphas", alphas),
        Input("Beta", "layer_betas", betas),
        Formula("Legend", "_layer_legends", '="alpha "&[layer_alphas]&", beta "&[layer_betas]',
                format=TEXT, width=18),
    )  # fmt: skip
    sheet.beside()
    sheet.table(
        "Figure 2",
        Formula("t", "_layer_times", ["=0", "=example_t0"]),
        Formula("Barrier", "", "=-[example_layer@1]-[example_layer@2]*[_layer_times]", format=FOUR),
        name="example_barrier",
    )
    sheet.below()
    times = [step / 20 for step in range(20)] + [step / 4 for step in range(4, 21)]
    pds, densities = [], []
    for n in range(1, len(LAYERS) + 1):
        arguments = f"([layer_years],[layer_alphas@{n}],[layer_betas@{n}],1)"
        density = f"=BC_HAZARD{arguments}*(1-[_layer_pd_{n}])"
        pds.append(Formula(f"PD {n}", f"_layer_pd_{n}", f"=BC_PD{arguments}", format=FOUR))
        densities.append(Formula(f"Density {n}", f"_layer_density_{n}", density, format=FOUR))
    years = Input("Years", "layer_years", times, format=decimals(2))
    sheet.table("Figure 1. Default probabilities", years, *pds, *densities)
    sheet.beside()
    density = "=BARRIER_DENSITY(example_t0,[example_distances],example_barrier)"
    sheet.table(
        "Figure 2. Survivors",
        Input("Distance", "example_distances", [n / 8 for n in range(37)], format=decimals(3)),
        Formula("Density", "_survivors", density, format=FOUR),
    )

    sheet = book.sheet("Figures 3-9 data", "The points of Figures 3 to 9", "Calibrated to Table 1")
    sheet.table(
        "Figures 3 to 8",
        Result("Years", "figure_years", format=decimals(2)),
        *(
            Result(run.title, f"figure_{name}", format=FOUR, group="Barrier", width=15)
            for name, run in RUNS.items()
        ),
        Result("Density", "figure_density", format=FOUR, group=RUNS["aaa"].title),
        Result("Drift, a year", "figure_drift", format=FOUR, width=14, group=RUNS["aaa"].title),
        rows=len(TIMES),
        freeze=True,
    )
    sheet.beside()
    sheet.table(
        "Figure 9",
        *(
            Result(label, f"certain_{year}_{label.lower()}", format=FOUR, group=_density(year))
            for year in CERTAIN_BY
            for label in ("Years", "Barrier")
        ),
        rows=len(SHARES_OF_CERTAIN),
    )


def _density(certain_by: float) -> str:
    return f"Density {1 / certain_by:g}"


def calibrate(ranges: Ranges) -> tuple[dict[str, Any], list[str]]:
    """The points of Figures 3 to 9, and the reason for each barrier that Table 1 does not give."""
    values: dict[str, Any] = {"figure_years": TIMES}
    problems = []
    for name, run in RUNS.items():
        try:
            volatilities = SIGMA_TABLE.read(ranges["volatility_table"]) if run.variable else None
            options = _marginal(run.rating, run.recovery) + run.options
            fitted = _fit(Range("Table 1", "").read(ranges["table_1"]), options, volatilities)
        except CreditError as error:
            problems.append(f"Figures, {run.title}: {error}")
            continue
        t = TIMES[fitted.calibrated.end >= TIMES]
        values[f"figure_{name}"] = fitted.calibrated.level(t)
        if name == "aaa":
            values["figure_density"] = fitted.target.density(t)
            values["figure_drift"] = fitted.calibrated.drift(t)
    for year in CERTAIN_BY:
        times: Array = year * SHARES_OF_CERTAIN
        fitted = _fit([[float(times[-1]), float(SHARES_OF_CERTAIN[-1])]], "curves_in=columns")
        values[f"certain_{year}_years"] = times
        values[f"certain_{year}_barrier"] = fitted.calibrated.level(times)
    return values, problems


def _fit(grid: Grid, text: str, volatilities: Grid | None = None) -> Fit:
    options = with_table(barrier_options().read(text), volatilities)
    return fit(read_curve(grid, options), options)


def _charts() -> list[Chart]:
    def series(name: str, label: str, style: str = "line") -> Series:
        return Series(label, "figure_years", f"figure_{name}", style)

    def over_years(title: str, axis: str, *lines: Series, format: str = "0.0") -> Chart:
        return Chart(title, "Years", axis, lines, x_format="0", y_format=format, x_range=(0, 10))

    def barriers(title: str, **labels: str) -> Chart:
        styles = ("line", "dashed", "dotted")
        lines = [series(*pair, style) for pair, style in zip(labels.items(), styles, strict=False)]
        return over_years(title, LEVEL_AXIS, *lines)

    def layers(title: str, axis: str, measure: str) -> Chart:
        lines = [
            Series(f"[_layer_legends@{n}]", "layer_years", f"_layer_{measure}_{n}")
            for n in range(1, len(LAYERS) + 1)
        ]
        return Chart(title, "Years", axis, lines, x_format="0", y_format=percent(0), x_range=(0, 5))

    survivors = [Series("Density", "example_distances", "_survivors")]
    vertical = [
        Series(_density(year), f"certain_{year}_years", f"certain_{year}_barrier")
        for year in CERTAIN_BY
    ]
    yearly = "Default probability a year"
    return [
        layers("Figure 1a. Default probability at straight barriers", "Cumulative PD", "pd"),
        layers("Figure 1b. Default density at straight barriers", yearly, "density"),
        Chart("Figure 2. Survival distribution at t0", "Distance to default", "Density", survivors,
              x_format="0", y_format="0.0", x_range=(0, 5)),
        barriers("Figure 3. Barriers for AAA and BAA1 banks", aaa="AAA", baa1="BAA1"),
        barriers("Figure 4. Volatility structures, AAA", aaa="Constant", variable="Eq. 32"),
        barriers("Figure 5. Comparison with Hull and White, AAA",
                 aaa="Default at any time", hull_white="Hull and White, 20 dates a year"),
        barriers("Figure 6. Expected recovery rates, AAA", aaa_30="30%", aaa="50%", aaa_70="70%"),
        barriers("Figure 7. Interpolations of the density, AAA",
                 aaa="Piecewise constant", linear="Piecewise linear"),
        over_years("Figure 8a. Default density, AAA", yearly, series("density", "Density"),
                   format=percent(1)),
        over_years("Figure 8b. The corresponding drift", "Slope of the barrier, a year",
                   series("drift", "Drift")),
        over_years("Figure 9. Blow-up of the barrier", LEVEL_AXIS, *vertical),
    ]  # fmt: skip
