"""What a release promises is written in public_surface.txt, so that no change breaks it unnoticed.

After adding to the surface, record it with: python tests/test_public_surface.py
"""

import inspect
import re
from functools import cache
from pathlib import Path

import xlcredit
from xlcredit.cli import build_parser
from xlcredit.xlsx.package import Package
from xlcredit_udfs.options import Options
from xlcredit_udfs.registry import all_functions

RECORD = Path(__file__).with_name("public_surface.txt")
WORKBOOKS = Path(__file__).parents[1] / "workbooks"
# In these, a position is promised too, so new entries may only follow the old.
ORDERED = ("function", "columns", "model", "python")


@cache
def surface():
    found = {}
    for name, function in sorted(all_functions().items()):
        found[f"function {name}"] = function.signature[len(name) + 1 : -1].replace(",", "").split()
        for argument in function.arguments:
            if isinstance(argument, Options):
                found[f"options {name}"] = sorted(setting.name for setting in argument.settings)
        result = function(*function.example)
        if (
            isinstance(result, list)
            and isinstance(result[0], list)
            and isinstance(result[0][0], str)
        ):
            found[f"columns {name}"] = [str(head).replace(" ", "_") for head in result[0]]
    found |= {f"model {name}": list(names) for name, names in xlcredit.models().items()}
    for name in sorted(set(xlcredit.__all__) - set(all_functions())):
        value = getattr(xlcredit, name)
        parameters = inspect.signature(value).parameters if inspect.isfunction(value) else {}
        found[f"python {name}"] = [*parameters]
    for name, command in build_parser()._subparsers._group_actions[0].choices.items():
        found[f"command {name}"] = sorted(command._option_string_actions)
    for path in sorted(WORKBOOKS.glob("[!~]*.xlsx")):
        book = Package.open(path).parts["xl/workbook.xml"].decode()
        found[f"workbook {path.stem}"] = sorted(
            re.findall(r'<definedName name="([^"_][^"]*)"', book)
        )
    return found


def recorded(record=RECORD):
    lines = (line.partition(":") for line in record.read_text("utf-8").splitlines())
    return {key: items.split() for key, _, items in lines}


def keyword_only(key):
    value = getattr(xlcredit, key.split()[1])
    parameters = inspect.signature(value).parameters if inspect.isfunction(value) else {}
    return {name for name, each in parameters.items() if each.kind >= each.KEYWORD_ONLY}


def broken_promises(promised, now):
    def is_kept(key, items):
        if key not in now:
            return False
        if key.startswith("python") and set(items) <= set(now[key]):
            positional = [name for name in now[key] if name not in keyword_only(key)]
            promised = [name for name in items if name in positional]
            return positional[: len(promised)] == promised
        if not key.startswith(ORDERED):
            return set(items) <= set(now[key])
        added = now[key][len(items) :]
        is_optional = not key.startswith("function") or all(a.startswith("[") for a in added)
        return now[key][: len(items)] == items and is_optional

    return [key for key, items in promised.items() if not is_kept(key, items)]


def test_every_promise_is_kept_and_every_addition_is_recorded():
    promised, now = recorded(), surface()
    assert not broken_promises(promised, now)
    assert promised == now, "run: python tests/test_public_surface.py"


def test_a_changed_signature_is_a_break_but_an_optional_addition_is_not():
    promised = {"function F": ["t", "x"]}
    assert not broken_promises(promised, {"function F": ["t", "x", "[y]"]})
    for now in ({}, {"function F": ["x", "t"]}, {"function F": ["t", "x", "y"]}):
        assert broken_promises(promised, now) == ["function F"]


if __name__ == "__main__":
    current = surface()
    if RECORD.exists() and (broken := broken_promises(recorded(), current)):
        raise SystemExit(f"These would break a release: {', '.join(broken)}")
    lines = (" ".join([f"{key}:", *items]) + "\n" for key, items in current.items())
    RECORD.write_text("".join(lines), encoding="utf-8")
