"""The template workbooks, a module each. A module defines `TEMPLATE`."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

from xlcredit.kit import Book
from xlcredit.macros import Macro
from xlcredit.xlsx.package import Package
from xlcredit_engine.discovery import modules_of


@dataclass(frozen=True)
class Template:
    """`name` is the file's, and is stored in the workbook so that Calibrate finds `macro`."""

    name: str
    title: str
    build: Callable[[Book], None]
    macro: Macro | None = None

    def generate(self) -> Package:
        """The workbook, calibrated by its own macro."""
        book = Book(self.title, self.name)
        self.build(book)
        return book.to_package(self.macro)


@cache
def all_templates() -> dict[str, Template]:
    templates = [module.TEMPLATE for module in modules_of(__name__)]
    return {template.name: template for template in templates}
