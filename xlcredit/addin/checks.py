"""What `xlcredit doctor` finds, and the checks that every host needs."""

import subprocess
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from xlcredit.addin.interpreter import FLAGS
from xlcredit_engine import __version__

_START_SECONDS = 120


class Check(NamedTuple):
    """A check fails if it has a `remedy`."""

    subject: str
    finding: str
    remedy: str = ""

    def __str__(self) -> str:
        line = f"{'FAIL' if self.remedy else 'ok':<5} {self.subject}: {self.finding}"
        return f"{line}\n      {self.remedy}" if self.remedy else line


def failures(checks: Iterable[Check]) -> list[Check]:
    return [check for check in checks if check.remedy]


def check_interpreter(python: str, needs: str, install: str) -> Check:
    """Start `python` as the host does, run the statement `needs`, and compute one value."""
    if not Path(python).is_file():
        return Check("Python", f"{python} is gone.", f"Run {install}.")
    script = f"{needs}; import xlcredit_udfs as u; u.BC_PD(1, 1, 0, 1); print(u.CREDIT_VERSION())"
    mend = f'In a clone of xlcredit, run "{python}" -m pip install . and then {install}.'
    try:
        done = subprocess.run(
            [python, *FLAGS, "-c", script],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            errors="replace",
            timeout=_START_SECONDS,
        )
    except (OSError, subprocess.TimeoutExpired) as error:
        return Check("Python", f"{python} does not start: {error}", mend)
    if done.returncode:
        last_line = done.stderr.strip().rpartition("\n")[2]
        return Check("Python", f"{python} cannot run xlcredit: {last_line}", mend)
    if Path(python).parent != Path(sys.executable).parent:
        finding = f"the add-in runs {python}, but this command runs {sys.executable}."
        return Check("Python", finding, f"Run {install} from the one that you mean to use.")
    return Check("Python", f"{python} runs xlcredit {done.stdout.strip()}.")


def check_up_to_date(version: str, functions: int, install: str) -> Check:
    from xlcredit_udfs.registry import all_functions

    if version != __version__ or functions != len(all_functions()):
        finding = f"the add-in was built for another xlcredit ({version}; this is {__version__})."
        return Check("Functions", finding, f"Run {install}.")
    return Check("Functions", f"all {len(all_functions())} are in the add-in.")
