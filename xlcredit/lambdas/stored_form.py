"""A name's formula as a workbook stores it, and Excel's limits on that.

Excel drops a name, or refuses the file, for a mistake here, and it cannot be run to find out.
"""

import re
from collections.abc import Container, Iterator
from dataclasses import dataclass

LONGEST_FORMULA = 8192
LONGEST_TEXT = 255
_DEEPEST = 64
# LAMBDA takes 253 parameters, and LET 126 pairs.
_MOST_ARGUMENTS = {"_xlfn.LAMBDA": 254, "_xlfn.LET": 253}
_MOST_FOR_OTHERS = 255

_NEWER = (
    "CHOOSECOLS DROP HSTACK ISOMITTED LAMBDA LET MAKEARRAY MAP NORM.S.INV REDUCE SEQUENCE TAKE "
    "TOCOL UNICODE VSTACK XMATCH"
)
_OLDER = (
    "ABS ACOS AND ASIN ATAN COLUMNS COS ERROR.TYPE EXP IF IFERROR INDEX INT ISBLANK ISERROR "
    "ISLOGICAL ISNUMBER ISTEXT LEN LN LOWER MATCH MAX MID MIN NOT OR ROWS SIGN SIN SQRT SUBSTITUTE "
    "SUM TAN TANH TRANSPOSE TRIM TYPE"
)
_STORED_NAMES = {
    **{name: name for name in _OLDER.split()},
    **{name: f"_xlfn.{name}" for name in _NEWER.split()},
    **{name: f"_xlfn._xlws.{name}" for name in ("FILTER", "SORT")},
}
_TEXT = r'"(?:[^"]|"")*"'
_WORD = re.compile(rf"{_TEXT}|#[A-Z/0]+!?|\[(?P<optional>\w+)\]|(?<![\w.])(?P<word>[A-Za-z][\w.]*)")
_TOKEN = re.compile(rf"{_TEXT}|\{{[^}}]*\}}|[\w.]+\(?|\S")
_LIKE_A_CELL = re.compile(r"[A-Z]{1,3}\d+|R\d*(C\d*)?|C\d*", re.IGNORECASE)


def stored(formula: str, taken: Container[str] = ()) -> str:
    """From the typed form, in which variables are lower case and an optional one is in brackets.

    Variables avoid the names `taken`, since some programs let a workbook's own name win.
    """

    def free(variable: str) -> str:
        return free(f"{variable}_") if variable in taken else variable

    def prefixed(match: re.Match[str]) -> str:
        if match["optional"]:
            return f"_xlop.{free(match['optional'])}"
        word = match["word"]
        if not word:
            return match[0]
        return f"_xlpm.{free(word)}" if word[0].islower() else _STORED_NAMES.get(word, word)

    return _WORD.sub(prefixed, formula)


def as_variable(name: str) -> str:
    """Excel refuses a variable that could be read as a cell, such as c or x1."""
    return f"{name}_" if _LIKE_A_CELL.fullmatch(name) else name


@dataclass
class _Open:
    """A bracket that is open: its function, its commas so far and the variables it declares."""

    function: str
    variables: set[str]
    commas: int = 0


def beyond_limits(formula: str) -> list[str]:
    """How a stored formula is too large for Excel."""
    return [problem for is_size, problem in _problems(formula) if is_size]


def problems_of(name: str, formula: str, comment: str = "") -> list[str]:
    """Everything for which Excel is known to refuse a defined name."""
    problems = [problem for _, problem in _problems(formula)]
    if not re.fullmatch(r"[A-Za-z_][\w.]{0,254}", name) or _LIKE_A_CELL.fullmatch(name):
        problems.append(f"{name} is no valid name")
    if len(comment) > LONGEST_TEXT:
        problems.append(f"its comment has {len(comment)} characters")
    return problems


def _problems(formula: str) -> Iterator[tuple[bool, str]]:
    if len(formula) > LONGEST_FORMULA:
        yield True, f"it has {len(formula):,} characters"
    brackets = [_Open("", set())]
    tokens = _TOKEN.findall(formula)
    for before, token, after in zip(["", *tokens], tokens, [*tokens[1:], ""], strict=False):
        inner = brackets[-1]
        if token.startswith(("_xlpm.", "_xlop.")):
            is_whole = before[-1:] in "(," and after == ","
            yield from ((False, each) for each in _variable_problems(token, is_whole, brackets))
        elif token[-1] == "(" and token[:4] not in ("(", "XLC."):
            if token[:-1] not in _STORED_NAMES.values():
                yield False, f"{token[:-1]} is not the stored name of a known function"
        elif token[0] == '"' and len(token) - 2 > LONGEST_TEXT:
            yield False, "a text in it is too long"
        elif token == "[":
            yield False, "an optional parameter is in brackets"
        if token[-1] == "(":
            brackets.append(_Open(token[:-1], set()))
            if sum(bool(bracket.function) for bracket in brackets) == _DEEPEST + 1:
                yield True, f"it nests more than {_DEEPEST} functions"
        elif token == ",":
            inner.commas += 1
        elif token == ")" and len(brackets) > 1:
            brackets.pop()
            if inner.commas >= _MOST_ARGUMENTS.get(inner.function, _MOST_FOR_OTHERS):
                yield True, f"it gives {inner.function} {inner.commas + 1} arguments"
    if tokens.count(")") != sum(token[-1] == "(" for token in tokens):
        yield False, "its brackets do not pair"


def _variable_problems(token: str, is_whole: bool, brackets: list[_Open]) -> Iterator[str]:
    inner, name = brackets[-1], token[6:].rstrip("(").lower()
    in_lambda = inner.function == "_xlfn.LAMBDA"
    if is_whole and (in_lambda or (inner.function == "_xlfn.LET" and inner.commas % 2 == 0)):
        if name in inner.variables:
            yield f"{name} is declared twice"
        if _LIKE_A_CELL.fullmatch(name) or "." in name:
            yield f"{name} is no valid variable"
        inner.variables.add(name)
    elif token.startswith("_xlop."):
        yield f"{name} is marked as optional outside its declaration"
    elif not any(name in bracket.variables for bracket in brackets):
        yield f"{name} is not declared"
