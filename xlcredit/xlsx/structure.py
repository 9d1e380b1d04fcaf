"""Change what surrounds a workbook's cells: formulas' text, names, sheets and shading.

As in the patcher, every other byte stays as it is.
"""

import posixpath
import re
from collections.abc import Callable, Iterable, Sequence
from html import escape, unescape
from itertools import count
from typing import NamedTuple

from xlcredit.xlsx.addresses import Area
from xlcredit.xlsx.package import Package, relationships_of

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
_RELATIONSHIPS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
_TYPES = "[Content_Types].xml"
_ATTRIBUTES = r"""(?:\s+[\w:]+\s*=\s*(?:"[^"]*"|'[^']*'))*\s*"""
_FORMULA_TAGS = "f|formula[12]?|definedName|calculatedColumnFormula|totalsRowFormula"
_FORMULA = re.compile(rf"(<(?:\w+:)?(?:{_FORMULA_TAGS}){_ATTRIBUTES}>)([^<]+)")
# The elements that the schema puts before each one that we add.
_BEFORE_NAMES = "sheets|functionGroups|externalReferences"
_BEFORE_LOOKS = "numFmts|fonts|fills|borders|cellStyleXfs|cellXfs|cellStyles"
_BEFORE_SHADING = (
    "sheetData|sheetCalcPr|sheetProtection|protectedRanges|scenarios|autoFilter|sortState|"
    "dataConsolidate|customSheetViews|mergeCells|phoneticPr|conditionalFormatting"
)


class Name(NamedTuple):
    name: str
    formula: str
    comment: str = ""
    hidden: bool = False


def rewrite_formulas(package: Package, part: str, rewritten: Callable[[str], str]) -> None:
    """Those of cells, conditional formats, validations, tables and defined names alike."""

    def replaced(match: re.Match[str]) -> str:
        new = rewritten(old := unescape(match[2]))
        return match[0] if new == old else match[1] + escape(new, quote=False)

    _write(package, part, _FORMULA.sub(replaced, _read(package, part)))


def add_names(package: Package, names: Iterable[Name]) -> None:
    def element(name: Name) -> str:
        comment = f' comment="{escape(name.comment)}"' if name.comment else ""
        hidden = ' hidden="1"' if name.hidden else ""
        formula = escape(name.formula, quote=False)
        return f'<definedName name="{name.name}"{comment}{hidden}>{formula}</definedName>'

    if added := "".join(map(element, names)):
        _append(package, package.workbook_part, "definedNames", added, _BEFORE_NAMES)


def remove_names(package: Package, pattern: str) -> None:
    _remove(package, package.workbook_part, "definedName", rf"""\sname\s*=\s*["']{pattern}["']""")
    _remove(package, package.workbook_part, "definedNames", r"^[^>]*>\s*</")


def add_sheet(package: Package, name: str, body: str, hidden: bool = False) -> str:
    """The new last sheet's part. `body` is the XML inside its root."""
    part, link = _add_part(package, "worksheet", "worksheets/sheet", body)
    sheets = package.xml(package.workbook_part).findall("{*}sheets/{*}sheet")
    number = 1 + max(int(sheet.attrib["sheetId"]) for sheet in sheets)
    state = ' state="hidden"' if hidden else ""
    element = f'<sheet name="{escape(name)}" sheetId="{number}"{state}'
    element += f' xmlns:r="{_RELATIONSHIPS}" r:id="{link}"/>'
    _append(package, package.workbook_part, "sheets", element)
    return part


def remove_sheet(package: Package, part: str) -> None:
    main = package.workbook_part
    [link] = (key for key, target in package.related(main, "worksheet").items() if target == part)
    sheets = package.xml(main).findall("{*}sheets/{*}sheet")
    place = next(n for n, sheet in enumerate(sheets) if link in sheet.attrib.values())
    _remove(package, main, "sheet", rf""":id\s*=\s*["']{re.escape(link)}["']""")
    _remove(package, main, "definedName", rf"""\slocalSheetId\s*=\s*["']{place}["']""")
    _remove(package, relationships_of(main), "Relationship", rf"""["']{re.escape(link)}["']""")
    _remove(package, _TYPES, "Override", rf"""["']/{re.escape(part)}["']""")
    del package.parts[part]
    package.parts.pop(relationships_of(part), None)

    def renumbered(match: re.Match[str]) -> str:
        number = int(match[2])
        return match[1] + str(0 if number == place else number - (number > place))

    numbers = r"""(\s(?:localSheetId|activeTab|firstSheet)\s*=\s*["'])(\d+)"""
    _write(package, main, re.sub(numbers, renumbered, _read(package, main)))


