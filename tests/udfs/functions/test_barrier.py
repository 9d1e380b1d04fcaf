"""The BARRIER functions as an analyst calls them."""

import numpy as np
import pytest
from scipy.optimize import minimize

from xlcredit.published.sources.avellaneda_zhu import comparisons, curve
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.structural.barrier.weighted_paths import Paths
from xlcredit_udfs import (
    BARRIER_CALIBRATE,
    BARRIER_DENSITY,
    BARRIER_FORWARD_PD,
    BARRIER_LAYER,
    BARRIER_PD,
    BARRIER_WEIGHTED_MC,
    BC_PD,
    CDS_BOOTSTRAP,
    CDS_SPREAD,
)
from xlcredit_udfs.reading.arguments import DefaultCurveRange

AAA = curve("AAA")
YEARS = list(range(1, 11))
PDS = np.cumsum([pd for _, pd in AAA])
SHORT = [[1, 0.01], [2, 0.03], [4, 0.08]]
STRAIGHT = [[0, -1.5], [10, -4.5]]


def column(table, name):
    return [row[table[0].index(name)] for row in table[1:]]


def barrier(*arguments):
    return np.array(column(BARRIER_CALIBRATE(*arguments), "barrier"))


def test_the_papers_aaa_curve():
    table = BARRIER_CALIBRATE(AAA, "basis=marginal")
    assert table[0][:5] == ["t", "barrier", "drift", "target_pd", "model_pd"]
    assert column(table, "t") == YEARS
    # Converged figures from a separate solver.
    converged = [3.0122, 3.5717, 3.9116, 4.1058, 4.2067, 4.2344, 4.2072, 4.1269, 3.9946, 3.8093]
    assert column(table, "barrier") == pytest.approx(-np.array(converged), abs=6e-5)
    assert column(table, "model_pd") == pytest.approx(PDS, abs=1e-7)
    assert column(table, "model_pd") != column(table, "target_pd")
    assert table[1][8:10] == pytest.approx([1.12018, 2.30020], abs=6e-6)
    assert set(column(table, "basis")) == {"marginal"}


def test_the_three_bases_describe_one_curve():
    conditional = np.diff(PDS, prepend=0) / (1 - np.append(0, PDS[:-1]))
    expected = barrier(AAA, "basis=marginal")
    assert barrier(np.c_[YEARS, PDS]) == pytest.approx(expected)
    assert barrier(np.c_[YEARS, conditional], "basis=conditional") == pytest.approx(expected)
    assert "basis=marginal" in column(BARRIER_CALIBRATE(AAA), "note")[0]


@pytest.mark.parametrize("options", ["", "every=0.25", "method=hull-white", "floor=0.02"])
def test_the_result_is_a_curve(options):
    table = BARRIER_CALIBRATE(SHORT, options)
    read = DefaultCurveRange("curve", "").read(table)
    assert read.pd(np.array(column(table, "t"))) == pytest.approx(column(table, "model_pd"))


def test_a_cds_curve_goes_in_and_its_quotes_come_back():
    quotes = [[0.5, 0.09], [1, 0.08], [3, 0.06], [5, 0.05], [10, 0.045]]
    table = BARRIER_CALIBRATE(CDS_BOOTSTRAP(quotes, 0.4, 0.03))
    tenors, spreads = zip(*quotes, strict=True)
    assert CDS_SPREAD(tenors, table, 0.4, 0.03) == pytest.approx(spreads, abs=1e-7)


def test_scaling_and_the_indexs_own_drift():
    t = np.array([1, 2, 4])
    assert barrier(SHORT, "sigma=0.25; a=0.1") == pytest.approx(0.25 * barrier(SHORT) + 0.1 * t)
    doubled = barrier(SHORT, "sigma_by_distance=4:2, 8:1")
    assert doubled == pytest.approx(2 * barrier(SHORT, "sigma_by_distance=2:1, 4:0.5"))
    table = BARRIER_CALIBRATE(SHORT, "a=0.1; every=0.5")
    assert table[1][1:3] == pytest.approx([-table[1][8] - table[1][9] / 2, -table[1][9]])


def test_a_volatility_table_is_text_or_a_range():
    by_range = barrier(SHORT, None, [["Year", "Sigma"], [0, 1.5], [3, 1], [None, None]])
    assert by_range == pytest.approx(barrier(SHORT, "sigma_by_time=0:1.5, 3:1"))
    assert (by_range < barrier(SHORT)).all()


