"""The entries of a workbook by name, and the [brackets] by which formulas refer to them."""

import re
from typing import NamedTuple

from xlcredit.xlsx.addresses import Area, parse_area

_BRACKET = re.compile(r'"(?:[^"]|"")*"|\[([^\[\]]+)\]')


class Place(NamedTuple):
    """Where a cell is in its block, from 0. In a table both are its position in the column."""

    row: int
    column: int


class Names:
    """In a formula a bare name is the whole named range, and brackets pick out cells:

    [pd]            the cell of pd at the formula's own position; in a grid, its row or column
    [pd@row]        the cell at the position of the formula's row; likewise [pd@column]
    [pd@previous]   the cell before [pd]; likewise [pd@next]
    [pd@3]          the third cell
    [pd@row3]       the third row of a grid; likewise [pd@column3]
    [pd@all]        all its cells, for a name that starts with "_"
    [#]             the formula's position, from 1; likewise [#column] in a grid
    """

    def __init__(self) -> None:
        self.areas: dict[str, Area] = {}

    def add(self, name: str, area: Area) -> None:
        if not name:
            return
        is_cell = parse_area(name, "") or re.fullmatch(r"(r\d*)?(c\d*)?", name)
        if is_cell or not re.fullmatch(r"[a-z_][a-z0-9_]*", name):
            raise ValueError(f"'{name}' cannot be a name: use lower case, and nothing like a cell")
        if self.areas.setdefault(name, area) != area:
            raise ValueError(f"The name '{name}' is used twice")

    def select(self, selector: str, place: Place | None = None) -> Area:
        """The cells of "name" or "name@part". Without a `place`, "name" is all of them."""
        name, _, part = selector.partition("@")
        area = self.areas[name]
        if part == "all" or (not part and place is None):
            return area
        if line := re.fullmatch(r"(row|column)(\d+)", part):
            row, column = area.top + int(line[2]) - 1, area.left + int(line[2]) - 1
            if line[1] == "row":
                return area._replace(top=row, bottom=row)
            return area._replace(left=column, right=column)
        if area.size == 1:
            return area
        place = place or Place(0, 0)
        if part.isdigit():
            place = Place(int(part) - 1, int(part) - 1)
        elif part:
            row, column = place
            place = {
                "row": Place(row, row),
                "column": Place(column, column),
                "previous": Place(row - 1, column - 1 if area.shape[0] == 1 else column),
                "next": Place(row + 1, column + 1 if area.shape[0] == 1 else column),
            }[part]
        row = area.top + (place.row if area.shape[0] > 1 else 0)
        column = area.left + (place.column if area.shape[1] > 1 else 0)
        cell = Area(area.sheet, row, column, row, column)
        if part not in ("previous", "next") and not area.holds(cell.first):
            raise ValueError(f"[{selector}] is outside its range at {place}")
        return cell

    def expand(self, formula: str, sheet: str, place: Place) -> str:
        def reference(match: re.Match[str]) -> str:
            selector = match[1]
            if selector is None:
                return match[0]
            if selector.startswith("#"):
                return str((place.column if selector == "#column" else place.row) + 1)
            area = self.select(selector, place)
            prefix, _, fixed = area.absolute.rpartition("!")
            rows, columns = self.areas[selector.partition("@")[0]].shape
            # Anchored so that the formula can be filled down and across.
            if area.size > 1 or rows * columns == 1 or (selector[-1].isdigit() and "@" in selector):
                a1 = fixed
            elif rows == 1:
                a1 = fixed[1:]
            else:
                a1 = ("$" if columns == 1 else "") + area.a1
            return a1 if area.sheet == sheet else f"{prefix}!{a1}"

        return _BRACKET.sub(reference, formula)
