"""The search finds the optimum. All the curves here are made up."""

import numpy as np
import pytest
from scipy.optimize import differential_evolution, lsq_linear

from xlcredit_engine.calibration.fit import fit
from xlcredit_engine.calibration.observables import DefaultProbabilities, YieldSpreads
from xlcredit_engine.calibration.problem import Problem
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.calibration.space import Space
from xlcredit_engine.calibration.steps import bounded_step
from xlcredit_engine.catalog import models
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.instruments.cds.observable import ParSpreads

KINDS = {
    "pd": DefaultProbabilities(),
    "spread": YieldSpreads(),
    "cds": ParSpreads(0.4, DiscountCurve.flat(0.0)),
}
TENORS = np.array([0.5, 1, 2, 3, 4, 5, 7, 10, 20, 30])
STAND_INS = [(model, stand_in) for model in models().values() for stand_in in model.stand_ins]


def rmse(name, kind, t, curve, **chosen):
    settings = FitSettings(KINDS[kind], **chosen)
    return fit(models()[name], np.array(t, float), np.array([curve]), settings).rmse[0]


def humped_curves(count, seed):
    """Nelson and Siegel's shapes, which none of the models gives exactly."""
    rng = np.random.default_rng(seed)
    x = TENORS / rng.uniform(1, 6, (count, 1))
    slope, hump = rng.uniform(-1.5, 0.5, (count, 1)), rng.uniform(-1, 1.5, (count, 1))
    shape = (slope + hump) * -np.expm1(-x) / x - hump * np.exp(-x)
    return rng.uniform(0.005, 0.05, (count, 1)) * np.exp(shape)


def usual_space(model):
    held = {p.name: p.held_value for p in model.parameters if p.held_value is not None}
    return Space.of(model, held, {})


def one_curve(space, kind, t, curve):
    return Problem(space, KINDS[kind], t, np.array([curve]), np.ones((1, len(t))))


def vasicek_by_profile(curve, highest_theta=np.inf):
    """At each kappa the yield spread is linear in lambda0, theta and sigma^2."""
    errors = []
    for kappa in np.geomspace(0.003, 50, 120):
        b = -np.expm1(-kappa * TENORS) / kappa
        squares = (TENORS - b) / kappa**2 - b**2 / (2 * kappa)
        design = np.column_stack([b, TENORS - b, -squares / 2]) / TENORS[:, None]
        bounds = 0, [50, highest_theta, 25]
        errors.append(lsq_linear(design, curve, bounds, method="bvls", tol=1e-14).cost)
    return np.sqrt(2 * min(errors) / len(curve))


def test_a_collapsed_volatility_comes_back():
    quotes = [0.02, 0.0208, 0.0243, 0.0264, 0.0277, 0.0274]
    assert rmse("vasicek", "cds", [0.5, 1, 3, 5, 10, 30], quotes) < 1.465e-4
    spreads = [0.05888, 0.05978, 0.06126, 0.0624, 0.06329, 0.064, 0.06437, 0.0646, 0.0647, 0.06468]
    assert rmse("cir", "spread", TENORS, spreads) < 0.925e-4


@pytest.mark.parametrize("bounds", [{}, {"theta": (-np.inf, 0.2)}])
def test_vasicek_is_as_close_as_linear_least_squares_at_any_speed(bounds):
    curves = humped_curves(8, seed=1)
    found = fit(models()["vasicek"], TENORS, curves, FitSettings(KINDS["spread"], bounds=bounds))
    highest = bounds["theta"][1] if bounds else np.inf
    assert (found.rmse <= [vasicek_by_profile(curve, highest) * 1.000001 for curve in curves]).all()


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name, model in models().items() if model.compared_on])
def test_differential_evolution_finds_nothing_better(name):
    model = models()[name]
    space = usual_space(model)
    for kind, spreads in zip(model.compared_on, humped_curves(3, seed=2), strict=False):
        curve = -np.expm1(-spreads * TENORS) if kind == "pd" else spreads
        problem = one_curve(space, kind, TENORS, curve)

        def losses(z, problem=problem):
            misses = problem.residuals(z.T, np.zeros(z.shape[1], dtype=int))
            return np.minimum(problem.loss(misses), 1e3)

        with np.errstate(all="ignore"):
            other = differential_evolution(
                losses,
                space.bounds.T,
                init=space.spread_out(12 * len(space.free)),
                maxiter=120,
                tol=1e-6,
                polish=False,
                vectorized=True,
                updating="deferred",
                rng=1,
            )
        assert rmse(name, kind, TENORS, curve) <= np.sqrt(other.fun / len(curve)) * (1 + 1e-6)


