import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import ndtr

from tests.engine.structural import first_passage_oracle as oracle
from xlcredit_engine.structural import black_cox, extended_black_cox, radiation
from xlcredit_engine.structural.convolved_start import convolved_model

EXTENDED = extended_black_cox.MODEL
distances, drifts = st.floats(0, 10), st.floats(-1, 1)
rates, volatilities = st.floats(0, 1e8), st.floats(0.02, 2)
times = st.floats(1e-6, 200)


def hard_cases(count):
    """Random points of the whole domain, crowded round its singular places."""
    rng = np.random.default_rng(2010)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    for case in range(count):
        t, sigma = between(1e-6 if case % 2 else 0.1, 200), between(0.01, 2)
        a = float(rng.choice([-1, 1])) * between(1e-4, 1)
        x0 = rng.choice(
            [0, between(1e-8, 1), between(0.1, 10), sigma * t**0.5 * rng.uniform(0, 20)]
        )
        k = rng.choice(
            [between(1e-10, 1e8), abs(a), abs(a) * (1 + between(1e-12, 0.1)), abs(a) / 2]
        )
        delta = between(0.01, 1) if case % 3 == 0 else 0.0
        yield t, float(x0), a, float(k), sigma, delta * (x0 >= a * (delta / sigma) ** 2)


def close(expected):
    return pytest.approx(expected, rel=1e-10, abs=1e-250)


@pytest.mark.parametrize("case", list(hard_cases(90)))
def test_kernels_match_the_printed_formulas_in_high_precision(case):
    t, x0, a, k, sigma, _ = case
    ours = [kernel(*case) for kernel in (EXTENDED.pd, EXTENDED.log_survival, EXTENDED.hazard)]
    assert ours == close(list(oracle.measures(*case)))
    x = abs(x0 + a * t) + sigma * t**0.5
    assert radiation.density(t, x, x0, a, k, sigma) == close(oracle.density(t, x, x0, a, k, sigma))
    if x0 > 0:
        kernels = black_cox.pd, black_cox.log_survival, black_cox.hazard
        ours = [kernel(t, x0, a, sigma) for kernel in kernels]
        assert ours == close(list(oracle.measures(t, x0, a, None, sigma)))


def test_a_long_array_gives_what_single_values_do():
    cases = np.array(list(hard_cases(200)))
    for kernel in (EXTENDED.pd, EXTENDED.log_survival, EXTENDED.hazard):
        together = kernel(*np.tile(cases, (100, 1)).T)[-200:]
        assert together == close([float(kernel(*case)) for case in cases])


@given(distances, drifts, rates, volatilities)
def test_pd_is_a_probability_that_rises_with_time(x0, a, k, sigma):
    t = np.append(0, np.geomspace(1e-6, 200, 80))
    for pd in (radiation.pd(t, x0, a, k, sigma), black_cox.pd(t, x0, a, sigma)):
        assert ((pd >= 0) & (pd <= 1)).all()
        assert (np.diff(pd) >= -1e-12 * pd[1:] - 1e-300).all()


@given(st.floats(0.05, 50), st.floats(0.01, 4), drifts, st.floats(1e-3, 1e4), st.floats(0.3, 2))
def test_hazard_is_the_slope_of_log_survival(t, x0, a, k, sigma):
    before, after = radiation.log_survival(t * np.array([1 - 1e-5, 1 + 1e-5]), x0, a, k, sigma)
    slope = (before - after) / (2e-5 * t)
    noise = 1e-8 * abs(after) / t + 1e-250
    assert radiation.hazard(t, x0, a, k, sigma) == pytest.approx(slope, rel=1e-4, abs=noise)


@given(times, distances, drifts, volatilities)
def test_the_extended_model_rises_to_black_cox_as_k_grows(t, x0, a, sigma):
    pds = radiation.pd(t, x0, a, np.array([1e-2, 1, 1e4, 1e16]), sigma)
    assert (np.diff(pds) >= -1e-12 * pds[1:] - 1e-300).all()
    assert pds[-1] == pytest.approx(black_cox.pd(t, x0, a, sigma), rel=1e-8, abs=1e-250)


@pytest.mark.parametrize(
    "values",
    [(1.1, 0.14, 0.25, 1.0), (0.3, -0.1, 0.1, 0.4), (2.0, -0.5, 1e-3, 1.0), (2, 0.2, 50, 2)],
)
def test_gradient_matches_differences(values):
    t = np.array([0.5, 3, 20])
    for position, derivative in enumerate(radiation.pd_gradient(t, *values)[1]):
        step = np.eye(4)[position] * 1e-5 * abs(values[position])
        difference = radiation.pd(t, *(values + step)) - radiation.pd(t, *(values - step))
        assert derivative == pytest.approx(difference / (2 * step[position]), rel=1e-4)


@pytest.mark.parametrize(
    "case",
    [
        (0.25, 1.09, 0.14, 0.25, 1, 0.5),
        (1e-6, 1.09, 0.14, 0.25, 1, 0.5),
        (10, 0.2, 0.3, 5, 0.1, 0.4),
        (4, 1, -0.25, 0.25, 0.02, 0.3),
        (0.1, 3, 0.1, 1e8, 0.3, 0.2),
        (30, 0, -0.3, 0.01, 0.5, 1),
    ],
)
def test_exact_start_matches_adaptive_quadrature(case):
    t, x0, a, k, sigma, delta = case
    model, reach = convolved_model(), sigma * t**0.5

    def integrand(y):
        return radiation.pd(t, y, a, k, sigma) * np.exp(-(((y - x0) / delta) ** 2) / 2)

    points = [reach / 10, reach, 10 * reach, x0, abs(a) * t]
    area = quad(integrand, 0, x0 + 40, points=points, epsabs=0, epsrel=1e-12, limit=300)[0]
    assert model.pd(*case) == close(area / (delta * np.sqrt(2 * np.pi) * ndtr(x0 / delta)))
    before, after = model.log_survival(t * np.array([1 - 1e-5, 1 + 1e-5]), *case[1:])
    slope = (before - after) / (2e-5 * t)
    assert model.hazard(*case) == pytest.approx(slope, rel=1e-5, abs=1e-10 * abs(after) / t)
