"""Programs started as a user starts them, and the add-in as Excel would find it."""

import os
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import win32file

from tests.app.addin.real_bridge import HUNG

ADDIN = Path(os.environ["APPDATA"], "Microsoft", "Excel", "XLSTART", "xlcredit.xlam")
PATIENCE_SECONDS = 900
ROOT = Path(__file__).parents[2]

# In a process of its own, which ends the add-in's Python as closing Excel does.
_CALL = """
import sys
sys.path += sys.argv[2:]
from tests.app.addin.simulated_excel import Excel
print(ascii(Excel(sys.argv[1], {}).call("EBC_PD", 5.0, 1.09, 0.14, 0.25, 1.0)))
"""


def run(*command, status=0, **options):
    done = subprocess.run(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=PATIENCE_SECONDS,
        **options,
    )
    if done.returncode == HUNG:
        os._exit(HUNG)
    output = done.stdout.decode("utf-8", "replace")
    assert done.returncode == status, output
    return output


def xlcredit(*arguments, python=sys.executable, **options):
    return run(python, "-m", "xlcredit", *arguments, **options)


def assert_that_a_formula_works():
    """The installed add-in's VBA starts its Python through xlwings' DLL."""
    # The README's figure.
    assert run(sys.executable, "-c", _CALL, ADDIN, ROOT, *sys.path).startswith("0.208")


def opened_as_excel_does(path):
    """Others may read the file meanwhile, and no more."""
    access, sharing = win32file.GENERIC_READ, win32file.FILE_SHARE_READ
    return closing(
        win32file.CreateFile(str(path), access, sharing, None, win32file.OPEN_ALWAYS, 0, None)
    )
