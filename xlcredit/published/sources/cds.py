"""Markit's and ISDA's upfronts with the rates behind them, and two published curves of quotes."""

from collections.abc import Sequence
from typing import Any

from xlcredit.published import Comparison, Misprint

MARKIT_SOURCE = "Markit, as quoted in QuantLib's test suite"
TRADE_DATE, NOTIONAL, COUPON = "2009-05-21", 1e7, 0.01
DISCOUNT_FACTORS = [
    ["date", "discount"],
    ["2009-05-21", 1.0],
    ["2009-06-25", 0.9997005429079852],
    ["2009-07-27", 0.9989998637995903],
    ["2009-08-25", 0.9981386346604275],
    ["2009-11-25", 0.9936615632893555],
    ["2010-02-25", 0.989346782988777],
    ["2010-05-25", 0.984505965231278],
    ["2011-05-25", 0.9765376411530569],
    ["2012-05-25", 0.9502809364324118],
    ["2013-05-27", 0.9182344548650925],
    ["2014-05-26", 0.8839849994152378],
    ["2015-05-25", 0.8490968167668681],
    ["2016-05-25", 0.8139001366802117],
    ["2017-05-25", 0.7799810919945747],
    ["2018-05-25", 0.747262016319509],
    ["2019-05-27", 0.7148960778511506],
    ["2021-05-25", 0.6531767235089028],
    ["2024-05-27", 0.5705357433093753],
    ["2029-05-25", 0.4669439019693364],
    ["2034-05-25", 0.38482608987141337],
    ["2039-05-25", 0.31408494808956505],
]
# The deposit and swap rates of that day, in percent.
DEPOSITS_AND_SWAPS = (
    ("1M", 0.3081), ("2M", 0.5525), ("3M", 0.7163), ("6M", 1.2413), ("9M", 1.4), ("12M", 1.5488),
    ("2Y", 1.1907), ("3Y", 1.699), ("4Y", 2.1198), ("5Y", 2.444), ("6Y", 2.6937), ("7Y", 2.8967),
    ("8Y", 3.0504), ("9Y", 3.1719), ("10Y", 3.279), ("12Y", 3.4535), ("15Y", 3.6217),
    ("20Y", 3.6981), ("25Y", 3.7246), ("30Y", 3.7605),
)  # fmt: skip
# The quoted spread and the recovery of each column of UPFRONTS.
QUOTES = ((0.001, 0.2), (0.001, 0.4), (0.1, 0.2), (0.1, 0.4))
UPFRONTS = {
    "2010-06-20": (-97798.29, -97776.12, 914971.60, 894985.63),
    "2012-06-20": (-274298.92, -274122.47, 2279730.93, 2147972.53),
    "2019-06-20": (-797501.14, -795915.98, 4702034.69, 4042341.00),
}

# ISDA's test grid: SOFR swaps in percent, and the clean upfronts at a recovery of 0.4.
GRID_DATE = "2021-04-26"
SOFR = (
    ("1M", 0.0162), ("2M", 0.025), ("3M", 0.029), ("6M", 0.037), ("1Y", 0.0475), ("2Y", 0.1101),
    ("3Y", 0.2731), ("4Y", 0.4851), ("5Y", 0.6832), ("6Y", 0.8592), ("7Y", 1.0081), ("8Y", 1.1242),
    ("9Y", 1.2202), ("10Y", 1.3032), ("12Y", 1.4311), ("15Y", 1.554), ("20Y", 1.6521),
    ("25Y", 1.6871), ("30Y", 1.6979),
)  # fmt: skip
GRID_SPREADS = (0.005, 0.05, 0.1)
GRID_UPFRONTS = {
    "2022-06-20": (-0.005803115324, 0.044459787685, 0.095411177121),
    "2026-06-20": (-0.025282836629, 0.167819891684, 0.311396978308),
    "2031-06-20": (-0.047067934015, 0.266330779873, 0.430588102913),
}

