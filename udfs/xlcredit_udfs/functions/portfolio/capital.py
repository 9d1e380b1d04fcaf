"""The large pool and Basel's risk weights."""

from xlcredit_engine.arrays import Values
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import BELOW_ONE, FRACTION, Domain
from xlcredit_engine.portfolio import capital
from xlcredit_udfs.arguments import Number, Text
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import Family
from xlcredit_udfs.functions.portfolio import CATEGORY

_PD = Number("pd", "Default probability, as a decimal", domain=FRACTION)
_POOL = Family(
    "POOL",
    "in Vasicek's pool of very many small loans",
    CATEGORY,
    (
        Number("level", "Confidence level", domain=Domain("between 0 and 1, such as 0.999", 0, 1)),
        _PD,
        Number("rho", "Asset correlation between any two names", domain=BELOW_ONE),
    ),
    (0.999, 0.02, 0.1),
    details="The result is a share of the pool. Multiply by the exposure and the LGD for money.",
)


def _risk_weight(
    pd: Values, lgd: Values, maturity: Values, kind: str, turnover: Values, floor: Values
) -> Values:
    if turnover is not None and kind != "corporate":
        raise InputError("turnover applies only to corporates. Leave it out, or change kind.")
    return capital.risk_weight(pd, lgd, maturity, kind, turnover, floor)


FUNCTIONS = [
    _POOL.function("LOSS", "The default rate at a confidence level", capital.pool_loss),
    _POOL.function("SHORTFALL", "The mean default rate beyond that level", capital.pool_shortfall),
    Function(
        "BASEL_RW",
        CATEGORY,
        "Basel's IRB risk weight, as a decimal. Capital is 8% of it times the exposure.",
        (
            Number("pd", "One-year real-world default probability, as a decimal", domain=FRACTION),
            Number("lgd", "Loss given default, as a decimal", domain=FRACTION),
            Number(
                "maturity",
                "Effective maturity in years; it counts for corporates only, and from 1 to 5",
                capital.USUAL_MATURITY,
                Domain("from 0 to 100 years", 0, 100, True, True),
            ),
            Text("kind", "The asset class; retail is other retail", "corporate", capital.KINDS),
            Number(
                "turnover",
                "A small firm's yearly sales in millions of euros; it counts from 5 to 50",
                None,
                Domain("in millions of euros, under 10,000 (5 for 5 million)", 0, 10_000, True),
            ),
            Number(
                "floor",
                "The least PD; Basel II has 0.0003, and Basel III has 0.0005 for most classes",
                capital.FLOOR,
                Domain("from 0.00001 to 0.01", 1e-5, 0.01, True, True),
            ),
        ),
        _risk_weight,
        (0.01, 0.45),
        "The formulas are those of Basel II (2006), without the multiplier of 1.06. A PD below "
        "`floor` is raised to it. A PD of 1 gives 0, because that loss is expected.",
    ),
]
