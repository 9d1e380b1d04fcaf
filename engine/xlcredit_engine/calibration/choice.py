"""The model "auto": the simplest that fits as well as any, preferring one that is identified.

A model fits as well as another unless an F test at 5% says that the other is closer. One whose
parameters are not identified must also halve the error to count against one whose are.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import fdtri

from xlcredit_engine.arrays import Array, Index
from xlcredit_engine.calibration.result import Fit

# Simplest first. A model with its own recovery is no candidate, for spreads leave its PD open.
FOR_DEFAULT_RATES = ("bc", "ebc", "rbc1", "cir")
FOR_SPREADS = ("bc", "rbc1", "ebc", "cir", "rbc2")
# No default rate is surer than a cohort of this size, and no spread than this share of itself.
MOST_FIRMS, QUOTE_PRECISION = 1e7, 0.005
# With fewer, the test would keep a model that misses by ten times as much.
_FEWEST_DOF = 4
# In a history, the share of the dates on which a model must be identified.
_MOSTLY = 0.75


@dataclass(frozen=True)
class Entry:
    """How a model fits a typical one of some curves."""

    free: int
    misfit: float
    spare: float
    is_identified: bool

    @classmethod
    def of(cls, fit: Fit, rows: Index) -> "Entry":
        """Each of `rows` must have been fitted."""
        is_identified = bool(fit.identified[rows].mean() >= _MOSTLY)
        return cls(fit.free, fit.misfit[rows].mean(), fit.spare[rows].mean(), is_identified)

    def pooled(self, curves: int) -> "Entry":
        """Of all the curves together, where their errors are independent."""
        return replace(
            self, free=self.free * curves, misfit=self.misfit * curves, spare=self.spare * curves
        )

    def is_beaten_by(self, other: "Entry", least_variance: float) -> bool:
        estimate = other.misfit / other.spare if other.spare > 0 else 0.0
        dof = max(other.spare, _FEWEST_DOF) if estimate > least_variance else 1e6
        extra = max(other.free - self.free, 1)
        gain = (self.misfit - other.misfit) / extra / max(estimate, least_variance)
        if self.is_identified and not other.is_identified and self.misfit < 4 * other.misfit:
            return False
        return bool(gain > fdtri(extra, dof, 0.95))

    def is_unbeatable(self, least_variance: float) -> bool:
        """Whether it would stand even beside an exact fit."""
        exact = Entry(self.free + 1, 0.0, 0.0, True)
        return self.is_identified and not self.is_beaten_by(exact, least_variance)


def choose(entries: Sequence[Entry], least_variance: float) -> int:
    """The place of the winner."""

    def rank(place: int) -> tuple[bool, bool, int, float]:
        own = entries[place]
        is_beaten = any(own.is_beaten_by(other, least_variance) for other in entries)
        return is_beaten, not own.is_identified, own.free, own.misfit

    return min(range(len(entries)), key=rank)


def least_variances(firms: Array, of_defaults: bool) -> Array:
    """For each curve, the scatter below which a closer fit means nothing, in a misfit's units."""
    return (
        1 / np.fmin(firms, MOST_FIRMS) if of_defaults else np.full(len(firms), QUOTE_PRECISION**2)
    )
