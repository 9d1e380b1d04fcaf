"""From a table of curves and a user's options to the engine's fitter, and back to a grid."""

from xlcredit_udfs.fitting.curves import FittedCurves, fit_curves, read_data
from xlcredit_udfs.fitting.settings import FIT_OPTIONS

__all__ = ["FIT_OPTIONS", "FittedCurves", "fit_curves", "read_data"]
