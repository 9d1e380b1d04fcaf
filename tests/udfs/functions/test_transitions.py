from datetime import date
from itertools import pairwise

import numpy as np
import pytest
from scipy.linalg import expm, logm
from scipy.optimize import nnls

import xlcredit_udfs as udfs
from xlcredit.published.sources.transitions import MATRIX, comparisons

# Made up, in an agency's manner: percent, a withdrawn column, no default row, and rounding.
PRINTED = [
    ["From/to (%)", "A", "BB", "CCC/C", "D", "NR"],
    ["A", 88.0, 6.99, 0, 0, 5.0],
    ["BB", 4.0, 80.0, 5.0, 1.0, 10.0],
    ["CCC/C", 0, 12.0, 48.0, 25.0, 15.01],
]


def figures(table):
    return np.array([row[1 : len(table)] for row in table[1:]])


def reason(function, *arguments):
    with pytest.raises(udfs.CreditError) as caught:
        function(*arguments)
    return str(caught.value)


@pytest.mark.parametrize(
    ("rule", "row"),
    [
        ("all", np.array([4, 80, 5, 1]) / 90),
        ("live", [4 / 89 * 0.99, 80 / 89 * 0.99, 5 / 89 * 0.99, 0.01]),
        ("stay", [0.04, 0.9, 0.05, 0.01]),
    ],
)
def test_each_rule_for_withdrawals(rule, row):
    table = udfs.TRANSITION_MATRIX(1, PRINTED, f"withdrawn={rule}")
    assert table[0] == ["from", "A", "BB", "CCC/C", "D"]
    assert figures(table)[1] == pytest.approx(row, abs=1e-15)
    assert figures(table).sum(axis=1) == pytest.approx(1, abs=1e-15)
    assert figures(table)[-1].tolist() == [0, 0, 0, 1]


def test_published_repairs_and_the_ifrs_example():
    for comparison in comparisons():
        for what, published, ours in comparison.rows:
            assert ours == pytest.approx(published, abs=0.002), what


def test_qog_is_the_nearest_valid_row():
    logarithm = logm(figures(udfs.TRANSITION_MATRIX(1, MATRIX)))
    rates = figures(udfs.TRANSITION_GENERATOR(MATRIX))
    for own in range(7):
        moves = np.delete(np.eye(8) - np.eye(8)[:, [own]], own, axis=1)
        assert rates[own] == pytest.approx(moves @ nnls(moves, logarithm[own])[0], abs=1e-12)


def test_a_matrix_that_has_a_generator_needs_no_repair():
    rates = np.array([[-0.12, 0.1, 0.02], [0.05, -0.25, 0.2], [0, 0, 0]])
    generator = udfs.TRANSITION_GENERATOR(expm(rates))
    assert figures(generator) == pytest.approx(rates, abs=1e-14)
    assert generator[1][-1] == "no repair needed"
    for source, options in ((expm(rates), ""), (generator, ""), (expm(3 * rates), "period=3")):
        ours = figures(udfs.TRANSITION_MATRIX(4.6, source, options))
        assert ours == pytest.approx(expm(4.6 * rates), abs=1e-13)


@pytest.mark.parametrize("repair", ["qog", "wa", "da"])
def test_pds_never_fall_and_go_into_a_fit(repair):
    t = [0.25, 0.5, 0.999, 1, 1.001, 1.999, 2, 5, 10]
    table = udfs.TRANSITION_PD(t, PRINTED, f"repair={repair}")
    assert all(a <= b for row in table[1:] for a, b in pairwise(row[1:]))
    annual = figures(udfs.TRANSITION_MATRIX(1, PRINTED))
    assert table[2][t.index(2) + 1] == pytest.approx(annual[1] @ annual[:, -1], rel=1e-14)
    header, *fits = udfs.CREDIT_FIT_TABLE("bc", table)
    assert [row[0] for row in fits] == ["A", "BB", "CCC/C"]
    assert "failed" not in [row[header.index("status")] for row in fits]


def test_the_shift_averages_to_the_matrix():
    nodes, weights = np.polynomial.hermite_e.hermegauss(12)
    shifted = [figures(udfs.TRANSITION_SHIFT(PRINTED, z, 0.12)) for z in nodes]
    average = np.average(shifted, axis=0, weights=weights)
    assert average == pytest.approx(figures(udfs.TRANSITION_MATRIX(1, PRINTED)), abs=1e-10)
    assert shifted[0][1, -1] > shifted[-1][1, -1]
    assert not np.any([each[2, 0] for each in shifted])
    assert udfs.TRANSITION_SHIFT([[0.9955, 0.0045]], 0, 0.12)[1][2] == pytest.approx(0.002681, 2e-4)


def rewritten(cell):
    return [PRINTED[0], *([row[0], *map(cell, row[1:])] for row in PRINTED[1:])]


@pytest.mark.parametrize(
    "grid",
    [
        rewritten(lambda value: value / 100),
        rewritten(lambda value: f"{value}%" if value else "-"),
        rewritten(lambda value: f"{value}".replace(".", ",") if value else None),
        [["Average one-year rates"], [], *PRINTED, ["Source: made up"]],
        [*PRINTED, ["D", 0, 0, 0, 100, 0]],
        [*PRINTED[:2], [None, "(7.14)", "(1.2)", "(0)", "(0)", "(2.4)"], *PRINTED[2:]],
        [[row[i] for i in (0, 3, 1, 5, 2, 4)] for row in (PRINTED[0], *PRINTED[:0:-1])],
        [["", "Issuers", "To A", "bb", "CCC", "Default", "WR", "Total"]]
        + [[row[0], 250, *row[1:], 100] for row in PRINTED[1:]],
        [row[1:] for row in PRINTED],
        [[None, 1, 2, 3, "D", "NR"], *([i, *row[1:]] for i, row in enumerate(PRINTED[1:], 1))],
    ],
)
def test_other_ways_to_print_one_matrix(grid):
    expected = figures(udfs.TRANSITION_MATRIX(2, PRINTED))
    assert figures(udfs.TRANSITION_MATRIX(2, grid)) == pytest.approx(expected, abs=1e-14)


