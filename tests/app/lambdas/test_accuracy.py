"""The saved names, evaluated in IronCalc, against the engine."""

import pytest

from tests.app.lambdas.cases import edge_cases, random_cases, usual
from tests.app.lambdas.ironcalc_books import results
from xlcredit.lambdas.library import portable_functions
from xlcredit_udfs.arguments import Number
from xlcredit_udfs.hosting import call_from_cell
from xlcredit_udfs.registry import all_functions

# The quadratures use the engine's own nodes, so they meet the closed forms' tolerance too.
TOLERANCE = 1e-9
# A spreadsheet's numbers end near 1E-308, and lose digits just before.
SMALLEST = 1e-290
EVERY_RUN = ["BC_SPREAD", "EBC_PD", "RBC1_PD", "RBC2_SPREAD", "CIR_PD", "LELAND_COUPON", "BASEL_RW"]
# Those that take only a table are in test_arguments.py.
OF_NUMBERS = [
    name
    for name, portable in portable_functions().items()
    if isinstance(portable.function.arguments[0], Number) and not name.startswith("CURVE_")
]


def disagreements(name, cases, folder):
    def agrees(expected, computed):
        if isinstance(expected, float):
            return computed == pytest.approx(expected, rel=TOLERANCE, abs=SMALLEST)
        return computed == expected

    expected = [call_from_cell(name, case)[0][0] for case in cases]
    assert any(isinstance(value, float) for value in expected)
    found = zip(cases, expected, results(all_functions()[name], cases, folder), strict=True)
    return [(case, *pair) for case, *pair in found if not agrees(*pair)]


def cases_of(name, count):
    """IronCalc takes a tenth of a second or more over a long quadrature, so those get few."""
    function = all_functions()[name]
    cases = random_cases(function, count) + edge_cases(function)
    if name == "CREDITGRADES_SPREAD":
        return cases[::4]
    convolved = [case for case in cases if "exact" in case]
    cases = [case for case in cases if case not in convolved[count // 12 :]]
    if name.startswith("LELAND_TOFT"):
        # The engine's formulas divide by the rate twice, and at 1e-6 keep only five digits.
        place = [argument.name for argument in function.arguments].index("rate")
        return [[*c[:place], max(c[place], 1e-3), *c[place + 1 :]] for c in cases]
    return cases


@pytest.mark.parametrize("name", EVERY_RUN)
def test_the_main_functions_agree_with_the_engine(name, tmp_path):
    assert not disagreements(name, cases_of(name, 12), tmp_path)


@pytest.mark.slow
@pytest.mark.parametrize("name", OF_NUMBERS)
def test_every_function_agrees_with_the_engine(name, tmp_path):
    assert not disagreements(name, cases_of(name, 48), tmp_path)


@pytest.mark.parametrize("name", ["BC_PD", "EBC_PD", "RBC2_PD", "CIR_PD", "MERTON_PD"])
def test_tails_keep_their_relative_accuracy(name, tmp_path):
    _, *others = usual(all_functions()[name])
    cases = [[10.0**power, *others] for power in (-9, -6, -3, -2.5, -2, -1, 2, 3)]
    assert not disagreements(name, cases, tmp_path)
