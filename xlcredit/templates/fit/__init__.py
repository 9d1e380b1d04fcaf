"""The workbook of `xlcredit fit`: any model beside any table of curves, in live formulas."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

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
from xlcredit.published.datasets import SP_OBSERVED, SP_SOURCE, as_table
from xlcredit.templates import Template
from xlcredit.templates.fit.macro import MACRO, outcome_of
from xlcredit_engine.arrays import Array
from xlcredit_engine.catalog import model_named
from xlcredit_udfs.functions.fitting.curves import FittedCurves, fit_curves, read_data
from xlcredit_udfs.functions.fitting.data_kinds import DATA_KINDS
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS
from xlcredit_udfs.registry import all_functions

NAME, TITLE = "fit", "A model fitted to a table of curves"
_SPARE_ROWS, _SPARE_COLUMNS = 4, 2
_SPREADS = "For spreads only"
_CURVES_IN_A_CHART, _MOST_CHARTS = 6, 4
# Wide enough for both a drift of 0.1472 and a boundary rate of 1e8 or 1e-6.
_PARAMETER = "[>=10000]0.00E+00;0.00000"


def fit_workbook(fitted: FittedCurves, options: str, record: Mapping[str, str]) -> bytes:
    """`options` is the text that repeats the fit, and `record` says how the file was made."""
    book = Book(TITLE, NAME)
    _lay_out(book, fitted, options, record)
    outcome = outcome_of(fitted, list(range(len(fitted.table.names))))
    return book.to_bytes(replace(MACRO, function=lambda ranges: outcome))


def _lay_out(book: Book, fitted: FittedCurves, options: str, record: Mapping[str, str]) -> None:
    model, kind = fitted.fit.model, DATA_KINDS[fitted.options["data"]]
    rows = len(fitted.table.names) + _SPARE_ROWS
    _summary(book, fitted, rows)
    _data(book, fitted, options, rows)
    _model_curves(book, fitted, rows)
    _details(book, fitted, rows)
    book.about(
        f"Fits the {model.title} model to each curve of {kind.title}, and shows the fit.",
        source=list(dict.fromkeys([f"Data: {record['input']}.", *fitted.table.notes])),
        use=[
            "Change or add curves on the Data sheet, within its shaded cells. The model's curves "
            "follow the parameters on the Fit sheet at once."
        ],
        conventions=[
            "Time is in years. Figures are stored as decimals and shown in percent.",
            "RMSE and MAE are weighted means over the fitted points, in percentage points.",
            "Standard errors assume independent errors. Those of a cumulative curve are not, so "
            "read them as a guide to which parameters the data pin down.",
            *(f"{parameter.name}: {parameter.meaning}." for parameter in model.parameters),
        ],
        record={name.capitalize(): value for name, value in record.items() if name != "input"},
    )


def _summary(book: Book, fitted: FittedCurves, rows: int) -> None:
    model, kind = fitted.fit.model, DATA_KINDS[fitted.options["data"]]
    names, count = model.parameter_names, len(fitted.table.names)
    title = f"{model.title[0].upper()}{model.title[1:]} model"
    sheet = book.sheet("Fit", title, f"Fitted to curves of {kind.title}")
    sheet.status(columns=len(names) + 5)

    def curves(drawn: range) -> Chart:
        series = [
            Series(f"[names@{row}]", "years", f"{grid}@row{row}", style, place, style == "points")
            for grid, style in (("observed", "points"), ("fitted", "line"))
            for place, row in enumerate(drawn)
        ]
        is_large = (fitted.table.values[drawn.start - 1 : drawn.stop - 1] > 0.1).any()
        y_format = percent(0 if is_large else 2)
        axis = _as_heading(kind.title)
        return Chart(
            "Observed (points) and fitted (lines)", "Years", axis, series, y_format=y_format
        )

    sheet.table(
        "Parameters",
        Result("Curve", "fitted_names", format=TEXT, width=_name_width(fitted)),
        *(Result(name, f"_value_{name}", format=_PARAMETER) for name in names),
        Result("RMSE, points", "rmse", format=decimals(5)),
        Result("MAE, points", "mae", format=decimals(5)),
        Result("Status", "fit_status", format=TEXT, width=9),
        Result("Findings", "findings", format=TEXT, width=_findings_width(fitted)),
        rows=rows,
    )
    book.name("parameters", f"_value_{names[0]}", f"_value_{names[-1]}")
    for first in range(1, count + 1, _CURVES_IN_A_CHART)[:_MOST_CHARTS]:
        drawn = range(first, min(first + _CURVES_IN_A_CHART, count + 1))
        sheet.chart(curves(drawn), columns=len(names) + 4)


def _data(book: Book, fitted: FittedCurves, options: str, rows: int) -> None:
    table, kind = fitted.table, DATA_KINDS[fitted.options["data"]]
    sheet = book.sheet("Data", "Data and options", _as_heading(kind.title))
    sheet.fields(
        "Settings",
        Label("Model", "model", fitted.fit.model.name, format=TEXT),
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
    for title, body in (
        ("Fitted, by horizon in years", Formula("", "fitted", _formula(fitted))),
        (
            "Fitted less observed",
            Formula("", "misses", "=[fitted]-[observed]", needs="fitted observed"),
        ),
    ):
        sheet.grid(
            title,
            Formula(
                "Curve", "", "=[names]", needs="names rmse", format=TEXT, width=_name_width(fitted)
            ),
            Formula("", "", "=[years]", needs="years"),
            replace(body, format=percent(3), width=9),
            rows=rows,
            columns=len(fitted.table.t) + _SPARE_COLUMNS,
        )


def _formula(fitted: FittedCurves) -> str:
    model, data = fitted.fit.model, fitted.options["data"]
    cells = [f"[_value_{name}]" for name in model.parameter_names]
    prefix, values = model.name.upper(), ",".join(cells)
    if data == "pd":
        return f"={prefix}_PD([years],{values})"
    spread = all_functions().get(f"{prefix}_SPREAD")
    takes = tuple(argument.name for argument in spread.arguments[1:]) if spread else ()
    wanted = model.parameter_names + (() if model.own_spread else ("lgd",))
    if data == "spread" and takes[: len(wanted)] == wanted:
        return f"={prefix}_SPREAD([years],{values}{'' if model.own_spread else ',[lgds]'})"
    row = "INDEX(parameters,[#],0)"
    return f"=INDEX(CREDIT_CURVE(model,[years],{row},[pricing]),2,2)"


def _details(book: Book, fitted: FittedCurves, rows: int) -> None:
    recoveries = fitted.table.extras.get("recovery", np.empty(0))
    errors: list[Entry] = [
        Result(name, f"_error_{name}", format=_PARAMETER, group="Standard error")
        for name in fitted.fit.model.parameter_names
    ]
    sheet = book.sheet("Details", "Standard errors and pricing", "Blank where held or unknown")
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
        rows=rows,
        freeze=True,
    )
    book.name("std_errors", errors[0].name, errors[-1].name)


def _cells(values: Array) -> list[float | None]:
    return [None if np.isnan(value) else value for value in values.tolist()]


def _as_heading(words: str) -> str:
    """Unlike `capitalize`, it leaves "CDS" as it is."""
    return words[:1].upper() + words[1:]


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
