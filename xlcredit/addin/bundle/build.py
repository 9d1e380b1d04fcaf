"""Put the bundle's zip together. Nothing in it is run here, so any system can build it."""

import re
import tempfile
from collections.abc import Iterator, Sequence
from importlib import metadata, resources
from importlib.util import find_spec
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from packaging.utils import parse_wheel_filename

from xlcredit.addin.bundle.interpreter import EmbeddedPython, read_embedded_python
from xlcredit.addin.bundle.wheels import fetch_wheels
from xlcredit.files.atomic import atomic_write, refuse_overwriting, try_writing
from xlcredit.jobs.template_files import write_templates
from xlcredit_engine import __version__
from xlcredit_engine.errors import InputError

# A file's name in the zip, and its contents.
Entries = Iterator[tuple[str, bytes]]

_OUR_PACKAGES = ("xlcredit", "xlcredit_udfs", "xlcredit_engine")
_PACKAGES = "python/Lib/site-packages"
# This replaces pywin32's .pth file. Without `import site`, no package of the user's is ever read.
_SEARCH_PATH = (
    ".",
    r"Lib\site-packages",
    r"Lib\site-packages\win32",
    r"Lib\site-packages\win32\lib",
)
# The PRO part of xlwings is not free to pass on. The rest is large, and never imported.
_LEFT_OUT = re.compile(r"xlwings/(pro/|xlwingslib)|(scipy|pandas)/(.*/)?tests/|pythonwin/|.*\.chm$")
_LICENCE = re.compile(r"(?:.*/)?(?:licen[cs]e|copying|notice)(?!_pro)[^/]*(?<!\.py)", re.IGNORECASE)


def write_bundle(embeddable: Path, out: Path, wheel_source: Path | None = None) -> None:
    if out.suffix.lower() != ".zip":
        raise InputError(f"{out} must end in .zip.")
    if wheel_source and not wheel_source.is_dir():
        raise InputError(f"There is no folder {wheel_source}. Name one that holds the wheels.")
    refuse_overwriting(embeddable, out)
    try_writing(out)
    python = read_embedded_python(embeddable)
    with tempfile.TemporaryDirectory() as folder, atomic_write(out) as temporary:
        wheels = fetch_wheels(
            metadata.requires("xlcredit") or [], python, Path(folder), wheel_source
        )
        parts = [
            _for_the_analyst(python, wheels),
            _templates(Path(folder, "templates")),
            _interpreter(python),
            _own_packages(),
            *map(_unpacked, wheels),
        ]
        with ZipFile(temporary, "w", ZIP_DEFLATED) as archive:
            for name, data in (entry for part in parts for entry in part):
                archive.writestr(name, data)


def _for_the_analyst(python: EmbeddedPython, wheels: Sequence[Path]) -> Entries:
    for file in resources.files(__package__).joinpath("files").iterdir():
        yield file.name, _with_windows_line_ends(file.read_text("ascii"))
    packages = ("{} {}".format(*parse_wheel_filename(wheel.name)) for wheel in wheels)
    lines = [f"xlcredit {__version__}", f"Python {python.version}", *packages]
    yield "licences/contents.txt", _with_windows_line_ends("\n".join(lines) + "\n")


def _with_windows_line_ends(text: str) -> bytes:
    return text.replace("\n", "\r\n").encode("ascii")


def _templates(folder: Path) -> Entries:
    for path in write_templates(folder):
        yield f"templates/{path.name}", path.read_bytes()


def _interpreter(python: EmbeddedPython) -> Entries:
    stem = f"python3{python.minor}"
    search_path = _with_windows_line_ends("\n".join([f"{stem}.zip", *_SEARCH_PATH, ""]))
    for name, data in (python.files | {f"{stem}._pth": search_path}).items():
        yield f"python/{name}", data
        if _LICENCE.fullmatch(name):
            yield f"licences/python/{name}", data


def _own_packages() -> Entries:
    """The xlcredit that is running, so that no clone and no build tool is needed."""
    for package in _OUR_PACKAGES:
        spec = find_spec(package)
        assert spec is not None and spec.origin is not None
        root = Path(spec.origin).parent
        for path in sorted(root.rglob("*")):
            if path.is_file() and "__pycache__" not in path.parts:
                yield f"{_PACKAGES}/{path.relative_to(root.parent).as_posix()}", path.read_bytes()
    installed = metadata.distribution("xlcredit")
    record = installed.read_text("METADATA") or ""
    yield f"{_PACKAGES}/xlcredit-{__version__}.dist-info/METADATA", record.encode()
    yield "licences/xlcredit/LICENSE", (installed.read_text("licenses/LICENSE") or "").encode()


def _unpacked(wheel: Path) -> Entries:
    package = parse_wheel_filename(wheel.name)[0]
    with ZipFile(wheel) as archive:
        names = [n for n in archive.namelist() if not n.endswith("/") and not _LEFT_OUT.match(n)]
        for name in names:
            if place := _place_of(name):
                yield place, archive.read(name)
        # A wheel with no file for its licence states it in its description.
        described = [name for name in names if name.endswith(".dist-info/METADATA")]
        licences = [name for name in names if _LICENCE.fullmatch(name)] or described
        # Some wheels hold a licence twice: beside its code, and among their records.
        short = {re.sub(r".*?\.dist-info/(?:licenses/)?", "", n, count=1): n for n in licences}
        for place, name in short.items():
            yield f"licences/{package}/{place}", archive.read(name)


def _place_of(name: str) -> str | None:
    """Where a wheel's file goes. Scripts and headers go nowhere."""
    top, _, rest = name.partition("/")
    if top == "pywin32_system32" and rest.endswith(".dll"):
        return f"python/{rest}"
    if not top.endswith(".data"):
        return f"{_PACKAGES}/{name}"
    scheme, _, rest = rest.partition("/")
    folder = {"data": "python", "purelib": _PACKAGES, "platlib": _PACKAGES}.get(scheme)
    return folder and f"{folder}/{rest}"
