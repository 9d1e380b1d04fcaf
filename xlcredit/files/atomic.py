"""Writes that either happen whole or leave the original as it was."""

import errno
import os
import re
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from xlcredit_engine.errors import InputError

PathLike = str | os.PathLike[str]

_NOT_IN_A_WINDOWS_NAME = re.compile(r'[<>:"|?*\x00-\x1f]')
_WINDOWS_DEVICE = re.compile(r"(?:con|prn|aux|nul|com[1-9]|lpt[1-9])(?:\..*)?", re.IGNORECASE)


@contextmanager
def atomic_write(path: PathLike) -> Iterator[Path]:
    """Yield an empty temporary file, with the same extension, that replaces `path` on success."""
    check_writable(path)
    target = Path(os.path.realpath(path))
    temporary = _temporary_beside(target)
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


def try_writing(path: PathLike) -> None:
    """Raise now what a write of `path` would raise after the work. Nothing is changed."""
    check_writable(path)
    target = Path(os.path.realpath(path))
    temporary = _temporary_beside(target)
    try:
        temporary.touch(exist_ok=False)
        temporary.unlink()
        if target.exists():
            target.open("rb+").close()
    except OSError as error:
        raise _write_failure(path, error, target.exists()) from error


def check_writable(path: PathLike) -> None:
    if sys.platform == "win32":
        _check_windows_name(path)
    target = Path(os.path.realpath(path))
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {target.parent}. Create it.")
    try:
        target.stat()
    except FileNotFoundError:
        return
    except OSError as error:
        raise _write_failure(path, error, existed=False) from error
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


def _check_windows_name(path: PathLike) -> None:
    name = Path(path).name
    if found := _NOT_IN_A_WINDOWS_NAME.search(name):
        problem = f"Windows allows no {found[0]!r} in a file's name"
    elif _WINDOWS_DEVICE.fullmatch(name):
        problem = "Windows keeps that name for a device"
    else:
        return
    raise InputError(f"Cannot write {path}: {problem}. Choose another name.")


def _temporary_beside(target: Path) -> Path:
    return target.with_name(f".{target.stem[:40]}.{os.urandom(4).hex()}.tmp{target.suffix}")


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
    elif error.errno == errno.ENAMETOOLONG:
        cause = "its name is too long. Choose a shorter one"
    else:
        cause = error.strerror or str(error)
    outcome = "The existing file is unchanged." if existed else "Nothing was written."
    return InputError(f"Cannot write {path}: {cause}. {outcome}")
