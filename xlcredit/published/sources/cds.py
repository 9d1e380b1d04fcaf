"""Markit's upfronts for the standard CDS contract, and two published curves of quotes."""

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
# The quoted spread and the recovery of each column of UPFRONTS.
QUOTES = ((0.001, 0.2), (0.001, 0.4), (0.1, 0.2), (0.1, 0.4))
UPFRONTS = {
    "2010-06-20": (-97798.29, -97776.12, 914971.60, 894985.63),
    "2012-06-20": (-274298.92, -274122.47, 2279730.93, 2147972.53),
    "2019-06-20": (-797501.14, -795915.98, 4702034.69, 4042341.00),
}

# Quotes of 2014-05-27 from the R package credule, in basis points, and that day's zero rates.
CREDULE_DATE = "2014-05-27"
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


def comparisons() -> list[Comparison]:
    from xlcredit_udfs import CDS_BOOTSTRAP, CDS_UPFRONT

    rows = [
        (
            f"{maturity}, {spread * 1e4:g} bp, recovery {recovery:g}",
            published,
            NOTIONAL
            * CDS_UPFRONT(TRADE_DATE, maturity, spread, COUPON, recovery, DISCOUNT_FACTORS),
        )
        for maturity, upfronts in UPFRONTS.items()
        for (spread, recovery), published in zip(QUOTES, upfronts, strict=True)
    ]
    note = f"Traded on {TRADE_DATE}, ten million, coupon 100 bp. Positive when the buyer pays."
    quotes = [[tenor, spread / 1e4] for tenor, spread, _ in STEEP_CURVE]
    curve = CDS_BOOTSTRAP(quotes, 0.6, 0.01, "2019-03-22")[1:]
    hazards = [
        (f"Up to {tenor:g} years, {spread} bp", theirs, row[1])
        for (tenor, spread, theirs), row in zip(STEEP_CURVE, curve, strict=True)
    ]
    return [
        Comparison(MARKIT_SOURCE, "Upfronts of standard CDS contracts", rows, note),
        Comparison(
            "QuantLib 1.44, with its cap on the hazard lifted",
            "Hazard rates of a steep, distressed CDS curve",
            hazards,
            "Traded on 2019-03-22, recovery 0.6, rate 1%. QuantLib's hazard changes on the day "
            "after each last payment, and ours at each maturity. Both curves reprice the quotes.",
        ),
    ]