# Quotes of 2014-05-27 from the R package credule, in basis points, and that day's zero rates.
CREDULE_TENORS = (1, 2, 3, 4, 5, 7, 10)
PFIZER = (3, 9, 15, 21, 28, 43, 61)
RADIOSHACK = (6405, 5956, 5511, 5144, 4894, 4511, 4156)
CREDULE_RATES = (0.002585, 0.005034, 0.008981, 0.012954, 0.016452, 0.021811, 0.027007)

# Tenor, spread in basis points, and QuantLib's hazard.
STEEP_CURVE = ((0.5, 1214, 0.3075), (1, 1769, 0.7343), (2, 2471, 1.1906), (3, 2816, 2.8368))

_THESIS = "Slosár (2018)"
MISPRINTS: tuple[Misprint, ...] = (
    Misprint(
        _THESIS,
        "Section 3.1, the defaultable zero",
        "The recovery term is garbled. It is R times the integral of B(t, s) dF(s) from t to T, "
        "over the probability of surviving to t.",
    ),
    Misprint(
        _THESIS,
        "Section 3.1, the implied intensity",
        "It lacks a minus: the intensity is -d/dT ln(D/B).",
    ),
    Misprint(
        _THESIS,
        "Section 3.2, the swap's value",
        "The last term, the premiums paid if there is no default, is subtracted and not added.",
    ),
    Misprint(_THESIS, "Eq. 3.2", "The w in the denominator does not belong there."),
    Misprint(_THESIS, "Eq. 3.5", "The integral on the right runs from t, not from 0."),
)


def in_percent(quotes: Sequence[tuple[str, float]]) -> list[list[Any]]:
    return [["tenor", "rate (%)"], *map(list, quotes)]


def comparisons() -> list[Comparison]:
    from xlcredit_udfs import CDS_BOOTSTRAP, CDS_UPFRONT, RATE_CURVE

    libor = RATE_CURVE(in_percent(DEPOSITS_AND_SWAPS), TRADE_DATE, "kind=swap")
    sofr = RATE_CURVE(in_percent(SOFR), GRID_DATE, "kind=ois")
    grid = [
        (
            f"{maturity}, {spread * 1e4:g} bp",
            NOTIONAL * published,
            NOTIONAL * CDS_UPFRONT(GRID_DATE, maturity, spread, COUPON, 0.4, sofr),
        )
        for maturity, upfronts in GRID_UPFRONTS.items()
        for spread, published in zip(GRID_SPREADS, upfronts, strict=True)
    ]
    rows = [
        (
            f"{maturity}, {spread * 1e4:g} bp, recovery {recovery:g}",
            published,
            NOTIONAL * CDS_UPFRONT(TRADE_DATE, maturity, spread, COUPON, recovery, libor),
        )
        for maturity, upfronts in UPFRONTS.items()
        for (spread, recovery), published in zip(QUOTES, upfronts, strict=True)
    ]
    terms = "ten million, coupon 100 bp. Positive when the buyer pays."
    note = f"From that day's deposit and swap rates. Traded on {TRADE_DATE}, {terms}"
    quotes = [[tenor, spread / 1e4] for tenor, spread, _ in STEEP_CURVE]
    curve = CDS_BOOTSTRAP(quotes, 0.6, 0.01, "2019-03-22")[1:]
    hazards = [
        (f"Up to {tenor:g} years, {spread} bp", theirs, row[1])
        for (tenor, spread, theirs), row in zip(STEEP_CURVE, curve, strict=True)
    ]
    return [
        Comparison(MARKIT_SOURCE, "Upfronts of standard CDS contracts", rows, note),
        Comparison(
            "ISDA's test grid for the standard model",
            "Upfronts from SOFR swap rates",
            grid,
            f"Traded on {GRID_DATE}, recovery 0.4, {terms}",
        ),
        Comparison(
            "QuantLib 1.44, with its cap on the hazard lifted",
            "Hazard rates of a steep, distressed CDS curve",
            hazards,
            "Traded on 2019-03-22, recovery 0.6, rate 1%. QuantLib's hazard changes on the day "
            "after each last payment, and ours at each maturity. Both curves reprice the quotes.",
        ),
    ]
