"""The `xlcredit` command line."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence

from xlcredit.batch.statuses import DONE, NOTHING_DONE
from xlcredit.commands._help import ParagraphFormatter
from xlcredit.files.streams import is_closed_pipe, keep_every_letter
from xlcredit_engine import __version__
from xlcredit_engine.discovery import modules_of
from xlcredit_engine.errors import CreditError

_INTERRUPTED = 130
_OBJECTS_BETWEEN_COLLECTIONS = 100_000


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="xlcredit",
        description="Credit-risk models for spreadsheets and batch runs.",
        epilog="Exit status: 0 all done, 1 some rows failed, 2 nothing could be done.",
    )
    parser.add_argument("--version", action="version", version=f"xlcredit {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in modules_of("xlcredit.commands"):
        description = module.__doc__ or ""
        command = commands.add_parser(
            module.__name__.rpartition(".")[2],
            help=description.partition("\n")[0],
            description=description,
            formatter_class=ParagraphFormatter,
            # An abbreviated flag would stop working on the day that a similar one is added.
            allow_abbrev=False,
        )
        module.configure(command)
        command.set_defaults(run=module.run)
    return parser


def _collect_garbage_rarely() -> None:
    """Searching NumPy's and SciPy's objects for cycles would take a quarter of a second."""
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    atexit.register(gc.freeze)


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:  # a program that calls this keeps its own settings
        _collect_garbage_rarely()
    keep_every_letter()
    arguments = build_parser().parse_args(argv)
    try:
        status = int(arguments.run(arguments))
        # Now, while a closed pipe can still be handled.
        sys.stdout.flush()
        return status
    except (CreditError, OSError) as error:
        if is_closed_pipe(error):
            # The reader, such as `head`, has what it wanted; keep the last flush from failing too.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            return DONE
        print(f"xlcredit: {error}", file=sys.stderr)
        return NOTHING_DONE
    except MemoryError:
        print(
            "xlcredit: out of memory. Split the file, use fewer --jobs, or close other programs.",
            file=sys.stderr,
        )
        return NOTHING_DONE
    except KeyboardInterrupt:
        print("xlcredit: interrupted.", file=sys.stderr)
        return _INTERRUPTED
