"""Two workbooks that need no add-in. They are no ordinary templates: LibreOffice has no LAMBDA."""

from xlcredit.kit import Book
from xlcredit.lambdas.document import PortableDocument
from xlcredit.templates import Template
from xlcredit.templates._checks import without_results
from xlcredit.templates._portable import self_test, starter
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.reading import read_contents


class _Portable(Template):
    def generate(self) -> Package:
        self.build(book := Book(self.title))
        package = book.to_package()
        document = PortableDocument(package, read_contents(package))
        document.recalculate()
        return document.to_package()


class _SelfTest(_Portable):
    def generate(self) -> Package:
        return without_results(super().generate())


PORTABLE_TEMPLATES: dict[str, Template] = {
    template.name: template
    for template in (
        _Portable("portable_starter", "Credit-risk functions with no add-in", starter.build),
        _SelfTest("portable_self_test", "xlcredit portable self-test", self_test.build),
    )
}
