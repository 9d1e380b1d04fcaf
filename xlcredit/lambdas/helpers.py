"""The names that are written by hand: reading cells, and arithmetic that knows infinity."""

import re
from collections.abc import Iterable

INFINITY = "1E+307"


def written(formulas: dict[str, str]) -> dict[str, str]:
    """Formulas laid out for reading, as names with no spaces outside their texts."""
    return {
        f"XLC.{name}": re.sub(r'("[^"]*")|\s+', r"\1", formula).replace("INFINITY", INFINITY)
        for name, formula in formulas.items()
    }


def plain(word: str) -> str:
    """What `XLC._plain` makes of a word."""
    return "-".join(word.lower().split()).replace("_", "-")


def text_array(words: Iterable[str]) -> str:
    return "{" + ",".join(f'"{plain(word)}"' for word in words) + "}"


_ARITHMETIC = {
    "_cap": "LAMBDA(x, MAX(MIN(x, INFINITY), -INFINITY))",
    "_finite": "LAMBDA(x, IF(ABS(x) < INFINITY, x, #NUM!))",
    "_add": """LAMBDA(x, y, IF(ABS(x) < INFINITY,
        IF(ABS(y) < INFINITY, XLC._cap(x + y), y),
        IF(x = -y, #NUM!, x)))""",
    "_sub": "LAMBDA(x, y, XLC._add(x, -y))",
    "_mul": """LAMBDA(x, y, IF(MAX(ABS(x), ABS(y)) < INFINITY,
        IFERROR(XLC._cap(x * y), SIGN(x) * SIGN(y) * INFINITY),
        IF(SIGN(x) * SIGN(y) = 0, #NUM!, SIGN(x) * SIGN(y) * INFINITY)))""",
    "_div": """LAMBDA(x, y, IF(ABS(y) >= INFINITY, IF(ABS(x) >= INFINITY, #NUM!, 0),
        IF(SIGN(y) = 0, XLC._mul(x, INFINITY),
        IF(ABS(x) >= INFINITY, x * SIGN(y),
        IFERROR(XLC._cap(x / y), SIGN(x) * SIGN(y) * INFINITY)))))""",
    "_square": "LAMBDA(x, XLC._mul(x, x))",
    "_power": """LAMBDA(x, y,
        IF(SIGN(y) * SIGN(x - 1) = 0, 1, XLC._exp(XLC._mul(y, XLC._ln(x)))))""",
    "_sqrt": "LAMBDA(x, IF(x >= INFINITY, x, SQRT(x)))",
    "_exp": "LAMBDA(x, IF(x < -750, 0, XLC._cap(EXP(MIN(x, 708)))))",
    "_ln": "LAMBDA(x, IF(SIGN(x) = 0, -INFINITY, IF(x >= INFINITY, x, LN(x))))",
    # A quadrature's panels, as rows of a start and a width. Empty ones are left out.
    "_panels": """LAMBDA(edges, LET(starts, DROP(edges, -1), widths, DROP(edges, 1) - starts,
        FILTER(HSTACK(starts, widths), SIGN(widths))))""",
    "_nodes": """LAMBDA(edges, rule, LET(panels, XLC._panels(edges),
        TOCOL(CHOOSECOLS(panels, 1) + CHOOSECOLS(panels, 2) * TRANSPOSE(rule))))""",
    "_weights": "LAMBDA(edges, rule, TOCOL(CHOOSECOLS(XLC._panels(edges), 2) * TRANSPOSE(rule)))",
    # Bisection, until a step no longer changes x.
    "_root": """LAMBDA(equation, low, high, REDUCE(XLC._finite(low), SEQUENCE(120), LAMBDA(x, n,
        LET(further, x + (XLC._finite(high) - low) / 2 ^ n,
            IF(SIGN(further - x) = 0, x, IF(SIGN(equation(further)) > 0, further, x))))))""",
}

_READING = {
    # Not the add-in's function, which knows the reasons, but a cell that calls it stays of use.
    "CREDIT_WHY": """LAMBDA(cell, IF(ISERROR(XLC._single(cell)),
        "An input is empty, text or out of range, or a frozen cell's inputs have changed.",
        "No error."))""",
    "_is_empty": 'LAMBDA(x, IF(ISTEXT(x), TRIM(x) = "", ISBLANK(x)))',
    "_is_absent": "LAMBDA(x, IF(TYPE(x) = 64, FALSE, XLC._is_empty(x)))",
    "_number": "LAMBDA(x, IF(ISNUMBER(x), x + 0, IF(ISERROR(x), x, #VALUE!)))",
    "_numbers": "LAMBDA(x, IF(TYPE(x) = 64, MAP(x, LAMBDA(y, XLC._number(y))), XLC._number(x)))",
    "_single": """LAMBDA(x, IF(TYPE(x) = 64,
        IF(ROWS(x) * COLUMNS(x) = 1, INDEX(x, 1, 1), #VALUE!), x))""",
    "_plain": 'LAMBDA(x, SUBSTITUTE(SUBSTITUTE(LOWER(TRIM(x)), "_", "-"), " ", "-"))',
    # The place of a word among the choices, counted from 0.
    "_choice": """LAMBDA(given, choices, usual, LET(x, XLC._single(given),
        IF(ISERROR(x), x, IF(XLC._is_empty(x), usual,
        IFERROR(XMATCH(XLC._plain(x), choices) - 1, #VALUE!)))))""",
    "_flag": """LAMBDA(given, usual, LET(x, XLC._single(given), IF(ISLOGICAL(x), IF(x, 1, 0),
        INT(XLC._choice(x, {"false", "no", "0", "true", "yes", "1"}, 3 * usual) / 3))))""",
    # As in the add-in, one bad cell fails the whole result.
    "_all_or_none": "LAMBDA(x, LET(flaw, SUM(0 * x), IF(ISERROR(flaw), flaw, x)))",
}

# The formula of every name so far, as it would be typed. Printing a kernel adds its own.
NAMES = written(_ARITHMETIC | _READING)
