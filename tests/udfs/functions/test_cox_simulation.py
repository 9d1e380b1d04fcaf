import numpy as np
import pytest

import xlcredit_udfs as udfs

CIR, RATE = (0.02, 0.3, 0.04, 0.15), (0.03, 0.2, 0.05, 0.1)
MODELS = [
    ("vasicek", (0.05, 0.5, 0.08, 0.01)),
    ("cir", CIR),
    ("cir", (0.02, 0.1, 0.03, 0.5)),
    ("ajd", (*CIR, 0.3, 0.1)),
    ("affine", (*CIR, 0.5, *RATE)),
    ("jarrow_yildirim", (0.06, 0.002, -0.3, 0.03, 0.2, 0.05, 0.02)),
]


def simulated(*arguments):
    table = udfs.COX_SIMULATE(*arguments)
    return [dict(zip(table[0], row, strict=True)) for row in table[1:]]


@pytest.mark.parametrize(("model", "values"), MODELS)
def test_simulated_defaults_agree_with_each_formula(model, values):
    for row in simulated(model, [5, 0.33, 2], values):
        exact = getattr(udfs, f"{model.upper()}_PD")(row["t"], *values)
        assert row["formula"] == pytest.approx(exact)
        assert abs(row["pd"] - exact) < 4 * row["std_error"]
        assert abs(row["smoothed"] - exact) < 4 * row["smoothed_std_error"]
        assert row["std_error"] == pytest.approx((row["pd"] * (1 - row["pd"]) / 19_999) ** 0.5)


@pytest.mark.parametrize("rho", [-0.8, 0.8])
def test_simulation_agrees_with_the_correlated_cir_price_and_not_the_independent_one(rho):
    (row,) = simulated("correlated_cir", 10, (*CIR, *RATE, rho), "paths=50000; step=0.1")
    with_rho, without = udfs.CORRELATED_CIR_PRICE(10, *CIR, *RATE, [rho, 0])
    assert abs(row["survival_claim"] - with_rho) < 3 * row["claim_std_error"]
    assert abs(row["survival_claim"] - without) > 10 * row["claim_std_error"]


def test_a_table_of_factors_is_simulated():
    factors = [[*CIR, 0, 1], [*RATE, 1, 0.5]]
    (row,) = simulated("factors", 5, factors)
    exact = udfs.AFFINE_PRICE(5, *CIR, 0.5, *RATE)
    assert abs(row["survival_claim"] - exact) < 4 * row["claim_std_error"]


def test_default_times_follow_the_seed_and_match_the_curve():
    def times(seed):
        return simulated("cir", 5, CIR, f"output=times; paths=2000; seed={seed}")

    # A different spelling of the seed is not answered from the cache.
    assert times(3) == times("3.0") != times(4)
    (row,) = simulated("cir", 5, CIR, "paths=2000; seed=3")
    assert np.mean([path["defaulted"] for path in times(3)]) == row["pd"]
    assert all((0 < path["time"] < 5) == path["defaulted"] for path in times(3))


def test_a_constant_intensity_gives_exponential_times_whatever_the_step():
    paths = simulated("cir", 40, (0.5, 0, 0, 0), "output=times; step=1")
    assert np.mean([path["time"] for path in paths]) == pytest.approx(2, abs=4 * 2 / 20_000**0.5)


def test_a_negative_intensity_is_reported():
    start, early, late = simulated("vasicek", [0, 2, 8], (0.02, 0.1, 0.03, 0.05), "paths=2000")
    assert (start["pd"], start["survival_claim"]) == (0, 1)
    assert early["negative_share"] > 0.5
    assert late["formula"] == late["smoothed"] == "#NUM!"


def test_the_result_is_a_default_curve():
    table = udfs.COX_SIMULATE("cir", [1, 3, 5], CIR, "paths=2000")
    assert udfs.RISKY_BOND(5, table, 0, 0)[1][1] == pytest.approx(1 - table[3][1])


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        (("bc", 5, CIR), "Choose one of"),
        (("cir", 5, CIR[:3]), "sigma is missing"),
        (("cir", 5, CIR, "paths=1"), "from 2 to"),
        (("ajd", 5, (*CIR, 1e30, 0.1)), "too large to simulate"),
        (("cir", 1e9, CIR), "too long"),
        (("cir", [1, 5], CIR, "output=times"), "one horizon"),
    ],
)
def test_bad_requests_say_why(arguments, reason):
    with pytest.raises(ValueError, match=reason):
        udfs.COX_SIMULATE(*arguments)
