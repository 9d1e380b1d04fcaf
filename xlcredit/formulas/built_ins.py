"""A call to one of a spreadsheet's own functions, written so that the engine gets it right."""

from collections.abc import Sequence

from xlcredit.formulas import function_kinds as kinds
from xlcredit.formulas.engine import EACH, ITS_ERROR
from xlcredit.formulas.patches import (
    AS_LOGICAL,
    AS_NUMBER,
    AS_STRICT_NUMBER,
    AS_TEXT,
    EARLY_DATE,
    EARLY_YEAR,
    STAND_INS,
    WHOLE,
)
from xlcredit.formulas.scope import Scope, Term

_CONVERSIONS = {
    "n": (AS_NUMBER, "n"), "N": (AS_STRICT_NUMBER, "n"),
    "d": (AS_NUMBER, "n"), "D": (AS_STRICT_NUMBER, "n"),
    "t": (AS_TEXT, "t"), "l": (AS_LOGICAL, "l"),
}  # fmt: skip

# The engine reads any skipped argument as 0. These stand for something else, by position.
_DEFAULTS: dict[str, dict[int, str]] = {
    "XLOOKUP": {3: "#N/A", 5: "1"},
    "XMATCH": {3: "1"},
    "IRR": {1: "0.1"},
    "XIRR": {2: "0.1"},
    "RATE": {5: "0.1"},
    "LINEST": {2: "TRUE"},
    "LOGEST": {2: "TRUE"},
    "TREND": {3: "TRUE"},
    "GROWTH": {3: "TRUE"},
    "WORKDAY.INTL": {2: "1"},
    "NETWORKDAYS.INTL": {2: "1"},
    "ADDRESS": {2: "1", 3: "TRUE"},
    "SEQUENCE": dict.fromkeys(range(4), "1"),
    "WEEKNUM": {1: "1"},
    "ACCRINT": {4: "1000"},
    **{name: {1: "1"} for name in ("CEILING.MATH", "FLOOR.MATH")},
}

# A spreadsheet drops the fraction of these arguments, and the engine does not.
_WHOLE: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(kinds.names("T.INV T.INV.2T TINV T.DIST T.DIST.2T T.DIST.RT TDIST"), (1,)),
    **dict.fromkeys(kinds.names("CHIDIST CHIINV CHISQ.DIST CHISQ.DIST.RT CHISQ.INV"), (1,)),
    **dict.fromkeys(kinds.names("FDIST FINV F.DIST F.DIST.RT F.INV F.INV.RT"), (1, 2)),
    **dict.fromkeys(kinds.names("CONFIDENCE CONFIDENCE.NORM CONFIDENCE.T"), (2,)),
    **dict.fromkeys(kinds.names("CUMIPMT CUMPRINC"), (1,)),
}

# The engine passes over an error in these arguments.
_HOLIDAYS = {"WORKDAY": 2, "NETWORKDAYS": 2, "WORKDAY.INTL": 3, "NETWORKDAYS.INTL": 3}
_UNCHECKED = _HOLIDAYS | {"RANK": 2, "RANK.EQ": 2, "RANK.AVG": 2}
# These skip text in a cell, but read text that they are given directly, or fail on it.
_OF_NUMBERS = kinds.names("""
    SUM SUMSQ PRODUCT MAX MAXA MIN MINA AVERAGE AVERAGEA AVEDEV DEVSQ MEDIAN GEOMEAN HARMEAN SKEW
    KURT STDEV STDEVP STDEV.S STDEV.P VAR VARP VAR.S VAR.P
""")
# Any timing but 0 means that payments come first.
_WITH_TIMING = ("PV", "FV", "PMT", "NPER", "RATE")
_REGRESSIONS = ("LINEST", "LOGEST", "TREND", "GROWTH")
# Arguments that are repeated double at each level of nesting.
_LONGEST_REPEATED = 20_000

_RESULT_TYPES = kinds.by_name({
    "n": "ABS COUNT DATE EXP LEN LN MATCH MAX MIN ROUND ROWS SQRT SUM SUMPRODUCT",
    "t": "CONCAT CONCATENATE LEFT LOWER MID REPLACE RIGHT SUBSTITUTE TEXT TRIM UPPER",
    "l": "AND OR NOT ISBLANK ISERROR ISNA ISNUMBER ISTEXT",
})  # fmt: skip


