"""A workbook's portable copy, and the way back. Either only renames the calls in its formulas."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

from xlcredit.formulas.answers import Answer
from xlcredit.lambdas.arguments import StaysFrozen
from xlcredit.lambdas.frozen import FROZEN, KEYS, SHAPES, VALUES, frozen_name, key_of
from xlcredit.lambdas.frozen_sheets import (
    add_frozen_list,
    add_results,
    rectangles,
    remove_frozen_sheets,
)
from xlcredit.lambdas.helpers import NAMES
from xlcredit.lambdas.library import LIVE, portable_form, with_helpers
from xlcredit.lambdas.stored_form import LONGEST_FORMULA, LONGEST_TEXT, stored
from xlcredit.xlsx import structure
from xlcredit.xlsx.addresses import Address, Area
from xlcredit.xlsx.bare_names import called_in, with_bare_names, with_prefixes
from xlcredit.xlsx.contents import Contents
from xlcredit.xlsx.links import drop_links, used_links
from xlcredit.xlsx.package import Package
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import CellError
from xlcredit_udfs.registry import all_functions

CALIBRATED = "Calibrate wrote these numbers, and they do not follow its inputs"
# A formula's place: its sheet and its text. Defined names have no sheet, and count as one.
_Place = tuple[str, str]
_IN_NAMES: _Place = ("", "")


def live_names(contents: Contents) -> list[str]:
    """The functions that a portable copy defines."""
    return [name for name in all_functions() if ("", (LIVE + name).lower()) in contents.names]


def is_portable(contents: Contents) -> bool:
    """Repair formulas leaves a copy's names behind, so a workbook's calls decide what it is."""
    calls = [formula.text for formula in contents.formulas.values() if called_in(formula.text)]
    return not calls or any(LIVE in text.upper() for text in calls)


def restored(package: Package, contents: Contents) -> Package:
    """The workbook for the add-in again, without all that `made_portable` added.

    The link to the add-in's file goes too, since Excel would ask each recipient for that file.
    """
    package = Package(dict(package.parts), package.comment)
    links = used_links(package)
    remove_frozen_sheets(package, contents)
    ours = "|".join([r"_\w+", r"FROZEN\.\w+", *all_functions()])
    structure.remove_names(package, f"{re.escape(LIVE)}(?:{ours})")
    for part in _parts_with_formulas(package):
        structure.rewrite_formulas(package, part, with_bare_names)
    drop_links(package, links - used_links(package))
    return package


def made_portable(
    package: Package,
    contents: Contents,
    answers: Sequence[Answer],
    calibrated: Iterable[Address] = (),
    also: Iterable[str] = (),
) -> tuple[Package, dict[Area, str]]:
    """The copy of a workbook whose calls gave `answers`, and why each of its areas is frozen.

    `calibrated` cells hold a macro's results. The functions in `also` are defined even if unused.
    """
    package = Package(dict(package.parts), package.comment)
    plan = _Plan(contents, answers)
    sheet_of = {part: sheet for sheet, part in contents.sheets.items()}
    used = {LIVE + name for name in also if _is_live(name)}
    for part in _parts_with_formulas(package):
        used |= _rename_calls(package, part, sheet_of.get(part, ""), plan)
        structure.untype_empty_cells(package, part)
    names = _definitions(used, {*(name for _, name in contents.names), *contents.tables})
    if any(name.startswith(FROZEN) for name in used):
        results = {
            key_of(answer.function, answer.cells): answer.result
            for answer in answers
            if plan.reason(plan.place_of(answer), answer.function.name)
            or plan.reason(_IN_NAMES, answer.function.name)
        }
        names += add_results(package, contents, results)
    frozen = _by_area({**dict.fromkeys(calibrated, CALIBRATED), **dict(plan.cells())}, contents)
    if frozen:
        names.append(add_frozen_list(package, contents, frozen))
    structure.add_names(package, names)
    return package, frozen


class _Plan:
    """Which calls are frozen. One call that must be freezes its function in that whole formula."""

    def __init__(self, contents: Contents, answers: Sequence[Answer]) -> None:
        self._contents, self._answers = contents, answers
        self._reasons: dict[tuple[_Place, str], str] = {}
        for answer in answers:
            portable = portable_form(answer.function)
            try:
                if portable and not isinstance(answer.result[0][0], CellError):
                    portable.check(answer.arguments)
                elif portable and any(map(_holds_a_date, answer.arguments)):
                    raise StaysFrozen("it is given a date, which a formula would take for a number")
            except StaysFrozen as why:
                name = answer.function.name
                self._reasons[self.place_of(answer), name] = f"{name}: {why}"

    def place_of(self, answer: Answer) -> _Place:
        formula = self._contents.formulas.get(answer.cell)
        is_direct = formula and answer.function.name in called_in(formula.text)
        return (answer.cell.sheet, formula.text) if formula and is_direct else _IN_NAMES

    def reason(self, place: _Place, name: str) -> str:
        """Empty for a function that is live there."""
        if _is_live(name):
            return self._reasons.get((place, name), "")
        return f"{name} needs the add-in"

    def cells(self) -> Iterator[tuple[Address, str]]:
        """Each frozen cell, with its reasons."""
        reasons: dict[Address, set[str]] = defaultdict(set)
        for first, formula in self._contents.formulas.items():
            place = first.sheet, formula.text
            reasons[first].update(self.reason(place, name) for name in called_in(formula.text))
        for answer in self._answers:
            reasons[answer.cell].add(self.reason(self.place_of(answer), answer.function.name))
        for first, formula in self._contents.formulas.items():
            if why := "; ".join(sorted(filter(None, reasons[first]))):
                yield from ((cell, why) for cell in formula.area.cells())


def _holds_a_date(argument: Any) -> bool:
    is_range = isinstance(argument, list)
    return any(map(_holds_a_date, argument)) if is_range else isinstance(argument, date)


@cache
def _is_live(name: str) -> bool:
    return portable_form(all_functions()[name]) is not None or LIVE + name in NAMES


def _rename_calls(package: Package, part: str, sheet: str, plan: _Plan) -> set[str]:
    """Returns the names that the part now calls."""
    used: set[str] = set()

    @cache
    def renamed(text: str) -> str:
        place = (sheet, text.removeprefix("=")) if sheet else _IN_NAMES
        prefixes = {name: FROZEN if plan.reason(place, name) else LIVE for name in called_in(text)}
        used.update(prefix + name for name, prefix in prefixes.items())
        formula = with_prefixes(text, prefixes)
        if len(formula) > max(len(text), LONGEST_FORMULA):
            raise InputError(
                f"The formula ={text[:40]}... in {sheet or 'a name'} would be longer than Excel's "
                f"{LONGEST_FORMULA:,} characters. Split it over several cells."
            )
        return formula

    structure.rewrite_formulas(package, part, renamed)
    return used


def _definitions(used: Collection[str], taken: Collection[str]) -> list[structure.Name]:
    comments = {}
    for name in used:
        function = all_functions()[name.rpartition(".")[2]]
        comments[name] = function.summary[:LONGEST_TEXT]
        if name.startswith(FROZEN):
            comments[frozen_name(function)] = "A stored result, or #N/A if the inputs have changed."
    return [
        structure.Name(
            name, stored(formula, taken), comments.get(name, ""), hidden=name not in used
        )
        for name, formula in with_helpers(used, but=(KEYS, SHAPES, VALUES)).items()
    ]


def _by_area(reasons: Mapping[Address, str], contents: Contents) -> dict[Area, str]:
    cells: dict[str, list[Address]] = defaultdict(list)
    for cell, reason in reasons.items():
        cells[reason].append(cell)
    areas = {area: reason for reason, group in cells.items() for area in rectangles(group)}
    order = list(contents.sheets)
    return dict(sorted(areas.items(), key=lambda entry: (order.index(entry[0].sheet), entry[0])))


def _parts_with_formulas(package: Package) -> list[str]:
    sheets = list(package.related(package.workbook_part, "worksheet").values())
    tables = [table for sheet in sheets for table in package.related(sheet, "table").values()]
    return [package.workbook_part, *sheets, *tables]
