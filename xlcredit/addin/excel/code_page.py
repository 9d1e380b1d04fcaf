"""Paths for xlwings' DLL, which takes them in the system's code page and not in Unicode."""

import ctypes
import locale
import sys
from pathlib import Path

_LONGEST_PATH = 32768


def narrow_path(path: Path) -> Path | None:
    """`path`, or else its 8.3 form, if the code page has all its letters."""
    return next(filter(_fits, (path, _short_form(path))), None)


def _fits(path: Path) -> bool:
    try:
        str(path).encode(locale.getencoding())
    except UnicodeEncodeError:
        return False
    return True


def _short_form(path: Path) -> Path:
    """A volume may keep no short names, and then this is the path itself."""
    if sys.platform == "win32":
        buffer = ctypes.create_unicode_buffer(_LONGEST_PATH)
        if ctypes.windll.kernel32.GetShortPathNameW(str(path), buffer, _LONGEST_PATH):
            return Path(buffer.value)
    return path
