"""What an analyst should know about a fit before using it."""

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.calibration.ordering import exponents
from xlcredit_engine.calibration.uncertainty import Uncertainty
from xlcredit_engine.model import Model


def warnings_of(
    model: Model, parameters: Array, found: Uncertainty, ordered: bool
) -> list[list[str]]:
    """The warnings for each row of fitted parameters."""
    names = model.parameter_names
    warnings: list[list[str]] = [[] for _ in parameters]
    for side, flags in (("lower", found.at_lower), ("upper", found.at_upper)):
        for row, column in np.argwhere(flags):
            value = parameters[row, column]
            warnings[row].append(f"{names[column]} is on its {side} bound, {value:.6g}")
    for row in np.flatnonzero(found.unidentified.any(axis=1)):
        vague = [name for name, flag in zip(names, found.unidentified[row], strict=True) if flag]
        verb = "is" if len(vague) == 1 else "are"
        warnings[row].append(f"{', '.join(vague)} {verb} not identified: other values fit as well")
    if model.long_run_exponent is not None:
        levels = exponents(model, parameters)
        for row in np.flatnonzero(levels <= 1e-12):
            warnings[row].append("the fit implies certain default in the long run")
        if ordered:
            tied = np.isclose(levels[1:], levels[:-1], rtol=1e-6, atol=0) & (levels[1:] > 1e-12)
            for row in np.flatnonzero(np.append(tied, False) | np.append(False, tied)):
                warnings[row].append("the rating order binds: a neighbour has the same long-run PD")
    if model.negative_hazard_from is not None:
        starts = model.negative_hazard_from(*parameters.T)
        for row in np.flatnonzero(np.isfinite(starts)):
            warnings[row].append(
                f"the fit implies a negative hazard from year {max(starts[row], 0):.4g}, "
                "and gives no PD beyond it"
            )
    for limit in model.limits:
        for row in np.flatnonzero(limit.reached(*parameters.T)):
            warnings[row].append(f"{limit.how}: the simpler model {limit.model} fits as well")
    if model.remarks is not None:
        for said, values in zip(warnings, parameters.tolist(), strict=True):
            said.extend(model.remarks(*values))
    return warnings
