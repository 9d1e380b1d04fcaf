"""What the words in headers, titles and notes mean."""

import re
from collections.abc import Iterable, Sequence

from xlcredit_udfs.cells import Cell
from xlcredit_udfs.text import POINT, Marks, tidy, to_tenor, to_text


def _keys(text: str) -> tuple[str, ...]:
    return tuple(text.split())


# Each list holds keys (see `key_of`), the most telling first.
TIME = _keys(
    "t time tenor term horizon year years yr yrs month months days maturity timetomaturity ttm "
    "timehorizon yearfraction period maturitydate enddate expiry"
)
DATE = _keys("date asof asofdate tradedate quotedate valuationdate pricingdate businessdate day")
NAME = _keys(
    "name shortname longname curve curvename issuer issuername firm company companyname entity "
    "referenceentity obligor borrower counterparty ticker id curveid symbol rating ratings grade"
)
QUALIFIER = _keys("tier seniority currency ccy docclause scenario side type region sector rating")
WEIGHT = _keys("weight weights w fitweight")
RECOVERY = _keys(
    "recovery recoveryrate cdsrecovery assumedrecovery cdsassumedrecovery recoveryassumption rr"
)
UNIT = _keys("unit units")
REMARK = _keys("note notes comment comments remark remarks source status")

_PD = _keys(
    "pd cumulativepd cumpd cumulativedefaultprobability cumulativedefaultrate cumulativedefault "
    "cumulativeprobability cumulative cpd defaultprobability probabilityofdefault defaultprob "
    "defaultrate probability"
)
_PERIOD_PD = _keys("marginalpd marginal conditionalpd conditional")
_RATE = _keys("zerorate zero spotrate rate interestrate riskfreerate discountrate yield rf")
FACTOR = _keys("discount discountfactor df factor")
VALUES = {
    "pd": ("modelpd", *_PD, "targetpd", "value"),
    "probability": (*_PERIOD_PD, *(key for key in _PD if not key.startswith("c")), "value"),
    "spread": _keys(
        "spread parspread cdsspread cdsparspread midspread spreadmid creditspread quotedspread "
        "marketspread quote cds mid modelspread value"
    ),
    "rate": (*_RATE, "value"),
    "discount": (*FACTOR, *_RATE, "value"),
}
DESCRIPTIONS = {
    "pd": "cumulative default probabilities",
    "probability": "default probabilities per period",
    "spread": "spreads",
    "rate": "zero rates",
    "discount": "zero rates or discount factors",
}
_NEVER = "survival hazard intensity barrier upfront price density"
_PROBABILITIES = "pd pds probability"
_FOREIGN_WORDS = {
    "pd": _keys(f"{_NEVER} spread spreads marginal conditional forward discount zero yield"),
    "probability": _keys(f"{_NEVER} spread spreads cumulative cum discount zero yield"),
    "spread": _keys(f"{_NEVER} {_PROBABILITIES} discount"),
    "rate": _keys(f"{_NEVER} {_PROBABILITIES} spread forward discount df"),
    "discount": _keys(f"{_NEVER} {_PROBABILITIES} spread forward"),
}

_UNIT_WORDS = {
    "percent": r"%|pct|per ?cent(?:ages?)?",
    "bp": r"bps?|basis points?",
    "decimal": r"decimals?|fractions?",
}
_ANY_UNIT = "|".join(_UNIT_WORDS.values())
_MONEY = r"(?:[$€£]|usd|eur|gbp|chf|jpy)? ?(?:k|m|mm|mn|bn|thousands|millions|billions)?"
_FIGURE_WORDS = r"pds?|spreads?|rates?|cds|probability|quotes?|yields?|mid|bid|ask|par"
_NOTE = (
    r"(?:sources?|notes?|footnotes?|disclaimer|copyright|generated|exported|printed|prepared"
    r"|created|last updated|data as of|as of|end of|page \d|confidential)\b(?:$|\s*[:\d]|.{12})"
    r"|[*†©]|# |\(\w\) |\[\d\] "
)


def words_of(cell: Cell) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", tidy(to_text(cell)))
    return re.findall(r"[^\W_]+", text.lower())


def key_of(cell: Cell) -> str:
    """A header without case, spacing, brackets or unit: "Spread (bp)" and spread_bp are one."""
    text = " ".join(words_of(re.sub(r"(?<=.)[(\[].*?[)\]]", " ", to_text(cell))))
    text = re.sub(rf"(?<=.) (?:in )?(?:{_ANY_UNIT}|years?|yrs?|months?|days|in)$", "", text)
    return text.replace(" ", "")


