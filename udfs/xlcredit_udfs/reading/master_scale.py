"""A master scale: one PD for each rating, which by custom is for one year."""

from dataclasses import replace

import numpy as np

from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Column, read_records
from xlcredit_udfs.reading.vocabulary import synonyms

_COLUMNS = (
    Column("rating", synonyms("name"), "text"),
    Column("pd", ("ttc pd", "pit pd"), "probability"),
)


def read_master_scale(grid: Grid, hints: Hints) -> CurveTable:
    records = read_records(grid, _COLUMNS, hints)
    problems = [
        problem or ("" if 0 <= pd <= 1 else f"row {row} has a PD of {pd:.0%}. Correct it.")
        for problem, pd, row in zip(records.problems, records["pd"], records.rows, strict=True)
    ]
    notes = (*records.notes, "Took the PDs to be for one year, since no horizon is given.")
    table = CurveTable(records["rating"], np.ones(1), records["pd"][:, None], problems, notes=notes)
    return replace(table, account=records.account, doubts=records.doubts)
