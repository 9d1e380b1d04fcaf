"""The loss of a simulated book, through the worksheet functions."""

from collections.abc import Callable
from itertools import count
from typing import Any

import numpy as np
from scipy.special import ndtr

import xlcredit
from benchmarks.case import Case, Race

_RHO = 0.2
_calls = count()


def columns(size: int) -> tuple[Any, Any]:
    i = np.arange(size)
    return 1.0 + 7 * i % 20, 10 ** (-3.5 + 2.3 * (0.6180339887498949 * i % 1))


def caller(function: Callable[..., Any], losses: Any, pds: Any) -> Callable[[], Any]:
    rows = [[f"name {i}", *row] for i, row in enumerate(np.column_stack([losses, pds]).tolist())]
    book = [["name", "exposure", "pd"], *rows]
    # The first name changes on each call, so that no cache answers.
    return lambda: function([book[0], [str(next(_calls)), *book[1][1:]], *book[2:]], f"rho={_RHO}")


def against_financepy(scale: int) -> Race:
    from financepy.models.gauss_copula_onefactor import loss_dbn_recursion_gcd

    losses, pds = columns(1000)
    loadings = np.full(len(pds), np.sqrt(_RHO))

    def check(table: list[list[Any]], masses: Any) -> None:
        assert dict(table)["var"] == 1389
        assert abs(np.searchsorted(np.cumsum(masses), 0.999) - 1389) <= 14

    return Race(
        caller(xlcredit.PORTFOLIO_RISK, losses, pds),
        lambda: loss_dbn_recursion_gcd(len(pds), pds, losses, loadings, 200),
        check,
    )


def real_exposures(scale: int) -> tuple[Any, Any]:
    losses, pds = columns(10_000 * scale)
    return losses * np.random.default_rng(0).lognormal(10, 0.5, len(losses)), pds


def risk(scale: int) -> Race:
    losses, pds = real_exposures(scale)
    points = np.random.default_rng(0).standard_normal(10_000_000)

    def check(table: list[list[Any]], _: object) -> None:
        found, pool = dict(table), losses @ xlcredit.POOL_LOSS(0.999, pds, _RHO)
        assert pool < found["var"] < 1.01 * pool
        assert found["var_error"] < 1e-3 * found["var"]

    return Race(caller(xlcredit.PORTFOLIO_RISK, losses, pds), lambda: ndtr(points), check)


def contributions(scale: int) -> Race:
    def check(rows: list[list[Any]], table: list[list[Any]]) -> None:
        np.testing.assert_allclose(sum(row[4] for row in rows[1:]), dict(table)["es"], rtol=1e-9)

    book = real_exposures(scale)
    return Race(
        caller(xlcredit.PORTFOLIO_CONTRIBUTIONS, *book),
        caller(xlcredit.PORTFOLIO_RISK, *book),
        check,
    )


CASES = [
    Case(
        "VaR and shortfall of 1,000 names",
        "FinancePy's recursion",
        against_financepy,
        1 / 16,
        1 / 30,
        # Later releases would put an older NumPy under every case.
        needs=("financepy==1.0.1",),
        scales=False,
    ),
    Case("VaR and shortfall of 10,000 names", "ten million `ndtr`", risk, 3.5, 3),
    Case("Their contributions", "that VaR and shortfall", contributions, 3, 2, scales=False),
]
