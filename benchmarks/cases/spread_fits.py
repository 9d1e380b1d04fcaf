"""Fits to CDS quotes, through the worksheet functions. The quotes are simulated."""

from functools import partial
from itertools import count

import numpy as np
from scipy.optimize import least_squares
from scipy.special import ndtr

from benchmarks.case import Case, Race
from xlcredit_engine.curves import DiscountCurve
from xlcredit_engine.instruments.cds.observable import ParSpreads
from xlcredit_engine.structural.randomized_black_cox import RBC2
from xlcredit_udfs import CREDIT_COMPARE, CREDIT_FIT, CREDIT_FIT_TABLE

_TENORS = np.array([1.0, 2, 3, 5, 7, 10])
_OPTIONS = "data=cds; recovery=0.4; rate=0.03"
_PRICER = ParSpreads(0.4, DiscountCurve.flat(0.03))
# A single fit's time depends on its curve, so those cases time this many and take the mean.
_SINGLES = 8


def quotes(names: int) -> np.ndarray:
    """S-shaped curves like an investment-grade index's, with 2% noise. No model made them."""
    rng = np.random.default_rng(3)
    long_end = rng.lognormal(np.log(0.011), 0.45, (names, 1))
    short_share, middle = rng.uniform(0.08, 0.25, (names, 1)), rng.uniform(4, 6.5, (names, 1))
    rise = _TENORS**2 / (_TENORS**2 + middle**2)
    noise = rng.normal(1, 0.02, (names, len(_TENORS)))
    return long_end * (short_share + (1 - short_share) * rise) * noise


def scipy_rmse(curve: np.ndarray) -> float:
    """SciPy's solver on the exact model, from one good start."""

    def misses(p: np.ndarray) -> np.ndarray:
        a = p[0] / p[1]
        return 1e4 * (_PRICER.predict(RBC2, _TENORS, [a, p[0] - a, p[2], 1.0, p[3]]) - curve)

    bounds = [0.1, 1e-3, -5, 0.01], [50, 1.999, 5, 50]
    found = least_squares(misses, [6, 0.5, -0.15, 2], bounds=bounds)
    return float(np.sqrt(2 * found.cost / len(curve))) / 1e4


def _race(ours, rmses_of, curves: np.ndarray, millions: int) -> Race:
    normals, rounds = np.random.default_rng(1).normal(size=1_000_000), count()

    def peer() -> None:
        for _ in range(millions):
            ndtr(normals)

    def check(found, _) -> None:
        expected = np.array([scipy_rmse(curve) for curve in curves[:_SINGLES]])
        np.testing.assert_array_less(rmses_of(found)[:_SINGLES], expected * (1 + 1e-6))

    # The quotes move a little each round, since a worksheet function remembers its results.
    return Race(lambda: ours(curves * (1 + 1e-10 * next(rounds))), peer, check)


def _pairs(curve: np.ndarray) -> list[list[float]]:
    return np.column_stack([_TENORS, curve]).tolist()


def table(scale: int) -> Race:
    def ours(curves: np.ndarray) -> list[list]:
        rows = [[f"Firm {row}", *curve] for row, curve in enumerate(curves.tolist())]
        return CREDIT_FIT_TABLE("rbc2", [["name", *_TENORS.tolist()], *rows], _OPTIONS)

    def rmses(grid: list[list]) -> list[float]:
        return [row[grid[0].index("rmse")] for row in grid[1:]]

    return _race(ours, rmses, quotes(125 * scale), millions=1)


def single(scale: int) -> Race:
    def ours(curves: np.ndarray) -> list:
        return [CREDIT_FIT("rbc2", _pairs(curve), _OPTIONS) for curve in curves]

    def rmses(grids: list) -> list[float]:
        return [next(row[1] for row in grid if row[0] == "rmse") for grid in grids]

    return _race(ours, rmses, quotes(_SINGLES), millions=_SINGLES)


def comparison(scale: int) -> Race:
    def ours(curves: np.ndarray) -> list:
        return [CREDIT_COMPARE(_pairs(curve), _OPTIONS) for curve in curves]

    def rmses(grids: list) -> list[float]:
        column = grids[0][0].index("rmse")
        return [next(row[column] for row in grid if row[0] == "rbc2") for grid in grids]

    return _race(ours, rmses, quotes(_SINGLES), millions=_SINGLES)


def by_a_slow_model(model: str, scale: int) -> Race:
    """Both of these models are Black-Cox where their extra risk vanishes, or close to it."""
    (curve,), normals, rounds = quotes(1), np.random.default_rng(1).normal(size=1_000_000), count()

    def rmse(name: str) -> float:
        grid = CREDIT_FIT(name, _pairs(curve * (1 + 1e-10 * next(rounds))), _OPTIONS)
        return next(row[1] for row in grid if row[0] == "rmse")

    def check(found: float, _) -> None:
        np.testing.assert_array_less(found, 1.05 * rmse("bc"))

    return Race(lambda: rmse(model), lambda: ndtr(normals), check)


_EACH = "a million `ndtr` each"
CASES = [
    Case("125 RBC-II fits to six CDS quotes", "a million `ndtr`", table, 46, 50),
    Case(f"{_SINGLES} such fits, one at a time", _EACH, single, 4.5, 3, scales=False),
    Case(f"{_SINGLES} `CREDIT_COMPARE` of six CDS quotes", _EACH, comparison, 19, 10, scales=False),
    # 65 is one second where a million `ndtr` take 15 ms.
    *(
        Case(
            f"One `{model}` fit to six CDS quotes",
            "a million `ndtr`",
            partial(by_a_slow_model, model),
            limit,
            65,
            scales=False,
        )
        for model, limit in (("krs", 30), ("zhou", 85))
    ),
]
