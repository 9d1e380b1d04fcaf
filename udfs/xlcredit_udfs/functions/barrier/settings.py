"""The options of the BARRIER functions, and the default index that they describe."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import BELOW_ONE, NON_NEGATIVE, POSITIVE, Domain
from xlcredit_engine.structural.barrier.calibration import METHODS
from xlcredit_engine.structural.barrier.index import Index
from xlcredit_udfs.arguments import Argument, Number, Range, Scalar, Text
from xlcredit_udfs.cells import Grid, is_empty
from xlcredit_udfs.options import Options, named_values
from xlcredit_udfs.reading import headers
from xlcredit_udfs.reading.hints import READER_SETTINGS

BASES = ("cumulative", "marginal", "conditional")
INTERPOLATIONS = ("constant", "linear", "hazard")
SIGMA = Domain("from 0.000001 to 1000000", 1e-6, 1e6, True, True)
_VOLATILITIES = ("sigma", "sigma_by_distance", "sigma_by_time")
_MOST_POINTS = 500


@dataclass(frozen=True)
class _Volatilities(Argument):
    """Points and the volatility at each, as text such as "2:1, 4:0.5". Read as two columns."""

    def read(self, value: Any) -> Array:
        if isinstance(value, str):
            value = [pair.split(":") for pair in re.split(r",|(?<=\d)\s+(?=[\d.])", value)]
        is_table = isinstance(value, list | tuple | np.ndarray) and len(value)
        if not (is_table and all(np.shape(row) == (2,) for row in value)):
            raise InputError(
                f'{self.name} takes pairs of a point and its volatility, such as "2:1, 4:0.5".'
            )
        table = Number(self.name, "", domain=NON_NEGATIVE).read(value)
        if not (np.diff(table[:, 0]) > 0).all() or len(table) > _MOST_POINTS:
            raise InputError(
                f"The points of {self.name} must rise, and number at most {_MOST_POINTS}."
            )
        Number(f"The volatility in {self.name}", "", domain=SIGMA).read(table[:, 1:])
        return table


@dataclass(frozen=True)
class _Options(Options):
    """Also says, under "given", which options were typed."""

    def read(self, value: Any) -> dict[str, Any]:
        return {**super().read(value), "given": set(named_values(value))}


def barrier_options(*more: Argument) -> Options:
    return _Options(
        settings=(
            Text(
                "basis",
                "What each probability is: by that horizon (cumulative), in that period "
                "(marginal), or in that period given survival to its start (conditional)",
                BASES[0],
                BASES,
            ),
            Scalar("t0", "The end of the straight initial layer, in years", 0.5, POSITIVE),
            Scalar("sigma", "A constant volatility of the index", 1.0, SIGMA),
            _Volatilities("sigma_by_distance", 'Distance:volatility, as "2:1, 4:0.5"', None),
            _Volatilities("sigma_by_time", 'Year:volatility, as "0:1.2, 5:1"', None),
            Scalar("a", "The drift of the index, per year", 0.0),
            Text(
                "interpolation",
                "Between horizons: a constant or a linear density, or a constant hazard, which "
                "is the default for a table of hazards",
                "constant",
                INTERPOLATIONS,
            ),
            Text("method", "How the barrier is found", METHODS[0], METHODS),
            Scalar("step", "The longest mean time step, in years", None, POSITIVE),
            Scalar("floor", "The least default probability per year", 0.0, BELOW_ONE),
            *more,
            *READER_SETTINGS,
        )
    )


SIGMA_TABLE = Range(
    "sigma_table",
    "Volatilities in two columns, under the headers distance and sigma, or t and sigma",
    None,
)


def with_table(options: Mapping[str, Any], table: Grid | None) -> dict[str, Any]:
    """`options`, with a `SIGMA_TABLE` as one of them."""
    given = sorted(options["given"] & set(_VOLATILITIES)) + (
        [] if table is None else ["sigma_table"]
    )
    if len(given) > 1:
        raise InputError(f"The volatility is given twice, as {' and '.join(given)}. Keep one.")
    if table is None:
        return dict(options)
    head, *rows = [row for row in table if not all(map(is_empty, row))]
    key = headers.key_of(head[0])
    by_distance = key.startswith("distance") or key in ("x", "y")
    if len(head) != 2 or not rows or not (by_distance or key in headers.TIME):
        raise InputError(
            "sigma_table needs two columns with a header row: distance and sigma, or t and sigma."
        )
    name = "sigma_by_distance" if by_distance else "sigma_by_time"
    volatilities = _Volatilities("sigma_table", "").read(rows)
    return {**options, name: volatilities, "given": options["given"] | {name}}


def for_table(options: Mapping[str, Any], grid: Grid) -> Mapping[str, Any]:
    """A table of hazards keeps its own interpolation, unless the user chose another."""
    if "hazard" in grid[0] and "interpolation" not in options["given"]:
        return {**options, "interpolation": "hazard"}
    return options


def index_of(options: Mapping[str, Any]) -> Index:
    overs: tuple[Literal["distance", "time"], ...] = ("distance", "time")
    for over in overs:
        if (table := options[f"sigma_by_{over}"]) is not None:
            points, sigmas = table.T
            if sigmas.max() > 100 * sigmas.min():
                raise DomainError(
                    f"The volatility runs from {sigmas.min():g} to {sigmas.max():g}. "
                    "Keep it within a factor of 100, and in one unit."
                )
            if np.ptp(sigmas):
                return Index(sigmas, points, over, options["a"])
            return Index.constant(sigmas[0], options["a"])
    return Index.constant(options["sigma"], options["a"])


def as_text(options: Mapping[str, Any], t0: float) -> str:
    """The options that shape a barrier, in a form that `overlaid` reads back."""
    volatility = f"sigma={options['sigma']:.15g}"
    for name in _VOLATILITIES[1:]:
        if options[name] is not None:
            volatility = f"{name}=" + ", ".join(f"{x:.15g}:{y:.15g}" for x, y in options[name])
    return (
        f"t0={t0:.15g}; {volatility}; a={options['a']:.15g}; "
        f"interpolation={options['interpolation']}; method={options['method']}"
    )


def overlaid(stored: Mapping[str, Any], options: Mapping[str, Any]) -> dict[str, Any]:
    """The `stored` options of a calibration, under those that were typed."""
    given = options["given"]
    if given & set(_VOLATILITIES):
        given = given | set(_VOLATILITIES)
    return {**options, **{name: stored[name] for name in stored if name not in given}}
