"""`xlcredit portfolio`: a fitted workbook per name, and a summary."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Self

from xlcredit.batch.job import Job
from xlcredit.batch.provenance import Provenance
from xlcredit.batch.report import Report
from xlcredit.files.atomic import PathLike, atomic_write
from xlcredit.jobs.fit.job import FitJob
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_udfs.cells import Grid

SUMMARY = "summary.xlsx"
_NAMES_IN_A_CHUNK = 16
_NOT_IN_A_FILE_NAME = re.compile(r'[<>:"/\\|?*\[\]\x00-\x1f]+')
_RESERVED_ON_WINDOWS = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


@dataclass(frozen=True)
class PortfolioJob(Job):
    """`books` pairs each file's name with its curves, as rows of the table of `fit`."""

    fit: FitJob
    books: list[tuple[str, list[int]]]
    folder: Path
    force: bool
    provenance: Provenance

    writes_files = True

    @classmethod
    def read(
        cls,
        table: Any,
        folder: PathLike,
        model: str | None = None,
        options: str | Mapping[str, Any] = "",
        *,
        force: bool = False,
        **more_options: Any,
    ) -> Self:
        """Write the workbook of `fit` for each name of `table` into `folder`.

        The result is the summary. A workbook that differs is replaced only with `force`.
        """
        fit = FitJob.read(table, model, options, **more_options)
        if fit.couples_curves:
            raise InputError(
                "Each name is fitted alone here. For scale, shared or ordered, use xlcredit fit."
            )
        rows_of = defaultdict(list)
        for row, name in enumerate(fit.table.names):
            rows_of[name].append(row)
        Path(folder).mkdir(parents=True, exist_ok=True)
        books = list(zip(_file_names(rows_of), rows_of.values(), strict=True))
        return cls(fit, books, Path(folder), force, fit.provenance)

    @property
    def header(self) -> list[str]:
        return self._with_file([*self.fit.header], "workbook")

    @property
    def notes(self) -> Sequence[str]:
        return self.fit.notes

    def __len__(self) -> int:
        return len(self.books)

    def chunk_size(self, out: PathLike | None) -> int:
        return _NAMES_IN_A_CHUNK

    def part(self, items: slice) -> Self:
        rows: list[int] = []
        books = []
        for file, own in self.books[items]:
            books.append((file, list(range(len(rows), len(rows) + len(own)))))
            rows += own
        return replace(self, fit=self.fit.part(rows), books=books)

    def rows(self) -> Grid:
        return [row for file, own in self.books for row in self._written(file, self.fit.part(own))]

    def introduction(self, out: PathLike | None) -> str:
        return self.fit.introduction(None)

    def report(self) -> Report:
        report = self.fit.report()
        return replace(report, formats={**report.formats, "workbook": ""})

    def is_still_done(self, rows: Grid) -> bool:
        at = self.header.index("workbook")
        return all((self.folder / str(row[at])).is_file() for row in rows if row[at])

    def _written(self, file: str, fit: FitJob) -> Grid:
        rows = fit.rows()
        if all(fit.fitted.failures):
            return [self._with_file(row, None) for row in rows]
        try:
            self._save(self.folder / file, fit.workbook())
        except CreditError as error:
            for row in rows:
                row[fit.header.index("status")] = "failed"
                row[fit.header.index("diagnostics")] = str(error)
            return [self._with_file(row, None) for row in rows]
        return [self._with_file(row, file) for row in rows]

    def _with_file(self, row: list[Any], file: str | None) -> list[Any]:
        """The file's column follows the standard errors, whatever comes after them."""
        at = max(i for i, name in enumerate(self._fit_header) if name.endswith("_std_error")) + 1
        return [*row[:at], file, *row[at:]]

    @cached_property
    def _fit_header(self) -> list[str]:
        return self.fit.header

    def _save(self, path: Path, content: bytes) -> None:
        self.check_output(path)
        if path.exists() and not self.force and path.read_bytes() != content:
            raise InputError(f"{path} exists and differs, so it was kept. Move it, or add --force.")
        with atomic_write(path) as temporary:
            temporary.write_bytes(content)


JOB = PortfolioJob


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
