"""Each worksheet function that can be traced, as a LAMBDA that reads its arguments as we do."""

import re
from collections.abc import Container, Iterable, Sequence
from functools import cache, reduce
from math import nan
from typing import Any

import numpy as np

from xlcredit.lambdas.arguments import Reading, StaysFrozen, reading_of
from xlcredit.lambdas.helpers import NAMES
from xlcredit.lambdas.printing import name_of, register
from xlcredit.lambdas.stored_form import as_variable
from xlcredit.lambdas.symbols import Definition, Untraceable, every_path, lifted, step, where
from xlcredit.xlsx.bare_names import PORTABLE_PREFIX
from xlcredit_engine.arrays import Values
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.registry import all_functions

LIVE = PORTABLE_PREFIX
_NAME = re.compile(r'"[^"]*"|(XLC\.[\w.]+)')


class Portable:
    """`formula` is that of the name XLC.FUNCTION. Raises if its usual case cannot be traced."""

    def __init__(self, function: Function) -> None:
        self.function = function
        self._readings: list[Reading] = list(map(reading_of, function.arguments))
        self._slots = [slot for reading in self._readings for slot in reading.slots]
        # The choices of a form for each argument that cannot be traced.
        self.gaps: set[tuple[int, ...]] = set()
        body = lifted(self._traced(()))
        self.formula = self._reading_for(self._for_one_case(body))

    def check(self, values: Sequence[Any]) -> None:
        """Raise `StaysFrozen` unless the LAMBDA answers a call that the add-in has answered."""
        values = [*values, *[None] * (len(self._readings) - len(values))]
        forms = tuple(r.form_of(value) for r, value in zip(self._readings, values, strict=True))
        if forms in self.gaps:
            raise StaysFrozen(f"{self.gap_words(forms)} has no portable form")

    def gap_words(self, forms: tuple[int, ...]) -> str:
        chosen = zip(self.function.arguments, self._readings, forms, strict=True)
        return " with ".join(
            f"{argument.name}={value}"
            for argument, reading, form in chosen
            if isinstance(value := reading.forms[form].value, str | bool)
        )

    def _traced(self, forms: tuple[int, ...]) -> Values:
        """The result, given the forms of the first arguments."""
        if len(forms) == len(self._readings):
            return self._traced_with(forms)
        reading = self._readings[len(forms)]
        result, *others = (self._traced((*forms, n)) for n in range(len(reading.forms)))
        for place, other in enumerate(others, 1):
            result = where(reading.slots[0].symbol == place, other, result)
        return result

    def _traced_with(self, places: tuple[int, ...]) -> Values:
        forms = [reading.forms[n] for reading, n in zip(self._readings, places, strict=True)]
        values = [form.value for form in forms]
        try:
            result = every_path(lambda: _one_number(self.function.implementation(*values)))
        # Code that needs real numbers fails on symbols in every way that Python has.
        except Exception as error:
            if all(map(_is_usual, self.function.arguments, values)):
                raise Untraceable(str(error)) from error
            self.gaps.add(places)
            return step("error", detail="#N/A")
        return where(reduce(np.logical_and, (form.is_valid for form in forms), True), result, nan)

    def _for_one_case(self, body: Values) -> str:
        stem = self.function.name.lower()
        definition = Definition(stem, tuple(slot.symbol for slot in self._slots), body)
        given = ",".join(f"p_{n}" for n in range(1, len(self._slots) + 1))
        plain, careful = (f"XLC._finite({name_of(definition, c)}({given}))" for c in (False, True))
        return register(stem, f"LAMBDA({given},IFERROR({plain},{careful}))")

    def _reading_for(self, one_case: str) -> str:
        """Ranges are stretched to one shape by adding `zeros`, and then taken cell by cell."""
        slots = self._slots
        result = f"{one_case}({','.join(slot.name for slot in slots)})"
        if spread := [slot for slot in slots if slot.broadcasts]:
            cells = {slot.name: f"n_{n}" for n, slot in enumerate(spread)}
            case = f"{one_case}({','.join(cells.get(slot.name, slot.name) for slot in slots)})"
            ranges = ",".join(f"{name}+zeros" for name in cells)
            mapped = f"XLC._all_or_none(MAP({ranges},LAMBDA({','.join(cells.values())},{case})))"
            result = (
                f"LET(zeros,{'+'.join(f'0*{name}' for name in cells)},"
                f"IF(TYPE(zeros)=64,IF(ISERROR(SUM(zeros)),#VALUE!,{mapped}),{result}))"
            )
        reads = ",".join(f"{slot.name},{slot.formula}" for slot in slots)
        flaw = f"SUM({','.join(slot.name for slot in slots)})"
        body = f"LET({reads},flaw,{flaw},IF(ISERROR(flaw),flaw,{result}))"
        return f"LAMBDA({','.join(parameter_list(self.function))},{body})"


def parameter_list(function: Function) -> list[str]:
    names = ((as_variable(argument.name), argument.optional) for argument in function.arguments)
    return [f"[{name}]" if is_optional else name for name, is_optional in names]


def _is_usual(argument: Any, value: Any) -> bool:
    return not isinstance(value, str | bool) or value == argument.default


def _one_number(result: Values) -> Values:
    if isinstance(result, list | str):
        raise Untraceable("a table")
    return lifted(result).alone()


@cache
def portable_form(function: Function) -> Portable | None:
    try:
        portable = Portable(function)
    except Untraceable:
        return None
    NAMES[LIVE + function.name] = portable.formula
    return portable


def portable_functions() -> dict[str, Portable]:
    forms = {name: portable_form(function) for name, function in all_functions().items()}
    return {name: form for name, form in forms.items() if form}


def with_helpers(names: Iterable[str], but: Container[str] = ()) -> dict[str, str]:
    """The formulas of `names`, and of every name that they need `but` those."""
    found: dict[str, str] = {}
    pending = list(names)
    for name in pending:
        if name not in found and name not in but:
            found[name] = NAMES[name]
            pending += filter(None, _NAME.findall(found[name]))
    return dict(sorted(found.items()))
