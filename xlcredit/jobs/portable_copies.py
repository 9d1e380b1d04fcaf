"""A workbook as the document that saves its portable copy, or the add-in's form again."""

from collections.abc import Sequence

from xlcredit.formulas.document import Document
from xlcredit.jobs.calibration import IDENTITY, macro_of
from xlcredit.lambdas.copies import is_portable, restored
from xlcredit.lambdas.document import PortableDocument
from xlcredit.macros.files import read_ranges
from xlcredit.xlsx.contents import Contents
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.reading import read_contents
from xlcredit_engine.errors import InputError


def document_of(package: Package, contents: Contents, portable: bool | None) -> Document:
    """To be saved as a portable copy or not; with None, as what it is."""
    if is_portable(contents) if portable is None else portable:
        return PortableDocument(package, contents, _calibrated_ranges(contents))
    return Document(restored(package, contents))


def portable_bytes(book: bytes) -> bytes:
    package = Package.of(book)
    document = document_of(package, read_contents(package), portable=True)
    document.recalculate()
    return document.to_package().to_bytes()


def _calibrated_ranges(contents: Contents) -> Sequence[str]:
    try:
        identity = read_ranges(contents, IDENTITY)
        return macro_of(identity).writes if len(identity) == len(IDENTITY) else ()
    except InputError:
        return ()
