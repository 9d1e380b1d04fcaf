"""The model "auto", rating scales, bands and warnings, as a formula sees them."""

import numpy as np
import pytest

import xlcredit_udfs as udfs
from xlcredit.published.datasets import MOODYS_OBSERVED, SP_OBSERVED, as_table
from xlcredit_udfs.functions.fitting.curves import read_data
from xlcredit_udfs.functions.fitting.grades import agency_positions, grades_of
from xlcredit_udfs.functions.fitting.settings import FIT_OPTIONS

MOODYS = as_table(MOODYS_OBSERVED)
B = [[year, percent / 100] for year, percent in enumerate(SP_OBSERVED["B"], 1)]
TENORS = [1, 2, 3, 5, 7, 10]
# Made-up spreads of a rising curve, in decimals.
QUOTES = [[t, bp / 1e4] for t, bp in zip(TENORS, (64, 88, 121, 178, 221, 252), strict=True)]


def by_name(result):
    return {row[0]: row[1] for row in result[1:]}


def records(result):
    return [dict(zip(result[0], row, strict=True)) for row in result[1:]]


def scale(table, options=""):
    return records(udfs.CREDIT_FIT_TABLE("ebc", table, "scale=true;" + options))


def test_auto_finds_the_model_that_made_each_curve():
    t = np.arange(1.0, 11)
    made = {
        "bc": udfs.BC_PD(t, 2.07, 0.23, 1),
        "ebc": udfs.EBC_PD(t, 1.1, 0.15, 0.25, 1),
        "rbc1": udfs.RBC1_PD(t, 3.5, 0.1, 1, 1.5),
        "cir": udfs.CIR_PD(t, 0.08, 0.9, 0.02, 0.5),
    }
    rows = records(
        udfs.CREDIT_FIT_TABLE("auto", [["name", *t], *([k, *v] for k, v in made.items())])
    )
    assert [row["model"] for row in rows] == list(made)
    for row in rows:
        curve = udfs.CREDIT_CURVE(row["model"], 5, row["parameters"])
        assert curve[1][1] == pytest.approx(made[row["name"]][4], rel=1e-6)
    assert (rows[0]["x0"], rows[0]["k"]) == (pytest.approx(2.07), "")


@pytest.mark.slow
def test_auto_is_seldom_drawn_to_a_larger_model_by_noise():
    t = np.arange(1.0, 11)
    chances = np.diff(udfs.BC_PD(t, 2.07, 0.23, 1), prepend=0, append=1)
    rates = np.random.default_rng(1).multinomial(1000, chances, 40)[:, :-1].cumsum(axis=1) / 1000
    table = [["name", *t], *([f"cohort {i}", *row] for i, row in enumerate(rates))]
    chosen = [row["model"] for row in records(udfs.CREDIT_FIT_TABLE("auto", table, "firms=1000"))]
    assert chosen.count("bc") >= 35


def test_a_limit_names_the_model_that_auto_takes_without_a_warning():
    full, simple = (by_name(udfs.CREDIT_FIT(m, QUOTES, "data=cds")) for m in ("rbc2", "auto"))
    assert "the model rbc1 fits as well" in full["diagnostics"]
    assert (simple["model"], simple["status"]) == ("rbc1", "ok")
    assert simple["rmse_bp"] == pytest.approx(full["rmse"] * 1e4, rel=1e-2)


def test_a_fit_by_auto_goes_straight_into_a_curve_but_not_into_another_model():
    result = udfs.CREDIT_FIT("auto", B)
    assert udfs.CREDIT_CURVE("auto", 5, result)[1][1] == pytest.approx(0.2058, abs=0.004)
    with pytest.raises(ValueError, match="parameters are those of"):
        udfs.CREDIT_CURVE("bc", 5, result)


def test_summary_rows_are_left_out_and_agency_ratings_may_come_in_any_order():
    extra = [[name, *MOODYS[4][1:]] for name in ("Investment-Grade", "All rated", "Ba-C")]
    shuffled = scale([MOODYS[0], *sorted(MOODYS[1:]), *extra])
    assert "Investment-Grade, All rated, Ba-C" in shuffled[0]["diagnostics"]
    expected = {row["name"]: row["x0"] for row in scale(MOODYS)}
    assert {row["name"]: row["x0"] for row in shuffled} == pytest.approx(expected)


@pytest.mark.slow
def test_a_lenders_own_grades_may_run_either_way_but_not_at_random():
    own = [[f"grade {place}", *row[1:]] for place, row in enumerate(MOODYS[1:], 1)]
    down, up = (scale([MOODYS[0], *rows]) for rows in (own, own[::-1]))
    assert [row["k"] for row in up[::-1]] == pytest.approx([row["k"] for row in down])
    assert "last row as the best" in up[0]["diagnostics"]
    with pytest.raises(ValueError, match="not in order of risk"):
        scale([MOODYS[0], *(own[place] for place in (3, 6, 0, 5, 1, 4, 2))])


