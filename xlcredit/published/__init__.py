"""Published figures, for the templates, the tests and the validation page."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Comparison:
    """One table or reference: rows of (what, published figure, ours), and how to read them."""

    source: str
    title: str
    rows: list[tuple[str, float, float]]
    note: str = ""


@dataclass(frozen=True)
class Misprint:
    """Where a source is wrong or garbled, and what we use instead."""

    source: str
    place: str
    correction: str
