"""Check the add-in's installation, and give the remedy for each failure.

The exit status is 1 if a check fails.
"""

import argparse

from xlcredit.commands import DONE, SOME_ROWS_FAILED


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--libreoffice", action="store_true", help="for LibreOffice Calc")


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.addin import host_module

    status = DONE
    for check in host_module("doctor", arguments.libreoffice).examine():
        print(check, flush=True)
        if check.remedy:
            status = SOME_ROWS_FAILED
    return status
