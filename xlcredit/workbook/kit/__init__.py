"""The kit that every workbook we make is built with. docs/writing_templates.md shows its use."""

from xlcredit.workbook.kit.book import Book
from xlcredit.workbook.kit.charts import Chart, Series
from xlcredit.workbook.kit.entries import (
    Array,
    Entry,
    Formula,
    Input,
    Label,
    Live,
    Published,
    Result,
)
from xlcredit.workbook.kit.sheet import Sheet
from xlcredit.workbook.kit.style import DATE, GENERAL, MONEY, TEXT, decimals, percent

__all__ = [
    "DATE", "GENERAL", "MONEY", "TEXT", "Array", "Book", "Chart", "Entry", "Formula", "Input",
    "Label", "Live", "Published", "Result", "Series", "Sheet", "decimals",
    "percent",
]  # fmt: skip
