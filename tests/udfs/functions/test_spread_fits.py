import numpy as np
import pytest
from scipy.optimize import linprog

import xlcredit_udfs as udfs
from xlcredit_engine.calibration.observables import YieldSpreads
from xlcredit_engine.calibration.steps import absolute_step, along
from xlcredit_engine.catalog import model_named

TENORS = [0.25, 1, 2, 3, 4, 5, 7, 10]
LABELS = ["3M", "1Y", "2Y", "3Y", "4Y", "5Y", "7Y", "10Y"]
TRUE = {
    "solvency_merton": (1.4852, -0.2449, 0.7703),
    "rm1": (0.6, -0.1, 0.25, 0.2),
    "rm2": (0.4926, -0.1432, 0.2825, 0.2045),
    "delayed_merton": (0.6, -0.1, 0.25, 0.8),
    "rbc1": (3, -0.2, 1, 1.1),
    "rbc2": (2.27, 1.18, -0.2, 1, 1.07),
    "delayed_bc": (3, -0.2, 1, 1.5),
}


def curve(model, measure, *values):
    return getattr(udfs, f"{model.upper()}_{measure}")(TENORS, *values)


def fit(model, figures, options):
    rows = udfs.CREDIT_FIT(model, [list(p) for p in zip(TENORS, figures, strict=True)], options)
    return {name: value for name, value, _ in rows[1:]}


@pytest.mark.parametrize("loss", ["rmse", "mae"])
@pytest.mark.parametrize("model", TRUE)
def test_a_models_own_spreads_give_back_its_parameters(model, loss):
    found = fit(model, curve(model, "SPREAD", *TRUE[model]), f"data=spread; loss={loss}")
    assert list(found.values())[: len(TRUE[model])] == pytest.approx(TRUE[model], rel=1e-5)
    assert ("held: sigma" in found["diagnostics"]) == ("bc" in model)


def test_default_probabilities_do_not_show_sigma_so_it_is_held():
    found = fit("rm2", curve("rm2", "PD", *TRUE["rm2"]), "data=pd")
    assert "held: sigma" in found["diagnostics"]
    assert found["y0"] == pytest.approx(0.4926 / 0.2825, rel=1e-5)


@pytest.mark.parametrize("held", ["sigma=0.203", "a=0.4615; sigma=free", "sigma=0.203; v0_min=-2"])
def test_holding_one_scale_gives_the_papers_own_parameters(held):
    ford = (0.4615, 0.2402, -0.0417, 0.203, 0.2162)
    found = fit("rbc2", curve("rbc2", "SPREAD", *ford, 0.6), f"data=spread; lgd=0.6; {held}")
    assert list(found.values())[:5] == pytest.approx(ford, rel=1e-5)


def test_random_rbc2_curves_are_refitted_to_a_tenth_of_a_basis_point():
    rng = np.random.default_rng(2008)
    rows = [["name", *LABELS]]
    for name in "ABCDEFGH":
        a, share, *rest = rng.uniform((0.4, -0.7, -0.15, 0.15, 0.1), (1.1, 0.9, 0.05, 0.35, 0.5))
        rows.append([name, *(1e4 * s for s in curve("rbc2", "SPREAD", a, a * share, *rest))])
    header, *fits = udfs.CREDIT_FIT_TABLE("rbc2", rows, "data=spread; loss=mae; unit=bp")
    assert max(row[header.index("mae")] for row in fits) < 1e-5
    assert all(row[header.index("a")] > abs(row[header.index("v0")]) for row in fits)


@pytest.mark.parametrize(("header", "scale"), [("bp", 1e4), ("%", 100), ("decimal", 1)])
def test_a_history_in_long_form_gives_a_row_per_name_and_date(header, scale):
    starts = {("A", "2024-01-02"): 1.2, ("A", "2024-01-03"): 1.3, ("B", "2024-01-02"): 1.6}
    rows = [["name", "date", "tenor", f"spread ({header})"]]
    for key, y0 in starts.items():
        spreads = curve("solvency_merton", "SPREAD", y0, -0.2, 0.7)
        rows += [[*key, tenor, scale * s] for tenor, s in zip(LABELS, spreads, strict=True)]
    _, *fits = udfs.CREDIT_FIT_TABLE("solvency_merton", rows, "data=spread; loss=mae")
    assert {(name, str(date)): y0 for name, date, _, y0, *_ in fits} == pytest.approx(starts)


def test_the_absolute_loss_ignores_one_bad_quote():
    quotes = curve("rbc2", "SPREAD", *TRUE["rbc2"])
    quotes[4] += 0.008
    assert fit("rbc2", quotes, "data=spread; loss=mae")["mae"] == pytest.approx(0.001, rel=1e-6)


def test_a_curve_beyond_rbc2_stays_inside_its_domain_and_says_so():
    found = fit("rbc2", curve("rbc1", "SPREAD", 4, -0.1, 1, 1.8), "data=spread")
    assert found["a"] > abs(found["v0"])
    assert "RBC-I" in found["diagnostics"]


@pytest.mark.parametrize(
    ("model", "values"),
    [("rbc2", (0.46, 0.24, -0.04, 0.2, 0.21)), ("rbc2", (0.5, -0.3, 0.06, 0.3, 0.4)),
     ("rm2", (0.3, -0.1, 0.28, 0.2)), ("rm2", (-0.2, -0.6, 0.1, 0.5))],
)  # fmt: skip
def test_gradients_agree_with_differences(model, values):
    model, spreads, t = model_named(model), YieldSpreads(0.6), np.array(TENORS)
    figures, gradient = spreads.gradient(model, t, list(values))
    assert figures == pytest.approx(spreads.predict(model, t, list(values)), rel=1e-12)
    for slope, step in zip(gradient, np.eye(len(values)) * 1e-6, strict=True):
        up, down = (spreads.predict(model, t, list(values + s)) for s in (step, -step))
        assert slope == pytest.approx((up - down) / 2e-6, rel=1e-6, abs=1e-9)


def test_the_absolute_step_gains_what_a_linear_programme_does():
    rng = np.random.default_rng(1)
    residuals, jacobian = rng.normal(size=(10, 9)), rng.normal(size=(10, 4, 9))
    steps, _ = absolute_step(residuals, jacobian, np.full(10, 1e-12))
    reached = abs(residuals + along(steps, jacobian)).sum(axis=1)
    for misses, slopes, loss in zip(residuals, jacobian, reached, strict=True):
        least = -linprog(-misses, A_eq=slopes, b_eq=np.zeros(4), bounds=(-1, 1)).fun
        assert loss - least <= 0.02 * (abs(misses).sum() - least)
