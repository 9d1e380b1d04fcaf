"""The zip archive behind a workbook, held as its parts so that the untouched ones stay exact."""

import io
import posixpath
import re
import zlib
from dataclasses import dataclass
from pathlib import Path
from typing import Self
from xml.etree import ElementTree
from zipfile import ZIP_DEFLATED, BadZipFile, ZipFile, ZipInfo

from xlcredit.files.limits import check_workbook, damaged


@dataclass
class Package:
    parts: dict[str, bytes]
    comment: bytes = b""

    @classmethod
    def of(cls, data: bytes) -> Self:
        with ZipFile(io.BytesIO(data)) as archive:
            return cls({name: archive.read(name) for name in archive.namelist()}, archive.comment)

    @classmethod
    def open(cls, path: Path) -> Self:
        """A user's file, refused with the reason if it is too large, encrypted or damaged."""
        check_workbook(path)
        try:
            return cls.of(path.read_bytes())
        except (BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError):
            raise damaged(path) from None

    def to_bytes(self) -> bytes:
        """The archive. It holds no time or platform, so equal parts give equal files."""
        buffer = io.BytesIO()
        with ZipFile(buffer, "w") as archive:
            archive.comment = self.comment
            for name, data in self.parts.items():
                entry = ZipInfo(name)
                entry.create_system = 0
                archive.writestr(entry, data, ZIP_DEFLATED)
        return buffer.getvalue()

    def xml(self, part: str) -> ElementTree.Element:
        return ElementTree.fromstring(self.parts[part])

    def related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of one kind, such as "worksheet", that `part` points to, by their id."""
        if (listing := relationships_of(part)) not in self.parts:
            return {}
        folder = "/" + posixpath.dirname(part)
        return {
            link.attrib["Id"]: posixpath.normpath(posixpath.join(folder, link.attrib["Target"]))[1:]
            for link in self.xml(listing)
            if link.attrib["Type"].endswith("/" + kind) and link.get("TargetMode") != "External"
        }

    def drop(self, part: str, owner: str) -> None:
        """Remove a part, its own relationships, and the entries that list it."""
        self.parts.pop(part, None)
        self.parts.pop(relationships_of(part), None)
        name = re.escape(posixpath.basename(part))
        entry = rf"""<((?:\w+:)?(?:Override|Relationship))\s[^>]*["'/]{name}["'][^>]*>(?:</\1>)?"""
        for listing in ("[Content_Types].xml", relationships_of(owner)):
            self.parts[listing] = re.sub(entry.encode(), b"", self.parts[listing])

    @property
    def workbook_part(self) -> str:
        [part] = self.related("", "officeDocument").values()
        return part


def relationships_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return posixpath.join(folder, "_rels", name + ".rels")
