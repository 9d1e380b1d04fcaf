"""The parts of a self-test: formulas beside the values that they should give."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import date
from typing import Any, NamedTuple

from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font, PatternFill

from xlcredit.kit import DATE, TEXT, Array, Formula, Label
from xlcredit.kit.sheet import Sheet
from xlcredit.xlsx.addresses import column_letters
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.patching import Change, patch_cells
from xlcredit.xlsx.reading import read_contents
from xlcredit_udfs.arguments import AnyCell
from xlcredit_udfs.cells import Grid, as_grid, is_error
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.hosting import call_from_cell

NOT_RUN = "NOT RUN"
_CLOSED_FORM = 1e-8
# An optimiser stops near the square root of the rounding error, which differs between CPUs.
_SEARCH = 1e-3
_DIGITS = "0.000000E+00"
_ARRAY = "=IF([_live@1],BC_PD({1;5},1,0,1),NA())"


class Check(NamedTuple):
    subject: str
    formula: str
    expected: Any
    tolerance: float = _CLOSED_FORM


def without_results(package: Package) -> Package:
    """A stored PASS would show wherever nothing can compute, so no result is stored."""
    contents = read_contents(package)
    computed = (cell for formula in contents.formulas.values() for cell in formula.area.cells())
    patch_cells(package, contents.sheets, dict.fromkeys(computed, Change(NOT_RUN, True)))
    return package


def lay_out(sheet: Sheet, rows: Sequence[Check], subject: str, remedy: str) -> None:
    result = sheet.fields(
        "Result",
        Formula(
            subject,
            "verdict",
            '=IF(checks_passed=ROWS([_outcome@all]),"PASS","FAIL")',
            note="If it has not run, enable editing and press F9",
        ),
        Formula(
            "Checks passed",
            "checks_passed",
            '=COUNTIF([_outcome@all],"ok")',
            note=f"of {len(rows)}. {remedy}",
        ),
        Formula(
            "Calculated here",
            "_live",
            "=NOW()>0",
            note="Makes every check run again whenever the file is opened",
        ),
        label_columns=1,
    )
    for word, colour in (("PASS", "1E7B34"), ("FAIL", "C00000")):
        look = {"font": Font(bold=True, color="FFFFFF"), "fill": PatternFill(bgColor=colour)}
        rule = CellIsRule("equal", [f'"{word}"'], **look)
        sheet.worksheet.conditional_formatting.add(result.first.a1, rule)
    sheet.table(
        "Checks",
        Label("Function or behaviour", "", [row.subject for row in rows], format=TEXT, width=36),
        Formula(
            "Outcome",
            "_outcome",
            "=IFERROR(IF(IF(ISNUMBER([_expected]),"
            "ABS([_computed]-[_expected])<=[_tolerance]*ABS([_expected]),"
            '[_computed]=[_expected]),"ok","differs"),"error")',
        ),
        Formula(
            "Computed",
            "_computed",
            [f"=IF([_live@1],{row.formula},NA())" for row in rows],
            format=_DIGITS,
            width=18,
        ),
        Label("Expected", "_expected", [row.expected for row in rows], format=_DIGITS, width=18),
        Label("Relative tolerance", "_tolerance", [row.tolerance for row in rows], format="0E+00"),
    )


def behaviours(inputs: Sheet) -> list[Check]:
    """What the add-in does around the functions: errors, omitted arguments, ranges."""
    gap = cells_of(inputs, "A range with an empty cell", [[1.0], [None], [3.0]])
    inputs.table("A fixed array formula", Array("Horizons 1, 5", "_array", _ARRAY), rows=2)
    [[at_five]] = call_from_cell("BC_PD", [5.0, 1.0, 0.0, 1.0])
    [[spread]] = call_from_cell("EBC_SPREAD", [5.0, 1.0, 0.1, 0.25, 1.0, None, 0.6])
    return [
        error_check("Text for a number is #VALUE!", '"five"', 3.0),
        error_check("A negative horizon is #NUM!", "-1", 6.0),
        error_check("An error passes through", "NA()", 7.0),
        error_check("An empty cell is not zero", gap, 3.0),
        Check("An argument can be skipped", "EBC_SPREAD(5,1,0.1,0.25,1,,0.6)", rounded(spread)),
        Check("An array formula fills its cells", "[_array@2]", rounded(at_five)),
    ]


def error_check(subject: str, horizon: str, error_type: float) -> Check:
    # In LibreOffice every result is an array, which ERROR.TYPE does not look into.
    return Check(subject, f"ERROR.TYPE(SUM(BC_PD({horizon},1,0,1)))", error_type)


def example_of(function: Function, inputs: Sheet) -> Check:
    if not function.arguments:
        # The version, which a later release changes.
        return Check(function.name, f"LEN({function.name}())>0", True)
    call = f"{function.name}({','.join(_arguments(function, inputs))})"
    grid = call_from_cell(function.name, function.example)
    row, column = _telling_cell(grid, function.example)
    if is_error(expected := grid[row][column]):
        raise ValueError(f"The example of {function.name} fails: {getattr(expected, 'reason', '')}")
    if len(grid) * len(grid[0]) > 1:
        call = f"INDEX({call},{row + 1},{column + 1})"
    tolerance = _SEARCH if function.cached else _CLOSED_FORM
    return Check(function.name, call, rounded(expected), tolerance)


def _arguments(function: Function, inputs: Sheet) -> Iterator[str]:
    for argument, value in zip(function.arguments, function.example, strict=False):
        if isinstance(value, list | tuple | date) or isinstance(argument, AnyCell):
            grid = as_grid(value, argument.name)
            yield cells_of(inputs, f"{function.name}: {argument.name}", grid)
        else:
            yield replace(function, name="", example=(value,)).example_formula[2:-1]


def cells_of(inputs: Sheet, title: str, grid: Grid) -> str:
    columns = [
        Label(column_letters(number), "", list(cells), format=_format_of(cells))
        for number, cells in enumerate(zip(*grid, strict=True), 1)
    ]
    return inputs.table(title, *columns).absolute


def _format_of(cells: tuple[Any, ...]) -> str:
    is_dated = any(isinstance(cell, date) for cell in cells)
    return DATE if is_dated else "General"


def _telling_cell(grid: Grid, example: tuple[Any, ...]) -> tuple[int, int]:
    """A number that was computed, not copied from the input, and is not rounding noise."""
    given = {cell for value in example for row in as_grid(value, "") for cell in row}

    def dullness(place: tuple[int, int]) -> tuple[bool, ...]:
        cell = grid[place[0]][place[1]]
        if not isinstance(cell, float):
            return True, is_error(cell)
        return False, abs(cell) < 1e-6, cell in given, cell == round(cell, 4)

    places = ((row, column) for row in range(len(grid)) for column in range(len(grid[0])))
    return min(places, key=dullness)


def rounded(cell: Any) -> Any:
    return float(f"{cell:.12g}") if isinstance(cell, float) else cell
