"""One run of `fit`, `bootstrap`, `firms` or `portfolio`: compute, write, report."""

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from xlcredit.batch.checkpoint import Checkpoint, checkpoint_for
from xlcredit.batch.executors import Work, finished_chunks
from xlcredit.batch.flags import Workers
from xlcredit.batch.report import Report
from xlcredit.commands import NOTHING_DONE
from xlcredit.files.atomic import PathLike
from xlcredit.files.writing import write_table
from xlcredit_udfs.cells import Cell


@dataclass(frozen=True)
class Batch:
    """`size` items, of which `cut` takes a slice and `work` turns that into rows under `header`.

    `work` and the slices must pickle. The chunks do not depend on the number of workers, so
    neither do the results. `record` goes into the output, and must tell any two runs apart.
    """

    size: int
    chunk_size: int
    cut: Callable[[slice], Any]
    work: Work
    header: Sequence[str]
    record: Mapping[str, str]

    @property
    def slices(self) -> list[slice]:
        return [slice(i, i + self.chunk_size) for i in range(0, self.size, self.chunk_size)]


def run_batch(batch: Batch, report: Report, out: PathLike | None, workers: Workers) -> int:
    """Return the exit status. Nothing is written if every row failed."""
    count = len(batch.slices)
    identity = {**batch.record, "header": [*batch.header], "chunk": batch.chunk_size}
    with checkpoint_for(out, identity) as checkpoint:
        _compute(batch, checkpoint, workers)

        def rows() -> Iterator[list[Cell]]:
            for number in range(count):
                yield from checkpoint.load(number)

        status = report.show(batch.header, rows(), in_full=out is None)
        if out is not None and status != NOTHING_DONE:
            write_table(out, batch.header, rows(), batch.record)
            print(f"Wrote {out}.")
    return status


def _compute(batch: Batch, checkpoint: Checkpoint, workers: Workers) -> None:
    slices = batch.slices
    left = [number for number in range(len(slices)) if not checkpoint.has(number)]
    if done := len(slices) - len(left):
        print(f"Resuming: {done:,} of {len(slices):,} chunks were finished earlier.", flush=True)
    chunks = ((number, batch.cut(slices[number])) for number in left)
    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        disable=len(slices) == 1 or not sys.stderr.isatty(),
    ) as progress:
        task = progress.add_task("Chunks", total=len(slices), completed=done)
        for number, rows in finished_chunks(batch.work, chunks, len(left), workers):
            checkpoint.save(number, rows)
            progress.advance(task)
