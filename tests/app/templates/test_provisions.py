from functools import cache
from pathlib import Path

import pytest

import xlcredit
from xlcredit.published.datasets import MOODYS_OBSERVED, as_table
from xlcredit.templates.provisions import example
from xlcredit.templates.provisions.macro import MACRO
from xlcredit.xlsx.package import Package
from xlcredit.xlsx.reading import read_contents

SCENARIOS = [["name", "weight", "z1", "z2", "z3"]]
SCENARIOS += [[name, weight, *z] for name, (weight, z) in example.SCENARIOS.items()]


@cache
def stored():
    return read_contents(Package.open(Path(__file__).parents[3] / "workbooks" / "provisions.xlsx"))


def cells(name):
    return stored().grid(stored().named(name))


def column(grid):
    return [row[0] for row in grid]


def calibrated(**changes):
    result = MACRO.run({name: cells(name) for name in MACRO.names} | changes)
    return result, {write.name: column(write.values) for write in result.writes}


def test_the_workbook_agrees_with_the_commands_and_adds_up():
    loans = example.loans()
    tape = [list(loans), *map(list, zip(*loans.values(), strict=True))]
    scale = xlcredit.fit(as_table(MOODYS_OBSERVED), "ebc", scale=True)
    expected = [row["ecl"] for row in xlcredit.ecl(tape, scale, SCENARIOS).records()]
    assert column(cells("loan_ecl"))[: len(expected)] == pytest.approx(expected, rel=1e-4)
    total = cells("stage_ecl")[-1][0]
    for name in ("loan_ecl", "rating_ecl", "case_shares"):
        assert sum(filter(None, column(cells(name)))) == pytest.approx(total, rel=1e-12)
    row = loans["loan"].index(cells("audit_loan")[0][0].partition(":")[0])
    assert cells("audit_ecl_12m")[0] == pytest.approx(cells("loan_ecl_12m")[row])
    assert cells("audit_ecl_lifetime")[0] == pytest.approx(cells("loan_ecl_lifetime")[row])


def test_a_pasted_matrix_and_tape_with_a_gap_and_a_bad_loan():
    matrix = [["From/to", "A", "B", "D", "NR"], ["A", 90, 5, 0, 5], ["B", 5, 80, 5, 10]]
    tape = [
        ["Facility", "Grade", "Outstanding", "Interest rate", "Remaining term", "LGD"],
        ["one", "B", 1000, 0.05, 1, 0.4],
        [],
        ["two", "C", 500, 0.05, 1, 0.4],
        ["three", "B", 2000, 0.05, 1, 0.4],
    ]
    empty = {name: [[None]] for name in ("scenario_names", "scenario_weights", "factors")}
    result, written = calibrated(agency_table=matrix, loans=tape, withdrawn="stay", **empty)
    assert written["loan_ecl"][:5] == pytest.approx([20, None, None, 40, None])
    assert "leave out 1 of 3 loans" in result.status
    assert "no curve for 'C'" in result.problems[0]
    assert "left in the rating" in written["table_reading"][0]
    assert written["audit_loan"][0].startswith("three")


def test_cecl_provides_for_the_whole_life():
    _, written = calibrated(basis="CECL", curve_source="table", audit_choice="nobody")
    assert written["loan_ecl"] == written["loan_ecl_lifetime"]
    assert "0 loans are called 'nobody'" in written["audit_loan"][0]


@pytest.mark.parametrize("name", ["under_loans", "under_agency_table", "beside_loans"])
def test_a_paste_that_does_not_fit_is_refused(name):
    with pytest.raises(xlcredit.CreditError, match=r"runs past|room for 13 columns"):
        calibrated(**{name: [["L501"]]})
