"""Results on the terminal."""

import sys

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from xlcredit.commands import DONE, NOTHING_DONE, SOME_ROWS_FAILED
from xlcredit.files.atomic import PathLike
from xlcredit.fitting import MOST_LIVE_CELLS, FitResult

_MOST_ROWS = 40


def report_fit(result: FitResult, out: PathLike | None) -> int:
    """Print the fit, save it unless every curve failed, and return the exit status."""
    fitted = result._fitted
    table, fit = fitted.table, fitted.fit
    labels, count = table.labels, len(table.names)
    print(f"Read {count:,} curves at {len(table.t)} horizons.", *table.notes)
    failed = [row for row in range(count) if fit.failures[row]]
    if len(failed) < count:
        shown = range(count if out is None else min(count, _MOST_ROWS))
        held = {
            n: v
            for n, v in zip(
                fit.model.parameter_names, fit.parameters[fit.failures.index("")], strict=True
            )
            if n in fit.held
        }
        free = [i for i, name in enumerate(fit.model.parameter_names) if name not in held]
        holding = ", ".join(f"{name}={value:g}" for name, value in held.items())
        print(f"Fitted the {fit.model.title} model{f', holding {holding}' if held else ''}.\n")
        print_table(
            ["name", *(fit.model.parameter_names[i] for i in free), "rmse %", "mae %", "status"],
            [
                [
                    labels[row],
                    *(
                        f"{value:.6g}" if value == value else ""
                        for value in fit.parameters[row, free]
                    ),
                    *(
                        f"{value * 100:.5f}" if value == value else ""
                        for value in (fit.rmse[row], fit.mae[row])
                    ),
                    fitted.status(row),
                ]
                for row in shown
            ],
        )
        if len(shown) < count:
            print(f"... and {count - len(shown):,} more, in {out}.")
        print()
        for row in shown:
            if fit.warnings[row]:
                print(f"{labels[row]}: {fitted.findings(row)}")
    for row in failed[:_MOST_ROWS]:
        print(f"{labels[row]} failed: {fit.failures[row]}", file=sys.stderr)
    if len(failed) > _MOST_ROWS:
        print(f"... and {len(failed) - _MOST_ROWS:,} more failed.", file=sys.stderr)
    if len(failed) == count:
        return NOTHING_DONE
    if out is not None:
        result.save(out)
        is_plain = str(out).lower().endswith(".xlsx") and table.values.size > MOST_LIVE_CELLS
        print(f"Wrote {out}{', with values only: it is too large for live formulas' * is_plain}.")
    return SOME_ROWS_FAILED if failed else DONE


def print_table(header: list[str], rows: list[list[str]]) -> None:
    """The first and last columns are words, and the rest are figures. Nothing is cut short."""
    ends = 0, len(header) - 1
    columns = (
        Column(name, justify="left" if i in ends else "right") for i, name in enumerate(header)
    )
    table = Table(*columns, box=None, pad_edge=False)
    for row in rows:
        table.add_row(*map(Text, row))
    Console(width=10_000, highlight=False).print(table)
