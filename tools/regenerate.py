"""Write the files that derive from the declarations: python tools/regenerate.py

A test holds each of them current. `xlcredit templates` and `xlcredit validate` write the rest.
"""

import inspect
import re
import textwrap
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import xlcredit
from xlcredit.jobs import job_names
from xlcredit.lambdas.library import portable_functions
from xlcredit_udfs.arguments import Argument, Count, Flag, Scalar, Text
from xlcredit_udfs.callables import docstring_of, signature_of
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.reference_pages import reference_pages
from xlcredit_udfs.registry import all_functions, declarations

ROOT = Path(__file__).resolve().parents[1]
_NOTICE = "# Written by tools/regenerate.py. Do not edit."
_WIDTH = 96
_TYPES = ((Count, "int | str"), (Scalar, "float | str"), (Flag, "bool"), (Text, "str"))


def index() -> str:
    homes = {f.name: module for module, declared in declarations().items() for f in declared}
    lines = [f'    "{name}": "{module}",' for name, module in sorted(homes.items())]
    summary = '"""The module below `functions` that declares each worksheet function."""'
    return "\n".join([summary, "", _NOTICE, "HOMES = {", *lines, "}", ""])


def functions_stub() -> str:
    head = [
        _NOTICE,
        "from typing import Any",
        "",
        "from xlcredit_engine.errors import CreditError as CreditError",
        "from xlcredit_udfs.cells import CellError as CellError",
    ]
    stubs = [_function_stub(function) for _, function in sorted(all_functions().items())]
    return "\n\n".join(["\n".join(head), *stubs]) + "\n"


def package_stub() -> str:
    head = [
        _NOTICE,
        "import os",
        "from collections.abc import Mapping, Sequence",
        "from typing import Any",
        "",
        *(
            f"from {home} import {name} as {name}"
            for name, home in vars(xlcredit)["_HOMES"].items()
        ),
        "from xlcredit_engine import __version__ as __version__",
        "from xlcredit_udfs import *",
    ]
    stubs = []
    for name in job_names():
        function = getattr(xlcredit, name)
        signature = re.sub(
            r"\b(?:xlcredit|collections|typing)[\w.]*\.", "", str(inspect.signature(function))
        )
        stubs.append(_stub(f"def {name}{signature}:", function.__doc__))
    return "\n\n".join(["\n".join(head), *stubs]) + "\n"


def _function_stub(function: Function) -> str:
    entries = [
        f"{argument.name}: {_type_of(argument)}"
        + (f" = {argument.default!r}" if argument.optional else "")
        for argument in function.arguments
    ]
    if "more_options" in signature_of(function).parameters:
        entries.append("**more_options: Any")
    return _stub(f"def {function.name}({', '.join(entries)}) -> Any:", docstring_of(function))


def _type_of(argument: Argument) -> str:
    """An argument that takes a range also takes arrays, Series and DataFrames, so it is Any."""
    for kind, annotation in _TYPES:
        if isinstance(argument, kind):
            return f"{annotation} | list[Any]{' | None' if argument.optional else ''}"
    return "Any"


def _stub(definition: str, docstring: Any) -> str:
    lines = [part for line in docstring.split("\n") for part in textwrap.wrap(line, _WIDTH) or [""]]
    return definition + "\n" + textwrap.indent('"""' + "\n".join(lines) + '\n"""', "    ")


def generated() -> Iterator[tuple[str, str]]:
    """Each file's path and text."""
    yield "udfs/xlcredit_udfs/index.py", index()
    yield "udfs/xlcredit_udfs/__init__.pyi", functions_stub()
    yield "xlcredit/__init__.pyi", package_stub()
    for path, text in reference_pages(portable_functions()).items():
        yield f"docs/{path}", text


if __name__ == "__main__":
    for page in (ROOT / "docs" / "functions").glob("*.md"):
        page.unlink()
    for path, text in generated():
        (ROOT / path).write_text(text, encoding="utf-8", newline="\n")
