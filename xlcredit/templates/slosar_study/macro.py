"""Calibrate for the study of Slosár's chapter 4."""

from dataclasses import replace
from math import inf
from typing import Any

import numpy as np

from xlcredit.macros import Macro, Outcome, Ranges
from xlcredit.templates._default_tables import SETTINGS, read_ratings, scale, unit_statement
from xlcredit_engine.arrays import Array
from xlcredit_engine.calibration.fit import fit
from xlcredit_engine.calibration.result import Fit
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.errors import CreditError, InputError
from xlcredit_engine.intensity import leverage as intensity
from xlcredit_engine.model import Model
from xlcredit_engine.parameters import NON_NEGATIVE, POSITIVE, REAL, Domain
from xlcredit_engine.structural import collin_dufresne_goldstein as cdg
from xlcredit_engine.structural import firm, leland_by_rule
from xlcredit_udfs.arguments import Scalar, Text

_SHARE = Domain("above 0% and below 100%", 0, 1)
# The cells that every rating has in common, by the models' names for them.
_COMMON = {
    "rate": ("risk_free", firm.POSITIVE_RATE.domain),
    "payout": ("payout_rate", firm.PAYOUT.domain),
    "tax": ("tax_rate", _SHARE),
    "cost": ("bankruptcy_cost", firm.COST.domain),
    "kappa": ("reversion", cdg.KAPPA.domain),
    "nu": ("buffer", REAL),
}
FITS = {
    "leland_optimal": "Leland, optimal debt",
    "leland_base": "Leland, base leverage",
    "cdg": "CDG, base leverage",
    "cdg_reduced": "CDG, reduced leverage",
    "intensity": "Intensity",
}


def _number(label: str, cell: Any, domain: Domain, optional: bool = False) -> Any:
    argument = Scalar(label, "a number", domain=domain)
    return (replace(argument, default=None) if optional else argument).read([[cell]])


def _fit_rating(
    t: Array, rates: Array, leverage: float, held_a: float | None, ranges: Ranges
) -> dict[str, Any]:
    def cell(name: str, domain: Domain, optional: bool = False) -> Any:
        return _number(f"The cell named {name}", ranges.cells(name)[0], domain, optional)

    common = {name: cell(*source) for name, source in _COMMON.items()} | {"leverage": leverage}
    loss: Any = Text("loss", "", "rmse", ("rmse", "mae", "relative")).read(ranges["loss"])
    every_year = FitSettings(loss=loss, max_t=cell("fit_horizon", POSITIVE, True) or inf)
    late_years = replace(
        every_year, min_t=cell("leland_from", NON_NEGATIVE), max_t=cell("leland_to", POSITIVE)
    )
    found: dict[str, Any] = {}
    remarks = []

    def run(name: str, model: Model, settings: FitSettings, **held: float) -> dict[str, float]:
        fixed = {key: v for key, v in (common | held).items() if key in model.parameter_names}
        result: Fit = fit(model, t, rates[None], replace(settings, fixed=fixed))
        if result.failures[0]:
            raise InputError(f"{FITS[name]} cannot be fitted. {result.failures[0]}")
        if result.warnings[0]:
            remarks.append(f"{FITS[name]}: {'; '.join(result.warnings[0])}.")
        values = dict(zip(model.parameter_names, result.parameters[0], strict=True))
        found[f"{name}_rmse"] = result.rmse[0] * scale(ranges)
        return values

    coupons = {
        "leland_base": leland_by_rule.coupon_for_leverage,
        "leland_optimal": leland_by_rule.optimal_coupon,
    }
    for name, coupon in coupons.items():
        values = run(name, leland_by_rule.model_with(coupon), late_years)
        found[f"{name}_sigma"], found[f"{name}_coupon"] = values["sigma"], coupon(*values.values())
    reduced = leverage * cell("leverage_share", Domain("above 0%, up to 100%", 0, 1, False, True))
    found["cdg_sigma"] = run("cdg", cdg.MODEL, every_year)["sigma"]
    found["cdg_reduced_sigma"] = run("cdg_reduced", cdg.MODEL, every_year, leverage=reduced)[
        "sigma"
    ]
    held = {} if held_a is None else {"a": held_a}
    values = run("intensity", intensity.MODEL, every_year, sigma=found["cdg_sigma"], **held)
    found["intensity_a"], found["intensity_c"] = values["a"], values["c"]
    years = np.linspace(0, t[-1], 61)
    found["intensity_negative"] = intensity.negative_probability(years, *values.values()).max()
    found["remarks"] = " ".join(remarks)
    return found


def calibrate(ranges: Ranges) -> Outcome:
    table, used = read_ratings(ranges)
    values: dict[str, list[Any]] = {name: [None] * (used[-1] + 1) for name in RESULTS}
    for index, name, rates, problem in zip(
        used, table.names, table.values, table.problems, strict=True
    ):
        try:
            if problem:
                raise InputError(problem)
            leverage = _number("The base leverage", ranges.cells("base_leverage")[index], _SHARE)
            held_a = _number("The fixed a", ranges.cells("held_a")[index], REAL, optional=True)
            found = _fit_rating(table.t, rates, leverage, held_a, ranges)
        except CreditError as error:
            raise InputError(f"{name} was not calibrated, so nothing was. {error}") from None
        for key, value in (found | {"fitted_ratings": name}).items():
            values[key][index] = value
    noun = "rating" if len(used) == 1 else "ratings"
    status = f"Calibrated {len(used)} {noun}. {unit_statement(table, ranges)}"
    if flagged := sum(map(bool, values["remarks"])):
        status += f" See the remarks on {flagged} of them, on the Tables sheet."
    return Outcome(values, status)


INPUTS = (
    *("ratings", "years", "observed", "base_leverage", "held_a"),
    *("leland_from", "leland_to", "leverage_share"),
    *(name for name, _ in _COMMON.values()),
    *SETTINGS,
)
RESULTS = (
    *("fitted_ratings", "remarks", "leland_optimal_coupon", "leland_base_coupon"),
    *("intensity_a", "intensity_c", "intensity_negative"),
    *(f"{name}_rmse" for name in FITS),
    *(f"{name}_sigma" for name in FITS if name != "intensity"),
)
MACRO = Macro(calibrate, INPUTS, RESULTS)
