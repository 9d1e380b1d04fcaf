import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.optimize import brentq
from scipy.special import ndtr

import xlcredit_udfs as udfs
from xlcredit.published.datasets import MOODYS_OBSERVED

YEARS = [0.5, 1, 2, 3, 4, 5, 7, 10, 15, 20]
TURNS_NEGATIVE = (0.02, 0.1, 0.03, 0.05)


def riccati(t, x0, kappa, theta, sigma, jump_rate=0, jump_mean=0, gaussian=False):
    """The PD and hazard from the transform's differential equations."""

    def slopes(_, state):
        b, convexity = state[1], sigma**2 * state[1] ** 2 / 2
        jumps = jump_rate * jump_mean * b / (1 + jump_mean * b)
        return [
            kappa * theta * b + jumps - convexity * gaussian,
            1 - kappa * b - convexity * (not gaussian),
        ]

    end = solve_ivp(slopes, (0, t), [0, 0], "DOP853", rtol=1e-13, atol=1e-30, first_step=t / 1e3)
    end = end.y[:, -1]
    return -np.expm1(-np.dot(end, [1, x0])), np.dot(slopes(t, end), [1, x0])


def fitted(model, figures, options=""):
    result = udfs.CREDIT_FIT(model, list(map(list, zip(YEARS, figures, strict=True))), options)
    return {row[0]: row[1] for row in result[1:]}


def jump_cases():
    random = np.random.default_rng(3)
    low, high = np.log([[1e-4, 1e-4, 1e-4, 1e-3, 1e-4, 1e-3, 1e-4], [30, 1, 5, 0.5, 2, 2, 5]])
    yield from np.exp(random.uniform(low, high, (40, 7))).tolist()
    yield [5, 0.02, 0, 0.03, 0, 0.1, 0.2]
    yield [5, 0.02, 0, 0.03, 0.2, 0.1, 0.2]
    yield [5, 0.02, 0.5, 0.03, 0, 0.1, 0.2]
    yield [5, 0.02, 0, 0, 0, 0.1, 0]
    yield [1e-6, 0, 0.5, 0, 0.1, 0.1, 0.2]
    # The textbook form divides by sigma^2 - 2 kappa jump_mean - 2 jump_mean^2, which is 0 here.
    yield [5, 0.02, 0.3, 0.03, 0.08**0.5, 0.1, 0.1]


def test_cir_and_the_jump_diffusion_solve_their_riccati_equations():
    for case in jump_cases():
        assert (udfs.AJD_PD(*case), udfs.AJD_HAZARD(*case)) == pytest.approx(
            riccati(*case), rel=1e-10, abs=0
        ), case
        assert (udfs.CIR_PD(*case[:5]), udfs.CIR_HAZARD(*case[:5])) == pytest.approx(
            riccati(*case[:5]), rel=1e-10, abs=0
        ), case


@pytest.mark.parametrize(
    "case", [(5, 0.02, 0.5, 0.03, 0.01), (3, 0.02, 0, 0, 0.02), (1, 0.05, 0.2, -0.01, 0.01)]
)
def test_vasicek_solves_its_riccati_equations(case):
    assert (udfs.VASICEK_PD(*case), udfs.VASICEK_HAZARD(*case)) == pytest.approx(
        riccati(*case, gaussian=True), rel=1e-11
    )


@pytest.mark.parametrize(("model", "jumps"), [("VASICEK", ()), ("CIR", ()), ("AJD", (0.1, 0.05))])
def test_limits_at_time_zero_and_the_spread(model, jumps):
    pd, hazard, spread = (getattr(udfs, f"{model}_{m}") for m in ("PD", "HAZARD", "SPREAD"))
    values = (0.02, 0.5, 0.03, 0.01, *jumps)
    assert (pd(0, *values), hazard(0, *values), spread(0, *values, 0.5)) == (0, 0.02, 0.01)
    assert spread(5, *values, 0.6) == pytest.approx(-np.log(1 - 0.6 * pd(5, *values)) / 5)
    assert spread(1e5, *values) == pytest.approx(hazard(1e5, *values), rel=1e-4)


@pytest.mark.parametrize(
    "values", [TURNS_NEGATIVE, (0.02, 0, 0.5, 0.03), (0.05, 0.4, -0.01, 0), (0, 0.3, 0.01, 0.08)]
)
def test_vasicek_names_the_year_from_which_its_hazard_is_negative(values):
    year = brentq(lambda t: riccati(t, *values, gaussian=True)[1], 0.01, 40)
    assert udfs.VASICEK_HAZARD(year * 0.9999, *values) > 0
    for function in (udfs.VASICEK_PD, udfs.VASICEK_HAZARD, udfs.VASICEK_SPREAD):
        with pytest.raises(ValueError, match=f"negative hazard from year {year:.4g}") as caught:
            function([[0], [year * 1.0001]], *values)
        assert caught.value.code == "#NUM!"


def test_a_curve_table_keeps_the_horizons_before_the_hazard_turns_negative():
    _, early, late = udfs.CREDIT_CURVE("vasicek", [2, 8], TURNS_NEGATIVE)
    assert early[1] == pytest.approx(udfs.VASICEK_PD(2, *TURNS_NEGATIVE))
    assert late[1] == "#NUM!"
    assert "negative hazard" in udfs.CREDIT_WHY(late[1])


