"""Build xlcredit.xlam, and read back what one was built for."""

import re
import sys
import tempfile
from importlib import metadata, resources
from pathlib import Path
from zipfile import BadZipFile

from pyopenvba import ExcelFile
from pyopenvba.exceptions import PyOpenVBAError

from xlcredit.addin.excel.code_page import narrow_path
from xlcredit.addin.excel.dlls import dll_folder
from xlcredit.addin.excel.ribbon import ribbon_xml
from xlcredit.addin.excel.vba_text import literal
from xlcredit.addin.excel.wrappers import function_modules
from xlcredit.addin.interpreter import FLAGS
from xlcredit.xlsx.package import Package
from xlcredit_engine import __version__
from xlcredit_engine.catalog import models
from xlcredit_engine.errors import InputError
from xlcredit_udfs.registry import all_functions

SCRIPT_NAME = "xlcredit.applescript"
_SETTINGS = "XlcreditSettings"
_RIBBON_PART = "customUI/customUI.xml"
_RIBBON_LINK = (
    '<Relationship Id="xlcreditRibbon" '
    'Type="http://schemas.microsoft.com/office/2007/relationships/ui/extensibility" '
    f'Target="{_RIBBON_PART}"/></Relationships>'
)
# xlwings' DLL replaces $(CLSID). Excel's working folder may be a workbook's, so Python leaves it.
_SERVE = "import os, sys; os.chdir(sys.prefix); import xlwings; xlwings.serve('$(CLSID)')"


def build_addin() -> bytes:
    """The add-in for this interpreter and its xlwings."""
    from xlcredit.templates import all_templates

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "xlcredit.xlam")
        with ExcelFile.create_new(path) as book:
            project = book.vba_project()
            for name, source in _modules().items():
                source = source.replace("\n", "\r\n")
                if name == "ThisWorkbook":
                    book.set_module(name, source)
                else:
                    project.add_module(name, source)
            project.delete_module("Module1")
            book.save()
        package = Package.of(path.read_bytes())
    titles = {name: template.title for name, template in all_templates().items()}
    parts = package.parts
    parts[_RIBBON_PART] = ribbon_xml(titles).encode()
    parts["_rels/.rels"] = parts["_rels/.rels"].replace(b"</Relationships>", _RIBBON_LINK.encode())
    author = rb"(<(?:dc:creator|cp:lastModifiedBy)>)[^<]*"
    parts["docProps/core.xml"] = re.sub(author, rb"\1xlcredit", parts["docProps/core.xml"])
    return package.to_bytes()


def settings_of(addin: Path) -> dict[str, str] | None:
    """What the add-in was built with, or None if the file is not our add-in."""
    try:
        with ExcelFile(addin) as book:
            source = book.get_module(_SETTINGS)
    except (PyOpenVBAError, BadZipFile, KeyError):
        return None
    assignments = re.findall(r"^ +(\w+) = (.*?)^End Function", source, re.DOTALL | re.MULTILINE)
    return {name: _text_of(expression) for name, expression in assignments}


def _modules() -> dict[str, str]:
    settings = _settings()
    getters = "".join(
        f"\nPublic Function {name}() As String\n    {name} = {literal(value)}\nEnd Function\n"
        for name, value in settings.items()
    )
    modules = {_SETTINGS: f"Option Explicit\nOption Private Module\n{getters}"}
    files = resources.files(__package__).joinpath("vba").iterdir()
    for file in sorted(files, key=lambda file: file.name):
        source = file.read_text("ascii").replace("@XLWINGS@", settings["XlwingsVersion"])
        modules[file.name.partition(".")[0]] = source
    return modules | function_modules(list(all_functions().values()))


def _settings() -> dict[str, str]:
    from xlcredit.jobs.calibration import IDENTITY
    from xlcredit.macros import FORMAT

    xlwings_version = metadata.version("xlwings")
    return {
        "BuiltVersion": __version__,
        "FunctionCount": str(len(all_functions())),
        "PythonPath": sys.executable,
        "ServerCommand": f'"{_for_the_dll(Path(sys.executable))}" {" ".join(FLAGS)} -c "{_SERVE}"',
        "XlwingsVersion": xlwings_version,
        "DllFolder": str(_for_the_dll(dll_folder(xlwings_version))),
        "ScriptName": SCRIPT_NAME,
        "IdentityNames": " ".join(IDENTITY),
        "FormatName": FORMAT,
        "ModelNames": ", ".join(models()),
    }


def _for_the_dll(path: Path) -> Path:
    narrow = narrow_path(path) if sys.platform == "win32" else path
    if narrow is None:
        raise InputError(
            f"Excel could not start Python from {path}: the path has letters outside this "
            r"computer's code page. Install xlcredit in a folder such as C:\xlcredit."
        )
    return narrow


def _text_of(expression: str) -> str:
    pieces = re.findall(r'"((?:[^"]|"")*)"|ChrW\((\d+)\)', expression)
    text = "".join(chr(int(unit)) if unit else plain.replace('""', '"') for plain, unit in pieces)
    return text.encode("utf-16-le", "surrogatepass").decode("utf-16-le")
