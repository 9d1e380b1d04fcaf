"""A record of what each call to one of our functions was given, and what it gave."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, NamedTuple

from xlcredit.xlsx.addresses import Address
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.declaration import Function


class Answer(NamedTuple):
    """`arguments` are as the function got them. In `cells` and `result` a date is its serial."""

    cell: Address
    function: Function
    arguments: Sequence[Any]
    cells: Sequence[Grid]
    result: Grid


# Where the answers go, while somebody wants them.
RECORD: ContextVar[list[Answer] | None] = ContextVar("answers", default=None)


@contextmanager
def recording() -> Iterator[list[Answer]]:
    """Collect the answers of every evaluation inside the block."""
    token = RECORD.set(answers := list[Answer]())
    try:
        yield answers
    finally:
        RECORD.reset(token)
