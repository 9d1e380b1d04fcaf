"""The flag with which `install`, `uninstall` and `doctor` choose a host."""

from argparse import ArgumentParser


def add_host_flags(parser: ArgumentParser) -> None:
    parser.set_defaults(host="excel")
    parser.add_argument(
        "--libreoffice",
        dest="host",
        action="store_const",
        const="libreoffice",
        help="for LibreOffice Calc, in place of Excel",
    )
