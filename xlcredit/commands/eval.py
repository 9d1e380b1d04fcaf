"""Evaluate one formula, as a cell would.

A table is printed as rows, with tabs between its cells. Write a range as an array, such as
{1,0.01;2,0.03}.

Example: xlcredit eval "=EBC_PD(5,1.09,0.14,0.25,1)"
"""

import argparse
import sys

from xlcredit.batch.statuses import DONE, NOTHING_DONE, SOME_ROWS_FAILED


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("formula", help='such as "=EBC_PD(5,1.09,0.14,0.25,1)"')


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.formulas.evaluation import evaluate_alone
    from xlcredit_udfs.cells import CellError

    grid, doubt = evaluate_alone(arguments.formula)
    for row in grid:
        print(*map(_text, row), sep="\t")
    cells = [cell for row in grid for cell in row]
    errors = [cell for cell in cells if isinstance(cell, CellError)]
    for line in dict.fromkeys(f"{error} {error.reason}".strip() for error in errors):
        print(f"xlcredit: {line}", file=sys.stderr)
    if doubt:
        print(f"xlcredit: This result is unverified: {doubt}.", file=sys.stderr)
    if len(errors) == len(cells):
        return NOTHING_DONE
    return SOME_ROWS_FAILED if any(error != "#N/A" for error in errors) else DONE


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return repr(cell).removesuffix(".0")
    return "" if cell is None else str(cell)
