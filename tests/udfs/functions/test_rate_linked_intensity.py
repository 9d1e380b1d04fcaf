import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

import xlcredit_udfs as udfs

OWN, RATE = (0.02, 0.3, 0.04, 0.15), (0.03, 0.2, 0.05, 0.1)
LINK = (-0.2, 0.03, 0.2, 0.05, 0.02)
HEADER = ["x0", "kappa", "theta", "sigma", "rate_weight", "intensity_weight"]
FULL = [
    ["name", *HEADER, "jump_rate", "jump_mean", "process"],
    ["shared", *RATE, 1, 0.3, 0.05, 0.02, "cir"],
    ["own", *OWN, 0, 1, 0.1, 0.1, "CIR"],
    ["slope", 0.01, 0.4, -0.005, 0.01, 1, -0.5, 0, 0, "vasicek"],
    ["floor", 0.004, 0, 0, 0, 0, 1, 0, 0, "cir"],
]


def records(table):
    return [dict(zip(table[0], row, strict=True)) for row in table[1:]]


def expectation(t, rate, intensity, terminal=0.0):
    """E[exp(-integral of rate * r + intensity * lambda - terminal * lambda(t))] for `FULL`."""
    x0, kappa, theta, sigma, in_rate, in_lambda, jump_rate, jump_mean = np.array(
        [row[1:-1] for row in FULL[1:]]
    ).T
    gaussian = np.array([row[-1] == "vasicek" for row in FULL[1:]])

    def slopes(_, state):
        b = state[1:]
        convexity = (sigma * b) ** 2 / 2
        jumps = jump_rate * jump_mean * b / (1 + jump_mean * b)
        level = kappa * theta * b + jumps - convexity * gaussian
        weight = rate * in_rate + intensity * in_lambda
        return [level.sum(), *(weight - kappa * b - convexity * ~gaussian)]

    start = np.array([0, *terminal * in_lambda])
    end = solve_ivp(slopes, (0, t), start, "DOP853", rtol=1e-12, atol=1e-15).y[:, -1]
    return np.exp(-end @ [1, *x0])


def test_a_table_of_factors_against_the_riccati_equations():
    def with_intensity(t, rate):
        return -expectation(t, rate, 1, 1e-8j).imag / 1e-8

    row = records(udfs.AFFINE_FACTORS(7, FULL, 0.4))[0]
    riskless, claim, survival = (expectation(7, *w) for w in ((1, 0), (1, 1), (0, 1)))
    at_default = quad(with_intensity, 0, 7, args=(1,))[0]
    expected = {
        "t": 7,
        "pd": 1 - survival,
        "hazard": with_intensity(7, 0) / survival,
        "price": claim + 0.4 * at_default,
        "spread": -np.log((claim + 0.4 * at_default) / riskless) / 7,
        "riskless_price": riskless,
        "survival_claim": claim,
        "default_claim": at_default,
        "survival_stream": quad(expectation, 0, 7, args=(1, 1))[0],
    }
    assert row == pytest.approx(expected, rel=1e-9)
    prices = [udfs.AFFINE_FACTORS(7, FULL, 0.4, way)[1][3] for way in ("treasury", "market")]
    assert prices == pytest.approx([0.4 * riskless + 0.6 * claim, expectation(7, 1, 0.6)], rel=1e-9)


@pytest.mark.parametrize("convention", ["face", "treasury", "market"])
def test_constant_factors_price_as_a_risky_bond_does(convention):
    factors = [[0.03, 0, 0, 0, 1, 0], [0.05, 0, 0, 0, 0, 1]]
    curve = udfs.CREDIT_CURVE("cir", [1, 5, 10], [0.05, 0, 0, 0])
    ours = records(udfs.AFFINE_FACTORS([0, 6], factors, 0.4, convention))
    theirs = records(udfs.RISKY_BOND([0, 6], curve, 0.4, 0.03, 0, convention))
    for name in ("price", "spread"):
        assert [row[name] for row in ours] == pytest.approx(
            [row[name] for row in theirs], rel=1e-10
        )


def test_the_two_factor_models_are_tables_of_factors():
    cases = {
        "AFFINE": ((*OWN, 0.3, *RATE), [HEADER, [*OWN, 0, 1], [*RATE, 1, 0.3]]),
        "JARROW_YILDIRIM": (
            (0.03, 0, *LINK),
            [[*HEADER, "process"], [0.03, 0, 0, 0, 0, 1, "cir"], [*LINK[1:], 1, -0.2, "vasicek"]],
        ),
    }
    for model, (values, factors) in cases.items():
        row = records(udfs.AFFINE_FACTORS(8, factors, 0.4, "treasury"))[0]
        for measure, lgd in (("pd", ()), ("hazard", ()), ("price", (0.6,)), ("spread", (0.6,))):
            ours = getattr(udfs, f"{model}_{measure.upper()}")(8, *values, *lgd)
            assert ours == pytest.approx(row[measure], rel=1e-12)


