import pytest

import xlcredit_udfs
from xlcredit.published.sources.high_precision import VALUES

# Closed forms keep nearly every digit; the rest integrate, or take exp of a large number.
TOLERANCES = {"AJD_PD": 1e-13, "CIR_PD": 1e-13, "LELAND_COUPON": 1e-13, "MERTON_SPREAD": 1e-12}


@pytest.mark.parametrize(
    ("name", "arguments"), [(name, case) for name, cases in VALUES.items() for case in cases]
)
def test_functions_match_values_computed_by_other_routes(name, arguments):
    expected = pytest.approx(VALUES[name][arguments], rel=TOLERANCES.get(name, 1e-11), abs=0)
    assert getattr(xlcredit_udfs, name)(*arguments) == expected
