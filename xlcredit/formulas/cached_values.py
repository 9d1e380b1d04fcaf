"""Choose between a formula's cached value and the one just computed, and say when they differ.

The engine finishes a formula's precedents first, and each result passes through here before any
other formula reads it. So what has changed above a formula is known when its turn comes.
"""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from math import isclose
from typing import Literal, NamedTuple

from xlcredit.formulas.cell_sets import CellSet
from xlcredit.formulas.engine import from_engine
from xlcredit.formulas.function_kinds import INDIRECT, SOLVERS, VOLATILE
from xlcredit.formulas.patches.values import as_text, stretched
from xlcredit.formulas.translation import Translation
from xlcredit.xlsx.addresses import Address, Area
from xlcredit.xlsx.contents import Contents
from xlcredit_udfs.cells import Cell, CellError, Grid

Choice = Literal["auto", "keep", "replace"]
CHOICES: tuple[Choice, ...] = ("auto", "keep", "replace")

# Relative and absolute. LibreOffice stores 15 digits, and no two programs sum in the same order.
_TOLERANCE = 1e-9, 1e-13
_SOLVER_TOLERANCE = 1e-7, 2e-7
# Our own functions differ between processors by no more, unless they solve an equation.
_OWN_TOLERANCE = 1e-13, 0.0


@dataclass(frozen=True)
class Edits:
    """What is known of the changes since the values were cached.

    `written` cells have changed, and `inputs` may have. `on_difference` settles a difference that
    neither of those explains, nor a function of ours.
    """

    written: Collection[Address] = ()
    inputs: Collection[Area] = ()
    on_difference: Choice = "auto"


class Difference(NamedTuple):
    """A cell whose cached value is not what its formula gives, and which of the two it now has."""

    cached: Cell
    computed: Cell
    replaced: bool
    why: str

    def __str__(self) -> str:
        cached, computed = _shown(self.cached), _shown(self.computed)
        if self.replaced:
            return f"was {cached}, and is now {computed}: {self.why}"
        return f"stays {cached}, though xlcredit gets {computed}: {self.why}"


@dataclass
class Findings:
    differences: dict[Address, Difference] = field(default_factory=dict)
    unverified: dict[Address, str] = field(default_factory=dict)


