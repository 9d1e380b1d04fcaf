"""What every batch command shares: its common flags, and the run of its job."""

from argparse import ArgumentParser, Namespace
from typing import Any

from xlcredit.batch.flags import Workers, add_batch_flags
from xlcredit.files.atomic import PathLike
from xlcredit.files.flags import add_reader_flags

TABLE_HELP = "a CSV file, a workbook or a Parquet file"
_NOT_FOR_THE_JOB = ("run", "out", "jobs", "scheduler", "strict")


def add_job_flags(parser: ArgumentParser, out: str = "a .csv, .xlsx or .parquet table") -> None:
    if out:
        parser.add_argument("--out", metavar="FILE", help=out)
    add_reader_flags(parser)
    add_batch_flags(parser)


def run_job(name: str, arguments: Namespace, out: PathLike | None, **changes: Any) -> int:
    """Each flag that was given reaches the job's `read` as a keyword."""
    from xlcredit.batch.run import run_and_report
    from xlcredit.jobs import job_named

    given = {
        flag: value
        for flag, value in (vars(arguments) | changes).items()
        if value is not None and flag not in _NOT_FOR_THE_JOB
    }
    job = job_named(name)
    assert job is not None
    workers = Workers(arguments.jobs, arguments.scheduler)
    return run_and_report(job.read(**given), out, workers, arguments.strict)
