"""Writes that either happen whole or leave the original as it was."""

import errno
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xlcredit_engine.errors import InputError

PathLike = str | os.PathLike[str]


@contextmanager
def atomic_write(path: PathLike) -> Iterator[Path]:
    """Yield an empty temporary file, with the same extension, that replaces `path` on success."""
    target = Path(os.path.realpath(path))
    check_writable(path)
    temporary = target.with_name(f".{target.stem[:40]}.{os.urandom(4).hex()}.tmp{target.suffix}")
    try:
        temporary.touch(exist_ok=False)
        if target.exists():
            _copy_permissions(target, temporary)
        yield temporary
        with temporary.open("rb+") as written:
            os.fsync(written.fileno())
        os.replace(temporary, target)
    except OSError as error:
        if error.filename not in (None, str(temporary), str(target)):
            raise  # about some other file, such as the input
        raise _write_failure(path, error, target.exists()) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def refuse_overwriting(source: PathLike, output: PathLike) -> None:
    """Raise if `output` is the file `source`, under any name."""
    if os.path.exists(source) and os.path.exists(output) and os.path.samefile(source, output):
        raise InputError(f"The output {output} is the input file. Give --out another name.")


def check_writable(path: PathLike) -> None:
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {target.parent}. Create it.")
    if not target.exists():
        return
    if not target.is_file():
        raise InputError(f"Cannot write {path}: it is a folder or a device. Name a file.")
    if not os.access(target, os.W_OK):
        raise InputError(f"Cannot write {path}: it is read-only. Allow writing, or name another.")
    # Only Windows stops us replacing an open file; elsewhere the user's next save would undo ours.
    for owner_file in (f"~${target.name}", f".~lock.{target.name}#"):
        if os.path.exists(target.with_name(owner_file)):
            raise InputError(
                f"Cannot write {path}: it is open in Excel or LibreOffice, and is unchanged. "
                f"Close it and run again. If it is not open, delete {owner_file} beside it."
            )


def _copy_permissions(source: Path, copy: Path) -> None:
    # Some network drives have no modes or groups.
    with suppress(OSError):
        shutil.copymode(source, copy)
    if hasattr(os, "chown"):
        with suppress(OSError):
            os.chown(copy, -1, source.stat().st_gid)


def _write_failure(path: PathLike, error: OSError, existed: bool) -> InputError:
    if error.errno in (errno.ENOSPC, errno.EFBIG, getattr(errno, "EDQUOT", errno.ENOSPC)):
        cause = "the disk is full. Free some space, or write elsewhere"
    elif isinstance(error, PermissionError):
        cause = "it is open in Excel, or its folder is read-only. Close it, or write elsewhere"
    else:
        cause = error.strerror or str(error)
    outcome = "The existing file is unchanged." if existed else "Nothing was written."
    return InputError(f"Cannot write {path}: {cause}. {outcome}")
