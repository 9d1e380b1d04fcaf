"""A clean table in disguise gives its own figures, a warning or a refusal, and nothing else."""

import csv
import random
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

import pytest

from tests.app.reading.outcomes import outcome_of

NAMES = ["Alpha", "Beta Corp", "Gamma SA", "Delta Air", "Target", "3M Co", "BP", "Change Inc"]
MARKS = ["¹", "²", "*", "†", " (a)", "[1]", "⁽³⁾"]
UNITS = {
    1: ["", " (decimal)"],
    100: [" (%)", " in %", "_pct", " [per cent]", " (Prozent)"],
    10_000: [" (bp)", " bps", "_bp", " in basis points", " (pb)"],
}
SCALES = {
    1e-3: ["($bn)", "(USD billions)", "in Mrd. USD", "($B)"],
    1: ["($m)", "(USD mn)", "in Mio. USD", "($MM)"],
    1e3: ["($000)", "(USD thousands)", "($k)"],
    1e6: ["(USD)", "($)"],
}
TENORS = [
    "{y}Y", "{y} yr", "Year {y}", "{m}M", "{m} months", "{y} Jahre", "{y} ans", "{y}-year", "{y}年",
]  # fmt: skip
PERIODS = {"Tenor": 1, "Years": 1, "Term (months)": 12, "Quarter": 4, "Laufzeit (Monate)": 12}
EXTRAS = [
    "1D Chg", "1M change", "YTD", "3M avg", "52W High", "Δ 1W", "Volume", "Notional", "5Y DV01",
    "Z-score", "Rank", "Employees", "6M Xyz", "Foo", "Var. 1 mois", "2Y ago", "Beta", "P/E",
]  # fmt: skip
LINES = [
    "Source: made up", "Note: recovery rates are in percent", "Weights in %", "Page 1 of 3",
    "Printed on 3 May 2024", "Top 10% by volume", "Changes are in basis points", "Credit monitor",
    "Notional in USD millions", "* 5Y is the most liquid", "Alle Angaben ohne Gewähr",
]  # fmt: skip


@dataclass
class Table:
    """`rows` start with the header. `first` is the first column of figures."""

    rows: list[list]
    titles: list[str] = field(default_factory=list)
    first: int = 1


def curves(dice, names, tenors, values, word, per):
    """In rows, in columns or long, with the unit in the headers, in the cells or in a title."""
    unit, place = dice.choice(UNITS[per]), dice.choice(["header", "cells", "title"])
    sign = {1: "", 100: "%", 10_000: "bp"}[per] if place == "cells" else ""
    cells = [[f"{value * per:.8g}{sign}" for value in row] for row in values]
    titles = [f"{word}{unit}"] if place == "title" else []
    unit = unit if place == "header" else ""
    form, (period, count) = dice.choice(TENORS), dice.choice([*PERIODS.items()])
    spelt = [form.format(y=each, m=12 * each) for each in tenors]
    layout = dice.choice(["rows", "columns", "long"])
    if layout == "rows":
        rows = [[name, *row] for name, row in zip(names, cells, strict=True)]
        return Table([["Name", *(each + unit for each in spelt)], *rows], titles)
    if layout == "columns":
        rows = [[t * count, *row] for t, *row in zip(tenors, *cells, strict=True)]
        return Table([[period, *(name + unit for name in names)], *rows], titles, first=0)
    rows = [
        [name, t * count, cell]
        for name, row in zip(names, cells, strict=True)
        for t, cell in zip(tenors, row, strict=True)
    ]
    return Table([["Issuer", period, word + unit], *rows], titles, first=2)


def spreads(dice):
    names, tenors = dice.sample(NAMES, 2), [1, 3, 5, 7]
    levels = [dice.choice([15, 60, 250, 900]) + dice.randrange(10) for _ in names]
    values = [[round(level * (1 + t / 15)) / 1e4 for t in tenors] for level in levels]
    clean = [["name", *(f"{t}Y (decimal)" for t in tenors)]]
    clean += [[name, *row] for name, row in zip(names, values, strict=True)]
    word = dice.choice(["Spread", "CDS", "Par spread", "Prämie"])
    return "bootstrap", clean, curves(dice, names, tenors, values, word, dice.choice([*UNITS]))


