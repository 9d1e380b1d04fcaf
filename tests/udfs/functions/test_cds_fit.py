"""Models fitted to par spreads. The quotes come from CDS_SPREAD on a fine table of the PD."""

from datetime import date

import numpy as np
import pytest

import xlcredit_udfs as x
from xlcredit_engine.errors import InputError

TENORS = [0.5, 1, 2, 3, 5, 7, 10]
FINE = np.concatenate([np.geomspace(1e-9, 0.01, 300)[:-1], np.linspace(0.1, 3.3, 3000) ** 2])


def spreads(pd, parameters, recovery=0.4, rate=0.03, day=None, tenors=TENORS):
    curve = np.column_stack([FINE, pd(FINE, *parameters)]).tolist()
    return x.CDS_SPREAD(tenors, curve, recovery, rate, day)


def table(tenors, quotes):
    return [["tenor", "spread (decimal)"], *map(list, zip(tenors, quotes, strict=True))]


@pytest.mark.parametrize("day", [None, "2024-05-03"])
@pytest.mark.parametrize(
    ("model", "parameters"),
    [("bc", (2.0, 0.2, 1)), ("bc", (0.4, 0.1, 1)), ("ebc", (0.01, 0.1, 0.3, 1))],
)
def test_a_model_is_priced_as_its_tabulated_curve(model, parameters, day):
    options = {"data": "cds", "rate": 0.03, "trade_date": day}
    base = [row[1] for row in x.CREDIT_SENSITIVITY(model, TENORS, [list(parameters)], options)[1:]]
    expected = spreads(getattr(x, f"{model.upper()}_PD"), parameters, day=day)
    assert base == pytest.approx(expected, rel=2e-5)


def test_a_default_at_time_zero_is_paid_for():
    from xlcredit_engine.curves import DiscountCurve
    from xlcredit_engine.instruments.cds.contracts import Contracts
    from xlcredit_engine.instruments.cds.observable import SampledLegs

    class JumpsAtOnce:
        def pd(self, t):
            return np.full_like(t, 0.1)

    swap = Contracts.textbook(np.array([1.0]))
    legs = SampledLegs.of(swap, DiscountCurve.flat(0.05)).legs(JumpsAtOnce())
    assert legs.default_payment == pytest.approx(0.1, rel=1e-12)
    assert legs.annuity == pytest.approx(0.9 * np.exp(-0.05 * np.arange(1, 5) / 4).mean(), 1e-12)


def test_a_fit_recovers_the_parameters():
    quotes = spreads(x.EBC_PD, (1.09, 0.14, 0.25, 1), 0.3, 0.04, "2024-05-03")
    options = "data=cds; recovery=0.3; rate=4%; trade_date=2024-05-03"
    fit = {row[0]: row[1] for row in x.CREDIT_FIT("ebc", table(TENORS, quotes), options)}
    assert [fit["x0"], fit["a"], fit["k"]] == pytest.approx([1.09, 0.14, 0.25], rel=1e-4)
    assert "standard contracts of 2024-05-03" in fit["diagnostics"]


def test_maturity_dates_are_fitted_as_given():
    days = [date(year, 5, 3) for year in (2025, 2026, 2027, 2031)]
    quotes = spreads(x.BC_PD, (2, 0.2, 1), day="2024-05-03", tenors=days)
    fit = x.CREDIT_FIT("bc", table(days, quotes), "data=cds; rate=0.03; trade_date=2024-05-03")
    assert [row[1] for row in fit[1:3]] == pytest.approx([2, 0.2], rel=1e-4)


def test_assumptions_are_stated_and_the_rate_reaches_a_model_that_has_one():
    quotes = table(TENORS, spreads(x.BC_PD, (2, 0.2, 1), rate=0))
    ranked = x.CREDIT_COMPARE(quotes, "data=cds; models=bc,merton")
    assert ranked[1][0] == "bc"
    assert ranked[1][2] < 1e-7
    assert "recovery 0.4; textbook swaps; discount rate 0 assumed" in ranked[1][8]
    pds = [[1, 0.01], [2, 0.03], [5, 0.1]]
    for grid, options in ((quotes, "data=cds; rate=0.02"), (pds, "rate=0.02")):
        assert {row[0]: row[1] for row in x.CREDIT_FIT("merton", grid, options)}["rate"] == 0.02
    assert len(x.CREDIT_COMPARE(pds, "models=bc,merton; rate=0.02")) == 3
    with pytest.raises(InputError, match="no rate"):
        x.CREDIT_FIT("bc", pds, "rate=0.02")
