"""The protocol of a batch command. A job gets workers, resuming, Dask and a Python function."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from typing import Any, ClassVar, Self

from xlcredit.batch.provenance import Provenance
from xlcredit.batch.report import Report
from xlcredit.files.atomic import PathLike
from xlcredit.files.writing import check_output, write_table
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.frames import frame_of


class Job(ABC):
    """Items that have been read, and how they become rows under `header`.

    A job must pickle. The header has `name`, `status` (ok, warning or failed) and `diagnostics`.
    """

    # A class method: the source first, then a keyword for each flag, then the reader's settings.
    # Its signature and docstring are those of the function `xlcredit.NAME`.
    read: ClassVar[Callable[..., Any]]
    # Whether `rows` itself writes files, so that it cannot run on another machine.
    writes_files: ClassVar[bool] = False

    provenance: Provenance

    @property
    @abstractmethod
    def header(self) -> Sequence[str]: ...

    @property
    @abstractmethod
    def notes(self) -> Sequence[str]:
        """Sentences on how the input was read."""

    @abstractmethod
    def __len__(self) -> int: ...

    @abstractmethod
    def chunk_size(self, out: PathLike | None) -> int:
        """Items in a chunk. It must not depend on the workers, so that the results do not."""

    @abstractmethod
    def part(self, items: slice) -> Self: ...

    @abstractmethod
    def rows(self) -> Grid:
        """The work. An item that fails gets a row with its reason, and stops no other."""

    @abstractmethod
    def introduction(self, out: PathLike | None) -> str:
        """What was read and what is assumed, for the terminal."""

    @abstractmethod
    def report(self) -> Report: ...

    def is_still_done(self, rows: Grid) -> bool:
        """Whether a chunk that an interrupted run finished can be taken up."""
        return True

    def check_output(self, path: PathLike) -> None:
        for source in self.provenance.paths or [None]:
            check_output(path, source)

    def save(self, path: PathLike, rows: Iterable[Sequence[Cell]]) -> None:
        write_table(path, self.header, rows, self.provenance.record)

    @classmethod
    def result_type(cls) -> "type[Result]":
        return Result


class Result:
    """The rows of a batch job, as the command of the same name would write them."""

    def __init__(self, job: Job, rows: Grid) -> None:
        self._job, self._rows = job, rows

    @property
    def notes(self) -> tuple[str, ...]:
        """How the input was read, its units included."""
        return tuple(self._job.notes)

    def records(self) -> list[dict[str, Any]]:
        """A dict per row. A missing figure is None."""
        header = self._job.header
        return [dict(zip(header, row, strict=True)) for row in self._rows]

    def to_frame(self) -> Any:
        """The rows as a pandas DataFrame."""
        return frame_of(self._job.header, self._rows)

    def save(self, path: PathLike) -> None:
        """Write a .csv, .xlsx or .parquet file, as `--out` does."""
        self._job.check_output(path)
        self._job.save(path, self._rows)

    def __repr__(self) -> str:
        summary = self._job.report().summary(self._job.header, self._rows)
        return f"{self._job.introduction(None)}\n\n{summary}"
