"""What the bundle's Install and Uninstall do: `python -m xlcredit.addin.bundle.setup ACTION`.

Each installation gets a new folder, and the one before it goes only once the new one works.
"""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from xlcredit.addin.bundle import listing
from xlcredit.addin.excel import installation
from xlcredit.addin.excel.build import settings_of
from xlcredit.addin.excel.code_page import narrow_path
from xlcredit.batch.statuses import DONE, NOTHING_DONE
from xlcredit.files.atomic import try_writing
from xlcredit.files.streams import keep_every_letter
from xlcredit_engine import __version__
from xlcredit_engine.errors import CreditError, InputError

_PROGRAM = "program-"
_ANY_PROGRAM = _PROGRAM + "[0-9a-f]" * 8
_COMMAND = '@"%~dp0{program}\\python.exe" -m xlcredit %*\n'
# A running program cannot delete itself, so its folder is left to the script. The script's last
# line is read whole before it runs, and so can delete the script.
_UNINSTALL = """@echo off
cd /d "%SystemRoot%"
"%~dp0{program}\\python.exe" -m xlcredit.addin.bundle.setup uninstall
if errorlevel 1 (pause & exit /b 1)
rmdir /s /q "%~dp0{program}"
pause & del "%~f0" & rmdir "%~dp0." & exit 0
"""


def install(parent: Path | None = None) -> int:
    """Returns the status of `doctor`. `parent` is a folder to install under."""
    earlier = listing.installed_folder()
    home = parent / "xlcredit" if parent else earlier or _usual_home()
    _check_excel_is_closed()
    program = home / f"{_PROGRAM}{os.urandom(4).hex()}"
    print(f"Installing xlcredit {__version__} in {home}. This takes a minute.", flush=True)
    try:
        _copy_program(program)
        if _run(program, "install"):
            raise InputError("The add-in was not installed. Any earlier one is as it was.")
    except BaseException:
        shutil.rmtree(program, ignore_errors=True)
        with suppress(OSError):
            home.rmdir()
        raise
    for folder in {home, earlier or home}:
        _clear(folder, keep=program)
    for name, text in {"xlcredit.cmd": _COMMAND, "Uninstall.cmd": _UNINSTALL}.items():
        (home / name).write_text(text.format(program=program.name), "ascii", newline="\r\n")
    listing.add(home)
    status = _run(program, "doctor")
    if status == DONE:
        print(
            "\nxlcredit is installed. Open templates\\self_test.xlsx in Excel, and look for PASS."
        )
    else:
        print("\nxlcredit is installed, but may not work. See the lines marked FAIL above.")
    return status


def uninstall() -> int:
    home = listing.installed_folder() or _usual_home()
    if not any(home.glob(_ANY_PROGRAM)):
        listing.remove()
        print("xlcredit is not installed.")
        return DONE
    addin = installation.addin_path()
    settings = settings_of(addin) if addin and addin.is_file() else None
    # An add-in that another Python has installed since is not ours to remove.
    if settings and Path(settings["PythonPath"]).is_relative_to(home):
        installation.uninstall()
    _clear(home, keep=Path(sys.prefix))
    listing.remove()
    print("xlcredit is removed. Your workbooks are as they were.")
    return DONE


def _usual_home() -> Path:
    return Path(os.environ.get("LOCALAPPDATA") or Path.home() / "AppData" / "Local", "xlcredit")


def _check_excel_is_closed() -> None:
    addin = installation.addin_path()
    if addin and addin.exists():
        try:
            try_writing(addin)
        except InputError as error:
            raise InputError(f"Close Excel, and run Install again. {error}") from None


def _copy_program(program: Path) -> None:
    program.mkdir(parents=True)
    if narrow_path(program) is None:
        raise InputError(
            f"Excel could not start Python from {program.parent}: the path has letters outside "
            r"this computer's code page. Make a folder such as C:\Tools, and drag it onto Install."
        )
    source = Path(sys.prefix)
    # copyfile leaves behind the mark that Windows puts on a download.
    for folder, copy in ((source, program), (source.parent / "licences", program / "licences")):
        shutil.copytree(folder, copy, copy_function=shutil.copyfile, dirs_exist_ok=True)


def _run(program: Path, command: str) -> int:
    return subprocess.run([program / "python.exe", "-m", "xlcredit", command]).returncode


def _clear(home: Path, keep: Path) -> None:
    """Only what Install made is removed. A script stays for as long as `keep` needs it."""
    for program in home.glob(_ANY_PROGRAM):
        if program != keep:
            shutil.rmtree(program, ignore_errors=True)
            if program.exists():
                print(f"{program} is in use. Delete it once Excel is closed.")
    (home / "xlcredit.cmd").unlink(missing_ok=True)
    if keep.parent != home:
        (home / "Uninstall.cmd").unlink(missing_ok=True)
        with suppress(OSError):
            home.rmdir()


def main(arguments: Sequence[str]) -> int:
    keep_every_letter()
    action, *folder = arguments
    try:
        if action == "uninstall":
            return uninstall()
        if folder and not (len(folder) == 1 and os.path.isdir(folder[0])):
            raise InputError("Drag one folder onto Install, or simply double-click it.")
        return install(Path(folder[0]).absolute() if folder else None)
    except shutil.Error as error:
        first_reason = error.args[0][0][2]
        print(f"The files could not be copied: {first_reason}", file=sys.stderr)
    except (CreditError, OSError) as error:
        print(error, file=sys.stderr)
    return NOTHING_DONE


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
