"""The file as a host: run a macro on a workbook that no spreadsheet has open."""

from collections.abc import Iterable

from xlcredit.formulas.document import Document
from xlcredit.macros import Calibration, Macro
from xlcredit.xlsx.addresses import Area
from xlcredit.xlsx.contents import Contents
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Grid

_LARGEST_RANGE = 5_000_000


def read_ranges(contents: Contents, names: Iterable[str]) -> dict[str, Grid]:
    return {name: contents.grid(area) for name, area in _areas(contents, names).items()}


def calibrate_document(document: Document, macro: Macro) -> Calibration:
    """Apply the macro's writes. The caller then recalculates what depends on them."""
    contents = document.contents
    inputs = _areas(contents, macro.reads).values()
    # Only what the macro reads or writes is known to have changed.
    document.inputs, document.on_difference = list(inputs), "keep"
    computed = (cell for formula in contents.formulas.values() for cell in formula.area.cells())
    if any(area.holds(cell) for cell in computed for area in inputs):
        _refresh_inputs(document, inputs)
    calibration = macro.run(read_ranges(contents, macro.names))
    areas = _areas(contents, macro.names)
    document.write(
        {
            cell: value
            for name, grid in calibration.writes
            for cells, values in zip(areas[name].rows(), grid, strict=True)
            for cell, value in zip(cells, values, strict=True)
        }
    )
    return calibration


def _refresh_inputs(document: Document, inputs: Iterable[Area]) -> None:
    for cell, reason in document.recalculate().kept.items():
        if cell not in document.contents.values and any(area.holds(cell) for area in inputs):
            raise InputError(f"The input {cell} has no value: {reason}. Enter a number there.")


def _areas(contents: Contents, names: Iterable[str]) -> dict[str, Area]:
    areas = {name: area for name in names if (area := contents.named(name))}
    for name, area in areas.items():
        if area.size > _LARGEST_RANGE:
            raise InputError(
                f"The range {name} has {area.size:,} cells; the limit is {_LARGEST_RANGE:,}. "
                "Make the name cover the data alone."
            )
    return areas
