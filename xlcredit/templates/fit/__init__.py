"""The workbook of `xlcredit fit`: any model beside any table of curves, in live formulas."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from xlcredit.kit import (
    TEXT,
    Book,
    Entry,
    Formula,
    Input,
    Label,
    Result,
    decimals,
    percent,
)
from xlcredit.kit.sheet import Sheet
from xlcredit.published.datasets import SP_OBSERVED, SP_SOURCE, as_table
from xlcredit.templates import Template
from xlcredit.templates.fit.charts import as_heading, charts_of
from xlcredit.templates.fit.formulas import fitted_figure, own_parameters
from xlcredit.templates.fit.macro import MACRO, outcome_of
from xlcredit_engine.arrays import Array
from xlcredit_engine.catalog import model_named
from xlcredit_udfs.functions.fitting.automatic import AUTO, title_of
from xlcredit_udfs.functions.fitting.curves import FittedCurves, fit_curves, read_data
from xlcredit_udfs.functions.fitting.data_kinds import DATA_KINDS
from xlcredit_udfs.functions.fitting.results import parameter_columns
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS

NAME, TITLE = "fit", "A model fitted to a table of curves"
_SPARE_ROWS, _SPARE_COLUMNS = 4, 2
_SPREADS = "For spreads only"
_MISSES = ("rmse", "mae")
# The status and the charts are as wide as this many columns of parameters, at most.
_MOST_PARAMETERS = 6
# Wide enough for both a drift of 0.1472 and a boundary rate of 1e8 or 1e-6.
# Without a section of its own, a negative number loses its sign in LibreOffice.
_PARAMETER = "[>=10000]0.00E+00;[<0]-0.00000;0.00000"


def fit_workbook(fitted: FittedCurves, options: str, record: Mapping[str, str]) -> bytes:
    """`options` is the text that repeats the fit, and `record` says how the file was made."""
    book = Book(TITLE, NAME)
    _lay_out(book, fitted, options, record)
    outcome = outcome_of(fitted, list(range(len(fitted.table.names))), fitted.table.t)
    return book.to_bytes(replace(MACRO, function=lambda ranges: outcome))


def _lay_out(book: Book, fitted: FittedCurves, options: str, record: Mapping[str, str]) -> None:
    kind = DATA_KINDS[fitted.options["data"]]
    rows = len(fitted.table.names) + _SPARE_ROWS
    _summary(book, fitted, rows)
    _data(book, fitted, options, rows)
    _model_curves(book, fitted, rows)
    _limits(book, fitted, rows)
    _details(book, fitted, rows)
    meanings = [
        f"{parameter.name}{f' in {model.name}' if fitted.is_auto else ''}: {parameter.meaning}."
        for model in fitted.models
        for parameter in model.parameters
    ]
    book.about(
        f"Fits the {title_of(fitted.models)} to each curve of {kind.title}, and shows the fit.",
        source=list(dict.fromkeys([f"Data: {record['input']}.", *fitted.table.notes])),
        use=[
            "Change or add curves on the Data sheet, within its shaded cells. The model's curves "
            "follow the parameters on the Fit sheet at once. The limits follow when you calibrate."
        ],
        conventions=[
            "Time is in years. Figures are stored as decimals and shown in percent.",
            "RMSE and MAE are weighted means over the fitted points, in percentage points for "
            "default rates and in basis points for spreads.",
            "For default rates, the limits and standard errors are those of a cohort of the size "
            "on the Details sheet. Where that is blank, the size is estimated from the scatter of "
            "the periods' default rates. For spreads they come from the quotes' misses.",
            "The limits leave out the credit cycle, a wrong model and a wrong recovery rate.",
            *meanings,
        ],
        record={name.capitalize(): value for name, value in record.items() if name != "input"},
    )


def _summary(book: Book, fitted: FittedCurves, rows: int) -> None:
    names, kind = parameter_columns(fitted.models), DATA_KINDS[fitted.options["data"]]
    how = "Fitted as one rating scale" if fitted.options["scale"] else "Fitted"
    sheet = book.sheet(
        "Fit", as_heading(title_of(fitted.models)), f"{how} to curves of {kind.title}"
    )
    columns = min(len(names), _MOST_PARAMETERS) + 4
    sheet.status(columns=columns + 1)
    in_bp = [Result(f"{name.upper()}, bp", f"{name}_bp", format=decimals(2)) for name in _MISSES]
    sheet.table(
        "Parameters",
        Result("Curve", "fitted_names", format=TEXT, width=_name_width(fitted)),
        *([Result("Model", "models", format=TEXT, width=7)] if fitted.is_auto else []),
        *(Result(name, f"_value_{name}", format=_PARAMETER) for name in names),
        *(_misses_in_points() if fitted.options["data"] == "pd" else in_bp),
        Result("Status", "fit_status", format=TEXT, width=9),
        Result("Findings", "findings", format=TEXT, width=_findings_width(fitted)),
        rows=rows,
    )
    book.name("parameters", f"_value_{names[0]}", f"_value_{names[-1]}")
    for chart in charts_of(fitted):
        sheet.chart(chart, columns=columns)


def _misses_in_points() -> list[Result]:
    return [Result(f"{name.upper()}, points", name, format=decimals(5)) for name in _MISSES]


def _data(book: Book, fitted: FittedCurves, options: str, rows: int) -> None:
    table, kind = fitted.table, DATA_KINDS[fitted.options["data"]]
    sheet = book.sheet("Data", "Data and options", as_heading(kind.title))
    sheet.fields(
        "Settings",
        Label("Model", "model", AUTO if fitted.is_auto else fitted.models[0].name, format=TEXT),
        Label("Data", "data_kind", fitted.options["data"], format=TEXT),
        Input("Options of CREDIT_FIT", "fit_options", options, format=TEXT),
        value_columns=6,
    )
    observed = [_cells(row) for row in table.values]
    sheet.grid(
        "Observed, by horizon in years",
        Input("Curve", "names", fitted.table.labels, format=TEXT, width=_name_width(fitted)),
        Input("", "years", table.t.tolist()),
        Input("", "observed", observed, format=percent(3), width=9),
        rows=rows,
        columns=len(table.t) + _SPARE_COLUMNS,
    )


def _model_curves(book: Book, fitted: FittedCurves, rows: int) -> None:
    sheet = book.sheet("Model", "The model's curves", "Live formulas on the fitted parameters")
    data = fitted.options["data"]
    figure = Formula("", "fitted", fitted_figure(fitted.models, data))
    miss = Formula("", "misses", "=[fitted]-[observed]", needs="fitted observed")
    for title, body in (("Fitted, by horizon in years", figure), ("Fitted less observed", miss)):
        _by_horizon(sheet, fitted, title, replace(body, format=percent(3), width=9), rows)
    if data != "pd":
        in_bp = Formula("", "misses_bp", "=[misses]*10000", needs="misses", format=decimals(2))
        _by_horizon(sheet, fitted, "Fitted less observed, in basis points", in_bp, rows)


def _limits(book: Book, fitted: FittedCurves, rows: int) -> None:
    sheet = book.sheet("Limits", "95% limits on the fitted PD", "Sampling error only; see About")
    grids = {"lower_limits": "Lower limit", "upper_limits": "Upper limit"}
    if fitted.options["data"] != "pd":
        grids = {"fitted_pds": "Risk-neutral PD", **grids}
    for name, title in grids.items():
        body = Result("", name, format=percent(3), width=9)
        _by_horizon(sheet, fitted, f"{title}, by horizon in years", body, rows)


def _by_horizon(sheet: Sheet, fitted: FittedCurves, title: str, body: Entry, rows: int) -> None:
    sheet.grid(
        title,
        Formula(
            "Curve", "", "=[names]", needs="names rmse", format=TEXT, width=_name_width(fitted)
        ),
        Formula("", "", "=[years]", needs="years"),
        body,
        rows=rows,
        columns=len(fitted.table.t) + _SPARE_COLUMNS,
    )


def _details(book: Book, fitted: FittedCurves, rows: int) -> None:
    recoveries, data = fitted.table.extras.get("recovery", np.empty(0)), fitted.options["data"]
    errors: list[Entry] = [
        Result(name, f"_error_{name}", format=_PARAMETER, group="Standard error")
        for name in parameter_columns(fitted.models)
    ]
    own = own_parameters(fitted.models, _PARAMETER) if fitted.is_auto and data != "pd" else []
    sheet = book.sheet("Details", "Standard errors and pricing", "Blank if fixed or unknown")
    sheet.table(
        "",
        Formula("Curve", "", "=[names]", needs="names", format=TEXT, width=_name_width(fitted)),
        *errors,
        Result("Points fitted", "points"),
        Input(
            "Its own recovery", "recoveries", _cells(recoveries), format=percent(1), group=_SPREADS
        ),
        Result("Loss given default", "lgds", format=percent(1), group=_SPREADS),
        Result("Priced with", "pricing", format=TEXT, width=40, group=_SPREADS),
        Input(
            "Firms in the cohort",
            "firms",
            _cells(fitted.table.extras["firms"]),
            format="#,##0",
            group="Default rates",
        ),
        *([] if data == "pd" else _misses_in_points()),
        *own,
        rows=rows,
        freeze=True,
    )
    book.name("std_errors", errors[0].name, errors[-1].name)
    if own:
        book.name("own_parameters", own[0].name, own[-1].name)


def _cells(values: Array) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]


def _name_width(fitted: FittedCurves) -> int:
    return min(max(10, *map(len, fitted.table.labels)) + 3, 45)


def _findings_width(fitted: FittedCurves) -> int:
    longest = max(len(fitted.findings(row)) for row in range(len(fitted.table.names)))
    return int(np.clip(0.9 * longest, 30, 110))


def _example(book: Book) -> None:
    options = FIT_OPTIONS.read("")
    table = replace(read_data(as_table(SP_OBSERVED), options), notes=())
    fitted = fit_curves(model_named("ebc"), table, options)
    _lay_out(book, fitted, "", {"input": SP_SOURCE})


TEMPLATE = Template(NAME, TITLE, _example, MACRO)
