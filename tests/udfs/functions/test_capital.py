import pytest
from scipy.integrate import quad

import xlcredit as x
from xlcredit.published.sources.portfolio import basel_weights


def test_basels_own_table():
    for what, published, ours in basel_weights().rows:
        assert ours == pytest.approx(published, abs=0.01), what


def test_the_floor_and_the_bounds_on_maturity_and_turnover():
    assert x.BASEL_RW([0, 2.9e-6], 0.45) == [x.BASEL_RW(0.0003, 0.45)] * 2
    assert x.BASEL_RW(0, 0.45, floor=0.0005) == x.BASEL_RW(0.0005, 0.45)
    assert x.BASEL_RW(1, 0.45) == 0
    assert x.BASEL_RW(0.01, 0.45, [0.25, 30]) == x.BASEL_RW(0.01, 0.45, [1, 5])
    assert x.BASEL_RW(0.01, 0.45, turnover=80) == x.BASEL_RW(0.01, 0.45)
    with pytest.raises(x.CreditError, match="millions"):
        x.BASEL_RW(0.01, 0.45, turnover=5_000_000)
    with pytest.raises(x.CreditError, match="only to corporates"):
        x.BASEL_RW(0.01, 0.45, kind="mortgage", turnover=5)


def test_the_pools_quantiles_average_to_its_pd_and_its_shortfall():
    assert quad(x.POOL_LOSS, 0, 1, (0.02, 0.1))[0] == pytest.approx(0.02, rel=1e-7)
    worst = quad(x.POOL_LOSS, 0.999, 1, (0.02, 0.1), epsabs=1e-13)[0] / 0.001
    assert x.POOL_SHORTFALL(0.999, 0.02, 0.1) == pytest.approx(worst, rel=1e-7)
    assert x.POOL_LOSS(0.999, [0, 1, 0.02], [0.1, 0.1, 0]) == pytest.approx([0, 1, 0.02])
