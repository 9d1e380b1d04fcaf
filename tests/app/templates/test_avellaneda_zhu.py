"""Calibrate in the Avellaneda-Zhu workbook."""

import pytest

from xlcredit.macros import Ranges
from xlcredit.templates.avellaneda_zhu import INPUTS, calibrate_own_curve, exhibits
from xlcredit_udfs import BARRIER_CALIBRATE


def run(years, probabilities, **settings):
    cells = {"basis": "cumulative", "unit": "decimal", "sigma": 1.0, "sigma_over": "time"}
    cells |= {"years": years, "probabilities": probabilities, **settings}
    lists = {name: cells.get(name) for name in INPUTS}
    return calibrate_own_curve(
        Ranges({k: [[x] for x in v] if isinstance(v, list) else [[v]] for k, v in lists.items()})
    )


def test_results_stand_beside_their_own_years():
    outcome = run(
        [3.0, None, 1.0], [5.0, None, 1.0], unit="percent", sigma_points=[0.0], sigma_values=[2.0]
    )
    _, first, last = BARRIER_CALIBRATE([[1, 0.01], [3, 0.05]], "sigma=2")
    assert outcome.values["barrier"] == [pytest.approx(last[1]), None, pytest.approx(first[1])]
    assert [outcome.values["alpha"], outcome.values["beta"]] == pytest.approx(first[8:10])
    assert outcome.values["chart_barrier"][0] == pytest.approx(-first[8])
    assert "cumulative probabilities as percent" in outcome.status


def test_the_status_reports_a_floor_and_certain_default():
    outcome = run([1.0, 2.0, 3.0], [0.0, 0.5, 1.0], floor=1e-5)
    assert outcome.values["barrier"][2] is None
    assert "reaches 1 at year 3" in outcome.status
    assert "floor raised 1" in outcome.status


@pytest.mark.parametrize(
    ("years", "probabilities", "settings", "words"),
    [
        ([None], [None], {}, "empty"),
        ([1.0, None], [0.01, 0.02], {}, "Row 2"),
        ([1.0, 2.0], [0.01, 0.01], {}, "floor"),
        ([1.0, 2.0], [0.01, 0.02], {"basis": None}, "basis is empty"),
    ],
)
def test_bad_input_is_explained(years, probabilities, settings, words):
    with pytest.raises(ValueError, match=words):
        run(years, probabilities, **settings)


def test_a_bad_column_of_table_1_loses_only_its_own_figure():
    table = [
        ["Year", "w", "x", "y", "z"],
        [1.0, 0.01, 0.01, 0.02, 0.0],
        [2.0, 0.01, 0.02, 0.03, 0.1],
    ]
    volatilities = [["Distance", "Sigma"], [0.0, 1.0]]
    values, problems = exhibits.calibrate(Ranges(table_1=table, volatility_table=volatilities))
    assert set(exhibits.RESULTS) - set(values) == {"figure_baa1"}
    assert len(problems) == 1
    assert "BAA1" in problems[0]
