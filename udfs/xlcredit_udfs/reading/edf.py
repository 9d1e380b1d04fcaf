"""A user's own table of default frequencies by distance to default, or their default history."""

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.structural import edf
from xlcredit_udfs.reading.records import Column, Records

EDF_COLUMNS = (
    Column("dd", ("distance to default", "kmv dd", "distance")),
    Column("edf", ("default frequency", "frequency", "default rate", "pd"), "fraction", False),
    Column("defaults", ("defaulted", "default"), required=False),
    Column("firms", ("firm years", "observations", "count"), required=False),
)


def edf_table(records: Records) -> edf.EdfTable:
    """The table as given, or as estimated if the records are a history."""
    if _is_history(records):
        return edf.pooled(*history(records))[0]
    distances, frequencies = _complete(records, "dd", "edf")
    order = np.argsort(distances)
    distances, frequencies = distances[order], frequencies[order]
    if frequencies.min() < 0 or frequencies.max() > 1:
        raise DomainError(
            "Default frequencies must be from 0 to 1. If they are in percent, head the column "
            "'edf (%)'."
        )
    if len(wrong := np.flatnonzero((np.diff(distances) == 0) | (np.diff(frequencies) > 0))):
        raise DomainError(
            f"At dd = {distances[wrong[0] + 1]:g} the table repeats a distance or its frequency "
            "rises. Correct that row, or give the default history and let it be pooled."
        )
    if len(distances) < 2:
        raise InputError("The table of default frequencies has one row. Give at least two.")
    return edf.EdfTable(distances, frequencies)


def history(records: Records) -> tuple[Array, Array, Array]:
    """The distance, the number of firms and the number of defaults of each row."""
    if "defaults" not in records and not _is_history(records):
        raise InputError(
            "A default history has the columns dd and defaulted (1 or 0), or dd, firms and "
            "defaults. Add those headers."
        )
    outcome = "defaults" if "defaults" in records else "edf"
    distances, defaults, *counts = _complete(
        records, "dd", outcome, *(["firms"] if "firms" in records else [])
    )
    firms = counts[0] if counts else np.ones(len(defaults))
    if len(wrong := np.flatnonzero((defaults < 0) | (defaults > firms) | (firms <= 0))):
        raise DomainError(
            f"Row {records.rows[wrong[0]]} has {defaults[wrong[0]]:g} defaults among "
            f"{firms[wrong[0]]:g} firms. Enter 1 or 0 for each firm, or add a column of firms."
        )
    return distances, firms, defaults


def _is_history(records: Records) -> bool:
    if "edf" not in records:
        return True
    is_bare = not records.headers["edf"]
    if is_bare and "defaults" in records:
        raise InputError("Head the columns: dd and edf, or dd, firms and defaults.")
    return is_bare and len(records) > 2 and bool(np.isin(records["edf"], (0, 1)).all())


def _complete(records: Records, *names: str) -> list[Array]:
    records.require_sound("the table of default frequencies")
    for name in names:
        if name not in records:
            raise InputError("Beside dd, the table needs a column headed edf or defaulted.")
        if len(gaps := np.flatnonzero(np.isnan(records[name]))):
            raise InputError(f"Row {records.rows[gaps[0]]} of the table has no {name}. Fill it in.")
    return [records[name] for name in names]
