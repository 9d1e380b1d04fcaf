"""A footnote that gives a unit, a scale or a period speaks only of the headers that cite it."""

import re

from xlcredit_udfs.reading.block import HEADER_DEPTH, Block
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.reading.mapping import header_row

_MARK = r"[*†‡§]+|[¹²³⁴⁵⁶⁷⁸⁹]|\(\w\)|\[\w\]"
_FOOTNOTE = re.compile(rf"\s*({_MARK})\s*([^;]+);?(.*)")
_CITATION = re.compile(rf"(.+?)\s*({_MARK})\s*")


def with_footnotes_in_headers(block: Block) -> Block:
    """Under "* in billions", the header "Debt*" becomes "Debt (in billions)"."""
    top = header_row(block)
    if top is None:
        return block
    cited = {
        j: found
        for j, header in enumerate(block.row(top))
        if isinstance(header, str) and (found := _CITATION.fullmatch(header))
    }
    spent = set()
    for i in range(max(top + 1, block.height - HEADER_DEPTH), block.height) if cited else ():
        line = block.line(i)
        note = _FOOTNOTE.fullmatch(str(line.cells[0])) if len(line.cells) == 1 else None
        columns = [j for j, found in cited.items() if note and found[2] == note[1]]
        if not (note and columns and _gives_a_unit(note[2])):
            continue
        for j in columns:
            block = block.with_cell(top, j, f"{cited[j][1]} ({note[2].strip(' .')})")
        block.account.add(line.where, note[2], "footnote", "", "a header cites it")
        if note[3].strip():
            block = block.with_cell(i, block.row(i).index(line.cells[0]), f"Note: {note[3]}")
        else:
            spent.add(i)
    return block.without_rows(spent) if spent else block


def _gives_a_unit(text: str) -> bool:
    label = understand(text)
    says = label.unit or label.scale or label.currency or label.time_unit or label.period != 1
    return bool(says) and label.is_understood and label.number is None
