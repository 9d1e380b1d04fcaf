import csv
import pickle
import tracemalloc
from datetime import date

import pytest

import xlcredit
import xlcredit_udfs as x
from xlcredit.cli import main
from xlcredit.files.reading import read_curve_file
from xlcredit.jobs.bootstrap.rows import HEADER, BootstrapSettings, bootstrap_rows

# Made-up quotes. Beta has a gap, and Gamma's 3-year quote needs a negative hazard.
HISTORY = """name,date,recovery,1Y (bp),3Y (bp),5Y (bp)
Alpha,2024-03-19,0.25,60,90,120
Alpha,2024-03-20,0.25,62,91,125
Gamma,2024-03-20,0.4,900,100,100
Beta,2024-09-21,,400,,350
"""


@pytest.fixture
def quotes(tmp_path):
    (tmp_path / "quotes.csv").write_text(HISTORY)
    return tmp_path / "quotes.csv"


def run(quotes, *flags):
    out = quotes.with_name("out.csv")
    status = main(["bootstrap", str(quotes), "--out", str(out), *map(str, flags)])
    return status, list(csv.DictReader(out.read_text().splitlines())) if out.exists() else None


def assert_beta_is(rows, *terms):
    expected = x.CDS_BOOTSTRAP([[1, 0.04], [5, 0.035]], *terms)
    hazards = [float(row["hazard"]) for row in rows if row["name"] == "Beta"]
    assert hazards == pytest.approx([row[1] for row in expected[1:]], rel=1e-12)


def test_it_runs_without_flags_and_says_what_it_assumed(quotes, capsys):
    status, rows = run(quotes)
    said = capsys.readouterr()
    assert status == 1
    assert "40% assumed where it is blank" in said.out
    assert "Rate: 0% assumed" in said.out
    assert "Gamma 2024-03-20 failed: The 3Y quote" in said.err
    assert [row["status"] for row in rows] == ["ok"] * 6 + ["failed"] + ["ok"] * 2
    assert [rows[i]["maturity"] for i in (2, 5)] == ["2028-12-20", "2029-06-20"]
    assert (rows[0]["recovery"], rows[6]["hazard"]) == ("0.25", "")
    assert_beta_is(rows, 0.4, 0, "2024-09-21")


def test_flags_override_the_file(quotes):
    holidays = quotes.with_name("holidays.csv")
    holidays.write_text("holiday\n2024-06-20\n")
    flags = "--recovery", "30%", "--rate", 0.04, "--trade-date", "2024-05-03"
    rows = run(quotes, *flags, "--holidays", holidays)[1]
    assert_beta_is(rows, 0.3, 0.04, "2024-05-03", ["2024-06-20"])
    assert_beta_is(run(quotes, "--textbook", "--rate=-0.5%")[1], 0.4, -0.005)


def test_a_dated_zero_curve_is_seen_from_each_trade_date(quotes):
    factors = [["date", "discount"], ["2024-03-19", 1], ["2025-03-19", 0.95], ["2030-01-02", 0.8]]
    zeros = quotes.with_name("zeros.csv")
    zeros.write_text("\n".join(f"{day},{factor}" for day, factor in factors))
    assert_beta_is(run(quotes, "--rate", zeros)[1], 0.4, factors, "2024-09-21")


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        (["--rate", "4"], "0.04"),
        (["--rate", "zeros.csv"], "neither"),
        (["--recovery", "40"], "0.4 for 40%"),
        (["--trade-date", "03/05/2024"], "2024-05-03"),
    ],
)
def test_a_bad_flag_writes_nothing(quotes, capsys, flags, words):
    assert run(quotes, *flags) == (2, None)
    assert words in capsys.readouterr().err


def test_the_input_is_never_overwritten(quotes):
    assert main(["bootstrap", str(quotes), "--out", str(quotes)]) == 2
    assert quotes.read_text() == HISTORY


def test_slices_give_the_same_rows_and_survive_pickling(quotes):
    table = read_curve_file(quotes, "spread")
    work, settings = pickle.loads(pickle.dumps((bootstrap_rows, BootstrapSettings())))
    rows = [row for i in range(4) for row in work(table.take(slice(i, i + 1)), settings)]
    for row, expected in zip(rows, bootstrap_rows(table, settings), strict=True):
        assert row == [
            pytest.approx(cell, abs=1e-14) if isinstance(cell, float) else cell for cell in expected
        ]
    assert rows[0][HEADER.index("maturity")] == date(2024, 12, 20)


def test_upfronts_and_spreads_share_a_file_and_a_bad_one_stops_no_other(tmp_path):
    (quotes := tmp_path / "quotes.csv").write_text(
        "name,tenor,spread_bp,upfront (%),coupon (bp)\n"
        "Alpha,1Y,,2,100\nAlpha,3Y,,7.5,100\nAlpha,5Y,,14,100\n"
        "Beta,1Y,400,,\nBeta,5Y,350,,\nGamma,1Y,,30,500\nGamma,3Y,,10,500\n"
    )
    status, rows = run(quotes, "--rate", 0.03, "--trade-date", "2024-05-03")
    quantlib = [0.0524, 0.1797, 0.3273]
    assert [float(row["pd"]) for row in rows[:3]] == pytest.approx(quantlib, abs=5e-5)
    assert [row["upfront"] for row in rows[2:4]] == ["0.14", ""]
    assert max(abs(float(row["repricing_error"])) for row in rows[:5]) < 1e-12
    assert_beta_is(rows, 0.4, 0.03, "2024-05-03")
    assert (status, rows[5]["status"]) == (1, "failed")
    assert "3Y upfront of 10 points" in rows[5]["diagnostics"]


