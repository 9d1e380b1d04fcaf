"""Text cut to fit a function wizard or a message box."""

import textwrap
from collections.abc import Sequence

from xlcredit_udfs.arguments import Argument

# Excel refuses more.
_LONGEST_HELP = 255
_MOST_PROBLEMS = 3


def clipped(text: str) -> str:
    return textwrap.shorten(text, _LONGEST_HELP, placeholder="...")


def argument_help(argument: Argument) -> str:
    if not argument.optional:
        return clipped(argument.help)
    if argument.default in (None, ""):
        return clipped(f"Optional. {argument.help}")
    default = f"{argument.default:g}" if type(argument.default) is float else argument.default
    return clipped(f"Optional, {default} if omitted. {argument.help}")


def summary_of(problems: Sequence[str]) -> str:
    """As many of a calibration's problems as a message box can hold."""
    lines = [clipped(problem) for problem in problems[:_MOST_PROBLEMS]]
    if len(problems) > _MOST_PROBLEMS:
        lines.append(f"... and {len(problems) - _MOST_PROBLEMS} more.")
    return "\n".join(lines)
