"""Let a Linux LibreOffice start from a shell in which our virtual environment is active.

Its embedded Python takes the packages of the first `python3` on the PATH. Without the system's
`uno` among them, Calc crashes on loading any Python extension. A `.pth` file shows the way.
"""

import hashlib
import subprocess
import sys
import sysconfig
from contextlib import suppress
from pathlib import Path

_SYSTEM_PYTHON = "/usr/bin/python3"
# LibreOffice sets this variable, so no other Python in the environment is affected.
_LINE = "import os, sys; 'URE_BOOTSTRAP' in os.environ and sys.path.append({folder!r})\n"


def add(profile: str) -> list[str]:
    if sys.platform != "linux" or sys.prefix == sys.base_prefix:
        return []
    # The extension works without the file, so a read-only environment is no failure.
    with suppress(OSError, subprocess.CalledProcessError):
        command = [_SYSTEM_PYTHON, "-c", "import uno; print(uno.__file__)"]
        found = subprocess.run(command, capture_output=True, text=True, check=True).stdout
        _file(profile).write_text(_LINE.format(folder=str(Path(found.strip()).parent)), "utf-8")
        return [str(_file(profile))]
    return []


def remove(profile: str) -> list[str]:
    if not (file := _file(profile)).exists():
        return []
    file.unlink()
    return [str(file)]


def _file(profile: str) -> Path:
    """One for each profile, so that uninstalling from one leaves the others working."""
    tag = hashlib.sha256(profile.encode()).hexdigest()[:8]
    return Path(sysconfig.get_path("purelib"), f"xlcredit_libreoffice_{tag}.pth")
