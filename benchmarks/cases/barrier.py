"""One ten-year default barrier, against a fixed amount of arithmetic."""

from itertools import count

import numpy as np
from scipy.special import ndtr

import xlcredit_udfs
from benchmarks.case import Case, Race


def prepare(scale: int) -> Race:
    years = np.arange(1.0, 11.0)
    points = np.random.default_rng(0).standard_normal(10_000_000)
    calls = count()

    def ours() -> list[list[float]]:
        # A simulated rising hazard, moved a little on each call so that no cache answers.
        pds = -np.expm1(-(0.008 + 1e-9 * next(calls)) * years**1.45)
        return xlcredit_udfs.BARRIER_CALIBRATE(np.column_stack([years, pds]).tolist())

    def check(table: list[list[float]], _: object) -> None:
        targets, models = np.array([row[3:5] for row in table[1:]]).T
        repriced = xlcredit_udfs.BARRIER_PD(years, table)
        np.testing.assert_allclose([models, repriced], [targets, targets], rtol=0, atol=1e-6)

    return Race(ours, lambda: ndtr(points), check)


CASES = [Case("One ten-year barrier", "ten million `ndtr`", prepare, 0.22, 0.25, scales=False)]
