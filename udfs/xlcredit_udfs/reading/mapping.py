"""The user's last word: `--map ROLE=COLUMN[:UNIT]`, `ROLE=*[:UNIT]` and `ROLE=VALUE`."""

import re
from collections.abc import Mapping
from dataclasses import replace

from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, Grid, is_empty
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.block import HEADER_DEPTH, Block, NoTable, listing
from xlcredit_udfs.reading.hints import column_letter
from xlcredit_udfs.reading.labels import Label, Mapped, understand
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.text import POINT, tidy, to_figure, to_tenor, to_text

_IGNORE = "ignore"
_SECOND_FILES = r"[a-z_]+\.\w"


def with_choices(block: Block, roles: Mapping[str, str], takes_tenors: bool = False) -> Block:
    """The block with the user's choices in its headers. `roles` has each role by its spellings."""
    for choice in filter(None, map(str.strip, (block.hints.map or "").split("|"))):
        if re.match(_SECOND_FILES, choice.lower()):
            continue
        word, equals, rest = (part.strip() for part in choice.partition("="))
        if not (word and equals and rest):
            raise InputError(
                f"The map '{choice}' is not of the form ROLE=COLUMN, such as spread=Level:bp."
            )
        target, unit = _split(rest)
        tenor = to_tenor(word) if takes_tenors else None
        role = roles.get(headers.key_of(word)) or roles.get(word.lower())
        if tenor is None and role is None and word.lower() != _IGNORE:
            known = ", ".join([*dict.fromkeys(roles.values()), _IGNORE])
            raise InputError(f"There is no role '{word}' to map. The roles are: {known}.")
        said = replace(unit, quantities=(role,) if role else (), tenor=tenor)
        block = _with_choice(block, word.lower() if role is None else role, target, said)
    return block


def _split(text: str) -> tuple[str, Label]:
    target, colon, words = text.rpartition(":")
    unit = understand(f"in {words}")
    says = unit.unit or unit.scale or unit.currency or unit.time_unit or unit.period != 1
    if colon and target and unit.is_understood and (says or "annual" in unit.marks):
        return target.strip(), unit
    return text, Label()


def _with_choice(block: Block, role: str, target: str, said: Label) -> Block:
    if target == "*" and said.quantities:
        return replace(block, everywhere={**block.everywhere, role: said})
    is_value = to_figure(target, POINT) is not None or is_date(target)
    is_value = is_value or (role in ("tenor", "t", "maturity") and to_tenor(target) is not None)
    takes_value = bool(said.quantities)
    found = None if is_value and takes_value else _header_named(block, target)
    if found is None and not (is_value and takes_value):
        block, found = _header_of_letter(block, target)
    if found is None:
        if not takes_value or not (is_value or role in ("name", "currency")):
            raise NoTable(
                f"There is no column '{target}' in {block.hints.name} to map. It has: "
                f"{listing(block.row(header_row(block) or 0))}. A unit after a colon is one "
                "such as percent, bp, decimal, millions, months or daily."
            )
        mark = {"percent": "%", "bp": "bp"}.get(said.unit, "")
        return replace(block, given={**block.given, role: target + mark})
    i, j = found
    if role != _IGNORE:
        return _relabelled(block, i, j, said)
    is_row = j == 0 and i > (header_row(block) or 0)
    where = block.row_name(i) if is_row else block.column_name(j)
    block.account.leave_out(where, block.cell(i, j), "as you asked")
    if is_row:
        return block.without_rows({i})
    return block.without_columns({j}) if j else block.without_first_column(i)


def _relabelled(block: Block, i: int, j: int, said: Label) -> Block:
    text = to_text(block.cell(i, j)) or block.column_name(j)
    own = understand(text)
    is_annual = "annual" in said.marks or said.period != 1
    label = Label(
        said.quantities,
        said.marks,
        unit=said.unit or own.unit,
        scale=said.scale or own.scale,
        currency=said.currency or own.currency,
        period=said.period if is_annual else own.period,
        time_unit=said.time_unit or own.time_unit,
        tenor=said.tenor,
    )
    return block.with_cell(i, j, Mapped(text, label))


def _header_named(block: Block, target: str) -> tuple[int, int] | None:
    """A header along the top, or else down the first column."""
    top = header_row(block) or 0
    rows = sorted(range(min(block.height, HEADER_DEPTH)), key=lambda i: (i < top, i))
    heads = {i for i in rows[:4] if i == top or all(map(_is_label, block.row(i)[1:]))}
    places = [(i, j) for i in rows for j in range(block.width) if i in heads or i < top or not j]
    is_letter = bool(re.fullmatch("[A-Za-z]{1,2}", target))
    for same in (lambda cell: tidy(to_text(cell)).casefold(), headers.key_of):
        wanted = same(target)
        for i, j in places if wanted else ():
            # The rating B in the data must not pass for column B.
            if same(block.cell(i, j)) == wanted and (i == top or not is_letter):
                return i, j
    return None


def _header_of_letter(block: Block, target: str) -> tuple[Block, tuple[int, int] | None]:
    letters = [column_letter(block.hints.first_column + column) for column in block.columns]
    if target.upper() not in letters:
        return block, None
    top = header_row(block)
    if top is None:
        hints = replace(block.hints, first_row=block.hints.first_row - 1)
        grid: Grid = [[None] * len(block.grid[0]), *block.grid]
        rows = [block.rows[0], *(row + 1 for row in block.rows)]
        block, top = replace(block, grid=grid, rows=rows, hints=hints), 0
    return block, (top, letters.index(target.upper()))


def header_row(block: Block) -> int | None:
    """The first row that is full enough to be a header, unless it already holds data."""
    depth = range(min(block.height, HEADER_DEPTH))
    filled = [[cell for cell in block.row(i) if not is_empty(cell)] for i in depth]
    enough = min(max(2, max(map(len, filled)) / 2), block.width)
    full = [i for i in depth if len(filled[i]) >= enough]
    for i in full:
        words = [cell for cell in filled[i] if _is_word(cell)]
        corner = filled[i][0]
        is_corner = headers.has_role(corner, "name", "date", "tenor") and len(filled[i]) > 2
        if len(words) > len(filled[i]) / 2 or is_corner:
            return i
    return None


def _is_label(cell: Cell) -> bool:
    return is_empty(cell) or _is_word(cell)


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and to_figure(cell, POINT) is None and not is_date(cell)
