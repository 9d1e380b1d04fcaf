"""Turn a cell's formula into one that the engine evaluates as a spreadsheet would.

Names and table references become plain ranges, and each call to one of our functions gets a
number. That number tells the callback what the engine does not: the calling cell, the skipped
arguments (it passes 0) and where each argument came from.
"""

import re
from collections.abc import Sequence
from functools import lru_cache

from xlcredit.formulas import function_kinds as kinds
from xlcredit.formulas.built_ins import built_in, converted
from xlcredit.formulas.engine import is_built_in
from xlcredit.formulas.patches import CANCELLED, DIGITS
from xlcredit.formulas.scope import Call, Scope, Term
from xlcredit.formulas.syntax import Node, Unevaluable, parse
from xlcredit.formulas.table_references import table_area
from xlcredit.formulas.verified import doubt_about_call, doubt_about_text
from xlcredit.xlsx.addresses import LAST_COLUMN, LAST_ROW, Address, Area
from xlcredit.xlsx.contents import CellFormula
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.registry import function_named

CALL = "XLCREDIT_CALL"

_COMPARISONS = ("=", "<>", "<", "<=", ">", ">=")
_CHAINS = ({"+", "-"}, {"*", "/"})
_PART_OF_AN_ADDRESS = re.compile(r'[!:]|^"\$?[A-Z]{1,3}\$?\d*"$|^ADDRESS$')
_MARKS = re.compile(r"^(_XLFN\.|_XLWS\.)+")
_FIXED = re.compile(r"!\$[A-Z]+\$\d+(:\$[A-Z]+\$\d+)?$")
_A1 = Address("", 1, 1)
_MOST_POSITIONS = 100_000
_SUBTOTALS = (
    "AVERAGE", "COUNT", "COUNTA", "MAX", "MIN", "PRODUCT", "STDEV", "STDEVP", "SUM", "VAR", "VARP",
)  # fmt: skip


