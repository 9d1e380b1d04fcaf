"""Set every published figure beside this installation's, as a Markdown page.

Example: xlcredit validate --out validation.md
"""

from argparse import ArgumentParser, Namespace

from xlcredit.batch.statuses import DONE


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("--out", metavar="FILE", help="the file to write, instead of printing")


def run(arguments: Namespace) -> int:
    from xlcredit.files.atomic import atomic_write
    from xlcredit.published.validation import validation_page

    page = validation_page()
    if arguments.out is None:
        print(page, end="")
        return DONE
    with atomic_write(arguments.out) as temporary:
        temporary.write_text(page, encoding="utf-8", newline="\n")
    print(f"Wrote {arguments.out}.")
    return DONE
