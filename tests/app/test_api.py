"""The batch jobs from Python."""

import numpy as np
import pandas as pd
import pytest

import xlcredit
from xlcredit.cli import main

QUOTES = pd.DataFrame(
    {"1Y": [45, 210], "3Y": [80, 290], "5Y": [120, 340], "10Y": [175, 370]},
    index=["Mills", "Motors"],
)


def test_bootstrap_gives_the_rows_of_its_command(tmp_path):
    source, out = tmp_path / "quotes.csv", tmp_path / "curves.csv"
    QUOTES.to_csv(source, index_label="name")
    assert (
        main(["bootstrap", str(source), "--rate", "0.03", "--unit", "bp", "--out", str(out)]) == 0
    )
    result = xlcredit.bootstrap(QUOTES, rate=0.03, unit="bp")
    assert result.to_frame().pd.tolist() == pytest.approx(pd.read_csv(out).pd.tolist(), rel=1e-12)
    assert "8 rows: 8 ok." in repr(result)
    result.save(tmp_path / "saved.csv")
    assert pd.read_csv(tmp_path / "saved.csv").input[0] == "a table in memory"
    with pytest.raises(xlcredit.CreditError, match="is the input file"):
        xlcredit.bootstrap(source, unit="bp").save(source)


def test_firms_takes_a_frame_and_checks_its_keywords():
    firms = pd.DataFrame({"equity": [3], "equity_vol": [0.8], "debt": [10]}, index=["Hull"])
    (record,) = xlcredit.firms(firms, rate=0.05).records()
    assert (record["name"], round(record["pd"], 3)) == ("Hull", 0.127)
    with pytest.raises(xlcredit.CreditError, match="Did you mean 'sheet'"):
        xlcredit.firms(firms, rate=0.05, shet="A")


def test_a_fit_has_parameters_residuals_and_predictions():
    t = [1, 2, 3, 5, 10]
    table = pd.DataFrame(xlcredit.BC_PD([t], [[2.07], [1.09]], 0.2, 1), ["BB", "B"], t)
    table.loc["falls"] = [0.3, 0.2, 0.1, 0.1, 0.1]
    result = xlcredit.fit(table, "bc")
    assert result.params.loc["B"].tolist() == pytest.approx([1.09, 0.2, 1], rel=1e-5)
    assert np.abs(result.residuals.loc[["BB", "B"]].to_numpy()).max() < 1e-7
    assert result.predict(7)["BB"] == pytest.approx(xlcredit.BC_PD(7, 2.07, 0.2, 1), rel=1e-5)
    assert result.predict([7, 20]).loc["falls"].isna().all()
    assert list(result.fitted.columns) == t
    assert "Black-Cox" in repr(result)
    assert "2 ok, 1 failed" in repr(result)


def test_a_fit_to_swaps_predicts_their_spreads():
    result = xlcredit.fit(QUOTES, "cir", data="cds", rate=0.03, unit="bp")
    rmse = np.sqrt((result.residuals**2).mean(axis=1))
    assert rmse.tolist() == pytest.approx(result.to_frame().rmse.tolist(), abs=1e-12)


def test_workers_give_the_same_rows():
    x0 = np.linspace(1, 2, 200)[:, None]
    table = pd.DataFrame(xlcredit.BC_PD([[1, 3, 5]], x0, 0.2, 1), columns=["1Y", "3Y", "5Y"])
    table.index = [f"name {row}" for row in table.index]
    assert xlcredit.fit(table, "bc", jobs=2).params.x0.tolist() == pytest.approx(x0.ravel())


def test_a_portfolio_chunk_is_not_done_once_a_workbook_is_gone(tmp_path):
    from xlcredit.jobs.portfolio import PortfolioJob

    job = PortfolioJob.read([["name", 1, 2, 3], ["B", 0.04, 0.1, 0.14]], tmp_path, "bc")
    rows = job.rows()
    assert job.is_still_done(rows)
    (tmp_path / "B.xlsx").unlink()
    assert not job.is_still_done(rows)
