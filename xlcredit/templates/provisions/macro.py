"""Calibrate, for the provisions workbook: the scale, then every loan, then one loan's periods."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_engine.parameters import BELOW_ONE
from xlcredit_engine.provisions.scenarios import Scenario
from xlcredit_engine.transitions.matrix import WITHDRAWAL_RULES
from xlcredit_udfs.arguments import Date, Scalar, Text
from xlcredit_udfs.cells import Grid, is_empty
from xlcredit_udfs.functions.fitting.curves import fit_curves
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS
from xlcredit_udfs.functions.loan_book.rows import Basis, Provision
from xlcredit_udfs.functions.loan_book.stages import curve_names, key_column, stage_rules
from xlcredit_udfs.functions.loan_book.totals import totals_of
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.curves import read_curves
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.loan_tape import LoanDefaults
from xlcredit_udfs.reading.loans import read_loans
from xlcredit_udfs.reading.matrix import read_matrix
from xlcredit_udfs.reading.matrix_layout import is_matrix
from xlcredit_udfs.reading.named_curves import NamedCurves, entries_of_fits, entries_of_table
from xlcredit_udfs.reading.scenarios import read_scenarios

HORIZONS = (1, 2, 3, 5, 7, 10, 15, 20, 30)
CHARTED = (1, 5, 10)
PATHS = ("unshifted", "weighted", "lowest", "highest")
MOST_PERIODS = 480
CURVE_SOURCES, UNITS, BASES = ("scale", "table"), ("percent", "decimal"), ("IFRS 9", "CECL")
# The Loans sheet's headers are in this row, and its first column is this one.
LOANS_AT = 6, 2
FIRST_RESULT = "Stage used"

_RULES = ("stage2_days", "stage3_days", "pd_ratio", "pd_floor")
_BY_LOAN = ("stage", "stage_reason", "balance", "pd_12m", "ecl_12m", "ecl_lifetime", "ecl")
_BY_LOAN_TOO = ("status", "diagnostics")
_BY_PERIOD = ("t", "period_pd", "period_pd_12m", "exposure", "lgd", "discount")
_BY_RATING = ("group", "loans", "balance", "ecl")


def _calibrate(ranges: Ranges) -> Outcome:
    _require_room(ranges)
    table = _agency_table(ranges)
    curves, values = _curves(ranges, table)
    top, left = LOANS_AT
    hints = Hints(name="the Loans sheet", first_row=top, first_column=left, takes_options=False)
    today = Date("The reporting date", "", None).read(ranges["reporting_date"])
    book = read_loans(ranges["loans"], hints, LoanDefaults(today=today))
    rules = stage_rules({name: ranges[name] for name in _RULES})
    basis = Basis(_scenarios(ranges), rules, _choice(ranges, "basis", BASES) == "CECL")
    provision = Provision(book, curve_names(book, key_column(book, curves)), curves, basis)
    rows = provision.rows()
    records = [dict(zip(basis.header, row, strict=True)) for row in rows]
    problems = [f"{r['name']}: {r['diagnostics']}" for r in records if r["status"] == "failed"]
    if len(problems) == len(rows):
        raise InputError(f"No loan could be provided for. {problems[0]}")
    totals = totals_of(provision, rows)
    values |= _loan_values(records, [row - LOANS_AT[0] - 1 for row in book.rows])
    values |= _total_values(totals.grid(), basis)
    values |= _audit_values(ranges, provision, records)
    values["table_reading"] = _without_remedies([*table.notes, provision.limits_of_curves()])
    values["loans_reading"] = _without_remedies(book.notes)
    warned = f" Loans with a warning: {totals.warned}." if totals.warned else ""
    status = f"Provided for {len(rows) - len(problems)} of {len(rows)} loans. {totals.left_out()}"
    return Outcome(values, status + warned, problems)


def _require_room(ranges: Ranges) -> None:
    """What was pasted beyond its range would be left out of the totals without a word."""
    for name, sheet in (("agency_table", "Agency"), ("loans", "Loans")):
        if not all(map(is_empty, ranges.cells(f"under_{name}"))):
            raise InputError(
                f"The table on the {sheet} sheet runs past its {len(ranges[name]) - 1} rows. "
                "Shorten it, or use the command xlcredit ecl, which takes any number."
            )
    if ranges.cells("beside_loans") != [FIRST_RESULT]:
        raise InputError(
            f"The loans have room for {len(ranges['loans'][0])} columns, and the next must be "
            f"headed '{FIRST_RESULT}'. Undo the paste, and paste only the columns that count."
        )


def _without_remedies(notes: Iterable[str]) -> str:
    """What follows a note's semicolon is a flag or an option, which this workbook has not."""
    return " ".join(note.partition(";")[0].rstrip(".") + "." for note in notes if note)


def _choice(ranges: Ranges, name: str, choices: tuple[str, ...]) -> Any:
    return Text(f"The cell {name}", " or ".join(choices), choices=choices).read(ranges[name])


def _agency_table(ranges: Ranges) -> CurveTable:
    grid = ranges["agency_table"]
    unit = Text("The table's unit", "", None, UNITS).read(ranges["table_unit"])
    hints = Hints(unit=unit, name="the agency's table")
    if not is_matrix(grid):
        return read_curves(grid, "pd", hints)
    rule = _choice(ranges, "withdrawn", tuple(WITHDRAWAL_RULES))
    return read_matrix(grid, hints, rule).yearly_pds(HORIZONS[-1])


