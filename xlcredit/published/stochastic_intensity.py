"""High-precision CIR and jump-diffusion PDs beside ours. Slosár's section 3.4 has no tables."""

import xlcredit_udfs
from xlcredit.published import Comparison, Misprint

SOURCE = "Slosár (2018)"
# Computed with mpmath, by other routes than the closed forms.
REFERENCE_PDS: dict[str, dict[tuple[float, ...], float]] = {
    "CIR_PD": {
        (5, 0.02, 0.5, 0.03, 1e-07): 0.12334495565940037,
        (5, 0.02, 0.1, 0.03, 0.5): 0.068183214033727406,
        (0.5506, 0.09388, 0.2179, 0.04906, 0.02013): 0.049024014365719538,
        (1.55, 0.05546, 0.5617, 0.08266, 0.07083): 0.095044360702745034,
        (0.8925, 0.02021, 1.411, 0.05029, 0.1007): 0.029167984316121555,
        (2.375, 0.002275, 0.1092, 0.008502, 0.1152): 0.0070754881927161688,
    },
    "AJD_PD": {
        (0.5506, 0.09388, 0.2179, 0.04906, 0.02013, 0.1485, 0.09732): 0.050958808917902591,
        (1.55, 0.05546, 0.5617, 0.08266, 0.07083, 0.2788, 0.1579): 0.12718312157064481,
        (0.8925, 0.02021, 1.411, 0.05029, 0.1007, 0.07526, 0.1753): 0.032441665741834711,
        (2.375, 0.002275, 0.1092, 0.008502, 0.1152, 0.1257, 0.06185): 0.025216788443695239,
    },
}

MISPRINTS = (
    Misprint(
        SOURCE,
        "Section 3.4, CIR",
        "`gamma^2` is `kappa^2 + 2 sigma^2`, `A` lacks a factor 2, and both denominators should "
        "be `2 gamma + (kappa + gamma)(exp(gamma t) - 1)`.",
    ),
    Misprint(
        SOURCE,
        "Section 3.4, Feller's condition",
        "It is `2 kappa theta >= sigma^2`, not `4 kappa theta > sigma^2`, and the survival "
        "probability does not need it.",
    ),
    Misprint(
        SOURCE,
        "Section 3.4, Vasicek",
        "The left side should be `d lambda`. `kappa` is the speed of reversion and `theta` the "
        "level; the text has them the other way round.",
    ),
)


def comparisons() -> list[Comparison]:
    rows = [
        (f"{name}{arguments}", value, getattr(xlcredit_udfs, name)(*arguments))
        for name, cases in REFERENCE_PDS.items()
        for arguments, value in cases.items()
    ]
    note = "The references were computed with mpmath, by other routes than the closed forms."
    return [Comparison("High-precision references", "CIR and jump-diffusion PDs", rows, note)]
