"""Katz and Shokhirev (2010): Tables 1 and 2, and Figures 1 to 3."""

from xlcredit.kit import (
    TEXT,
    Book,
    Chart,
    Entry,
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
from xlcredit.published.datasets import (
    KATZ_SHOKHIREV_TABLE_1,
    KATZ_SHOKHIREV_TABLE_2,
    SP_OBSERVED,
    SP_SOURCE,
)
from xlcredit.templates import Template
from xlcredit.templates._default_tables import (
    IS_DECIMAL,
    RATE_AXIS,
    SETTINGS,
    fit_table,
    read_table,
    scale,
    settings,
    unit_statement,
)
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import is_empty

ROWS = 40
CURVES = {1: "BB", 2: "B"}
MODELS = {"bc": "Black-Cox", "ebc": "Extended"}
# Table 2's columns. The paper puts the ratings in the opposite order to Table 1's.
FITS = [(curve, model) for curve in (2, 1) for model in MODELS]
PARAMETERS = {"x0": "Distance to default, x0", "a": "Drift, a", "k": "Default rate at barrier, k"}
RATE, SPREAD = "0.00", percent(2)
MATURITIES = [0.01, *(step / 10 for step in range(1, 10)), *(step / 4 for step in range(4, 12))]
MATURITIES += [3, 3.5, 4, 4.5, *range(5, 11), *range(12, 21, 2)]
SHORT_MATURITIES = [0.001, 0.005, 0.01, 0.02, 0.035, *(step / 20 for step in range(1, 21))]
DELTAS = [0, 0.25, 0.5, 0.75]


def model_call(measure: str, time: str, curve: int, model: str, delta: str = "") -> str:
    column = FITS.index((curve, model)) + 1
    names = PARAMETERS if model == "ebc" else ("x0", "a")
    arguments = [time, *(f"INDEX(fit_{name},{column})" for name in names), "sigma", delta]
    call = f"{model.upper()}_{measure}({','.join(filter(None, arguments))})"
    return f'IF(INDEX(fit_x0,{column})="","",{("scale*" if measure == "PD" else "")}{call})'


def tables(book: Book) -> None:
    sheet = book.sheet("Tables", book.title, "Tables 1 and 2: our fit, with the published one")
    sheet.status(columns=13)
    sheet.below()
    sheet.fields("Settings", *settings(None))
    sheet.beside()
    sheet.fields(
        "Curves",
        *(Input(f"Rating {n}", f"rating_{n}", rating) for n, rating in CURVES.items()),
        Label("Volatility (fixed)", "sigma", 1),
    )
    sheet.below()
    live_rmsd = [
        f'=IF(COUNT({model}_pd_{n})*COUNT(observed_{n})=0,"",'
        f"SQRT(AVERAGE(IF(ISNUMBER(observed_{n})*ISNUMBER({model}_pd_{n}),"
        f'(observed_{n}-{model}_pd_{n})^2,""))))'
        for n, model in FITS
    ]
    sheet.table(
        "Table 2. Fitted parameters",
        Label("Model", "", [MODELS[model] for _, model in FITS]),
        Formula("Rating", "", [f'=rating_{n}&""' for n, _ in FITS]),
        Result("RMSD when calibrated", "fit_rmsd", format=decimals(4)),
        *(Result(label, f"fit_{name}", format=decimals(4)) for name, label in PARAMETERS.items()),
        *(Result(f"Standard error of {p}", f"error_{p}", format=decimals(4)) for p in PARAMETERS),
        Result("Mean absolute error", "fit_mae", format=decimals(4)),
        Formula("RMSD now, all years", "live_rmsd", live_rmsd, format=decimals(4), array=True),
        across=True,
        label_columns=3,
    )
    sheet.beside()
    printed = [KATZ_SHOKHIREV_TABLE_2[CURVES[n], model] for n, model in FITS]
    sheet.table(
        "As published",
        Label("", "", [MODELS[model] for _, model in FITS]),
        Published("Rating", "", [CURVES[n] for n, _ in FITS]),
        *(
            Published(label, "", [fit.get(label.lower(), "n/a") for fit in printed], format=RATE)
            for label in ("RMSD", *PARAMETERS)
        ),
        across=True,
        label_columns=1,
    )
    sheet.below()
    ours: list[Entry] = []
    published: list[Entry] = []
    for n, rating in CURVES.items():
        group = Live(f'=rating_{n}&" ("&unit&")"')
        ours.append(
            Input("Observed", f"observed_{n}", SP_OBSERVED[rating], format=RATE, group=group)
        )
        for model, label in MODELS.items():
            formula = "=" + model_call("PD", "[years]", n, model)
            ours.append(Formula(label, f"{model}_pd_{n}", formula, format=RATE, group=group))
            figures = KATZ_SHOKHIREV_TABLE_1[rating, model]
            published.append(
                Published(label, "", figures, format=RATE, group=f"{rating} (percent)")
            )
    years = range(1, len(SP_OBSERVED["B"]) + 1)
    sheet.table(
        "Table 1. Cumulative default rates", Input("Year", "years", years), *ours, rows=ROWS
    )
    sheet.beside()
    sheet.table("As published", Published("Year", "", years), *published)
    book.format_when(IS_DECIMAL, SPREAD, *(entry.name for entry in ours))
    book.format_when(IS_DECIMAL, percent(4), "fit_rmsd", "fit_mae", "live_rmsd")


def spreads(book: Book) -> None:
    sheet = book.sheet("Spreads", "Credit spreads", "The hazard rate of Eq. 40, with no recovery")
    sheet.table(
        "Term structure (Figure 2)",
        Input("Years", "maturities", MATURITIES, format=RATE),
        *(
            Formula(label, f"{model}_spread_{n}",
                    "=" + model_call("HAZARD", "[maturities]", n, model),
                    format=SPREAD, group=Live(f'=rating_{n}&""'))
            for n in CURVES
            for model, label in MODELS.items()
        ),
    )  # fmt: skip
    for n, part in ((2, "a"), (1, "b")):
        sheet.beside()
        formula = "=" + model_call("HAZARD", f"[short_years_{n}]", n, "ebc", f"[deltas_{n}]")
        sheet.grid(
            f"Short end, rating {n} (Figure 3{part})",
            Input("Years", f"short_years_{n}", SHORT_MATURITIES, format="0.000"),
            Input("Uncertainty of the start, delta", f"deltas_{n}", DELTAS, format=RATE),
            Formula("", f"short_spreads_{n}", formula, format=SPREAD),
        )
    sheet.below()
    legends = [
        Formula(f"Rating {n}", f"_fit_legend_{n}",
                [f'=rating_{n}&" {label}"' for label in ("observed", "Black-Cox", "extended")],
                format=TEXT, width=14)
        for n in CURVES
    ] + [
        Formula(f"Delta, rating {n}", f"_delta_legend_{n}",
                f'=rating_{n}&", delta "&[deltas_{n}]', format=TEXT, width=14)
        for n in CURVES
    ]  # fmt: skip
    sheet.table("The figures' legends", *legends, rows=len(DELTAS))


def figures(book: Book) -> None:
    def curves(x: str, measure: str) -> list[Series]:
        return [
            Series(f"[_fit_legend_{n}@{place}]", x, f"{model}_{measure}_{n}", style, n - 1)
            for n in CURVES
            for place, model, style in ((2, "bc", "dashed"), (3, "ebc", "line"))
        ]

    sheet = book.sheet("Figures", "Figures 1 to 3", book.title)
    observed = [
        Series(f"[_fit_legend_{n}@1]", "years", f"observed_{n}", "points", n - 1) for n in CURVES
    ]
    title = "Figure 1. Observed and fitted default rates"
    sheet.chart(Chart(title, "Years", RATE_AXIS, observed + curves("years", "pd")))
    sheet.beside()
    title, years = "Figure 2. Term structure of credit spreads", "Maturity (years)"
    series = curves("maturities", "spread")
    sheet.chart(Chart(title, years, "Spread", series, y_format=percent(1), x_range=(0, 20)))
    sheet.below()
    for n, part in ((2, "a"), (1, "b")):
        series = [
            Series(f"[_delta_legend_{n}@{i}]", f"short_years_{n}", f"short_spreads_{n}@column{i}")
            for i in range(1, len(DELTAS) + 1)
        ]
        title = f"Figure 3{part}. Short spreads with an uncertain start"
        sheet.chart(Chart(title, years, "Spread", series, y_format=percent(1), x_range=(0, 1)))
        sheet.beside()


def build(book: Book) -> None:
    tables(book)
    figures(book)
    spreads(book)
    book.about(
        "Fits the Black-Cox model, and its extension with a finite rate of default at the barrier, "
        "to the cumulative default rates of two ratings, and shows the spreads that each implies.",
        source=[
            "Katz and Shokhirev (2010), Default risk modeling beyond the first-passage "
            "approximation: extended Black-Cox model.",
            f"Data: {SP_SOURCE}.",
        ],
        use=[
            f"Paste up to {ROWS} years and their rates into Table 1, and clear the rows left "
            "over. Leave one rating's column empty to fit the other alone."
        ],
        conventions=[
            "Time is in years. Only x0, a and k divided by the volatility can be fitted, so the "
            "volatility is fixed at 1. RMSDs and errors are in the table's unit.",
            'The paper\'s "spread" (Eq. 40) is the instantaneous hazard rate, not a yield spread. '
            "EBC_SPREAD gives the yield spread.",
        ],
        departures=[
            "Our parameters minimise the unweighted RMSD. The paper uses a random search and does "
            "not state its weights. Its own Table 1 columns have unweighted RMSDs of 0.759 and "
            "0.145 for B and 0.511 and 0.299 for BB, so its printed BB figures cannot be compared "
            "with ours.",
            "The published parameters are too rounded to give the published Table 1: for B in the "
            "extended model they miss the data by an RMSD of 0.68 points.",
            "Figure 3 uses Eqs. 32 and 33 with values of delta that we chose. They are inputs.",
        ],
    )


def calibrate(ranges: Ranges) -> Outcome:
    names = {n: ranges.text(f"rating_{n}", f"Rating {n}") for n in CURVES}
    given = [n for n in CURVES if not all(map(is_empty, ranges.cells(f"observed_{n}")))]
    rows = ranges.rows("years", *(f"observed_{n}" for n in given))
    table = read_table([["Year", *(names[n] for n in given)], *rows], "columns", ranges)
    if len(table.names) != len(given):
        raise InputError("A rating's column holds no number. Enter its rates, or clear it.")
    values: dict[str, list[float | None]] = {name: [None] * len(FITS) for name in RESULTS}
    remarks = []
    for model, title in MODELS.items():
        fitted = fit_table(model, table, ranges)
        fit = fitted.fit
        for row, n in enumerate(given):
            column = FITS.index((n, model))
            values["fit_rmsd"][column] = fit.rmse[row] * scale(ranges)
            values["fit_mae"][column] = fit.mae[row] * scale(ranges)
            for place, name in enumerate(fit.model.parameter_names):
                if name in PARAMETERS:
                    values[f"fit_{name}"][column] = fit.parameters[row, place]
                    values[f"error_{name}"][column] = fit.std_errors[row, place]
            if findings := fitted.findings(row):
                remarks.append(f"{names[n]}, {title}: {findings}.")
    status = f"Calibrated {' and '.join(names[n] for n in given)}. {unit_statement(table, ranges)}"
    return Outcome(values, " ".join([status, *remarks]))


INPUTS = ("years", "observed_1", "observed_2", "rating_1", "rating_2", *SETTINGS)
RESULTS = (
    "fit_rmsd",
    "fit_mae",
    *(f"{kind}_{name}" for kind in ("fit", "error") for name in PARAMETERS),
)
TEMPLATE = Template(
    "katz_shokhirev", "The extended Black-Cox model", build, Macro(calibrate, INPUTS, RESULTS)
)
