"""The job behind `xlcredit portfolio`: a fitted workbook per name, and a summary."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from xlcredit.batch.flags import Workers
from xlcredit.batch.run import Batch, run_batch
from xlcredit.files.atomic import PathLike, atomic_write
from xlcredit.files.writing import check_output
from xlcredit.fitting import FitJob
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_udfs.cells import Grid

SUMMARY = "summary.xlsx"
_NAMES_IN_A_CHUNK = 16
_NOT_IN_A_FILE_NAME = re.compile(r'[<>:"/\\|?*\[\]\x00-\x1f]+')
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def write_portfolio(job: FitJob, out: PathLike, force: bool, workers: Workers) -> int:
    if job.couples_curves:
        raise InputError("Each name is fitted alone here. For shared or ordered, use xlcredit fit.")
    if workers.scheduler:
        raise InputError("The workbooks are written on this machine. Use --jobs, not --scheduler.")
    folder = Path(out)
    folder.mkdir(parents=True, exist_ok=True)
    check_output(folder / SUMMARY, job.path)
    rows_of = defaultdict(list)
    for row, name in enumerate(job.table.names):
        rows_of[name].append(row)
    books = list(zip(_file_names(rows_of), rows_of.values(), strict=True))

    def cut(part: slice) -> list[tuple[Path, FitJob]]:
        return [(folder / file, job.part(rows)) for file, rows in books[part]]

    header = [*job.header, "workbook"]
    batch = Batch(len(books), _NAMES_IN_A_CHUNK, cut, partial(_write, force), header, job.record)
    report = job.report()
    report = replace(report, formats={**report.formats, "workbook": ""})
    return run_batch(batch, report, folder / SUMMARY, workers)


def _write(force: bool, books: list[tuple[Path, FitJob]]) -> Grid:
    summary: Grid = []
    for path, job in books:
        fitted = job.run()
        rows = [[*row, None] for row in fitted.plain_rows()]
        try:
            if not all(fitted.fit.failures):
                _save(path, job.workbook(fitted), force, job.path)
                rows = [[*row[:-1], path.name] for row in rows]
        except CreditError as error:
            for row in rows:
                row[job.header.index("status")] = "failed"
                row[job.header.index("diagnostics")] = str(error)
        summary += rows
    return summary


def _save(path: Path, content: bytes, force: bool, source: PathLike | None) -> None:
    check_output(path, source)
    if path.exists() and not force and path.read_bytes() != content:
        raise InputError(f"{path} exists and differs, so it was kept. Move it, or add --force.")
    with atomic_write(path) as temporary:
        temporary.write_bytes(content)


def _file_names(names: Iterable[str]) -> list[str]:
    """Distinct names that every system accepts, whatever the letter case."""
    taken, files = {SUMMARY}, []
    for name in names:
        stem = _NOT_IN_A_FILE_NAME.sub("_", name)[:60].strip(" .~$") or "unnamed"
        stem = f"_{stem}" if _RESERVED_ON_WINDOWS.fullmatch(stem) else stem
        file, number = f"{stem}.xlsx", 1
        while file.casefold() in taken:
            number += 1
            file = f"{stem}_{number}.xlsx"
        taken.add(file.casefold())
        files.append(file)
    return files