def test_a_first_horizon_before_t0_shortens_the_layer():
    table = BARRIER_CALIBRATE([[0.25, 0.002], [0.5, 0.005], [1, 0.012]])
    assert column(table, "model_pd") == pytest.approx([0.002, 0.005, 0.012], abs=1e-7)
    assert "t0 is lowered from 0.5 to 0.125" in column(table, "note")[0]


def test_a_floor_lifts_only_the_years_that_need_it():
    table = BARRIER_CALIBRATE([[1, 0], [2, 0.01], [4, 0.01], [5, 0.02]], "floor=0.0001")
    assert column(table, "target_pd") == pytest.approx([0.0001, 0.01, 0.0102, 0.02])
    assert ["floor" in remark for remark in column(table, "note")] == [True, False, True, False]


@pytest.mark.parametrize(
    ("rows", "options", "last", "year"),
    [
        ([[t, t / 10] for t in YEARS], "", 9, 10),
        ([[t, 0.3] for t in YEARS], "basis=marginal", 3, 3.33333),
        ([[5, 1]], "every=0.01", 4.99, 5),
        ([[2, 1], [3, 1]], "", 1.8, 2),
    ],
)
def test_certain_default_ends_the_result(rows, options, last, year):
    table = BARRIER_CALIBRATE(rows, options)
    assert table[-1][0] == pytest.approx(last)
    assert table[-1][4] == pytest.approx(table[-1][3], abs=1e-6)
    assert table[-1][2] > table[-2][2] > 0
    assert f"reaches 1 at year {year:g}," in table[-1][-1]


@pytest.mark.parametrize(
    ("rows", "options", "error", "words"),
    [
        ([[1, 0.01], [2, 0.01], [3, 0.02]], "", DomainError, "year 2.*floor="),
        ([[1, 0.02], [2, 0.01]], "", DomainError, "row 2"),
        ([[1, 0.02], [2, None], [3, 0.01]], "basis=marginal", InputError, "row 2.*no figure"),
        ([["t", "marginal_pd"], *SHORT], "basis=conditional", InputError, "basis=marginal"),
        (0.02, "", InputError, "one cell"),
        (SHORT, "step=1e-9", DomainError, "would not finish"),
        (SHORT, "step=1e-4; method=hull-white", DomainError, "would not finish"),
        (SHORT, "every=1e-9", DomainError, "rows"),
        (SHORT, "sigma=0", DomainError, "sigma"),
        (SHORT, "sigma=1; sigma_by_time=0:1", InputError, "twice"),
        (SHORT, "sigma_by_time=1", InputError, "pairs"),
        (SHORT, "sigma_by_time=2:1, 1:2", InputError, "must rise"),
        (SHORT, "sigma_by_distance=0:1, 1:0", DomainError, "volatility"),
        (SHORT, "sigma_by_distance=0:1, 1:2; method=hull-white", InputError, "method=pde"),
    ],
)
def test_bad_input_is_explained(rows, options, error, words):
    with pytest.raises(error, match=words):
        BARRIER_CALIBRATE(rows, options)


def test_the_layer_has_the_pd_that_it_was_asked_for():
    layer = dict(BARRIER_LAYER(0.5, 0.01, 0.02)[1:])
    assert layer == pytest.approx({"alpha": 1.044655, "beta": 1.948754}, abs=6e-7)
    for pd, density in [(1e-12, 1e-10), (0.3, 1e-6), (0.95, 3)]:
        alpha, beta = dict(BARRIER_LAYER(2, pd, density, 0.3)[1:]).values()
        assert BC_PD(2, alpha, beta, 0.3) == pytest.approx(pd, rel=1e-9, abs=0)


def test_a_given_barrier():
    t = [0, 0.5, 3, 10]
    assert BARRIER_PD(t, STRAIGHT, "sigma=2; a=0.1") == pytest.approx(
        BC_PD(t, 1.5, 0.4, 2), abs=1e-7
    )
    assert BARRIER_PD(3, [["Year", 0, 10], ["Barrier", -1.5, -4.5]]) == BARRIER_PD(3, STRAIGHT)
    for rows, words in [
        ([[0, -1], [2, -2]], "ends at year 2"),
        ([[0, -1], [5, -2], [4, -2]], "point 3"),
        ([["t", "barrier"], [1, -1], [5, -2]], "t = 0"),
        ([["t", "barrier"], [0, 1], [5, -2]], "must be above"),
        ([[0, -1], [5, None]], "empty"),
        (BARRIER_CALIBRATE(SHORT, "method=hull-white"), "own dates"),
    ]:
        with pytest.raises(ValueError, match=words):
            BARRIER_PD(3, rows)