def find(keys: Sequence[str], wanted: Iterable[str]) -> int | None:
    """The position in `keys` of the first of `wanted` that is there."""
    return next((keys.index(key) for key in wanted if key in keys), None)


def is_foreign(label: Cell, quantity: str) -> bool:
    """Whether a header says that its figures are something other than `quantity`."""
    key = key_of(label)
    if key in VALUES[quantity]:
        return False
    is_ours = quantity == "probability" and key in ("modelpd", "targetpd")
    return is_ours or any(word in _FOREIGN_WORDS[quantity] for word in words_of(label))


def unit_in(text: Cell, plainly: bool = False) -> str:
    """The one unit that a header or title names, or "".

    Among names and notes it must be said `plainly`: "BP" and "Ford 5%" name no unit.
    """
    if not isinstance(text, str):
        return ""
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", tidy(text))
    clauses = re.split(r"[;,]|\. ", text)
    if len(clauses) > 1:
        text = ", ".join(clause for clause in clauses if "recover" not in clause.lower())
    # A size such as "40%" is not a unit, though the 5 of "Year 5 %" is no size.
    text = re.sub(
        rf"(?i)(?<![a-z_\d])(?<!year )(?!\d{{4}})[\d.]+ ?(?:{_ANY_UNIT})|year.fraction", " ", text
    )
    lead = rf"(?:[(\[_,:] ?|\bin |\bas (?:an? )?|\b(?:{_FIGURE_WORDS}) )"
    if plainly:
        text = re.sub(r"(?<!(?i:spread)[ _])(?<!(?i:spread) \()(?<!in )BP(?![A-Za-z])", "", text)
    else:
        lead += r"|(?=%)|(?<![a-z])(?!(?-i:BP) \w)"
    found = [
        unit
        for unit, words in _UNIT_WORDS.items()
        if re.search(rf"(?i)(?:{lead})(?:{words})(?![a-z])", text)
    ]
    return found[0] if len(found) == 1 else ""


def is_unit(cell: Cell) -> bool:
    """Whether the cell holds a unit and nothing else, as in a second row of a header."""
    pattern = rf"[(\[]?(?:in )?(?:{_ANY_UNIT}|years?|yrs|months|{_MONEY})[)\]]?"
    text = tidy(cell).lower() if isinstance(cell, str) else ""
    return bool(text and re.fullmatch(pattern, text))


def is_note(cell: Cell) -> bool:
    return isinstance(cell, str) and bool(re.match(_NOTE, tidy(cell).lower()))


def is_rating(cell: Cell) -> bool:
    return bool(re.fullmatch(r"(?:a{1,3}|b{1,3}|c{1,3}|[bc]aa?)[-+123]?", to_text(cell).lower()))


def is_about_time(cell: Cell) -> bool:
    return len(words := words_of(cell)) < 6 and any(word in TIME for word in words)


def period_in(labels: Iterable[Cell]) -> str:
    """What bare tenors count, by their header: "y", "m" or "d"."""
    text = " ".join(word for label in labels for word in words_of(label))
    if re.search(r"\b(?:years?|yrs)\b", text):
        return "y"
    if re.search(r"(?<!\d )\b(?:months?|mths)\b|^(?:tenor|term|maturity) m$", text):
        return "m"
    return "d" if re.search(r"(?<!\d )\bdays\b", text) else "y"


def tenor_in(label: Cell, marks: Marks = POINT, period: str = "y") -> float | None:
    """The tenor that a header names among other words: par_spread_5y, "5Y (bp)", "PD 3"."""
    tenor = to_tenor(label, marks, period)
    if tenor is not None or not isinstance(label, str) or len(label) > 60:
        return tenor
    text = re.sub(r"[_()\[\]]", " ", tidy(label).lower())
    text = re.sub(rf"(?<![a-z])({_FIGURE_WORDS})(?=\d)", r"\1 ", text)
    words = re.sub(rf"(?<=[a-z]) ?%|\s(?:in )?(?:{_ANY_UNIT})(?![a-z])", " ", text).split()
    numbered = [at for at, word in enumerate(words) if re.search(r"\d", word)]
    if not numbered:
        return None
    first, last = numbered[0], numbered[-1] + 1
    for start, stop in ((first, last + 1), (max(first - 1, 0), last), (first, last)):
        phrase, others = " ".join(words[start:stop]), words[:start] + words[stop:]
        tenor = to_tenor(phrase, marks, period)
        has_period = bool(re.search("[a-z]", phrase))
        names_figure = any(re.fullmatch(_FIGURE_WORDS, word) for word in others)
        if tenor is not None and (names_figure or (has_period and len(others) < 4)):
            return tenor
        if tenor is not None and not others and "(" in label:
            return tenor
    return None
