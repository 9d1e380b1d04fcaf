import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ndtr, ndtri

import xlcredit_udfs as udfs

CURVE = udfs.CREDIT_CURVE("bc", [1, 2, 3, 4, 5], [2.07, 0.23, 1])
SCENARIOS = [
    ["name", "weight", "z1", "z2"],
    *(["up", 0.3, 1, 0.5], ["base", 0.4, 0, 0], ["down", 0.3, -2, -1]),
]
# A loan of 1,000,000 at 6%, repaid by five level payments. Computed apart from this package.
LOSSES = {
    "up": (2887.702142, 38137.705214),
    "base": (7669.180058, 47977.046714),
    "down": (37671.478963, 90971.979014),
}


def annuity():
    owed = 1_060_000
    for year in range(1, 6):
        yield [year, owed]
        owed = (owed - 237_396.400431) * 1.06


EXPOSURE = list(annuity())


def losses(curve, *more, exposure=EXPOSURE, lgd=0.45):
    return dict(udfs.CREDIT_ECL(curve, exposure, lgd, 0.06, *more)[1:])


def test_the_loss_of_an_annuity():
    expected = {"ecl_12m": 10536.209855, "ecl_lifetime": 54286.271938}
    assert losses(CURVE) == pytest.approx(expected, abs=1e-4)
    across = [list(row) for row in zip(*EXPOSURE, strict=True)]
    assert losses(CURVE, exposure=across, lgd=[0.45] * 5) == pytest.approx(expected, abs=1e-4)


def test_scenarios_weigh_their_losses():
    found = losses(CURVE, "rho=0.12", SCENARIOS)
    assert found["ecl_12m"] == pytest.approx(15235.426355, abs=1e-4)
    assert found["ecl_lifetime"] == pytest.approx(57923.723954, abs=1e-4)
    for name, _, *z in SCENARIOS[1:]:
        shifted = losses(udfs.CURVE_SHIFT(CURVE, z, 0.12))
        assert tuple(shifted.values()) == pytest.approx(LOSSES[name], abs=1e-4)
        assert found[f"ecl_lifetime_{name}"] == pytest.approx(LOSSES[name][1], abs=1e-4)


def test_scenarios_in_long_form_and_in_percent():
    rows = [[name, 100 * w, year, z[year - 1]] for name, w, *z in SCENARIOS[1:] for year in (2, 1)]
    long = losses(CURVE, "", [["scenario", "probability", "year", "z"], *rows])
    assert long == pytest.approx(losses(CURVE, "", SCENARIOS))
    assert "Assumed a correlation of 0.12" in long["diagnostics"]


def test_the_periods_multiply_out_and_add_up():
    exposure = [[0.75, 100], [1.5, 80], [4, 30]]
    header, *rows = udfs.CREDIT_ECL(CURVE, exposure, 0.45, 0.06, "output=periods")
    column = dict(zip(header, np.array(rows).T, strict=True))
    unit = column["exposure"] * column["lgd"] * 1.06 ** -column["t"]
    assert column["ecl_lifetime"] == pytest.approx(column["period_pd"] * unit)
    assert column["ecl_12m"] == pytest.approx(column["period_pd_12m"] * unit)
    assert column["period_pd_12m"].sum() == pytest.approx(CURVE[1][1])
    totals = {name: column[name].sum() for name in ("ecl_12m", "ecl_lifetime")}
    assert losses(CURVE, exposure=exposure) == pytest.approx(totals)


def test_a_shift_ends_with_its_years_even_past_the_table():
    shifted = udfs.CURVE_SHIFT([[0.5, 0.002], [1, 0.02]], [-1, -2], 0.2)
    second_year = 1 - (0.98 / 0.998) ** 2
    expected = ndtr((ndtri([0.02, second_year]) + np.sqrt(0.2) * np.array([1, 2])) / np.sqrt(0.8))
    assert udfs.CURVE_FORWARD_PD([1, 2], shifted, [0, 1]) == pytest.approx(expected)
    assert udfs.CURVE_FORWARD_PD(9, shifted, 8) == pytest.approx(second_year)


def test_a_shift_keeps_impossible_and_certain_default():
    shifted = udfs.CURVE_SHIFT([[1, 0], [2, 0.5], [3, 1]], [-3, 1, 2], 0.3)
    assert shifted[1][1] == 0
    assert shifted[3][1] == pytest.approx(1)


PROFILE = [[0, 0], [1, 100], [2, 130], [3, 120], [4, 80], [5, 0]]


def test_cva_on_a_flat_hazard():
    assert udfs.CREDIT_CVA([[1, -np.expm1(-0.02)]], PROFILE, 0.4, 0.03) == pytest.approx(
        4.5793766081, abs=1e-8
    )


@pytest.mark.parametrize(
    "curve", [[[0.3, 0.01], [2.5, 0.2]], [["t", "pd"], [0.5, 0.1], [0.6, 0.999999]]]
)
def test_cva_against_quadrature_of_the_density(curve):
    profile, rates = [[0.25, 40], [1, 100], [4, 60]], [[1, 0.02], [3, 0.04]]

    def loss(t):
        density = udfs.CURVE_HAZARD(t, curve) * (1 - udfs.CURVE_PD(t, curve))
        discount = np.exp(-0.02 * min(t, 1) - 0.05 * max(t - 1, 0))
        return 0.6 * density * discount * np.interp(t, *zip(*profile, strict=True))

    expected = quad(loss, 0, 4, points=[0.25, 0.3, 0.5, 0.6, 1, 2.5])[0]
    assert udfs.CREDIT_CVA(curve, profile, 0.4, rates) == pytest.approx(expected, rel=1e-8)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"exposure": [[2, 10], [1, 10]]}, "must rise"),
        ({"exposure": [[1, -10], [2, 5]]}, "0 or more"),
        ({"exposure": [[1, 10], [2, None]]}, "has no exposure"),
        ({"lgd": 45}, "from 0 to 1"),
        ({"lgd": [0.4, 0.5]}, "2 values for 5 periods"),
        ({"effective_rate": 6}, "0.05 for 5%"),
        ({"scenarios": SCENARIOS[:3]}, "sum to 0.7"),
        ({"scenarios": [SCENARIOS[0], ["x", 1, None, 1]]}, "no z for year 1"),
        ({"scenarios": [SCENARIOS[0], ["x", 1, -40, 1]]}, "standard deviations"),
        ({"scenarios": [["name", "weight", "gdp"], ["x", 1, 2]]}, "no column headed z1"),
    ],
)
def test_bad_input_says_why(changes, words):
    given = {"curve": CURVE, "exposure": EXPOSURE, "lgd": 0.45, "effective_rate": 0.06}
    with pytest.raises(udfs.CreditError, match=words):
        udfs.CREDIT_ECL(**{**given, **changes})


def test_an_exposure_under_a_doubtful_header_is_refused():
    with pytest.raises(udfs.CreditError, match="Head the columns t and exposure"):
        udfs.CREDIT_CVA([[1, 0.02]], [["t", "Discounted exposure"], [1, 100]], 0.4, 0.03)
