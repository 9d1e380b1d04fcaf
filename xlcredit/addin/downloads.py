"""Wheels for 64-bit Windows, downloaded by pip on any system."""

import importlib.util
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from xlcredit_engine.errors import InputError


def download_wheels(
    requirements: Sequence[str], python: str, folder: Path, source: Path | None = None
) -> None:
    """Into `folder`, for the version `python`: from pip's index, or from `source` alone."""
    target = ["--platform", "win_amd64", "--python-version", python]
    where = ["--no-index", "--find-links", str(source)] if source else []
    flags = ["--no-deps", "--only-binary", ":all:", "--disable-pip-version-check", "--quiet"]
    done = subprocess.run(
        [*_pip(), "download", *target, *where, *flags, "--dest", str(folder), *requirements],
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    if done.returncode:
        last_line = done.stderr.strip().rpartition("\n")[2]
        remedy = f"Add the wheel to {source}" if source else "Check that pip reaches its index"
        raise InputError(
            f"pip could not get a wheel for Python {python} on 64-bit Windows. "
            f"{remedy}. pip says: {last_line}"
        )


def _pip() -> list[str]:
    """An environment made by uv or pipx has no pip, but its Python carries one as a wheel."""
    if importlib.util.find_spec("pip"):
        return [sys.executable, "-m", "pip"]
    carrier = importlib.util.find_spec("ensurepip")
    if carrier and carrier.origin:
        for wheel in Path(carrier.origin).parent.glob("_bundled/pip-*.whl"):
            return [sys.executable, str(wheel / "pip")]
    raise InputError(
        f"Wheels are downloaded by pip, which {sys.executable} lacks. Install it there."
    )
