"""Standard output and error, which behave differently on Windows."""

import errno
import io
import os
import stat
import sys


def keep_every_letter() -> None:
    """Windows would write redirected output in its code page, which lacks most letters."""
    wants_utf8 = sys.platform == "win32" and "PYTHONIOENCODING" not in os.environ
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8" if wants_utf8 else None, errors="replace")


def is_closed_pipe(error: Exception) -> bool:
    """Windows reports one as an invalid argument, and names no file."""
    if isinstance(error, BrokenPipeError):
        return True
    is_invalid = isinstance(error, OSError) and error.errno == errno.EINVAL and not error.filename
    return sys.platform == "win32" and is_invalid and _is_output_a_pipe()


def _is_output_a_pipe() -> bool:
    return stat.S_ISFIFO(os.fstat(sys.stdout.fileno()).st_mode)
