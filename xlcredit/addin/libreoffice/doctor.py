"""What can keep the LibreOffice extension from working, and the remedy for each."""

import sys
from collections.abc import Iterator
from pathlib import Path

from xlcredit.addin.checks import Check, check_interpreter, check_up_to_date
from xlcredit.addin.libreoffice import installation
from xlcredit.addin.libreoffice.build import ABOUT

_INSTALL = "xlcredit install --libreoffice"
_NEEDS = "import xlcredit.addin.libreoffice.worker"


def examine() -> Iterator[Check]:
    if (soffice := installation.program("soffice")) is None:
        yield check_interpreter(sys.executable, _NEEDS, _INSTALL)
        yield Check("LibreOffice", "it was not found.", installation.GET_LIBREOFFICE)
        return
    yield Check("LibreOffice", f"{soffice}.")
    folder = Path(soffice).resolve().parent
    # A snap's or flatpak's launcher is not beside the program, so there nothing can be told.
    if (folder / "soffice.bin").exists() and not (folder / "pythonloader.py").exists():
        yield Check("Scripting", "LibreOffice cannot run Python.", "Install python3-uno.")
    if (listing := installation.listing()) is None:
        yield Check("Extension", "it is not installed.", f"Run {_INSTALL}.")
        return
    if "is registered: no" in listing or not (built := ABOUT.search(listing)):
        yield Check("Extension", "it is disabled or incomplete.", f"Run {_INSTALL}.")
        return
    yield Check("Extension", "it is installed and enabled.")
    yield check_interpreter(built["python"], _NEEDS, _INSTALL)
    yield check_up_to_date(built["version"], int(built["functions"]), _INSTALL)
