"""The account of a reading: the role of each column, row and note, and what is in doubt."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.text import to_text

LEFT_OUT = "left out"
BY_SIZE = "judging by their size"

_LONGEST_TEXT = 80
_MOST_IN_A_SUMMARY = 24
_MOST_DOUBTS = 20


class Entry(NamedTuple):
    """What the `text` at `where` was taken for, in which unit, and why."""

    where: str
    text: str
    role: str
    unit: str = ""
    why: str = ""

    @property
    def is_unit_guessed(self) -> bool:
        return BY_SIZE in self.why


@dataclass(eq=False)
class Account:
    """`warnings` cast doubt on the whole table. `findings` are about single curves or records."""

    entries: list[Entry] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    findings: list[Entry] = field(default_factory=list)

    def add(self, where: str, text: Cell, role: str, unit: str = "", why: str = "") -> None:
        self.entries.append(Entry(where, to_text(text)[:_LONGEST_TEXT], role, unit, why))

    def leave_out(self, where: str, text: Cell, why: str) -> None:
        self.add(where, text, LEFT_OUT, "", why)

    def warn(self, warning: str) -> None:
        """A warning is a clause with no semicolon, since diagnostics are joined by those."""
        if warning not in self.warnings:
            self.warnings.append(warning)

    def set_unit(self, role: str, unit: str, why: str) -> None:
        """Give the entries of `role` the unit that their figures turned out to have."""
        self.entries = [
            each._replace(unit=unit, why=", ".join(filter(None, (each.why, why))))
            if re.split(" at | of ", each.role)[0] == role and not each.unit
            else each
            for each in self.entries
        ]

    def find(
        self,
        label: Callable[[int], str],
        problems: Sequence[str],
        doubts: Mapping[int, Iterable[str]],
    ) -> None:
        """Record the first few curves or records that fail or are in doubt."""
        found = [(i, "failed", problem) for i, problem in enumerate(problems) if problem]
        found += [(i, "warning", each) for i in doubts if not problems[i] for each in doubts[i]]
        self.findings = [Entry("", label(i), role, "", w) for i, role, w in found[:_MOST_DOUBTS]]
        if len(found) > _MOST_DOUBTS:
            more = f"and {len(found) - _MOST_DOUBTS:,} more"
            self.findings.append(Entry("", "...", found[_MOST_DOUBTS][1], "", more))

    def unused_columns(self) -> str:
        """A sentence that names the columns left out, or "" if there are none."""
        left = [e for e in self.entries if e.role == LEFT_OUT and e.where.startswith("column")]
        names = [each.text or each.where for each in left]
        more = ", ..." if len(names) > _MOST_IN_A_SUMMARY else ""
        listed = ", ".join(names[:_MOST_IN_A_SUMMARY])
        return f"Columns that play no part: {listed}{more}." if names else ""

    def in_order(self) -> list[Entry]:
        """The entries by their places: columns, then rows, then the rest."""

        def place(entry: Entry) -> tuple[int, int, str]:
            found = re.fullmatch(r"(column|row) (\w+)(?:[, ].*)?", entry.where)
            if not found or " of " in entry.where:
                return 2, 0, ""
            return int(found[1] == "row"), len(found[2]), found[2]

        return sorted(dict.fromkeys(self.entries), key=place)

    def grid(self) -> Grid:
        warnings = [Entry("", "the table", "warning", "", each) for each in self.warnings]
        rows = [Entry._fields, *self.in_order(), *warnings, *self.findings]
        return [list(row) for row in rows]

    def summary(self) -> str:
        """One line, for an output's record."""
        parts = [
            f"{each.text or each.where} = {each.role}" + (f" ({each.unit})" if each.unit else "")
            for each in self.in_order()
            if each.role not in ("header", "data")
        ]
        if (more := len(parts) - _MOST_IN_A_SUMMARY) > 0:
            parts[_MOST_IN_A_SUMMARY:] = [f"and {more} more"]
        return "; ".join(parts)


class TableKind(NamedTuple):
    """A kind of table that `inspect` knows. What `read` returns has an `account`."""

    name: str
    read: Callable[[Grid, Hints], Any]
