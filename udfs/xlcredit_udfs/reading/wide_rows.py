"""Which rows of a table with a curve to a row are curves of the quantity wanted."""

from dataclasses import replace

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, is_empty
from xlcredit_udfs.reading import figures, headers, measures
from xlcredit_udfs.reading.block import Block, listing
from xlcredit_udfs.reading.body import Body, why_not
from xlcredit_udfs.reading.labels import CHANGED, Mapped, understand
from xlcredit_udfs.reading.wide_header import spread_right
from xlcredit_udfs.text import to_text

_MOST_MEASURES, _MOST_NAMES = 40, 1000


def without_weights(body: Body, name_at: int, columns: list[int]) -> tuple[Body, Array | None]:
    block = body.block
    labels = block.column(name_at)
    names = ["weight" if isinstance(c, Mapped) and c.label.role == "weight" else c for c in labels]
    at = headers.find([to_text(cell).lower() for cell in names], ("weight", "weights"))
    if at is None:
        return body, None
    weights, faults = figures.weights_in(block.turn().with_rows(columns), at)
    if faults:
        raise InputError(f"In {block.hints.name}, {faults[min(faults)]}")
    block.account.add(block.row_name(at), labels[at], "weight", "", "by its header")
    return replace(body, block=block.without_rows({at})), weights


def wanted_rows(
    body: Body, name_at: int, quantity: str, is_chosen: bool
) -> tuple[Body, list[Cell] | None]:
    """The rows to read, and their headers if those may say what the figures are."""
    block = body.block
    labels = block.column(name_at)
    corner = body.labels[name_at]
    is_unnamed = is_empty(corner) or headers.has_role(corner, "tenor")
    if is_chosen:
        rows = _chosen_rows(block, labels)
        labels = _with_upper_headers(body, name_at) if len(rows) > 1 else labels
        return _only(body, rows, labels), [labels[i] for i in rows]
    if not (block.turned or (is_unnamed and block.height <= _MOST_MEASURES)):
        return _without_changes(body, labels), None
    labels = _with_upper_headers(body, name_at)
    _refuse_second_tenors(body, labels)
    among = [i for i, label in enumerate(labels) if not _is_descriptor(label)]
    rows = [among[at] for at in measures.fitting([understand(labels[i]) for i in among], quantity)]
    if not rows and measures.asked_measure(body.stated, quantity):
        rows = among
    if labels and not rows:
        raise measures.wrong_quantity(labels, quantity, block.hints)
    if measures.is_one_curve([labels[i] for i in rows], quantity):
        rows = [min(rows, key=lambda i: measures.preference(labels[i], quantity))]
    return _only(body, rows, labels), [labels[i] for i in rows]


def _chosen_rows(block: Block, labels: list[Cell]) -> list[int]:
    """A letter chooses one curve, and a header such as Ask every curve that has it."""
    at = block.turn().chosen(labels)
    if headers.key_of(labels[at]) != headers.key_of(block.hints.column):
        return [at]
    return [i for i, label in enumerate(labels) if label == labels[at]]


def _with_upper_headers(body: Body, name_at: int) -> list[Cell]:
    """Of two header rows, the upper one often says what the figures are, or whose."""
    labels = body.block.column(name_at)
    if not (body.block.turned and name_at and is_empty(body.labels[0])):
        return labels
    pairs = zip(spread_right(body.block.column(0)), labels, strict=True)
    return [b if isinstance(b, Mapped) else f"{to_text(a)} {to_text(b)}" for a, b in pairs]


def _is_descriptor(label: Cell) -> bool:
    return len(to_text(label)) > 1 and headers.is_plainly(label, "tenor", "row")


def _refuse_second_tenors(body: Body, labels: list[Cell]) -> None:
    """Curves side by side, each with its tenors, can share the first only if all are the same."""
    block, hints = body.block, body.block.hints
    for i, label in enumerate(labels if block.turned else ()):
        if headers.is_plainly(label, "tenor") and 0 < i < block.height - 1 and len(str(label)) > 1:
            pairs = zip(block.row(i), body.labels, strict=True)
            if any(to_text(own) != to_text(first) for own, first in list(pairs)[1:]):
                remedy = f" with {hints.remedy('range', 'CELLS')}" if hints.source == "file" else ""
                raise InputError(
                    f"A second table starts at {block.row_name(i)} of {hints.name}. "
                    f"Choose one{remedy}."
                )


def _without_changes(body: Body, labels: list[Cell]) -> Body:
    """Among names, only a plain change or deviation is none: Change Healthcare is a firm."""
    if len(labels) > _MOST_NAMES:
        return body

    def is_change(cell: Cell) -> bool:
        label, words = understand(cell), headers.words_of(cell)
        if label.is_understood and {"std", "stdev", "deviation", "error"} & set(words):
            return True
        if "change" not in label.marks or to_text(cell).isupper():
            return False
        return label.is_understood or understand(words[-1]).measure == CHANGED

    def is_aside(i: int) -> bool:
        """An agency prints standard deviations in brackets, under each rating's row."""
        cells = [to_text(cell) for cell in body.block.line(i).cells]
        return is_empty(labels[i]) and all(each[0] + each[-1] == "()" for each in cells if each)

    rows = [i for i, cell in enumerate(labels) if not (is_change(cell) or is_aside(i))]
    return _only(body, rows, labels) if rows else body


def _only(body: Body, rows: list[int], labels: list[Cell]) -> Body:
    block = body.block
    others = np.setdiff1d(np.arange(block.height), rows).tolist()
    for i in others:
        block.account.leave_out(block.row_name(i), labels[i], why_not(labels[i]))
    if others:
        body.notes.append(
            f"Left out {listing([labels[i] or block.row_name(i) for i in others], 6)}."
        )
    return replace(body, block=block.with_rows(rows))
