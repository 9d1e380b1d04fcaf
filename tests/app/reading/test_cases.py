"""Small made-up files that are easily misread, each beside a clean twin or a known result."""

import shutil
from datetime import date
from pathlib import Path

import pytest

import xlcredit
from tests.app.reading.outcomes import outcome_of
from xlcredit.cli import main
from xlcredit.files.reading import read_curve_file, read_rate_file


@pytest.fixture(autouse=True)
def _with_the_cases(tmp_path):
    shutil.copytree(Path(__file__).with_name("cases"), tmp_path, dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("line", "twin"),
    [
        ("bootstrap wide_chg.csv", "b_5y_only.csv"),
        ("bootstrap wide_sidechg.csv", "b_nodate.csv"),
        ("bootstrap rownum.csv", "b_one.csv"),
        ("bootstrap rec_bbg.csv", "b_clean.csv"),
        ("bootstrap fmt_tenor_m.xlsx", "b_one.csv"),
        ("bootstrap note_pct2.csv", "b_ibm.csv"),
        ("bootstrap sup.csv", "b_one.csv"),
        ("bootstrap bbg_bdh.csv", "bbg_clean.csv"),
        ("fit f_marg1.csv", "f_marginal_clean.csv"),
        ("fit f_quarters.csv", "f_quarters_clean.csv"),
        ("fit moodys_n0.csv", "f_clean.csv"),
        ("firms m_book2.csv", "m_clean.csv"),
        ("firms m_scale_BM.csv", "m_clean.csv"),
        ("firms m_scale_usd.csv", "m_clean.csv"),
        ("firms m_shares_m.csv", "m_clean.csv"),
        ("firms m_dailyvol.csv", "m_clean.csv"),
        ("firms m_bbg.csv", "m_clean.csv"),
        ("firms h_oddhead.csv --periods 252", "h_clean.csv --periods 252"),
    ],
)
def test_a_file_gives_the_figures_of_its_twin(line, twin):
    found, clean = outcome_of(line), outcome_of(f"{line.split()[0]} {twin}")
    assert (found.status, clean.status) == ("ok", "ok"), found.message
    assert found.has_figures_of(clean)


@pytest.mark.parametrize(
    ("line", "last_figures"),
    [
        # By QuantLib's upfront helper.
        ("upfront_coupon.csv --rate 0.03 --trade-date 2024-05-03", [0.0524, 0.1797, 0.3273]),
        ("term_and_maturity.csv --rate 0.03", [0.2156]),
        ("r_export.csv --rate r_export.csv", [0.139778]),
        ("huge_spreads.csv --recovery 0.05 --unit decimal", [0.9176]),
    ],
)
def test_known_default_probabilities(line, last_figures):
    found = outcome_of(f"bootstrap {line}").figures
    assert found[-len(last_figures) :] == pytest.approx(last_figures, abs=5e-5)


@pytest.mark.parametrize(
    ("line", "status", "words", "remedy"),
    [
        ("bootstrap mixed_names.csv", "refused", "Ford, GM, Hertz", None),
        ("bootstrap puf.csv", "refused", "fixed coupon", "--map coupon=100bp"),
        ("bootstrap five_year_panel.csv", "refused", "one tenor", "--map tenor=5Y"),
        ("bootstrap huge_spreads.csv --recovery 0.05", "refused", "decimals", "--unit decimal"),
        ("bootstrap b_one.csv --rate z_usd21.csv", "refused", "percent", "--map rate.unit=percent"),
        ("firms low_rate_percent.csv", "refused", "decimals or percent", "--unit percent"),
        ("firms m_scale_ccy.csv", "refused", "is in JPY", None),
        ("firms firm_per_column.csv --rate 0.03", "refused", "--debt", None),
        ("firms daily_vol.csv", "warning", "distance to default of 38.5", None),
        ("firms m_volmix.csv", "warning", "3,200% is implausibly high: it is probably in", None),
        ("bootstrap mixed_units.csv", "warning", "probably a decimal", None),
    ],
)
def test_a_doubtful_file_is_asked_about_and_the_remedy_works(line, status, words, remedy):
    found = outcome_of(line)
    assert found.status == status
    assert words in found.message
    for each in found.remedies:
        assert outcome_of(f"{line} {each}").figures
    if remedy:
        assert remedy in found.remedies
        assert outcome_of(f"{line} {remedy}").status == "ok"


