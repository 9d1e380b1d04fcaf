"""A number that is not known yet. Running a kernel on such symbols records its formula."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import count
from math import isfinite
from typing import Any, NamedTuple

import numpy as np

from xlcredit_engine.arrays import Array, Kernel, Traced, Values
from xlcredit_engine.errors import CreditError

# A kernel that takes more turns than this is looping until it converges.
_MOST_TURNS, _MOST_PATHS = 12, 64
# A kernel with fewer steps than this is written out where it is used.
_WORTH_A_NAME = 8


class Untraceable(Exception):
    """The kernel does something that a formula cannot."""


@dataclass(frozen=True, eq=False)
class Definition:
    """`body` as a function of `parameters`, which may be any symbols within it."""

    name: str
    parameters: tuple["Symbol", ...]
    body: "Symbol"


class _Source(NamedTuple):
    """A column's array. Columns go together if `length`, which may be a symbol, is the same."""

    array: "Symbol"
    length: Any


def _method(function: Kernel) -> Kernel:
    return lambda *operands: function(*operands)


def _operator(ufunc: Kernel) -> tuple[Kernel, Kernel]:
    return _method(ufunc), lambda right, left: ufunc(left, right)


class Symbol(Traced):
    """`step` applied to `operands`. `detail` is a constant's value, or a call's `Definition`.

    An array, such as a quadrature's nodes, is a "column": it stands for each of its values in
    turn, until a sum ends that. `unknowns` are the variables and columns below a symbol.
    """

    shape, ndim = (), 0
    _serials = count()

    def __init__(self, step: str, operands: tuple["Symbol", ...] = (), detail: Any = None) -> None:
        self.step, self.operands, self.detail = step, operands, detail
        self.serial = next(self._serials)
        own = [self] if step in ("variable", "column") else []
        self.unknowns: frozenset[Symbol] = frozenset(own).union(*(o.unknowns for o in operands))

    __add__, __radd__ = _operator(np.add)
    __sub__, __rsub__ = _operator(np.subtract)
    __mul__, __rmul__ = _operator(np.multiply)
    __truediv__, __rtruediv__ = _operator(np.divide)
    __pow__, __rpow__ = _operator(np.power)
    __matmul__, __rmatmul__ = _operator(np.matmul)
    __and__, __rand__ = _operator(np.logical_and)
    __or__, __ror__ = _operator(np.logical_or)
    __lt__, __gt__ = _method(np.less), _method(np.greater)
    __le__, __ge__ = _method(np.less_equal), _method(np.greater_equal)
    __eq__, __ne__ = _method(np.equal), _method(np.not_equal)
    __neg__, __abs__, __invert__ = _method(np.negative), _method(np.abs), _method(np.logical_not)
    __hash__ = object.__hash__

    def __array_ufunc__(self, ufunc: Any, method: str, *operands: Any, **options: Any) -> Values:
        from xlcredit.lambdas.rules import apply_ufunc

        if options or method not in ("__call__", "outer"):
            raise Untraceable(f"{ufunc.__name__}.{method}")
        if method == "outer" and all(lifted(operand).columns for operand in operands):
            raise Untraceable("a grid of nodes")
        return apply_ufunc(ufunc, *operands)

    def __array_function__(self, function: Any, types: Any, given: Any, options: Any) -> Values:
        from xlcredit.lambdas.rules import ARRAY_FUNCTIONS

        if function not in ARRAY_FUNCTIONS:
            raise Untraceable(f"np.{function.__name__}")
        return ARRAY_FUNCTIONS[function](*given, **options)

    def __array__(self, *_: Any, **options: Any) -> Any:
        raise Untraceable("an array of unknown numbers")

    def __getitem__(self, index: Any) -> "Symbol":
        if index not in ((), (..., None)):
            raise Untraceable("an index")
        return self.alone() if index else self

    def __format__(self, format: str) -> str:
        """For an error's message, which a formula does not keep."""
        return "?"

    def __bool__(self) -> bool:
        return _PATHS[-1].turn_at(self.alone())

    @property
    def columns(self) -> list["Symbol"]:
        return in_order(each for each in self.unknowns if each.step == "column")

    def alone(self) -> "Symbol":
        """Itself, where it must be a single number."""
        if self.columns:
            raise Untraceable("a decision across a quadrature's nodes")
        return self

    any = all = min = alone

    def listed(self, axis: int = -1) -> "Symbol":
        """Its values at all the nodes, as one of the spreadsheet's arrays."""
        if axis != -1 or len({each.detail.length for each in self.columns}) != 1:
            raise Untraceable("an array that is not over one set of nodes")
        if self.step == "column":
            return self.detail.array
        term = define("term", self.columns, self)
        arrays = [each.detail.array for each in self.columns]
        return step("map", *arrays, *term.parameters[len(arrays) :], detail=(term, len(arrays)))

    def sum(self, axis: int) -> "Symbol":
        return step("sum", self.listed(axis))

    def max(self, axis: int | None = None, keepdims: bool = False) -> "Symbol":
        return self.alone() if axis is None else step("maximum", self.listed(axis))

    def panels(self, nodes: Array, weights: Array) -> tuple[Values, Values]:
        edges = self.listed()
        return (
            column(step("helper", edges, lifted(nodes).listed(), detail="_nodes"), edges),
            column(step("helper", edges, lifted(weights).listed(), detail="_weights"), edges),
        )

    def call(self, kernel: Kernel, *arguments: Values) -> Values:
        return call(kernel, *arguments)

    def root(self, equation: Kernel, low: Values, high: Values, *arguments: Values) -> Values:
        x = variable()
        value = define("equation", [x], every_path(lambda: equation(x, *arguments)[0]))
        return step("root", low, high, *value.parameters[1:], detail=value)


