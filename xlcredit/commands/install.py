"""Install the add-in in Excel, or in LibreOffice Calc.

The add-in is built for this Python and its xlwings. Run the command again after upgrading either,
or xlcredit. Close the spreadsheet first.
"""

import argparse
import sys
from pathlib import Path

from xlcredit.commands import DONE

_ON_A_MAC = (
    "Excel for Mac gets the Credit tab's macros, but cannot run the formulas. "
    "For live formulas, use xlcredit install --libreoffice."
)


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", metavar="FILE", help="only build the add-in, as this .xlam (or .oxt) file"
    )
    parser.add_argument("--libreoffice", action="store_true", help="for LibreOffice Calc")


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.addin import host_module

    installation = host_module("installation", arguments.libreoffice)
    if arguments.out is not None:
        installation.write_addin(Path(arguments.out))
        print(f"Wrote {arguments.out}, which runs {sys.executable}.")
        return DONE
    for item in installation.install():
        print(f"Installed {item}")
    if sys.platform == "darwin" and not arguments.libreoffice:
        print(_ON_A_MAC)
    else:
        host = "LibreOffice Calc" if arguments.libreoffice else "Excel"
        doctor = "xlcredit doctor" + " --libreoffice" * arguments.libreoffice
        print(f"Start {host} and enter =CREDIT_VERSION(). If it fails, run {doctor}.")
    return DONE
