"""Write the template workbooks into a folder.

A workbook that has been changed since it was written is not overwritten without --force.

Example: xlcredit templates books --only rating_scale
"""

import argparse

from xlcredit.batch.statuses import DONE


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="the folder, which is created if need be")
    parser.add_argument(
        "--only", metavar="NAME", action="append", help="write this template alone; repeatable"
    )
    parser.add_argument("--force", action="store_true", help="overwrite changed workbooks")
    parser.add_argument(
        "--portable",
        action="store_true",
        help="write the starter and the self-test that need no add-in, instead of the templates",
    )


def run(arguments: argparse.Namespace) -> int:
    from xlcredit.jobs.template_files import write_templates

    for path in write_templates(
        arguments.folder, arguments.only, arguments.force, arguments.portable
    ):
        print(f"Wrote {path}")
    return DONE
