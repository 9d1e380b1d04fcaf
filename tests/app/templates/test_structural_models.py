from math import log
from pathlib import Path

import pytest

import xlcredit_udfs as udfs
from xlcredit.formulas.document import Document
from xlcredit.templates.structural_models import SOLVED_AT_ONCE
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


def test_a_row_that_is_solved_at_once_has_each_horizons_own_value(cells):
    tree = 100, 50, 0.045, 0.22, 0.04, 2.25, 0.3
    alone = [udfs.ANDERSON_SUNDARESAN_PD(t, *tree) for t in cells("years")]
    assert cells("pd_anderson_sundaresan") == pytest.approx(alone, rel=1e-9)


def test_an_empty_or_impossible_horizon_spoils_no_other(cells):
    document = Document.open(BOOK)
    contents = document.contents
    *_, impossible, empty = contents.named("years").cells()
    document.write({impossible: -1.0, empty: None})
    document.recalculate()
    for name in SOLVED_AT_ONCE:
        (spreads,) = contents.grid(contents.named(f"spread_{name}"))
        assert spreads[:-2] == pytest.approx(cells(f"spread_{name}")[:-2], rel=1e-6, abs=1e-6)
        assert spreads[-2:] == ["#NUM!", ""]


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
