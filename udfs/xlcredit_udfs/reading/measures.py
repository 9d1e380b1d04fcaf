"""Which figures each quantity accepts, and how other measures of default become cumulative."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.block import NoTable, listing
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.labels import CHANGED, PD_BASES, Label, understand
from xlcredit_udfs.reading.stated import Stated
from xlcredit_udfs.reading.vocabulary import FIGURES, synonyms

Codes = NDArray[np.int8]

# A figure's measure is stored as its position here.
MEASURES = ("", CHANGED, *PD_BASES, *FIGURES)
DESCRIPTIONS = {
    "pd": "cumulative default probabilities",
    "probability": "default probabilities per period",
    "spread": "spreads",
    "cds": "spreads",
    "rate": "zero rates",
    "discount": "interest rates or discount factors",
}
MARKET_RATES = ("ois", "swap", "deposit", "treasury")
RATE_KINDS = ("discount", "zero", *MARKET_RATES)
# For each quantity, the measures that are it, and those that serve if there is none of these.
_ACCEPTED = {
    "pd": (("cumulative", "pd", "value", ""), ("marginal", "conditional", "survival", "rate")),
    "probability": (("marginal", "conditional", "pd", "value", ""), ("rate",)),
    "spread": (("spread", "quoted", "value", ""), ("upfront", "rate")),
    "cds": (("spread", "quoted", "value", "upfront", ""), ("rate",)),
    "rate": (("zero", "rate", "yields", "value", ""), ()),
    "discount": (("discount", "zero", "rate", "yields", *MARKET_RATES, "value", ""), ()),
}
# Our own results have several columns of one measure. The first is the one to take.
_OUR_OWN = ("modelpd", "targetpd", "modelspread", "cumulativepd", "marginalpd", "conditionalpd")
# How ISDA's files mark money-market and swap rates.
_LETTERS = {"M": "deposit", "MM": "deposit", "S": "swap", "Cash": "deposit"}
# Words that name a kind of quote only in a column of such kinds.
_QUOTE_WORDS = {
    "par": "spread",
    "running": "spread",
    "quoted": "quoted spread",
    "points": "upfront",
}
# An annual study says nothing of its figures.
_REPORTS = {"study", "report", "review", "update"}
_VAGUE = ("", "value", "pd", "rate", "yields")
_ROLES = {
    "pd": ("pd", "cumulative", "marginal", "conditional", "survival", "firms"),
    "spread": ("spread", "quoted", "upfront", "price", "coupon", "maturity"),
    "rate": ("rate", *RATE_KINDS, "currency"),
}
_FAMILIES = {"probability": "pd", "cds": "spread", "discount": "rate"}


def family_of(quantity: str) -> str:
    return _FAMILIES.get(quantity, quantity)


def roles_of(quantity: str) -> dict[str, str]:
    """The roles that `--map` may name, by their spellings."""
    own = ("name", "date", "tenor", *_ROLES[family_of(quantity)], "recovery", "lgd", "weight")
    spellings = {headers.key_of(word): "tenor" for word in synonyms("tenor")[:5]}
    return {role: role for role in own} | spellings | {"rating": "name", "quotedspread": "quoted"}


def accepted(quantity: str) -> tuple[str, ...]:
    direct, others = _ACCEPTED[quantity]
    return direct + others


def fitting(labels: Sequence[Label], quantity: str) -> list[int]:
    """The positions of the labels whose figures are `quantity`, or else the nearest to it."""
    direct, others = _ACCEPTED[quantity]
    is_stated = any(each.is_understood and each.measure in CONVERSIONS for each in labels)
    if quantity == "pd" and is_stated and all(_says_nothing(e) for e in labels if not e.measure):
        # Beside "Marginal PD", a header that we do not know is not a better one.
        direct = tuple(filter(None, direct))
    for measures in (direct, *((each,) for each in others)):
        places = [at for at, label in enumerate(labels) if label.measure in measures]
        if places:
            mapped = [at for at, each in enumerate(labels) if each.is_mapped and each.measure]
            return sorted({*places, *mapped} - _side_figures(labels))
    return [at for at, label in enumerate(labels) if label.is_mapped and label.role == "price"]


def _says_nothing(label: Label) -> bool:
    is_plain_tenor = not label.name and "average" not in label.marks
    return not is_plain_tenor and not headers.is_rating(label.name)


def _side_figures(labels: Sequence[Label]) -> set[int]:
    sides = ("recovery", "lgd", "weight", "firms", "coupon", "name", "date", "tenor", "maturity")
    return {at for at, label in enumerate(labels) if label.is_mapped and label.role in sides}


def preference(header: Cell, quantity: str, by_wording: bool = True) -> tuple[int, ...]:
    """The lowest is the surest to hold `quantity`. Ties are for the user to settle."""
    label = understand(header)
    measures = (*accepted(quantity), label.measure)
    wording = headers.rank(header, label.role) if label.role in FIGURES else None
    order = (
        not label.is_mapped,
        headers.key_of(header) != _OUR_OWN[0],
        bool(label.marks & {"bid", "ask", "average"}),
        by_wording and not label.is_understood and not _is_plain(header, quantity),
        measures.index(label.measure),
    )
    return (*order, wording is None, wording or 0) if by_wording else order


def is_one_curve(labels: Sequence[Cell], quantity: str) -> bool:
    """Whether the headers name measures of one curve, and not several curves."""
    keys = [headers.key_of(label) for label in labels if _is_plain(label, quantity)]
    mapped = [
        label for label in labels if understand(label).is_mapped and _is_plain(label, quantity)
    ]
    return (
        bool(keys)
        and len(set(keys)) == len(keys)
        and len({code_of(m) for m in mapped}) == len(mapped)
    )


def _is_plain(header: Cell, quantity: str) -> bool:
    """Whether the header names figures that `quantity` takes, in so many words."""
    label, key = understand(header), headers.key_of(header)
    if label.measure not in (*_ACCEPTED[quantity][0], "price") or not label.measure:
        return False
    if label.is_mapped or label.measure == "price":
        return label.is_mapped
    is_basis = label.measure in PD_BASES and label.is_understood
    is_said = headers.is_plainly(header, label.role) if label.role else key in ("last", "close")
    return key in (*_OUR_OWN, "mid") or is_basis or is_said


def label_of_kind(cell: Cell) -> Label:
    if isinstance(cell, str) and "=" in cell:
        return understand("")  # the record of a run, in one of our own results
    if isinstance(cell, str):
        cell = _LETTERS.get(cell) or _QUOTE_WORDS.get(cell.strip().lower(), cell)
    return understand(cell)


def are_vague(codes: Codes) -> NDArray[np.bool_]:
    return np.isin(codes, [MEASURES.index(each) for each in _VAGUE])


def code_of(header: Cell) -> int:
    return MEASURES.index(understand(header).measure)


def role_for(label: Label, quantity: str) -> str:
    """What the account calls a column of figures that is read."""
    is_specific = label.measure in accepted(quantity) and label.measure not in (
        *_VAGUE,
        "cumulative",
    )
    return label.measure if is_specific else family_of(quantity)


def wrong_quantity(labels: Sequence[Cell], quantity: str, hints: Hints) -> NoTable:
    role = family_of(quantity)
    return NoTable(
        f"Expected {DESCRIPTIONS[quantity]} in {hints.name}, but its figures are headed "
        f"{listing(labels, 6)}. Say what kind of data it is, or add "
        f"{hints.remedy('map', f'{role}=*')} to read them as they stand."
    )


def resolved(codes: Codes, context: Sequence[Cell], stated: Stated, quantity: str) -> Codes:
    """The measures, with the vague ones settled by the user, the `context` headers or a title."""
    if asked := asked_measure(stated, quantity):
        return np.full_like(codes, MEASURES.index(asked))
    if stated.block.hints.column:
        # A column that the user chose is read as it stands, unless we can do better.
        known = np.isin(codes, [MEASURES.index(each) for each in accepted(quantity)])
        if not known.all():
            return np.where(known, codes, np.int8(0))
    vague = are_vague(codes)
    if not vague.any() or any(understand(each).is_mapped and code_of(each) for each in context):
        return codes
    said = {each: understand(each) for each in context if isinstance(each, str)}
    said |= {each.text: each.label for each in stated.clauses if not each.is_below}
    notes = {each.text: each.label for each in stated.clauses if each.is_below}
    clear = {text: label for text, label in notes.items() if label.is_understood}
    if found := _said_measure(said, quantity, stated) or _said_measure(clear, quantity, stated):
        return np.where(vague, np.int8(MEASURES.index(found)), codes)
    _question(said, notes, codes, stated, quantity)
    return codes


def _said_measure(lines: dict[str, Label], quantity: str, stated: Stated) -> str:
    ours = [each for each in accepted(quantity) if each not in _VAGUE]
    found = {label.measure: text for text, label in lines.items() if label.measure in ours}
    # "CDS" alone does not say how they are quoted.
    if len(found) > 1 and "spread" not in found.get("spread", "spread").lower():
        del found["spread"]
    if len(found) > 1 and "cumulative" not in found and family_of(quantity) != "rate":
        raise _undecided(listing(list(found.values())), list(found), stated.block.hints)
    measure = min(found, key=ours.index, default="")
    for clause in stated.clauses:
        if clause.text == found.get(measure):
            stated.use(clause, f"the figures are {measure}")
    return measure


def asked_measure(stated: Stated, quantity: str) -> str:
    roles = [each for each in stated.block.everywhere if each in _ROLES[family_of(quantity)]]
    return next((each for each in roles if each not in ("firms", "coupon", "maturity")), "")


def _question(
    said: dict[str, Label], notes: dict[str, Label], codes: Codes, stated: Stated, quantity: str
) -> None:
    """Nothing says just what the figures are. Does something say that they are not as wanted?"""
    hints, role = stated.block.hints, family_of(quantity)
    if quantity == "pd" and codes.shape[1] > 1:
        _question_periods(said, stated)
    own = {"pd": ("pd", "rate"), "spread": ("spread",), "rate": ("rate", "yields")}[role]
    named = {MEASURES[code] for code in np.unique(codes)} | {each.measure for each in said.values()}
    harmless = (*own, "recovery", "lgd", "coupon", "firms", "weight", "other", "value", "")
    others = [
        text
        for text, label in said.items()
        if label.measure not in harmless or (role == "pd" and _is_another_rate(text, label))
    ]
    others = others if not named & set(own) or CHANGED in named else []
    converted = ("marginal", "survival") if role == "pd" else ("upfront",)
    hinted = {
        text: each
        for text, label in (said | notes).items()
        for each in converted
        if each in (*label.quantities, *label.marks)
    }
    others = [*hinted, *others]
    if others and quantity != "probability":
        instead = hinted.get(others[0])
        remedy = f", and if not, {hints.remedy('map', f'{instead}=*')}" if instead else ""
        stated.block.account.warn(
            f"'{others[0]}' suggests that the figures are not {DESCRIPTIONS[quantity]}: if they "
            f"are, add {hints.remedy('map', f'{role}=*')}{remedy}"
        )


def _question_periods(said: dict[str, Label], stated: Stated) -> None:
    """Default rates that are annual, or for each year, are probably not cumulative."""
    hints, titles = stated.block.hints, {clause.text for clause in stated.clauses}
    for text, label in said.items():
        is_periodic = "annual" in label.marks or label.period != 1
        is_periodic |= label.tenor == 1 and text in titles and label.measure == "pd"
        if label.measure not in ("pd", "rate") or _REPORTS & set(headers.words_of(text)):
            continue
        if "periodic" in label.marks or (is_periodic and label.is_understood):
            raise _undecided(text, ["marginal", "conditional", "pd"], hints)
        if is_periodic:
            remedy = hints.remedy("map", "marginal=*", "conditional=*", "pd=*")
            stated.block.account.warn(
                f"'{text}' suggests that the figures are not cumulative: settle it with {remedy}"
            )


def _is_another_rate(text: str, label: Label) -> bool:
    """Agencies print loss, withdrawal and recovery rates in the layout of default rates."""
    is_rate = "cumulative" in label.marks or bool({"rate", "rates"} & set(headers.words_of(text)))
    first = next((each for each in label.quantities if each in FIGURES), "")
    return is_rate and first in ("other", "recovery", "lgd")


def _undecided(text: str, measures: list[str], hints: Hints) -> InputError:
    return InputError(
        f"In {hints.name}, '{text}' leaves open what the figures are. Add "
        f"{hints.remedy('map', *(f'{each}=*' for each in measures))}."
    )


def cumulated(values: Array, codes: Codes) -> Array:
    """Cumulative PDs from rows of any basis. A figure for one period needs those before it."""
    basis = np.broadcast_to(codes, values.shape)
    added = np.where(np.isnan(values), np.nan, np.nancumsum(values, axis=1))
    compounded = np.where(np.isnan(values), np.nan, 1 - np.nancumprod(1 - values, axis=1))
    cases = {"survival": 1 - values, "marginal": added, "conditional": compounded}
    return np.select([basis == MEASURES.index(each) for each in cases], [*cases.values()], values)


CONVERSIONS = {
    "survival": "The figures are survival probabilities, so the PD is 1 less each.",
    "marginal": "The figures are marginal, so they were added up. If each is a share of the "
    "survivors, add {remedy}.",
    "conditional": "The figures are conditional on survival, so they were compounded.",
}
