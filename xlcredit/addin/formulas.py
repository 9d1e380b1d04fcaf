"""Find the calls to our functions in a formula."""

import re

from xlcredit.xlsx.bare_names import with_bare_names
from xlcredit_udfs.registry import all_functions

_TEXT_OR_CALL = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|(?<![\w.!])(\w+)(?=\()""")
_TEXT_OR_PORTABLE = re.compile(r""""(?:[^"]|"")*"|'(?:[^']|'')*'|(?<![\w.])(XLC\.)""", re.I)


def rebound(formula: str, prefix: str = "", with_portable: bool = False) -> str:
    """The formula with `prefix` as the only mark before each of our functions.

    Empty if it calls none of them. So is a formula of a portable copy, unless `with_portable`:
    opening such a copy must not tie it to the add-in again.
    """
    if not with_portable and any(_TEXT_OR_PORTABLE.findall(formula)):
        return ""
    calls = 0

    def renamed(match: re.Match[str]) -> str:
        nonlocal calls
        name = (match[1] or "").upper()
        if name not in all_functions():
            return match[0]
        calls += 1
        return prefix + name

    result = _TEXT_OR_CALL.sub(renamed, with_bare_names(formula))
    return result if calls else ""
