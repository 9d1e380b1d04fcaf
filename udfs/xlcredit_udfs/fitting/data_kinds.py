"""The kinds of data that a model can be fitted to, and the options that each takes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

from xlcredit_engine.calibration.observables import DefaultProbabilities, Observable, YieldSpreads
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import BELOW_ONE, Domain
from xlcredit_udfs.arguments import Scalar, Text


@dataclass(frozen=True)
class DataKind:
    """`observable` takes the options and the recovery rate, which is None if nobody gave one."""

    title: str
    quantity: Literal["pd", "spread"]
    observable: Callable[[Mapping[str, Any], float | None], Observable]
    uses_recovery: bool = True


DATA_KINDS = {
    "pd": DataKind(
        "cumulative default probability",
        "pd",
        lambda options, recovery: DefaultProbabilities(),
        uses_recovery=False,
    ),
    "spread": DataKind(
        "zero-coupon yield spread",
        "spread",
        lambda options, recovery: YieldSpreads(1 - (recovery or 0.0)),
    ),
}

DATA_SETTINGS = (
    Text("data", "What the figures are", "pd", tuple(DATA_KINDS)),
    Scalar(
        "recovery",
        "Recovery rate behind spreads; by default the table's recovery column, else 0",
        None,
        BELOW_ONE,
    ),
    Scalar(
        "lgd",
        "Loss given default, in place of recovery",
        None,
        Domain("a decimal above 0, up to 1", 0, 1, includes_high=True),
    ),
)


def given_recovery(options: Mapping[str, Any]) -> float | None:
    if options["lgd"] is not None and options["recovery"] is not None:
        raise InputError("lgd and recovery say the same thing. Give one of them.")
    recovery = options["recovery"] if options["lgd"] is None else 1 - options["lgd"]
    if recovery is not None and not DATA_KINDS[options["data"]].uses_recovery:
        raise InputError(
            "A recovery rate plays no part in default probabilities. "
            "If the figures are spreads add data=spread; otherwise leave it out."
        )
    return recovery
