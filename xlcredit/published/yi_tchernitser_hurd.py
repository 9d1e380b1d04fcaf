"""Yi, Tchernitser and Hurd (2008), Randomized Structure Model of Credit Spreads."""

import scipy

import xlcredit_udfs
from xlcredit.published import Comparison, Misprint

SOURCE = "Yi, Tchernitser and Hurd (2008)"
BASIS_POINTS = 10_000

# Section 8: Ford on 16 March 2007. The quotes themselves are not printed.
TENORS = (0.25, 1, 2, 3, 4, 5, 7, 10)
RATE = 0.0518
TABLE_1 = {
    "Merton": {"y0": 1.4852, "mu": -0.2449, "sigma": 0.7703},
    "RM-II": {"y0": 0.4926, "mu": -0.1432, "sigma": 0.2825, "sigma0": 0.2045},
    "Black-Cox": {"y0": 1.9588, "mu": -0.3220, "sigma": 0.6288},
    "RBC-II": {"a": 0.4615, "v0": 0.2402, "mu": -0.0417, "sigma": 0.2030, "sigma0": 0.2162},
}
# The function that takes a horizon and then each row's parameters, in the order above.
SPREAD_FUNCTIONS = {
    "Merton": "SOLVENCY_MERTON_SPREAD",
    "RM-II": "RM2_SPREAD",
    "Black-Cox": "BC_SPREAD",
    "RBC-II": "RBC2_SPREAD",
}
MAE_BP = {"Merton": 30, "RM-II": 15, "Black-Cox": 68, "RBC-II": 7}
THREE_MONTH_BP = {"Merton": 0.3709, "RM-II": 83.327, "Black-Cox": 4, "RBC-II": 89}
PEAK_SIGMA0 = 0.4167

# Not from the paper: computed with mpmath, by another route than the closed forms.
REFERENCE_VALUES: list[tuple[str, tuple[float, ...], float]] = [
    ("RBC1_PD", (1, 0.35, 0.01, 0.12, 0.2), 0.07404873408765948),
    ("RBC1_PD", (0.1181, 0.128, -0.02614, 0.1979, 0.2242), 0.12770927102537702),
    ("RBC1_PD", (0.3192, 0.6558, 0.01057, 0.1164, 0.4915), 0.020737604128884007),
    ("RBC1_PD", (1.4, 0.3962, -0.1391, 0.3301, 0.481), 0.3863447051114556),
    ("RBC1_PD", (1.917, 0.8404, -0.0608, 0.1607, 0.1728), 0.008655831193517814),
    ("RBC2_PD", (5, 0.6, 0.2, -0.1, 0.05, 0.4), 0.20071643921302626),
    ("RBC2_PD", (5, 0.6, 0.2, 0.1, 0.05, 0.4), 0.0001731846714878637),
    ("RBC2_PD", (1, 2, 0.5, 0.02, 0.2, 0.15), 6.85705680387375e-24),
    ("RBC2_PD", (0.1181, 0.9887, -0.6425, -0.02614, 0.1979, 0.2242), 0.031173492424907388),
    ("RBC2_PD", (0.3192, 1.06, -0.643, 0.01057, 0.1164, 0.4915), 0.011791875378733023),
    ("RBC2_PD", (1.4, 0.7932, -0.135, -0.1391, 0.3301, 0.481), 0.22712079225512558),
    ("RBC2_PD", (1.917, 0.8235, 0.1482, -0.0608, 0.1607, 0.1728), 0.002071817259949816),
    ("RBC2_SPREAD", (1e-06, 0.4615, 0.2402, -0.0417, 0.203, 0.2162), 0.0038859594531981657),
    ("RBC2_SPREAD", (0.25, 0.4615, 0.2402, -0.0417, 0.203, 0.2162), 0.008906336458499281),
    ("RBC2_SPREAD", (1, 0.4615, 0.2402, -0.0417, 0.203, 0.2162), 0.022497650203749945),
    ("RBC2_SPREAD", (5, 0.4615, 0.2402, -0.0417, 0.203, 0.2162), 0.061847437109881075),
    ("RBC2_SPREAD", (10, 0.4615, 0.2402, -0.0417, 0.203, 0.2162), 0.06992553384079228),
    ("RBC2_SPREAD", (5, 0.4615, 0.2402, -0.0417, 0.203, 0.2162, 0.6), 0.03477451194167898),
    (
        "RBC2_SPREAD",
        (0.1181, 0.9887, -0.6425, -0.02614, 0.1979, 0.2242, 0.6248),
        0.1665485029860989,
    ),
    ("RBC2_SPREAD", (0.3192, 1.06, -0.643, 0.01057, 0.1164, 0.4915, 0.6534), 0.024231349565188746),
    ("RBC2_SPREAD", (1.4, 0.7932, -0.135, -0.1391, 0.3301, 0.481, 0.6288), 0.1100713054656754),
    (
        "RBC2_SPREAD",
        (1.917, 0.8235, 0.1482, -0.0608, 0.1607, 0.1728, 0.3499),
        0.00037829512114745297,
    ),
    ("RM1_SPREAD", (2, 0.4926, -0.1432, 0.2825, 0.2045), 0.03938807060185012),
    ("RM2_PD", (0.1181, 1.092, -0.02614, 0.1979, 0.2242), 1.2808837339920696e-06),
    ("RM2_PD", (0.3192, 1.071, 0.01057, 0.1164, 0.4915), 0.0022670161233608317),
    ("RM2_PD", (1.4, 0.7356, -0.1391, 0.3301, 0.481), 0.14863206650724198),
    ("RM2_PD", (1.917, 0.3808, -0.0608, 0.1607, 0.1728), 0.16566651391345472),
    ("RM2_SPREAD", (1e-06, 0.4926, -0.1432, 0.2825, 0.2045), 0.0021616180720200394),
    ("RM2_SPREAD", (0.25, 0.4926, -0.1432, 0.2825, 0.2045), 0.008333934662364475),
    ("RM2_SPREAD", (1, 0.4926, -0.1432, 0.2825, 0.2045), 0.023819903509107784),
    ("RM2_SPREAD", (5, 0.4926, -0.1432, 0.2825, 0.2045), 0.060054925869301425),
    ("RM2_SPREAD", (10, 0.4926, -0.1432, 0.2825, 0.2045), 0.07398859627199489),
    ("RM2_SPREAD", (0.1181, 0.1336, -0.02614, 0.1979, 0.2242), 0.022534651695194752),
    ("RM2_SPREAD", (0.3192, 1.031, 0.01057, 0.1164, 0.4915), 0.00032112933333238656),
    ("RM2_SPREAD", (1.4, 0.605, -0.1391, 0.3301, 0.481), 0.030480788647660982),
    ("RM2_SPREAD", (1.917, 1.026, -0.0608, 0.1607, 0.1728), 2.2874408300295383e-05),
]

