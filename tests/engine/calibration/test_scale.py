import numpy as np
import pytest

from xlcredit.published.datasets import MOODYS_OBSERVED
from xlcredit_engine.calibration.band import band
from xlcredit_engine.calibration.fit import fit
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.catalog import models
from xlcredit_engine.structural.extended_black_cox import MODEL as EBC

SCALE = FitSettings(scale=True)
MOODYS = np.array(list(MOODYS_OBSERVED.values())) / 100
YEARS = np.arange(1.0, 16)
EVERY_HORIZON = np.geomspace(0.01, 1000, 200)
GRADED = [model for model in models().values() if model.grading]
# Made up, with a drift that is highest for the worst grade, as in S&P's tables.
TRUTH = np.array(
    [[2.4, 0.1, 0.006], [1.6, 0.1, 0.03], [1.4, 0.11, 0.09], [1.1, 0.14, 0.2], [0.55, 0.28, 1.1]]
)


def curves(parameters, t=YEARS):
    return EBC.pd(t, *parameters.T[:3, :, None], 1.0, 0.0)


def cohorts(pds, firms, random):
    fates = random.multinomial(firms, np.diff(pds, prepend=0, append=1))
    return fates[:, :-1].cumsum(axis=1) / np.reshape(firms, (-1, 1))


def log_error(pds, truth):
    return np.sqrt(np.mean(np.log((pds + 0.001) / (truth + 0.001)) ** 2))


@pytest.mark.parametrize("model", GRADED, ids=lambda model: model.name)
def test_the_declared_moves_lower_the_pd_at_every_horizon(model):
    result = fit(model, YEARS, MOODYS[4:5])
    base = dict(zip(model.parameter_names, result.parameters[0], strict=True))
    slower = [value * 3 ** model.grading.slower.get(name, 0) for name, value in base.items()]
    pds = model.pd(EVERY_HORIZON, *base.values())
    assert model.pd(3 * EVERY_HORIZON, *slower) == pytest.approx(pds, rel=1e-6, abs=1e-14)
    for name, direction in model.grading.safer.items():
        moved = base | {name: base[name] + 0.2 * direction * abs(base[name])}
        assert (model.pd(EVERY_HORIZON, *moved.values()) <= pds * (1 + 1e-12)).all()


@pytest.mark.parametrize("model", GRADED, ids=lambda model: model.name)
def test_curves_never_cross_even_where_the_data_do(model):
    result = fit(model, YEARS, MOODYS[[0, 2, 1, 3, 4, 5, 6]], SCALE)
    pds = model.pd(EVERY_HORIZON, *result.parameters.T[..., None])
    assert (pds[:-1] <= pds[1:] * (1 + 1e-9)).all()


def test_five_clean_grades_are_recovered():
    result = fit(EBC, YEARS, curves(TRUTH), SCALE)
    assert result.parameters[:, :3] == pytest.approx(TRUTH, rel=1e-2)
    assert result.rmse.max() < 1e-5


def test_broad_grades_are_followed_as_closely_as_alone_and_without_warnings():
    together, alone = fit(EBC, YEARS, MOODYS, SCALE), fit(EBC, YEARS, MOODYS)
    assert log_error(together.fitted, MOODYS) < log_error(alone.fitted, MOODYS) < 0.1
    assert not any(together.warnings)


@pytest.mark.slow
def test_thin_grades_come_nearer_the_truth_together_than_alone():
    places = np.linspace(0, 1, 12)[:, None]
    truth = curves(
        np.exp(np.log([2.2, 0.1, 0.01]) * (1 - places) + np.log([0.7, 0.1, 0.4]) * places)
    )
    rates = cohorts(truth, 200, np.random.default_rng(1))
    alone = np.nan_to_num(fit(EBC, YEARS, rates).fitted)
    assert log_error(fit(EBC, YEARS, rates, SCALE).fitted, truth) < 0.6 * log_error(alone, truth)


@pytest.mark.parametrize(("zeros", "firms"), [([0], np.nan), ([0, 1], np.nan), ([0], 2000)])
def test_a_row_of_zeros_gets_a_pd_a_step_below_its_neighbours(zeros, firms):
    rates = MOODYS.copy()
    rates[zeros] = 0
    result = fit(EBC, YEARS, rates, SCALE, firms=firms)
    steps = result.fitted[1:3] / result.fitted[:2]
    assert 1.2 < steps.min() <= steps.max() < 50
    assert "no default was seen" in " ".join(result.notes[0])


def test_a_row_far_out_of_place_is_flagged():
    warnings = fit(EBC, YEARS, MOODYS[[0, 1, 5, 2, 3, 4, 6]], SCALE).warnings
    assert "its place in the order" in warnings[2][0]


@pytest.mark.parametrize(
    ("chosen", "holds"),
    [
        ({"shared": ("a",)}, lambda a: np.ptp(a) == 0),
        ({"fixed": {"a": 0.2}}, lambda a: (a == 0.2).all()),
        ({"bounds": {"a": (0.05, 0.3)}}, lambda a: ((a >= 0.05) & (a <= 0.3)).all()),
    ],
)
@pytest.mark.slow
def test_a_parameter_may_be_shared_held_or_bounded(chosen, holds):
    parameters = fit(EBC, YEARS, MOODYS, FitSettings(scale=True, **chosen)).parameters
    assert holds(parameters[:, 1])
    assert (np.diff(curves(parameters, EVERY_HORIZON), axis=0) >= -1e-12).all()


@pytest.mark.slow
@pytest.mark.parametrize("is_known", [True, False])
def test_a_scales_limits_hold_the_truth(is_known):
    random, firms, truth = (
        np.random.default_rng(1),
        np.array([500, 2000, 1000, 1000, 200]),
        curves(TRUTH),
    )
    inside = []
    for _ in range(40):
        rates = cohorts(truth, firms, random)
        result = fit(EBC, YEARS, rates, SCALE, firms=firms if is_known else np.nan)
        _, lower, upper = band(EBC, result.parameters, result.wobble, YEARS, 0.95, is_scale=True)
        inside.append((lower <= truth) & (truth <= upper))
    assert 0.92 < np.mean(inside) < 0.995


def test_a_worst_grade_of_zeros_continues_the_trend_and_warns():
    rates = MOODYS.copy()
    rates[-1] = 0
    result = fit(EBC, YEARS, rates, SCALE)
    assert 1.5 < result.fitted[-1, 0] / result.fitted[-2, 0] < 10
    assert "may be too low" in result.warnings[-1][0]
