"""A LibreOffice on the profile that XLCREDIT_LIBREOFFICE_PROFILE names."""

import os
import pickle
import re
import select
import signal
import subprocess
import uuid
from contextlib import contextmanager, suppress
from functools import cache, partial
from pathlib import Path

import pytest

from xlcredit.addin.libreoffice.installation import profile_flags, program

_PATIENCE_SECONDS = 180
_WORD = re.compile("[A-Za-z]{2,}")
_CALC_WINDOWS = "/org.openoffice.Setup/Office/Factories/com.sun.star.sheet.SpreadsheetDocument"


@cache
def uno_python():
    """A Python that can drive LibreOffice, or None if either is missing."""
    if (soffice := program("soffice")) is None:
        return None
    folder = Path(soffice).resolve().parent
    for python in (folder / "python", folder.parent / "Resources/python", Path("/usr/bin/python3")):
        command = [python, "-c", "import uno"]
        if python.exists() and not subprocess.run(command, capture_output=True).returncode:
            return python
    return None


def is_same(stored, found):
    """Text is compared without its figures, which each program formats in its own way."""
    if isinstance(stored, str):
        return isinstance(found, str) and _WORD.findall(found) == _WORD.findall(stored)
    return found == stored or found == pytest.approx(stored, rel=1e-4, abs=1e-7)


class Calc:
    """Each attribute calls the method of that name in calc_driver.py."""

    def __init__(self, driver):
        self._driver = driver

    def __getattr__(self, name):
        return partial(self._ask, name)

    def _ask(self, name, *arguments):
        arguments = [str(a) if isinstance(a, Path) else a for a in arguments]
        pickle.dump((name, arguments), self._driver.stdin, 4)
        self._driver.stdin.flush()
        if not select.select([self._driver.stdout], [], [], _PATIENCE_SECONDS)[0]:
            self._driver.kill()
            raise TimeoutError(f"LibreOffice did not answer {name}")
        failure, result = pickle.load(self._driver.stdout)
        assert not failure, failure
        return result

    def value(self, address):
        return self.values(address)[0][0]

    def double_click(self, path):
        """A second soffice hands the file to the running one, which opens it in a window."""
        self.close()
        # With no window manager, the window would be too small to show a cell.
        self.configure(_CALC_WINDOWS, "ooSetupFactoryWindowAttributes", "0,0,1600,1000;1;")
        self.configure("/org.openoffice.Office.Common/Misc", "ShowTipOfTheDay", False)
        command = [program("soffice"), *profile_flags(), "--headless", path]
        subprocess.run(command, check=True, timeout=_PATIENCE_SECONDS)
        self.take_window(path)


@contextmanager
def running_calc(path=os.defpath, display=None):
    """LibreOffice takes its Python packages from the first `python3` on `path`.

    With a `display` it has real windows.
    """
    assert profile_flags(), "never run on the user's own profile"
    pipe = f"xlcredit-{uuid.uuid4().hex}"
    flags = ["--norestore", "--nologo", f"--accept=pipe,name={pipe};urp;"]
    flags += ["--nodefault"] if display else ["--headless"]
    office = subprocess.Popen(
        [program("soffice"), *profile_flags(), *flags],
        start_new_session=True,
        env=os.environ | {"PATH": path} | ({"DISPLAY": display} if display else {}),
    )
    script = Path(__file__).with_name("calc_driver.py")
    driver = subprocess.Popen(
        [uno_python(), script, pipe], stdin=subprocess.PIPE, stdout=subprocess.PIPE
    )
    try:
        yield Calc(driver)
    finally:
        with suppress(subprocess.TimeoutExpired):
            driver.communicate(timeout=20)
            office.wait(20)
        driver.kill()
        # Its own process group, which also holds the extension's worker.
        with suppress(ProcessLookupError):
            os.killpg(office.pid, signal.SIGKILL)
        driver.wait()
        office.wait()
