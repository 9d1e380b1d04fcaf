"""One request from Excel for Mac, as a command: `python -m xlcredit.addin.excel.mac REQUEST`.

A request is a macro's name and a list. Words are separated by spaces, and brackets hold a list.
A value is a letter and its digits: x (empty), n (number), b (boolean), d (date's serial), e
(error's number) or s (text, as UTF-16 in hexadecimal, so that no cell's text reaches the shell).
The reply is "ok" and a flat list of values.
"""

import sys
from collections.abc import Callable, Iterator
from typing import Any

from xlcredit.addin.excel.macros import MACROS
from xlcredit_udfs.dates import date_of
from xlcredit_udfs.xlwings_glue import COM_ERROR

_READERS: dict[str, Callable[[str], Any]] = {
    "x": lambda _: None,
    "n": float,
    "b": lambda digit: digit == "1",
    "d": lambda serial: date_of(int(serial)),
    "e": lambda number: COM_ERROR + int(number),
    "s": lambda digits: bytes.fromhex(digits).decode("utf-16-be", "replace"),
}


def answer(request: str) -> str:
    name, *words = request.split()
    [arguments] = _read(iter(words))
    [reply] = MACROS[name](*arguments)
    return " ".join(["ok", *map(_word, reply)])


def _read(words: Iterator[str]) -> list[Any]:
    items = []
    while (word := next(words, "]")) != "]":
        items.append(_read(words) if word == "[" else _READERS[word[0]](word[1:]))
    return items


def _word(value: Any) -> str:
    if isinstance(value, str):
        return "s" + value.encode("utf-16-be", "replace").hex()
    if isinstance(value, bool):
        return f"b{value:d}"
    return "x" if value is None else f"n{value:.17G}"


if __name__ == "__main__":
    print(answer(sys.argv[1]))
