"""Figures 1 to 10 of Yi, Tchernitser and Hurd: a band each, of inputs, charts and their data."""

from collections.abc import Mapping, Sequence
from typing import Any

from xlcredit.kit import Book, Chart, Formula, Input, Series, decimals, percent
from xlcredit.published.sources.yi_tchernitser_hurd import TABLE_1

MATURITIES = [0, 0.05, 0.1, 0.25, 0.5, 0.75, 1, 1.25, 1.5, 2, 2.5, 3, 3.5, 4, 5, 6, 7, 8, 10]
LABELS = {
    "y0": "Observed ratio, y0",
    "a": "Starting ratio, a",
    "v0": "Shift, v0",
    "mu": "Drift, mu",
    "sigma": "Volatility, sigma",
    "sigma0": "Noise, sigma0",
    "lgd": "Loss given default",
    "epsilon": "Delay in years, epsilon",
    "leverage": "Debt / assets",
    "rate": "Risk-free rate",
    "distance": "Distance, y0 / sigma0",
}
_POINTS = 19
_CHART_ROWS = _POINTS + 2

_MERTON = "SOLVENCY_MERTON_SPREAD({t},-LN({leverage}),{rate}-{sigma}^2/2,{sigma})"
_RM2 = "RM2_SPREAD({t},{y0},{mu},{sigma},{sigma0})"
_RBC2 = "RBC2_SPREAD({t},{a},{v0},{mu},{sigma},{sigma0},{lgd})"
_DELAYED = "DELAYED_MERTON_SPREAD({t},{a},{mu},{sigma},{epsilon})"
_RM2_INPUTS = {"y0": 0.35, "mu": 0.01, "sigma": 0.12, "sigma0": 0.2}
_RBC2_INPUTS = {**TABLE_1["RBC-II"], "lgd": 1}


def _steps(first: float, step: float) -> list[float]:
    return [round(first + step * count, 6) for count in range(_POINTS)]


def _inputs(sheet: Any, number: int, inputs: Mapping[str, float]) -> dict[str, str]:
    """Start a figure's band, and return its inputs' range names."""
    names = {key: f"figure{number}_{key}" for key in inputs}
    fields = (Input(LABELS[key], names[key], inputs[key], format=decimals(4)) for key in inputs)
    sheet.fields(f"Figure {number}", *fields)
    sheet.beside()
    return names


def _term_structure(
    sheet: Any,
    number: int,
    model: str,
    call: str,
    inputs: Mapping[str, float],
    varied: str,
    levels: Sequence[float],
) -> None:
    names = _inputs(sheet, number, {key: inputs[key] for key in inputs if key != varied})
    years, heads, body = (f"figure{number}_{part}" for part in ("years", varied, "spreads"))
    series = [Series(f"[{heads}@{i}]", years, f"{body}@column{i}") for i in range(1, 5)]
    title = f"Figure {number}. {model} spreads for each {varied}"
    chart = Chart(title, "Maturity (years)", "Spread", series, y_format=percent(1), x_range=(0, 10))
    sheet.chart(chart, rows=_CHART_ROWS)
    sheet.beside()
    formula = "=" + call.format(t=f"[{years}]", **names, **{varied: f"[{heads}]"})
    sheet.grid(
        "",
        Input("Years", years, MATURITIES, format=decimals(2)),
        Input(LABELS[varied], heads, levels),
        Formula("", body, formula, format=percent(2)),
    )
    sheet.below()


def _short_spreads(
    sheet: Any,
    number: int,
    model: str,
    call: str,
    inputs: Mapping[str, float],
    panels: Mapping[str, Sequence[float]],
) -> None:
    names = _inputs(sheet, number, inputs)
    tables = []
    for part, (key, levels) in zip("abcd", panels.items(), strict=False):
        x, y = f"figure{number}{part}_{key}", f"figure{number}{part}_spreads"
        title = f"Figure {number}{part}. {model} short spread"
        series = [Series("Short spread", x, y, in_legend=False)]
        chart = Chart(title, LABELS[key], "Short spread", series, y_format=percent(2))
        sheet.chart(chart, rows=_CHART_ROWS)
        moved = {"y0": f"[{x}]*{names['sigma0']}"} if key == "distance" else {key: f"[{x}]"}
        formula = "=" + call.format(t=0, **(names | moved))
        levels_entry = Input(key, x, levels, format=decimals(3))
        tables.append((part, levels_entry, Formula("Short spread", y, formula, format=percent(3))))
    sheet.beside()
    for part, *entries in tables:
        sheet.table(f"Figure {number}{part}", *entries)
    sheet.below()


def _density(sheet: Any) -> None:
    names = _inputs(sheet, 5, {"a": 0.4, "v0": 0.1, "sigma0": 0.3})
    series = [Series("Density", "figure5_x", "figure5_density", in_legend=False)]
    title = "Figure 5. Density of the initial solvency ratio in RBC-II"
    sheet.chart(Chart(title, "Solvency ratio", "Density", series), rows=_CHART_ROWS)
    sheet.beside()
    formula = f"=RBC2_DENSITY([figure5_x],{','.join(names.values())})"
    sheet.table(
        "Figure 5",
        Input("Ratio", "figure5_x", _steps(0, 0.08), format=decimals(2)),
        Formula("Density", "figure5_density", formula, format=decimals(4)),
    )
    sheet.below()


def term_structures(book: Book) -> None:
    sheet = book.sheet(
        "Term structures", "Figures 1 to 10", "Term structures and short spreads, with live inputs"
    )
    merton = {"leverage": 0.8, "rate": 0.02}
    _term_structure(sheet, 1, "Merton", _MERTON, merton, "sigma", [0.1, 0.15, 0.2, 0.25])
    _term_structure(sheet, 2, "RM-II", _RM2, _RM2_INPUTS, "sigma0", [0.1, 0.2, 0.4, 0.8])
    _term_structure(sheet, 3, "RM-II", _RM2, _RM2_INPUTS, "mu", [-0.05, -0.02, 0.01, 0.04])
    panels = {"y0": _steps(0, 0.04), "sigma0": _steps(0.06, 0.06), "distance": _steps(0, 0.2)}
    _short_spreads(sheet, 4, "RM-II", _RM2, _RM2_INPUTS, panels)
    _density(sheet)
    _term_structure(sheet, 6, "RBC-II", _RBC2, _RBC2_INPUTS, "a", [0.3, 0.4615, 0.6, 0.8])
    _term_structure(sheet, 7, "RBC-II", _RBC2, _RBC2_INPUTS, "v0", [0, 0.1, 0.2402, 0.4])
    _term_structure(sheet, 8, "RBC-II", _RBC2, _RBC2_INPUTS, "sigma0", [0.1, 0.2162, 0.4, 0.8])
    panels = {
        "a": _steps(0.25, 0.025),
        "v0": _steps(0, 0.025),
        "sigma0": _steps(0.06, 0.06),
        "sigma": _steps(0.05, 0.025),
    }
    _short_spreads(sheet, 9, "RBC-II", _RBC2, _RBC2_INPUTS, panels)
    panels = {
        "a": _steps(0.1, 0.025),
        "mu": _steps(-0.09, 0.01),
        "sigma": _steps(0.05, 0.015),
        "epsilon": _steps(0.1, 0.1),
    }
    delayed = {"a": 0.35, "mu": 0.01, "sigma": 0.2, "epsilon": 1}
    _short_spreads(sheet, 10, "Delayed-information", _DELAYED, delayed, panels)
