"""What a fit returns."""

from dataclasses import dataclass, fields

import numpy as np

from xlcredit_engine.arrays import Array, Index, Mask
from xlcredit_engine.calibration.band import Wobble
from xlcredit_engine.model import Model


@dataclass(frozen=True, eq=False)
class Fit:
    """Arrays have a row per curve, of NaN where `failures` gives a reason.

    `fitted` covers every horizon, and `used` marks the points in the loss. `rmse` (Katz and
    Shokhirev's Eq. 39) and `mae` are weighted means over those points, in the data's units.
    `loss` is whichever mean was minimised. `misfit` and `spare` are as in `Uncertainty`.
    """

    model: Model
    held: tuple[str, ...]
    parameters: Array
    std_errors: Array
    fitted: Array
    used: Mask
    rmse: Array
    mae: Array
    loss: Array
    misfit: Array
    spare: Array
    identified: Mask
    wobble: Wobble
    failures: list[str]
    warnings: list[list[str]]
    notes: list[list[str]]

    @classmethod
    def empty(cls, model: Model, held: tuple[str, ...], used: Mask, failures: list[str]) -> "Fit":
        count, size = len(used), len(model.parameters)
        parameters, errors = np.full((2, count, size), np.nan)
        rmse, mae, loss, misfit, spare = np.full((5, count), np.nan)
        return cls(
            model, held, parameters, errors, np.full(used.shape, np.nan), used,
            rmse, mae, loss, misfit, spare, np.zeros(count, dtype=bool),
            Wobble.none(parameters, size - len(held)),
            failures, [[] for _ in used], [[] for _ in used],
        )  # fmt: skip

    @property
    def free(self) -> int:
        return len(self.model.parameters) - len(self.held)

    def put(self, rows: Index, part: "Fit") -> None:
        """Take up the fit of some of the curves."""
        self.wobble.put(rows, part.wobble)
        for field in fields(self):
            own, given = getattr(self, field.name), getattr(part, field.name)
            if isinstance(own, np.ndarray):
                own[rows] = given
            elif isinstance(own, list):
                for row, item in zip(rows, given, strict=True):
                    own[row] = item
