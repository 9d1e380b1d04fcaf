import io
import re
from datetime import date
from pathlib import Path

import openpyxl
import pytest

from xlcredit.kit import Array, Book, Chart, Formula, Input, Label, Live, Series
from xlcredit.xlsx.reading import read_contents
from xlcredit_udfs import BC_PD


def named(book, name):
    contents = read_contents(book.to_package())
    return contents.grid(contents.named(name))


@pytest.fixture
def book():
    return Book("Test")


@pytest.fixture
def sheet(book):
    return book.sheet("It's here", "Title")


def test_the_manuals_example_is_a_calibrated_workbook():
    manual = (Path(__file__).parents[3] / "docs" / "writing_templates.md").read_text()
    example = {}
    exec(re.search(r"```python\n(.*?)```", manual, re.DOTALL)[1], example)
    package = example["TEMPLATE"].generate()
    contents = read_contents(package)
    [[distance]] = contents.grid(contents.named("distance"))
    assert distance == 2.1
    model = [cell for [cell] in contents.grid(contents.named("model"))]
    assert model == [*(BC_PD(t, distance, 0.2, 1) for t in (1, 2, 5)), *[""] * 7]
    assert package.to_bytes() == example["TEMPLATE"].generate().to_bytes()


def test_data_stay_text_and_dates_stay_dates(book, sheet):
    values = ["=1+1", "@x", "#N/A", "Société Générale", date(2024, 5, 3)]
    area = sheet.table("", Label("=2+2", "texts", values))
    cells = openpyxl.load_workbook(io.BytesIO(book.to_bytes()))[area.sheet][area.a1]
    assert [cell.data_type for [cell] in cells] == [*"ssssd"]
    assert named(book, "texts") == [[value] for value in values]


def test_brackets_in_tables(book, sheet):
    sheet.table(
        "",
        Input("x", "x", [1, 3, 6]),
        Formula("Step", "step", ["=[x]", *["=[x]-[x@previous]"] * 3]),
        Formula(Live("=[x@2]"), "mixed", '=[#]&"[x]"&[x@3]&SUM([_other@all])&[_other]'),
        rows=4,
    )
    book.sheet("Other", "").table("", Label("y", "_other", [4, 5, 6, 7]), across=True)
    assert named(book, "step") == [[1], [2], [3], [""]]
    assert named(book, "mixed") == [["1[x]6224"], ["2[x]6225"], ["3[x]6226"], [""]]


def test_a_grid_is_blank_beside_a_blank_head(book, sheet):
    heads = Input("x", "x", [1, 2]), Input("y", "y", [10, 20])
    body = Formula("", "product", "=[x]*[y]+[x@column]")
    sheet.grid("", *heads, body, rows=3, columns=3)
    assert named(book, "product") == [[11, 22, ""], [21, 42, ""], ["", "", ""]]


def test_arrays(book, sheet):
    sheet.table("", Input("x", "x", [1, 2]), Array("Twice", "twice", "=2*x"))
    sheet.array("", '={"a","b";1,2}', rows=2, formats=["0", "0.0"], name="pair")
    assert named(book, "twice") == [[2], [4]]
    assert named(book, "pair") == [["a", "b"], [1, 2]]


def test_a_chart_repeats_a_real_point_in_place_of_each_blank(book, sheet):
    sheet.table("", Input("x", "x", [None, 1, None, 3]), Formula("y", "y", "=[x]*5"), rows=5)
    sheet.chart(Chart("Title", "x", "y", [Series("y", "x", "y")]))
    xml = book.to_package().parts["xl/charts/chart1.xml"].decode()
    assert re.findall(r'<pt idx="\d"><v>(\d+)', xml) == [*"11133", "5", "5", "5", "15", "15"]


def test_two_charts_of_one_series_share_its_points_unless_their_axes_differ(book, sheet):
    sheet.table("", Input("x", "x", [1, 2]), Formula("y", "y", "=[x]-1"), rows=3)
    for log_y in (False, False, True):
        sheet.chart(Chart("Title", "x", "y", [Series("y", "x", "y")], log_y=log_y))
    parts = book.to_package().parts
    charts = [parts[f"xl/charts/chart{number}.xml"].decode() for number in (1, 2, 3)]
    ranges = [re.findall(r"<f>(.*?)</f>", xml) for xml in charts]
    assert ranges[0] == ranges[1] != ranges[2]
    points = ["".join(re.findall(r'<pt idx="\d"><v>(\d+)', xml)) for xml in charts]
    assert points == ["122011", "122011", "222111"]


def test_a_line_chart_refuses_blanks(book, sheet):
    sheet.table("", Input("x", "x", [1]), Formula("y", "y", "=[x]"), rows=3)
    sheet.chart(Chart("Title", "x", "y", [Series("y", "x", "y")], kind="line"))
    with pytest.raises(ValueError, match="blanks as zeros"):
        book.to_bytes()


@pytest.mark.parametrize("name", ["pd1", "r", "rc", "Upper", "two words"])
def test_a_name_that_excel_would_refuse(sheet, name):
    with pytest.raises(ValueError, match="cannot be a name"):
        sheet.fields("", Input("x", name, 1))


def test_a_formula_that_cannot_be_evaluated_is_not_shipped(book, sheet):
    sheet.fields("", Formula("x", "x", "=misspelt+1"))
    with pytest.raises(ValueError, match="misspelt is not defined"):
        book.to_bytes()
