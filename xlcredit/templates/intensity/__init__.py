"""Stochastic intensities fitted to one curve, and a bond under three recovery conventions."""

from xlcredit.kit import (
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
from xlcredit.kit.style import ROW_POINTS, dress
from xlcredit.templates import Template
from xlcredit.templates.intensity.macro import MACRO, MODELS, SCALES
from xlcredit_engine.catalog import model_named
from xlcredit_udfs.functions.fitting.data_kinds import DATA_KINDS

ROWS, CURVE_POINTS, WIDTH = 25, 80, 14
# The slower functions take every eighth horizon.
EVERY = 8
SPARSE_ROWS, SPARSE_YEARS = CURVE_POINTS // EVERY, f"=INDEX(horizons,{EVERY}*[#])"
MATURITIES = [0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20]
# Simulated: par spreads in basis points, rounded, of the jump diffusion that About names.
EXAMPLE = [87.9, 112.3, 153.2, 185.6, 211.2, 231.5, 260.7, 286.6, 307.4, 316.7]
CONVENTIONS = {"face": "Face", "treasury": "Treasury", "market": "Market value"}
PARAMETERS = model_named("ajd").parameter_names
MEANINGS = (
    *("Intensity today", "Speed of reversion", "Long-run level", "Volatility"),
    *("Jumps a year", "Mean jump"),
)
FIGURE, PARAMETER, BASIS_POINTS = decimals(2), decimals(5), decimals(1)


def parameters_of(model: str) -> str:
    count = len(model_named(model).parameters)
    return ",".join(f"INDEX({model}_parameters,{place})" for place in range(1, count + 1))


def if_valid(model: str, t: str, formula: str) -> str:
    """Blank for a model that was not fitted, and words once Vasicek's hazard is negative."""
    if model_named(model).negative_hazard_from:
        until = f"[valid_until@{list(MODELS).index(model) + 1}]"
        formula = f'IF(AND(ISNUMBER({until}),{t}>{until}),"hazard < 0",{formula})'
    return f'=IF([{model}_parameters@1]="","",{formula})'


def by_model(name: str, t: str, formula: str, format: str, group: str) -> list[Entry]:
    """A column per model. In `formula`, MODEL is its prefix, and VALUES or RANGE its parameters.

    The model comes last in the names, because a range called cir_pd would hide CIR_PD.
    """
    return [
        Formula(title, f"{name}_{model}",
                if_valid(model, t, formula.replace("MODEL", model.upper())
                         .replace("RANGE", f"{model}_parameters")
                         .replace("VALUES", parameters_of(model))),
                format=format, group=group, width=14)
        for model, title in MODELS.items()
    ]  # fmt: skip


def model_series(x: str, name: str) -> list[Series]:
    styles = zip(MODELS.items(), ("dotted", "dashed", "line"), strict=True)
    return [
        Series(title, x, f"{name}_{model}", style, colour)
        for colour, ((model, title), style) in enumerate(styles, 1)
    ]


def fit(book: Book) -> None:
    sheet = book.sheet(
        "Fit", book.title, "Three intensities fitted to one curve; the example is simulated"
    )
    sheet.status(columns=WIDTH)
    sheet.below()
    scales = ",".join(f'IF(unit="{unit}",{scale:g}' for unit, scale in SCALES.items())
    sheet.fields(
        "Settings",
        Input("The curve holds", "data_kind", "cds", choices=tuple(DATA_KINDS),
              note="cds, zero-coupon spread or pd"),
        Input("Unit of the curve", "unit", "bp", choices=tuple(SCALES),
              note="decimal for cells that show %"),
        Formula("100% in that unit", "scale", f"={scales},NA())))", format=decimals(0)),
        Input("Recovery", "recovery", 0.4, format=percent(1)),
        Input("Risk-free rate", "rate", 0.04, format=percent(2), note="Continuously compounded"),
        Input("Error to minimise", "loss", "rmse", choices=("rmse", "mae", "relative")),
        Input("Fix the mean jump at", "held_jump_mean", 0.3, note="Empty to fit it"),
    )  # fmt: skip
    options = (
        '"data="&data_kind&IF(data_kind="pd","",";recovery="&recovery)'
        '&IF(data_kind="cds",";rate="&rate,"")'
    )
    fitted = f'scale*INDEX(CREDIT_CURVE("MODEL",[years],RANGE,{options}),2,2)'
    sheet.beside()
    sheet.table(
        "Fitted parameters",
        Label("Parameter", "", MEANINGS, format=TEXT, width=19),
        *(
            Result(label, f"_{model}_{part}", format=PARAMETER, group=title)
            for model, title in MODELS.items()
            for label, part in (("Value", "parameters"), ("Std error", "std_errors"))
        ),
    )  # fmt: skip
    for model in MODELS:
        last = len(model_named(model).parameters)
        for name in (f"{model}_parameters", f"{model}_std_errors"):
            book.name(name, f"_{name}@1", f"_{name}@{last}")
    sheet.below()
    remarks = sheet.fields(
        "What to know about each fit",
        *(Result(title, f"_{model}_remarks", format=TEXT) for model, title in MODELS.items()),
        value_columns=WIDTH - 2,
    )
    book.name("fit_remarks", remarks)
    for cell in remarks.cells():
        dress(sheet.worksheet.cell(cell.row, cell.column), "result", TEXT, wrap=True)
        sheet.canvas.heighten(cell.row, 2 * ROW_POINTS)
    sheet.below()
    sheet.table(
        "Curve, in its own unit",
        Input("Years", "years", MATURITIES),
        Input("Observed", "observed", EXAMPLE, format=FIGURE),
        *by_model("fitted", "[years]", fitted, FIGURE, "Fitted"),
        rows=ROWS,
    )
    book.format_when('unit="decimal"', percent(3), "observed", *(f"fitted_{m}" for m in MODELS))
    sheet.beside()
    sheet.table(
        "Quality of the fit",
        Label("Model", "", list(MODELS.values())),
        Result("Root mean square error", "fit_rmse", format=decimals(4)),
        Result("Mean absolute error", "fit_mae", format=decimals(4)),
        Result("Hazard < 0 from year", "valid_until", format=FIGURE),
        across=True,
    )
    series = [Series("Observed", "years", "observed", "points"), *model_series("years", "fitted")]
    sheet.chart(Chart("Observed and fitted", "Years", "In the curve's unit", series))


def curves(book: Book) -> None:
    sheet = book.sheet("Curves", "What each fit implies", "Out to the longest quote or bond")
    hazard, pd = model_series("horizons", "hazard"), model_series("horizons", "pd")
    sheet.chart(Chart("Hazard rate", "Years", "Hazard, a year", hazard, y_format=percent(1)))
    sheet.beside()
    sheet.chart(Chart("Default probability", "Years", "Cumulative PD", pd, y_format=percent(0)))
    sheet.below()
    # Even steps, each moved back to a maturity within it, so that no bond's own PD is interpolated.
    start, end = (f"ROUND(MAX(years,maturities)*{n}/{CURVE_POINTS},6)" for n in ("([#]-1)", "[#]"))
    maturity = f"SUMPRODUCT(MAX((maturities<={end})*maturities))"
    horizon = f"=IF({maturity}>{start},{maturity},{end})"
    chosen = "CHOOSE(MATCH(model,model_names,0),{})"
    negative = f"VASICEK_NEGATIVE([horizons],{parameters_of('vasicek')})"
    sheet.table(
        "Term structures",
        Formula("Years", "horizons", horizon, format=FIGURE),
        Formula("Chosen model's PD", "chosen_pd",
                "=INDEX(CREDIT_CURVE(model,[horizons],chosen_parameters),2,2)",
                format=percent(3), width=17),
        *by_model("hazard", "[horizons]", "MODEL_HAZARD([horizons],VALUES)", percent(3), "Hazard"),
        *by_model("pd", "[horizons]", "MODEL_PD([horizons],VALUES)", percent(3), "Cumulative PD"),
        Formula("Vasicek", "chance_negative",
                f'=IF([vasicek_parameters@1]="","",{negative})', format=percent(1),
                group="P(intensity < 0)", width=15),
        rows=CURVE_POINTS,
    )  # fmt: skip
    book.name("chosen_curve", "horizons", "chosen_pd")
    sheet.beside()
    values = [
        "="
        + chosen.format(
            ",".join(
                f"[{model}_parameters@{place}]"
                if name in model_named(model).parameter_names
                else '""'
                for model in MODELS
            )
        )
        for place, name in enumerate(PARAMETERS, 1)
    ]
    sheet.table(
        "The chosen model",
        Label("Name", "_chosen_names", PARAMETERS, format=TEXT),
        Formula("Value", "_chosen_values", values, format=PARAMETER),
    )
    book.name("chosen_parameters", "_chosen_names", "_chosen_values")
    sheet.table("To choose from", Label("Model", "model_names", list(MODELS), format=TEXT))


def recovery(book: Book) -> None:
    sheet = book.sheet("Recovery", "Three recovery conventions", "One default curve, one recovery")
    sheet.fields(
        "Bond",
        Input("Model", "model", "cir", choices=tuple(MODELS), note="Also used by the next sheets"),
        Input("Coupon, a year", "coupon", 0.06, format=percent(2), note="0 for a zero-coupon bond"),
        Input("Coupons a year", "frequency", 2),
        Formula("Recovery", "", "=recovery", format=percent(1), note="From the sheet Fit"),
        Formula("Risk-free rate", "", "=rate", format=percent(2)),
    )
    bond = 'INDEX(RISKY_BOND([maturities],chosen_curve,recovery,rate,coupon,"{}",frequency),2,{})'
    sheet.table(
        "Prices and spreads, by what the recovery is a fraction of",
        Input("Years", "maturities", MATURITIES),
        *(
            Formula(title, f"{way}_{name}", f"={scale}*{bond.format(way, column)}", format=format,
                    group=group)
            for name, column, scale, format, group in (
                ("price", 5, 100, decimals(3), "Clean price, per 100 of face"),
                ("spread", 4, 10_000, BASIS_POINTS, "Yield spread, bp"),
            )
            for way, title in CONVENTIONS.items()
        ),
        rows=15,
    )  # fmt: skip
    sheet.beside()
    for name, title, axis in (("spread", "Yield spread", "bp"), ("price", "Price", "Per 100")):
        series = [Series(label, "maturities", f"{w}_{name}") for w, label in CONVENTIONS.items()]
        sheet.chart(
            Chart(f"{title} by recovery convention", "Maturity (years)", axis, series), rows=17
        )


def rates(book: Book) -> None:
    sheet = book.sheet(
        "Rates", "Two links to interest rates", "Zero-coupon spreads, with recovery of treasury"
    )
    sheet.fields(
        "Short rate, starting at the risk-free rate",
        Input("Speed of reversion", "rate_kappa", 0.2),
        Input("Long-run level", "rate_theta", 0.04, format=percent(2)),
        Input("Volatility, CIR", "cir_rate_sigma", 0.07, note="Times the rate's square root"),
        Input("Volatility, Vasicek", "vasicek_rate_sigma", 0.014, format=percent(2)),
    )
    sheet.below()
    rate, lgd = "rate,rate_kappa,rate_theta", "1-recovery"
    processes = f"{parameters_of('cir')},{rate},cir_rate_sigma"
    correlated = f"CORRELATED_CIR_SPREAD([rho_years],{processes},[rhos],{lgd})"
    linked = f"JARROW_YILDIRIM_ALPHA(chosen_curve,[betas],{rate},vasicek_rate_sigma,{lgd})"
    links = (
        ("rho", "Correlated CIR, at the fitted CIR intensity", "Correlation",
         [-0.8, 0, 0.8], correlated),
        ("beta", "Jarrow-Yildirim, at the chosen model's PDs", "Intensity per unit of rate",
         [-0.3, 0, 0.3], f"INDEX({linked},{EVERY}*[#]+1,5)"),
    )  # fmt: skip
    for name, title, label, values, formula in links:
        sheet.grid(
            f"{title}: spread, bp",
            Formula("Years", f"{name}_years", SPARSE_YEARS, format=FIGURE),
            Input(f"{label}, {name}", f"{name}s", values, format=FIGURE),
            Formula("", f"{name}_spreads", f"=10000*{formula}", format=BASIS_POINTS),
            rows=SPARSE_ROWS,
        )
        series = [
            Series(f"[{name}s@{i}]", f"{name}_years", f"{name}_spreads@column{i}")
            for i in range(1, len(values) + 1)
        ]
        sheet.chart(Chart(f"Spread by {name}", "Maturity (years)", "bp", series), columns=6)
        sheet.beside()


def simulation(book: Book) -> None:
    sheet = book.sheet(
        "Simulation", "Simulated default times", "The chosen model, against its formula"
    )
    sheet.fields(
        "Settings", Input("Paths", "paths", 10_000, format=decimals(0)), Input("Seed", "seed", 1)
    )
    call = 'COX_SIMULATE(model,simulated_years,chosen_parameters,"paths="&paths&";seed="&seed)'
    sheet.table(
        "Cumulative PD",
        Formula("Years", "simulated_years", SPARSE_YEARS, format=FIGURE),
        *(
            Formula(label, name, f"=INDEX({call},[#]+1,{column})", format=percent(3))
            for label, name, column in (
                ("Simulated", "simulated_pd", 2),
                ("Std error", "simulated_std_error", 3),
                ("Formula", "formula_pd", 4),
            )
        ),
        Formula("Gap, in std errors", "simulated_gap",
                '=IF([simulated_std_error]>0,'
                '([simulated_pd]-[formula_pd])/[simulated_std_error],"")',
                format=FIGURE),
        rows=SPARSE_ROWS,
    )  # fmt: skip
    sheet.beside()
    series = [
        Series("Simulated", "simulated_years", "simulated_pd", "points"),
        Series("Formula", "simulated_years", "formula_pd"),
    ]
    sheet.chart(Chart("Default probability", "Years", "Cumulative PD", series, y_format=percent(0)))


def build(book: Book) -> None:
    for add_sheet in (fit, curves, recovery, rates, simulation):
        add_sheet(book)
    book.about(
        "Fits the Vasicek, CIR and affine jump-diffusion intensities to one curve, and prices a "
        "bond on the one you choose under recovery of face, of treasury and of market value.",
        source=[
            "Slosár (2018), sections 3.3 and 3.4.",
            "Data: simulated. The example is the CDS curve of a jump diffusion with the parameters "
            "0.01, 0.15, 0.1, 0.25, 0.02 and 0.3, rounded to 0.1 bp. It is no issuer's quotes.",
        ],
        use=[
            f"Paste up to {ROWS} years and figures on the sheet Fit, clear the rows left over, and "
            "say what they are and in what unit. Each model needs as many points as it has "
            "parameters to fit. Choose the model on the sheet Recovery."
        ],
        conventions=[
            "Time is in years. CDS quotes have no dates, and pay quarterly premiums. A fit to "
            "an agency's default rates is historical, so prices made from it have no risk premium.",
            "On default a bond recovers a fraction of its face at once, of the same bond free of "
            "default (treasury), or of its own price just before (market value).",
            "Vasicek's intensity can be negative. Where its hazard is too, the sheets say "
            '"hazard < 0", and if it is the chosen model the prices show #NUM!.',
            "One curve says little about a volatility or a jump, so the mean jump is fixed. Read "
            "the standard errors and remarks before using a parameter for anything but that curve.",
        ],
        departures=[
            "The CIR formulas are misprinted in the source. Ours solve the model's Riccati "
            "equations, with or without Feller's condition.",
        ],
    )


TEMPLATE = Template("intensity", "Stochastic intensity models", build, MACRO)
