"""Calls to our functions as Excel saves them, turned back into bare names."""

import re
from collections.abc import Container

from xlcredit_udfs.registry import function_named

_QUOTED = r"'(?:[^']|'')*'"
_CALL = re.compile(
    rf"""
    "(?:[^"]|"")*"                                   # text, which is left alone
    | (?<![\w.])
      (?: (?:{_QUOTED} | \[\d+\] | [\w.]+\.xl\w+)!   # a path, a link's number or a file
        | _xll\. | _xludf\.                          # Excel's marks for an unknown function
        | (?:\w+\.)*xlcredit\.(?:\w+\.)*             # a name in full, as LibreOffice keeps it
      )+ (?P<name>\w+)(?=\()
    | {_QUOTED}                                      # a sheet's name
    """,
    re.VERBOSE | re.IGNORECASE,
)


def with_bare_names(formula: str, names: Container[str] | None = None) -> str:
    """`[1]!EBC_PD(...)` and `'C:\\x\\xlcredit.xlam'!EBC_PD(...)` become `EBC_PD(...)`.

    Calls to other add-ins, and text, are unchanged. `names` are ours unless given, in capitals.
    """

    def bare(match: re.Match[str]) -> str:
        name = (match["name"] or "").upper()
        is_ours = function_named(name) if names is None else name in names
        return name if is_ours else match[0]

    return _CALL.sub(bare, formula)