@pytest.mark.parametrize(
    ("options", "tolerance"),
    [
        ("", 1e-7),
        ("t0=0.2; interpolation=linear; sigma_by_time=0:2, 3:1; a=0.1; every=0.3", 1e-7),
        ("sigma_by_distance=2:1, 4:0.5", 3e-5),
    ],
)
def test_a_calibrated_barrier_gives_its_curve_back(options, tolerance):
    table = BARRIER_CALIBRATE(SHORT, options)
    assert BARRIER_PD([1, 2, 4], table) == pytest.approx([0.01, 0.03, 0.08], abs=tolerance)


def test_a_calibrated_barrier_can_be_stressed():
    table = BARRIER_CALIBRATE(SHORT)
    assert BARRIER_PD(4, table, "sigma=1.2") > 0.1
    table[-1][1] += 0.5
    assert BARRIER_PD(2, table) == pytest.approx(0.03, abs=1e-7)
    assert BARRIER_PD(4, table) > 0.09


def test_the_density_adds_up_to_the_survivors():
    x = np.linspace(0, 20, 2001)
    densities = BARRIER_DENSITY([[1.5], [4]], x, SHORT)
    assert np.trapezoid(densities, x) == pytest.approx([0.98, 0.92], abs=1e-6)


def test_forward_pds():
    table = BARRIER_FORWARD_PD(BARRIER_CALIBRATE(AAA, "basis=marginal"), 5)
    # Converged figures from a separate solver.
    converged = [0.2570, 0.1686, 0.0979, 0.0687, 0.0536]
    assert column(table, "marginal_pd") == pytest.approx(converged, abs=6e-5)
    assert column(BARRIER_FORWARD_PD(SHORT, 0), "pd") == pytest.approx([0.01, 0.03, 0.08], abs=1e-7)
    later = BARRIER_FORWARD_PD(STRAIGHT, 7, "every=1; sigma_by_time=0:3, 6:2")
    assert column(later, "pd") == pytest.approx(BC_PD([1, 2, 3], 1.5, 0.3, 2), abs=1e-7)
    with pytest.raises(DomainError, match="earlier start"):
        BARRIER_FORWARD_PD(SHORT, 4)


def test_weighted_paths_match_the_curve():
    options = "x0=2.5; a=0.1; paths=40000; step=0.25"
    table = BARRIER_WEIGHTED_MC(SHORT, options)
    assert column(table, "model_pd") == pytest.approx([0.01, 0.03, 0.08], abs=1e-12)
    prior = BC_PD([1, 2, 4], 2.5, 0.1, 1)
    assert column(table, "prior_pd") == pytest.approx(prior, abs=6e-3)
    p, q = np.diff([0, 0.01, 0.03, 0.08, 1]), np.diff([0, *prior, 1])
    assert table[1][7:9] == pytest.approx([40000 / (p * p / q).sum(), p @ np.log(p / q)], rel=0.1)
    assert BARRIER_WEIGHTED_MC(np.array(SHORT), options) == table
    assert BARRIER_WEIGHTED_MC(SHORT, options + "; seed=2") != table


def test_paths_over_the_calibrated_barrier_need_little_reweighting():
    assert column(BARRIER_WEIGHTED_MC(SHORT), "effective_sample_size")[0] > 19_950
    with pytest.raises(DomainError, match=r"No path defaults.*year 1"):
        BARRIER_WEIGHTED_MC(SHORT, "x0=9; paths=100")
    with pytest.raises(DomainError, match="would not finish"):
        BARRIER_WEIGHTED_MC(SHORT, "paths=1e9")


def test_no_other_weights_have_less_relative_entropy():
    paths = Paths(np.array([1.0, 2.0]), np.array([0, 0, 1, 2, 2, 2, 1, 2]), np.zeros((2, 8)))
    pds = np.array([0.1, 0.5])
    best = minimize(
        lambda w: w @ np.log(w),
        np.arange(1, 9) / 36,
        bounds=[(1e-6, 1)] * 8,
        constraints={"type": "eq", "fun": lambda w: [*(paths.pds(w) - pds), w.sum() - 1]},
        tol=1e-12,
    )
    assert paths.weights(pds) == pytest.approx(best.x, abs=1e-5)


def test_the_published_figures():
    for comparison, tolerance in zip(comparisons(), (1e-3, 1e-5, 0.09), strict=True):
        _, published, ours = zip(*comparison.rows, strict=True)
        assert ours == pytest.approx(published, rel=tolerance)