@pytest.mark.parametrize("name", ["markit_realrec.csv", "rec_above.csv", "sideinputs.xlsx"])
def test_a_stated_recovery_is_used(name):
    assert {row["recovery"] for row in xlcredit.bootstrap(name).records()} == {0.25}


def test_a_title_gives_upfronts_their_coupon():
    table = read_curve_file("upfront_title.csv", "cds")
    assert table.values[0] == pytest.approx([0.075, 0.195, 0.27])
    assert table.per_quote["coupon"][0] == pytest.approx([0.05] * 3)


def test_vendors_histories_are_dated_curves():
    days = [date(2024, 5, 2), date(2024, 5, 3)]
    assert read_curve_file("datastream.csv", "cds").dates == days
    table = read_curve_file("two_names_wide.csv", "cds")
    assert (table.names, table.dates) == (["ALPHA CO"] * 2 + ["BETA CO"] * 2, days * 2)
    assert 1e4 * table.values[:, 1] == pytest.approx([150, 152, 260, 263])


def test_merged_headers():
    rows = xlcredit.bootstrap("merged_bidask.xlsx", column="Ask").records()
    assert [row["spread"] for row in rows] == pytest.approx([0.005, 0.0115, 0.017])


def test_cohort_sizes_and_a_rule_line():
    assert read_curve_file("moodys_n0.csv", "pd").extras["firms"].tolist() == [512, 830]
    assert read_curve_file("markdown_table.txt", "pd").names == ["BB", "B"]
    assert main(["fit", "markdown_table.txt", "--model", "bc"]) == 0


def test_rates_are_of_the_kind_that_their_headers_say():
    assert read_rate_file("swap_rates.csv").kind == "swap"
    fred = read_rate_file("z_fred.csv")
    assert (fred.kind, fred.times.tolist()) == ("treasury", [1, 2, 5, 10])
    assert fred.values == pytest.approx(read_rate_file("z_clean.csv").values)
    asked = outcome_of("bootstrap b_one.csv --rate z_usd21.csv --map rate.unit=percent")
    assert asked.figures == outcome_of("bootstrap b_one.csv --rate z_usd21_pct.csv").figures
    as_zeros = "bootstrap two_quotes.csv --rate swap_rates.csv --trade-date 2024-05-03"
    assert outcome_of(as_zeros).figures != outcome_of(f"{as_zeros} --map 'rate.zero=*'").figures


def test_each_day_is_priced_on_its_own_rates():
    Path("second.csv").write_text("tenor,zero rate\n1,0.049\n5,0.044\n")
    by_day = outcome_of("bootstrap two_days.csv --rate rates_by_day.csv").figures
    alike = outcome_of("bootstrap two_days.csv --rate second.csv").figures
    assert by_day[2:] == pytest.approx(alike[2:], rel=1e-12)
    assert by_day[1] != pytest.approx(alike[1], rel=1e-6)


def test_debt_by_its_parts_by_quarter_and_from_a_second_table():
    assert xlcredit.firms("short_headers.csv").records()[0]["debt"] == 900
    (carried,) = xlcredit.firms("quarterly_debt.csv", rate=0.03).records()
    assert (carried["status"], round(carried["dd"], 3)) == ("ok", 2.737)
    debt = [["name", "debt"], ["Beta", 1200], ["Alpha", 900]]
    rows = xlcredit.firms("firm_per_column.csv", rate=0.03, debt=debt).records()
    assert [(row["name"], row["debt"]) for row in rows] == [("Alpha", 900), ("Beta", 1200)]


def test_strict_fails_only_the_rows_that_warn(capsys):
    assert main(["firms", "m_volmix.csv"]) == 0
    assert main(["firms", "m_volmix.csv", "--strict"]) == 1
    assert "GM failed: " in capsys.readouterr().err
    assert main(["firms", "daily_vol.csv", "--strict"]) == 2
    rows = xlcredit.firms("m_volmix.csv", strict=True).records()
    assert [row["name"] for row in rows if row["pd"] is None] == ["GM"]
