"""Give a workbook that Calc has just saved the function names that Excel knows."""

import html
import os
import re
import shutil
import tempfile
from pathlib import Path

from xlcredit.xlsx.bare_names import with_bare_names
from xlcredit.xlsx.package import Package

_FORMULA = re.compile(r"(<(?:f|formula\d?|definedName)(?: [^>]*)?(?<!/)>)([^<]*)")


def restore_bare_names(file: str) -> None:
    path = Path(file).resolve()
    package = Package.of(path.read_bytes())
    parts = (package.workbook_part, *package.related(package.workbook_part, "worksheet").values())
    bare = {part: _FORMULA.sub(_bare, package.parts[part].decode()).encode() for part in parts}
    if all(package.parts[part] == xml for part, xml in bare.items()):
        return
    package.parts |= bare
    # Not atomic_write, which refuses a file that is open. The time is kept, or Calc's next save
    # would warn that someone else has changed the file.
    with tempfile.TemporaryDirectory(dir=path.parent, prefix=".xlcredit") as folder:
        copy = Path(folder, path.name)
        copy.write_bytes(package.to_bytes())
        shutil.copystat(path, copy)
        os.replace(copy, path)


def _bare(match: re.Match[str]) -> str:
    formula = html.unescape(match[2])
    bare = with_bare_names(formula)
    return match[0] if bare == formula else match[1] + html.escape(bare, quote=False)
