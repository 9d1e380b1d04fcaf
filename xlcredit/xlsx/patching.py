"""Change cells in a sheet's XML, and leave every other byte of the workbook as it is."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from html import escape
from typing import TypeVar

from xlcredit.xlsx.addresses import Address, Area, column_letters, parse_cell
from xlcredit.xlsx.package import Package
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, CellError

Item = TypeVar("Item")

# A newer error is stored as #VALUE! with metadata, and Excel refuses a file that spells it out.
_STORED_ERRORS = ("#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#N/A")
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def _element(tag: str) -> re.Pattern[str]:
    return re.compile(
        rf"<(?P<prefix>(?:\w+:)?){tag}(?P<attributes>(?:\s+[\w:]+\s*=\s*(?:\"[^\"]*\"|'[^']*'))*)"
        rf"\s*(?:/>|>(?P<body>.*?)</(?P=prefix){tag}\s*>)",
        re.DOTALL,
    )


_DATA, _ROW, _CELL, _FORMULA = map(_element, ("sheetData", "row", "c", "f"))
_POSITION = re.compile(r"""\sr\s*=\s*["'](\w+)""")


@dataclass(frozen=True)
class Change:
    """A cell's new value. A `computed` one is a formula's result, and the formula stays.

    Otherwise the cell becomes a constant. `spill` is the new extent of a dynamic array.
    """

    value: Cell
    computed: bool = False
    spill: Area | None = None


def patch_cells(
    package: Package, sheets: Mapping[str, str], changes: Mapping[Address, Change]
) -> None:
    by_sheet: dict[str, dict[int, dict[int, Change]]] = defaultdict(lambda: defaultdict(dict))
    for (sheet, row, column), change in changes.items():
        by_sheet[sheet][row][column] = change
    for sheet, rows in by_sheet.items():
        # Bytes that are not UTF-8 pass through; what we add is ASCII.
        xml = package.parts[sheets[sheet]].decode(errors="surrogateescape")
        if not (data := _DATA.search(xml)):
            raise InputError(f"The sheet '{sheet}' cannot be edited. Save it from Excel first.")
        xml = xml[: data.start()] + _patched_data(data, rows) + xml[data.end() :]
        package.parts[sheets[sheet]] = xml.encode(errors="surrogateescape")


def drop_calculation_chain(package: Package) -> None:
    """Excel rebuilds a missing chain, but calls a file damaged if its chain lists a constant."""
    main = package.workbook_part
    for part in package.related(main, "calcChain").values():
        package.drop(part, main)


def xml_text(text: str) -> str:
    text = _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", escape(text, quote=False))
    return text.encode("ascii", "xmlcharrefreplace").decode()


def _patched_data(data: re.Match[str], rows: Mapping[int, Mapping[int, Change]]) -> str:
    prefix = data["prefix"]

    def patched_row(row: int, old: re.Match[str] | None, changes: Mapping[int, Change]) -> str:
        def patched_cell(column: int, old: re.Match[str] | None, change: Change) -> str:
            return _cell(prefix, f"{column_letters(column)}{row}", old, change)

        body = (old and old["body"]) or ""
        cells = _merged(body, _CELL, lambda a1: parse_cell(a1)[1], changes, patched_cell)
        attributes = old["attributes"] if old else f' r="{row}"'
        return f"<{prefix}row{attributes}>{''.join(cells)}</{prefix}row>"

    body = "".join(_merged(data["body"] or "", _ROW, int, rows, patched_row))
    return f"<{prefix}sheetData{data['attributes']}>{body}</{prefix}sheetData>"


def _merged(
    xml: str,
    pattern: re.Pattern[str],
    number: Callable[[str], int],
    changes: Mapping[int, Item],
    patched: Callable[[int, re.Match[str] | None, Item], str],
) -> Iterator[str]:
    """The rows of a sheet or the cells of a row, with changed and new ones in their places."""
    pending = sorted(changes, reverse=True)
    position = copied = end = 0
    for old in pattern.finditer(xml):
        if not pending:
            break
        stated = _POSITION.search(old["attributes"])
        position = number(stated[1]) if stated else position + 1
        end = old.end()
        while pending and pending[-1] <= position:
            target = pending.pop()
            yield xml[copied : old.start()]
            yield patched(target, old if target == position else None, changes[target])
            copied = end if target == position else old.start()
    yield xml[copied:end]
    for target in reversed(pending):
        yield patched(target, None, changes[target])
    yield xml[end:]


def _cell(prefix: str, a1: str, old: re.Match[str] | None, change: Change) -> str:
    attributes = (
        _without(old["attributes"], "t|vm" if change.computed else "t|vm|cm") if old else ""
    )
    if not _POSITION.search(attributes):
        attributes = f' r="{a1}"{attributes}'
    found = _FORMULA.search(old["body"] or "") if old and change.computed else None
    formula = found[0] if found else ""
    if change.spill:
        formula = re.sub(
            r"""(\sref\s*=\s*["'])[^"']*""", rf"\g<1>{change.spill.a1}", formula, count=1
        )
    kind, value = _stored(change, prefix)
    return f"<{prefix}c{attributes}{kind}>{formula}{value}</{prefix}c>"


def _stored(change: Change, prefix: str) -> tuple[str, str]:
    """The type attribute and the value element."""
    value = change.value
    if value is None or (value == "" and not change.computed):
        return "", ""
    if isinstance(value, CellError):
        kind, text = ' t="e"', str(value) if value in _STORED_ERRORS else "#VALUE!"
    elif isinstance(value, bool):
        kind, text = ' t="b"', str(int(value))
    elif not isinstance(value, str):
        kind, text = "", repr(value).removesuffix(".0")
    elif change.computed:
        kind, text = ' t="str"', xml_text(value)
    else:
        run = f'<{prefix}t xml:space="preserve">{xml_text(value)}</{prefix}t>'
        return ' t="inlineStr"', f"<{prefix}is>{run}</{prefix}is>"
    return kind, f"<{prefix}v>{text}</{prefix}v>"


def _without(attributes: str, names: str) -> str:
    return re.sub(rf"""\s+(?:{names})\s*=\s*(?:"[^"]*"|'[^']*')""", "", attributes)
