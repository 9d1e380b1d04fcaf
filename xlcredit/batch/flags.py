"""The flags of every command that runs in chunks. Loaded on each start, so it imports little."""

from argparse import ArgumentParser, ArgumentTypeError
from dataclasses import dataclass


@dataclass(frozen=True)
class Workers:
    """Where chunks run: on `jobs` processes (None for all cores), or on a Dask scheduler."""

    jobs: int | None = None
    scheduler: str | None = None


def add_batch_flags(parser: ArgumentParser) -> None:
    parser.add_argument("--strict", action="store_true", help="a warning fails its row")
    flags = parser.add_argument_group(
        "large files", "To resume an interrupted run, give the same command again."
    )
    where = flags.add_mutually_exclusive_group()
    where.add_argument(
        "--jobs",
        type=_count,
        metavar="N",
        help="processes; by default one a core, and on Windows at most 61",
    )
    where.add_argument(
        "--scheduler", metavar="ADDRESS", help="a Dask scheduler, such as tcp://HOST:8786"
    )


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise ArgumentTypeError("give a whole number, 1 or more")
    return int(text)
