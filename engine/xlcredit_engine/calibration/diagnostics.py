"""What an analyst should know about a fit. A warning asks for action; a note does not."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.special import chdtrc

from xlcredit_engine.arrays import Array, Index, Mask
from xlcredit_engine.calibration.band import band
from xlcredit_engine.calibration.observables import YieldSpreads
from xlcredit_engine.calibration.ordering import exponents
from xlcredit_engine.calibration.settings import FitSettings
from xlcredit_engine.calibration.uncertainty import Uncertainty
from xlcredit_engine.model import Model

# How warnings begin or end where a command follows them with advice.
SIMPLER_MODEL = "fits as well with fewer parameters"
NOT_IDENTIFIED = "not identified"
POOR_FIT = "a poor fit"
OPEN_RECOVERY = "spreads do not separate it from the model's own recovery"

_POOR_FIT = 0.25
# The PD is not identified if two standard errors either side span more than either of these.
_WIDEST_RATIO, _WIDEST_GAP = 3.0, 0.4
_USUAL_TENOR, _LONG_RUN = 5.0, 30.0
# A model that gives under this share of a default rate that was seen has all but ruled it out.
_RULED_OUT = 0.02
_UNLIKELY_SCATTER = 1e-3
_EXACT = 1e-6
# On a scale: a grade's scatter over the median grade's, and its PDs over its better neighbour's.
_OUT_OF_LINE, _TIED = 5.0, 1.01

_Said = list[list[str]]


@dataclass(frozen=True, eq=False)
class Diagnosis:
    """Of fitted curves, a row each. `error_share` is the RMSE over the data's own size."""

    model: Model
    settings: FitSettings
    held: tuple[str, ...]
    t: Array
    observed: Array
    used: Mask
    firms: Array
    parameters: Array
    fitted: Array
    error_share: Array
    found: Uncertainty

    @cached_property
    def identified(self) -> Mask:
        """Whether the data pin down every parameter, at values that allow what was seen."""
        found = self.found
        is_vague = (found.at_lower | found.at_upper | found.unidentified).any(axis=1)
        return ~is_vague & (self._limits < 0) & ~self._ruled_out.any(axis=1)

    def remarks(self) -> tuple[_Said, _Said]:
        """The warnings and the notes."""
        warnings: _Said = [[] for _ in self.parameters]
        notes: _Said = [[] for _ in self.parameters]
        self._of_the_pd(notes if self.settings.scale else warnings)
        self._of_parameters(warnings)
        self._of_the_long_run(warnings, notes)
        if self.model.remarks is not None:
            for said, values in zip(warnings, self.parameters.tolist(), strict=True):
                said.extend(self.model.remarks(*values))
        self._of_the_misses(warnings, notes)
        return warnings, notes

    @cached_property
    def _last(self) -> Array:
        return np.where(self.used, self.t, 0.0).max(axis=1)

    @cached_property
    def _limits(self) -> Array:
        """The place among the model's limits of the first that each fit has reached, or -1."""
        places = np.full(len(self.parameters), -1)
        for place, limit in reversed(list(enumerate(self.model.limits))):
            if not self.settings.scale and not set(limit.parameters) & set(self.held):
                places[limit.reached(*self.parameters.T)] = place
        return places

    @cached_property
    def recovery_is_open(self) -> Mask:
        """Whether spreads were left to set the recovery too. Distant fits then rival this one."""
        is_free = set(self.model.freed_by_spreads) - set(self.held)
        is_open = bool(is_free) and isinstance(self.settings.observable, YieldSpreads)
        return (self.error_share > _EXACT) & is_open

    @cached_property
    def _ruled_out(self) -> Mask:
        return self.used & (self.fitted < _RULED_OUT * self.observed) & self.settings.is_of_defaults

    def _of_the_pd(self, said: _Said) -> None:
        for row in np.flatnonzero(self.recovery_is_open):
            said[row].append(
                f"the PD is {NOT_IDENTIFIED}: {OPEN_RECOVERY}, so use only the fitted spreads, "
                f"hold {self.model.freed_by_spreads[0]}, or fit the model auto with a recovery"
            )
        years = self._last if self.settings.is_of_defaults else np.minimum(self._last, _USUAL_TENOR)
        wobble = self.found.wobble
        if self.settings.scale:
            limits = band(self.model, self.parameters, wobble, years, 0.95, is_scale=True)[1:]
            lower, upper = map(np.diagonal, limits)
        else:
            lower, upper = (side[:, 0] for side in wobble.limits(self.model, years[:, None], 2))
        is_wide = (upper > _WIDEST_RATIO * lower) | (upper - lower > _WIDEST_GAP)
        verdict = "the limits are wide" if self.settings.scale else f"the PD is {NOT_IDENTIFIED}"
        for row in np.flatnonzero(is_wide & ~self.recovery_is_open):
            said[row].append(
                f"{verdict}: at year {years[row]:.3g}, anything from "
                f"{_percent(lower[row])} to {_percent(upper[row])} fits"
            )

    def _of_parameters(self, warnings: _Said) -> None:
        names, found = self.model.parameter_names, self.found
        open_to_doubt = np.ones(self.parameters.shape, dtype=bool)
        for place, limit in enumerate(self.model.limits):
            rows = np.flatnonzero(self._limits == place)
            open_to_doubt[rows] = [name not in limit.parameters for name in names]
            for row in rows:
                warnings[row].append(f"{limit.how}: the model {limit.model} {SIMPLER_MODEL}")
        for side, flags in (("lower", found.at_lower), ("upper", found.at_upper)):
            for row, column in np.argwhere(flags & open_to_doubt):
                value = self.parameters[row, column]
                warnings[row].append(f"{names[column]} is on its {side} bound, {value:.6g}")
        unidentified = found.unidentified & open_to_doubt
        for row in np.flatnonzero(unidentified.any(axis=1)):
            vague = [name for name, flag in zip(names, unidentified[row], strict=True) if flag]
            verb = "is" if len(vague) == 1 else "are"
            warnings[row].append(
                f"{', '.join(vague)} {verb} {NOT_IDENTIFIED}: other values fit as well"
            )

    def _of_the_long_run(self, warnings: _Said, notes: _Said) -> None:
        model = self.model
        if model.long_run_exponent is not None:
            levels = exponents(model, self.parameters)
            # A market's curve has no long run to speak of, and a scale is not fitted for one.
            matters = self.settings.is_of_defaults and not self.settings.scale
            for row in np.flatnonzero((levels <= 1e-12) & matters):
                warnings[row].append("the fit implies certain default in the long run")
            if self.settings.ordered:
                tied = np.isclose(levels[1:], levels[:-1], rtol=1e-6, atol=0) & (levels[1:] > 1e-12)
                for row in _either_of(tied):
                    warnings[row].append(
                        "the rating order binds: a neighbour has the same long-run PD"
                    )
        if model.negative_hazard_from is not None:
            starts = model.negative_hazard_from(*self.parameters.T)
            for row in np.flatnonzero(np.isfinite(starts)):
                said = warnings if starts[row] <= max(self._last[row], _LONG_RUN) else notes
                said[row].append(
                    f"the fit implies a negative hazard from year {max(starts[row], 0):.4g}, "
                    "and gives no PD beyond it"
                )

    def _of_the_misses(self, warnings: _Said, notes: _Said) -> None:
        if self.settings.scale:
            self._of_grades(warnings, notes)
        else:
            for row in np.flatnonzero(self.error_share > _POOR_FIT):
                share = self.error_share[row]
                warnings[row].append(f"{POOR_FIT}: the error is {share:.0%} of the data's size")
        ruled_out = self._ruled_out
        for row in np.flatnonzero(ruled_out.any(axis=1)):
            first = ruled_out[row].argmax()
            warnings[row].append(
                f"the PD at year {self.t[first]:.3g} is {_percent(self.fitted[row, first])}, "
                f"where {_percent(self.observed[row, first])} defaulted"
            )
        statistic, spare = self.found.misfit * self.firms, self.found.spare
        for row in np.flatnonzero((spare >= 1) & (chdtrc(spare, statistic) < _UNLIKELY_SCATTER)):
            warnings[row].append(
                "the limits are too narrow: the rates scatter round the fit as those of about "
                f"{self.firms[row] * spare[row] / statistic[row]:,.0f} firms would"
            )

    def _of_grades(self, warnings: _Said, notes: _Said) -> None:
        scatter = self.found.misfit / self.used.sum(axis=1) * np.nan_to_num(self.firms, nan=1.0)
        is_odd = scatter > _OUT_OF_LINE * np.median(scatter)
        for row in np.flatnonzero(self.error_share > _POOR_FIT):
            share = self.error_share[row]
            if np.isinf(self.error_share[row:]).all():
                warnings[row].append(
                    "no default was seen here or in a worse rating, though better ones have some, "
                    "so the curve rests on theirs and may be too low: check the row, or merge it"
                )
            elif np.isinf(share):
                notes[row].append("no default was seen, so the curve comes from its neighbours")
            elif is_odd[row] or np.median(self.error_share) > _POOR_FIT:
                warnings[row].append(
                    f"{POOR_FIT}: the scale misses this row by {share:.0%} of its size, so check "
                    "its figures, its place in the order and the model"
                )
            else:
                notes[row].append(f"its neighbours move the curve by {share:.0%} of its size")
        # The rows are in order, best first.
        for row in _either_of(np.all(self.fitted[1:] <= _TIED * self.fitted[:-1], axis=1)):
            notes[row].append("the data do not separate it from a neighbour")


def _either_of(pairs: Mask) -> Index:
    """The rows in the marked pairs of neighbours."""
    return np.flatnonzero(np.append(pairs, False) | np.append(False, pairs))


def _percent(share: float) -> str:
    return f"{100 * share:.3g}%"
