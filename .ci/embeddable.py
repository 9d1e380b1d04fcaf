"""Lay out the running Windows Python as python.org's embeddable package: embeddable.py OUT.zip

That is one flat folder, with the standard library compiled into a zip, a ._pth file, no pip, no
venv and no C++ library.
"""

import io
import sys
from pathlib import Path
from zipfile import PyZipFile, ZipFile

ROOT = Path(sys.prefix)
STEM = f"python3{sys.version_info.minor}"
LEFT_OUT = {"ensurepip", "idlelib", "lib2to3", "pydoc_data", "test", "tkinter", "turtle.py"}
LEFT_OUT |= {"turtledemo", "venv", "site-packages", "__pycache__"}
PROGRAMS = ("python*.exe", "python3*.dll", "vcruntime140.dll", "vcruntime140_1.dll", "zlib.dll")


def standard_library():
    buffer = io.BytesIO()
    with PyZipFile(buffer, "w") as archive:
        for path in sorted((ROOT / "Lib").iterdir()):
            if path.name not in LEFT_OUT and (path.is_dir() or path.suffix == ".py"):
                archive.writepy(path)
    return buffer.getvalue()


with ZipFile(sys.argv[1], "w") as package:
    files = (path for each in (*PROGRAMS, "DLLs/*.pyd", "DLLs/*.dll") for path in ROOT.glob(each))
    for name, path in {path.name: path for path in files}.items():
        package.write(path, name)
    package.write(ROOT / "LICENSE_PYTHON.txt", "LICENSE.txt")
    package.writestr(f"{STEM}.zip", standard_library())
    package.writestr(f"{STEM}._pth", f"{STEM}.zip\r\n.\r\n\r\n#import site\r\n")
