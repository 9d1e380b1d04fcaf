"""The user's own entry under Settings, Apps. It also records where the bundle was installed."""

import sys
from contextlib import suppress
from pathlib import Path

from xlcredit_engine import __version__

_KEY = r"Software\Microsoft\Windows\CurrentVersion\Uninstall\xlcredit"

if sys.platform == "win32":
    import winreg


def installed_folder() -> Path | None:
    if sys.platform == "win32":
        with suppress(FileNotFoundError), winreg.OpenKey(winreg.HKEY_CURRENT_USER, _KEY) as key:
            return Path(winreg.QueryValueEx(key, "InstallLocation")[0])
    return None


def add(home: Path) -> None:
    values = {
        "DisplayName": "xlcredit",
        "DisplayVersion": __version__,
        "InstallLocation": str(home),
        "UninstallString": f'"{home / "Uninstall.cmd"}"',
    }
    if sys.platform == "win32":
        with winreg.CreateKey(winreg.HKEY_CURRENT_USER, _KEY) as key:
            for name, value in values.items():
                winreg.SetValueEx(key, name, 0, winreg.REG_SZ, value)


def remove() -> None:
    if sys.platform == "win32":
        with suppress(FileNotFoundError):
            winreg.DeleteKey(winreg.HKEY_CURRENT_USER, _KEY)
