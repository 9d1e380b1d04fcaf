"""Check the add-in's installation, and give the remedy for each failure.

The exit status is 1 if a check fails.

Example: xlcredit doctor --libreoffice
"""

import argparse

from xlcredit.batch.statuses import DONE, SOME_ROWS_FAILED
from xlcredit.commands._hosts import add_host_flags


def configure(parser: argparse.ArgumentParser) -> None:
    add_host_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.addin import host_named

    status = DONE
    for check in host_named(arguments.host).examine():
        print(check, flush=True)
        if check.remedy:
            status = SOME_ROWS_FAILED
    return status
