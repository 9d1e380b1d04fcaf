"""Links to other workbooks and to add-ins. Each holds a path on the computer that made it."""

import re
from collections.abc import Callable, Container

from xlcredit.xlsx.package import Package

_REFERENCE = re.compile(r"<((?:\w+:)?externalReference)\s[^>]*?:id=[\"']([^\"']+)[^>]*>(?:</\1>)?")
_NAME = re.compile(r"<((?:\w+:)?definedName)\s[^>]*?\bname=[\"']([^\"']+)[^>]*>([^<]*)</\1>")
# Where a part may hold a formula: cells, rules, names, tables, charts, shapes and controls.
_FORMULA = re.compile(
    r"(<(?:\w+:)?(?:f|definedName|\w*[Ff]ormula\d?|Fmla\w+)(?:\s[^>]*)?>"
    r'|\s(?:macro|link|textlink|fmla\w+)=")'
    r'((?<=>)[^<]+|(?<=")[^"]+)'
)
_TEXT_OR_LINK = re.compile(r'"[^"<>]*"|&quot;.*?&quot;|(?<![\w\[\]])\[([1-9]\d*)\](?![\],:])')


def drop_unused_links(package: Package) -> None:
    """Drop each link that nothing refers to, with any unused name that leads through a link."""
    main = package.workbook_part
    if not package.related(main, "externalLink"):
        return
    if not package.related(main, "vbaProject"):  # a macro may use any name
        _drop_unused_names(package)
    places = range(1, len(_REFERENCE.findall(_text(package, main))) + 1)
    drop_links(package, set(places) - used_links(package))


def used_links(package: Package) -> set[int]:
    """The numbers of the links that formulas refer to."""
    if not package.related(package.workbook_part, "externalLink"):
        return set()
    formulas = _formulas(package)
    return {int(number) for text in formulas for number in _TEXT_OR_LINK.findall(text) if number}


def drop_links(package: Package, unwanted: Container[int]) -> None:
    main = package.workbook_part
    links = package.related(main, "externalLink")
    numbers: dict[int, int] = {}
    for number, reference in enumerate(list(_REFERENCE.finditer(_text(package, main))), 1):
        if number not in unwanted or reference[2] not in links:
            numbers[number] = len(numbers) + 1
        else:
            _substitute(package, main, re.escape(reference[0]), "")
            package.drop(links[reference[2]], main)
    _substitute(package, main, r"<((?:\w+:)?externalReferences)>\s*</\1>", "")
    if any(old != new for old, new in numbers.items()):
        _renumber(package, numbers)


def drop_own_folder(package: Package) -> None:
    """Excel records the folder in which it last saved the workbook."""
    element = r"<(\w+:AlternateContent)\b[^>]*>\s*<\w+:Choice[^>]*>\s*<\w+:absPath\s.*?</\1>"
    _substitute(package, package.workbook_part, f"(?s){element}", "")


def _drop_unused_names(package: Package) -> None:
    main = package.workbook_part
    while True:
        formulas = " ".join(_formulas(package)).lower()
        unused = [
            name[0]
            for name in _NAME.finditer(_text(package, main))
            if any(_TEXT_OR_LINK.findall(name[3]))
            and not re.search(_use_of(name[2].lower()), formulas)
        ]
        if not unused:
            break
        _substitute(package, main, "|".join(map(re.escape, unused)), "")
    _substitute(package, main, r"<((?:\w+:)?definedNames)>\s*</\1>", "")


def _use_of(name: str) -> str:
    """A pattern for a name of this workbook's. [1]!name is another's, and [0]!name is its own."""
    return rf"(?<![\w.])(?<![1-9]\]!){re.escape(name)}(?![\w.])"


def _renumber(package: Package, numbers: dict[int, int]) -> None:
    """A formula refers to a link by its place in the workbook's list."""

    def link(match: re.Match[str]) -> str:
        return f"[{numbers.get(int(match[1]), match[1])}]" if match[1] else match[0]

    for part in _parts_with_formulas(package):
        _substitute(package, part, _FORMULA, lambda m: m[1] + _TEXT_OR_LINK.sub(link, m[2]))


def _formulas(package: Package) -> list[str]:
    parts = _parts_with_formulas(package)
    return [match[2] for part in parts for match in _FORMULA.finditer(_text(package, part))]


def _parts_with_formulas(package: Package) -> list[str]:
    parts = [part for part in package.parts if part.endswith((".xml", ".vml"))]
    return [part for part in parts if "externalLink" not in part and "sharedStrings" not in part]


def _text(package: Package, part: str) -> str:
    return package.parts[part].decode(errors="surrogateescape")


def _substitute(
    package: Package,
    part: str,
    old: str | re.Pattern[str],
    new: str | Callable[[re.Match[str]], str],
) -> None:
    package.parts[part] = re.sub(old, new, _text(package, part)).encode(errors="surrogateescape")