@pytest.mark.parametrize(("model", "stand_in"), STAND_INS, ids=lambda model: model.name)
def test_a_stand_in_is_as_near_its_model_as_it_declares(model, stand_in):
    space = usual_space(model).of_stand_in(stand_in)
    t = np.array([1.0, 3, 10])
    values = space.values(space.start_box[0] + space.widths * [[0.3], [0.55]])
    real = stand_in.restore(*values) if stand_in.restore else values
    with np.errstate(all="ignore"):
        expected, found = model.pd(t, *real), stand_in.pd(t, *values)
    assert (abs(found - expected) <= stand_in.error * abs(expected).max(axis=1)[:, None]).all()


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("name", ["rbc1", "rbc2", "vasicek", "cir", "ajd", "ebc", "delayed_bc"])
@np.errstate(all="ignore")
def test_a_stand_ins_gradient_is_the_slope_of_its_curve(name, kind):
    space = Space.of(
        models()[name].stand_ins[0], {"sigma": 1, "delta": 0} if name == "ebc" else {}, {}
    )
    problem, rows = one_curve(space, kind, TENORS[:5], np.zeros(5)), np.zeros(6, dtype=int)
    z = space.spread_out(6)
    _, jacobian = problem.linearise(z, rows)
    for axis, step in enumerate(1e-7 * np.diag(space.widths)):
        slope = (problem.residuals(z + step, rows) - problem.residuals(z - step, rows)) / 2e-7
        assert jacobian[:, axis] * space.widths[axis] == pytest.approx(slope, rel=1e-4, abs=1e-6)


@pytest.mark.parametrize("name", ["krs", "zhou"])
@np.errstate(all="ignore")
def test_slopes_from_one_grid_are_near_the_models_own(name):
    space, t, rows = usual_space(models()[name]), np.array([3.0, 5, 8]), np.zeros(1, dtype=int)
    problem = one_curve(space, "pd", t, np.zeros(3))
    z = space.start_box[:1] + 0.6 * space.widths
    _, (jacobian,) = problem.linearise(z, rows)
    for slope, step in zip(jacobian, 0.01 * np.diag(space.widths), strict=True):
        (change,) = problem.residuals(z + step, rows) - problem.residuals(z - step, rows)
        assert slope * 2 * step.sum() == pytest.approx(change, rel=0.02)


def test_a_stand_in_that_misleads_is_overruled():
    model = models()["bc"]
    misled = model.guided_by(lambda t, x0, a, sigma: model.pd(t, 200 / x0, a, sigma), model.effort)
    found = fit(misled, TENORS, np.array([model.pd(TENORS, 1.0, 0.1, 1.0)]))
    assert found.parameters[0] == pytest.approx([1.0, 0.1, 1.0])


def test_a_step_slides_along_a_bound():
    rng = np.random.default_rng(4)
    jacobian, residuals = rng.normal(size=(40, 3, 7)), rng.normal(size=(40, 7))
    low, high = np.tile([-0.05, -9, -9], (40, 1)), np.tile([0.05, 9, 9], (40, 1))
    with np.errstate(divide="ignore", invalid="ignore"):
        steps, _ = bounded_step(residuals, jacobian, np.zeros(40), low, high, absolute=False)
    for step, slopes, misses in zip(steps, jacobian, residuals, strict=True):
        assert step == pytest.approx(lsq_linear(slopes.T, -misses, (low[0], high[0]), "bvls").x)
