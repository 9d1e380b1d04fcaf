"""`xlcredit firms`, on made-up firms and simulated histories."""

import csv
import pickle

import numpy as np
import pytest

from xlcredit.cli import main
from xlcredit.jobs.firms.job import FirmJob
from xlcredit.jobs.firms.rows import HEADER
from xlcredit_udfs import KMV_FIT

FIRMS = """\
Company,Equity,Market cap,Equity vol (%),Short-term debt,Long-term debt,RF (%),Drift (%)
Hull,1,3,80,6,8,5,
Drifting,1,26.406,71.03,40,0,5,3.06
No price,1,,40,6,8,5,
Typo,1,3,80,6x,8,5,
Negative,1,3,80,-1,8,5,
Debt free,1,3,80,0,0,5,
"""
DAYS = np.busday_offset("2023-01-02", np.arange(80))
PRICES = 50 * np.exp(np.random.default_rng(7).normal(0, 0.03, (3, 80)).cumsum(axis=1))


def history():
    """Three firms by date, newest first. B has a gap and C a price below zero."""
    lines = ["firm,date,market_cap,short_debt,long_debt,rf_pct"]
    for day in reversed(range(80)):
        for name, price in zip("ABC", PRICES[:, day], strict=True):
            price = -1 if (name, day) == ("C", 9) else price
            figures = ",,," if name == "B" and day in (20, 79) else f"{price},40,60,0.45"
            lines.append(f"{name},{DAYS[day]},{figures}")
    return "\n".join(lines)


@pytest.fixture
def run(tmp_path):
    def run(text, *flags):
        source, out = tmp_path / "firms.csv", tmp_path / "out.csv"
        source.write_text(text)
        status = main(["firms", str(source), "--out", str(out), *flags])
        lines = out.read_text().splitlines() if out.exists() else []
        return status, {row["name"]: row for row in csv.DictReader(lines)}

    return run


def test_bad_firms_get_their_reasons_and_the_rest_are_solved(run):
    status, rows = run(FIRMS)
    assert status == 1
    assert tuple(rows["Hull"])[: len(HEADER)] == HEADER
    assert float(rows["Hull"]["pd"]) == pytest.approx(0.1269712411, rel=1e-9)
    assert float(rows["Drifting"]["dd"]) == pytest.approx(1.5237, abs=1e-4)
    reasons = {
        "No price": "equity is empty",
        "Typo": "6x",
        "Negative": "positive amount",
        "Debt free": "debt is 0",
    }
    for name, words in reasons.items():
        assert (rows[name]["status"], rows[name]["pd"]) == ("failed", "")
        assert words in rows[name]["diagnostics"]


@pytest.mark.parametrize("method", ["iteration", "mle"])
def test_a_history_gives_what_the_worksheet_function_does(run, method):
    status, rows = run(history(), "--method", method)
    expected = {
        row[0]: row[1] for row in KMV_FIT(1, PRICES[0], 70, 0.0045, None, f"method={method}")
    }
    assert status == 1
    for name in ("assets", "sigma", "pd", "kmv_dd"):
        assert float(rows["A"][name]) == pytest.approx(expected[name], rel=1e-12)
    assert bool(rows["A"]["sigma_std_error"]) == (method == "mle")
    assert (rows["B"]["date"], float(rows["B"]["observations"])) == (str(DAYS[78]), 78)
    assert f"equity is -1 on {DAYS[9]}" in rows["C"]["diagnostics"]


def test_flags_fill_in_what_the_file_lacks(run, tmp_path):
    (tmp_path / "edf.csv").write_text("dd,edf (%)\n0,20\n2,0.2\n")
    text = "name,price,shares,volatility,debt,other_liabilities\nHull,1.5,2,0.8,8,4\n"
    flags = "--rate", "0.05", "--other-weight", "0.5", "--edf", str(tmp_path / "edf.csv")
    status, rows = run(text, *flags)
    assert status == 0
    assert float(rows["Hull"]["assets"]) == pytest.approx(12.39538719)
    assert float(rows["Hull"]["edf"]) == pytest.approx(0.2 * 0.1 ** float(rows["Hull"]["kmv_dd"]))


@pytest.mark.parametrize(
    ("text", "flags", "words"),
    [
        ("name,equity,equity_vol,debt\nA,3,0.8,10\n", (), "--rate"),
        ("name,equity,equity_vol,debt\nA,3,0.8,10\n", ("--rate", "5"), "0.05 for 5%"),
        ("name,equity,debt,rate\nA,3,10,0.05\n", (), "equity_vol"),
        ("name,equity,equity_vol,rate\nA,3,0.8,0.05\n", (), "no column of debt"),
        ("name,equity,equity_vol,debt,rate\nA,-3,0.8,10,0.05\n", (), "A failed"),
        ("A,3,0.8,10,0.05\n", (), "header"),
    ],
)
def test_nothing_is_written_when_nothing_can_be_done(run, capsys, text, flags, words):
    assert run(text, *flags) == (2, {})
    assert words in capsys.readouterr().err


@pytest.mark.parametrize("text", [FIRMS, history()], ids=["rows", "histories"])
def test_slices_pickle_and_give_the_same_rows(tmp_path, text):
    (tmp_path / "firms.csv").write_text(text)
    job = FirmJob.read(tmp_path / "firms.csv")
    parts = (pickle.dumps(job.part(slice(start, start + 2))) for start in range(0, 8, 2))
    assert [row for part in parts for row in pickle.loads(part).rows()] == job.rows()
