"""How a LAMBDA reads each kind of argument."""

from collections.abc import Callable
from dataclasses import dataclass, field
from math import inf
from typing import Any, Literal

import numpy as np

from xlcredit.lambdas.helpers import text_array
from xlcredit.lambdas.printing import literal
from xlcredit.lambdas.stored_form import as_variable
from xlcredit.lambdas.symbols import Symbol, Untraceable, variable
from xlcredit.lambdas.tables import TracedCurve, reader_of, reads_alike
from xlcredit_engine.arrays import Values
from xlcredit_engine.curves import DefaultCurve
from xlcredit_engine.parameters import Domain
from xlcredit_udfs.arguments import Argument, Flag, Number, Scalar, Text
from xlcredit_udfs.cells import as_grid
from xlcredit_udfs.functions.hazard import HAZARD
from xlcredit_udfs.reading.arguments import DefaultCurveRange


class StaysFrozen(Exception):
    """A call that the add-in answers and the LAMBDA would not. The message says why."""


@dataclass(frozen=True)
class Slot:
    """A variable that `formula` fills from the argument, and the symbol that stands for it."""

    name: str
    formula: str
    broadcasts: bool = False
    symbol: Symbol = field(default_factory=variable)


@dataclass(frozen=True)
class Form:
    """One thing that an argument may be for the implementation, and when that is valid."""

    value: Any
    is_valid: Values = True


@dataclass(frozen=True)
class Reading:
    """With several `forms`, the first slot holds the place of the one that applies.

    `form_of` gives that place for the cells of a call that the add-in has accepted.
    """

    slots: list[Slot]
    forms: list[Form]
    form_of: Callable[[Any], int]


def reading_of(argument: Argument) -> Reading:
    if argument is HAZARD:
        return _flat_or_table(HAZARD)
    if type(argument) is DefaultCurveRange and not argument.optional:
        pieces = _pieces(argument, "pd")
        return Reading([pieces], [Form(TracedCurve(pieces.symbol))], _table_form(argument, "pd"))
    if isinstance(argument, Number) and type(argument) in (Number, Scalar):
        return _number(argument)
    if type(argument) is Flag and isinstance(argument.default, bool):
        return _choice(argument, [False, True], "XLC._flag({name},{usual})")
    if type(argument) is Text and argument.default in argument.choices:
        choices = text_array(argument.choices).replace("{", "{{").replace("}", "}}")
        return _choice(
            argument, list(argument.choices), f"XLC._choice({{name}},{choices},{{usual}})"
        )
    raise Untraceable(f"the argument {argument.name}")


def _number(argument: Number) -> Reading:
    name = as_variable(argument.name)
    read = f"XLC._numbers({name})" if argument.broadcasts else f"XLC._number(XLC._single({name}))"
    if argument.default is None:
        given = Slot(f"{name}_form", f"IF(ISOMITTED({name}),0,IF(XLC._is_absent({name}),0,1))")
        slot = Slot(f"{name}_in", f"IF({given.name}=0,0,{read})", argument.broadcasts)
        return Reading([given, slot], [Form(None), _within(argument, slot)], _number_form(argument))
    if argument.optional:
        read = f"IF(ISOMITTED({name}),{literal(float(argument.default))},{read})"
    slot = Slot(f"{name}_in", read, argument.broadcasts)
    return Reading([slot], [_within(argument, slot)], _number_form(argument))


def _within(argument: Number, slot: Slot) -> Form:
    return Form(slot.symbol, _contains(argument.domain, slot.symbol))


def _contains(domain: Domain, x: Symbol) -> Values:
    """`Domain.contains`, without the tests against infinity that no cell can fail."""
    above = domain.low == -inf or (x >= domain.low if domain.includes_low else x > domain.low)
    below = domain.high == inf or (x <= domain.high if domain.includes_high else x < domain.high)
    return np.logical_and(above, below)


def _number_form(argument: Number) -> Callable[[Any], int]:
    def form_of(value: Any) -> int:
        if value is None or argument.read(value) is None:
            return 0
        if any(isinstance(cell, str) for row in as_grid(value, argument.name) for cell in row):
            raise StaysFrozen(f"{argument.name} is text; a number there would keep it live")
        return int(argument.default is None)

    return form_of


def _choice(argument: Argument, choices: list[Any], template: str) -> Reading:
    name, usual = as_variable(argument.name), choices.index(argument.default)
    read = template.format(name=name, usual=usual)
    return Reading(
        [Slot(f"{name}_form", f"IF(ISOMITTED({name}),{usual},{read})")],
        [Form(choice) for choice in choices],
        lambda value: usual if value is None else choices.index(argument.read(value)),
    )


def _flat_or_table(argument: Number) -> Reading:
    name = as_variable(argument.name)
    is_table = Slot(
        f"{name}_form", f"IF(TYPE({name})=64,SIGN(MIN(ROWS({name}),COLUMNS({name}))-1),0)"
    )
    flat = Slot(f"{name}_in", f"IF({is_table.name}=1,0,XLC._numbers({name}))", broadcasts=True)
    pieces = _pieces(argument, "hazard")
    pieces = Slot(pieces.name, f"IF({is_table.name}=1,{pieces.formula},0)")

    def form_of(value: Any) -> int:
        if isinstance(argument.read(value), DefaultCurve):
            return 1 + _table_form(argument, "hazard")(value)
        return _number_form(argument)(value)

    forms = [_within(argument, flat), Form(TracedCurve(pieces.symbol))]
    return Reading([is_table, flat, pieces], forms, form_of)


def _pieces(argument: Argument, figure: Literal["pd", "hazard"]) -> Slot:
    name = as_variable(argument.name)
    return Slot(f"{name}_pieces", f"{reader_of(figure)}({name})")


def _table_form(argument: Argument, figure: Literal["pd", "hazard"]) -> Callable[[Any], int]:
    def form_of(value: Any) -> int:
        if not reads_alike(as_grid(value, argument.name), figure, argument.read(value)):
            raise StaysFrozen(
                f"{argument.name} would stay live as two columns of years and decimals, with no "
                f"headers or with the headers t and {figure}"
            )
        return 0

    return form_of
