"""The curves, sensitivities and figures of the study of Slosár's chapter 4."""

from collections.abc import Iterator

from xlcredit.kit import (
    TEXT,
    Book,
    Chart,
    Entry,
    Formula,
    Input,
    Label,
    Live,
    Series,
    Sheet,
    decimals,
    percent,
)
from xlcredit.templates._default_tables import IS_DECIMAL, RATE_AXIS

YEARS = 20
_MODELS = {"leland": "Leland", "cdg": "CDG", "intensity": "Intensity"}
_GRADES = {"better": (1, 2, 3), "worse": (4, 5, 6)}
_MATURITIES = (0.25, 0.5, 1, 1.5, 2, 3, 4, 5, 6, 7, 8, 10, 12, 15, 20)
_PREFIXES = {"cdg": "CDG", "intensity": "LEVERAGE_INTENSITY"}
# In the appendix's order.
_STRESSED = {
    "sigma": "asset volatility",
    "leverage": "initial leverage",
    "rate": "interest rate",
    "payout": "payout rate",
    "nu": "nu",
    "kappa": "kappa",
    "a": "a",
    "c": "c",
}
_SIDES = ("low", "high")


def _inputs_of(row: str) -> dict[str, str]:
    """The intensity model's arguments for one row of the tables; CDG's are the first six."""
    return {
        "leverage": f"INDEX(base_leverage,{row})",
        "rate": "risk_free",
        "sigma": f"INDEX(cdg_sigma,{row})",
        "payout": "payout_rate",
        "kappa": "reversion",
        "nu": "buffer",
        "a": f"INDEX(intensity_a,{row})",
        "c": f"INDEX(intensity_c,{row})",
    }


def _call(model: str, measure: str, t: str, inputs: dict[str, str], *more: str) -> str:
    arguments = list(inputs.values())[: 6 if model == "cdg" else None]
    return f"{_PREFIXES[model]}_{measure}({','.join([t, *arguments, *more])})"


def _or_not_available(formula: str, model: str = "intensity") -> str:
    """A calibrated intensity may have no PD at some horizon; a calibrated structural model has."""
    return f'IFERROR({formula},"n/a")' if model == "intensity" else formula


def _drawn(model: str, measure: str, t: str) -> str:
    """A model's PD or spread for the rating in the formula's row."""
    row = "[drawn_rows]"
    if model != "leland":
        lgd = ["loss_given_default"] if measure == "SPREAD" else []
        return _call(model, measure, t, _inputs_of(row), *lgd)
    pd = (
        f"LELAND_PD({t},assets,INDEX(leland_base_coupon,{row}),risk_free,"
        f"INDEX(leland_base_sigma,{row}),tax_rate,bankruptcy_cost,payout_rate)"
    )
    return pd if measure == "PD" else f"-LN(1-loss_given_default*{pd})/{t}"


def _rating_heads() -> Formula:
    return Formula("Rating", "", "=[_drawn_ratings]", needs="_drawn_ratings", format=TEXT)


def _curves(book: Book) -> None:
    sheet = book.sheet("Curves", "Observed and fitted default rates", "In the table's unit")
    rows = [row for grade in _GRADES.values() for row in grade]
    sheet.table(
        "The six ratings to draw",
        Input("Row of the inputs", "drawn_rows", rows),
        Formula("Rating", "_drawn_ratings", '=INDEX(fitted_ratings,[drawn_rows])&""', format=TEXT),
        Formula("Legend", "_legend", '=IF([_drawn_ratings]="","(none)",[_drawn_ratings])',
                needs="", format=TEXT),
    )  # fmt: skip
    observed = "INDEX(observed,[drawn_rows],[#column])"
    bodies = {"observed": ("Observed", f'=IF({observed}="","",{observed})')}
    for model, title in _MODELS.items():
        bodies[model] = (
            title,
            "=" + _or_not_available("scale*" + _drawn(model, "PD", "[years]"), model),
        )
    for name, (title, formula) in bodies.items():
        sheet.grid(
            title,
            _rating_heads(),
            Formula("Year", "", "=[years]", needs="years"),
            Formula("", f"drawn_{name}", formula, format="0.000"),
            rows=len(rows),
            columns=YEARS,
        )
        book.format_when(IS_DECIMAL, percent(3), f"drawn_{name}")


def _spreads(book: Book) -> None:
    sheet = book.sheet(
        "Spreads", "Spreads that the calibrated models imply", "Zero-coupon yield spreads, in bp"
    )
    sheet.fields("", Label("Basis points in 100%", "basis_points", 10_000, format="#,##0"))
    for model, title in _MODELS.items():
        formula = "=" + _or_not_available(
            "basis_points*" + _drawn(model, "SPREAD", "[maturities]"), model
        )
        sheet.grid(
            title,
            _rating_heads(),
            Input("Maturity (years)", "maturities", _MATURITIES)
            if model == "leland"
            else Formula("Maturity (years)", "", "=[maturities]", needs="maturities"),
            Formula("", f"spreads_{model}", formula, format=decimals(1)),
            rows=sum(map(len, _GRADES.values())),
            columns=len(_MATURITIES),
        )
    sheet.below()
    for model, title in _MODELS.items():
        series = [
            Series(f"[_legend@{row}]", "maturities", f"spreads_{model}@row{row}")
            for grade in _GRADES.values()
            for row in grade
        ]
        chart = Chart(f"{title} model", "Maturity (years)", "Spread (bp)", series, y_format="0")
        sheet.chart(chart, columns=5)
        sheet.beside()


