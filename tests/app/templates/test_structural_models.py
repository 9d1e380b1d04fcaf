from math import log
from pathlib import Path

import pytest

import xlcredit_udfs as udfs
from xlcredit.templates.structural_models.rows import ROWS
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.reading import read_contents

BOOK = Path(__file__).parents[3] / "workbooks" / "structural_models.xlsx"


@pytest.fixture(scope="module")
def cells():
    contents = read_contents(Package.open(BOOK))
    return lambda name: [cell for row in contents.grid(contents.named(name)) for cell in row]


def test_the_summary_shows_each_models_own_curve_at_the_horizon(cells):
    place = cells("years").index(cells("horizon")[0])
    assert cells("horizon_spread") == [cells(f"spread_{row.name}")[place] for row in ROWS]
    assert cells("horizon_pd") == [
        cells(f"pd_{row.name}")[place] if row.pd else "n/a" for row in ROWS
    ]


def test_the_curves_are_those_of_the_firm_on_the_sheet(cells):
    years = cells("years")
    first_passage = udfs.BC_SPREAD(years, log(100 / 45), 0.005 - 0.22**2 / 2, 0.22, 0.55)
    assert cells("spread_bc") == pytest.approx([1e4 * spread for spread in first_passage])
    schedule = [[1, 2.25], [2, 2.25], [3, 2.25], [4, 52.25]]
    geske = udfs.GESKE_PD(4, schedule, 100, 0.045, 0.22)
    assert cells("pd_geske")[years.index(4)] == pytest.approx(geske)


@pytest.mark.parametrize(
    ("lower", "higher"),
    [
        ("pd_merton", "pd_bc_bond"),
        ("pd_ebc", "pd_bc"),
        ("pd_bc", "pd_zhou"),
        ("pd_leland", "pd_fan_sundaresan"),
        ("spread_krs", "spread_krs_callable"),
    ],
)
def test_the_models_rank_as_theory_says(cells, lower, higher):
    pairs = list(zip(cells(lower), cells(higher), strict=True))[3:]
    assert all(low < high for low, high in pairs)
