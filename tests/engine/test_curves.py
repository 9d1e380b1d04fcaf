"""One interface under every pricer, and one meaning for a table that we returned."""

import numpy as np
import pytest
from scipy.integrate import quad

import xlcredit as x
from xlcredit_engine.catalog import model_named
from xlcredit_engine.curves import DensityCurve, FlatHazard, HazardCurve

TIMES, PDS = np.array([1.0, 5, 10]), np.array([0.02, 0.2, 0.3])
CURVES = {
    "flat": FlatHazard(0.03),
    "hazard": HazardCurve.from_pds(TIMES, PDS),
    "density": DensityCurve(TIMES, PDS),
    "model": model_named("bc").curve(2.07, 0.23, 1.0),
    "model with no hazard": model_named("creditgrades").curve(25.0, 0.4, 30.0, 0.5, 0.3),
}
BONDS = [[1, 0.05, 95], [5, 0.055, 75], [10, 0.06, 62]]


@pytest.mark.parametrize("curve", CURVES.values(), ids=list(CURVES))
def test_the_hazard_integrates_to_the_forward_pd(curve):
    integral = quad(curve.hazard, 0.5, 12, points=TIMES)[0]
    assert curve.forward_pd(12.0, 0.5) == pytest.approx(-np.expm1(-integral), rel=1e-8)
    assert curve.survival(3.0) + curve.pd(3.0) == pytest.approx(1)
    assert np.exp(-3 * curve.spread(3.0, 0.6)) == pytest.approx(1 - 0.6 * curve.pd(3.0))


@pytest.mark.parametrize("t", [0, 0.5, 3, 7.25, 10])
def test_a_table_of_densities_is_the_same_curve_to_every_function(t):
    table = x.HW_BOOTSTRAP(BONDS, 0.4, 0.035)
    times, pds = zip((0, 0), *((row[0], row[2]) for row in table[1:]), strict=True)
    assert x.CURVE_PD(t, table) == x.HAZARD_PD(t, table) == pytest.approx(np.interp(t, times, pds))
    assert x.CDS_SPREAD(t, table, 0.4, 0.035) == pytest.approx(
        x.HW_CDS_SPREAD(t, table, 0.4, 0.035, 0, 4), rel=1e-9
    )


def test_a_standard_contract_on_densities_agrees_with_a_fine_table_of_pds():
    table = x.HW_BOOTSTRAP(BONDS, 0.4, 0.035)
    t = np.arange(1, 1001) / 100
    fine = np.column_stack([t, x.CURVE_PD(t, table)]).tolist()
    spreads = [x.CDS_SPREAD([1, 3, 7], curve, 0.4, 0.035, "2024-05-03") for curve in (table, fine)]
    assert spreads[0] == pytest.approx(spreads[1], rel=1e-6)


@pytest.mark.parametrize("kind", ["points", "hazards", "densities"])
def test_a_barrier_and_its_table_follow_the_curve_that_went_in(kind):
    source = {
        "points": [[1, 0.02], [5, 0.2]],
        "hazards": x.CDS_BOOTSTRAP([[1, 0.02], [5, 0.06]], 0.4, 0.03),
        "densities": x.HW_BOOTSTRAP(BONDS, 0.4, 0.035),
    }[kind]
    table, t = x.BARRIER_CALIBRATE(source), [1.7, 2.5, 4.2]
    assert x.BARRIER_PD(t, table) == pytest.approx(x.CURVE_PD(t, table), abs=3e-6)
    assert x.BARRIER_PD(t, source) == pytest.approx(x.CURVE_PD(t, table), abs=3e-6)
    if kind != "points":
        assert x.CURVE_PD(t, table) == pytest.approx(x.CURVE_PD(t, source), abs=1e-6)
