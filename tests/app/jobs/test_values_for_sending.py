"""A copy with values only gives away nothing about the sender's computer."""

from openpyxl.packaging.relationship import Relationship
from openpyxl.workbook.external_link.external import ExternalBook, ExternalLink

from tests.app.books import value_at, write_book
from xlcredit.cli import main
from xlcredit.xlsx.package import Package
from xlcredit_udfs import BC_PD


def link_the_addin(workbook):
    link = ExternalLink(ExternalBook(id="rId1"))
    target = r"file:///C:\Users\sender\XLSTART\xlcredit.xlam"
    link.file_link = Relationship(
        Id="rId1", type="externalLinkPath", Target=target, TargetMode="External"
    )
    workbook._external_links.append(link)


def test_the_link_to_the_addin_goes_with_its_path(tmp_path):
    book = write_book(tmp_path / "b.xlsx", {"A1": "=[1]!BC_PD(5,2,0.2,1)"}, edit=link_the_addin)
    out = tmp_path / "v.xlsx"
    assert main(["recalc", str(book), "--values", "--out", str(out)]) == 0
    assert value_at(out, "A1") == BC_PD(5, 2, 0.2, 1)
    everything = b"".join(Package.open(out).parts.values())
    assert b"sender" not in everything
    assert b"external" not in everything
