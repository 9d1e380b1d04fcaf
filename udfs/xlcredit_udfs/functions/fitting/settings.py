"""The options of a fit, and their translation for the engine."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from math import inf
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.model import Model
from xlcredit_engine.parameters import NON_NEGATIVE, POSITIVE, Domain
from xlcredit_udfs.arguments import Argument, Count, Flag, Number, Scalar, Text
from xlcredit_udfs.functions.fitting.data_kinds import DATA_SETTINGS, model_rate
from xlcredit_udfs.options import Options, unknown_option
from xlcredit_udfs.reading.hints import READER_SETTINGS


@dataclass(frozen=True)
class Words(Argument):
    """A list typed with commas or spaces between its items."""

    def read(self, value: Any) -> tuple[str, ...]:
        if isinstance(value, list | tuple | np.ndarray):
            return tuple(str(item).lower() for item in np.ravel(value))
        return tuple(re.findall(r"[^\s,]+", str(self._single(value)).lower()))


@dataclass(frozen=True)
class _Sizes(Argument):
    """Sizes of cohorts, as one number or a list."""

    def read(self, value: Any) -> tuple[float, ...]:
        if isinstance(value, str) and re.fullmatch(r"\d{1,3}(,\d{3})+", value.strip()):
            raise InputError(
                f"{self.name}={value} may be one number or several. Write "
                f"{value.replace(',', '')}, or put a space after each comma."
            )
        items = (
            re.findall(r"[^\s,]+", value) if isinstance(value, str) else np.ravel(value).tolist()
        )
        size = Scalar(self.name, "a number of firms", domain=Domain("1 or more", 1, inf, True))
        return tuple(size.read(item) or 0.0 for item in items)


FIT_SETTINGS: tuple[Argument, ...] = (
    *DATA_SETTINGS,
    Text(
        "loss",
        "What is minimised; relative is the root mean square of model / data - 1, and likelihood "
        "counts each period's defaults among the firms",
        "rmse",
        ("rmse", "mae", "relative", "likelihood"),
    ),
    _Sizes(
        "firms",
        "The number of firms behind default rates: one for all curves, or one each; or give the "
        "table a firms column",
        (),
    ),
    Flag("scale", "Fit the rows together as one rating scale, whose curves never cross", False),
    Scalar("max_t", "Fit only horizons up to this many years", None, POSITIVE),
    Scalar("min_t", "Fit only horizons from this many years", None, NON_NEGATIVE),
    Words("weights", "A weight per horizon, shortest first; or give the table a weight column", ()),
    Words("shared", "Parameters that take one value for all curves, such as a", ()),
    Flag("ordered", "Keep the long-run PD from falling down the table, best rating first", False),
    Text(
        "method",
        "global finds the best fit; random is Katz and Shokhirev's random search",
        "global",
        ("global", "random"),
    ),
    Count(
        "trials", "Trials of the random search", 10_000, Domain("from 1 to 1,000,000", 0, 1e6 + 1)
    ),
    Count("seed", "Seed of the random search", 0, NON_NEGATIVE),
    *READER_SETTINGS,
)

FIT_OPTIONS = Options(
    settings=FIT_SETTINGS,
    others="For any parameter, such as a: a=0.2 fixes it, a=free fits one that is normally fixed, "
    "and a_min=0 or a_max=1 bounds it",
)


def parameter_options(model: Model) -> list[str]:
    return [name + ending for name in model.parameter_names for ending in ("", "_min", "_max")]


def engine_settings(model: Model, options: Mapping[str, Any]) -> FitSettings:
    """The settings for `model`, apart from what is observed."""
    others, known = options["others"] | model_rate(model, options), parameter_options(model)
    for name in others:
        if name not in known:
            if name == "rate":
                raise InputError(
                    f"The {model.title} model has no rate. If the figures are CDS spreads add "
                    "data=cds; otherwise leave it out."
                )
            raise unknown_option(name, [*(s.name for s in FIT_SETTINGS), *model.parameter_names])
    for name in options["shared"]:
        if name not in model.parameter_names:
            raise InputError(
                f"shared={name} names no parameter of the {model.title} model. "
                f"Choose from: {', '.join(model.parameter_names)}."
            )
    fixed, freed, bounds = {}, [], {}
    for parameter in model.parameters:
        name, domain = parameter.name, parameter.domain
        if str(others.get(name)).strip().lower() == "free":
            freed.append(name)
        elif name in others:
            fixed[name] = _number(name, others[name], domain)
        if f"{name}_min" in others or f"{name}_max" in others:
            low, high = (
                _number(key, others[key], domain, edges=True) if key in others else missing
                for key, missing in ((f"{name}_min", -inf), (f"{name}_max", inf))
            )
            bounds[name] = low, high
    return FitSettings(
        loss=options["loss"],
        min_t=options["min_t"] or 0.0,
        max_t=options["max_t"] or inf,
        fixed=fixed,
        freed=tuple(freed),
        bounds=bounds,
        shared=tuple(dict.fromkeys(options["shared"])),
        ordered=options["ordered"],
        scale=options["scale"],
        method=options["method"],
        trials=options["trials"],
        seed=options["seed"],
    )


def given_weights(options: Mapping[str, Any], horizons: int) -> Array | None:
    if not options["weights"]:
        return None
    weights = Number("weights", "", domain=NON_NEGATIVE).read(list(options["weights"]))
    if len(weights) != horizons:
        raise InputError(
            f"There are {len(weights)} weights for {horizons} horizons. Give one for each."
        )
    if not weights.any():
        raise DomainError("Every weight is 0. Give at least one horizon a positive weight.")
    return weights


def _number(name: str, value: Any, domain: Domain, edges: bool = False) -> float:
    if edges:
        domain = Domain(domain.words, domain.low, domain.high, True, True)
    number = Scalar(name, "a number", domain=domain).read(value)
    assert number is not None
    return number