def test_the_probability_of_a_negative_vasicek_intensity():
    mean, variance = 0.03 - 0.01 * np.exp(-0.5), 0.05**2 * (1 - np.exp(-1)) / 0.2
    assert udfs.VASICEK_NEGATIVE([0, 5], *TURNS_NEGATIVE) == pytest.approx(
        [0, ndtr(-mean / variance**0.5)]
    )


def test_a_vasicek_fit_warns_of_a_negative_hazard():
    curve = [[year, percent / 100] for year, percent in enumerate(MOODYS_OBSERVED["Aaa"], 1)]
    result = {row[0]: row[1] for row in udfs.CREDIT_FIT("vasicek", curve)}
    assert result["status"] == "warning"
    assert "negative hazard from year 11.7" in result["diagnostics"]


@pytest.mark.parametrize(
    ("model", "values", "options"),
    [
        ("vasicek", (0.02, 0.3, 0.04, 0.01), ""),
        ("cir", (0.02, 0.3, 0.05, 0.25), ""),
        ("ajd", (0.02, 0.3, 0.03, 0.1, 0.1, 0.2), "sigma=0.1"),
        ("affine", (0.02, 0.3, 0.05, 0.2, 0.3, 0.02, 0.5, 0.05, 0.05), "beta=0.3; rate=0.02"),
        ("correlated_cir", (0.02, 0.3, 0.05, 0.2, 0.05, 0.5, 0.05, 0.05, 0), ""),
        ("jarrow_yildirim", (0.02, 0.001, -0.2, 0.01, 0.5, 0.05, 0.01), "beta=free; rate=0.01"),
    ],
)
def test_a_fit_recovers_each_model(model, values, options):
    result = fitted(model, getattr(udfs, f"{model.upper()}_PD")(YEARS, *values), options)
    assert list(result.values())[: len(values)] == pytest.approx(values, rel=1e-4)
    assert result["rmse"] < 1e-10


@pytest.mark.parametrize(
    ("own", "beta"),
    [
        ((0.025, 0.963, 0.032, 0.151), 0.05),
        ((0.034, 0.155, 0.049, 0.118), 0.71),
        ((0.038, 0.841, 0.044, 0.147), 0.76),
    ],
)
def test_an_affine_fit_is_not_led_astray_by_the_best_plain_cir(own, beta):
    values = (*own, beta, 0.02, 0.5, 0.05, 0.05)
    pds, spreads = udfs.AFFINE_PD(YEARS, *values), udfs.AFFINE_SPREAD(YEARS, *values, 0.6)
    for figures, options in [
        (pds, f"beta={beta}"),
        (pds, "beta=free"),
        (spreads, f"data=spread; lgd=0.6; beta={beta}"),
    ]:
        result = fitted("affine", figures, f"{options}; rate=0.02")
        assert list(result.values())[:9] == pytest.approx(values, rel=1e-4), options


def test_a_volatility_that_only_the_correlation_reveals_is_found():
    values = (0.032, 0.724, 0.047, 0.127, 0.02, 0.5, 0.05, 0.05, 0.62)
    spreads = udfs.CORRELATED_CIR_SPREAD(YEARS, *values, 0.6)
    result = fitted("correlated_cir", spreads, "data=spread; lgd=0.6; rho=0.62; rate=0.02")
    assert list(result.values())[:9] == pytest.approx(values, rel=1e-4)


@pytest.mark.parametrize("model", ["affine", "correlated_cir"])
@pytest.mark.parametrize("option", ["theta=0.03", "theta=0.2", "sigma=0.1"])
def test_a_model_with_the_pd_of_cir_fits_as_well_as_cir(model, option):
    for rating in ("Aaa", "Baa", "B"):
        curve = [[year, percent / 100] for year, percent in enumerate(MOODYS_OBSERVED[rating], 1)]
        own, plain = (
            {row[0]: row[1] for row in udfs.CREDIT_FIT(name, curve, option)}["rmse"]
            for name in (model, "cir")
        )
        assert own == pytest.approx(plain, rel=1e-4), rating


def test_a_fit_to_spreads_allows_for_the_link_to_the_rate():
    values = (0.02, 0.001, -0.2, 0.05, 0.1, 0.05, 0.02)
    options = "data=spread; lgd=0.6; beta=-0.2; rate_kappa=0.1; rate_sigma=0.02"
    result = fitted("jarrow_yildirim", udfs.JARROW_YILDIRIM_SPREAD(YEARS, *values, 0.6), options)
    assert (result["alpha"], result["alpha_slope"]) == pytest.approx(values[:2], rel=1e-7)


@pytest.mark.parametrize("place", range(7))
def test_a_negative_parameter_is_refused(place):
    arguments = [5, 0.02, 0.5, 0.03, 0.1, 0.1, 0.05]
    arguments[place] *= -1
    with pytest.raises(ValueError, match="0 or more"):
        udfs.AJD_PD(*arguments)
