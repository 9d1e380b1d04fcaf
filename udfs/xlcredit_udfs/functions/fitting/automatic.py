"""A fit by a model's name, which may be "auto"."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Index
from xlcredit_engine.calibration.choice import (
    FOR_DEFAULT_RATES,
    FOR_SPREADS,
    Entry,
    choose,
    least_variances,
)
from xlcredit_engine.calibration.result import Fit
from xlcredit_engine.catalog import model_named
from xlcredit_engine.errors import InputError
from xlcredit_engine.model import Model
from xlcredit_udfs.functions.fitting.curves import firms_of, fit_curves
from xlcredit_udfs.functions.fitting.results import FittedCurves
from xlcredit_udfs.functions.fitting.settings import FIT_SETTINGS
from xlcredit_udfs.options import unknown_option
from xlcredit_udfs.reading.curve_table import CurveTable

AUTO = "auto"
# A history's model is chosen on at most this many of its dates.
_DATES_TRIED = 12


def is_auto(name: str) -> bool:
    return name.strip().lower() == AUTO


def title_of(models: tuple[Model, ...]) -> str:
    return f"{models[0].title} model" if len(models) == 1 else "simplest adequate model"


def models_named(name: str, options: Mapping[str, Any]) -> tuple[Model, ...]:
    """The model of that name, or those that "auto" chooses from."""
    if not is_auto(name):
        return (model_named(name),)
    models = tuple(map(model_named, FOR_DEFAULT_RATES if options["data"] == "pd" else FOR_SPREADS))
    parameters = {name for model in models for name in model.parameter_names}
    for option in options["others"]:
        if option.removesuffix("_min").removesuffix("_max") not in parameters:
            raise unknown_option(option, [setting.name for setting in FIT_SETTINGS])
    if options["others"] or options["shared"] or options["ordered"]:
        raise InputError(
            "With auto the model is not known beforehand, so its parameters cannot be held, "
            "bounded, shared or ordered. Name a model, or use scale=true for ratings in order."
        )
    return tuple(model for model in models if model.grading or not options["scale"])


def fit_named(
    name: str,
    table: CurveTable,
    options: Mapping[str, Any],
    chosen: Mapping[str, str] | None = None,
) -> FittedCurves:
    """`chosen` is `models_of_histories` for the whole table, if this is a part of it."""
    models = models_named(name, options)
    if len(models) == 1:
        return fit_curves(models[0], table, options)
    if options["scale"]:
        return _best_scale(models, table, options)
    chosen = models_of_histories(table, options) if chosen is None else chosen
    alone = [np.array([row]) for row, each in enumerate(table.names) if each not in chosen]
    winners, fitted = _contest(models, table, options, alone, chosen)
    by_row = {int(rows[0]): winner for rows, winner in zip(alone, winners, strict=True)}
    fits = [fitted[by_row.get(row) or chosen[each]].fit for row, each in enumerate(table.names)]
    return replace(fitted[models[0].name], models=models, fits=fits)


def models_of_histories(table: CurveTable, options: Mapping[str, Any]) -> dict[str, str]:
    """One model for each name that has several dates."""
    rows_of = defaultdict(list)
    for row, name in enumerate(table.names if table.dates else ()):
        rows_of[name].append(row)
    samples = {name: _sample(table, rows) for name, rows in rows_of.items() if len(rows) > 1}
    if not samples:
        return {}
    sample = table.take(np.concatenate(list(samples.values())).tolist()).unpacked()
    ends = np.cumsum([len(rows) for rows in samples.values()])
    groups = np.split(np.arange(ends[-1]), ends[:-1])
    winners, _ = _contest(models_named(AUTO, options), sample, options, groups, {})
    return dict(zip(samples, winners, strict=True))


def _sample(table: CurveTable, rows: list[int]) -> Index:
    """Evenly spread dates, among those with the usual number of figures or more."""
    counts = np.isfinite(table.values[rows]).sum(axis=1) * [not table.problems[row] for row in rows]
    full = np.array(rows)[counts >= np.median(counts)]
    return full[np.linspace(0, len(full) - 1, min(len(full), _DATES_TRIED)).round().astype(int)]


def _contest(
    models: tuple[Model, ...],
    table: CurveTable,
    options: Mapping[str, Any],
    groups: list[Index],
    chosen: Mapping[str, str],
) -> tuple[list[str], dict[str, FittedCurves]]:
    """Each group's model, and each model's fits, which cover the names `chosen` for it too."""
    least = least_variances(firms_of(table, options), options["data"] == "pd")
    floors = [float(least[rows].mean()) for rows in groups]
    entries: list[dict[str, Entry]] = [{} for _ in groups]
    fitted: dict[str, FittedCurves] = {}
    for model in models:
        wanted = np.array([chosen.get(name) == model.name for name in table.names])
        size = sum(parameter.held_value is None for parameter in model.parameters)
        for rows, known, floor in zip(groups, entries, floors, strict=True):
            wanted[rows] = not any(e.free < size and e.is_unbeatable(floor) for e in known.values())
        fitted[model.name] = fit_curves(model, table, options, wanted)
        for rows, known in zip(groups, entries, strict=True):
            if (done := _done(fitted[model.name].fit, rows)).size:
                known[model.name] = Entry.of(fitted[model.name].fit, done)
    winners = [
        list(known)[choose(list(known.values()), floor)] if known else models[0].name
        for known, floor in zip(entries, floors, strict=True)
    ]
    return winners, fitted


def _best_scale(
    models: tuple[Model, ...], table: CurveTable, options: Mapping[str, Any]
) -> FittedCurves:
    scales = [fit_curves(model, table, options) for model in models]
    best = scales[0]
    if (rows := _done(best.fit, np.arange(len(best.fits)))).size:
        least = least_variances(firms_of(best.table, best.options), options["data"] == "pd")
        entries = [Entry.of(scale.fit, rows).pooled(len(rows)) for scale in scales]
        best = scales[choose(entries, float(least[rows].mean()))]
    return replace(best, models=models)


def _done(result: Fit, rows: Index) -> Index:
    return rows[np.isfinite(result.rmse[rows])]
