"""The kit that every workbook we make is built with. docs/writing_templates.md shows its use."""

from xlcredit.kit.book import Book
from xlcredit.kit.charts import Chart, Series
from xlcredit.kit.entries import (
    Array,
    Entry,
    Formula,
    Input,
    Label,
    Live,
    Published,
    Result,
)
from xlcredit.kit.sheet import Sheet
from xlcredit.kit.style import DATE, GENERAL, MONEY, TEXT, decimals, percent

__all__ = [
    "DATE", "GENERAL", "MONEY", "TEXT", "Array", "Book", "Chart", "Entry", "Formula", "Input",
    "Label", "Live", "Published", "Result", "Series", "Sheet", "decimals",
    "percent",
]  # fmt: skip
