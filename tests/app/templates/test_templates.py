"""Every template: the stored workbook is what its module generates, and is fit to be shown."""

import re
from dataclasses import replace
from functools import cache
from pathlib import Path
from xml.etree.ElementTree import canonicalize

import pytest

from xlcredit.formulas.evaluation import evaluate_contents
from xlcredit.formulas.scope import Scope
from xlcredit.formulas.translation import Translation
from xlcredit.macros import FORMAT, FORMAT_VERSION, STATUS, TEMPLATE
from xlcredit.templates import all_templates
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.reading import read_contents
from xlcredit_udfs.cells import CellError
from xlcredit_udfs.registry import all_functions

WORKBOOKS = Path(__file__).parents[3] / "workbooks"
REGENERATE = "run: xlcredit templates workbooks --only "
NUMBER = re.compile(r"-?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
CELL_VALUE = re.compile(rb"<v>[^<]*</v>|<is>.*?</is>", re.DOTALL)
# A stored workbook has a digest of its values, which is added as it is written.
SEAL = re.compile(rb"<dc:identifier .*?</dc:identifier>")

each_template = pytest.mark.parametrize("name", all_templates())


@cache
def stored(name):
    package = Package.open(WORKBOOKS / f"{name}.xlsx")
    return package, read_contents(package)


def is_close(old, new):
    """Another CPU rounds differently, and an optimiser stops near the square root of that."""
    if isinstance(old, float):
        return new == pytest.approx(old, rel=1e-4, abs=1e-7)
    if isinstance(old, str) and isinstance(new, str) and NUMBER.split(old) == NUMBER.split(new):
        numbers = [[float(number) for number in NUMBER.findall(text)] for text in (old, new)]
        return numbers[1] == pytest.approx(numbers[0], rel=1e-2, abs=1e-7)
    return old == new


def has_same_layout(old, new):
    """All but the values. openpyxl spells the same XML differently when lxml is installed."""
    old, new = (SEAL.sub(b"", CELL_VALUE.sub(b"", xml)) for xml in (old, new))
    return old == new or len({canonicalize(xml, rewrite_prefixes=True) for xml in (old, new)}) == 1


def test_the_folder_holds_the_templates_and_no_other_workbook():
    assert {path.stem for path in WORKBOOKS.glob("[!~]*.xlsx")} == set(all_templates())


@each_template
def test_the_stored_workbook_is_what_is_generated(name):
    (old_package, old), new_package = stored(name), all_templates()[name].generate()
    new = read_contents(new_package)
    assert old.formulas == new.formulas, REGENERATE + name
    assert old.names == new.names, REGENERATE + name
    cells = old.values.keys() | new.values.keys()
    pairs = {str(cell): (old.values.get(cell), new.values.get(cell)) for cell in cells}
    assert not {cell: pair for cell, pair in pairs.items() if not is_close(*pair)}
    assert list(old_package.parts) == list(new_package.parts)
    different = [
        part
        for part, xml in old_package.parts.items()
        if not has_same_layout(xml, new_package.parts[part])
    ]
    assert not different, REGENERATE + name


@each_template
def test_every_formula_carries_a_value_and_no_error_shows(name):
    _, contents = stored(name)
    computed = [cell for formula in contents.formulas.values() for cell in formula.area.cells()]
    assert computed
    assert not [str(cell) for cell in computed if cell not in contents.values]
    assert not {str(c): v for c, v in contents.values.items() if isinstance(v, CellError)}


@each_template
def test_it_names_itself_and_is_calibrated(name):
    package, contents = stored(name)
    assert contents.grid(contents.named(TEMPLATE)) == [[name]]
    assert contents.grid(contents.named(FORMAT)) == [[FORMAT_VERSION]]
    assert "About" in contents.sheets
    assert b"fullCalcOnLoad" not in package.parts["xl/workbook.xml"]
    if all_templates()[name].macro:
        [[status]] = contents.grid(contents.named(STATUS))
        assert not status.startswith(("Not calibrated yet.", "OUT OF DATE"))


@each_template
def test_it_uses_nothing_that_libreoffice_lacks(name):
    _, contents = stored(name)
    newer = re.compile(r"\b(LET|LAMBDA|XLOOKUP|XMATCH|FILTER|SORT|UNIQUE|SEQUENCE|[HV]STACK)\(")
    assert not [
        formula.text for formula in contents.formulas.values() if newer.search(formula.text)
    ]


@each_template
def test_no_range_is_named_like_a_function(name):
    """LibreOffice then reads a call as the name, and shows Err:508."""
    book = Package.open(WORKBOOKS / f"{name}.xlsx").parts["xl/workbook.xml"].decode()
    names = re.findall(r'<definedName name="([^"]+)"', book)
    assert names
    assert not {each.upper() for each in names} & set(all_functions())


@each_template
def test_it_uses_only_verified_functions(name):
    _, contents = stored(name)
    scope = Scope(contents)
    # One formula of each form is enough, and there are thousands.
    forms = {NUMBER.sub("", formula.text): formula for formula in contents.formulas.values()}
    assert not {doubt for form in forms.values() for doubt in Translation(scope, form).doubts}


@pytest.mark.slow
@each_template
def test_recalculating_it_from_nothing_lists_nothing(name):
    _, contents = stored(name)
    computed = {cell for formula in contents.formulas.values() for cell in formula.area.cells()}
    constants = {cell: value for cell, value in contents.values.items() if cell not in computed}
    evaluation = evaluate_contents(replace(contents, values=constants))
    assert not (evaluation.kept or evaluation.findings.unverified)
