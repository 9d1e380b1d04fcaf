"""AT1P: the structural model that reprices every CDS quote."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from xlcredit_engine.arrays import Values
from xlcredit_engine.instruments.cds.dates import as_date
from xlcredit_engine.parameters import RECOVERY, TIME
from xlcredit_engine.structural.at1p import calibrate
from xlcredit_udfs.arguments import Number, Range, Scalar
from xlcredit_udfs.cells import Grid, table_of
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.cds.declarations import CATEGORY, EXAMPLE_SPREADS, QUOTES
from xlcredit_udfs.functions.cds.quotes import read_quotes, traded_columns
from xlcredit_udfs.functions.cds.terms import DISCOUNT, HOLIDAYS, ROLL, TRADE_DATE, note_column
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.at1p import BARRIER, SHAPE, read_at1p
from xlcredit_udfs.reading.discount import Discounting
from xlcredit_udfs.reading.hints import READER_SETTINGS, Hints


def _calibrate(grid: Grid, recovery: float, rate: Discounting, options: Mapping[str, Any]) -> Grid:
    day, barrier, b = options["trade_date"], options["barrier"], options["b"]
    quotes, notes, warnings = read_quotes(grid, day, options["holidays"], options)
    curve, spreads, upfronts = calibrate(quotes, recovery, rate.curve(day), barrier, b)
    t = curve.times
    columns = {
        "t": t,
        "sigma": curve.sigmas,
        "pd": curve.pd(t),
        "survival": curve.survival(t),
        "tenor": quotes.t,
        "maturity": list(map(as_date, quotes.contracts().maturity)) if day else t,
        "spread": spreads,
        "barrier": barrier,
        "b": b,
        "note": note_column(len(t), notes, (*warnings, *rate.warnings(day))),
    }
    traded = traded_columns(quotes, np.atleast_2d(upfronts))
    return table_of(columns | {name: cells[0] for name, cells in traded.items()})


def _pd(t: Values, sigma: Grid, barrier: Values, b: Values) -> Values:
    curve = read_at1p(sigma, Hints(name="sigma", takes_options=False))
    barrier = curve.barrier if barrier is None else barrier
    return replace(curve, barrier=barrier, b=curve.b if b is None else b).pd(t)


def _overriding(setting: Scalar) -> Number:
    words = f"{setting.help}; by default the table's, else {setting.default:g}"
    return Number(setting.name, words, None, setting.domain)


FUNCTIONS = [
    Function(
        "AT1P_CALIBRATE",
        CATEGORY,
        "The asset volatilities at which the AT1P structural model reprices every CDS quote.",
        (
            QUOTES,
            Scalar.of(RECOVERY),
            DISCOUNT,
            Options(settings=(BARRIER, SHAPE, TRADE_DATE, HOLIDAYS, ROLL, *READER_SETTINGS)),
        ),
        _calibrate,
        (EXAMPLE_SPREADS, 0.4, 0.03),
        "A row per quote, shortest first: `t`, the volatility `sigma` up to it, `pd`, `survival`, "
        "`tenor`, `maturity`, the model's par `spread`, `barrier`, `b`, a `note`, and the last "
        "three columns of `CDS_BOOTSTRAP`. Given as any function's `curve`, the table is the "
        "model itself, also between its rows. The first quote that no volatility can meet gives "
        "#NUM!, and the reason names it.",
        cached=True,
    ),
    Function(
        "AT1P_PD",
        CATEGORY,
        "Cumulative default probability, in the AT1P model.",
        (
            Number.of(TIME),
            Range(
                "sigma",
                "The result of AT1P_CALIBRATE, times and the asset volatility up to each, or one "
                "volatility",
            ),
            _overriding(BARRIER),
            _overriding(SHAPE),
        ),
        _pd,
        (5, [[1, 0.3], [3, 0.2], [5, 0.15]]),
        "It is `BC_PD(V, -LN(barrier), b - 0.5, 1)`, where `V` is the variance accumulated by `t`.",
    ),
]
