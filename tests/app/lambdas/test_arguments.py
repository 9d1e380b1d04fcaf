"""A portable function reads its cells as the add-in does, or gives an error."""

import numpy as np
import pytest

from tests.app.lambdas.ironcalc_books import IronCalc, book_with
from xlcredit.xlsx.bare_names import called_in, with_prefixes
from xlcredit_udfs import BC_PD, CURVE_PD, EBC_SPREAD, HAZARD_PD, MERTON_PD
from xlcredit_udfs.hosting import call_from_cell
from xlcredit_udfs.registry import all_functions

PDS = [[1, 0.01], [3, 0.04], [5, 0.09]]
HORIZONS = [0, 0.5, 1, 2, 3, 4.5, 5, 12]


@pytest.fixture
def calculated(tmp_path):
    """The formula in A1, with `rows` from K1 on."""

    def calculate(formula, rows=()):
        book = book_with(names := called_in(formula))
        for row, cells in enumerate(rows, 1):
            for column, cell in enumerate(cells, 11):
                if cell is not None:
                    book.active.cell(row, column, cell)
        book.save(path := tmp_path / "book.xlsx")
        sheet = IronCalc(path)
        sheet.enter("A1", "=" + with_prefixes(formula, dict.fromkeys(names, "XLC.")))
        return sheet

    return calculate


def range_of(rows):
    return f"K1:{chr(ord('K') + len(rows[0]) - 1)}{len(rows)}"


@pytest.mark.parametrize(
    ("formula", "error"),
    [
        ("BC_PD(K1,2,0.2,1)", "#VALUE!"),
        ("BC_PD(5,2,K1,1)", "#VALUE!"),
        ("BC_PD(5,2,,1)", "#VALUE!"),
        ('BC_PD(5,2,"",1)', "#VALUE!"),
        ('BC_PD("five",2,0.2,1)', "#VALUE!"),
        ("BC_PD(TRUE,2,0.2,1)", "#VALUE!"),
        ("BC_PD(-1,2,0.2,1)", "#NUM!"),
        ("BC_PD(5,2,0.2,0)", "#NUM!"),
        ("BC_PD(NA(),2,0.2,1)", "#N/A"),
        ("BC_PD(5,1/0,0.2,1)", "#DIV/0!"),
        ("BC_PD(K1:K3,2,0.2,1)", "#VALUE!"),
        ("BC_PD({1;-1},2,0.2,1)", "#NUM!"),
        ("BC_PD({1;2},{1;2;3},0.2,1)", "#VALUE!"),
        ("BC_SPREAD(5,2,0.2,1,K1)", "#VALUE!"),
        ("BC_SPREAD(5,2,0.2,1,60)", "#NUM!"),
        ('BASEL_RW(0.01,0.45,2.5,"yachts")', "#VALUE!"),
        ('LELAND_DEBT(100,5,0.06,0.2,0.35,0.5,0,"perhaps")', "#VALUE!"),
        ("HAZARD_PD(5,K1)", "#VALUE!"),
        ("CURVE_PD(5,K1)", "#VALUE!"),
        ("CURVE_PD(5,0.02)", "#VALUE!"),
    ],
)
def test_bad_input_and_empty_cells_give_errors(calculated, formula, error):
    assert calculated(formula, [[None], [2], [3]])["A1"] == error


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("EBC_SPREAD(5,1,0.1,0.25,1)", EBC_SPREAD(5, 1, 0.1, 0.25, 1)),
        ("EBC_SPREAD(5,1,0.1,0.25,1,,0.6)", EBC_SPREAD(5, 1, 0.1, 0.25, 1, None, 0.6)),
        ("MERTON_PD(1,100,70,0.03,0.25,,0.08)", MERTON_PD(1, 100, 70, 0.03, 0.25, None, 0.08)),
        ("MERTON_PD(1,100,70,0.03,0.25,0,)", MERTON_PD(1, 100, 70, 0.03, 0.25)),
    ],
)
def test_an_omitted_argument_takes_its_default(calculated, formula, expected):
    assert calculated(formula)["A1"] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("name", "given"),
    [
        ("MERTON_PD", [1, 100, 70, 0.03, 0.25, 0]),
        ("MERTON_PD", [1, 100, 70, 0.03, 0.25]),
        ("BASEL_RW", [0.01, 0.45, 2.5]),
        ("BASEL_RW", [0.01, 0.45]),
        ("LELAND_DEBT", [100, 5, 0.06, 0.2, 0.35, 0.5, 0]),
    ],
)
def test_an_empty_optional_cell_counts_as_in_the_add_in(calculated, name, given):
    [[expected]] = call_from_cell(name, [*given, [[None]]])
    computed = calculated(f"{name}({','.join(map(str, given))},K1)")["A1"]
    assert computed == (expected if isinstance(expected, str) else pytest.approx(expected))


