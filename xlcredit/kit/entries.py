"""What goes in a block: one entry is a field, a column of a table or the body of a grid."""

from dataclasses import KW_ONLY, dataclass
from typing import Any, ClassVar

from xlcredit.kit.style import GENERAL


class Live(str):
    """A column's label or group that is a formula, such as Live("=[ratings@1]")."""


@dataclass(frozen=True)
class Entry:
    """`label` is the header, with the unit. `name` becomes a named range, unless it is empty or
    starts with "_", which only formulas' brackets and charts can use.

    `note` stands beside a field. `group` is a header above neighbouring columns. `width` is a
    column's, in characters.
    """

    label: str
    name: str = ""
    _: KW_ONLY
    format: str = GENERAL
    note: str = ""
    group: str = ""
    width: float = 0

    role: ClassVar[str]


@dataclass(frozen=True)
class Constant(Entry):
    """`values` is one value in a field, a list in a table, and a list of rows in a grid."""

    values: Any = None


@dataclass(frozen=True)
class Input(Constant):
    """The analyst's to change. `choices` make a drop-down list."""

    choices: tuple[str, ...] = ()

    role = "input"


@dataclass(frozen=True)
class Result(Constant):
    """Written by the macro, by name."""

    role = "result"


@dataclass(frozen=True)
class Published(Constant):
    """A figure as its source prints it."""

    role = "published"


@dataclass(frozen=True)
class Label(Constant):
    """Fixed words or numbers, such as the names of a table's rows."""

    role = "label"


@dataclass(frozen=True)
class Formula(Entry):
    """A formula for each cell, or a list of them; see `Names` for what [brackets] mean.

    The cell is blank while any entry in `needs` (names, with spaces between) is blank there. By
    default those are a table's first column or a grid's two heads, if they can be blank. With
    `array`, each cell is an array formula of its own, as SUM(IF(...)) must be.
    """

    formula: Any = ""
    needs: str | None = None
    array: bool = False

    role = "formula"


@dataclass(frozen=True)
class Array(Entry):
    """One array formula over all the entry's cells. It shows #N/A where its result is smaller."""

    formula: str = ""

    role = "formula"