class Translation:
    """`text` is for the engine and `precedents` are the cells it reads.

    `functions` has the spreadsheet's own functions in it, and `doubts` whatever is unverified.

    Throughout, `single` means that a range stands for its cell in the formula's own row or
    column, as it does outside array formulas wherever one value is expected.
    """

    def __init__(self, scope: Scope, formula: CellFormula) -> None:
        if formula.kind == "data table":
            raise Unevaluable("it is a what-if data table")
        self._scope, self._contents, self._calls = scope, scope.contents, scope.calls
        self._area, self._cell = formula.area, formula.area.first
        self._origin = formula.origin or self._cell
        self._variables: set[str] = set()
        self.precedents: list[Area] = []
        self.functions: set[str] = set()
        self.doubts: set[str] = set()
        self.calls_ours = False
        if self._contents.has_precision_as_displayed:
            self.doubts.add("the workbook's setting 'precision as displayed'")
        try:
            node, single = parse(formula.text), formula.kind == "plain"
            is_sum = node.kind == "BinaryOp" and node.text in "+-"
            term = self._binary(node, single, last=True) if is_sum else self._term(node, single)
        except RecursionError:
            raise Unevaluable("it is nested too deeply, or a name in it refers to itself") from None
        # Without the @, the engine would also evaluate an IF twice.
        self.text = f"@({term.text})" if single else term.text

    def _term(self, node: Node, single: bool) -> Term:
        match node.kind:
            case "Literal":
                term = _literal(node.text)
                if term.type == "t":
                    self.doubts.update(doubt_about_text(node.text.strip('"')))
                return term
            case "Omitted" | "Array":
                return Term(node.text, node.kind == "Array")
            case "Reference":
                return self._reference(node.text, single)
            case "UnaryOp":
                return self._unary(node.text, node.children[0], single)
            case "BinaryOp":
                return self._binary(node, single)
            case "Function":
                term = self._function(node, single)
                # INDEX gives a whole row or column if it is given a 0.
                if single and (term.many or _has_computed_index(node)):
                    return Term(f"(@({term.text}))")
                return term
        raise Unevaluable("it uses a feature that xlcredit cannot evaluate")

    def _operand(self, node: Node, single: bool) -> Term:
        term = self._term(node, single)
        return term._replace(text=f"({term.text})") if node.kind.endswith("Op") else term

    def _unary(self, operator: str, node: Node, single: bool) -> Term:
        term = self._operand(node, single or operator == "@")
        if operator == "#":
            spill = self._contents.formulas.get(term.area.first) if term.area else None
            return self._cells(spill.area, single) if spill else Term("#REF!")
        if operator in "+@":
            return Term(operator + term.text, term.many and operator == "+", type=term.type)
        text = self._arithmetic(term).text
        return Term(f"{text}%" if operator == "%" else operator + text, term.many, type="n")

    def _binary(self, node: Node, single: bool, last: bool = False) -> Term:
        operator, (first, second) = node.text, node.children
        if operator in (":", " ", ","):
            return self._of_references(operator, first, second, single)
        # Brackets round every step of a long sum would be too deep for the engine.
        chained = first.kind == node.kind and any({operator, first.text} <= c for c in _CHAINS)
        left = self._term(first, single) if chained else self._operand(first, single)
        right = self._operand(second, single)
        many = left.many or right.many
        if operator == "&":
            return Term(f"{converted(left, 't').text}&{converted(right, 't').text}", many, type="t")
        if operator in _COMPARISONS:
            texts = [
                term.text
                if child.kind == "Literal"
                or "t" in (left.type, right.type)
                or (term.area and self._scope.is_typed_in(term.area))
                else f"{DIGITS}({term.text})"
                for term, child in ((left, first), (right, second))
            ]
            return Term(operator.join(texts), many, type="l")
        text = self._arithmetic(left).text + operator + self._arithmetic(right).text
        if last and not many and not self.calls_ours:
            text = f"{CANCELLED}({text},{right.text})"
        return Term(text, many, type="n")

    def _arithmetic(self, term: Term) -> Term:
        """The engine reads plain numbers in text, but not "1,000" or "$5"."""
        is_suspect = term.type == "t" or (not term.type and self._scope.has_figures_as_text)
        return converted(term, "n") if is_suspect else term

    def _of_references(self, operator: str, first: Node, second: Node, single: bool) -> Term:
        left, right = self._reference_to(first), self._reference_to(second)
        if operator == ":" and not (left.area and right.area):
            self.functions.add("OFFSET")  # it too reads cells that it does not name
            return Term(f"{left.text}:{right.text}", many=True)
        if operator == "," or not (left.area and right.area) or left.area[0] != right.area[0]:
            raise Unevaluable("it joins ranges in a way that xlcredit cannot evaluate")
        start, end = (min, max) if operator == ":" else (max, min)
        top, first_column = map(start, left.area[1:3], right.area[1:3])
        bottom, last_column = map(end, left.area[3:], right.area[3:])
        if top > bottom or first_column > last_column:
            return Term("#NULL!")
        del self.precedents[-2:]
        return self._cells(Area(left.area.sheet, top, first_column, bottom, last_column), single)

    def _reference_to(self, node: Node) -> Term:
        """An argument whose cells are wanted, and not only their values."""
        term = self._operand(node, False)
        if term.text.startswith("XLOOKUP("):
            raise Unevaluable("it uses the result of XLOOKUP as a reference")
        return term

    def _function(self, node: Node, single: bool) -> Term:
        name, arguments = _MARKS.sub("", node.text.upper()), node.children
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
        terms = [self._argument(name, *entry, single) for entry in enumerate(arguments)]
        self.functions.add(name)
        self.doubts.update(doubt_about_call(name, terms))
        if name in ("ROW", "COLUMN"):
            return self._positions(name, terms, single)
        if name == "SUBTOTAL":
            return self._subtotal(terms)
        if name == "AGGREGATE" and not all(self._is_whole(term.area) for term in terms[2:]):
            raise Unevaluable("its AGGREGATE covers hidden rows or other subtotals")
        if name in ("SUMIF", "AVERAGEIF") and len(terms) == 3:
            terms[2] = self._shaped_like(terms[0], terms[2])
        return built_in(name, terms, self._scope)

    def _argument(self, name: str, position: int, node: Node, single: bool) -> Term:
        if position == 0 and name in ("OFFSET", "ROW", "COLUMN", "ISREF"):
            return self._reference_to(node)
        takes_one = kinds.argument_kind(name, position) != "r"
        takes_one |= name in kinds.CELL_BY_CELL or name in kinds.INDIRECT
        return self._term(node, single and takes_one)

    def _shaped_like(self, model: Term, term: Term) -> Term:
        """SUMIF takes only the first cell from its range to sum, and the shape from the other."""
        if not term.text:
            return model
        if not (model.area and term.area) or model.area.shape == term.area.shape:
            return term
        (height, width), first = model.area.shape, term.area.first
        bottom, right = (
            min(first.row + height - 1, LAST_ROW),
            min(first.column + width - 1, LAST_COLUMN),
        )
        return self._cells(Area(*first, bottom, right), False)

    def _subtotal(self, terms: Sequence[Term]) -> Term:
        areas = [term.area for term in terms[1:] if term.area]
        code = self._scope.constant(terms[0]) if areas else None
        if code is None or len(areas) < len(terms) - 1:
            raise Unevaluable("its SUBTOTAL has a computed range or function number")
        hundreds, number = divmod(int(code), 100)
        if hundreds not in (0, 1) or not 1 <= number <= len(_SUBTOTALS):
            return Term("#VALUE!")
        del self.precedents[-len(areas) :]
        parts = [part for area in areas for part in self._scope.subtotalled(area, hundreds == 1)]
        ranges = [self._cells(part, False) for part in parts]
        return built_in(
            _SUBTOTALS[number - 1], ranges or [Term(self._scope.empty_cell)], self._scope
        )

    def _is_whole(self, area: Area | None) -> bool:
        if area is None:
            return not any(self._contents.hidden_rows.values())
        return len(list(self._scope.subtotalled(area, True))) == area.shape[1] and all(
            part.top == area.top and (part.bottom == area.bottom or area.bottom == LAST_ROW)
            for part in self._scope.subtotalled(area, True)
        )

    def _call(self, function: Function, arguments: Sequence[Node]) -> Term:
        terms = [self._term(argument, False) for argument in arguments]
        skipped = {index for index, term in enumerate(terms) if not term.text}
        sources = {index: term.area for index, term in enumerate(terms) if term.area}
        self.calls_ours = True
        self._calls.append(Call(function, self._cell, skipped, sources))
        texts = [str(len(self._calls) - 1), *(term.text or "0" for term in terms)]
        return Term(f"{CALL}({','.join(texts)})", many=True)

    def _positions(self, name: str, terms: Sequence[Term], single: bool) -> Term:
        """ROW and COLUMN, of which the engine gives only the first."""
        area = terms[0].area if terms else self._area
        if area is None:
            if terms[0].many and not single:
                raise Unevaluable(f"it applies {name} to a computed range")
            return Term(f"{name}({terms[0].text})")
        first, last = (area.top, area.bottom) if name == "ROW" else (area.left, area.right)
        if terms:
            self.precedents.pop()  # only the cells' place is used, so this is no dependence
        if single or first == last:
            return Term(str(first), type="n")
        if last - first > _MOST_POSITIONS:
            raise Unevaluable(f"it applies {name} to whole columns")
        separator = ";" if name == "ROW" else ","
        return Term("{" + separator.join(map(str, range(first, last + 1))) + "}", many=True)

    def _check_indirect(self, node: Node) -> None:
        """The engine knows no names, so INDIRECT is safe only where it plainly makes an address."""
        nodes = [node]
        for each in nodes:
            nodes += each.children
        texts = (each.text for each in nodes if each.kind in ("Literal", "Function"))
        has_names = self._contents.names or self._contents.tables
        if has_names and not any(map(_PART_OF_AN_ADDRESS.search, texts)):
            raise Unevaluable("its INDIRECT may refer to a name")

    def _reference(self, text: str, single: bool) -> Term:
        if text.lower() in self._variables:
            return Term(text, many=True)
        if area := table_area(text, self._contents, self._cell):
            return self._cells(area, single)
        down, across = self._cell.row - self._origin.row, self._cell.column - self._origin.column
        if _FIXED.search(text):
            down = across = 0  # so that every cell finds what the first one looked up
        meaning = self._scope.meaning(text, self._cell.sheet, down, across)
        if isinstance(meaning, Node):
            # A name's relative references are stored as seen from A1.
            origin, self._origin = self._origin, _A1
            term = self._operand(meaning, single)
            self._origin = origin
            return term
        if len(meaning) == 1:
            return self._cells(meaning[0], single)
        return Term(",".join(self._cells(area, False).text for area in meaning), many=True)

    def _cells(self, area: Area, single: bool) -> Term:
        if single and area.size > 1:
            row = area.top if area.top == area.bottom else self._cell.row
            column = area.left if area.left == area.right else self._cell.column
            if not area.holds(cell := Address(area.sheet, row, column)):
                return Term("#VALUE!")
            area = cell.area
        self.precedents.append(area)
        term = self._scope.term(area, self._cell.sheet)
        if term.type == "t":
            self.doubts.update(doubt_about_text(str(self._contents.values[area.first])))
        return term


def _has_computed_index(node: Node) -> bool:
    return node.text.upper() == "INDEX" and any(n.kind != "Literal" for n in node.children[1:])


@lru_cache(maxsize=4096)
def _literal(text: str) -> Term:
    if text.upper() in ("TRUE", "FALSE"):
        return Term(text, type="l")
    return Term(text, type="t" if text.startswith('"') else "n")
