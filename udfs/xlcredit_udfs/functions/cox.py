"""Simulated default times for any of the stochastic intensities."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.catalog import models
from xlcredit_engine.errors import InputError
from xlcredit_engine.intensity import cox
from xlcredit_engine.intensity.factor_model import FactorModel
from xlcredit_engine.intensity.factors import FactorSum
from xlcredit_engine.parameters import NON_NEGATIVE, TIME, Domain
from xlcredit_udfs.arguments import Count, Number, Range, Scalar, Text
from xlcredit_udfs.cells import CellError, Grid
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.fitting.sensitivity import read_parameters
from xlcredit_udfs.functions.stochastic_intensity import CATEGORY
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.factors import read_factors

_HEADER = (
    *("t", "pd", "std_error", "formula", "smoothed", "smoothed_std_error"),
    *("survival_claim", "claim_std_error", "negative_share"),
)
_NO_FORMULA = CellError(
    "#NUM!", "The hazard turns negative before this horizon, so the formula gives no probability."
)


def _intensity(name: str, grid: Grid) -> tuple[FactorSum, float]:
    """The factors, and the correlation of the first two."""
    known = {key: model for key, model in models().items() if isinstance(model, FactorModel)}
    chosen = Text("model", "", choices=(*known, "factors")).read(name)
    if chosen not in known:
        return read_factors(grid, "parameters"), 0.0
    model = known[chosen]
    values = read_parameters(model, grid)
    return model.factors(*values), dict(zip(model.parameter_names, values, strict=True)).get(
        "rho", 0.0
    )


def _simulate(name: str, t: Values, grid: Grid, options: Mapping[str, Any]) -> Grid:
    t, (intensity, rho) = np.ravel(t), _intensity(name, grid)
    if options["output"] == "times" and len(t) > 1:
        raise InputError("With output=times, t is the one horizon up to which paths are followed.")
    sample = cox.simulate(intensity, t, options["paths"], options["seed"], options["step"], rho)
    if options["output"] == "times":
        paths = enumerate(sample.default_times.tolist(), 1)
        return [
            ["path", "time", "defaulted"],
            *([path, min(time, t[0]), int(time <= t[0])] for path, time in paths),
        ]
    formula, start = -np.expm1(intensity.log_survival(t)), intensity.negative_hazard_from()
    rows: Grid = [[*_HEADER]]
    for i, horizon in enumerate(t):
        exact = [formula[i], *sample.smooth_pd[i]] if horizon <= start else [_NO_FORMULA] * 3
        rows.append(
            [horizon, *sample.pd[i], *exact, *sample.survival_claim[i], sample.negative_share[i]]
        )
    return rows


FUNCTIONS = [
    Function(
        "COX_SIMULATE",
        CATEGORY,
        "Seeded simulation of default times under a stochastic intensity, with standard errors.",
        (
            Text("model", "vasicek, cir, ajd, affine, correlated_cir, jarrow_yildirim, or factors"),
            Number.of(TIME),
            Range(
                "parameters",
                "Values in the model's order, name and value pairs, or a CREDIT_FIT; for the "
                "model factors, the table that AFFINE_FACTORS takes",
            ),
            Options(
                settings=(
                    Count(
                        "paths",
                        "The number of paths",
                        20_000,
                        Domain("from 2 to 1,000,000", 2, 1e6, True, True),
                    ),
                    Count("seed", "The same seed gives the same paths", 1, NON_NEGATIVE),
                    Scalar(
                        "step",
                        "The longest time step, in years",
                        0.05,
                        Domain("above 0, up to 1", 0, 1, includes_high=True),
                    ),
                    Text(
                        "output",
                        "curve gives a row per horizon; times gives a row per path",
                        "curve",
                        ("curve", "times"),
                    ),
                )
            ),
        ),
        _simulate,
        ("cir", [[1], [5]], [[0.02, 0.5, 0.03, 0.1]], "paths=5000; seed=7"),
        "A row per horizon: `t`; `pd`, the share of paths in default, and its `std_error`; the "
        "`formula`'s PD; `smoothed`, the mean of each path's own PD, and `smoothed_std_error`; "
        "`survival_claim`, the value of 1 paid on survival at the model's short rate (0 if it has "
        "none), and `claim_std_error`; and `negative_share`, the paths whose intensity has been "
        "below 0. With `output=times`, a row per path: `path`, `time` and `defaulted`, which is 0 "
        "for a path that reached `t`.",
        cached=True,
    )
]