@pytest.mark.parametrize(
    ("rates", "kept"),
    [
        ({"Strong": 1, "Average": 3, "Weak": 9, "Speculative": 20}, [0, 1, 2, 3]),
        ({"Strong": 1, "Weak": 9, "Speculative": 20, "Average": 3}, [0, 1, 2]),
        ({"Mean": 3, "Strong": 1, "Fair": 2, "Weak": 9}, [1, 2, 3]),
        ({"A": 1, "Average": 3, "BB": 9}, [0, 2]),
        ({"AA": 1, "A": 2, "BB": 5, "B": 9, "Gesamt": 3}, [0, 1, 2, 3]),
        ({"AA": 1, "A": 2, "BB": 5, "B": 9, "CCC and below": 30}, [0, 1, 2, 3, 4]),
        ({"A1": 1, "A2": 2, "B1": 5, "B2": 9, "C1": 8, "CCC or worse": 7}, [0, 1, 2, 3, 4, 5]),
        ({"A": 1, "B": 3, "C": 9, "D": 20}, [0, 1, 2, 3]),
        ({"A": 1, "B": 3, "C": 9, "D": 100}, [0, 1, 2]),
    ],
)
def test_the_figures_tell_a_grade_from_an_average_or_a_default_of_the_same_name(rates, kept):
    grid = [["grade", 1, 2], *([name, pd, min(2 * pd, 100)] for name, pd in rates.items())]
    assert grades_of(read_data(grid, FIT_OPTIONS.read("unit=percent"))).rows == kept


@pytest.mark.parametrize(
    ("names", "notches"),
    [
        ("AAA|AA+|AA\u2212|BBB-|CCC/C", [1, 2, 4, 10, 19.5]),
        ("Aa3|Baa1|Ca-C", [4, 8, 20.5]),
        ("A / A2|BB/Ba", [6, 12]),
    ],
)
def test_agency_ratings_have_their_notches(names, notches):
    assert agency_positions(names.split("|")).tolist() == notches


def test_a_band_narrows_with_the_firms_and_widens_with_the_level():
    def width(options):
        (row,) = records(udfs.CREDIT_BAND("ebc", 5, B, options))
        assert row["lower"] < row["pd"] < row["upper"]
        return row["upper"] - row["lower"]

    usual = width("firms=1000")
    assert usual == pytest.approx(2 * 1.96 * np.sqrt(0.2058 * 0.7942 / 1000), rel=0.1)
    assert width("firms=4000") == pytest.approx(usual / 2, rel=0.01)
    assert width("firms=1000; level=0.99") == pytest.approx(usual * 2.576 / 1.96, rel=0.01)


def test_a_band_has_a_row_per_curve_and_horizon_and_is_a_curve():
    result = udfs.CREDIT_BAND("ebc", [0, 1, 40], MOODYS, "scale=true")
    assert result[0][:4] == ["t", "pd", "lower", "upper"]
    assert [row[1:4] for row in result[1::3]] == [[0, 0, 0]] * 7
    one = udfs.CREDIT_BAND("ebc", [1, 3, 5], B)
    assert udfs.CURVE_PD(3, one) == pytest.approx(one[2][1])


def test_a_pd_that_spreads_leave_open_is_flagged_and_has_no_band():
    assert (
        "PD is not identified"
        in by_name(udfs.CREDIT_FIT("rm2", QUOTES, "data=spread"))["diagnostics"]
    )
    held = by_name(udfs.CREDIT_FIT("rm2", QUOTES, "data=spread; sigma=0.3"))
    assert "PD is not identified" not in held["diagnostics"]
    with pytest.raises(ValueError, match="has no limits"):
        udfs.CREDIT_BAND("rm2", 5, QUOTES, "data=spread")


def test_a_pd_from_a_handful_of_firms_is_flagged():
    assert "PD is not identified" in by_name(udfs.CREDIT_FIT("bc", B, "firms=8"))["diagnostics"]


def test_certain_default_is_no_warning_on_a_risk_neutral_curve():
    found = by_name(udfs.CREDIT_FIT("bc", QUOTES, "data=cds"))
    assert found["a"] < 0
    assert "certain default" not in found["diagnostics"]


@pytest.mark.parametrize(
    ("model", "table", "options", "reason"),
    [
        ("bc", MOODYS, "loss=likelihood", "needs the size of the cohort"),
        ("bc", MOODYS, "firms=1,000", "one number or several"),
        ("bc", MOODYS, "firms=10, 20", "2 numbers for 7 curves"),
        ("bc", MOODYS, "firms=0", "1 or more"),
        ("bc", QUOTES, "data=cds; firms=10", "Drop it for spreads"),
        ("bc", QUOTES, "data=cds; loss=likelihood", "does not suit spreads"),
        ("auto", MOODYS, "a=0.2", "Name a model"),
        ("auto", MOODYS, "maxt=2", "Did you mean 'max_t'"),
        ("merton", MOODYS, "scale=true", "Choose one of: bc, cir, ebc, rbc1"),
        ("ebc", MOODYS, "scale=true; loss=mae", "its own loss"),
        ("ebc", MOODYS, "scale=true; max_t=2", "Too few points"),
        ("ebc", B, "scale=true", "needs from 2"),
        ("bc", MOODYS, "scale=true; shared=x0,a", "cannot differ"),
    ],
)
def test_bad_requests_say_why(model, table, options, reason):
    with pytest.raises(ValueError, match=reason):
        udfs.CREDIT_FIT_TABLE(model, table, options)


def test_a_band_needs_something_to_measure_the_noise_by():
    with pytest.raises(ValueError, match="Add firms"):
        udfs.CREDIT_BAND("bc", 5, B[:2])


def test_a_thin_grades_upper_limit_is_no_higher_than_a_worse_grades():
    table = [MOODYS[0], MOODYS[4], ["Aa", *[0] * 15], MOODYS[3], MOODYS[5]]
    rows = records(udfs.CREDIT_BAND("ebc", 15, table, "scale=true; firms=900, 20, 2000, 500"))
    baa, aa, a, ba = (row["upper"] for row in rows)
    assert aa == a < baa < ba
    assert f"to {100 * aa:.3g}% fits" in rows[1]["diagnostics"]
