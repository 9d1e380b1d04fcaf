"""A header of tenors that takes several rows: banners above it, and fields below it."""

from dataclasses import replace

from xlcredit_udfs.cells import Cell, is_empty
from xlcredit_udfs.reading import figures, headers
from xlcredit_udfs.reading.block import Block
from xlcredit_udfs.reading.body import Body, body_of
from xlcredit_udfs.reading.labels import Mapped, understand
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.text import is_missing, to_text

_DEEPEST = 8
_VENDORS_ROWS = ("code", "currency", "ccy", "mnemonic", "datatype", "field", "ticker", "ric")


def body_under(block: Block, header: int) -> Body:
    """The rows under the tenors, with the rows that go on with the header joined to it."""
    body = body_of(block, header)
    labels = body.labels
    if header:
        # In a header of two rows, "Rating" often stands in the upper one.
        labels = [
            above if is_empty(label) and _is_side(above) else label
            for above, label in zip(block.row(header - 1), labels, strict=True)
        ]
    rows = body.block
    tenors = [j for j, label in enumerate(labels) if headers.tenor_in(label) is not None]
    depth = 0
    for i in range(min(rows.height - 1, _DEEPEST) if tenors else 0):
        cells = [cell for cell in rows.row(i)[tenors[0] :] if not is_missing(cell)]
        if figures.has_figures([cell for cell in cells if not is_date(cell)]):
            break
        if cells and (_are_fields(cells) or _heads_the_data(rows.cell(i, 0))):
            depth = i + 1
    for i in range(depth):
        block.account.add(rows.row_name(i), rows.line(i).text, "header")
        labels = _joined(labels, rows.row(i), tenors[0])
    return replace(body, block=rows.with_rows(range(depth, rows.height)), labels=labels)


def _is_side(header: Cell) -> bool:
    return headers.has_role(header, "name", "date", "recovery", "lgd", "firms", "coupon")


def _are_fields(cells: list[Cell]) -> bool:
    labels = [understand(cell) for cell in cells if not headers.is_plainly(cell, "date")]
    return all(each.is_understood and (each.measure or each.marks or each.unit) for each in labels)


def _heads_the_data(corner: Cell) -> bool:
    return headers.key_of(corner) in _VENDORS_ROWS or headers.is_plainly(corner, "date", "name")


def _joined(labels: list[Cell], fields: list[Cell], first_tenor: int) -> list[Cell]:
    """A tenor that is merged over Bid and Ask stands over the first of them only."""
    filled = [cell for cell in fields[first_tenor:] if not is_missing(cell)]
    is_understood = bool(filled) and _are_fields(filled)
    own = [label for label in labels[first_tenor:] if not is_empty(label)]
    # A tenor that repeats stands over the names.
    are_names = len(set(own)) < len(own) or len(own) == 1 < len(filled)
    joined: list[Cell] = []
    above: Cell = None
    for j, (label, field) in enumerate(zip(labels, fields, strict=True)):
        above = above if is_empty(label) else label
        if isinstance(label, Mapped) or is_empty(field):
            joined.append(label)
        elif _is_side(field) and (j < first_tenor or is_empty(label)):
            joined.append(field)
        elif j >= first_tenor and is_understood:
            joined.append(f"{to_text(above)} {to_text(field)}")
        elif j >= first_tenor and are_names:
            joined.append(f"{to_text(field)} {to_text(above)}")
        else:
            joined.append(label)
    return joined


def banner_of(head: Block) -> list[Cell]:
    """The row over the tenors, each text spread over the empty cells to its right."""
    if head.turned or head.height < 2:
        return [None] * head.width
    return spread_right(head.row(head.height - 2))


def spread_right(cells: list[Cell]) -> list[Cell]:
    for j in range(1, len(cells)):
        if is_empty(cells[j]):
            cells[j] = cells[j - 1]
    return cells
