"""The coordinates that a fit searches in, and their map to a model's parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from graphlib import TopologicalSorter
from typing import NamedTuple

import numpy as np

from xlcredit_engine.arrays import Array, Index, Kernel, Values
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.model import Model, StandIn
from xlcredit_engine.parameters import Parameter, Scale, Search

_PRIMES = (2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53)
_SHIFT = 0.05


class _Map(NamedTuple):
    """A scale: from value to coordinate, back, and d value / d coordinate given the value."""

    coordinate: Kernel
    value: Kernel
    slope: Kernel


_MAPS: dict[Scale, _Map] = {
    "linear": _Map(lambda x: x, lambda z: z, np.ones_like),
    "amount": _Map(lambda x: x, lambda z: z, np.ones_like),
    "square": _Map(np.square, np.sqrt, lambda x: 0.5 / x),
    "log": _Map(np.log, np.exp, lambda x: x),
    "shifted log": _Map(
        lambda x: np.log(x + _SHIFT), lambda z: np.exp(z) - _SHIFT, lambda x: x + _SHIFT
    ),
    "log1p": _Map(np.log1p, np.expm1, lambda x: 1 + x),
    "signed log": _Map(np.arcsinh, np.sinh, lambda x: np.hypot(1, x)),
    "saturating": _Map(lambda x: -np.log1p(1 / x), lambda z: 1 / np.expm1(-z), lambda x: x + x * x),
}


@cache
def halton(count: int, dimensions: int) -> Array:
    """Evenly spread points in the unit cube. SciPy's own live in the slow-loading `stats`."""
    points = np.zeros((count, dimensions))
    for axis, base in enumerate(_PRIMES[:dimensions]):
        digits, weight = np.arange(1, count + 1), 1.0
        while digits.any():
            weight /= base
            points[:, axis] += weight * (digits % base)
            digits //= base
    return points


@dataclass(frozen=True, eq=False)
class Space:
    """A coordinate for each free parameter, and a value (or one per curve) for each held one."""

    model: Model
    free: Mapping[str, Search]
    held: Mapping[str, Values]
    given_bounds: Mapping[str, tuple[float, float]] = field(default_factory=dict)

    @classmethod
    def of(
        cls,
        model: Model,
        held: Mapping[str, float],
        bounds: Mapping[str, tuple[float, float]],
        shared: tuple[str, ...] = (),
    ) -> "Space":
        """Everything not in `held` is free, within `bounds` where the user gave them."""
        declared = {parameter.name: parameter for parameter in model.parameters}
        free = {}
        for name, parameter in declared.items():
            if name not in held:
                search = _search_of(parameter)
                if name in bounds or name in shared or search.per in held:
                    search = _absolute(search, declared, held)
                free[name] = _within(name, search, *bounds[name]) if name in bounds else search
        return cls(model, free, dict(held), bounds)

    def holding(self, values: Mapping[str, Values]) -> "Space":
        free = {name: search for name, search in self.free.items() if name not in values}
        return Space(self.model, free, {**self.held, **values}, self.given_bounds)

    def of_stand_in(self, model: StandIn) -> "Space | None":
        """The same choices for a stand-in, or None if it cannot serve them."""
        has_all = {*self.held, *self.given_bounds} <= set(model.parameter_names)
        if not has_all or any(np.ndim(value) for value in self.held.values()):
            return None
        if any(self.held.get(name) != value for name, value in model.assumes.items()):
            return None
        return Space.of(model, self.held, self.given_bounds)

    @cached_property
    def bounds(self) -> Array:
        """The lower and upper bounds of the coordinates, as two rows."""
        return self._box([search.bounds for search in self.free.values()])

    @cached_property
    def start_box(self) -> Array:
        return self._box([search.starts for search in self.free.values()])

    @cached_property
    def widths(self) -> Array:
        """A large change in each coordinate."""
        return self.start_box[1] - self.start_box[0]

    def spread_out(self, count: int, at: Mapping[str, float] | None = None) -> Array:
        """Points all over the start box, but for any parameters set `at` values.

        Those values are in the units of the parameters' declared searches.
        """
        at = at or {}
        shares = np.zeros((count, len(self.free)))
        shares[:, [name not in at for name in self.free]] = halton(count, len(self.free) - len(at))
        low, high = self.start_box
        points = low + self.widths * shares
        for axis, (name, search) in enumerate(self.free.items()):
            if name in at:
                per = _search_of(self.model.parameters[self.model.parameter_names.index(name)]).per
                unit = self.held.get(per, 1.0) if per and not search.per else 1.0
                value = np.clip(at[name] * unit, *search.bounds)
                points[:, axis] = _MAPS[search.scale].coordinate(value)
            elif search.scale in ("amount", "square") and low[axis] > 0:
                points[:, axis] = low[axis] * (high[axis] / low[axis]) ** shares[:, axis]
        return points

    def values(self, z: Array, rows: Index | None = None) -> list[Values]:
        """The parameters in the model's order: columns, or floats where held for all curves."""
        values = {
            name: value[rows, None] if np.ndim(value) else value
            for name, value in self.held.items()
        }
        for axis, name, search in self._in_order:
            value = _MAPS[search.scale].value(z[:, axis, None])
            values[name] = value * values[search.per] if search.per else value
        return [values[name] for name in self.model.parameter_names]

    def coordinates(self, values: Array) -> Array:
        """The coordinates nearest to rows of parameters."""
        columns = dict(zip(self.model.parameter_names, values.T, strict=True))
        z = np.empty((len(values), len(self.free)))
        for axis, (name, search) in enumerate(self.free.items()):
            value = columns[name] / columns[search.per] if search.per else columns[name]
            z[:, axis] = _MAPS[search.scale].coordinate(np.clip(value, *search.bounds))
        return z

    def slopes(self, z: Array, rows: Index) -> Array:
        """d parameter / d coordinate, indexed by row, parameter and coordinate."""
        names = self.model.parameter_names
        values = self.values(z, rows)
        slopes = np.zeros((len(z), len(names), len(self.free)))
        for axis, name, search in self._in_order:
            own = _MAPS[search.scale].value(z[:, axis])
            into = slopes[:, names.index(name)]
            into[:, axis] = _MAPS[search.scale].slope(own)
            if search.per:
                unit = names.index(search.per)
                into[:] = into * values[unit] + own[:, None] * slopes[:, unit]
        return slopes

    @cached_property
    def _in_order(self) -> list[tuple[int, str, Search]]:
        """Free parameters, each after the one that it is a multiple of."""
        axes = {name: axis for axis, name in enumerate(self.free)}
        needs = {name: [search.per] if search.per else [] for name, search in self.free.items()}
        order = TopologicalSorter(needs).static_order()
        return [(axes[name], name, self.free[name]) for name in order if name in axes]

    def _box(self, ranges: list[tuple[float, float]]) -> Array:
        pairs = zip(ranges, self.free.values(), strict=True)
        ends = [_MAPS[search.scale].coordinate(np.array(pair, float)) for pair, search in pairs]
        return np.array(ends).reshape(-1, 2).T