MISPRINTS = tuple(
    Misprint(SOURCE, place, correction)
    for place, correction in (
        (
            "Section 5.1, the spread of RM-I",
            "The second normal term drops sigma0^2 from its numerator. The recovery above it is "
            "right, and we use that.",
        ),
        (
            "Section 5.2, the equation for the peak sigma0",
            "It is garbled. With d = y0 / sigma0 it should be (d^2 - 1) Phi(d) + d phi(d) = 0, "
            "which gives the printed 0.4167.",
        ),
        ("Eq. 22", "It is the sum of the two bivariate terms, over Phi(y0 / sigma0)."),
        (
            "Table 1, Black-Cox",
            "The row gives a 3-month spread of 0.00009 bp against the text's 4 bp, and 1,889 bp at "
            "10 years where the other rows give about 700. We show it as printed.",
        ),
    )
)


def spread_bp(model: str, t: float) -> float:
    """The spread that a row of Table 1 gives."""
    function = getattr(xlcredit_udfs, SPREAD_FUNCTIONS[model])
    return float(BASIS_POINTS * function(t, *TABLE_1[model].values()))


def comparisons() -> list[Comparison]:
    peak = scipy.optimize.minimize_scalar(
        lambda sigma0: -xlcredit_udfs.RM2_SPREAD(0, 0.35, 0.01, 0.12, sigma0), bounds=(0.1, 1)
    )
    references = [
        (f"{name}({', '.join(map(str, given))})", value, getattr(xlcredit_udfs, name)(*given))
        for name, given, value in REFERENCE_VALUES
    ]
    return [
        Comparison(
            SOURCE,
            "Three-month spreads from Table 1, in basis points",
            [(model, figure, spread_bp(model, 0.25)) for model, figure in THREE_MONTH_BP.items()],
            "The parameters are printed to four decimals. The Black-Cox row is a misprint.",
        ),
        Comparison(
            SOURCE,
            "The noise at which RM-II's short spread peaks",
            [("sigma0, for y0 = 0.35 and sigma = 0.12", PEAK_SIGMA0, float(peak.x))],
        ),
        Comparison("mpmath", "The randomized models, in high precision", references),
    ]
