"""Turn a cell's formula into one that the engine evaluates as a spreadsheet would.

Names and table references become plain ranges, and each call to one of our functions gets a
number. That number tells the callback what the engine does not: the calling cell, the skipped
arguments (it passes 0) and where each argument came from.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from xlcredit.formulas import function_kinds as kinds
from xlcredit.formulas.engine import is_built_in
from xlcredit.formulas.engine_gaps import DIGITS, EACH
from xlcredit.formulas.syntax import Node, Unevaluable, parse
from xlcredit.formulas.table_references import table_area
from xlcredit.xlsx.addresses import LAST_ROW, Address, Area, parse_area, quoted, split_sheet
from xlcredit.xlsx.contents import CellFormula, Contents
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.registry import function_named

CALL = "XLCREDIT_CALL"

_AT_15_DIGITS = ("=", "<>", "<", "<=", ">", ">=", "&")
_ON_REFERENCES = (":", " ", ",")
_CHAINS = ({"+", "-"}, {"*", "/"})
_PART_OF_AN_ADDRESS = re.compile(r'[!:]|^"\$?[A-Z]{1,3}\$?\d*"$|^ADDRESS$')
_MOST_POSITIONS = 100_000


@dataclass(frozen=True)
class Call:
    """One call to a function of ours. `sources` has the arguments that are plain references."""

    function: Function
    cell: Address
    skipped: set[int]
    sources: dict[int, Area]


class _Term(NamedTuple):
    """Part of a formula. It is `many` if it may hold several values."""

    text: str
    many: bool = False
    area: Area | None = None


class Translation:
    """`text` is for the engine and `precedents` are the cells it reads. Calls join `calls`.

    Throughout, `single` means that a range stands for its cell in the formula's own row or
    column, as it does outside array formulas wherever one value is expected.
    """

    def __init__(self, contents: Contents, formula: CellFormula, calls: list[Call]) -> None:
        if formula.kind == "data table":
            raise Unevaluable("it is a what-if data table")
        self._contents, self._calls = contents, calls
        self._area, self._cell = formula.area, formula.area.first
        self._origin = formula.origin or self._cell
        self._variables: set[str] = set()
        self.precedents: list[Area] = []
        try:
            term = self._term(parse(formula.text), formula.kind == "plain")
        except RecursionError:
            raise Unevaluable("it is nested too deeply, or a name in it refers to itself") from None
        self.text = f"@({term.text})" if formula.kind == "plain" and term.many else term.text

    def _term(self, node: Node, single: bool) -> _Term:
        match node.kind:
            case "Literal" | "Omitted" | "Array":
                return _Term(node.text, node.kind == "Array")
            case "Reference":
                return self._reference(node.text, single)
            case "UnaryOp":
                return self._unary(node.text, node.children[0], single)
            case "BinaryOp":
                return self._binary(node, single)
            case "Function":
                term = self._function(node, single)
                return _Term(f"(@({term.text}))") if single and term.many else term
        raise Unevaluable("it uses a feature that xlcredit cannot evaluate")

    def _operand(self, node: Node, single: bool) -> _Term:
        term = self._term(node, single)
        return term._replace(text=f"({term.text})") if node.kind.endswith("Op") else term

    def _unary(self, operator: str, node: Node, single: bool) -> _Term:
        term = self._operand(node, single or operator == "@")
        if operator == "#":
            spill = self._contents.formulas.get(term.area.first) if term.area else None
            return self._cells(spill.area, single) if spill else _Term("#REF!")
        text = f"{term.text}%" if operator == "%" else operator + term.text
        return _Term(text, term.many and operator != "@")

    def _binary(self, node: Node, single: bool) -> _Term:
        operator, (first, second) = node.text, node.children
        single = single and operator not in _ON_REFERENCES
        # Brackets round every step of a long sum would be too deep for the engine.
        chained = first.kind == node.kind and any({operator, first.text} <= c for c in _CHAINS)
        left = self._term(first, single) if chained else self._operand(first, single)
        right = self._operand(second, single)
        texts = [left.text, right.text]
        if operator == "&" or (
            operator in _AT_15_DIGITS and '"' not in (left.text[0], right.text[0])
        ):
            texts = [
                term.text if term.many or child.kind == "Literal" else f"{DIGITS}({term.text})"
                for term, child in ((left, first), (right, second))
            ]
        return _Term(operator.join(texts), left.many or right.many or operator in _ON_REFERENCES)

    def _function(self, node: Node, single: bool) -> _Term:
        name, arguments = re.sub(r"^(_XLFN\.|_XLWS\.)+", "", node.text.upper()), node.children
        if function := function_named(name):
            return self._call(function, arguments)
        if name in ("SINGLE", "ANCHORARRAY") and arguments:
            term = self._unary("@" if name == "SINGLE" else "#", arguments[0], single)
            return term if term.area else term._replace(text=f"({term.text})")
        if not is_built_in(name):
            raise Unevaluable(f"{node.text} is not a function that xlcredit can evaluate")
        if name == "LET":
            self._variables |= {variable.text.lower() for variable in arguments[:-1:2]}
        if name == "INDIRECT":
            self._check_indirect(node)
        positions = kinds.single_positions(name)
        terms = [
            self._term(child, single and (index in positions or name in kinds.CELL_BY_CELL))
            for index, child in enumerate(arguments)
        ]
        if name in ("ROW", "COLUMN"):
            return self._positions(name, terms, single)
        return _built_in(name, terms)

    def _call(self, function: Function, arguments: Sequence[Node]) -> _Term:
        terms = [self._term(argument, False) for argument in arguments]
        skipped = {index for index, term in enumerate(terms) if not term.text}
        sources = {index: term.area for index, term in enumerate(terms) if term.area}
        self._calls.append(Call(function, self._cell, skipped, sources))
        texts = [str(len(self._calls) - 1), *(term.text or "0" for term in terms)]
        return _Term(f"{CALL}({','.join(texts)})", many=True)

    def _positions(self, name: str, terms: Sequence[_Term], single: bool) -> _Term:
        """ROW and COLUMN, of which the engine gives only the first."""
        area = terms[0].area if terms else self._area
        if area is None:
            if terms[0].many and not single:
                raise Unevaluable(f"it applies {name} to a computed range")
            return _Term(f"{name}({terms[0].text})")
        first, last = (area.top, area.bottom) if name == "ROW" else (area.left, area.right)
        if terms:
            self.precedents.pop()  # only the cells' place is used, so this is no dependence
        if single or first == last:
            return _Term(str(first))
        if last - first > _MOST_POSITIONS:
            raise Unevaluable(f"it applies {name} to whole columns")
        separator = ";" if name == "ROW" else ","
        return _Term("{" + separator.join(map(str, range(first, last + 1))) + "}", many=True)

    def _check_indirect(self, node: Node) -> None:
        """The engine knows no names, so INDIRECT is safe only where it plainly makes an address."""
        nodes = [node]
        for each in nodes:
            nodes += each.children
        texts = (each.text for each in nodes if each.kind in ("Literal", "Function"))
        has_names = self._contents.names or self._contents.tables
        if has_names and not any(map(_PART_OF_AN_ADDRESS.search, texts)):
            raise Unevaluable("its INDIRECT may refer to a name")

    def _reference(self, text: str, single: bool) -> _Term:
        if text.lower() in self._variables:
            return _Term(text, many=True)
        if area := table_area(text, self._contents, self._cell):
            return self._cells(area, single)
        prefix, rest = split_sheet(text)
        if "[" in text or re.search(r"\.xl\w+$", prefix):
            raise Unevaluable(f"{text} is in another workbook or an unknown table")
        sheets = self._sheets(prefix)
        down, across = self._cell.row - self._origin.row, self._cell.column - self._origin.column
        if area := parse_area(rest, sheets[0], down, across):
            if len(sheets) == 1:
                return self._cells(area, single)
            layers = [self._cells(area._replace(sheet=sheet), False).text for sheet in sheets]
            return _Term(",".join(layers), many=True)
        for scope in (sheets[0], ""):
            if (meaning := self._contents.names.get((scope, rest.lower()))) is not None:
                # A name's relative references are stored as seen from A1.
                origin, self._origin = self._origin, Address("", 1, 1)
                term = self._operand(parse(meaning), single)
                self._origin = origin
                return term
        raise Unevaluable(f"the name {text} is not defined")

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

    def _cells(self, area: Area, single: bool) -> _Term:
        if single and area.size > 1:
            row = area.top if area.top == area.bottom else self._cell.row
            column = area.left if area.left == area.right else self._cell.column
            if not area.holds(cell := Address(area.sheet, row, column)):
                return _Term("#VALUE!")
            area = cell.area
        self.precedents.append(area)
        a1 = re.sub(r"\d", "", area.a1) if area.shape[0] == LAST_ROW else area.a1
        text = a1 if area.sheet == self._cell.sheet else f"{quoted(area.sheet)}!{a1}"
        return _Term(text, area.size > 1, area)


def _built_in(name: str, terms: Sequence[_Term]) -> _Term:
    arguments = ",".join(term.text for term in terms)
    ranges = [index for index, term in enumerate(terms) if term.many]
    # CHOOSE with one number picks a whole range.
    spread = ranges[:1] == [0] if name == "CHOOSE" else True
    if spread and any(index in kinds.single_positions(name) for index in ranges):
        return _Term(f'{EACH}("{name}",{arguments})', many=True)
    if ranges and name not in kinds.KNOWN:
        raise Unevaluable(f"it gives {name} a range")
    if name == "TEXT" and terms and re.search(r"[0#]E[-+]", terms[-1].text, re.IGNORECASE):
        raise Unevaluable("it gives TEXT a scientific format")
    if name == "INDEX":
        indices = [term.text for term in terms[1:]]
        is_line = terms[0].area is not None and min(terms[0].area.shape) == 1
        many = "" in indices or "0" in indices or (len(indices) == 1 and not is_line)
    else:
        passes_on = name in kinds.CELL_BY_CELL or name == "CHOOSE"
        many = name in kinds.RANGE_MAKING or (passes_on and bool(ranges))
    return _Term(f"{name}({arguments})", many)
