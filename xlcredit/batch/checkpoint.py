"""Finished chunks, kept on disk beside the output until it is whole.

They are JSON, not pickles, so that a folder from elsewhere can never run code.
"""

import hashlib
import json
import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np

from xlcredit.files.atomic import PathLike, atomic_write, try_writing
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Grid

_PATTERN = "chunk-*.json"


@dataclass(frozen=True)
class Checkpoint:
    """`run` names the input, options and version, so that no other run's chunks are taken up."""

    folder: Path
    run: str

    def saved(self, chunk: int) -> Grid | None:
        """The chunk's rows, or None if they are missing or damaged."""
        try:
            return self.load(chunk)
        except (OSError, ValueError):
            return None

    def save(self, chunk: int, rows: Grid) -> None:
        self.folder.mkdir(exist_ok=True)
        with atomic_write(self._path(chunk)) as temporary:
            temporary.write_text(json.dumps(rows, default=_encoded), encoding="ascii")

    def load(self, chunk: int) -> Grid:
        return json.loads(self._path(chunk).read_bytes(), object_hook=_decoded)

    def remove(self) -> None:
        for path in (*self.folder.glob(_PATTERN), *self.folder.glob(f".{_PATTERN}*")):
            path.unlink(missing_ok=True)
        with suppress(OSError):
            self.folder.rmdir()

    def _path(self, chunk: int) -> Path:
        return self.folder / f"chunk-{self.run}-{chunk}.json"


@contextmanager
def checkpoint_for(out: PathLike | None, identity: Mapping[str, Any]) -> Iterator[Checkpoint]:
    """The chunks of this run. They are removed when the block ends well, and kept otherwise."""
    run = hashlib.sha256(json.dumps(identity, sort_keys=True).encode()).hexdigest()[:16]
    if out is None:
        with tempfile.TemporaryDirectory() as folder:
            yield Checkpoint(Path(folder), run)
        return
    checkpoint = Checkpoint(Path(f"{out}.resume"), run)
    _check_room(out, checkpoint.folder)
    yield checkpoint
    checkpoint.remove()


def _check_room(out: PathLike, folder: Path) -> None:
    """Before any work is done. An output may itself be a folder, which its job checks."""
    if not os.path.isdir(out):
        try_writing(out)
    try:
        if not folder.is_dir():
            folder.mkdir()
            folder.rmdir()
    except OSError as error:
        raise InputError(
            f"Cannot write {out}: the folder {folder.name}, which keeps finished work beside it, "
            f"cannot be made ({error.strerror}). Choose another name or folder."
        ) from error


def _encoded(value: Any) -> Any:
    return value.item() if isinstance(value, np.generic) else {"date": value.isoformat()}


def _decoded(value: dict[str, str]) -> date:
    return date.fromisoformat(value.get("date", ""))
