from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import curve_fit, differential_evolution, least_squares, minimize

from xlcredit.published.datasets import MOODYS_OBSERVED, SP_OBSERVED
from xlcredit_engine.calibration.fit import fit
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.structural.black_cox import MODEL as BC
from xlcredit_engine.structural.extended_black_cox import MODEL as EBC

SP = np.array([SP_OBSERVED["B"], SP_OBSERVED["BB"]]) / 100
MOODYS = np.array(list(MOODYS_OBSERVED.values())) / 100
TIGHT = {"xtol": 1e-13, "ftol": 1e-13, "gtol": 1e-15}


def years(observed):
    return np.arange(1.0, observed.shape[-1] + 1)


def run(model, observed, weights=None, **chosen):
    observed = np.atleast_2d(observed)
    return fit(model, years(observed), observed, FitSettings(**chosen), weights)


def test_the_papers_table_is_fitted_at_least_as_well_as_by_the_paper():
    extended = run(EBC, SP)
    assert extended.rmse * 100 == pytest.approx([0.13927, 0.27356], abs=5e-6)
    expected = np.array([[1.10693, 0.14725, 0.25213], [1.83379, 0.15607, 0.19895]])
    assert extended.parameters[:, :3] == pytest.approx(expected, abs=1e-5)
    assert run(BC, SP).rmse * 100 == pytest.approx([0.75920, 0.45648], abs=5e-6)
    assert extended.warnings == [[], []]


@pytest.mark.parametrize("observed", MOODYS, ids=list(MOODYS_OBSERVED))
def test_no_start_of_scipys_solver_does_better(observed):
    def residuals(p):
        return (EBC.pd(years(observed), p[0], p[1], np.exp(p[2]), 1.0, 0.0) - observed) / observed[
            -1
        ]

    bounds = [0, -5, -20], [30, 5, 18]
    costs = [
        least_squares(residuals, start, bounds=bounds, max_nfev=60).cost
        for start in product([0.7, 4], [-0.5, 0.4], [-6, 0])
    ]
    best = np.sqrt(2 * min(costs) / len(observed)) * observed[-1]
    assert run(EBC, observed).rmse[0] <= best * (1 + 1e-6)


@settings(max_examples=25)
@given(st.floats(0.3, 4), st.floats(-0.3, 0.4), st.floats(0.02, 3))
def test_a_fit_recovers_the_curve_that_made_its_data(x0, a, k):
    result = run(EBC, EBC.pd(np.arange(1.0, 21), x0, a, k, 1.0, 0.0))
    assert result.rmse[0] < 1e-10
    assert result.parameters[0, :3] == pytest.approx([x0, a, k], rel=1e-4, abs=1e-5)


def test_a_curves_fit_does_not_depend_on_its_batch():
    together = run(EBC, MOODYS)
    assert np.array_equal(together.parameters, run(EBC, MOODYS).parameters)
    for row, observed in enumerate(MOODYS):
        assert run(EBC, observed).parameters[0] == pytest.approx(together.parameters[row], rel=1e-9)


def test_a_weighted_fit_agrees_with_scipy():
    t, weights = years(SP), 1 / years(SP)
    values, _ = curve_fit(
        lambda t, *p: EBC.pd(t, *p, 1.0, 0.0), t, SP[0], [1, 0.1, 0.2], weights**-0.5, **TIGHT
    )
    result = run(EBC, SP[0], weights)
    assert result.parameters[0, :3] == pytest.approx(values, rel=1e-5)
    misses = EBC.pd(t, *values, 1.0, 0.0) - SP[0]
    assert result.rmse[0] == pytest.approx(np.sqrt(np.average(misses**2, weights=weights)))


@pytest.mark.parametrize(
    ("loss", "measure"),
    [
        ("mae", lambda pd: abs(pd - SP[0]).mean()),
        ("relative", lambda pd: np.sqrt(((pd / SP[0] - 1) ** 2).mean())),
    ],
)
def test_other_losses_agree_with_a_simplex_search(loss, measure):
    other = minimize(
        lambda p: measure(EBC.pd(years(SP), *p, 1.0, 0.0)),
        [1.1, 0.147, 0.25],
        method="Nelder-Mead",
        options={"xatol": 1e-9, "fatol": 1e-12},
    )
    assert run(EBC, SP[0], loss=loss).loss[0] == pytest.approx(other.fun, rel=1e-4)


