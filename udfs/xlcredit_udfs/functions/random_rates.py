"""First passage with a random short rate: Longstaff-Schwartz, Nielsen et al. and Kim et al."""

from typing import Any

import numpy as np

from xlcredit_engine.arrays import Kernel, Values
from xlcredit_engine.numerics.affine import vasicek_log_bond
from xlcredit_engine.parameters import Domain
from xlcredit_engine.structural import kim_ramaswamy_sundaresan as krs
from xlcredit_engine.structural import longstaff_schwartz as ls
from xlcredit_engine.structural import nielsen_saa_requejo_santa_clara as nss
from xlcredit_engine.structural.short_rate import WRITEDOWN, check_spread_is_reliable
from xlcredit_udfs.arguments import Argument, Count, Number, Text
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.families import PRICE_SUMMARY, SUMMARIES, Family, ModelFamily
from xlcredit_udfs.options import Options

CATEGORY = "Random rates"

_MEASURE = Text(
    "measure",
    "forward is the measure that prices the bond due at t",
    "forward",
    ("forward", "risk-neutral"),
)
_METHOD = (
    Text(
        "method",
        "exact solves for assets and rate together; recursion is the paper's approximation",
        "exact",
        ("exact", "recursion"),
    ),
    Count("steps", "Terms of the recursion", 200, Domain("from 1 to 2000", 1, 2000, True, True)),
)
_LGD = Number.of(WRITEDOWN)
_CALL_PRICE = Number(
    "call_price",
    "Price per 1 of face at which the firm may repay at any time; omit it if it may not",
    None,
    Domain("a price per 1 of face, from 1 to 10 (1.02 for 102)", 1, 10, True, True),
)
_LS_EXAMPLE = (5, 100, 50, 0.04, 0.2, 1, 0.06, 0.03, -0.25)
_NSS_EXAMPLE = (*_LS_EXAMPLE, 0.08, 0.3, -0.6, 0.02, 0.04)
_KRS_EXAMPLE = (10, 240, 100, 9, 0.09, 0.15, 0.5, 0.09, 0.078, -0.2, 0.05)


_UNSETTLED = (
    "The numerical solution does not settle at these inputs: the firm has too little risk of its "
    "own beside its drift and the short rate's risk. Check the units of sigma and rate_sigma, "
    "move rho away from 1 and -1, or shorten t."
)
_LS, _NSS, _KRS = (
    ModelFamily.of(model, CATEGORY, example, cached=True, no_answer=_UNSETTLED)
    for model, example in (
        (ls.MODEL, _LS_EXAMPLE),
        (nss.MODEL, _NSS_EXAMPLE),
        (krs.MODEL, _KRS_EXAMPLE),
    )
)


def _ls_pd(t: Values, *firm: Values, options: dict[str, Any]) -> Values:
    forward = options.get("measure", "forward") == "forward"
    if options["method"] == "recursion":
        return ls.recursion_pd(t, *firm, steps=options["steps"], forward=forward)
    return ls.pd(t, *firm, forward=forward)


def _measured(kernel: Kernel) -> Kernel:
    def pd(t: Values, *firm: Values, options: dict[str, Any]) -> Values:
        return kernel(t, *firm, forward=options.get("measure", "forward") == "forward")

    return pd


def _pd_function(family: Family, pd: Kernel, *settings: Argument) -> Function:
    return family.function(
        "PD",
        "Probability of default by the bond's maturity t",
        lambda *values: pd(*values[:-1], options=values[-1]),
        Options(settings=(*settings, _MEASURE)),
        details="Under the forward measure each t has its own measure, so the PD can fall as t "
        "rises.",
    )


def _writedown_functions(family: Family, pd: Kernel, *settings: Argument) -> list[Function]:
    """For a zero-coupon bond that loses a fixed share of its face, under Vasicek rates."""
    size = len(family.arguments) - 1
    more = (_LGD, Options(settings=settings)) if settings else (_LGD,)

    def loss(t: Values, *values: Any) -> Values:
        return values[size] * pd(t, *values[:size], options=values[-1] if settings else {})

    def price(t: Values, *values: Any) -> Values:
        _, _, rate, _, kappa, theta, rate_sigma = values[:7]
        return np.exp(vasicek_log_bond(t, rate, kappa, theta, rate_sigma)) * (1 - loss(t, *values))

    def spread(t: Values, *values: Any) -> Values:
        lost = loss(t, *values)
        check_spread_is_reliable(1 - lost, values[0] > values[1])
        return np.where(lost == 0, 0.0, -np.log1p(-lost) / t)

    with_loss = (*[0] * (size + 1 - len(family.example)), 0.5)
    return [
        _pd_function(family, pd, *settings),
        family.function("PRICE", PRICE_SUMMARY, price, *more, more_example=with_loss),
        family.function("SPREAD", SUMMARIES["SPREAD"], spread, *more, more_example=with_loss),
    ]


def _callable(kernel: Kernel) -> Kernel:
    return lambda *values: kernel(*values[:-1], call_price=values[-1])


FUNCTIONS = [
    *_writedown_functions(_LS, _ls_pd, *_METHOD),
    *_writedown_functions(_NSS, _measured(nss.pd)),
    _pd_function(_KRS, _measured(krs.pd)),
    _KRS.function(
        "PRICE",
        "Price of the coupon bond per 1 of face, callable or not",
        _callable(krs.price),
        _LGD,
        _CALL_PRICE,
        more_example=(0.2,),
        details="The coupon is paid continuously. The firm defaults when the assets fall to "
        "coupon / payout, or are below the debt at t.",
    ),
    _KRS.function(
        "SPREAD",
        "Yield of the coupon bond, callable or not, less that of the same bond free of risk",
        _callable(krs.spread),
        _LGD,
        _CALL_PRICE,
        more_example=(0.2,),
        details="Yields are to maturity and compound continuously. The safe bond is not callable, "
        "so a callable bond's spread pays for both default and the call.",
    ),
    _KRS.function(
        "SAFE_PRICE",
        "Price per 1 of face of the same coupon bond with no default and no call",
        lambda t, *inputs: krs.Bond(*inputs).safe_price(t, krs.Bond(*inputs).rate),
        details="It takes the firm's arguments as KRS_PD does; those of the assets do not matter.",
    ),
]
