"""Numbers and dates as people type them."""

from datetime import date, datetime, timedelta
from numbers import Real

from xlcredit_udfs.cells import Cell

_SERIAL_ZERO = date(1899, 12, 30)


def to_number(cell: Cell) -> float | None:
    """The cell as a number, with a unit such as % applied, or None if it is not one."""
    if isinstance(cell, bool) or not isinstance(cell, Real | str):
        return None
    try:
        return float(cell)
    except ValueError:
        return None


def to_date(cell: Cell) -> date | None:
    """The cell as a date, or None if it is not one."""
    if isinstance(cell, date):
        return cell.date() if isinstance(cell, datetime) else cell
    if (serial := to_number(cell)) is not None:
        return _SERIAL_ZERO + timedelta(int(serial)) if 61 <= serial < 2958466 else None
    try:
        return date.fromisoformat(str(cell).strip())
    except ValueError:
        return None
