"""Add the extension to LibreOffice, and remove it, with LibreOffice's own `unopkg`."""

import os
import shutil
import subprocess
import tempfile
from pathlib import Path

from xlcredit.addin.libreoffice import IDENTIFIER, uno_path
from xlcredit.addin.libreoffice.build import build_extension
from xlcredit.files.atomic import atomic_write
from xlcredit_engine.errors import InputError

# A folder that holds a LibreOffice profile to use in place of the user's own.
PROFILE_VARIABLE = "XLCREDIT_LIBREOFFICE_PROFILE"
GET_LIBREOFFICE = "Install it (on Debian or Ubuntu: apt install libreoffice-calc python3-uno)."
_USUAL_FOLDERS = (
    "/usr/lib/libreoffice/program",
    "/Applications/LibreOffice.app/Contents/MacOS",
    r"C:\Program Files\LibreOffice\program",
)
_DESCRIPTION = "the xlcredit extension of LibreOffice"


def program(name: str) -> str | None:
    folders = [os.environ.get("PATH", ""), *_USUAL_FOLDERS]
    if soffice := shutil.which("soffice"):
        folders.insert(1, str(Path(soffice).resolve().parent))
    return shutil.which(name, path=os.pathsep.join(folders))


def profile_flags() -> list[str]:
    """For `unopkg` and `soffice`. Root's extensions are shared ones, so those move as well."""
    if not (profile := _profile()):
        return []
    shared = [f"-env:UNO_SHARED_PACKAGES={profile}/shared"] if _is_root() else []
    return [f"-env:UserInstallation={profile}", *shared]


def write_addin(path: Path) -> None:
    if path.suffix.lower() != ".oxt":
        raise InputError(f"{path} must end in .oxt, or LibreOffice will not take it.")
    with atomic_write(path) as temporary:
        temporary.write_bytes(build_extension())


def install() -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        write_addin(path := Path(folder, "xlcredit.oxt"))
        _change("add", "--force", str(path))
    return [_DESCRIPTION, *uno_path.add(_profile())]


def uninstall() -> list[str]:
    if listing() is None:
        return uno_path.remove(_profile())
    _change("remove", IDENTIFIER)
    return [_DESCRIPTION, *uno_path.remove(_profile())]


def listing() -> str | None:
    """What `unopkg` says of the extension, or None if it is not installed."""
    done = _unopkg("list", IDENTIFIER)
    if done.returncode and IDENTIFIER not in done.stdout:
        raise _failure(done)
    return None if done.returncode else done.stdout


def _change(*arguments: str) -> None:
    if (done := _unopkg(*arguments)).returncode:
        raise _failure(done)


def _failure(done: subprocess.CompletedProcess[str]) -> InputError:
    output = done.stdout.strip()
    return InputError(f"unopkg failed. Close LibreOffice, and run this again.\n{output}")


def _unopkg(action: str, *arguments: str) -> subprocess.CompletedProcess[str]:
    if (unopkg := program("unopkg")) is None:
        raise InputError(f"LibreOffice was not found. {GET_LIBREOFFICE}")
    # unopkg lets root install only for every user.
    scope = ["--shared"] if _is_root() else []
    return subprocess.run(
        [unopkg, action, *scope, *profile_flags(), *arguments],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    )


def _profile() -> str:
    folder = os.environ.get(PROFILE_VARIABLE)
    return Path(folder).resolve().as_uri() if folder else ""


def _is_root() -> bool:
    return hasattr(os, "geteuid") and os.geteuid() == 0
