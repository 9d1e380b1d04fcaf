"""Count the formulas on which each engine gives the value that a spreadsheet cached.

    python tools/compare_engines.py BOOK...

xlcredit is not shown the cached values, so its figures are those for a workbook that has none.
"""

import sys
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from math import isclose
from pathlib import Path

from xlcredit.formulas.document import Document
from xlcredit.formulas.engine import from_engine
from xlcredit.formulas.evaluation import evaluate_contents
from xlcredit.formulas.libraries import formualizer, ironcalc
from xlcredit.xlsx.addresses import Address
from xlcredit.xlsx.contents import Contents
from xlcredit_udfs.cells import Cell, CellError

Results = Callable[[Address], Cell]


def by_formualizer(book: Path, _: Contents) -> Results:
    engine = formualizer().Workbook.from_path(str(book))
    engine.set_temporal_egress("serial")
    engine.evaluate_all()
    return lambda cell: from_engine(engine.get_value(*cell))


def by_ironcalc(book: Path, contents: Contents) -> Results:
    model = ironcalc().load_from_xlsx(str(book), "en", "UTC")
    model.evaluate()
    sheets = list(contents.sheets)
    return lambda cell: model.get_cell_value(sheets.index(cell.sheet), cell.row, cell.column)


def agree(cached: Cell, value: Cell) -> bool:
    """Any error matches any other, and numbers match to the seven digits of Excel's solvers."""
    if isinstance(cached, CellError):
        return str(value).startswith("#")
    if isinstance(cached, float | bool) and isinstance(value, float | int):
        return isclose(cached, value, rel_tol=1e-7, abs_tol=1e-9)
    return (cached or "") == (value or "")


def tally(book: Path) -> Counter[str]:
    contents = Document.open(book).contents
    cached = {cell: contents.values[cell] for cell in contents.formulas if cell in contents.values}
    counts = Counter({"formulas": len(cached)})
    for name, engine in (("formualizer", by_formualizer), ("IronCalc", by_ironcalc)):
        try:
            results = engine(book, contents)
        except BaseException as failure:  # a panic in a library is no Exception
            if isinstance(failure, KeyboardInterrupt):
                raise
            print(f"{name} cannot calculate {book.name}: {failure}")
            continue
        counts[f"{name} equal"] = sum(agree(old, results(cell)) for cell, old in cached.items())
    computed = {cell for formula in contents.formulas.values() for cell in formula.area.cells()}
    constants = {cell: value for cell, value in contents.values.items() if cell not in computed}
    ours = evaluate_contents(replace(contents, values=constants))
    for cell, old in cached.items():
        if cell in ours.kept or cell in ours.findings.unverified:
            counts["xlcredit listed"] += 1
        else:
            counts["xlcredit equal" if agree(old, ours.values[cell]) else "xlcredit wrong"] += 1
    return counts


def main(books: list[str]) -> None:
    total: Counter[str] = Counter()
    for book in map(Path, books):
        total += (counts := tally(book))
        print(book.name, dict(counts))
    print("Total", dict(total))


if __name__ == "__main__":
    main(sys.argv[1:])
