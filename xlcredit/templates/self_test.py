"""Every worksheet function beside the value that it should give, to check an installation."""

from xlcredit.kit import Book
from xlcredit.templates import Template
from xlcredit.templates._checks import behaviours, example_of, lay_out, without_results
from xlcredit.xlsx.package import Package
from xlcredit_udfs.registry import all_functions


class _SelfTest(Template):
    def generate(self) -> Package:
        return without_results(super().generate())


def build(book: Book) -> None:
    sheet = book.sheet("Self-test", book.title, "Every xlcredit function, called once")
    inputs = book.sheet("Inputs", "Inputs of the self-test", "Made-up data")
    rows = [*behaviours(inputs), *(example_of(each, inputs) for each in all_functions().values())]
    lay_out(sheet, rows, "This installation", "If any fail, run: xlcredit doctor")
    book.about(
        "Shows in a minute whether the xlcredit add-in works on this computer.",
        source=[
            "Each function is called with the example of its reference entry. The expected values "
            "are xlcredit's own, computed without a spreadsheet: this checks the installation, and "
            "is no validation of the models."
        ],
        use=["Open it and read the result at the top. Without the add-in it never shows a pass."],
        conventions=[
            "Of a table, the first computed number is checked. Fits and simulations have a wider "
            "tolerance, because processors round differently."
        ],
    )


TEMPLATE = _SelfTest("self_test", "xlcredit self-test", build)
