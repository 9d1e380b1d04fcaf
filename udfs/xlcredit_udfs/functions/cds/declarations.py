"""Credit default swaps: the textbook swap, and with a trade date the standard contract."""

from functools import partial

from xlcredit_engine.instruments.cds.upfront import spread_from_upfront, upfront_from_spread
from xlcredit_engine.parameters import POSITIVE, RECOVERY
from xlcredit_udfs.arguments import Number, Range, Scalar, Text
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.functions.cds import results
from xlcredit_udfs.functions.cds.terms import (
    COUPON,
    DISCOUNT,
    HOLIDAYS,
    ROLL,
    SPREAD,
    TRADE_DATE,
    Maturity,
    TradeDate,
)
from xlcredit_udfs.options import Options
from xlcredit_udfs.reading.hints import READER_SETTINGS

CATEGORY = "CDS"

_T = Maturity("t", 'Tenor in years or as "6M"; with a trade date, also a maturity date')
_MATURITY = Maturity("maturity", 'The maturity date, or a tenor such as 5 or "5Y"')
_TRADED = TradeDate("trade_date", "The trade date")
QUOTES = Range(
    "range",
    "Tenors or maturity dates with par spreads, or with a column coupon (the running rate) and "
    "a column upfront or quoted spread",
)
_CURVE = Range("curve", "Times and cumulative PDs, such as the result of CDS_BOOTSTRAP")
_COUPON_HELP = "The running coupon, a rate a year, as a decimal (0.01 for 100 bp)"
_ROLLING = Options(settings=(ROLL,))
_READING = Options(settings=(ROLL, *READER_SETTINGS))
_POSITION = (
    Scalar("coupon", _COUPON_HELP, domain=COUPON),
    Scalar.of(RECOVERY),
    DISCOUNT,
    TRADE_DATE,
    Scalar("notional", "The amount protected", 1.0, POSITIVE),
    Text("side", "Whether you buy or sell protection", "buy", ("buy", "sell")),
    HOLIDAYS,
)
_CONVERSION = (
    Number("coupon", _COUPON_HELP, domain=COUPON),
    Number.of(RECOVERY),
    DISCOUNT,
    HOLIDAYS,
    _ROLLING,
)

EXAMPLE_SPREADS = [[1, 0.006], [3, 0.009], [5, 0.012], [10, 0.015]]
_PDS = [[1, 0.01], [3, 0.045], [5, 0.1], [10, 0.23]]
_DAY = "2024-05-03"

FUNCTIONS = [
    Function(
        "CDS_BOOTSTRAP",
        CATEGORY,
        "The hazard curve that reprices a set of par spreads, upfronts or quoted spreads.",
        (QUOTES, Scalar.of(RECOVERY), DISCOUNT, TRADE_DATE, HOLIDAYS, _READING),
        results.bootstrap_table,
        (EXAMPLE_SPREADS, 0.4, 0.03),
        "A row per quote, shortest first: `t` (years to maturity), the `hazard` up to it, `pd`, "
        "`survival`, the quoted `tenor`, `maturity` (a date if there is a trade date), the par "
        "`spread`, `risky_annuity`, a `note` on how the quotes were read, and for a quote with a "
        "fixed coupon its clean `upfront`, `coupon` and `quoted_spread`. Rows may be of different "
        "kinds. A column `maturity` wins over the tenor. The first quote that no hazard can meet "
        "gives #NUM!, and the reason names it.",
        cached=True,
    ),
    Function(
        "CDS_SPREAD",
        CATEGORY,
        "The par spread of a CDS on a default curve: the running premium a year at which it is "
        "worth nothing, not a bond's yield spread.",
        (_T, _CURVE, Number.of(RECOVERY), DISCOUNT, TRADE_DATE, HOLIDAYS, _ROLLING),
        results.par_spread,
        (5, _PDS, 0.4, 0.03),
        "With a trade date, a whole number of quarters is a tenor that follows the roll rule of "
        "that date. Any other `t` is the Act/365F time to maturity, as in `CDS_BOOTSTRAP`.",
    ),
    Function(
        "CDS_VALUE",
        CATEGORY,
        "The value of a CDS position, with both legs and the risky annuity.",
        (_T, _CURVE, *_POSITION, _ROLLING),
        results.value_table,
        (5, _PDS, 0.01, 0.4, 0.03),
        "Rows: the clean `value`, which is `protection_leg` plus `premium_leg`; `risky_annuity` "
        "(clean, in years); `par_spread`; `upfront` (as `CDS_UPFRONT`); `accrued`; `dirty_value`; "
        "and `cash_settlement`, which your side pays to enter. Amounts are signed for your side.",
        cached=True,
    ),
    Function(
        "CDS_RISK",
        CATEGORY,
        "A CDS position's CS01, in parallel and by tenor, its rate and recovery risk, and its "
        "jump to default.",
        (_T, QUOTES, *_POSITION, _READING),
        results.risk_table,
        (5, EXAMPLE_SPREADS, 0.01, 0.4, 0.03),
        "Rows: `value`; its change when every quote rises 1 bp (`cs01`), every zero rate 1 bp "
        "(`ir01`) and the recovery 1 point (`recovery01`); `jump_to_default`; a row per quote, "
        "such as `cs01_5Y`; and a `note`. The curve is bootstrapped again for each move. "
        "Upfronts and quoted spreads are first turned into par spreads, and those are moved.",
        cached=True,
    ),
    Function(
        "CDS_UPFRONT",
        CATEGORY,
        "The clean upfront of a standard contract from its quoted spread, as a fraction of "
        "notional. It is positive when the buyer pays.",
        (
            _TRADED,
            _MATURITY,
            Number("spread", "The quoted spread, as a decimal", domain=SPREAD),
            *_CONVERSION,
        ),
        partial(results.converted, upfront_from_spread),
        (_DAY, "5Y", 0.025, 0.01, 0.4, 0.04),
        "The quoted spread sets one flat hazard, as in the ISDA standard model.",
    ),
    Function(
        "CDS_QUOTED_SPREAD",
        CATEGORY,
        "The quoted spread of a standard contract from its clean upfront: its par spread on the "
        "one flat hazard that gives that upfront.",
        (
            _TRADED,
            _MATURITY,
            Number("upfront", "Fraction of notional, positive if the buyer pays"),
            *_CONVERSION,
        ),
        partial(results.converted, spread_from_upfront),
        (_DAY, "5Y", 0.06, 0.01, 0.4, 0.04),
        "At a negative rate and a small coupon, two high spreads can give the same upfront. "
        "The result is then the lower.",
    ),
    Function(
        "CDS_DATES",
        CATEGORY,
        "The key dates of a standard contract.",
        (_TRADED, _MATURITY, HOLIDAYS, _ROLLING),
        results.dates_table,
        (_DAY, "5Y"),
        "Rows: `step_in`, `cash_settlement`, `accrual_start` (the last coupon date on or before "
        "the trade), `first_coupon`, `maturity`, `accrued_days` and `t`. On the eve of a coupon "
        "date the buyer steps in after that coupon, and no days have accrued.",
    ),
    Function(
        "CDS_SCHEDULE",
        CATEGORY,
        "The coupon periods of a standard contract.",
        (_TRADED, _MATURITY, HOLIDAYS, _ROLLING),
        results.schedule_table,
        (_DAY, "1Y"),
        "A row per coupon: `accrual_start`, `accrual_end` (the last day that accrues), "
        "`payment`, `days` and the Act/360 `year_fraction`.",
    ),
]
