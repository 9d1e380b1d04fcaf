import pickle
from datetime import date

import pytest

import xlcredit
from xlcredit.jobs.named_curves import read_named_curves
from xlcredit_engine.errors import CreditError

YEARS = [1, 2, 3, 5, 10]
TRUTH = {"BB": (2.86, 0.24), "B": (2.07, 0.23)}
TABLE = [
    ["rating", *YEARS],
    *([name, *xlcredit.BC_PD(YEARS, *values, 1)] for name, values in TRUTH.items()),
    ["CCC", 0.3, 0.2, 0.4, 0.5, 0.6],
]
QUOTES = [
    ["name", "date", "1Y (bp)", "3Y (bp)", "5Y (bp)"],
    ["Mills", "2024-05-02", 60, 60, 60],
    ["Mills", "2024-05-03", 120, 120, 120],
    ["Motors", "2024-05-03", 900, 100, 10],
]
each_form = pytest.mark.parametrize("form", ["result", "frame", "csv", "xlsx", "parquet"])


def saved(result, form, folder):
    if form in ("result", "frame"):
        return result if form == "result" else result.to_frame()
    if form == "parquet":
        pytest.importorskip("pyarrow")
    result.save(path := folder / f"curves.{form}")
    return str(path)


@each_form
def test_a_fit_gives_its_curves_and_its_failures(form, tmp_path):
    curves = read_named_curves(saved(xlcredit.fit(TABLE, "bc"), form, tmp_path))
    curves = pickle.loads(pickle.dumps(curves.only([" bb", "CCC"])))
    assert curves.curve("bb ").pd(7.0) == pytest.approx(xlcredit.BC_PD(7, 2.86, 0.24, 1), rel=1e-6)
    assert "cannot fall" in curves.failure("CCC")
    assert not curves.is_risk_neutral
    with pytest.raises(CreditError, match=r"no curve for 'BB\+'.*BB, B, CCC"):
        curves.curve("BB+")


@each_form
def test_a_bootstrap_is_risk_neutral_and_gives_the_latest_curve(form, tmp_path):
    source = saved(xlcredit.bootstrap(QUOTES, recovery=0.4), form, tmp_path)
    latest, earlier = read_named_curves(source), read_named_curves(source, on=date(2024, 5, 2))
    assert latest.is_risk_neutral
    assert latest.curve("Mills").hazard(4.0) == pytest.approx(0.012 / 0.6, rel=0.02)
    assert earlier.curve("Mills").hazard(4.0) == pytest.approx(0.006 / 0.6, rel=0.02)
    assert "cannot be used" in latest.failure("Motors")
    assert "no date on or before" in earlier.failure("Motors")


@pytest.mark.parametrize("form", ["result", "csv", "xlsx", "parquet"])
def test_a_fit_to_spreads_is_risk_neutral(form, tmp_path):
    result = xlcredit.fit(QUOTES[:3], "bc", data="spread")
    curves = read_named_curves(saved(result, form, tmp_path))
    assert curves.is_risk_neutral
    assert "dated 2024-05-03" in curves.notes[-1]
    assert list(curves.entries) == ["Mills"]


def test_each_row_may_name_its_own_model():
    rows = [
        ["name", "model", "x0", "a", "k", "sigma", "delta"],
        ["one", "bc", 2.07, 0.23, None, 1, None],
        ["two", "ebc", 1.09, 0.14, 0.25, 1, 0],
        ["three", "ebc", 1.09, 0.14, None, 1, 0],
    ]
    curves = read_named_curves(rows)
    assert curves.curve("one").pd(5.0) == xlcredit.BC_PD(5, 2.07, 0.23, 1)
    assert curves.curve("two").pd(5.0) == xlcredit.EBC_PD(5, 1.09, 0.14, 0.25, 1)
    assert "its k is ''" in curves.failure("three")


def test_a_table_of_pds_is_log_linear_across_its_gaps():
    curves = read_named_curves([["rating", 1, 2, 3], ["X", 0.1, None, 1 - 0.9 * 0.8**2]])
    assert curves.curve("X").pd(2.0) == pytest.approx(1 - 0.9 * 0.8)
    assert curves.last_time("X") == 3
    assert not curves.is_risk_neutral