def _stressed(model: str) -> list[str]:
    return [name for name in _STRESSED if model == "intensity" or name not in ("a", "c")]


def _sensitivity_columns(model: str) -> Iterator[Entry]:
    base = _inputs_of("stressed_row")

    def column(label: str, name: str, group: str, **factors: str) -> Formula:
        inputs = base | {key: f"{base[key]}*{factor}" for key, factor in factors.items()}
        pd = _or_not_available(_call(model, "PD", "[stress_years]", inputs))
        formula = f'=IF(stressed_rating="","",{pd})'
        return Formula(label, f"stress_{model}_{name}", formula, format=percent(2), group=group)

    labels = {side: Live(f'=TEXT(factor_{side},"0%")') for side in _SIDES}
    yield column("Base", "base", "")
    for name in _stressed(model):
        for side in _SIDES:
            group = _STRESSED[name].capitalize() if len(name) > 1 else name
            yield column(labels[side], f"{name}_{side}", group, **{name: f"factor_{side}"})
    if model == "intensity":
        yield column("Base", "small_base", "A low c", c="small_c")
        for side in _SIDES:
            yield column(labels[side], f"small_{side}", "A low c", c=f"small_c*factor_{side}")


def _sensitivity(book: Book) -> None:
    sheet = book.sheet("Sensitivity", "Sensitivities", "Cumulative PD with one input scaled")
    sheet.fields(
        "",
        Input("Row of the inputs", "stressed_row", 4),
        Formula("Rating", "stressed_rating", '=INDEX(fitted_ratings,stressed_row)&""'),
        Input("Low factor", "factor_low", 0.5, format=percent(0)),
        Input("High factor", "factor_high", 1.5, format=percent(0)),
        Input("A low c", "small_c", 0.1, format=percent(0), note="Of the fitted c; Figure A.18"),
    )
    sheet.beside()
    legends = ['=stressed_rating&", base"']
    legends += [f'=TEXT(factor_{side},"0%")' for side in _SIDES]
    sheet.table("", Formula("Legend", "_stress_legend", legends, format=TEXT))
    sheet.below()
    sheet.note(
        "n/a marks inputs at which the model has no PD: a leverage above 100%, or an intensity "
        "that is negative so often that the PD would be below zero.",
        columns=14,
    )
    years = range(1, 16)
    sheet.table("CDG", Input("Year", "stress_years", years), *_sensitivity_columns("cdg"))
    copy = Formula("Year", "", "=[stress_years]", needs="stress_years")
    sheet.table("Intensity", copy, *_sensitivity_columns("intensity"), rows=len(years))


def _in_rows(sheet: Sheet, charts: list[Chart]) -> None:
    for place, chart in enumerate(charts):
        sheet.chart(chart)
        (sheet.below if place % 2 else sheet.beside)()


def _fit_charts() -> Iterator[Chart]:
    for number, (model, title) in enumerate(_MODELS.items(), 1):
        for grade, rows in _GRADES.items():
            series = [
                Series(f"[_legend@{row}]", "years", f"drawn_{name}@row{row}", style, row - 1,
                       in_legend=style == "points")
                for name, style in (("observed", "points"), (model, "line"))
                for row in rows
            ]  # fmt: skip
            heading = f"Figure A.{number}. {title} model, the {grade} ratings"
            yield Chart(heading, "Years", RATE_AXIS, series)


def _sensitivity_charts() -> Iterator[Chart]:
    figures = [
        (model, name, "base", label)
        for name, label in _STRESSED.items()
        for model in _PREFIXES
        if name in _stressed(model)
    ]
    figures.append(("intensity", "small", "small_base", "c, where c is low"))
    for number, (model, name, base, label) in enumerate(figures, 4):
        columns = {base: "line", f"{name}_low": "dashed", f"{name}_high": "dotted"}
        series = [
            Series(f"[_stress_legend@{place}]", "stress_years", f"stress_{model}_{column}", style)
            for place, (column, style) in enumerate(columns.items(), 1)
        ]
        heading = f"Figure A.{number}. {_MODELS[model]} model: {label}"
        yield Chart(heading, "Years", "Cumulative PD", series, y_format=percent(1))


def add(book: Book) -> None:
    fits = book.sheet("Fit figures", "Figures A.1 to A.3", "Points are observed; lines are fitted")
    _in_rows(fits, list(_fit_charts()))
    stress = book.sheet("Sensitivity figures", "Figures A.4 to A.18", "One input scaled at a time")
    _in_rows(stress, list(_sensitivity_charts()))
    _spreads(book)
    _curves(book)
    _sensitivity(book)
