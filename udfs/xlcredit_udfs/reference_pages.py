"""The function reference in Markdown: an index, and a page for each family."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import groupby

from xlcredit_engine.catalog import models
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.reference import matching, meaning_of, options_of

_INTRODUCTION = """\
# Function reference

`xlcredit functions NAME` prints the help of one function. In Python each is `xlcredit.NAME`.
These pages are generated from the functions' declarations.

## Rules for every function

- Time is in years. Rates, spreads and probabilities are decimals, and rates compound continuously.
- An argument in square brackets is optional. To get its default, leave it out of the formula.
- An empty cell is refused where a number is needed. It is not read as zero or as the default. The
  exception is LibreOffice, which passes a single empty cell as 0 before we see it.
- A numeric argument may be a range. A column of times against a row of parameters gives a grid.
- A default curve is a plain range of times and cumulative PDs, or a table that one of these
  functions returned. A discount curve is one rate, or a range of times and zero rates.
- `options` is text such as `"loss=mae; max_t=8"`, or a two-column range of names and values.
- Bad input gives `#VALUE!` or `#NUM!`, and `CREDIT_WHY(cell)` gives the reason. An error in an
  input cell passes through. Inside a table, `#N/A` marks a missing figure.
- `_PD` is the cumulative default probability, and `_HAZARD` is the instantaneous rate of default
  among survivors. At `t = 0` each gives its limit, or an error if that is infinite.

## Two traps

**`coupon` is money in the models of a firm, and a rate elsewhere.** In the Leland, Leland-Toft,
Kim-Ramaswamy-Sundaresan and renegotiation models it is the amount paid each year, in the unit of
the assets. For a bond or a swap it is a decimal of the face, such as 0.05.

**`_SPREAD` has four meanings,** and each function's summary says which.

| Meaning | Functions |
| --- | --- |
| The yield of a zero-coupon bond over the risk-free one: `-ln(1 - lgd*PD)/t`, unless the model \
has its own recovery | Most models |
| The yield of debt that pays coupons, over the risk-free one | `LELAND_SPREAD`, \
`LELAND_TOFT_SPREAD`, `GESKE_SPREAD`, `KRS_SPREAD` and the renegotiation models |
| The par spread of a swap: the premium at which it is worth nothing | `CDS_SPREAD`, \
`HW_CDS_SPREAD`, `CREDITGRADES_SPREAD`, baskets and tranches |
| The market's quoted spread, which stands for an upfront | `CDS_QUOTED_SPREAD` |"""


def reference_pages(portable: Collection[str] = ()) -> dict[str, str]:
    """Each page by its path below `docs`, the index first. `portable` names are marked as such."""
    families = {
        category: list(members)
        for category, members in groupby(matching(""), lambda function: function.category)
    }
    pages = {_path(name): _family_page(name, each, portable) for name, each in families.items()}
    return {"functions.md": _index(families, portable), **pages}


def _path(category: str) -> str:
    return f"functions/{'_'.join(re.findall('[a-z]+', category.lower()))}.md"


def _index(families: dict[str, list[Function]], portable: Collection[str]) -> str:
    listed = (
        (
            f"[{category}]({_path(category)})",
            ", ".join(f"[{f.name}]({_path(category)}#{f.name.lower()})" for f in members),
        )
        for category, members in families.items()
    )
    compared = ((f"`{name}`", ", ".join(model.compared_on)) for name, model in models().items())
    return _page(
        _INTRODUCTION,
        "## Families",
        _table(("Family", "Functions"), listed),
        "## Portable functions",
        f"These {len(portable)} stay live in a [portable workbook](portable.md), with no add-in.",
        ", ".join(f"`{name}`" for name in sorted(portable)),
        "## Models",
        "`CREDIT_FIT` fits any of these. `CREDIT_COMPARE` tries each on the kinds of data beside "
        "it, and on others only if `models=` lists it.",
        _table(("Model", "Compared on"), compared),
    )


def _family_page(category: str, functions: list[Function], portable: Collection[str]) -> str:
    arguments = [
        (f.name, entry.name, meaning_of(entry)) for f in functions for entry in f.arguments
    ]
    options = [(f.name, *option) for f in functions for option in options_of(f)]
    parts = [
        f"# {category}",
        "[The index](../functions.md) has the rules that apply to every function.",
    ]
    first_with: dict[str, str] = {}
    for function in functions:
        first = first_with.setdefault(function.details, function.name)
        is_repeat = function.details and first != function.name
        text = [
            function.summary,
            f"The notes on [{first}](#{first.lower()}) apply." if is_repeat else function.details,
            "It works in [portable workbooks](../portable.md)."
            if function.name in portable
            else "",
        ]
        parts += [
            f"## {function.name}",
            f"`{function.signature}`",
            " ".join(filter(None, text)),
            f"Example: `{function.example_formula}`",
        ]
    for title, entries in (("Argument", arguments), ("Option", options)):
        if entries:
            rows = _distinct(entries, [function.name for function in functions])
            parts += [f"## {title}s", _table((title, "Meaning"), rows)]
    return _page(*parts)


def _distinct(entries: list[tuple[str, str, str]], family: list[str]) -> list[tuple[str, str]]:
    """A row for each meaning of a name. All but the commonest say where they hold."""
    users: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for function, name, meaning in entries:
        users[name][meaning].append(function)
    rows = []
    for name, meanings in users.items():
        (usual, _), *others = sorted(meanings.items(), key=lambda each: -len(each[1]))
        rows.append((f"`{name}`", usual))
        rows += [(f"`{name}` in {_in_brief(where, family)}", text) for text, where in others]
    return rows


def _in_brief(functions: list[str], family: list[str]) -> str:
    """All the functions of one prefix are written as PREFIX_*."""
    names: dict[str, None] = {}
    for name in functions:
        prefixes = (name[: found.end()] for found in re.finditer("_", name))
        groups = ((p, [each for each in family if each.startswith(p)]) for p in prefixes)
        whole = (p for p, group in groups if len(group) > 1 and set(group) <= set(functions))
        names[f"{prefix}*" if (prefix := next(whole, "")) else name] = None
    return ", ".join(f"`{name}`" for name in names)


def _page(*parts: str) -> str:
    return "\n\n".join(parts) + "\n"


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(
        "| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines
    )