def test_a_column_against_a_row_gives_a_grid(calculated):
    sheet = calculated("BC_PD(K1:K3,L1:M1,0.1,1)", [[1, 1.5, 2], [2], [5]])
    grid = [[sheet[f"{column}{row}"] for column in "AB"] for row in (1, 2, 3)]
    assert np.allclose(grid, BC_PD([[1], [2], [5]], [[1.5, 2]], 0.1, 1), rtol=1e-12, atol=0)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("CURVE_PD", PDS),
        ("CURVE_PD", PDS[::-1]),
        ("CURVE_PD", [[0, 0], *PDS, [None, None]]),
        ("CURVE_PD", [[1, 3, 5], [0.01, 0.04, 0.09]]),
        ("CURVE_PD", [["Years", "Note", "PD"], *([t, "made up", pd] for t, pd in PDS)]),
        ("CURVE_HAZARD", PDS),
        ("HAZARD_PD", [[1, 0.01], [3, 0], [5, 0.09]]),
        ("HAZARD_SPREAD", [["t", "hazard"], *PDS]),
    ],
)
def test_a_table_is_the_same_curve_as_in_the_add_in(calculated, name, rows):
    times = "{" + ";".join(map(str, HORIZONS)) + "}"
    sheet = calculated(f"{name}({times},{range_of(rows)})", rows)
    expected = np.ravel(all_functions()[name]([[t] for t in HORIZONS], rows))
    computed = [sheet[f"A{row}"] for row in range(1, len(HORIZONS) + 1)]
    assert computed == pytest.approx(list(expected), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    "rows",
    [
        [[1, 0.05], [3, 0.04]],
        [[1, 0.01], [1, 0.04]],
        [[1, 0.01], [3, None], [5, 0.09]],
        [[1, 0.01], [3, "n/a"], [5, 0.09]],
        [[-1, 0.01], [3, 0.04]],
        [[1, -0.01], [3, 0.04]],
        [[1, 0.5], [3, 2.5]],
        [[45000, 0.01], [46000, 0.04]],
        [["months", "pd"], [12, 0.01], [36, 0.04]],
        [["t", "pd (%)"], [1, 0.1], [3, 0.4]],
        [["t", "survival"], [1, 0.99], [3, 0.96]],
        [["name", "t", "pd"], ["A", 1, 0.01], ["B", 3, 0.04]],
        [["t", "pd", "pd"], [1, 0.01, 0.02], [3, 0.04, 0.05]],
        [["t", "pd", "unit"], [1, 0.1, "%"], [3, 0.4, "%"]],
        [["t", "pd", "sigma"], [1, 0.01, 0.2], [3, 0.04, 0.3]],
        [[None, "t", "pd"], ["A", 1, 0.01], ["B", 3, 0.04]],
        [[0.01, 0.02], [0.03, 0.04]],
        [[None, None], [None, None]],
    ],
)
def test_any_other_table_gives_an_error(calculated, rows):
    assert str(calculated(f"CURVE_PD(2,{range_of(rows)})", rows)["A1"]).startswith("#")


def test_flat_hazards_are_no_table(calculated):
    assert calculated("HAZARD_PD(5,K1:K2)", [[0.01], [0.02]])["A2"] == pytest.approx(
        HAZARD_PD(5, 0.02), rel=1e-12
    )
    assert calculated("CURVE_PD(4,{1,0.01;3,0.04;5,0.09})")["A1"] == pytest.approx(CURVE_PD(4, PDS))
