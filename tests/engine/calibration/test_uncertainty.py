"""Standard errors and limits, against reference values and seeded simulations of cohorts."""

import numpy as np
import pytest
from scipy.optimize import curve_fit, minimize
from scipy.special import ndtr, ndtri

from xlcredit_engine.calibration.band import band
from xlcredit_engine.calibration.fit import fit
from xlcredit_engine.calibration.observables import YieldSpreads
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.structural.black_cox import MODEL as BC
from xlcredit_engine.structural.extended_black_cox import MODEL as EBC

YEARS = np.arange(1.0, 11)
DEFAULTS = np.array([23, 62, 51, 36, 27, 20, 15, 12, 9, 8])
RATES = DEFAULTS.cumsum()[None] / 1000
TRUTH = (2.07, 0.23, 1.0)


def cohorts(pds, firms, count, seed=1):
    fates = np.random.default_rng(seed).multinomial(firms, np.diff(pds, prepend=0, append=1), count)
    return fates[:, :-1].cumsum(axis=1) / firms


def coverage(model, truth, t, rates, firms, **chosen):
    """Of each free parameter by 1.96 errors, and of the PD at 1, 5, 10 and 20 years by the band."""
    result = fit(model, t, rates, FitSettings(**chosen), firms=firms)
    near = abs(result.parameters - truth) <= 1.96 * result.std_errors
    horizons = np.array([1.0, 5, 10, 20])
    _, lower, upper = band(model, result.parameters, result.wobble, horizons, 0.95)
    pds = model.pd(horizons, *truth)
    return np.hstack([near[:, : result.free], (lower <= pds) & (pds <= upper)]).mean(axis=0)


@pytest.mark.parametrize(
    ("loss", "values", "errors"),
    [
        ("likelihood", [2.00737925, 0.27649341], [0.07137533, 0.02257438]),
        ("rmse", [1.99180826, 0.27532184], [0.07714769, 0.02417493]),
    ],
)
def test_one_cohort_gives_the_independently_computed_figures(loss, values, errors):
    result = fit(BC, YEARS, RATES, FitSettings(loss=loss), firms=1000)
    assert result.parameters[0, :2] == pytest.approx(values, abs=1e-6)
    assert result.std_errors[0, :2] == pytest.approx(errors, abs=1e-6)


def test_a_narrow_band_is_the_delta_methods():
    result = fit(BC, YEARS, RATES, FitSettings(loss="likelihood"), firms=1000)
    pd, lower, upper = band(BC, result.parameters, result.wobble, np.array([5.0]), 0.0796557)
    assert pd.item() == pytest.approx(0.19326356, abs=1e-7)
    assert (upper - lower).item() / 0.2 == pytest.approx(0.01061232, rel=1e-4)


@pytest.mark.parametrize(
    ("firms", "loss"), [(1000, "rmse"), (1000, "likelihood"), (np.nan, "rmse")]
)
def test_limits_hold_the_truth_95_times_in_100(firms, loss):
    rates = cohorts(BC.pd(YEARS, *TRUTH), 1000, 1000)
    assert coverage(BC, TRUTH, YEARS, rates, firms, loss=loss) == pytest.approx(0.95, abs=0.02)


@pytest.mark.slow
@pytest.mark.parametrize("is_known", [True, False])
@pytest.mark.parametrize(
    ("model", "truth", "t", "firms", "loss"),
    [
        (BC, TRUTH, np.array([1.0, 2, 3, 5, 10]), 1000, "rmse"),
        (BC, TRUTH, YEARS, 100, "rmse"),
        (BC, (3.4, 0.45, 1.0), YEARS, 1000, "rmse"),
        (BC, TRUTH, YEARS, 1000, "relative"),
        (BC, TRUTH, YEARS, 1000, "mae"),
        (EBC, (1.107, 0.147, 0.252, 1.0, 0.0), np.arange(1.0, 21), 1000, "rmse"),
    ],
)
def test_limits_hold_for_other_cohorts_losses_and_models(model, truth, t, firms, loss, is_known):
    rates = cohorts(model.pd(t, *truth), firms, 500)
    found = coverage(model, truth, t, rates, firms if is_known else np.nan, loss=loss)
    assert 0.9 <= found.min() <= found.max() <= 0.985


def test_the_likelihood_steps_over_a_missing_year():
    def loss(p):
        chances = np.diff(BC.pd(np.delete(YEARS, 2), *p, 1.0), prepend=0, append=1)
        return -np.array([23, 62, 51 + 36, 27, 20, 15, 12, 9, 8, 737]) @ np.log(chances)

    other = minimize(loss, [2, 0.3], method="Nelder-Mead", options={"xatol": 1e-8})
    rates = np.vstack([np.where(YEARS == 3, np.nan, RATES), RATES])
    result = fit(BC, YEARS, rates, FitSettings(loss="likelihood"), firms=1000)
    assert result.parameters[0, :2] == pytest.approx(other.x, abs=1e-6)


def test_a_shared_drift_has_the_errors_of_one_dense_sandwich():
    firms = np.array([400, 3000])
    rates = np.vstack([RATES, cohorts(BC.pd(YEARS, 3.0, 0.23, 1.0), 3000, 1)])
    result = fit(BC, YEARS, rates, FitSettings(shared=("a",)), firms=firms)

    def curves(p):
        return BC.pd(YEARS, p[:2, None], p[2], 1.0)

    best = np.append(result.parameters[:, 0], result.parameters[0, 1])
    slopes = np.array([(curves(best + h) - curves(best - h)).ravel() for h in 1e-5 * np.eye(3)])
    noise = np.zeros((20, 20))
    for own, pds, size in zip((slice(10), slice(10, 20)), curves(best), firms, strict=True):
        noise[own, own] = (np.minimum.outer(pds, pds) - np.outer(pds, pds)) / size
    influence = np.linalg.pinv(slopes.T / 2e-5)
    errors = [*result.std_errors[:, 0], result.std_errors[0, 1]]
    assert errors == pytest.approx(np.sqrt(np.diag(influence @ noise @ influence.T)), rel=1e-4)


def test_spreads_have_the_errors_of_plain_least_squares():
    spreads = BC.spread(YEARS, *TRUTH) + np.random.default_rng(1).normal(0, 3e-4, 10)
    _, covariance = curve_fit(
        lambda t, *p: BC.spread(t, *p, 1.0), YEARS, spreads, TRUTH[:2], YEARS**0.5
    )
    result = fit(BC, YEARS, spreads[None], FitSettings(YieldSpreads()), 1 / YEARS)
    assert result.std_errors[0, :2] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)


def test_a_cohort_said_to_be_larger_than_its_scatter_allows_is_flagged():
    rates = cohorts(BC.pd(YEARS, *TRUTH), 300, 1)
    assert fit(BC, YEARS, rates, firms=300).warnings == [[]]
    assert "limits are too narrow" in fit(BC, YEARS, rates, firms=30_000).warnings[0][0]


def test_the_limits_do_not_cover_a_credit_cycle():
    """Each year's defaults share one factor, with a correlation of 0.12. The manual quotes this."""
    random, pds = np.random.default_rng(1), BC.pd(YEARS, *TRUTH)
    usual = np.diff(pds, prepend=0) / (1 - np.append(0, pds[:-1]))
    shifted = ndtr((ndtri(usual) - 0.12**0.5 * random.normal(size=(1000, 10))) / 0.88**0.5)
    rates = cohorts(1 - np.cumprod(1 - shifted, axis=1), 1000, None)
    assert coverage(BC, TRUTH, YEARS, rates, 1000)[0] == pytest.approx(0.35, abs=0.05)