def shade(package: Package, part: str, areas: Sequence[Area], condition: str, look: str) -> None:
    """Add a conditional format. `look` is the XML inside its differential style."""
    priorities = re.findall(r"""\spriority\s*=\s*["'](\d+)""", xml := _read(package, part))
    element = (
        f'<conditionalFormatting sqref="{" ".join(area.a1 for area in areas)}">'
        f'<cfRule type="expression" dxfId="{_look_number(package, look)}" '
        f'priority="{max(map(int, priorities), default=0) + 1}">'
        f"<formula>{escape(condition, quote=False)}</formula></cfRule></conditionalFormatting>"
    )
    place = _end_of(xml, _BEFORE_SHADING)
    _write(package, part, xml[:place] + _prefixed(element, xml) + xml[place:])


def unshade(package: Package, part: str, word: str) -> None:
    """Remove the conditional formats whose condition holds `word`."""
    _remove(package, part, "cfRule", re.escape(word))
    _remove(package, part, "conditionalFormatting", r"^[^>]*>\s*</")


def untype_empty_cells(package: Package, part: str) -> None:
    """openpyxl calls an empty cell a number, which some programs then read as 0."""
    empty = r'(<c r="\w+"(?: s="\d+")?) t="n"(?=\s*/>|></c>)'
    _write(package, part, re.sub(empty, r"\1", _read(package, part)))


def _look_number(package: Package, look: str) -> int:
    parts = package.related(package.workbook_part, "styles").values()
    part = next(iter(parts), None) or _add_part(package, "styles", "styles", "", "styleSheet")[0]
    xml = _read(package, part)
    listed = _elements("dxfs").search(xml)
    looks = [match[0] for match in _elements("dxf").finditer(listed[0] if listed else "")]
    if _prefixed(element := f"<dxf>{look}</dxf>", xml) in looks:
        return looks.index(_prefixed(element, xml))
    _append(package, part, "dxfs", element, _BEFORE_LOOKS)
    counted = r"""(<(?:\w+:)?dxfs\s+count\s*=\s*["'])\d+"""
    _write(package, part, re.sub(counted, rf"\g<1>{len(looks) + 1}", _read(package, part), count=1))
    return len(looks)


def _add_part(package: Package, kind: str, stem: str, body: str, root: str = "") -> tuple[str, str]:
    """A new part of the workbook, and the id of the link to it."""
    main, root = package.workbook_part, root or kind
    folder, links = posixpath.dirname(main), _read(package, relationships_of(main))
    targets = (f"{stem}{n}.xml" for n in count(1))
    target = next(each for each in targets if posixpath.join(folder, each) not in package.parts)
    link = next(f"rId{n}" for n in count(1) if not re.search(rf"""["']rId{n}["']""", links))
    part = posixpath.join(folder, target)
    package.parts[part] = f'<{root} xmlns="{MAIN}">{body}</{root}>'.encode()
    relationship = f'<Relationship Id="{link}" Type="{_RELATIONSHIPS}/{kind}" Target="{target}"/>'
    _append(package, relationships_of(main), "Relationships", relationship)
    content = f"application/vnd.openxmlformats-officedocument.spreadsheetml.{kind}+xml"
    _append(package, _TYPES, "Types", f'<Override PartName="/{part}" ContentType="{content}"/>')
    return part, link


def _append(package: Package, part: str, parent: str, children: str, after: str = "") -> None:
    """A parent that is missing is made, behind the last of the elements `after`."""
    xml = _read(package, part)
    if (found := _elements(parent).search(xml)) and found["body"] is not None:
        start = end = found.end("body")
    else:
        start, end = found.span() if found else (_end_of(xml, after),) * 2
        children = f"<{parent}>{children}</{parent}>"
    _write(package, part, xml[:start] + _prefixed(children, xml) + xml[end:])


def _remove(package: Package, part: str, tag: str, holding: str) -> None:
    def kept(element: re.Match[str]) -> str:
        return "" if re.search(holding, element[0], re.IGNORECASE) else element[0]

    _write(package, part, _elements(tag).sub(kept, _read(package, part)))


def _end_of(xml: str, tags: str) -> int:
    """Where the first run of elements with these tags ends; with none, the start of the root."""
    pattern = _elements(tags)
    if not (found := pattern.search(xml)):
        return _root(xml).end()
    while following := pattern.match(xml, len(xml) - len(xml[found.end() :].lstrip())):
        found = following
    return found.end()


def _elements(tags: str) -> re.Pattern[str]:
    tag = rf"(?P<tag>(?:\w+:)?(?:{tags}))"
    return re.compile(rf"<{tag}{_ATTRIBUTES}(?:/>|>(?P<body>.*?)</(?P=tag)\s*>)", re.DOTALL)


def _root(xml: str) -> re.Match[str]:
    root = re.search(rf"<((?:\w+:)?)\w+{_ATTRIBUTES}>", xml)
    assert root is not None
    return root


def _prefixed(elements: str, xml: str) -> str:
    """With the namespace prefix, if any, that the part gives its own elements."""
    return re.sub(r"<(/?)", rf"<\g<1>{_root(xml)[1]}", elements)


def _read(package: Package, part: str) -> str:
    return package.parts[part].decode(errors="surrogateescape")


def _write(package: Package, part: str, xml: str) -> None:
    package.parts[part] = xml.encode(errors="surrogateescape")
