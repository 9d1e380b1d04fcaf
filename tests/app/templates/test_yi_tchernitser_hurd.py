from pathlib import Path

import pytest

import xlcredit_udfs as udfs
from tests.app.books import named_cells, paste
from xlcredit.cli import main
from xlcredit.macros import STATUS
from xlcredit.published.sources.yi_tchernitser_hurd import THREE_MONTH_BP, spread_bp
from xlcredit.templates import all_templates
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.reading import read_contents
from xlcredit_udfs.registry import all_functions

WORKBOOKS = Path(__file__).parents[3] / "workbooks"
BOOK = WORKBOOKS / "yi_tchernitser_hurd.xlsx"


def column(values):
    return [[value] for value in values]


@pytest.mark.parametrize("model", ["Merton", "RM-II", "RBC-II"])
def test_table_1_gives_the_papers_three_month_spreads(model):
    assert spread_bp(model, 0.25) == pytest.approx(THREE_MONTH_BP[model], rel=2e-3)


def test_the_stored_fit_finds_the_row_that_made_its_quotes():
    mu, sigma, sigma0, v0, a, mae, live = named_cells(
        BOOK, "fit_mu", "fit_sigma", "fit_sigma0", "fit_v0", "fit_a", "fit_mae", "live_mae"
    )
    found = [mu[3], sigma[3], sigma0[3], v0[3], a[3]]
    assert found == pytest.approx([-0.0417, 0.203, 0.2162, 0.2402, 0.4615], abs=5e-5)
    assert mu[0] + sigma[0] ** 2 / 2 == pytest.approx(0.0518)
    assert mae[3] < 0.01 < mae[1] < mae[0] < mae[2]
    assert live == pytest.approx(mae, abs=1e-8)


def test_pasted_quotes_in_percent_are_fitted(tmp_path):
    tenors, years = ["6m", 1, "18M", "2Y", 5, "7Y", 30], [0.5, 1, 1.5, 2, 5, 7, 30]
    quotes = [100 * udfs.RM2_SPREAD(t, 0.5, -0.1, 0.3, 0.25) for t in years]
    quotes[3] = None
    book = paste(
        BOOK, tmp_path / "mine.xlsx",
        tenors=column(tenors), quotes=column(quotes), unit=[["percent"]], rate=[],
    )  # fmt: skip
    assert main(["calibrate", str(book)]) == 0
    y0, mae, live, [status] = named_cells(book, "fit_y0", "fit_mae", "live_mae", STATUS)
    assert y0[1] == pytest.approx(0.5, rel=1e-5)
    assert live == pytest.approx(mae, abs=1e-8)
    assert "6 quotes, read as percent. RM-II has the least MAE" in status


@pytest.mark.parametrize(
    ("ranges", "reason"),
    [
        ({"quotes": []}, "no quotes"),
        ({"quotes": column([90, 200, 300])}, "Too few points"),
        ({"quotes": column([90, "2%", 300, 400, 500])}, "plain number"),
        ({"tenors": column(["2W", 1, 2, 3, 4, 5, 7, 10])}, "such as 6M"),
        ({"tenors": column([1, 2, 3])}, "no tenor"),
    ],
)
def test_bad_quotes_are_refused_with_the_reason(tmp_path, capsys, ranges, reason):
    book = paste(BOOK, tmp_path / "bad.xlsx", **ranges)
    assert main(["calibrate", str(book)]) == 2
    assert reason in " ".join("".join(capsys.readouterr()).split())


@pytest.mark.parametrize("name", all_templates())
def test_no_range_is_named_like_a_function(name):
    """LibreOffice would read every call of that function as the range."""
    names = read_contents(Package.open(WORKBOOKS / f"{name}.xlsx")).names
    assert not {name.upper() for _, name in names} & set(all_functions())