_STEPS: dict[Any, Symbol] = {}


def step(name: str, *operands: Values, detail: Any = None) -> Symbol:
    """The same step on the same operands is one symbol, so that it is computed once."""
    symbols = tuple(map(lifted, operands))
    key = name, repr(detail) if name == "constant" else detail, *(s.serial for s in symbols)
    if key not in _STEPS:
        _STEPS[key] = Symbol(name, symbols, detail)
    return _STEPS[key]


def variable() -> Symbol:
    return Symbol("variable")


def column(array: Symbol, length: Any) -> Symbol:
    return step("column", detail=_Source(array, length))


def lifted(value: Values) -> Symbol:
    if isinstance(value, Symbol):
        return value
    array = np.asarray(value)
    if array.dtype.kind not in "bif" or array.ndim > 1:
        raise Untraceable(f"a {type(value).__name__}")
    if array.ndim:
        return column(step("numbers", detail=tuple(array.astype(float).tolist())), len(array))
    return step("constant", detail=bool(array) if array.dtype.kind == "b" else float(array))


def lowered(value: Values) -> Values:
    """A constant as a NumPy number again, so that NumPy computes what follows from it."""
    is_constant = isinstance(value, Symbol) and value.step == "constant"
    return np.array(value.detail)[()] if is_constant else value


def where(condition: Values, chosen: Values, other: Values) -> Values:
    condition, chosen, other = map(lifted, (condition, chosen, other))
    if condition.step == "constant":
        return lowered(chosen if condition.detail else other)
    return lowered(chosen if chosen is other else step("if", condition, chosen, other))


def in_order(symbols: Any) -> list[Symbol]:
    """Each after its operands."""
    return sorted(symbols, key=lambda symbol: symbol.serial)


def below(top: Symbol, operands: Callable[[Symbol], Sequence[Symbol]]) -> list[Symbol]:
    """`top` and what it is made of, each after its operands, in an order that its shape fixes."""
    found: dict[Symbol, None] = {}

    def visit(symbol: Symbol) -> None:
        if symbol not in found:
            for operand in operands(symbol):
                visit(operand)
            found[symbol] = None

    visit(top)
    return list(found)


def define(name: str, variables: Sequence[Symbol], body: Symbol) -> Definition:
    """After `variables`, its parameters are the parts of `body` that do not depend on them."""
    own = frozenset(variables)
    parts = below(body, lambda symbol: symbol.operands if symbol.unknowns & own else ())
    outer = [part for part in parts if part.unknowns and not part.unknowns & own]
    return Definition(name, (*variables, *outer), body)


_CALLS: dict[Any, Definition] = {}


def call(kernel: Kernel, *arguments: Values) -> Values:
    """`kernel(*arguments)` as a call to a name of its own. An infinite argument is built in."""
    symbols = list(map(lifted, arguments))
    fixed = [s.detail if s.step == "constant" and not isfinite(s.detail) else None for s in symbols]
    base, bound = (kernel.func, kernel.args) if isinstance(kernel, partial) else (kernel, ())
    key = base, bound, repr(fixed)
    if key not in _CALLS:
        given = [variable() if value is None else np.float64(value) for value in fixed]
        body = every_path(lambda: kernel(*given))
        variables = [each for each in given if isinstance(each, Symbol)]
        _CALLS[key] = define(getattr(base, "__name__", "kernel"), variables, body)
    definition = _CALLS[key]
    if len(below(definition.body, lambda symbol: symbol.operands)) < _WORTH_A_NAME:
        return lowered(every_path(lambda: kernel(*map(lowered, symbols))))
    passed = [symbol for symbol, value in zip(symbols, fixed, strict=True) if value is None]
    return step("call", *passed, *definition.parameters[len(passed) :], detail=definition)


class _Path:
    """One run of a kernel: the way that it went at each `if`. Beyond `plan`, it goes to True."""

    def __init__(self, plan: Sequence[bool]) -> None:
        self.plan = plan
        self.turns: dict[Symbol, bool] = {}

    def turn_at(self, condition: Symbol) -> bool:
        taken = len(self.turns)
        if taken > _MOST_TURNS:
            raise Untraceable("a loop")
        return self.turns.setdefault(condition, taken >= len(self.plan) or self.plan[taken])


_PATHS: list[_Path] = []


def every_path(compute: Callable[[], Values]) -> Symbol:
    """Run `compute` down both sides of each Python `if`. A refusal becomes the cell's error."""
    runs = count()

    def follow(plan: Sequence[bool]) -> Symbol:
        if next(runs) > _MOST_PATHS:
            raise Untraceable("a loop")
        _PATHS.append(path := _Path(plan))
        try:
            with np.errstate(all="ignore"):
                result = lifted(compute())
        except CreditError as error:
            result = step("error", detail=error.code)
        finally:
            _PATHS.pop()
        conditions, turns = list(path.turns), list(path.turns.values())
        for place in reversed(range(len(plan), len(turns))):
            result = lifted(where(conditions[place], result, follow([*turns[:place], False])))
        return result

    return follow([])
