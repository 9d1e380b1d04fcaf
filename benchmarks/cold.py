"""A command in a new process, against a process that only loads SciPy."""

import compileall
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import xlcredit
import xlcredit_engine
import xlcredit_udfs
from benchmarks.case import Race


def from_cold(arguments: Sequence[str], check: Callable[[str], None]) -> Race:
    """`check` is given what the command printed."""
    # As pip does when it installs a wheel.
    for package in (xlcredit, xlcredit_udfs, xlcredit_engine):
        compileall.compile_dir(package.__path__[0], quiet=1)
    command = str(Path(sys.executable).with_name("xlcredit"))
    return Race(
        lambda: _printed(command, *arguments),
        lambda: _printed(sys.executable, "-c", "import scipy.special"),
        lambda printed, _: check(printed),
    )


def _printed(*command: str) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout
