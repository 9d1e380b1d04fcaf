"""References to an Excel table, such as Quotes[Spread] or Quotes[[#This Row],[Tenor]]."""

import re

from xlcredit.xlsx.addresses import Address, Area
from xlcredit.xlsx.contents import Contents

_ITEM = re.compile(r"\[((?:'.|[^\[\]'])*)\]")


def table_area(reference: str, contents: Contents, cell: Address) -> Area | None:
    """The cells meant by `reference` in a formula at `cell`, or None if it is not a table's."""
    name = reference.partition("[")[0]
    if (table := contents.tables.get(name.lower())) is None:
        return None
    area = table.area
    first, last = area.top + table.header_rows, area.bottom - table.total_rows
    parts = {
        "#all": (area.top, area.bottom),
        "#headers": (area.top, area.top),
        "#data": (first, last),
        "#totals": (area.bottom, area.bottom),
        "#this row": (cell.row, cell.row),
    }
    rows: list[int] = [cell.row] if "[@" in reference else []
    columns = []
    for item in filter(None, _ITEM.findall(reference.lower().replace("[@", "["))):
        if item in parts:
            rows += parts[item]
        elif (column := re.sub("'(.)", r"\1", item)) in table.columns:
            columns.append(area.left + table.columns.index(column))
        else:
            return None
    rows, columns = rows or [first, last], columns or [area.left, area.right]
    return Area(area.sheet, min(rows), min(columns), max(rows), max(columns))
