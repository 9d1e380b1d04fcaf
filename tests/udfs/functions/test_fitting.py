import numpy as np
import pytest

import xlcredit_udfs as udfs
from xlcredit.published.datasets import MOODYS_OBSERVED, SP_OBSERVED, as_table

MOODYS = as_table(MOODYS_OBSERVED)
B = [[year, percent / 100] for year, percent in enumerate(SP_OBSERVED["B"], 1)]


def by_name(result):
    return {row[0]: row[1] for row in result[1:]}


def records(result):
    return [dict(zip(result[0], row, strict=True)) for row in result[1:]]


def test_one_curve_gives_parameters_in_argument_order_then_statistics():
    result = udfs.CREDIT_FIT("EBC", B)
    assert result[0] == ["name", "value", "std_error"]
    assert list(by_name(result)) == [
        *("x0", "a", "k", "sigma", "delta"),
        *("rmse", "mae", "status", "diagnostics", "points"),
    ]
    assert by_name(result)["rmse"] == pytest.approx(0.0013927, abs=1e-7)
    assert "held: sigma, delta" in by_name(result)["diagnostics"]


def test_options_may_be_text_or_a_range():
    as_text = udfs.CREDIT_FIT("bc", B, "LOSS = MAE; max_t=8, a=0.2")
    assert as_text == udfs.CREDIT_FIT(
        "bc", B, [["loss", "mae"], ["max_t", 8], ["a", 0.2], [None] * 2]
    )
    assert (by_name(as_text)["a"], by_name(as_text)["points"]) == (0.2, 8)


def test_zero_weights_are_a_horizon_limit():
    weighted = by_name(udfs.CREDIT_FIT("bc", B, "weights=" + ",".join("1" * 8 + "0" * 12)))
    assert weighted["x0"] == pytest.approx(by_name(udfs.CREDIT_FIT("bc", B, "max_t=8"))["x0"])


@pytest.mark.parametrize(
    ("model", "options", "reason"),
    [
        ("nope", "", "no model called 'nope'"),
        ("bc", "maxt=8", "Did you mean 'max_t'"),
        ("bc", "k=1", "no option 'k'"),
        ("bc", "loss=best", "rmse, mae, relative"),
        ("bc", "max_t", "name=value"),
        ("bc", "max_t=1", "Too few points"),
        ("bc", "sigma=-1", "greater than 0"),
        ("bc", "a_min=1; a_max=0", "Widen"),
        ("bc", "a=1; a=2", "twice"),
        ("bc", "shared=z", "no parameter"),
        ("bc", "weights=1,2", "2 weights for 20"),
        ("bc", "recovery=0.4", "data=spread"),
    ],
)
def test_bad_requests_say_why(model, options, reason):
    with pytest.raises(ValueError, match=reason):
        udfs.CREDIT_FIT(model, B, options)


def test_lei_and_hawkins_fits():
    separate = records(udfs.CREDIT_FIT_TABLE("bc", MOODYS, "max_t=8; ordered=true"))
    assert (separate[3]["x0"], separate[3]["a"]) == pytest.approx((3.3882, 0.4537), abs=5e-5)
    common = records(udfs.CREDIT_FIT_TABLE("bc", MOODYS, "max_t=8; shared=a"))
    assert [row["a"] for row in common] == pytest.approx([0.0826] * 7, abs=5e-5)
    assert (common[0]["x0"], common[-1]["x0"]) == pytest.approx((7.9331, 1.5129), abs=5e-5)


def test_a_bad_curve_gets_errors_and_the_rest_are_fitted():
    table = [list(row) for row in MOODYS]
    table[2][5] = 0.0
    rows = records(udfs.CREDIT_FIT_TABLE("bc", table))
    assert [row["status"] == "failed" for row in rows] == [0, 1, 0, 0, 0, 0, 0]
    assert rows[1]["x0"] == "#NUM!"
    assert udfs.CREDIT_WHY(rows[1]["x0"]) == rows[1]["diagnostics"]


def test_each_curve_is_fitted_with_its_own_recovery():
    t = [1, 2, 3, 5, 7, 10]
    table = [["name", "recovery", *t]] + [
        [name, recovery, *udfs.BC_SPREAD(t, x0, 0.1, 1, 1 - recovery)]
        for name, recovery, x0 in (("one", 0.4, 2), ("two", 0.25, 3), ("three", 0.4, 4))
    ]
    rows = records(udfs.CREDIT_FIT_TABLE("bc", table, "data=spread"))
    assert [row["x0"] for row in rows] == pytest.approx([2, 3, 4])


def test_compare_ranks_by_the_loss_and_breaks_ties_toward_the_simpler_model():
    rows = records(udfs.CREDIT_COMPARE(B, "models=bc,ebc"))
    assert [(row["model"], row["rank"]) for row in rows] == [("ebc", 1), ("bc", 2)]
    aaa = records(udfs.CREDIT_COMPARE(MOODYS[:2], "models=ebc,bc"))
    assert [row["model"] for row in aaa] == ["bc", "ebc"]


@pytest.mark.parametrize(
    "parameters", [[[2, 0.2, 1]], [[2], [0.2], [1]], "x0=2; a=0.2; sigma=1"], ids=str
)
def test_sensitivity_scales_each_parameter_in_turn(parameters):
    (row,) = records(udfs.CREDIT_SENSITIVITY("bc", 5, parameters))
    assert row["base"] == pytest.approx(udfs.BC_PD(5, 2, 0.2, 1))
    assert row["x0 50%"] == pytest.approx(udfs.BC_PD(5, 1, 0.2, 1))
    assert row["a 150%"] == pytest.approx(udfs.BC_PD(5, 2, 0.3, 1))


def test_sensitivity_takes_a_fit_as_it_is():
    rows = records(udfs.CREDIT_SENSITIVITY("ebc", [1, 20], udfs.CREDIT_FIT("ebc", B)))
    assert [row["base"] for row in rows] == pytest.approx([0.0451, 0.3557], abs=0.002)


def test_rating_map_places_a_curve_by_its_distance():
    t = np.arange(1.0, 9)

    def table(distances):
        rows = [[name, *udfs.BC_PD(t, x0, 0.1, 1)] for name, x0 in distances.items()]
        return [["rating", *t.tolist()], *rows]

    ratings = table({"A": 6, "BBB": 5, "BB": 3})
    middle, beyond = records(udfs.RATING_MAP(table({"ours": 4.5, "weak": 1}), ratings))
    assert (middle["rating"], middle["better"], middle["worse"]) == ("BBB", "BBB", "BB")
    assert (middle["x0"], middle["position"]) == pytest.approx((4.5, 2.25), rel=1e-5)
    assert "off the scale, beyond BB" in beyond["diagnostics"]
