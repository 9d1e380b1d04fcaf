"""List the worksheet functions, or explain one.

Example: xlcredit functions EBC_PD
"""

from argparse import ArgumentParser, Namespace

from xlcredit.batch.statuses import DONE
from xlcredit_engine.errors import InputError


def configure(parser: ArgumentParser) -> None:
    parser.add_argument(
        "word", nargs="?", default="", help="a function's name, or a word to look for"
    )
    parser.add_argument("--markdown", action="store_true", help="print the whole reference")


def run(arguments: Namespace) -> int:
    from xlcredit_udfs import reference
    from xlcredit_udfs.reference_pages import reference_pages

    if arguments.markdown:
        from xlcredit.lambdas.library import portable_functions

        print(*reference_pages(portable_functions()).values(), sep="\n", end="")
        return DONE
    found = reference.matching(arguments.word)
    if not found:
        raise InputError(
            f"No function mentions '{arguments.word}'. `xlcredit functions` lists them all."
        )
    print(reference.help_text(found[0]) if len(found) == 1 else reference.listing(found))
    return DONE
