"""Put the add-in where Excel loads it, and take it away again."""

import os
import shlex
import sys
from importlib import metadata
from pathlib import Path

from xlcredit.addin.excel.build import SCRIPT_NAME, build_addin, settings_of
from xlcredit.addin.excel.dlls import supply_dlls
from xlcredit.addin.interpreter import python_command
from xlcredit.files.atomic import atomic_write
from xlcredit_engine.errors import InputError

_ADDIN_NAME = "xlcredit.xlam"
_MAC_STARTUP = (
    "Library/Group Containers/UBF8T346G9.Office/User Content.localized/Startup.localized/Excel"
)
_MAC_SCRIPTS = "Library/Application Scripts/com.microsoft.Excel"
_SCRIPT = """on askPython(requestText)
\ttry
\t\treturn do shell script "{command} " & quoted form of requestText
\ton error problem
\t\treturn problem
\tend try
end askPython
"""


def platform() -> str:
    return sys.platform


def addin_path() -> Path | None:
    """The add-in's place in Excel's start-up folder, or None on a system without Excel."""
    if platform() == "win32":
        roaming = os.environ.get("APPDATA") or Path.home() / "AppData" / "Roaming"
        return Path(roaming, "Microsoft", "Excel", "XLSTART", _ADDIN_NAME)
    return Path.home() / _MAC_STARTUP / _ADDIN_NAME if platform() == "darwin" else None


def script_path() -> Path:
    """Excel for Mac can start a program only through a script in this folder."""
    return Path.home() / _MAC_SCRIPTS / SCRIPT_NAME


def script_text() -> str:
    command = shlex.join([*python_command(), "-m", "xlcredit.addin.excel.mac"])
    return _SCRIPT.format(command=command.replace("\\", "\\\\").replace('"', '\\"'))


def write_addin(path: Path) -> None:
    if path.suffix.lower() != ".xlam":
        raise InputError(f"{path} must end in .xlam, or Excel will not load it.")
    with atomic_write(path) as temporary:
        temporary.write_bytes(build_addin())


def install() -> list[Path]:
    addin = _own_addin_path()
    dlls = supply_dlls(metadata.version("xlwings")) if sys.platform == "win32" else []
    addin.parent.mkdir(parents=True, exist_ok=True)
    write_addin(addin)
    if platform() != "darwin":
        return [*dlls, addin]
    script_path().parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(script_path()) as temporary:
        temporary.write_text(script_text(), "utf-8")
    return [addin, script_path()]


def uninstall() -> list[Path]:
    paths = [_own_addin_path(), *([script_path()] if platform() == "darwin" else [])]
    installed = [path for path in paths if path.exists()]
    for path in installed:
        try:
            path.unlink()
        except PermissionError:
            raise InputError(f"Cannot remove {path}. Close Excel, and run this again.") from None
    return installed


def _own_addin_path() -> Path:
    addin = addin_path()
    if addin is None:
        raise InputError(
            "Excel runs on Windows and macOS only. Add --libreoffice for LibreOffice Calc; "
            "xlcredit install --out xlcredit.xlam builds the Excel add-in without installing it."
        )
    if addin.exists() and settings_of(addin) is None:
        raise InputError(
            f"{addin} is damaged, or is not xlcredit's add-in, and is left as it is. "
            "Move it away, and run this again."
        )
    return addin
