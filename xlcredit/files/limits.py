"""What kind of file this is, and whether it is small enough to read."""

import os
import re
import stat
import zipfile
from typing import Literal

from xlcredit.files.atomic import PathLike
from xlcredit_engine.errors import InputError

MAX_FILE_BYTES = 500 * 2**20
MAX_UNPACKED_BYTES = 1024 * 2**20
MAX_PARTS = 20_000
MAX_CELLS = 20_000_000
MAX_COLUMNS = 16_384

Kind = Literal["zip", "xls", "parquet", "web", "text"]

_COMPOUND_FILE = bytes.fromhex("d0cf11e0a1b11ae1")
_ENCRYPTED_STREAMS = tuple(
    name.encode("utf-16-le") for name in ("EncryptedPackage", "EncryptionInfo")
)
_WEB_PAGE = re.compile(
    rb"(?is)[\s\xef\xbb\xbf\xff\xfe]*<(?:!doctype html|html|table|head|meta|body|div|style|h\d"
    rb"|(?:\?xml|!--).*<(?:html|table|(?:\w+:)?workbook))"
)
# Real sheets pack about 10 to 1, and the most repetitive about 100 to 1.
_MAX_PACKING = 300
_SMALL_PART = 16 * 2**20


def kind_of(path: PathLike) -> Kind:
    """The file's kind by its content. Refuses one that is missing, empty, huge or encrypted."""
    try:
        status = os.stat(path)
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{path} is a folder or a device, not a file. Name a file.")
        with open(path, "rb") as file:
            start = file.read(4096)
    except FileNotFoundError:
        raise InputError(f"There is no file {path}. Check its name and folder.") from None
    except OSError as error:
        raise InputError(
            f"Cannot read {path}: {error.strerror}. If it is open in Excel, close it."
        ) from None
    if not start:
        raise InputError(f"{path} is empty. Save it again.")
    if status.st_size > MAX_FILE_BYTES:
        raise _too_large(path, "is", status.st_size, MAX_FILE_BYTES)
    if start.startswith(_COMPOUND_FILE):
        if _holds_encrypted_package(path):
            raise encrypted(path)
        return "xls"
    if start.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    if _WEB_PAGE.match(start.replace(b"\0", b"")):
        return "web"
    return "parquet" if start.startswith(b"PAR1\x15") else "text"


def check_workbook(path: PathLike) -> None:
    """Raise unless `path` is an .xlsx or .xlsm workbook within the limits. Unpacks nothing."""
    kind = kind_of(path)
    if kind == "xls":
        raise InputError(f"{path} is an old .xls workbook. Save it as .xlsx or .xlsm.")
    if kind != "zip":
        raise InputError(f"{path} is not an .xlsx or .xlsm workbook, or it is damaged.")
    if (form := zipped_format(path)) != "xlsx":
        raise InputError(f"{path} is an .{form} workbook. Save it as .xlsx or .xlsm.")


def zipped_format(path: PathLike) -> Literal["xlsx", "xlsb", "ods"]:
    """The format of a zipped workbook that is within the limits."""
    try:
        with zipfile.ZipFile(path) as archive:
            parts = archive.infolist()
    except (zipfile.BadZipFile, NotImplementedError, ValueError, OSError):
        raise damaged(path) from None
    if any(part.flag_bits & 1 for part in parts):
        raise encrypted(path)
    if len(parts) > MAX_PARTS:
        raise InputError(f"{path} has {len(parts):,} parts; the limit is {MAX_PARTS:,}. Split it.")
    # zipfile never unpacks more than a part's declared size, so these figures can be trusted.
    if (unpacked := sum(part.file_size for part in parts)) > MAX_UNPACKED_BYTES:
        raise _too_large(path, "unpacks to", unpacked, MAX_UNPACKED_BYTES)
    for part in parts:
        if part.file_size > max(_SMALL_PART, _MAX_PACKING * part.compress_size):
            raise InputError(
                f"{path} unpacks to {unpacked / 2**20:,.0f} MB, past the limit of {_MAX_PACKING} "
                "times its packed size. Copy the table to a new workbook."
            )
    names = {part.filename for part in parts}
    if "xl/workbook.bin" in names:
        return "xlsb"
    if {"content.xml", "mimetype"} <= names:
        return "ods"
    if "[Content_Types].xml" not in names or "word/document.xml" in names:
        raise InputError(f"{path} is not an Excel workbook. Unpack it, or save it as .xlsx.")
    return "xlsx"


def check_cells(path: PathLike, rows: int, columns: int) -> None:
    """Raise if a table of this size is past the limits."""
    if columns > MAX_COLUMNS:
        raise InputError(f"{path} is past the limit of {MAX_COLUMNS:,} columns. Split it.")
    if rows * columns > MAX_CELLS:
        raise InputError(
            f"{path} is past the limit of {MAX_CELLS:,} cells. "
            "Split it, or clear any stray cells far from the table."
        )


def damaged(path: PathLike) -> InputError:
    return InputError(
        f"{path} is damaged or was not fully copied. Get a new copy, or let Excel repair it."
    )


def encrypted(path: PathLike) -> InputError:
    return InputError(f"{path} is encrypted. Open it in Excel and save a copy with no password.")


def _too_large(path: PathLike, verb: str, size: int, limit: int) -> InputError:
    return InputError(
        f"{path} {verb} {size / 2**20:,.0f} MB; the limit is {limit / 2**20:,.0f} MB. Split it."
    )


def _holds_encrypted_package(path: PathLike) -> bool:
    # Stream names lie within 128-byte directory entries, which never straddle a block.
    with open(path, "rb") as file:
        while block := file.read(2**20):
            if any(name in block for name in _ENCRYPTED_STREAMS):
                return True
    return False