def default_rates(dice):
    names, tenors = ["BB", "B"], [1, 2, 3, 4]
    steps = [[dice.randrange(low, 2 * low) / 1e4 for _ in tenors] for low in (80, 300)]
    sums = [[sum(row[:t]) for t in tenors] for row in steps]
    word, values = dice.choice(
        [
            ("Cumulative PD", sums),
            ("Default rate", sums),
            ("Marginal PD", steps),
            ("Survival", [[1 - each for each in row] for row in sums]),
        ]
    )
    clean = [["rating", *tenors], *([name, *row] for name, row in zip(names, sums, strict=True))]
    table = curves(dice, names, tenors, values, word, dice.choice([1, 100]))
    table.titles = table.titles or [word]
    return "fit", clean, table


def firms(dice):
    clean = [["name", "market_cap", "equity_vol", "debt", "rate"]]
    for name in dice.sample(NAMES, 2):
        cap, vol = dice.randrange(2000, 90_000), dice.randrange(20, 70) / 100
        clean.append([name, cap, vol, round(cap * dice.uniform(0.2, 5)), 0.045])
    caps, debts, rates = dice.choice([*SCALES]), dice.choice([*SCALES]), dice.choice([*UNITS])
    period, count = dice.choice([("", 1), ("Daily ", 252), ("Weekly ", 52), ("Annual ", 1)])
    header = [
        dice.choice(["Company", "Ticker", "Emittent"]),
        f"{dice.choice(['Market cap', 'Market value', 'Börsenwert'])} {dice.choice(SCALES[caps])}",
        f"{period}volatility (%)",
        f"{dice.choice(['Debt', 'Total debt', 'Dette'])} {dice.choice(SCALES[debts])}",
        f"Risk-free rate{dice.choice(UNITS[rates])}",
        dice.choice(["Book equity", "Total equity", "Net debt", "Debt/Equity", "Total assets"]),
    ]
    factors = caps, 100 / count**0.5, debts, rates
    rows = [
        [name, *(f"{a * b:.12g}" for a, b in zip(row, factors, strict=True)), 777]
        for name, *row in clean[1:]
    ]
    order = dice.sample(range(1, len(header)), len(header) - 1)
    return "firms", clean, Table([[row[0], *(row[j] for j in order)] for row in [header, *rows]])


def disguised(dice, table):
    header, *rows = table.rows
    if dice.random() < 0.3:
        row = dice.choice(rows)
        row[-1] = f"{row[-1]}{dice.choice(MARKS)}"
    if dice.random() < 0.4:
        dice.shuffle(rows)
    # Beside curves in columns, any further column would rightly be one more curve.
    for extra in dice.sample(EXTRAS, dice.randrange(3) if table.first else 0):
        at = dice.randint(table.first, len(header))
        header.insert(at, extra)
        for row in rows:
            row.insert(at, dice.choice([2, 7, 35, 120, 4.5]))
    if dice.random() < 0.25:
        header.insert(0, dice.choice(["No.", "#", "", "Pos", "Id"]))
        rows = [[number, *row] for number, row in enumerate(rows, 1)]
    above, below = ([[each] for each in dice.sample(LINES, dice.randrange(2))] for _ in "ab")
    gap = [[]] * dice.randrange(2)
    return [*above, *([each] for each in table.titles), *gap, header, *rows, *gap, *below]


def outcome(command, rows, separator=","):
    with Path("table.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=separator).writerows(rows)
    return outcome_of(f"{command} table.csv")


def statuses_of(make, seeds):
    statuses = Counter()
    for seed in seeds:
        dice = random.Random(seed)
        command, clean, table = make(dice)
        rows = disguised(dice, table)
        twin, found = outcome(command, clean), outcome(command, rows, dice.choice(",;\t"))
        assert twin.status == "ok", (seed, clean)
        assert found.status != "ok" or found.has_figures_of(twin), (seed, rows)
        statuses[found.status] += 1
    return statuses


@pytest.mark.parametrize("make", [spreads, default_rates, firms])
@pytest.mark.parametrize(
    "seeds", [range(60), pytest.param(range(60, 800), marks=pytest.mark.slow)], ids=["few", "many"]
)
def test_no_disguise_gives_another_figure_with_ok(make, seeds):
    # A reader that refused everything would pass the first check.
    assert statuses_of(make, seeds)["ok"] > 0.7 * len(seeds)
