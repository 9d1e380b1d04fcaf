"""What an output records of how it was made."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from xlcredit.files.atomic import PathLike
from xlcredit.files.reading import TableSource, grid_in_memory, is_path
from xlcredit.files.writing import file_hash
from xlcredit_engine import __version__
from xlcredit_udfs.reading.account import Account


@dataclass(frozen=True)
class Provenance:
    """`record` goes into the output, and tells any two runs apart. `paths` are the files read."""

    record: Mapping[str, str]
    paths: tuple[PathLike, ...] = ()

    @classmethod
    def of(
        cls,
        sources: Mapping[str, TableSource],
        options: Mapping[str, Any],
        account: Account | None = None,
        **findings: str,
    ) -> "Provenance":
        """`sources` has the main table under "input", and any others that were given."""
        given = {name: source for name, source in sources.items() if source is not None}
        main = given["input"]
        record = {
            "input": Path(main).name if is_path(main) else "a table in memory",
            "version": __version__,
            "options": options_as_text(options),
            **findings,
            **{f"{name}_sha256": _digest(source) for name, source in given.items()},
        }
        if account is not None:
            record["read_as"] = account.summary()
        return cls(record, tuple(filter(is_path, given.values())))


def options_as_text(options: Mapping[str, Any]) -> str:
    return "; ".join(
        f"{name}={' '.join(map(str, value)) if isinstance(value, list | tuple) else value}"
        for name, value in options.items()
        if value is not None
    )


def _digest(source: TableSource) -> str:
    if is_path(source):
        return file_hash(source)
    return hashlib.sha256(repr(grid_in_memory(source)).encode()).hexdigest()
