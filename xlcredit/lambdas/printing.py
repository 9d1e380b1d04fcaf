"""A traced kernel as the text of a LAMBDA.

Kernels count on infinity: at t = 0 they divide by 0, and exp(-inf) is their limit. A spreadsheet
gives an error there. So each kernel is printed twice. The plain form gives the kernel's number or
an error. The careful form, which runs only after such an error, takes 1E+307 for infinity and an
error for NaN, and follows the rules of floating point for both.
"""

import hashlib
import re
from collections import Counter, defaultdict
from functools import cache
from math import isinf, isnan
from typing import NamedTuple

from xlcredit.lambdas.helpers import INFINITY, NAMES
from xlcredit.lambdas.stored_form import beyond_limits, stored
from xlcredit.lambdas.symbols import Definition, Symbol, Untraceable, below

_COMPARISON, _SUM, _PRODUCT, _POWER, _ATOM = range(5)
_INFIX = {
    "add": ("+", _SUM), "subtract": ("-", _SUM), "multiply": ("*", _PRODUCT),
    "divide": ("/", _PRODUCT),
}  # fmt: skip
_COMPARISONS = {
    "less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">=", "equal": "=",
    "not_equal": "<>",
}  # fmt: skip
_FUNCTIONS = {
    "sqrt": "SQRT", "exp": "EXP", "log": "LN", "absolute": "ABS", "sign": "SIGN",
    "minimum": "MIN", "maximum": "MAX", "logical_and": "AND", "logical_or": "OR",
    "logical_not": "NOT", "isnan": "ISERROR", "sin": "SIN", "cos": "COS", "tan": "TAN",
    "arcsin": "ASIN", "arccos": "ACOS", "arctan": "ATAN", "tanh": "TANH", "floor": "INT",
    "ndtri": "NORM.S.INV", "if": "IF", "sum": "SUM", "concatenate": "VSTACK", "sort": "SORT",
}  # fmt: skip
_CAREFUL = {
    "add": "_add", "subtract": "_sub", "multiply": "_mul", "divide": "_div", "square": "_square",
    "power": "_power", "sqrt": "_sqrt", "exp": "_exp", "log": "_ln",
}  # fmt: skip
_VALUES_IN_A_NAME = 256
_MOST_SPLITS = 20


def register(stem: str, formula: str) -> str:
    """The name ends in a digest, so that sheets from two workbooks never disagree about one."""
    digest = hashlib.sha256(formula.encode()).hexdigest()[:6]
    name = f"XLC._{re.sub(r'[^a-z0-9_]', '', stem.lower()).strip('_')}_{digest}"
    NAMES[name] = formula
    return name


@cache
def name_of(definition: Definition, careful: bool) -> str:
    """A formula that Excel would refuse as too large has parts moved to names of their own."""
    printer = _Printer(definition, careful)
    for _ in range(_MOST_SPLITS):
        if not beyond_limits(stored(formula := printer.formula())):
            return register(definition.name, formula)
        printer.split()
    raise Untraceable("too long a formula")


def literal(value: float | bool) -> str:
    """Excel keeps 15 digits of a typed number."""
    if isinstance(value, bool):
        return str(value).upper()
    if isinf(value):
        return INFINITY if value > 0 else f"-{INFINITY}"
    return "#NUM!" if isnan(value) else f"{value + 0.0:.15G}"


def _is_infinite(symbol: Symbol) -> bool:
    return symbol.step == "constant" and isinf(symbol.detail)


@cache
def _numbers(values: tuple[float, ...]) -> str:
    if len(values) > _VALUES_IN_A_NAME:
        first, rest = values[:_VALUES_IN_A_NAME], values[_VALUES_IN_A_NAME:]
        return f"VSTACK({_numbers(first)},{_numbers(rest)})"
    return register("nodes", "LAMBDA({" + ";".join(map(literal, values)) + "})") + "()"


class _Text(NamedTuple):
    text: str
    binding: int = _ATOM

    def binding_at(self, binding: int) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


# The branches of IFs that lead to a place in a formula: each IF's serial, and which operand.
_Scope = tuple[tuple[int, int], ...]


