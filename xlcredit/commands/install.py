"""Install the add-in in Excel, or in LibreOffice Calc.

The add-in is built for this Python and its xlwings. Run the command again after upgrading either,
or xlcredit. Close the spreadsheet first.

Example: xlcredit install --libreoffice
"""

import argparse
import sys
from pathlib import Path

from xlcredit.batch.statuses import DONE
from xlcredit.commands._hosts import add_host_flags


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--out", metavar="FILE", help="only build the add-in, as this .xlam (or .oxt) file"
    )
    add_host_flags(parser)


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.addin import host_named

    host = host_named(arguments.host)
    if arguments.out is not None:
        host.write_addin(Path(arguments.out))
        print(f"Wrote {arguments.out}, which runs {sys.executable}.")
        return DONE
    for item in host.install():
        print(f"Installed {item}")
    print(host.after_installing)
    return DONE
