"""A workbook file that is being recalculated or calibrated."""

from collections.abc import Collection, Mapping
from datetime import date
from pathlib import Path
from typing import Self

from xlcredit.formulas.cached_values import Choice, Edits
from xlcredit.formulas.evaluation import Evaluation, evaluate_contents
from xlcredit.xlsx.addresses import Address, Area
from xlcredit.xlsx.links import drop_own_folder, drop_unused_links
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.patching import Change, drop_calculation_chain, patch_cells
from xlcredit.xlsx.reading import read_contents
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell


class Document:
    """Changes are held in `contents` until `to_package` patches the cells that differ.

    `inputs` are ranges that a person may have edited since the values were cached, and
    `on_difference` says what to do where a formula disagrees with its cached value.
    """

    def __init__(self, package: Package) -> None:
        self._package = package
        self.contents = read_contents(package)
        self._stored = dict(self.contents.values)
        self._stored_formulas = dict(self.contents.formulas)
        self.inputs: Collection[Area] = ()
        self.on_difference: Choice = "auto"
        self._changes: dict[Address, Change] = {}
        self._frozen: set[Address] = set()
        self._is_for_sending = False

    @classmethod
    def open(cls, path: Path) -> Self:
        return cls(Package.open(path))

    def write(self, cells: Mapping[Address, Cell]) -> None:
        """Enter constants, all or none. A formula is never overwritten."""
        for formula in self.contents.formulas.values():
            for cell in formula.area.cells():
                if cell in cells:
                    raise InputError(
                        f"{cell} holds a formula, but a result belongs there. "
                        "Move the formula to another cell."
                    )
        for cell, value in cells.items():
            stored = self.contents.to_serial(value) if isinstance(value, date) else value
            self._set(cell, Change(None if stored == "" else stored))

    def recalculate(self) -> Evaluation:
        self._forget_results()
        written = [
            cell for cell, change in self._changes.items() if self.differs(cell, change.value)
        ]
        evaluation = evaluate_contents(
            self.contents, Edits(written, self.inputs, self.on_difference)
        )
        for cell, value in evaluation.values.items():
            self._set(cell, Change(value, computed=True, spill=evaluation.spills.get(cell)))
        self.contents.resize(evaluation.spills)
        return evaluation

    def freeze(self) -> None:
        """Replace each formula with its value. One that has no value stays a formula.

        The copy is for someone else, so it loses the paths that it no longer needs.
        """
        self._is_for_sending = True
        formulas, values = self.contents.formulas, self.contents.values
        # Cells that share a formula need the one that holds its text.
        needed = {formula.origin for cell, formula in formulas.items() if cell not in values}
        for first, formula in list(formulas.items()):
            if first in values and first not in needed:
                del formulas[first]
                for cell in formula.area.cells():
                    self._frozen.add(cell)
                    self._set(cell, Change(values.get(cell)))

    def to_package(self) -> Package:
        changes = {
            cell: change
            for cell, change in self._changes.items()
            if change.spill or cell in self._frozen or self.differs(cell, change.value)
        }
        package = Package(dict(self._package.parts), self._package.comment)
        patch_cells(package, self.contents.sheets, changes)
        if self._frozen:
            drop_calculation_chain(package)
        if self._is_for_sending:
            drop_unused_links(package)
            drop_own_folder(package)
        return package

    def _forget_results(self) -> None:
        """Go back to the file's cached values, against which every recalculation is judged."""
        for cell, change in list(self._changes.items()):
            if change.computed:
                self._set(cell, Change(self._stored.get(cell)))
                del self._changes[cell]
            if change.spill:
                self.contents.formulas[cell] = self._stored_formulas[cell]

    def _set(self, cell: Address, change: Change) -> None:
        self._changes[cell] = change
        if change.value is None:
            self.contents.values.pop(cell, None)
        else:
            self.contents.values[cell] = change.value

    def differs(self, cell: Address, value: Cell) -> bool:
        """Whether `value` is not what the file has in `cell`."""
        stored = self._stored.get(cell)
        return type(stored) is not type(value) or stored != value
