"""What the workbook commands share: several books, where each goes, and the report."""

import os
import sys
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from xlcredit.batch.statuses import DONE, NOTHING_DONE, SOME_ROWS_FAILED
from xlcredit_engine.errors import CreditError, InputError

if TYPE_CHECKING:
    from xlcredit.jobs.workbooks import WorkbookReport

OUT_HELP = "the file to write, or a folder for several"
_MOST_CELLS_SHOWN = 8
_MOST_DIFFERENCES_SHOWN = 40


def run_on_books(
    books: Sequence[str],
    out: str | None,
    default: Callable[[Path], Path],
    job: Callable[[Path, Path], "WorkbookReport"],
    verbose: bool,
) -> int:
    """Run `job(book, target)` on each book. One that fails does not stop the others."""
    targets = _targets(list(dict.fromkeys(map(Path, books))), out, default)
    statuses = []
    for book, target in targets.items():
        try:
            statuses.append(_show(job(book, target), verbose))
        except (CreditError, OSError) as error:
            where = "" if str(book) in str(error) else f"{book} is unchanged. "
            print(f"xlcredit: {where}{error}", file=sys.stderr)
            statuses.append(NOTHING_DONE)
    return statuses[0] if len(set(statuses)) == 1 else SOME_ROWS_FAILED


def _targets(
    books: list[Path], out: str | None, default: Callable[[Path], Path]
) -> dict[Path, Path]:
    is_folder = out is not None and (
        len(books) > 1 or os.path.isdir(out) or out.endswith(("/", os.sep))
    )
    if out is None:
        targets = {book: default(book) for book in books}
    elif not is_folder:
        targets = {books[0]: Path(out)}
    elif not os.path.isdir(out) and Path(out).suffix.lower() in (".xlsx", ".xlsm"):
        raise InputError(f"Several workbooks cannot all be written to {out}. Give --out a folder.")
    else:
        targets = {book: Path(out, book.name) for book in books}
    owners = {book.resolve(): book for book in books}
    for book, target in targets.items():
        if (other := owners.setdefault(target.resolve(), book)) != book:
            raise InputError(f"{book} and {other} would both end up as {target}. Run them apart.")
    if out and is_folder:
        os.makedirs(out, exist_ok=True)
    return targets


def _show(report: "WorkbookReport", verbose: bool) -> int:
    print(
        f"Wrote {report.path}: {report.computed:,} cells computed; {report.changed:,} changed, "
        f"{report.unchanged:,} kept, {len(report.unverified):,} unverified."
    )
    for line in filter(None, [report.status, *report.problems]):
        print(f"  {line}")
    unevaluated = {cell: why for cell, why in report.kept.items() if cell not in report.differences}
    _list("Not evaluated, so left with the cached value", unevaluated, verbose)
    _list_differences(report.differences, verbose)
    _list("Unverified, so check these in a spreadsheet", report.unverified, verbose)
    _list("Frozen, so they do not follow their inputs", report.frozen, verbose)
    _list("Errors", report.errors, verbose)
    return SOME_ROWS_FAILED if report.problems or report.errors or report.kept else DONE


def _list_differences(differences: Mapping[str, str], verbose: bool) -> None:
    if not differences:
        return
    print(f"  Cached values that are not what xlcredit gets ({len(differences):,}):")
    # The causes come before the cells that only follow from them.
    cells = sorted(differences, key=lambda cell: ": it depends on" in differences[cell])
    shown = cells if verbose else cells[:_MOST_DIFFERENCES_SHOWN]
    for cell in shown:
        print(f"    {cell} {differences[cell]}")
    if rest := len(cells) - len(shown):
        print(f"    and {rest:,} more (--verbose lists them)")
    print("    To choose, run xlcredit recalc with --on-difference keep or replace.")


def _list(title: str, reasons: Mapping[str, str], verbose: bool) -> None:
    if reasons:
        print(f"  {title} ({len(reasons):,}):")
    by_reason: dict[str, list[str]] = {}
    for cell, reason in reasons.items():
        if reason.startswith("it depends on") and not verbose:
            reason = "it depends on one of those"
        by_reason.setdefault(reason, []).append(cell)
    for reason in sorted(by_reason, key=lambda reason: reason.startswith("it depends on")):
        cells = by_reason[reason]
        shown = cells if verbose else cells[:_MOST_CELLS_SHOWN]
        rest = len(cells) - len(shown)
        more = f" and {rest:,} more (--verbose lists them)" if rest else ""
        print(f"    {', '.join(shown)}{more}: {reason}")
