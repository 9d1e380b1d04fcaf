"""The price history of the Merton and KMV template: its sheet, its sample and its calibration."""

from datetime import date
from typing import Any

import numpy as np

from xlcredit.kit import (
    DATE,
    Book,
    Chart,
    Formula,
    Input,
    Label,
    Result,
    Series,
    decimals,
    percent,
)
from xlcredit.macros import Ranges
from xlcredit_engine.structural.equity_history import DEBT_STEPS, TRADING_DAYS
from xlcredit_engine.structural.kmv import METHODS
from xlcredit_udfs import KMV_FIT, MERTON_EQUITY

ROWS = 270
SAMPLE_SIGMA = 0.25
_SERIES = ("history_equity", "history_debt", "history_rate", "history_dates")
_MEASURES = {
    "assets": ("Assets, last date", decimals(2)),
    "sigma": ("Asset volatility", percent(2)),
    "drift": ("Drift, a year", percent(2)),
    "dd": ("Merton distance", decimals(3)),
    "pd": ("PD, risk-neutral", percent(3)),
    "kmv_dd": ("KMV distance", decimals(3)),
    "observations": ("Observations", decimals(0)),
}
READS = (*_SERIES, "debt_steps")
WRITES = tuple(f"estimate_{name}" for name in _MEASURES)


def _sample() -> tuple[list[float], list[float], list[float], list[date]]:
    """A simulated year. NumPy's legacy generator gives the same stream in every release."""
    days = np.arange(TRADING_DAYS)
    shocks = np.random.RandomState(7).normal(0, SAMPLE_SIGMA / np.sqrt(TRADING_DAYS), len(days))
    assets = 1000 * np.exp(shocks.cumsum())
    debt = np.array([700.0, 715, 730, 720])[days * 4 // len(days)]
    rate = np.array([0.05, 0.0475])[days * 2 // len(days)]
    equity = np.round(MERTON_EQUITY(1, assets, debt, rate, SAMPLE_SIGMA), 2)
    dates = np.busday_offset([date(2024, 1, 2)], days)
    return equity.tolist(), debt.tolist(), rate.tolist(), dates.tolist()


def history(book: Book) -> None:
    equity, debt, rate, dates = _sample()
    sheet = book.sheet(
        "History", "KMV on a price history", "The sample is simulated: paste your own over it"
    )
    sheet.fields(
        "Settings",
        Input("Debt steps", "debt_steps", "keep", choices=DEBT_STEPS),
    )
    sheet.table(
        "Estimates",
        Label("Method", "", ["Iteration", "Duan's MLE", "Its standard error"]),
        *(
            Result(label, f"estimate_{name}", format=look)
            for name, (label, look) in _MEASURES.items()
        ),
        across=True,
    )
    sheet.beside()
    series = [
        Series(label, "history_dates", f"history_{name}")
        for name, label in (("assets", "Assets"), ("debt", "Default point"), ("equity", "Equity"))
    ]
    sheet.chart(
        Chart(
            "Equity, and the assets that it implies", "Date", "Amount", series, x_format="mmm yy"
        ),
        rows=18,
    )
    sheet.below()
    implied = (
        '=IF(INDEX(estimate_sigma,1)="","",KMV_ASSETS(horizon,[history_equity],[history_debt],'
        "[history_rate],INDEX(estimate_sigma,1)))"
    )
    sheet.table(
        "History",
        Input("Date", "history_dates", dates, format=DATE),
        Input("Equity, market value", "history_equity", equity, format=decimals(2), width=17),
        Input("Default point", "history_debt", debt, format=decimals(2), width=17),
        Input("Risk-free rate", "history_rate", rate, format=percent(2), width=17),
        Formula(
            "Implied assets",
            "history_assets",
            implied,
            format=decimals(2),
            width=17,
            needs=" ".join(_SERIES),
        ),
        rows=ROWS,
    )


def calibrate(ranges: Ranges) -> tuple[dict[str, Any], str]:
    """The values to write, and the fit's remarks."""
    arguments = [ranges.number("horizon"), *(ranges[name] for name in _SERIES)]
    steps = ranges.text("debt_steps", "keep")
    iteration, likelihood = (
        {name: rest for name, *rest in KMV_FIT(*arguments, method=method, debt_steps=steps)}
        for method in METHODS
    )
    values = {f"estimate_{name}": [iteration[name][0], *likelihood[name]] for name in _MEASURES}
    return values, iteration["diagnostics"][0]
