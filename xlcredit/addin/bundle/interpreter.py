"""The embeddable Python that a bundle is built around, as python.org publishes it."""

import re
import struct
from dataclasses import dataclass
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from xlcredit_engine.errors import InputError

_OLDEST = (3, 11)
_AMD64 = 0x8664
_GET_ONE = 'Download a "Windows embeddable package (64-bit)" from python.org, and name that zip.'


@dataclass(frozen=True)
class EmbeddedPython:
    """`files` are by name; the distribution has no folders."""

    files: dict[str, bytes]
    minor: int

    @property
    def version(self) -> str:
        return f"3.{self.minor}"

    @property
    def markers(self) -> dict[str, str]:
        """What a dependency's conditions are judged by, on the analyst's computer."""
        return {
            "implementation_name": "cpython",
            "platform_python_implementation": "CPython",
            "os_name": "nt",
            "sys_platform": "win32",
            "platform_system": "Windows",
            "platform_machine": "AMD64",
            "python_version": self.version,
            "python_full_version": f"{self.version}.0",
            "extra": "",
        }


def read_embedded_python(path: Path) -> EmbeddedPython:
    try:
        with ZipFile(path) as archive:
            files = {name: archive.read(name) for name in archive.namelist()}
    except (BadZipFile, FileNotFoundError, IsADirectoryError):
        raise InputError(f"{path} is missing, or is not a whole zip file. {_GET_ONE}") from None
    minors = [int(m[1]) for name in files if (m := re.fullmatch(r"python3(\d+)\._pth", name))]
    if not minors or "python.exe" not in files:
        raise InputError(f"{path} is not an embeddable Python for Windows. {_GET_ONE}")
    if (3, minors[0]) < _OLDEST:
        raise InputError(
            f"{path} is Python 3.{minors[0]}; xlcredit needs 3.11 or later. {_GET_ONE}"
        )
    if _machine_of(files["python.exe"]) != _AMD64:
        raise InputError(
            f"{path} is for 32 bits or ARM, for which some wheels do not exist. {_GET_ONE} "
            "It serves 32-bit Excel too."
        )
    return EmbeddedPython(files, minors[0])


def _machine_of(program: bytes) -> int | None:
    try:
        [header] = struct.unpack_from("<I", program, 0x3C)
        return struct.unpack_from("<H", program, header + 4)[0]
    except struct.error:
        return None
