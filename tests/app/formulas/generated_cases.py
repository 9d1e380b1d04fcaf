"""Seeded calls to a spreadsheet's functions, each with at most one awkward argument."""

import random
from copy import deepcopy
from typing import NamedTuple

import openpyxl
from openpyxl.worksheet.formula import ArrayFormula

from tests.app.formulas.signatures import SIGNATURES
from xlcredit.xlsx.addresses import Area

AWKWARD = ("blank", "text", "number as text", "boolean", "error", "skipped", "array")
PLAIN_CASES = 16
# A file marks the functions that are newer than Excel 2007. Most have a dot in their name.
NEWER = {"CONCAT", "TEXTJOIN", "IFS", "IFNA", "SWITCH", "MAXIFS", "MINIFS", "XOR", "DAYS", "GAMMA"}
NEWER |= {"SEQUENCE", "GAUSS", "PHI", "RRI", "PDURATION", "ISOWEEKNUM", "UNICODE", "UNICHAR"}
NEWER |= {"XLOOKUP", "XMATCH"}
UNMARKED = {"ERROR.TYPE", "ISO.CEILING", "WORKDAY.INTL", "NETWORKDAYS.INTL"}
RESULT_SHAPES = {"TRANSPOSE": (1, 7), "MMULT": (3, 3), "MINVERSE": (3, 3), "FREQUENCY": (8, 1)}
RESULT_SHAPES |= {"LINEST": (5, 4), "LOGEST": (5, 2), "TREND": (3, 1), "GROWTH": (3, 1)}
RESULT_SHAPES |= {"OFFSET": (2, 2), "INDIRECT": (2, 2), "ROW": (7, 1), "SEQUENCE": (2, 2)}
SKIPPED = "skipped argument"


class Case(NamedTuple):
    """An argument is one value, rows, or SKIPPED. `typed` ones stand in the formula itself."""

    name: str
    arguments: list
    typed: set
    awkward: str = ""
    position: int = -1
    in_range: bool = False

    @property
    def shape(self):
        is_lifted = self.awkward == "array" and not self.in_range
        return RESULT_SHAPES.get(self.name, (3, 1) if is_lifted else None)


def generate(seed):
    for number, (names, *draws) in enumerate(SIGNATURES):
        required = draws.index(...) if ... in draws else len(draws)
        draws = [draw for draw in draws if draw is not ...]
        for name in names.split():
            rng = random.Random(f"{seed} {name} {number}")
            for _ in range(PLAIN_CASES if draws else 1):
                values = [draw.value(rng) for draw in draws[: rng.randint(required, len(draws))]]
                typed = {
                    at for at, draw in enumerate(draws) if not draw.is_range and rng.random() < 0.3
                }
                yield Case(name, values, typed)
            for position in range(len(draws)):
                for awkward in AWKWARD:
                    if awkward == "skipped" and position < required:
                        continue
                    yield (case := _awkward_case(name, draws, position, awkward, rng))
                    if awkward in ("text", "boolean", "error") and not case.in_range:
                        yield case._replace(typed={position})
            for position in range(len(draws)):
                values = [draw.value(rng) for draw in draws]
                if type(values[position]) is int:
                    values[position] += 0.7
                    yield Case(name, values, set(), "fraction", position)


def _awkward_case(name, draws, position, awkward, rng):
    values, draw = [draw.value(rng) for draw in draws], draws[position]
    typed = {position} if awkward == "array" and draw.is_range else set()
    if awkward == "skipped":
        values[position] = SKIPPED
    elif awkward == "array":
        values[position] = values[position] if typed else [[draw.value(rng)] for _ in range(3)]
    elif draw.is_range:
        rows = values[position] = deepcopy(values[position])
        row = rng.choice(rows[1:])
        column = rng.randrange(len(row))
        row[column] = _spoilt(row[column], awkward)
    else:
        values[position] = _spoilt(values[position], awkward)
    return Case(name, values, typed, awkward, position, draw.is_range)


def _spoilt(value, awkward):
    as_text = str(value).upper() if isinstance(value, bool) else str(value)
    spoilt = {"blank": None, "text": "n.a.", "boolean": True, "error": "#DIV/0!"}
    return as_text if awkward == "number as text" else spoilt[awkward]


def _constant(value):
    if isinstance(value, list):
        return "{" + ";".join(",".join(map(_constant, row)) for row in value) + "}"
    if value == "#DIV/0!":
        return "1/0"
    return f'"{value}"' if isinstance(value, str) else str(value).upper()


def call(name, arguments):
    if not name[0].isalpha():
        return name.join(f"({argument})" for argument in arguments)
    prefix = "_xlfn." if (name in NEWER or "." in name) and name not in UNMARKED else ""
    return f"{prefix}{name}({','.join(arguments)})"


def write_cases(path, cases, formula_of=lambda case, texts: call(case.name, texts)):
    """Each case in rows of its own, its result from column A. Returns the results' areas."""
    book = openpyxl.Workbook()
    sheet, data = book.active, book.create_sheet("Data")
    sheet.title = "Cases"
    for row in ([1, 2], [3, 4], [5, 6]):
        data.append(row)
    areas, top = [], 1
    for case in cases:
        texts, left, height = [], 8, 1
        for position, value in enumerate(case.arguments):
            if value is SKIPPED or position in case.typed:
                texts.append("" if value is SKIPPED else _constant(value))
                continue
            rows = value if isinstance(value, list) else [[value]]
            area = Area("Cases", top, left, top + len(rows) - 1, left + len(rows[0]) - 1)
            for cell, entry in zip(area.cells(), (e for row in rows for e in row), strict=True):
                sheet.cell(cell.row, cell.column, '=""' if entry == "" else entry)
            texts.append(area.a1)
            left, height = area.right + 1, max(height, len(rows))
        rows, columns = case.shape or (1, 1)
        areas.append(Area("Cases", top, 1, top + rows - 1, columns))
        formula = "=" + formula_of(case, texts)
        sheet.cell(top, 1, ArrayFormula(areas[-1].a1, formula) if case.shape else formula)
        top += max(height, rows)
    book.save(path)
    return areas