def test_each_day_has_its_own_swap_curve(quotes):
    (rates := quotes.with_name("rates.csv")).write_text(
        "date,6M (%),2Y (%),5Y (%)\n2024-03-19,5.3,,4.1\n2024-09-20,-0.4,0.3,1.2\n"
    )
    rows = run(quotes, "--rate", rates, "--rate-options", "kind=swap; currency=EUR")[1]
    swaps = [["6M", -0.004], ["2Y", 0.003], ["5Y", 0.012]]
    curve = x.RATE_CURVE(swaps, "2024-09-21", kind="swap", currency="EUR")
    assert_beta_is(rows, 0.4, curve, "2024-09-21")
    curve = x.RATE_CURVE([["6M", 0.053], ["5Y", 0.041]], "2024-03-19", kind="swap", currency="EUR")
    alpha = x.CDS_BOOTSTRAP([[1, 0.006], [3, 0.009], [5, 0.012]], 0.25, curve, "2024-03-19")
    assert float(rows[2]["pd"]) == pytest.approx(alpha[3][2], rel=1e-12)

    rates.write_text(rates.read_text().replace("09-20", "08-20"))
    rows = run(quotes, "--rate", rates)[1]
    assert (rows[0]["status"], rows[-1]["status"]) == ("ok", "failed")
    assert "no rates for 2024-09-21" in rows[-1]["diagnostics"]


def test_the_roll_follows_each_curves_date(tmp_path):
    (quotes := tmp_path / "quotes.csv").write_text("date,5Y (bp)\n2012-07-10,90\n2022-07-11,90\n")
    for flags, months in (((), ["09", "06"]), (("--roll", "quarterly"), ["09", "09"])):
        assert [row["maturity"][5:7] for row in run(quotes, *flags)[1]] == months


def test_a_doubt_of_the_reader_is_a_warning(tmp_path):
    (quotes := tmp_path / "quotes.csv").write_text("name,5Y (bp)\nAlpha,90\nBeta,0.0035\n")
    rows = run(quotes)[1]
    assert [row["status"] for row in rows] == ["ok", "warning"]
    assert "0.0035 bp" in rows[1]["diagnostics"]


def test_curves_on_their_own_tenors_need_memory_only_for_their_quotes():
    table = [["name", "tenor", "spread (bp)"]]
    table += [[f"N{i}", t + i / 1000, 100 + 10 * t] for i in range(400) for t in (1, 3, 5)]
    tracemalloc.start()
    records = xlcredit.bootstrap(table).records()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 10_000 * len(table)
    alone = x.CDS_BOOTSTRAP([row[1:] for row in table[-3:]], 0.4, 0, unit="bp")
    assert records[-1]["pd"] == pytest.approx(alone[-1][2], rel=1e-12)


TWO_DAYS = [["date", "5Y (bp)"], ["2024-05-02", 300], ["2024-05-03", 300]]
RATES = [["date", "1Y", "5Y"], ["2024-05-02", 0.05, 0.045], ["2024-05-03", 0.03, 0.02]]
ACROSS = [["tenor", "2024-05-02", "2024-05-03"], ["1Y", 0.05, 0.03], ["5Y", 0.045, 0.02]]


def on_swaps(rates):
    return xlcredit.bootstrap(TWO_DAYS, rate=rates, rate_options="kind=ois").records()


@pytest.mark.parametrize("rates", [ACROSS, [*RATES, RATES[2]]])
def test_a_history_of_rates_may_run_across_or_repeat_a_day(rates):
    assert [row["pd"] for row in on_swaps(rates)] == [row["pd"] for row in on_swaps(RATES)]


@pytest.mark.parametrize(
    ("last", "words"),
    [([["2024-05-03", 0.03, "oops"]], "'oops'"), ([RATES[2], ["2024-05-03", 0.03, 0.025]], "two")],
)
def test_a_faulty_day_of_rates_stops_no_other(last, words):
    good, bad = on_swaps(RATES[:2] + last)
    assert (good["status"], good["pd"]) == ("ok", pytest.approx(on_swaps(RATES)[0]["pd"], 1e-13))
    assert bad["status"] == "failed"
    assert words in bad["diagnostics"]


def test_a_result_from_upfronts_can_be_bootstrapped_again(tmp_path):
    quotes = [["tenor", "upfront (%)", "coupon (bp)"], ["1Y", 2, 500], ["5Y", 14, 500]]
    first = xlcredit.bootstrap(quotes, rate=0.03, trade_date="2024-05-03")
    first.save(tmp_path / "curves.csv")
    again = xlcredit.bootstrap(tmp_path / "curves.csv", rate=0.03)
    pds = [[row["pd"] for row in result.records()] for result in (first, again)]
    assert pds[1] == pytest.approx(pds[0], rel=1e-12)