class Referee:
    def __init__(self, contents: Contents, edits: Edits) -> None:
        self._contents, self._edits = contents, edits
        self._has_cache = _has_cached_values(contents)
        self.findings = Findings()
        self.settled: set[Address] = set()
        # Cells that changed for a known reason, and those that changed only on our word.
        self._changed, self._replaced = CellSet(edits.written), CellSet()
        self._unverified = CellSet()
        self._inputs = CellSet(cell for area in edits.inputs for cell in area.cells())

    def trace_inputs(self, formulas: Mapping[Address, Translation]) -> None:
        """Count as inputs the formulas from which the inputs are computed."""
        if not self._edits.inputs:
            return
        firsts = {
            c: first for first in formulas for c in self._contents.formulas[first].area.cells()
        }
        computed, pending = CellSet(firsts), list(self._edits.inputs)
        seen = set(pending)
        for area in pending:
            for cell in computed.all_in([area]):
                if first := firsts.pop(cell, None):
                    self._inputs.add([cell])
                    pending += set(formulas[first].precedents) - seen
                    seen.update(formulas[first].precedents)

    def settle(self, first: Address, formula: Translation, result: Grid) -> Grid:
        """The values that the formula at `first` is to have: `result`, or the cached ones."""
        self.settled.add(first)
        computed = self._by_cell(first, result)
        for cell in computed:  # the engine may evaluate a formula twice
            self.findings.differences.pop(cell, None)
            self.findings.unverified.pop(cell, None)
        area = self._contents.formulas[first].area
        if not self._has_cache or first not in self._contents.values:
            self._accept(computed, formula, self._changed)
            return result
        cached = {cell: self._contents.values.get(cell) for cell in area.cells()}
        moved = [cell for cell, new in computed.items() if not _is_same(cached.get(cell), new)]
        if not moved:
            return result
        tolerance = _tolerance(formula)
        differing = [c for c in moved if not _is_same(cached.get(c), computed[c], *tolerance)]
        if (formula.calls_ours and differing) or self._changed.one_in(formula.precedents):
            self._accept(differing, formula, self._changed)
            self._changed.add(set(moved).difference(differing))
            return result
        if differing:
            pairs = [(cached.get(cell), computed[cell]) for cell in differing]
            replace, why = self._verdict(first, formula, pairs)
            for cell, pair in zip(differing, pairs, strict=True):
                self.findings.differences[cell] = Difference(*pair, replace, why)
            if replace:
                self._accept(differing, formula, self._replaced)
                return result
        return [
            [0.0 if cached[cell] is None else cached[cell] for cell in row] for row in area.rows()
        ]

    def _by_cell(self, first: Address, result: Grid) -> dict[Address, Cell]:
        """The result as it fills the formula's cells. A dynamic array may change its size."""
        formula = self._contents.formulas[first]
        if formula.kind == "plain":
            return {first: result[0][0]}
        if formula.kind == "array":
            return {
                cell: from_engine(
                    stretched(result, cell.row - first.row, cell.column - first.column)
                )
                for cell in formula.area.cells()
            }
        return dict.fromkeys(formula.area.cells()) | {
            Address(first.sheet, row, column): value
            for row, values in enumerate(result, first.row)
            for column, value in enumerate(values, first.column)
        }

    def _verdict(
        self, first: Address, formula: Translation, pairs: list[tuple[Cell, Cell]]
    ) -> tuple[bool, str]:
        """Whether to replace cached values that no known change accounts for, and why."""
        choice = self._edits.on_difference
        is_indirect = bool(formula.functions & INDIRECT)
        if source := self._replaced.one_in(formula.precedents):
            return True, f"it depends on {source}"
        if is_indirect and (self._changed or self._replaced):
            return True, "a cell that it reaches indirectly may have changed"
        reads_an_input = self._inputs.one_in([first.area, *formula.precedents])
        if choice == "keep" and not reads_an_input:
            return False, "nothing that it depends on was changed"
        if moving := formula.functions & VOLATILE:
            return True, f"it uses {min(moving)}"
        if choice == "replace":
            return True, "you asked for that"
        if formula.doubts:
            return False, _reason(formula.doubts)
        if not formula.precedents and not is_indirect:
            return False, "it reads no cell that could have changed"
        if any(isinstance(new, CellError) and not isinstance(old, CellError) for old, new in pairs):
            return False, "an error may be xlcredit's own"
        return True, "the cached value seems out of date"

    def _accept(self, cells: Collection[Address], formula: Translation, among: CellSet) -> None:
        """Note cells that take a computed value which no cached value bears out."""
        if self._has_cache:
            among.add(cells)
        source = self._unverified.one_in(formula.precedents)
        if not source and formula.functions & INDIRECT:
            source = self._unverified.any()
        if formula.doubts or source:
            reason = _reason(formula.doubts) if formula.doubts else f"it depends on {source}"
            self.findings.unverified |= dict.fromkeys(cells, reason)
            self._unverified.add(cells)


def _has_cached_values(contents: Contents) -> bool:
    """Some libraries store 0 for every formula, and ask the spreadsheet to calculate on opening."""
    placeholders = (None, 0.0, "") if contents.calculates_on_opening else (None,)
    return any(contents.values.get(cell) not in placeholders for cell in contents.formulas)


def _tolerance(formula: Translation) -> tuple[float, float]:
    if formula.calls_ours:
        return _OWN_TOLERANCE
    if formula.functions & SOLVERS:
        return _SOLVER_TOLERANCE
    # The tail of a distribution is small in earnest, and is not what a subtraction has left.
    is_tail = any("DIST" in name or name == "EXP" for name in formula.functions)
    return (_TOLERANCE[0], 0.0) if is_tail else _TOLERANCE


def _is_same(old: Cell, new: Cell, relative: float = 0, absolute: float = 0) -> bool:
    if isinstance(old, float) and isinstance(new, float):
        return isclose(old, new, rel_tol=relative, abs_tol=absolute)
    # A file stores the newer errors as #VALUE!.
    is_newer_error = isinstance(new, CellError) and new in ("#SPILL!", "#CALC!")
    return type(old) is type(new) and (old == new or (is_newer_error and old == "#VALUE!"))


def _reason(doubts: Collection[str]) -> str:
    return f"it uses {', '.join(sorted(doubts))}, which xlcredit has not verified"


def _shown(value: Cell) -> str:
    if value is None:
        return "empty"
    return f'"{value}"' if type(value) is str else str(as_text(value))
