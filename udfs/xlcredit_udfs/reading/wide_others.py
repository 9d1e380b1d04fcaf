"""The columns of a wide table that stand among its tenors but hold no quotes."""

import re

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import is_error
from xlcredit_udfs.reading import figures, headers, sides
from xlcredit_udfs.reading.block import Block
from xlcredit_udfs.reading.body import Body
from xlcredit_udfs.reading.figures import Figures
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.text import is_missing, to_figure, to_text

_SPOILT = r"(?<![\w.])\d\d?(?!\d)|^inf"


def without_recoveries(body: Body, t: Array) -> Array:
    """The header "Recovery 5Y" names a recovery, and no quote."""
    labels = map(understand, body.labels)
    is_side = np.isfinite(t) & [each.measure in ("recovery", "lgd") for each in labels]
    if is_side.sum() == np.isfinite(t).sum():
        return t
    columns = np.flatnonzero(is_side).tolist()
    ranks = (headers.rank(each, role) for each in body.labels for role in ("recovery", "lgd"))
    has_one = any(each is not None for each in ranks)
    if not has_one and len({tuple(body.block.column(j)) for j in columns}) > 1:
        role = understand(body.labels[columns[0]]).role
        remedy = body.block.hints.remedy("map", f"{role}={body.choice(columns[-1])}")
        body.block.account.warn(
            f"the {role} differs by tenor, but a curve has one: choose it, as with {remedy}"
        )
    return np.where(is_side, np.nan, t)


def check_other_columns(body: Body, head: Block, tenors: list[int], others: list[int]) -> None:
    """Figures among the tenors with no tenor of their own would otherwise be lost unseen."""
    for j in others:
        is_header_row = body.block.turned and j < tenors[0]
        said = understand(body.labels[j])
        is_known = said.is_understood and bool(said.role or said.measure)
        is_known = (is_known and said.number is None) or "change" in said.marks
        if is_header_row or said.role in sides.SIDES or is_known:
            continue
        cells = [cell for cell in body.block.column(j, 0, 1000) if not is_date(cell)]
        # A first column of whole numbers is an index.
        if not any(each and (j or each.number % 1) for each in map(to_figure, cells)):
            continue
        where = head.where(head.height - 1, j)
        label = to_text(body.labels[j])
        is_summary = headers.key_of(label) in ("total", "average", "mean", "sum")
        is_spoilt = j == tenors[0] - 1 or (j == tenors[-1] + 1 and bool(label))
        is_spoilt &= is_missing(label) or is_error(label) or bool(re.search(_SPOILT, label))
        is_word = bool(label) and not (is_spoilt or is_missing(label) or re.search(_SPOILT, label))
        if is_word and tenors[0] < j < tenors[-1] and not (head.turned or is_error(label)):
            remedy = head.hints.remedy("map", f"ignore={body.choice(j)}")
            body.block.account.warn(
                f"'{label}' stands among the tenors but is none, and was left out: if that is "
                f"right, add {remedy}"
            )
        elif is_spoilt or tenors[0] < j < tenors[-1] or (body.block.turned and not is_summary):
            fault = figures.not_a_tenor(body.labels[j], where)
            if head.hints.takes_options and body.choice(j):
                fault += (
                    f" To leave it out, add {head.hints.remedy('map', f'ignore={body.choice(j)}')}."
                )
            raise InputError(f"In {head.hints.name}, {fault}")
        elif label and j and (j > tenors[-1] or j == tenors[0] - 1):
            body.notes.append(f"Left out '{label}' at {where}, which is not a tenor.")


def check_other_dates(result: Figures, date_at: int, between: list[int]) -> None:
    """A vendor's history may give each series its own dates, which need not line up."""
    body, block = result.body, result.body.block
    days = figures.dates_in(block, date_at)[0]
    for j in between:
        if figures.date_column(body, [j]) is not None:
            for i, day in enumerate(figures.dates_in(block, j)[0]):
                if day is not None and day != days[i]:
                    for row in range(i, len(result.values), block.height):
                        result.faults[row] = (
                            f"{block.where(i, j)} has another date than {block.where(i, date_at)}. "
                            "Line the series up, with one date to a row."
                        )