@pytest.mark.parametrize(
    ("factors", "reason"),
    [
        ([HEADER, [*OWN, 0, -1]], "Only a vasicek factor"),
        ([HEADER, [*OWN, None, 1]], "no rate_weight"),
        ([HEADER[:4], list(OWN)], "no column headed rate_weight"),
        ([[*HEADER, "jump_rate"], [*OWN, 0, 1, 0.1]], "both jump_rate and jump_mean"),
        ([[*HEADER, "proces"], [*OWN, 0, 1, "vasicek"]], "not one of"),
        ([[*HEADER, "process"], [*OWN, 0, 1, "heston"]], "cir, vasicek"),
        ([*FULL, ["x", *OWN, 0, 1, None, 0.1, "cir"]], "empty cell is not 0"),
        ([*FULL, ["x", *OWN, 0, 1, 0.1, 0.1, "vasicek"]], "cannot jump"),
        ([[*HEADER, "process"], [0.02, 0.1, 0.03, 0.05, 0, 1, "vasicek"]], "from year 5.834"),
    ],
)
def test_a_bad_table_of_factors_says_why(factors, reason):
    with pytest.raises(ValueError, match=reason):
        udfs.AFFINE_FACTORS(10, factors)


def test_jarrow_yildirim_against_the_moments_of_the_integrated_rate():
    beta, rate, kappa, theta, sigma = LINK
    mean = quad(lambda s: theta + (rate - theta) * np.exp(-kappa * s), 0, 8)[0]
    variance = quad(lambda s: (sigma * (1 - np.exp(-kappa * s)) / kappa) ** 2, 0, 8)[0]
    survival, price = (
        np.exp(-0.03 * 8 - 0.002 * 32 - w * mean + w * w * variance / 2) for w in (beta, 1 + beta)
    )
    assert udfs.JARROW_YILDIRIM_PD(8, 0.03, 0.002, *LINK) == pytest.approx(1 - survival, rel=1e-12)
    assert udfs.JARROW_YILDIRIM_PRICE(8, 0.03, 0.002, *LINK) == pytest.approx(price, rel=1e-12)


def test_implied_alpha_recovers_the_mean_alpha_of_each_step():
    values, years = (0.03, 0.002, *LINK), [1, 3, 10]
    curve = udfs.CREDIT_CURVE("jarrow_yildirim", years, values)
    rows = records(udfs.JARROW_YILDIRIM_ALPHA(curve, *LINK, 0.6))
    assert [row["alpha"] for row in rows] == pytest.approx([0.031, 0.034, 0.043], rel=1e-12)
    prices = udfs.JARROW_YILDIRIM_PRICE(years, *values, 0.6)
    assert [row["price"] for row in rows] == pytest.approx(prices, rel=1e-12)


def test_jarrow_yildirim_refuses_a_negative_hazard_or_spread():
    assert udfs.JARROW_YILDIRIM_HAZARD(9.999, 0.02, -0.002, 0, *LINK[1:]) > 0
    with pytest.raises(ValueError, match="from year 10,"):
        udfs.JARROW_YILDIRIM_PD(11, [[0.05], [0.02]], -0.002, 0, *LINK[1:])
    with pytest.raises(ValueError, match="from year 0,"):
        udfs.JARROW_YILDIRIM_HAZARD(0, 0.001, 0, *LINK)
    with pytest.raises(ValueError, match="more than a risk-free one"):
        udfs.JARROW_YILDIRIM_PRICE(15, 0, 0, 0.1, 0.02, 0.05, 0.02, 0.03)


@pytest.mark.parametrize(
    "process", [(0.03, 0.5, 0.04, 0.1), (0, 0.5, 0.05, 0.02), (0.9, 2, 0.1, 0.5)]
)
def test_two_equal_cir_processes_with_correlation_1_are_one_process_doubled(process):
    x0, kappa, theta, sigma = process
    years, doubled = [0, 1, 5, 30], (2 * x0, kappa, 2 * theta, sigma * 2**0.5)
    alone = np.array(udfs.CIR_SPREAD(years, *process))
    effect = udfs.CORRELATED_CIR_SPREAD(years, *process, *process, 1) - alone
    assert effect == pytest.approx(udfs.CIR_SPREAD(years, *doubled) - 2 * alone, rel=2e-3)


def test_correlation_plays_no_part_without_randomness_or_in_the_pd():
    alone = udfs.CIR_SPREAD(5, *OWN, 0.6)
    assert udfs.CORRELATED_CIR_SPREAD(5, *OWN, *RATE, 0, 0.6) == pytest.approx(alone, rel=1e-14)
    assert udfs.CORRELATED_CIR_SPREAD(5, *OWN, *RATE[:3], 0, 1, 0.6) == pytest.approx(alone)
    assert udfs.CORRELATED_CIR_PD(5, *OWN, *RATE, 0.9) == udfs.CIR_PD(5, *OWN)
    assert udfs.CORRELATED_CIR_HAZARD(5, *OWN, *RATE, 0.9) == udfs.CIR_HAZARD(5, *OWN)
    grid = udfs.CORRELATED_CIR_SPREAD([[1], [5]], *OWN, *RATE, [[-0.5, 0, 0.5]], 0.6)
    assert grid[1][0] > grid[1][1] > grid[1][2]
    assert grid[1][2] == pytest.approx(udfs.CORRELATED_CIR_SPREAD(5, *OWN, *RATE, 0.5, 0.6))


def test_correlated_cir_refuses_what_its_grids_do_not_resolve():
    process = (0.02, 0.1, 0.03, 0.5)
    with pytest.raises(ValueError, match="COX_SIMULATE"):
        udfs.CORRELATED_CIR_PRICE(30, *process, *process, 1)