def test_common_drift_agrees_with_one_joint_regression():
    t, observed = np.arange(1.0, 9), MOODYS[:, :8]
    values, _ = curve_fit(
        lambda _, *p: BC.pd(t, np.array(p[:7])[:, None], p[7], 1.0).ravel(),
        None,
        observed.ravel(),
        [7, 7, 6, 5, 3, 2, 1.5, 0.1],
        **TIGHT,
    )
    result = run(BC, MOODYS, max_t=8, shared=("a",))
    assert [*result.parameters[:, 0], result.parameters[0, 1]] == pytest.approx(values, rel=1e-5)


@pytest.mark.parametrize("shared", [(), ("a",)])
def test_rating_order_agrees_with_a_constrained_solver(shared):
    t, observed = np.arange(1.0, 9), MOODYS[[3, 5, 4, 6], :8]  # B is listed above Ba

    def unpack(p):
        return p[:4, None], p[4:, None]

    other = minimize(
        lambda p: ((BC.pd(t, *unpack(p), 1.0) - observed) ** 2).sum(),
        [3.4, 2.5, 2.5, 1.5, *([0.1] if shared else [0.45, 0.15, 0.15, 0.06])],
        method="SLSQP",
        constraints={"type": "ineq", "fun": lambda p: -np.diff(p[:4] * p[4:])},
        options={"ftol": 1e-15, "maxiter": 500},
    )
    result = run(BC, observed, ordered=True, shared=shared)
    assert (np.diff(result.parameters[:, 0] * result.parameters[:, 1]) <= 1e-11).all()
    assert (result.rmse**2).sum() * 8 == pytest.approx(other.fun, rel=1e-5)
    assert ["order binds" in " ".join(said) for said in result.warnings] == [0, 1, 1, 0]


def test_rating_order_may_need_certain_default_or_its_absence():
    observed = np.array([MOODYS[3], SP[1, :15], SP[0, :15]])
    assert "certain default" in " ".join(run(EBC, observed).warnings[0])
    result = run(EBC, observed, ordered=True)
    assert (np.diff(EBC.long_run_exponent(*result.parameters.T)) <= 1e-11).all()


def test_holding_sigma_scales_the_other_parameters():
    scaled = run(EBC, SP, fixed={"sigma": 0.2}).parameters
    assert scaled[:, :4] == pytest.approx(0.2 * run(EBC, SP).parameters[:, :4], rel=1e-5)


def test_a_binding_bound_gives_the_fit_with_that_value_held():
    bounded = run(EBC, SP[0], bounds={"a": (0.2, np.inf)})
    assert bounded.parameters == pytest.approx(run(EBC, SP[0], fixed={"a": 0.2}).parameters, 1e-5)
    assert bounded.warnings == [["a is on its lower bound, 0.2"]]


def test_diagnostics_name_what_an_analyst_should_know():
    aaa, _, a = run(EBC, MOODYS[:3]).warnings
    assert aaa == ["k runs off to infinity: the model bc fits as well with fewer parameters"]
    assert "the fit implies certain default in the long run" in a
    unscaled = run(EBC, SP[0], freed=("sigma",))
    assert unscaled.warnings == [["x0, a, k, sigma are not identified: other values fit as well"]]
    assert np.isnan(unscaled.std_errors).all()


def test_random_search_is_seeded_and_nears_the_optimum():
    first, again, other = (run(EBC, SP, method="random", seed=seed) for seed in (1, 1, 2))
    assert np.array_equal(first.parameters, again.parameters)
    assert first.rmse * 100 == pytest.approx([0.13927, 0.27356], rel=0.02)
    assert other.rmse * 100 == pytest.approx([0.13927, 0.27356], rel=0.02)


def test_a_curve_that_cannot_be_fitted_does_not_stop_the_rest():
    short = np.where(years(SP) <= 2, SP[0], np.nan)
    result = run(EBC, np.array([short, SP[0], 0 * SP[0]]))
    assert "Too few points: 2 usable, for 3" in result.failures[0]
    assert "Every figure" in result.failures[2]
    assert np.isnan(result.parameters[[0, 2]]).all()
    assert result.rmse[1] * 100 == pytest.approx(0.13927, abs=5e-6)


def test_an_absolute_loss_is_not_left_where_the_first_starts_agree():
    simulated = np.array([0.37, 0.68, 1.06, 1.46, 1.91, 2.46, 3.12, 3.89, 4.64, 5.37]) / 100
    other = differential_evolution(
        lambda p: abs(EBC.pd(years(simulated), *p[:2], np.exp(p[2]), 1.0, 0.0) - simulated).mean(),
        [(0.1, 5), (-2, 1), (-8, 2)],
        popsize=40,
        tol=1e-4,
        rng=1,
    )
    assert run(EBC, simulated, loss="mae").mae[0] <= other.fun * 1.002