def _curves(ranges: Ranges, table: CurveTable) -> tuple[NamedCurves, dict[str, Any]]:
    """The curves that the loans use, and the cells of the Scale sheet."""
    values: dict[str, Any] = {}
    # A matrix's curves are smooth already, and a fit would only move its one-year PDs.
    wants_scale = _choice(ranges, "curve_source", CURVE_SOURCES) == "scale"
    if wants_scale and not is_matrix(ranges["agency_table"]):
        fitted = fit_curves(model_named("ebc"), table, FIT_OPTIONS.read("scale=true"))
        table, (header, *rows) = fitted.table, fitted.grid()
        fits = [dict(zip(map(str, header), row, strict=True)) for row in rows]
        entries = entries_of_fits(fits)
        values = {f"scale_{name}": [fit[name] for fit in fits] for name in ("x0", "a", "k", "rmse")}
        values["scale_findings"] = [fitted.findings(row) for row in range(len(fits))]
    else:
        entries = entries_of_table(table)
        values["scale_findings"] = table.problems
    curves = NamedCurves.of(entries, "the agency's table")
    values["scale_ratings"] = table.names
    values["scale_pds"] = [
        [None]
        if curves.failure(name)
        else curves.curve(name).pd(np.array(HORIZONS, float)).tolist()
        for name in table.names
    ]
    for years in CHARTED:
        values[f"observed_{years}y"] = table.values[:, table.t == years].ravel().tolist()
    return curves, values


def _scenarios(ranges: Ranges) -> tuple[Scenario, ...]:
    names, weights = ranges.cells("scenario_names"), ranges.cells("scenario_weights")
    rows = [[n, w, *z] for n, w, z in zip(names, weights, ranges["factors"], strict=True)]
    if all(is_empty(cell) for row in rows for cell in row):
        return ()
    header = ["name", "weight", *(f"z{year}" for year in range(1, len(rows[0]) - 1))]
    rho = Scalar("The asset correlation", "such as 0.12", domain=BELOW_ONE).read(ranges["rho"])
    return read_scenarios([list(header), *rows], Hints(name="the scenarios"), rho).cases


def _loan_values(records: list[dict[str, Any]], places: list[int]) -> dict[str, Any]:
    """Each result in its loan's own row, for the tape may have empty ones."""
    at = dict(zip(places, records, strict=True))
    return {
        f"loan_{name}": [at[row][name] if row in at else None for row in range(places[-1] + 1)]
        for name in (*_BY_LOAN, *_BY_LOAN_TOO)
    }


def _total_values(grid: Grid, basis: Basis) -> dict[str, Any]:
    rows = [dict(zip(grid[0], row, strict=True)) for row in grid[1:]]
    ratings = [row for row in rows if row["by"] == "rating"]
    total = next(row for row in rows if row["by"] == "total")
    return {
        **{f"rating_{name}": [row[name] for row in ratings] for name in _BY_RATING},
        "case_names": [case.name for case in basis.cases],
        "case_weights": [case.weight for case in basis.cases],
        "case_losses": [total[name] for name in basis.scenario_columns or ["ecl"]],
    }


def _audit_values(
    ranges: Ranges, provision: Provision, records: list[dict[str, Any]]
) -> dict[str, Any]:
    """The chosen loan, or else the performing one with the largest loss."""
    performing = [record for record in records if record["stage"] in (1, 2)]
    largest = max(performing or records, key=lambda record: record["ecl"] or 0)
    name = ranges.text("audit_choice", None) or largest["name"]
    try:
        header, *rows = provision.periods(name)
    except CreditError as error:
        return {"audit_loan": str(error)}
    cases, record = provision.basis.cases, records[provision.book.names.index(name)]
    curve = provision.curves.curve(record["curve"])
    years = np.arange(1.0, CHARTED[-1] + 1)
    weights, pds = np.array([case.weight for case in cases]), [c.pd(curve, years) for c in cases]
    paths = curve.pd(years), weights @ pds, np.min(pds, axis=0), np.max(pds, axis=0)
    values: dict[str, Any] = {f"path_{n}": path for n, path in zip(PATHS, paths, strict=True)}
    values["audit_loan"] = f"{name}: rated {record['curve']}, in stage {record['stage']}"
    if len(rows) > MOST_PERIODS * len(cases):
        return values | {"audit_loan": f"{name} has over {MOST_PERIODS} periods, too many to show."}
    for column in _BY_PERIOD:
        figures = np.array([row[header.index(column)] for row in rows]).reshape(len(cases), -1)
        is_pd = column.startswith("period_pd")
        values[f"audit_{column}"] = weights @ figures if is_pd else figures[0]
    return values


MACRO = Macro(
    _calibrate,
    reads=(
        *("agency_table", "table_unit", "withdrawn", "curve_source", "loans", "reporting_date"),
        *("basis", *_RULES, "scenario_names", "scenario_weights", "factors", "rho", "audit_choice"),
        *("under_agency_table", "under_loans", "beside_loans"),
    ),
    writes=(
        *(f"scale_{name}" for name in ("ratings", "x0", "a", "k", "rmse", "findings", "pds")),
        *(f"observed_{years}y" for years in CHARTED),
        *(f"loan_{name}" for name in (*_BY_LOAN, *_BY_LOAN_TOO)),
        *(f"rating_{name}" for name in _BY_RATING),
        *(f"audit_{name}" for name in ("loan", *_BY_PERIOD)),
        *("case_names", "case_weights", "case_losses"),
        *(f"path_{name}" for name in PATHS),
        *("table_reading", "loans_reading"),
    ),
)
