"""Calls to our functions as Excel saves them, turned back into bare names."""

import re
from collections.abc import Container, Mapping
from functools import lru_cache

from xlcredit_udfs.registry import function_named

# A portable copy defines our functions as names of its own, such as XLC.EBC_PD.
PORTABLE_PREFIX = "XLC."

_QUOTED = r"'(?:[^']|'')*'"
_CALL = re.compile(
    rf"""
    "(?:[^"]|"")*"                                   # text, which is left alone
    | (?<![\w.])
      (?: (?:{_QUOTED} | \[\d+\] | [\w.]+\.xl\w+)!   # a path, a link's number or a file
        | _xll\. | _xludf\.                          # Excel's marks for an unknown function
        | XLC\.(?:FROZEN\.)?                         # the names of a portable copy
        | (?:\w+\.)*xlcredit\.(?:\w+\.)*             # a name in full, as LibreOffice keeps it
      )+ (?P<name>\w+)(?=\()
    | {_QUOTED}                                      # a sheet's name
    """,
    re.VERBOSE | re.IGNORECASE,
)
# A quick test that spares most formulas the slow one.
_MAY_BE_MARKED = re.compile(r"[!.]\w+\(")
_BARE_CALL = re.compile(rf""""(?:[^"]|"")*"|{_QUOTED}|(?<![\w.!])(\w+)(?=\()""")


def with_bare_names(formula: str, names: Container[str] | None = None) -> str:
    """`[1]!EBC_PD(...)` and `'C:\\x\\xlcredit.xlam'!EBC_PD(...)` become `EBC_PD(...)`.

    Calls to other add-ins, and text, are unchanged. `names` are ours unless given, in capitals.
    """

    def bare(match: re.Match[str]) -> str:
        name = (match["name"] or "").upper()
        is_ours = function_named(name) if names is None else name in names
        return name if is_ours else match[0]

    return _CALL.sub(bare, formula) if _MAY_BE_MARKED.search(formula) else formula


@lru_cache(maxsize=4096)
def called_in(formula: str) -> frozenset[str]:
    """The functions of ours that a formula calls."""
    names = (name.upper() for name in _BARE_CALL.findall(with_bare_names(formula)))
    return frozenset(filter(function_named, names))


def with_prefixes(formula: str, prefixes: Mapping[str, str]) -> str:
    """The formula with its own prefix as the only mark before each function in `prefixes`."""

    def marked(match: re.Match[str]) -> str:
        name = (match[1] or "").upper()
        return prefixes[name] + name if name in prefixes else match[0]

    return _BARE_CALL.sub(marked, with_bare_names(formula))