class _Printer:
    def __init__(self, definition: Definition, careful: bool) -> None:
        self._definition, self._careful = definition, careful
        self._parameters = {each: f"p_{n}" for n, each in enumerate(definition.parameters, 1)}
        self._moved: dict[Symbol, Definition] = {}

    def formula(self) -> str:
        """A value used twice gets a LET, inside the innermost branch that holds all its uses."""
        body = self._definition.body
        symbols = below(body, self._operands)
        uses = Counter(operand for symbol in symbols for operand in self._operands(symbol))
        scopes = self._scopes(symbols)
        lets: dict[_Scope, list[str]] = defaultdict(list)
        texts: dict[Symbol, _Text] = {}

        def within(scope: _Scope, symbol: Symbol) -> _Text:
            if not lets[scope]:
                return texts[symbol]
            return _Text(f"LET({','.join(lets[scope])},{texts[symbol].text})")

        shared = 0
        for symbol in symbols:
            operands = [
                within((*scopes[symbol], (symbol.serial, place)), operand)
                for place, operand in enumerate(self._operands(symbol))
            ]
            texts[symbol] = self._text(symbol, operands)
            if uses[symbol] > 1 and operands:
                shared += 1
                lets[scopes[symbol]] += [f"v_{shared}", texts[symbol].text]
                texts[symbol] = _Text(f"v_{shared}")
        return f"LAMBDA({','.join([*self._parameters.values(), within((), body).text])})"

    def split(self) -> None:
        """Move the part that is nearest to half of the formula."""
        *parts, _ = symbols = below(self._definition.body, self._operands)
        sizes = {part: len(below(part, self._operands)) for part in parts if self._operands(part)}
        part = min(sizes, key=lambda part: abs(sizes[part] - len(symbols) / 2))
        self._moved[part] = Definition(self._definition.name, self._definition.parameters, part)

    def _operands(self, symbol: Symbol) -> tuple[Symbol, ...]:
        if symbol in self._parameters:
            return ()
        return self._moved[symbol].parameters if symbol in self._moved else symbol.operands

    def _scopes(self, symbols: list[Symbol]) -> dict[Symbol, _Scope]:
        scopes: dict[Symbol, _Scope] = {symbols[-1]: ()}
        for symbol in reversed(symbols):
            branches = symbol.step == "if" and symbol not in self._moved
            for place, operand in enumerate(self._operands(symbol)):
                scope = scopes[symbol]
                if branches and place:
                    scope = (*scope, (symbol.serial, place))
                known = scopes.get(operand, scope)
                while scope != known[: len(scope)]:
                    scope = scope[:-1]
                scopes[operand] = scope
        return scopes

    def _text(self, symbol: Symbol, operands: list[_Text]) -> _Text:
        if symbol in self._parameters:
            return _Text(self._parameters[symbol])
        step, detail, texts = symbol.step, symbol.detail, [each.text for each in operands]
        if symbol in self._moved:
            step, detail = "call", self._moved[symbol]
        match step:
            case "constant":
                text = "#NUM!" if isinf(detail) and not self._careful else literal(detail)
                return _Text(text, _SUM if text[0] == "-" else _ATOM)
            case "error":
                return _Text(detail)
            case "helper":
                return _Text(f"XLC.{detail}({','.join(texts)})")
            case "call":
                return _Text(self._call(detail, texts))
            case "numbers":
                return _Text(_numbers(detail))
            case "map":
                term, count = detail
                nodes = [f"n_{n}" for n in range(count)]
                each = f"LAMBDA({','.join(nodes)},{self._call(term, nodes + texts[count:])})"
                return _Text(f"MAP({','.join(texts[:count])},{each})")
            case "root":
                equation = f"LAMBDA(n_0,{self._call(detail, ['n_0', *texts[2:]])})"
                return _Text(f"XLC._root({equation},{texts[0]},{texts[1]})")
            case _ if step in _COMPARISONS:
                return self._comparison(symbol, operands)
        return self._arithmetic(step, operands)

    def _call(self, definition: Definition, texts: list[str]) -> str:
        return f"{name_of(definition, self._careful)}({','.join(texts)})"

    def _comparison(self, symbol: Symbol, operands: list[_Text]) -> _Text:
        """By the sign of the difference: a spreadsheet's own < and = overlook small ones."""
        left, right = (
            _Text(literal(operand.detail), _SUM) if _is_infinite(operand) else text
            for operand, text in zip(symbol.operands, operands, strict=True)
        )
        difference = left.binding_at(_SUM)
        if right.text != "0":
            difference += f"-{right.binding_at(_PRODUCT)}"
        text = f"SIGN({difference}){_COMPARISONS[symbol.step]}0"
        if self._careful:
            return _Text(f"IFERROR({text},{literal(symbol.step == 'not_equal')})")
        return _Text(text, _COMPARISON)

    def _arithmetic(self, step: str, operands: list[_Text]) -> _Text:
        listed = ",".join(each.text for each in operands)
        if self._careful and step in _CAREFUL:
            return _Text(f"XLC.{_CAREFUL[step]}({listed})")
        if step in _FUNCTIONS:
            return _Text(f"{_FUNCTIONS[step]}({listed})")
        first, last = operands[0], operands[-1]
        if step in _INFIX:
            sign, binding = _INFIX[step]
            return _Text(first.binding_at(binding) + sign + last.binding_at(binding + 1), binding)
        if step == "negative":
            return _Text("-" + first.binding_at(_ATOM), _SUM)
        if step not in ("square", "power"):
            raise Untraceable(f"a {step} outside a sum")
        exponent = "2" if step == "square" else last.binding_at(_ATOM)
        return _Text(f"{first.binding_at(_ATOM)}^{exponent}", _POWER)
