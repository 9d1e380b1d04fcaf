"""The `options` argument: a two-column range, or text such as "loss=mae; max_t=8"."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

from xlcredit_engine.errors import InputError
from xlcredit_udfs.arguments import Argument
from xlcredit_udfs.cells import Cell, as_grid, is_empty, pass_error

_HEADERS = {("name", "value"), ("option", "value"), ("setting", "value")}


@dataclass(frozen=True)
class Options(Argument):
    """Named settings, each declared as an argument with a default. Read as a dict of them all.

    Where `others` describes further names, such as a model's parameters, those reach the
    implementation as they were typed, under the key "others". Otherwise they are refused.
    """

    name: str = "options"
    help: str = 'Settings, as text such as "name=value; name=value" or a two-column range'
    default: Any = ""
    settings: tuple[Argument, ...] = ()
    others: str = ""

    def read(self, value: Any) -> dict[str, Any]:
        given = named_values(value)
        result: dict[str, Any] = {}
        for setting in self.settings:
            is_given = setting.name in given
            result[setting.name] = (
                setting.read(given.pop(setting.name)) if is_given else setting.default
            )
        if self.others:
            result["others"] = given
        elif given:
            raise unknown_option(next(iter(given)), list(result))
        return result


def unknown_option(name: str, known: list[str]) -> InputError:
    close = get_close_matches(name, known, n=1)
    hint = f" Did you mean '{close[0]}'?" if close else ""
    return InputError(f"There is no option '{name}'.{hint} The options are: {', '.join(known)}.")


def named_values(value: Any) -> dict[str, Any]:
    """Options by lower-case name, from text, a range or a mapping. Blank values are left out."""
    result: dict[str, Any] = {}
    for name, setting in value.items() if isinstance(value, Mapping) else _pairs(value):
        key = re.sub(r"[\s-]+", "_", name.strip().lower())
        if key in result:
            raise InputError(f"The option '{key}' is given twice. Keep one.")
        if not is_empty(setting):
            result[key] = setting
    return result


def merged(options: Any, keywords: Mapping[str, Any]) -> dict[str, Any]:
    """Options in any form, and more of them as keywords."""
    given, more = named_values(options), named_values(keywords)
    if twice := given.keys() & more.keys():
        raise InputError(f"The option '{min(twice)}' is given twice. Keep one.")
    return given | more


def _pairs(value: Any) -> Iterator[tuple[str, Cell]]:
    for row, cells in enumerate(as_grid(value, "options")):
        for cell in cells:
            pass_error(cell, "options")
        filled = [cell for cell in cells if not is_empty(cell)]
        words = tuple(str(cell).strip().lower() for cell in filled)
        if not filled or (row == 0 and words in _HEADERS):
            continue
        if len(cells) == 2 and isinstance(cells[0], str) and cells[0] and "=" not in cells[0]:
            yield cells[0], cells[1]
        else:
            for cell in filled:
                yield from _pairs_in_text(str(cell))


def _pairs_in_text(text: str) -> Iterator[tuple[str, Cell]]:
    # A comma separates settings only before the next "name=", so a value may be a list.
    for part in re.split(r"[;\n]|,(?=\s*[A-Za-z_]\w*\s*=)", text):
        name, equals, setting = part.partition("=")
        if part.strip() and not (equals and name.strip() and setting.strip()):
            raise InputError(
                f"The option '{part.strip()}' is not of the form name=value. "
                'Write options as "name=value; name=value", or as a two-column range.'
            )
        if equals:
            yield name, setting.strip()
