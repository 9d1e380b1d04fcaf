"""Write the templates into a folder, without overwriting anyone's work."""

import hashlib
import re
from collections.abc import Iterable
from pathlib import Path

from xlcredit.files.atomic import PathLike, atomic_write
from xlcredit.xlsx.package import Package
from xlcredit_engine.errors import InputError

_PROPERTIES = "docProps/core.xml"
_SEAL = re.compile(rb"<dc:identifier [^>]*>xlcredit template \w+</dc:identifier>")
_SEAL_XML = b'<dc:identifier xmlns:dc="http://purl.org/dc/elements/1.1/">%s</dc:identifier>'


def write_templates(
    folder: PathLike, only: Iterable[str] | None = None, force: bool = False, portable: bool = False
) -> list[Path]:
    """Write every template, or those named in `only`, and return their paths.

    Unless `force`, nothing is written if one would replace a workbook that has been changed.
    With `portable`, they are the starter and the self-test that need no add-in.
    """
    from xlcredit.templates import all_templates
    from xlcredit.templates._portable import PORTABLE_TEMPLATES

    templates = PORTABLE_TEMPLATES if portable else all_templates()
    wanted = [only] if isinstance(only, str) else only or templates
    paths = {}
    for name in (name.lower().removesuffix(".xlsx") for name in wanted):
        if name not in templates:
            raise InputError(f"There is no template '{name}'. Choose from: {', '.join(templates)}.")
        paths[name] = Path(folder, f"{name}.xlsx")
    if not force and (changed := [str(path) for path in paths.values() if _holds_work(path)]):
        raise InputError(
            f"Nothing was written, because it would replace changes in {', '.join(changed)}. "
            "Choose another folder, pick templates with --only, or overwrite with --force."
        )
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, path in paths.items():
        package = _sealed(templates[name].generate())
        with atomic_write(path) as temporary:
            temporary.write_bytes(package.to_bytes())
    return list(paths.values())


def _digest(package: Package) -> bytes:
    digest = hashlib.sha256(b"".join(package.parts.values()))
    return b"xlcredit template " + digest.hexdigest().encode()


def _sealed(package: Package) -> Package:
    """With a digest in its properties, which shows that it is still as some release wrote it."""
    properties = _SEAL.sub(b"", package.parts.get(_PROPERTIES, b""))
    seal = _SEAL_XML % _digest(Package(package.parts | {_PROPERTIES: properties}))
    head, end, tail = properties.rpartition(b"</")
    return Package(package.parts | {_PROPERTIES: head + seal + end + tail})


def _holds_work(path: Path) -> bool:
    if not path.exists():
        return False
    try:
        package = Package.open(path)
    except InputError:
        return True
    # The first release kept the digest as the archive's comment.
    return package.comment != _digest(package) and package.parts != _sealed(package).parts
