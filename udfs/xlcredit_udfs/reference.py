"""Help for the worksheet functions, as plain text."""

from collections.abc import Iterable
from itertools import groupby

from xlcredit_udfs.arguments import Argument, Number, Text
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.options import Options
from xlcredit_udfs.registry import all_functions


def matching(word: str) -> list[Function]:
    """Functions by category: the one with this name, else those that mention the word."""
    functions = all_functions()
    if word.upper() in functions:
        return [functions[word.upper()]]
    found = (
        function
        for function in functions.values()
        if word.lower() in f"{function.name} {function.category} {function.summary}".lower()
    )
    return sorted(found, key=lambda function: function.category)


def listing(functions: Iterable[Function]) -> str:
    lines = []
    for category, members in groupby(functions, lambda function: function.category):
        lines += ["", category]
        for function in members:
            lines += [f"  {function.signature}", f"      {function.summary}"]
    return "\n".join(lines[1:])


def help_text(function: Function) -> str:
    entries = [f"  {argument.name}: {meaning_of(argument)}" for argument in function.arguments]
    options = [f"  {name}: {meaning}" for name, meaning in options_of(function)]
    parts = [
        f"{function.signature}\n{function.summary}",
        "\n".join(entries),
        "\n".join(["Options:", *options]) if options else "",
        function.details,
        f"Example: {function.example_formula}",
    ]
    return "\n\n".join(filter(None, parts))


def meaning_of(argument: Argument) -> str:
    meaning = argument.help.rstrip(".") + "."
    if isinstance(argument, Text) and argument.choices:
        meaning += f" One of: {', '.join(argument.choices)}."
    if isinstance(argument, Number) and argument.domain.is_bounded:
        meaning += f" Must be {argument.domain.words}."
    return meaning


def options_of(function: Function) -> list[tuple[str, str]]:
    entries = []
    for argument in function.arguments:
        if isinstance(argument, Options):
            for setting in argument.settings:
                has_default = (
                    isinstance(setting.default, str | int | float) and setting.default != ""
                )
                default = f" Default: {str(setting.default).lower()}." if has_default else ""
                entries.append((setting.name, meaning_of(setting) + default))
            if argument.others:
                entries.append(("others", argument.others + "."))
    return entries