def _search_of(parameter: Parameter) -> Search:
    """The declared search, or for a parameter that is normally held, one round its usual value."""
    if parameter.search is not None:
        return parameter.search
    usual, domain = parameter.held_value, parameter.domain
    assert usual is not None, f"{parameter.name} needs a search or a held value"
    low, high = max(domain.low + 1e-9, -1e6), min(domain.high - 1e-9, 1e6)
    reach = max(abs(usual) * 0.9, 0.1)
    return Search((max(usual - reach, low), min(usual + reach, high)), (low, high))


def _absolute(
    search: Search, declared: Mapping[str, Parameter], held: Mapping[str, float]
) -> Search:
    """The same ranges in the parameter's own units."""
    if search.per is None:
        return search
    if search.per in held:
        unit = Search((held[search.per],) * 2, (held[search.per],) * 2)
    else:
        unit = _absolute(_search_of(declared[search.per]), declared, held)
    starts, bounds = np.outer(search.starts, unit.starts), np.outer(search.bounds, unit.bounds)
    if starts.min() == starts.max():
        raise DomainError(f"With {search.per} held at 0 the fit has no scale. Hold it above 0.")
    scale = "signed log" if search.scale == "log1p" else search.scale
    return Search((starts.min(), starts.max()), (bounds.min(), bounds.max()), scale)


def _within(name: str, search: Search, low: float, high: float) -> Search:
    """The search with the user's bounds, of which either may be infinite for "not given"."""
    has_low = np.isfinite(low) and (low > 0 or search.scale in ("linear", "amount", "signed log"))
    low = low if has_low else search.bounds[0]
    high = high if np.isfinite(high) else search.bounds[1]
    if not low < high:
        raise InputError(
            f"{name} would have to be at least {low:g} and at most {high:g}. Widen {name}_min and "
            f"{name}_max, or hold it with {name}=value."
        )
    starts = max(search.starts[0], low), min(search.starts[1], high)
    return replace(
        search, starts=starts if starts[0] < starts[1] else (low, high), bounds=(low, high)
    )
