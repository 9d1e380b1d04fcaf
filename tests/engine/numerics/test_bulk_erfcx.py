import mpmath as mp
import numpy as np
import pytest

from tools.fit_erfcx import fit
from xlcredit_engine.numerics.bulk_erfcx import _DENOMINATOR, _NUMERATOR, erfcx_of_size


def test_a_long_array_is_right_to_rounding():
    z = np.concatenate([np.linspace(0, 12, 3000), np.geomspace(1e-12, 1e24, 1000)])
    with mp.workdps(80):
        exact = [float(mp.erfc(x) * mp.exp(mp.mpf(x) ** 2)) for x in z[::5]]
    assert erfcx_of_size(-z)[::5] == pytest.approx(exact, rel=2e-15, abs=0)


def test_huge_and_infinite_values_do_not_overflow():
    values = erfcx_of_size(np.append(np.zeros(5000), [1e200, np.inf]))
    assert values[-3:] == pytest.approx([1, 1e-200 / np.sqrt(np.pi), 0], rel=1e-14, abs=0)


@pytest.mark.slow
def test_the_constants_are_those_of_their_script():
    numerator, denominator, _ = fit()
    assert [*numerator, *denominator] == pytest.approx([*_NUMERATOR, *_DENOMINATOR], rel=1e-12)
