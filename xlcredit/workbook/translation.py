"""Turn a cell's formula into one that the engine evaluates as a spreadsheet would.

Names and table references become plain ranges, and each call to one of our functions gets a
number. That number tells the callback what the engine does not: the calling cell, the skipped
arguments (it passes 0) and where each argument came from.
"""

import re
from dataclasses import dataclass, field
from functools import lru_cache

import formualizer

from xlcredit.workbook.addresses import LAST_ROW, Address, Area, parse_area, quoted, split_sheet
from xlcredit.workbook.bare_names import with_bare_names
from xlcredit.workbook.contents import CellFormula, Contents
from xlcredit.workbook.engine import is_built_in
from xlcredit.workbook.table_references import table_area
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.registry import all_functions

CALL = "XLCREDIT_CALL"

# Outside an array formula, a range given to these stands for its cell in the formula's own row
# or column. The empty name is a pair of brackets.
_TAKE_ONE_VALUE = {
    "", "IF", "IFERROR", "IFNA", "NOT", "ABS", "EXP", "LN", "LOG", "LOG10", "SQRT", "POWER", "INT",
    "MOD", "SIGN", "ROUND", "ROUNDUP", "ROUNDDOWN", "NORMSDIST", "NORMSINV", "NORMDIST", "TEXT",
    "NORM.S.DIST", "NORM.S.INV", "NORM.DIST", "YEAR", "MONTH", "DAY", "DATE", "LEN", "LEFT", "MID",
    "RIGHT", "TRIM", "UPPER", "LOWER", "VALUE", "ISNUMBER", "ISTEXT", "ISBLANK", "ISERROR", "ISNA",
}  # fmt: skip
_DEEPEST_NAME = 32


class Unevaluable(Exception):
    """The formula needs something that only a spreadsheet has. The message says what."""


@dataclass
class Call:
    """One call to a function of ours. `sources` has the arguments that are plain references."""

    function: Function
    cell: Address
    skipped: set[int] = field(default_factory=set)
    sources: dict[int, Area] = field(default_factory=dict)


@dataclass
class _Bracket:
    name: str
    call: Call | None = None
    position: int = 0
    pieces: list[str | Area] = field(default_factory=list)


