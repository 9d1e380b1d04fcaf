"""One run of a job: for a command, which reports and writes, or for Python."""

import sys
from collections.abc import Iterator, Sequence
from operator import methodcaller

from rich.console import Console
from rich.progress import MofNCompleteColumn, Progress

from xlcredit.batch.checkpoint import Checkpoint, checkpoint_for
from xlcredit.batch.executors import finished_chunks
from xlcredit.batch.flags import Workers
from xlcredit.batch.job import Job
from xlcredit.batch.statuses import NOTHING_DONE
from xlcredit.files.atomic import PathLike
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell, Grid


def run_and_report(job: Job, out: PathLike | None, workers: Workers, strict: bool = False) -> int:
    """Return the exit status. Nothing is written if every row failed."""
    if out is not None:
        job.check_output(out)
    print(job.introduction(out), end="\n\n", flush=True)
    size = job.chunk_size(out)
    slices = _slices(job, size)
    identity = {**job.provenance.record, "header": [*job.header], "chunk": size}
    with checkpoint_for(out, identity) as checkpoint:
        _compute(job, slices, checkpoint, workers)

        def rows() -> Iterator[list[Cell]]:
            for number in range(len(slices)):
                chunk = checkpoint.load(number)
                yield from without_warnings(job.header, chunk) if strict else chunk

        status = job.report().show(job.header, rows(), in_full=out is None)
        if out is not None and status != NOTHING_DONE:
            job.save(out, rows())
            print(f"Wrote {out}.")
    return status


def run_in_memory(job: Job, workers: Workers) -> Grid:
    if workers == Workers(jobs=1):
        return job.rows()
    slices = dict(enumerate(_slices(job, job.chunk_size(None))))
    chunks = dict(_finished(job, slices, workers))
    return [row for number in slices for row in chunks[number]]


def without_warnings(header: Sequence[str], rows: Grid) -> Grid:
    """The rows as `--strict` has them: one with a warning fails, and so loses its figures."""
    at = header.index("status")

    def failed(row: list[Cell]) -> list[Cell]:
        cells = [None if isinstance(cell, float) else cell for cell in row]
        return [*cells[:at], "failed", *cells[at + 1 :]]

    return [failed(row) if row[at] == "warning" else row for row in rows]


def _slices(job: Job, size: int) -> list[slice]:
    return [slice(start, start + size) for start in range(0, len(job), size)]


def _finished(job: Job, slices: dict[int, slice], workers: Workers) -> Iterator[tuple[int, Grid]]:
    if workers.scheduler and job.writes_files:
        raise InputError("The files are written on this machine. Use --jobs, not --scheduler.")
    # The whole job is its own part, so what it has computed is at hand when it saves.
    chunks = (
        (number, job if items.start == 0 and items.stop >= len(job) else job.part(items))
        for number, items in slices.items()
    )
    return finished_chunks(methodcaller("rows"), chunks, len(slices), workers)


def _compute(job: Job, slices: list[slice], checkpoint: Checkpoint, workers: Workers) -> None:
    left = {
        number: items
        for number, items in enumerate(slices)
        if (rows := checkpoint.saved(number)) is None or not job.is_still_done(rows)
    }
    if done := len(slices) - len(left):
        print(f"Resuming: {done:,} of {len(slices):,} chunks were finished earlier.", flush=True)
    with Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        disable=len(slices) == 1 or not sys.stderr.isatty(),
    ) as progress:
        task = progress.add_task("Chunks", total=len(slices), completed=done)
        for number, rows in _finished(job, left, workers):
            checkpoint.save(number, rows)
            progress.advance(task)
