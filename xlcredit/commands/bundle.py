"""Build one zip with which an analyst on Windows installs the add-in, with no Python of their own.

It holds the embeddable Python that you name, this xlcredit, the Windows wheels that it needs, the
templates and the licences. Any system can build it. pip downloads the wheels.

Example: xlcredit bundle --python python-3.13.0-embed-amd64.zip --out bundle.zip
"""

import argparse
from pathlib import Path

from xlcredit.batch.statuses import DONE
from xlcredit_engine import __version__


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--python",
        metavar="ZIP",
        required=True,
        help='a "Windows embeddable package" from python.org',
    )
    parser.add_argument(
        "--out",
        metavar="FILE",
        default=f"xlcredit-{__version__}-windows.zip",
        help="the zip to write; by default %(default)s",
    )
    parser.add_argument(
        "--wheels", metavar="DIR", help="take the wheels from this folder, and download nothing"
    )


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.addin.bundle.build import write_bundle

    out = Path(arguments.out)
    write_bundle(Path(arguments.python), out, Path(arguments.wheels) if arguments.wheels else None)
    print(f"Wrote {out} ({out.stat().st_size / 1e6:.0f} MB). Unzip it on Windows, and run Install.")
    return DONE
