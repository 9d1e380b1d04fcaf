"""Place default curves among public ratings by their distance to default (Lei and Hawkins).

The ratings are fitted by Black-Cox with one drift. With that drift held, a single number, x0,
describes any other curve and ranks it among them.
"""

from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array


@dataclass(frozen=True)
class Placement:
    """Indices of the nearest rating and of those on either side (None past an end of the scale).

    `position` counts along the scale from 1, the rating furthest from default.
    """

    nearest: int
    better: int | None
    worse: int | None
    position: float


def place(distance: float, rating_distances: Array) -> Placement:
    scale = np.argsort(-rating_distances, kind="stable")
    above = int((rating_distances >= distance).sum())
    return Placement(
        nearest=int(abs(rating_distances - distance).argmin()),
        better=int(scale[above - 1]) if above else None,
        worse=int(scale[above]) if above < len(scale) else None,
        position=float(np.interp(-distance, -rating_distances[scale], np.arange(len(scale)) + 1)),
    )
