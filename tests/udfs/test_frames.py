"""Series and DataFrames keep their labels, and are never paired by mistake."""

import numpy as np
import pandas as pd
import pytest

import xlcredit as x

X0 = pd.Series({"BB": 2.07, "B": 1.09, "CCC": 0.5})
A = pd.Series({"BB": 0.23, "B": 0.14, "CCC": 0.1})
PDS = pd.Series({1: 0.0451, 2: 0.0987, 5: 0.2058, 10: 0.2841}, name="B")


def test_series_are_lined_up_by_label():
    result = x.BC_PD(5, X0, A[::-1], 1)
    assert list(result.index) == ["BB", "B", "CCC"]
    assert result.name == "bc_pd"
    assert result.tolist() == pytest.approx([x.BC_PD(5, X0[n], A[n], 1) for n in X0.index])
    assert x.BC_PD(5, x0=X0, a=A.to_numpy(), sigma=1).equals(result)


@pytest.mark.parametrize("other", [A.rename({"B": "A"}), A[:2], [0.1, 0.2], A.set_axis([*"BBB"])])
def test_labels_or_lengths_that_differ_are_refused(other):
    with pytest.raises(x.CreditError, match=r"labels of a differ|a has 2 values"):
        x.BC_PD(5, X0, other, 1)


def test_a_row_beside_a_series_gives_a_column_each():
    result = x.BC_PD([[1, 5]], X0, A, 1)
    assert result.loc["B", 5] == pytest.approx(x.BC_PD(5, 1.09, 0.14, 1))
    assert result.shape == (3, 2)


def test_a_series_follows_the_rows_or_the_columns_of_a_frame():
    t = pd.DataFrame({"short": [1.0, 2, 3], "long": [5.0, 6, 7]}, index=X0.index)
    sigma = pd.Series({"long": 2.0, "short": 1.0})
    result = x.BC_PD(t, X0[::-1], 0.1, sigma)
    assert result.loc["B", "long"] == pytest.approx(x.BC_PD(6, 1.09, 0.1, 2))
    assert result.loc["CCC", "short"] == pytest.approx(x.BC_PD(3, 0.5, 0.1, 1))
    with pytest.raises(x.CreditError, match="both the rows and the columns"):
        x.BC_PD(pd.DataFrame(np.ones((2, 2))), pd.Series([1.0, 2.0]), 0.1, 1)


def test_a_missing_figure_is_refused_as_an_empty_cell_is():
    with pytest.raises(x.CreditError, match=r"row 2.*is empty"):
        x.BC_PD(5, X0.where(X0 != 1.09), 0.1, 1)


def test_a_row_per_firm_keeps_the_firms():
    equity = pd.Series({"Mills": 3.0, "Motors": 5.0})
    table = x.MERTON_SOLVE(1, equity, 0.8, 10, 0.05)
    assert table.loc["Mills", "assets"] == pytest.approx(12.40, abs=0.005)  # Hull's example


def test_a_table_comes_back_as_a_frame_and_goes_into_the_next_function():
    quotes = pd.DataFrame({"tenor": ["1Y", "5Y"], "spread (bp)": [100, 200]}, index=[4, 9])
    curve = x.CDS_BOOTSTRAP(quotes, 0.4, 0.03)
    assert list(curve.columns[:3]) == ["t", "hazard", "pd"]
    assert x.CDS_SPREAD(pd.Series([1, 5]), curve, 0.4, 0.03).tolist() == pytest.approx([0.01, 0.02])
    assert x.HAZARD_PD(5, curve) == pytest.approx(curve.pd[1])
    fitted = x.CREDIT_FIT("bc", PDS)
    assert x.CREDIT_CURVE("bc", 5, fitted).pd[0] == pytest.approx(x.BC_PD(5, *fitted.value[:3]))


def test_a_failed_row_is_nan_with_its_reason():
    table = pd.DataFrame({"B": PDS, "falls": PDS[::-1].to_numpy()})
    result = x.CREDIT_FIT_TABLE("bc", table)
    assert result.x0.dtype == result.x0_std_error.dtype == float
    assert result.x0.isna().tolist() == [False, True]
    assert result.attrs["errors"][1, "x0"] == result.diagnostics[1]


def test_options_may_be_keywords():
    rows = PDS.reset_index().to_numpy().tolist()
    assert x.CREDIT_FIT("bc", rows, "a=0.2", max_t=5) == x.CREDIT_FIT("bc", rows, "a=0.2; max_t=5")
    with pytest.raises(x.CreditError, match="twice"):
        x.CREDIT_FIT("bc", rows, "a=0.2", a=0.3)
    with pytest.raises(x.CreditError, match="Did you mean 'loss'"):
        x.CREDIT_FIT("bc", rows, los="mae")


def test_lists_and_arrays_give_lists():
    assert type(x.BC_PD(np.array([1.0, 2.0]), 1, 0, 1)) is list
