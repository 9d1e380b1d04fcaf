"""What can keep the Excel add-in from working, and the remedy for each."""

import os
import sys
from collections.abc import Iterator, Mapping
from importlib import metadata
from pathlib import Path

from xlcredit.addin.checks import Check, check_interpreter, check_up_to_date
from xlcredit.addin.excel import installation
from xlcredit.addin.excel.build import settings_of
from xlcredit.addin.excel.code_page import narrow_path
from xlcredit.addin.excel.dlls import dll_names

_INSTALL = "xlcredit install"
_AGAIN = f"Close Excel and run {_INSTALL}."
_STORE_EXCEL = "Microsoft.Office.Desktop_8wekyb3d8bbwe"
_MAC_FORMULAS = Check(
    "Formulas",
    "Excel for Mac can run Calibrate, but none of xlcredit's formulas.",
    "For live formulas use LibreOffice: xlcredit install --libreoffice, then doctor --libreoffice.",
)


def examine(loaded: Path | None = None) -> Iterator[Check]:
    """`loaded` is the add-in that Excel is running, if Excel is asking."""
    addin = loaded or installation.addin_path()
    on_windows = installation.platform() == "win32"
    settings = settings_of(addin) if addin and addin.is_file() else None
    python = settings["PythonPath"] if settings else sys.executable
    # xlwings has `serve` only where pywin32 loads.
    needs = "from xlwings import serve" if sys.platform == "win32" else "import xlwings"
    yield check_interpreter(python, needs, _INSTALL)
    yield _place(addin, settings)
    if settings:
        functions = int(settings["FunctionCount"])
        yield check_up_to_date(settings["BuiltVersion"], functions, _INSTALL)
        yield from _xlwings(settings) if on_windows else [_mac_script()]
    if on_windows:
        yield _store_editions()
        yield _path_letters(python, settings)
    yield _onedrive(python, addin)
    if installation.platform() == "darwin":
        yield _MAC_FORMULAS


def _place(addin: Path | None, settings: Mapping[str, str] | None) -> Check:
    if addin is None:
        remedy = "Use LibreOffice Calc: xlcredit install --libreoffice, and doctor --libreoffice."
        return Check("Add-in", "Excel does not run on this system.", remedy)
    if not addin.exists():
        return Check("Add-in", f"there is no {addin}.", f"Run {_INSTALL}.")
    if settings is None:
        return Check("Add-in", f"{addin} is damaged or not ours.", f"Move it away. {_AGAIN}")
    return Check("Add-in", f"{addin}.")


def _xlwings(settings: Mapping[str, str]) -> Iterator[Check]:
    built, installed = settings["XlwingsVersion"], metadata.version("xlwings")
    if built != installed:
        yield Check("xlwings", f"the add-in is for {built}, but {installed} is installed.", _AGAIN)
        return
    yield Check("xlwings", f"{installed}, as the add-in expects.")
    folder = Path(settings["DllFolder"])
    if missing := [name for name in dll_names(built) if not (folder / name).is_file()]:
        yield Check("DLLs", f"{folder} lacks {' and '.join(missing)}.", _AGAIN)
    else:
        yield Check("DLLs", f"both are in {folder}.")


def _mac_script() -> Check:
    script = installation.script_path()
    if not script.is_file() or script.read_text("utf-8", "replace") != installation.script_text():
        return Check("Script", f"{script} is missing or out of date.", f"Run {_INSTALL}.")
    return Check("Script", f"{script}.")


def _store_editions() -> Check:
    subject = "Microsoft Store"
    if Path(os.environ.get("LOCALAPPDATA", ""), "Packages", _STORE_EXCEL).is_dir():
        finding = "Excel is the Store edition, which often cannot reach xlwings' server."
        return Check(subject, finding, "Remove it, and install Office from office.com.")
    if "windowsapps" in sys.base_prefix.lower():
        finding = "Python is the Store edition, whose files in AppData are hidden from Excel."
        return Check(subject, finding, "Install Python from python.org, and xlcredit in that.")
    return Check(subject, "neither Excel nor Python is a Store edition.")


def _path_letters(python: str, settings: Mapping[str, str] | None) -> Check:
    narrow = narrow_path(Path(python))
    if narrow is None:
        finding = f"{python} has letters that Excel cannot pass to xlwings."
        return Check("Path", finding, r"Install xlcredit in a folder such as C:\xlcredit.")
    if settings and narrow != Path(python) and str(narrow) not in settings["ServerCommand"]:
        return Check("Path", f"the add-in must name {python} by its short form.", _AGAIN)
    return Check("Path", "xlwings can read the interpreter's path.")


def _onedrive(python: str, addin: Path | None) -> Check:
    roots = [root for name, root in os.environ.items() if name.upper().startswith("ONEDRIVE")]
    for path in filter(None, (Path(python), addin)):
        is_named = any(part.lower().startswith("onedrive") for part in path.parts)
        if is_named or any(root and path.is_relative_to(root) for root in roots):
            return Check(
                "OneDrive",
                f"{path} is in OneDrive, which may lock its files or keep them online only.",
                f"Install xlcredit outside OneDrive, and run {_INSTALL}. Workbooks may stay there.",
            )
    return Check("OneDrive", "neither Python nor the add-in is in it.")
