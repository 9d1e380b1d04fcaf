"""Expected credit loss and CVA on one exposure, and a curve under a scenario."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array, first_true
from xlcredit_engine.curves import DefaultCurve
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import FRACTION, INTEREST_RATE, POSITIVE, RECOVERY
from xlcredit_engine.provisions.losses import Periods, cva, effective_discount
from xlcredit_engine.provisions.scenarios import NO_SHIFT, Scenario
from xlcredit_udfs.arguments import Number, Range, Scalar, Text
from xlcredit_udfs.cells import Grid, is_empty, table_of
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.bonds import CURVE, EXAMPLE_PDS
from xlcredit_udfs.functions.cds.terms import DISCOUNT
from xlcredit_udfs.functions.transitions import CATEGORY, RHO
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.discount import Discounting
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Column, read_records
from xlcredit_udfs.reading.scenarios import factors_by_year, read_scenarios

_AMOUNTS = (
    *("ead", "exposure at default", "expected exposure", "expected positive exposure", "ee", "epe"),
    *("amount owed", "owed", "amount", "balance", "outstanding"),
)
_EXPOSURE_COLUMNS = (
    Column("t", ("year", "years", "month", "months", "period end", "end"), "time"),
    Column("exposure", _AMOUNTS),
)


def period_table(
    curve: DefaultCurve,
    t: Array,
    exposure: Array,
    lgd: Any,
    discount: Array,
    scenarios: tuple[Scenario, ...],
) -> Grid:
    """Every term of the sum, for each scenario in turn."""
    table: Grid = []
    for scenario in scenarios:
        periods = _periods(curve, scenario, t, exposure * lgd * discount)
        columns = {
            "t": t,
            "pd": periods.pd,
            "period_pd": periods.period_pd,
            "period_pd_12m": periods.period_pd_12m,
            "exposure": exposure,
            "lgd": lgd,
            "discount": discount,
            "ecl_12m": periods.ecl_12m,
            "ecl_lifetime": periods.ecl,
        }
        if scenario is not NO_SHIFT:
            columns |= {"scenario": scenario.name, "weight": scenario.weight}
        table += table_of(columns)[1 if table else 0 :]
    return table


def _periods(curve: DefaultCurve, scenario: Scenario, t: Array, discounted_loss: Array) -> Periods:
    return Periods(scenario.pd(curve, t), scenario.pd(curve, 1.0), discounted_loss)


def _profile(grid: Grid) -> tuple[Array, Array]:
    """Rising times, and the exposure at each, from two columns or two rows."""
    if len(grid) == 2 < len(grid[0]) and not isinstance(grid[0][1], str):
        grid = [list(row) for row in zip(*grid, strict=True)]
    records = read_records(grid, _EXPOSURE_COLUMNS, Hints(name="exposure", takes_options=False))
    records.require_sound("exposure")
    # "Discounted EE" would be discounted twice, and one number has no room for a warning.
    if doubts := records.account.warnings:
        said = doubts[0].partition(": ")[0]
        raise InputError(f"In exposure, {said}. Head the columns t and exposure.")
    t, exposure = records["t"], records["exposure"]
    if (i := first_true(np.diff(t) <= 0)) is not None:
        raise DomainError(f"In exposure, t = {t[i + 1]:g} follows {t[i]:g}. The times must rise.")
    if t[-1] <= 0:
        raise DomainError("In exposure, there is no time after 0. Add the periods' ends.")
    if (i := first_true(exposure < 0)) is not None:
        raise DomainError(
            f"The exposure at t = {t[i]:g} is {exposure[i]:g}. Give what is owed to you, 0 or more."
        )
    return t, exposure


def _ecl(
    curve: DefaultCurve,
    profile: Grid,
    lgds: Grid,
    rate: float,
    options: Mapping[str, Any],
    cases: Grid | None,
) -> Grid:
    t, exposure = _profile(profile)
    lgd = np.ravel(Number("lgd", "", domain=FRACTION).read([_filled(lgds)]))
    if len(lgd) not in (1, len(t)):
        raise InputError(f"lgd has {len(lgd)} values for {len(t)} periods. Give one, or one each.")
    lgd = np.broadcast_to(lgd, t.shape)
    discount = effective_discount(t, rate, options["compounding"])
    scenarios: tuple[Scenario, ...] = (NO_SHIFT,)
    notes = ""
    if cases is not None:
        hints = Hints(name="scenarios", takes_options=False)
        read = read_scenarios(cases, hints, options["rho"])
        scenarios, notes = read.cases, " ".join([*read.notes, *(f"{w}." for w in read.warnings)])
    elif options["rho"] is not None:
        raise InputError("The option rho is for scenarios. Give them, or leave it out.")
    if options["output"] == "periods":
        return period_table(curve, t, exposure, lgd, discount, scenarios)
    each = [_periods(curve, scenario, t, exposure * lgd * discount) for scenario in scenarios]
    sums = np.array([[periods.ecl_12m.sum(), periods.ecl.sum()] for periods in each])
    weighted = np.array([scenario.weight for scenario in scenarios]) @ sums
    rows = [["name", "value"], ["ecl_12m", weighted[0]], ["ecl_lifetime", weighted[1]]]
    for scenario, (short, whole) in zip(scenarios, sums, strict=True):
        if scenario is not NO_SHIFT:
            rows += [[f"ecl_12m_{scenario.name}", short], [f"ecl_lifetime_{scenario.name}", whole]]
    return rows if cases is None else [*rows, ["diagnostics", notes]]


def _filled(grid: Grid) -> list[Any]:
    """A row or a column, without the empty cells at its end."""
    if min(len(grid), len(grid[0])) > 1:
        raise InputError("Give z or lgd as one row or one column, not as a block of cells.")
    cells = [cell for row in grid for cell in row]
    while is_empty(cells[-1]):
        cells.pop()
    return cells


def _shift(curve: DefaultCurve, factors: Grid, rho: float) -> Grid:
    z = factors_by_year(np.ravel(Number("z", "").read([_filled(factors)])).tolist(), "The range")
    # A table's last hazard goes on for ever, so its last period must be past the shift.
    t = np.union1d(curve.knots, np.arange(1.0, len(z) + 2))
    return table_of({"t": t, "pd": Scenario("", 1.0, z, rho).pd(curve, t)})


def _cva(curve: DefaultCurve, profile: Grid, recovery: float, rate: Discounting) -> float:
    return cva(curve, *_profile(profile), recovery, rate.curve())


FUNCTIONS = [
    Function(
        "CURVE_SHIFT",
        CATEGORY,
        "A default curve in a scenario of good or bad years.",
        (CURVE, Range("z", "The common factor of each year from the first; below 0 is bad"), RHO),
        _shift,
        (EXAMPLE_PDS, [[-2, -1]], 0.12),
        "Columns `t` and `pd`, at the curve's own times and at each year of the shift. Each of "
        "those years' conditional PDs is shifted, and later years keep their hazard. A z of 0 is "
        "the median year, which has fewer defaults than the average one.",
    ),
    Function(
        "CREDIT_ECL",
        CATEGORY,
        "The twelve-month and lifetime expected credit loss of one exposure.",
        (
            CURVE,
            Range("exposure", "Rows of t and the amount owed on a default in the period up to t"),
            Range("lgd", "Loss given default, as a decimal: one value, or one for each period"),
            Scalar(
                "effective_rate",
                "The effective interest rate, as a decimal, compounded yearly",
                domain=INTEREST_RATE,
            ),
            Options(
                settings=(
                    Text("output", "The totals, or every period", "totals", ("totals", "periods")),
                    Scalar("compounding", "Times a year that the rate compounds", 1.0, POSITIVE),
                    replace(
                        RHO,
                        help="The correlation of scenarios that have no rho; by default 0.12",
                        default=None,
                    ),
                )
            ),
            Range("scenarios", "Columns name, weight, z1, z2, ... and rho", None),
        ),
        _ecl,
        (EXAMPLE_PDS, [[1, 1060], [2, 720], [3, 370]], 0.45, 0.06),
        "Rows `ecl_12m` and `ecl_lifetime`; with scenarios they are the weighted losses, and each "
        "scenario's follow, then `diagnostics`. "
        "With `output=periods`, a row per period: `t`, the cumulative `pd`, "
        "`period_pd`, its part within twelve months `period_pd_12m`, `exposure`, `lgd`, "
        "`discount`, `ecl_12m` and `ecl_lifetime`, then any `scenario` and its `weight`. A loss is "
        "discounted from the end of its period.",
        cached=True,
    ),
    Function(
        "CREDIT_CVA",
        CATEGORY,
        "The unilateral credit valuation adjustment of an exposure profile.",
        (
            CURVE,
            Range("exposure", "Rows of t and the expected positive exposure at t, undiscounted"),
            Scalar("recovery", RECOVERY.meaning, domain=RECOVERY.domain),
            DISCOUNT,
        ),
        _cva,
        (EXAMPLE_PDS, [[0, 0], [1, 100], [3, 120], [5, 0]], 0.4, 0.03),
        "Exposure is linear between its times, level before the first and 0 after the last, and "
        "independent of default. Use a risk-neutral curve, as from `CDS_BOOTSTRAP`.",
    ),
]