def converted(term: Term, kind: str) -> Term:
    """`term` as the type that a letter of `function_kinds` asks for."""
    if kind not in _CONVERSIONS:
        return term
    conversion, result = _CONVERSIONS[kind]
    if not term.text:
        return Term({"n": "0", "t": '""', "l": "FALSE"}[result], type=result)
    return (
        term if term.type == result else Term(f"{conversion}({term.text})", term.many, None, result)
    )


def built_in(name: str, given: Sequence[Term], scope: Scope) -> Term:
    terms = [_argument(name, position, term, scope) for position, term in enumerate(given)]
    if name in _REGRESSIONS:
        terms[1:3] = _known_and_new_xs(terms)
    call = _call(name, terms)
    if name in _UNCHECKED and terms[_UNCHECKED[name] :] and (text := terms[_UNCHECKED[name]].text):
        return call._replace(text=f"({call.text}+0*SUM({text}))")
    return call


def _known_and_new_xs(terms: Sequence[Term]) -> list[Term]:
    """Skipped xs are 1, 2, 3 and so on, and skipped new xs are the known ones."""
    xs = list(terms[1:3])
    if xs and not xs[0].text:
        xs[0] = Term(f"SEQUENCE(ROWS({terms[0].text}),COLUMNS({terms[0].text}))", many=True)
    return [term if term.text else xs[0] for term in xs]


def _call(name: str, terms: Sequence[Term]) -> Term:
    arguments = ",".join(term.text for term in terms)
    ranges = [index for index, term in enumerate(terms) if term.many]
    # CHOOSE with one number picks a whole range.
    spread = ranges[:1] == [0] if name == "CHOOSE" else True
    if spread and any(kinds.argument_kind(name, index) != "r" for index in ranges):
        text = f"{name}({arguments})" if name in STAND_INS else f'{EACH}("{name}",{arguments})'
        return Term(text, many=True)
    if name == "INDEX":
        indices = [term.text for term in terms[1:]]
        is_line = bool(terms and terms[0].area and min(terms[0].area.shape) == 1)
        many = "0" in indices or (len(indices) == 1 and not is_line)
    else:
        passes_on = name in kinds.CELL_BY_CELL or name == "CHOOSE" or name not in kinds.KNOWN
        many = name in kinds.RANGE_MAKING or (passes_on and bool(ranges))
    text = f"{name}({arguments})"
    is_plain_sum = name == "SUM" and all(term.area for term in terms)
    if name in kinds.ABANDONING and not is_plain_sum and len(arguments) < _LONGEST_REPEATED:
        text = f'IFERROR({text},{ITS_ERROR}("{name}",{arguments}))'
    return Term(text, many, type=_RESULT_TYPES.get(name, ""))


def _argument(name: str, position: int, term: Term, scope: Scope) -> Term:
    kind = "l" if (name, position) == ("IF", 0) else kinds.argument_kind(name, position)
    if not term.text and position in _DEFAULTS.get(name, ()):
        term = Term(_DEFAULTS[name][position])
    if not term.text and position == 0 and name in ("XLOOKUP", "XMATCH"):
        term = Term(scope.empty_cell)
    if kind == "r" and name in STAND_INS and term.area and (ticket := scope.ticket(term.area)):
        return term._replace(text=ticket)
    if name == "COUNT" and term.text and not term.area:
        # The engine passes on an error that it is given directly, as in COUNT(MATCH(...)).
        return term if term.many else Term(f'IFERROR({term.text},"")')
    if name in _OF_NUMBERS and term.type == "t" and not term.area and not term.many:
        kind = "n"
    if _HOLIDAYS.get(name) == position and term.text:
        kind = "N"
    term = converted(term, kind)
    if position == 4 and name in _WITH_TIMING and term.text not in ("0", "1"):
        return Term(f"(1*({term.text}<>0))", term.many, type="n")
    if position in _WHOLE.get(name, ()) and not term.text.isdecimal():
        term = Term(f"{WHOLE}({term.text})", term.many, type="n")
    watch = EARLY_YEAR if (name, position) == ("DATE", 0) else EARLY_DATE if kind in "dD" else ""
    return Term(f"{watch}({term.text})", term.many, type="n") if watch else term
