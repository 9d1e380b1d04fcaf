"""Help for the worksheet functions, as plain text and as the reference page."""

from collections.abc import Iterable
from itertools import groupby

from xlcredit_engine.catalog import models
from xlcredit_udfs.arguments import Argument, Number, Text
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.options import Options
from xlcredit_udfs.registry import all_functions

_INTRODUCTION = """\
# Function reference

`xlcredit functions --markdown` writes this page from the functions' declarations.

- Time is in years. Rates, spreads and probabilities are decimals; rates compound continuously.
- `_PD` is the cumulative default probability and `_HAZARD` the instantaneous rate `P'/(1-P)`.
  `_SPREAD` is the zero-coupon yield spread, `-ln(1 - lgd*PD)/t` unless the model has its own
  recovery. At `t = 0` each gives its limit, or an error that says the limit is infinite.
- A numeric argument may be a range. Ranges broadcast: a column of times against a row of
  parameters gives a grid.
- A curve is a plain range: time and cumulative PD, or a table that one of these functions
  returned. A discount curve is one rate, or a range of time and zero rate.
- `options` is text such as `"loss=mae; max_t=8"`, or a two-column range of names and values.
- Bad input gives `#VALUE!` or `#NUM!`, and `CREDIT_WHY(cell)` gives the reason. An error in an
  input cell passes through; inside a table, `#N/A` marks a missing figure. An empty cell is never
  read as zero, nor as an optional number's default.
- `[x]` is optional. In Python each function is an attribute of `xlcredit`.
"""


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
    entries = [f"  {argument.name}: {_meaning(argument)}" for argument in function.arguments]
    options = [f"  {name}: {meaning}" for name, meaning in _options(function)]
    parts = [
        f"{function.signature}\n{function.summary}",
        "\n".join(entries),
        "\n".join(["Options:", *options]) if options else "",
        function.details,
        f"Example: {function.example_formula}",
    ]
    return "\n\n".join(filter(None, parts))


def reference_page() -> str:
    categories = [
        (category, list(members))
        for category, members in groupby(matching(""), lambda function: function.category)
    ]
    parts = [_INTRODUCTION.rstrip()]
    index = (
        (category, ", ".join(f"[{f.name}](#{f.name.lower()})" for f in members))
        for category, members in categories
    )
    parts.append(_table(("Category", "Functions"), index))
    compared = ((f"`{name}`", ", ".join(model.compared_on)) for name, model in models().items())
    parts += [
        "## Models",
        "`CREDIT_FIT` fits any of these. `CREDIT_COMPARE` tries each on the kinds of data beside "
        "it, and on others only if `models=` lists it.",
        _table(("Model", "Compared on"), compared),
    ]
    for category, members in categories:
        parts.append(f"## {category}")
        for function in members:
            arguments = [(f"`{entry.name}`", _meaning(entry)) for entry in function.arguments]
            options = [(f"`{name}`", meaning) for name, meaning in _options(function)]
            parts += [
                f"### {function.name}",
                f"`{function.signature}`",
                function.summary,
                _table(("Argument", "Meaning"), arguments) if arguments else "",
                _table(("Option", "Meaning"), options) if options else "",
                function.details,
                f"Example: `{function.example_formula}`",
            ]
    return "\n\n".join(filter(None, parts)) + "\n"


def _meaning(argument: Argument) -> str:
    meaning = argument.help.rstrip(".") + "."
    if isinstance(argument, Text) and argument.choices:
        meaning += f" One of: {', '.join(argument.choices)}."
    if isinstance(argument, Number) and argument.domain.is_bounded:
        meaning += f" Must be {argument.domain.words}."
    return meaning


def _options(function: Function) -> list[tuple[str, str]]:
    entries = []
    for argument in function.arguments:
        if isinstance(argument, Options):
            for setting in argument.settings:
                has_default = (
                    isinstance(setting.default, str | int | float) and setting.default != ""
                )
                default = f" Default: {str(setting.default).lower()}." if has_default else ""
                entries.append((setting.name, _meaning(setting) + default))
            if argument.others:
                entries.append(("others", argument.others + "."))
    return entries


def _table(header: tuple[str, str], rows: Iterable[tuple[str, str]]) -> str:
    lines = [header, ("---", "---"), *rows]
    return "\n".join(
        "| " + " | ".join(c.replace("|", "\\|") for c in line) + " |" for line in lines
    )
