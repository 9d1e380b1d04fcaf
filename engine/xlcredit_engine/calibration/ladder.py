"""The parameters of a rating scale, built so that its curves cannot cross.

The worst grade has any parameters. Each better one follows from the grade below it by moves of
sizes 0 or more, each of which lowers the PD at every horizon: see `Grading`.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from xlcredit_engine.arrays import Array, Mask, Values
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.calibration.space import Space
from xlcredit_engine.catalog import models
from xlcredit_engine.errors import InputError

# A scale's work grows as the cube of its grades.
MOST_GRADES = 60


@dataclass(frozen=True, eq=False)
class Ladder:
    """Grades at rising `positions`, best first.

    A grade's levels are its free parameters, or the logarithms of those that are positive. The
    unknowns are the worst grade's levels, then the sizes of the moves up to each other grade.
    `common` parameters are the same for all grades.
    """

    space: Space
    positions: Array
    common: tuple[str, ...]
    has_clock: bool

    @cached_property
    def gaps(self) -> Array:
        """Between neighbours, as shares of the whole scale."""
        return np.diff(self.positions) / np.ptp(self.positions)

    @cached_property
    def is_logged(self) -> Mask:
        domains = {each.name: each.domain for each in self.space.model.parameters}
        return np.array([domains[name].low >= 0 for name in self.space.free])

    @cached_property
    def start_box(self) -> Array:
        return self.levels_of(np.transpose([search.starts for search in self.space.free.values()]))

    @cached_property
    def limits(self) -> Array:
        return self.levels_of(np.transpose([search.bounds for search in self.space.free.values()]))

    @cached_property
    def widths(self) -> Array:
        return self.start_box[1] - self.start_box[0]

    @cached_property
    def _moves(self) -> tuple[Array, Array]:
        """By move and level: what a unit of it adds, and the logarithm of what it multiplies by."""
        grading, names = self.space.model.grading, list(self.space.free)
        assert grading is not None
        movers = [name for name in names if name in grading.safer and name not in self.common]
        adds = [[grading.safer[mover] * (name == mover) for name in names] for mover in movers]
        powers = np.array([grading.slower.get(name, 0.0) for name in names])
        added = np.reshape(adds, (len(movers), len(names))) * self.widths
        if not self.has_clock:
            return added, np.zeros_like(added)
        stretched = np.vstack([np.zeros_like(added), np.where(self.is_logged, 0.0, powers)])
        return np.vstack([added, np.where(self.is_logged, powers, 0.0)]), stretched

    @property
    def moves(self) -> int:
        return len(self._moves[0])

    def levels_of(self, values: Array) -> Array:
        return np.where(self.is_logged, np.log(np.maximum(values, 1e-12)), values)

    def levels(self, unknowns: Array) -> tuple[Array, Array]:
        """Levels by grade, and their derivatives by grade, level and unknown."""
        size, count, (added, stretched) = len(self.widths), len(self.positions), self._moves
        levels, slopes = np.empty((count, size)), np.zeros((count, size, len(unknowns)))
        levels[-1], slopes[-1, :, :size] = unknowns[:size], np.eye(size)
        for grade in reversed(range(count - 1)):
            own = slice(size + grade * self.moves, size + (grade + 1) * self.moves)
            factor = np.exp(unknowns[own] @ stretched)
            levels[grade] = levels[grade + 1] * factor + unknowns[own] @ added
            slopes[grade] = slopes[grade + 1] * factor[:, None]
            slopes[grade, :, own] = (added + stretched * levels[grade + 1] * factor).T
        return levels, slopes

    def values(self, levels: Array) -> list[Values]:
        """The model's parameters in order, for levels by ..., grade and level."""
        # Clipping keeps the order only of moves along one parameter, so bounds stop the clock.
        inside = levels if self.has_clock else np.clip(levels, *self.limits)
        free = np.where(self.is_logged, np.exp(inside), inside).reshape(-1, len(self.widths))
        values = {**self.space.held, **dict(zip(self.space.free, free.T[..., None], strict=True))}
        return [values[name] for name in self.space.model.parameter_names]

    @cached_property
    def bending(self) -> Array:
        """Its product with a level, squared and summed, is the level's integrated curvature."""
        gaps = self.gaps
        slopes = np.diff(np.eye(len(self.positions)), axis=0) / gaps[:, None]
        return np.diff(slopes, axis=0) / np.sqrt((gaps[1:] + gaps[:-1]) / 2)[:, None]


def ladder_of(space: Space, settings: FitSettings, positions: Array) -> Ladder:
    model = space.model
    if model.grading is None:
        able = ", ".join(name for name, each in models().items() if each.grading)
        raise InputError(f"The {model.title} model cannot make a scale. Choose one of: {able}.")
    if settings.loss in ("mae", "relative") or settings.ordered or settings.method == "random":
        raise InputError(
            "scale=true has its own loss and search, and orders the curves at every horizon. "
            "Drop loss=mae, loss=relative, ordered and method=random, or drop scale."
        )
    if not 2 <= len(positions) <= MOST_GRADES:
        raise InputError(
            f"A scale needs from 2 to {MOST_GRADES} ratings with usable figures, and there are "
            f"{len(positions)}. Give a row per rating, or drop scale=true."
        )
    if extra := [name for name in space.free if name not in model.grading.slower]:
        raise InputError(f"A scale cannot fit {extra[0]}. Give it a value, or leave it out.")
    if not (set(model.grading.safer) & set(space.free)) - set(settings.shared):
        raise InputError(
            f"The ratings cannot differ unless each has its own {' or '.join(model.grading.safer)}."
        )
    is_pinned = settings.shared or settings.bounds or set(model.grading.slower) & set(space.held)
    return Ladder(space, positions, settings.shared, has_clock=not is_pinned)
