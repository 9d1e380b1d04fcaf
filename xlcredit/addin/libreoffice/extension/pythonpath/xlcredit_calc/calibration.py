"""Calibrate: read the named ranges, let the worker fit, and write every result or none."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from .bridge import Refusal, ask
from .cells import calculated_afterwards, day_zero, formula_ranges, named_range, values_of


def calibrate(document: Any, progress: Any) -> str:
    """Returns the rows that failed, if any did. One Undo takes all the writes back."""
    progress.setText("xlcredit: reading the inputs...")
    document.calculate()
    ranges = _read(document, ask("inputs_of", _read(document, ask("identity_names"))))
    progress.setText("xlcredit: calibrating...")
    progress.setValue(1)
    writes, problems = ask("calibrate", ranges, day_zero(document))
    progress.setText("xlcredit: writing the results...")
    progress.setValue(2)
    with calculated_afterwards(document):
        _apply(document, writes)
    return problems


def _read(document: Any, names: Iterable[str]) -> dict[str, Any]:
    ranges = {name: named_range(document, name) for name in names}
    return {name: values_of(document, cells) for name, cells in ranges.items() if cells is not None}


def _apply(document: Any, writes: dict[str, Any]) -> None:
    targets = {name: named_range(document, name) for name in writes}
    for name, cells in targets.items():
        if formula_ranges(cells):
            raise Refusal(
                f"Nothing was changed, because the range {name} holds a formula where a result "
                "belongs. Move the formula to another cell."
            )
    before = {}
    document.UndoManager.enterUndoContext("Calibrate")
    try:
        for name, cells in targets.items():
            old = cells.getDataArray()
            cells.setDataArray([["" if cell is None else cell for cell in r] for r in writes[name]])
            before[name] = old
    except Exception:
        for written, old in before.items():
            targets[written].setDataArray(old)
        raise Refusal(
            f"Nothing was changed, because the range {name} cannot be written. "
            "If its sheet is protected, or the file read-only, allow editing."
        ) from None
    finally:
        document.UndoManager.leaveUndoContext()
