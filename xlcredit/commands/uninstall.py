"""Remove the add-in from Excel, or from LibreOffice Calc.

Only what `xlcredit install` put there is removed. Workbooks and the Python package stay.
"""

import argparse

from xlcredit.commands import DONE


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--libreoffice", action="store_true", help="from LibreOffice Calc")


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.addin import host_module

    removed = host_module("installation", arguments.libreoffice).uninstall()
    print("\n".join(f"Removed {item}" for item in removed) or "The add-in is not installed.")
    return DONE
