"""Scenarios: a default curve in given good or bad years."""

from dataclasses import dataclass

import numpy as np
from scipy.special import log_ndtr, ndtri_exp

from xlcredit_engine.arrays import Array, Values
from xlcredit_engine.curves import DefaultCurve

# Where survival underflows. A floor keeps differences of its logarithm finite.
_LEAST_LOG_SURVIVAL = -700.0


@dataclass(frozen=True)
class Scenario:
    """`z` has the common factor of each year from the first; above 0 is good.

    A year's conditional PD p becomes N((G(p) - sqrt(rho) z) / sqrt(1 - rho)), by scaling the
    hazard throughout that year. Later years keep their hazard, which a z of 0 would lower.
    """

    name: str
    weight: float
    z: tuple[float, ...] = ()
    rho: float = 0.0

    def shift(self, log_survival: Values, at_years: Array) -> Values:
        """`at_years` has the curve's log survival at years 0, 1, ... along its first axis."""
        unshifted = np.maximum(log_survival, _LEAST_LOG_SURVIVAL)
        ends = np.minimum.accumulate(np.maximum(at_years, _LEAST_LOG_SURVIVAL))
        shifted = np.minimum(unshifted - ends[len(self.z)], 0)
        for z, start, end in zip(self.z, ends, ends[1:], strict=False):
            fall = end - start
            with np.errstate(invalid="ignore"):
                distance = (ndtri_exp(fall) + np.sqrt(self.rho) * z) / np.sqrt(1 - self.rho)
                scale = np.where(fall < 0, log_ndtr(distance) / fall, 1)
            # Log survival only falls, so clipping it picks out the part of this year.
            shifted += scale * (np.clip(unshifted, end, start) - start)
        return shifted

    def pd(self, curve: DefaultCurve, t: Values) -> Values:
        at_years = np.append(0, curve.log_survival(np.arange(1.0, len(self.z) + 1)))
        return -np.expm1(self.shift(curve.log_survival(t), at_years))


NO_SHIFT = Scenario("unshifted", 1.0)
