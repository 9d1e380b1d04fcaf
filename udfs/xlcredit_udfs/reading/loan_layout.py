"""The rows and columns of a loan tape that count, and what those left out may have meant."""

import re
from collections.abc import Callable
from dataclasses import replace

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Grid, is_empty
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.columns import PARTIAL, fit_of
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.reading.loan_columns import COLUMNS
from xlcredit_udfs.reading.loan_terms import frequency_of, repayment_of
from xlcredit_udfs.reading.record_header import Found, Places, find_columns
from xlcredit_udfs.reading.records import block_for
from xlcredit_udfs.text import is_missing, to_number, to_text

NAMED = {column.name: column for column in COLUMNS}

_SAMPLE = 1000
_SUBTOTAL = re.compile(r"(?i)\b(?:sub-?|grand )?totals?\b")
_REMAINING = re.compile(r"(?i)remain|resid|left|to[ _]?mat|date")
# Headers and cells which show that a column may be one that the tape seems to lack.
_SIGNS_OF = {
    "frequency": (r"freq", ""),
    "repayment": (r"amort|repay", r"amorti[sz].*"),
    "stage": (r"stag(?:e|ing)", r"stage ?[123]"),
    "days_past_due": (r"arrear|overdue|past.?due|delinq|dpd", ""),
    "in_default": (r"^default$|\bnp[le]\b|non.?perf", r"(?:in )?default(?:ed)?|non.?performing"),
}
_FOR_STAGES = ("stage", "days_past_due", "in_default")


def find_loans(grid: Grid, hints: Hints) -> tuple[Body, Places]:
    body, places = find_columns(block_for(grid, COLUMNS, hints), COLUMNS)
    body = _without_subtotals(body)
    _drop_products(body, places)
    _find_by_words(body, places, "repayment", repayment_of)
    if (j := _find_by_words(body, places, "frequency", frequency_of)) is not None:
        header = to_text(body.labels[j])
        body.block.account.warn(
            f"'{header}' was read as the frequency of payments: if that is right, add "
            + hints.remedy("map", f"frequency={header}")
        )
    _require_remaining_life(body, places)
    _question_the_rest(body, places)
    return body, places


def _without_subtotals(body: Body) -> Body:
    """A borrower called Total has its terms filled in, and a sum has not."""
    block, rows = body.block, set()
    for j in range(min(2, block.width)):
        for i, cell in enumerate(block.column(j)):
            if isinstance(cell, str) and "otal" in cell.lower() and _SUBTOTAL.search(cell):
                words = [each for each in block.row(i) if not is_empty(each)]
                if len(words) <= min(3, block.width / 2):
                    rows.add(i)
    if not rows or len(rows) == block.height:
        return body
    first = block.row_name(min(rows))
    block.account.leave_out(first, "", "it is a subtotal")
    body.notes.append(f"Left out {first}" + (" and others like it" * (len(rows) > 1)) + " as sums.")
    return replace(body, block=block.without_rows(rows))


def _texts(body: Body, j: int) -> set[str]:
    return {to_text(cell) for cell in body.block.column(j, 0, _SAMPLE) if not is_missing(cell)}


def _unused(body: Body, places: Places) -> list[int]:
    taken = {found.j for found in places.values()}
    return [j for j in range(body.block.width) if j not in taken]


def _lacks(body: Body, places: Places, name: str) -> bool:
    return NAMED[name] not in places and name not in body.block.given


def _drop_products(body: Body, places: Places) -> None:
    """A column headed "type" is as often the product as the manner of repayment."""
    found = places.get(NAMED["repayment"])
    if found is None or found.fit.rest.is_mapped:
        return
    texts = set(map(to_text, body.block.column(found.j)))
    is_said = re.search(r"(?i)pay|amort", " ".join([to_text(body.labels[found.j]), *texts]))
    if not is_said and all(repayment_of(text) is None for text in texts):
        del places[NAMED["repayment"]]


def _find_by_words(
    body: Body, places: Places, name: str, read: Callable[[str], float | None]
) -> int | None:
    """Take the one column that is mostly such words. A letter or a number could be anything."""

    def is_such(j: int) -> bool:
        texts = _texts(body, j)
        known = [t for t in texts if len(t) > 3 and to_number(t) is None and read(t) is not None]
        return 2 * len(known) > len(texts)

    found = list(filter(is_such, _unused(body, places))) if _lacks(body, places, name) else []
    if len(found) != 1:
        return None
    places[NAMED[name]] = Found(found[0], why="by what it holds")
    return found[0]


def _require_remaining_life(body: Body, places: Places) -> None:
    """Beside a start date or a remaining term, a plain term is probably the original one."""
    found, hints = places.get(NAMED["maturity"]), body.block.hints
    if found is None or found.fit.rest.is_mapped:
        return
    header = to_text(body.labels[found.j])
    numbers = [to_number(text) for text in _texts(body, found.j)]
    if _REMAINING.search(header) or not any(number and number < 1000 for number in numbers):
        return
    others = [
        to_text(body.labels[j])
        for j in _unused(body, places)
        if (fit := fit_of(body.labels[j], NAMED["maturity"])) and fit.quality < PARTIAL
    ]
    others = list(filter(_REMAINING.search, others))
    start = places.get(NAMED["origination_date"])
    if others or (start and _texts(body, start.j) and not re.search(r"(?i)maturity", header)):
        beside = to_text(body.labels[start.j]) if start and not others else others[0]
        remedy = hints.remedy("map", *(f"maturity={each}" for each in (*others[:1], header)))
        raise InputError(
            f"Beside '{beside}', the column '{header}' of {hints.name} may be the original term. "
            f"Give the life that remains or the maturity date, and name its column with {remedy}."
        )


def _question_the_rest(body: Body, places: Places) -> None:
    """A column left out would silently make every loan a performing bullet."""
    hints, account = body.block.hints, body.block.account
    sought = [name for name in _SIGNS_OF if _lacks(body, places, name)]
    if not _lacks(body, places, "stage"):
        sought = [name for name in sought if name not in _FOR_STAGES]
    for j in _unused(body, places):
        header, texts = to_text(body.labels[j]), _texts(body, j)
        label = header or body.block.column_name(j).split()[-1]
        if not texts or understand(header).marks & {"statistic"}:
            continue
        if re.search(r"(?i)balloon", header) and any(map(to_number, texts)):
            account.warn(
                f"'{header}' was left out, for balloon payments are not modelled: to accept that, "
                f"add {hints.remedy('map', f'ignore={label}')}"
            )
        for name in sought:
            in_header, in_cells = _SIGNS_OF[name]
            if re.search(in_header, header, re.I) or any(
                re.fullmatch(in_cells, text, re.I) for text in texts
            ):
                remedy = hints.remedy("map", f"{name}={label}", f"ignore={label}")
                account.warn(f"'{label}' was left out, but may be the {name}: add {remedy}")
                break