@pytest.mark.parametrize(
    ("grid", "words"),
    [
        ([row[:-1] for row in PRINTED], "Include the column of withdrawn"),
        ([*PRINTED[:3], ["CCC/C", 0, 12, 48, 2.5, 15]], "CCC/C (row 4) sums to 77.50%"),
        ([*PRINTED[:3], ["CCC/C", -1, 13, 48, 25, 15]], "cannot be negative"),
        ([*PRINTED[:3], ["CCC/C", 0, "l2", 48, 25, 15]], "'l2', which is not a number"),
        (PRINTED[:3], "'CCC/C', which has no row"),
        ([*PRINTED, PRINTED[1]], "'A' is there twice"),
        ([*PRINTED, ["D", 0, 0, 10, 90, 0]], "firms leave 'D'"),
        ([["Three-year transitions"], *PRINTED], "period=3"),
        ([row[1:] for row in PRINTED[1:]], "Found no transition matrix"),
        ([[90, 5, 1, 4], [5, 80, 5, 10], [0, 0, 100, 0]], "Found no transition matrix"),
        ([["", "A", "B"], ["A", 90, 10], ["B", 10, 90]], "no column is headed D"),
        ([[0.2, 0.7, 0.1], [0.7, 0.2, 0.1]], "no real logarithm"),
    ],
)
def test_a_matrix_that_cannot_be_used_says_why(grid, words):
    assert words in reason(udfs.TRANSITION_MATRIX, 0.5, grid)


HISTORIES = [
    ["name", "t", "rating"],
    *([f"{rating}{i}", 0, rating] for rating in "BA" for i in range(10)),
    *(["A0", 1 / 12, "B"], ["B0", 2 / 12, "A"], ["B1", 0.5, "D"]),
]


def test_estimates_by_cohort_and_by_duration():
    cohort = figures(udfs.TRANSITION_ESTIMATE(HISTORIES, "end=1"))
    assert cohort == pytest.approx(np.array([[0.9, 0.1, 0], [0.1, 0.8, 0.1], [0, 0, 1]]))
    duration = figures(udfs.TRANSITION_ESTIMATE(HISTORIES, "end=1; method=duration"))
    expected = [[0.908671, 0.086575, 0.004754], [0.089586, 0.816074, 0.094340]]
    assert duration[:2] == pytest.approx(np.array(expected), abs=1e-6)
    assert "option end" in reason(udfs.TRANSITION_ESTIMATE, HISTORIES)
    assert "two ratings" in reason(udfs.TRANSITION_ESTIMATE, [*HISTORIES, ["B1", 0.5, "A"]])


def test_withdrawals_and_cures_in_dated_histories():
    actions = {
        "stays": [],
        "leaves": [(date(2020, 7, 1), "NR")],
        "leaves and fails": [(date(2020, 3, 1), "NR"), (date(2020, 9, 1), "D")],
        "is cured": [(date(2020, 4, 1), "D"), (date(2020, 10, 1), "B")],
    }
    rows = [["obligor", "date", "grade"]]
    for name, later in actions.items():
        rows += [[name, *action] for action in [*later, (date(2020, 1, 1), "B")]]

    def pd(options):
        return udfs.TRANSITION_ESTIMATE(rows, f"end=2021-01-01; {options}")[1][2]

    assert pd("withdrawn=all") == pytest.approx(2 / 3)
    assert pd("withdrawn=stay") == pytest.approx(2 / 4)
    assert pd("method=duration") == pytest.approx(1 - np.exp(-366 / (366 + 182 + 60 + 91 + 92)))


def test_both_estimates_recover_a_simulated_chain():
    rates = np.array([[-0.3, 0.25, 0.05], [0.2, -0.5, 0.3], [0, 0, 0]])
    random, rows = np.random.default_rng(1), [["name", "t", "rating"]]
    for firm in range(2000):
        t, state = 0.0, firm % 2
        while t < 4:
            rows.append([f"firm {firm}", t, "ABD"[state]])
            if state == 2:
                break
            t += random.exponential(-1 / rates[state, state])
            state = 2 if random.random() < -rates[state, 2] / rates[state, state] else 1 - state
    for method in ("cohort", "duration"):
        estimate = figures(udfs.TRANSITION_ESTIMATE(rows, f"end=4; method={method}"))
        assert estimate == pytest.approx(expm(rates), abs=0.025)  # three standard errors


def test_histories_in_months_and_under_a_doubtful_header():
    actions = [["one", 0, "B"], ["two", 0, "B"], ["two", 6, "D"]]
    options = "method=duration; end=12"
    matrix = udfs.TRANSITION_ESTIMATE([["name", "t (months)", "rating"], *actions], options)
    assert matrix[1][1] == pytest.approx(np.exp(-1 / 1.5))
    with pytest.raises(udfs.CreditError, match="'Shadow' is not understood"):
        udfs.TRANSITION_ESTIMATE([["name", "t", "Shadow rating"], *actions], options)
