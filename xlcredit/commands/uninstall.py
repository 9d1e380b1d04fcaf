"""Remove the add-in from Excel, or from LibreOffice Calc.

Only what `xlcredit install` put there is removed. Workbooks and the Python package stay.

Example: xlcredit uninstall
"""

import argparse

from xlcredit.batch.statuses import DONE
from xlcredit.commands._hosts import add_host_flags


def configure(parser: argparse.ArgumentParser) -> None:
    add_host_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.addin import host_named

    removed = host_named(arguments.host).uninstall()
    print("\n".join(f"Removed {item}" for item in removed) or "The add-in is not installed.")
    return DONE