class Translation:
    """`text` is for the engine and `precedents` are the cells it reads. Calls join `calls`."""

    def __init__(self, contents: Contents, formula: CellFormula, calls: list[Call]) -> None:
        self._contents, self._calls = contents, calls
        self._cell = formula.area.first
        self._is_array = formula.kind != "plain"
        self._open = [_Bracket("")]
        self._has_variables = False
        self.precedents: list[Area] = []
        if formula.kind == "data table":
            raise Unevaluable("it is a what-if data table")
        self.text = self._translate(formula.text, formula.origin or self._cell, 0)

    def _translate(self, text: str, origin: Address, depth: int) -> str:
        if depth > _DEEPEST_NAME:
            raise Unevaluable("a name in it refers to itself")
        pieces = []
        for value, kind, subtype in _tokens(text):
            if kind == "Operand" and subtype in ("Range", "SpillRange"):
                value = self._operand(value, origin, depth)
            elif subtype == "Open":
                value = self._opening(value, kind)
            elif subtype == "Close":
                self._end_argument(self._open.pop())
            elif kind == "Sep":
                self._end_argument(self._open[-1])
            elif kind != "Whitespace":
                self._open[-1].pieces.append(value)
            pieces.append(value)
        return "".join(pieces)

    def _opening(self, value: str, kind: str) -> str:
        self._open[-1].pieces.append(value)
        name = re.sub(r"^(_XLFN\.|_XLWS\.)+", "", value[:-1].upper())
        bracket = _Bracket(name if kind != "Array" else "{")
        self._open.append(bracket)
        if function := all_functions().get(name):
            bracket.call = Call(function, self._cell)
            self._calls.append(bracket.call)
            return f"{CALL}({len(self._calls) - 1},"
        if name == "SINGLE":
            return "@("
        self._has_variables |= name in ("LET", "LAMBDA")
        if name and not is_built_in(name) and not name.startswith("_XLPM."):
            raise Unevaluable(f"{value[:-1]} is not a function that xlcredit can evaluate")
        return value

    def _end_argument(self, bracket: _Bracket) -> None:
        if bracket.call and not bracket.pieces:
            bracket.call.skipped.add(bracket.position)
        elif bracket.call and len(bracket.pieces) == 1 and isinstance(bracket.pieces[0], Area):
            bracket.call.sources[bracket.position] = bracket.pieces[0]
        bracket.position += 1
        bracket.pieces = []

    def _operand(self, value: str, origin: Address, depth: int) -> str:
        if area := table_area(value, self._contents, self._cell):
            return self._reference(area)
        prefix, rest = split_sheet(value)
        if "[" in value or re.search(r"\.xl\w+$", prefix):
            raise Unevaluable(f"{value} is in another workbook or an unknown table")
        sheets = self._sheets(prefix)
        down, across = self._cell.row - origin.row, self._cell.column - origin.column
        if area := parse_area(rest.removesuffix("#"), sheets[0], down, across):
            if rest.endswith("#"):
                spill = self._contents.formulas.get(area.first)
                return self._reference(spill.area) if spill else "#REF!"
            if len(sheets) == 1:
                return self._reference(area)
            self.precedents += [area._replace(sheet=sheet) for sheet in sheets]
            self._open[-1].pieces.append(value)
            return f"{quoted(sheets[0])}:{quoted(sheets[-1])}!{area.a1}"
        for scope in (sheets[0], ""):
            if (meaning := self._contents.names.get((scope, rest.lower()))) is not None:
                # A name's relative references are stored as seen from A1.
                text = self._translate(meaning, Address("", 1, 1), depth + 1)
                return text if len(_tokens(meaning)) == 1 else f"({text})"
        if not self._has_variables:
            raise Unevaluable(f"the name {value} is not defined")
        self._open[-1].pieces.append(value)
        return value

    def _sheets(self, prefix: str) -> list[str]:
        if not prefix:
            return [self._cell.sheet]
        order = list(self._contents.sheets)
        ends = []
        for name in prefix.split(":"):
            if (sheet := self._contents.sheet_called(name)) is None:
                raise Unevaluable(f"there is no sheet '{name}'")
            ends.append(order.index(sheet))
        return order[min(ends) : max(ends) + 1]

    def _reference(self, area: Area) -> str:
        if area.size > 1 and self._wants_one_value():
            row = area.top if area.top == area.bottom else self._cell.row
            column = area.left if area.left == area.right else self._cell.column
            if not area.holds(cell := Address(area.sheet, row, column)):
                self._open[-1].pieces.append("#VALUE!")
                return "#VALUE!"
            area = cell.area
        self.precedents.append(area)
        self._open[-1].pieces.append(area)
        whole_columns = area.shape[0] == LAST_ROW
        a1 = re.sub(r"\d", "", area.a1) if whole_columns else area.a1
        return a1 if area.sheet == self._cell.sheet else f"{quoted(area.sheet)}!{a1}"

    def _wants_one_value(self) -> bool:
        if self._open[-1].name == "SINGLE":
            return True
        return not self._is_array and all(each.name in _TAKE_ONE_VALUE for each in self._open)


@lru_cache(maxsize=4096)
def _tokens(text: str) -> tuple[tuple[str, str, str], ...]:
    text = re.sub(r"(?:_xlfn\.)?ANCHORARRAY\(([^()]*)\)", r"\1#", with_bare_names(text))
    try:
        formualizer.parse("=" + text)
        found = [
            (token.value, str(token.token_type), str(token.subtype))
            for token in formualizer.tokenize("=" + text).tokens()
        ]
    except (formualizer.ParserError, formualizer.TokenizerError) as error:
        raise Unevaluable(f"it cannot be read as a formula ({error})") from None
    tokens: list[tuple[str, str, str]] = []
    for token in found:
        if token[0] == "#" and tokens:
            tokens[-1] = (tokens[-1][0] + "#", "Operand", "SpillRange")
        else:
            tokens.append(token)
    return tuple(tokens)
