"""The kinds of data that a model can be fitted to, and the options that each takes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.calibration.observables import DefaultProbabilities, Observable, YieldSpreads
from xlcredit_engine.errors import InputError
from xlcredit_engine.instruments.cds.contracts import Contracts
from xlcredit_engine.instruments.cds.dates import DAYS_A_YEAR
from xlcredit_engine.instruments.cds.observable import ParSpreads
from xlcredit_engine.model import Model
from xlcredit_engine.parameters import BELOW_ONE, Domain
from xlcredit_udfs.arguments import Argument, Scalar, Text
from xlcredit_udfs.dates import serial_of
from xlcredit_udfs.functions.cds import terms
from xlcredit_udfs.reading.discount import Discounting
from xlcredit_udfs.text import to_number


@dataclass(frozen=True)
class DataKind:
    """`observable` takes the options and the recovery rate, which is None if nobody gave one."""

    title: str
    quantity: Literal["pd", "spread"]
    observable: Callable[[Mapping[str, Any], float | None], Observable]
    uses_recovery: bool = True
    usual_recovery: float | None = None


@dataclass(frozen=True)
class _AsTyped(Argument):
    """An option whose meaning depends on the model and the kind of data."""

    def read(self, value: Any) -> Any:
        return value


def _par_spreads(options: Mapping[str, Any], recovery: float | None) -> ParSpreads:
    rate = terms.USUAL_RATE if options["rate"] is None else options["rate"]
    discounting = rate if isinstance(rate, Discounting) else terms.DISCOUNT.read(rate)
    assert discounting is not None
    return ParSpreads(
        terms.USUAL_RECOVERY if recovery is None else recovery,
        discounting.curve(options["trade_date"]),
        partial(_contracts, options),
    )


def _contracts(options: Mapping[str, Any], t: Array) -> Contracts:
    trade_date = options["trade_date"]
    if trade_date and options.get("dated"):
        t = serial_of(trade_date) + np.round(t * DAYS_A_YEAR)
    return terms.contracts_for(t, trade_date, roll=options["roll"])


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
    "cds": DataKind("CDS par spread", "spread", _par_spreads, usual_recovery=terms.USUAL_RECOVERY),
}

DATA_SETTINGS = (
    Text("data", "What the figures are", "pd", tuple(DATA_KINDS)),
    Scalar(
        "recovery",
        "Recovery rate behind spreads; by default the table's recovery column, else 0, "
        "or 0.4 for data=cds",
        None,
        BELOW_ONE,
    ),
    Scalar(
        "lgd",
        "Loss given default, in place of recovery",
        None,
        Domain("a decimal above 0, up to 1", 0, 1, includes_high=True),
    ),
    _AsTyped(
        "rate",
        "The risk-free rate that discounts data=cds, by default 0; it also holds a model's rate",
        None,
    ),
    terms.TradeDate(
        "trade_date", "The day from which dates count; data=cds then uses standard contracts", None
    ),
    terms.ROLL,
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


def model_rate(model: Model, options: Mapping[str, Any]) -> dict[str, Any]:
    """The option `rate`, where it is meant for the model's own parameter of that name."""
    rate = options["rate"]
    if rate is None:
        return {}
    if options["data"] != "cds":
        return {"rate": rate}
    number = to_number(rate) if isinstance(rate, str | float | int) else None
    suits = [p for p in model.parameters if p.name == "rate" and number is not None]
    return {"rate": number} if suits and suits[0].domain.contains(number) else {}


def conventions(options: Mapping[str, Any]) -> list[str]:
    """How CDS quotes were priced, for a fit's diagnostics."""
    if options["data"] != "cds":
        return []
    trade_date = options["trade_date"]
    said = [f"standard contracts of {trade_date}" if trade_date else "textbook swaps"]
    if options["roll"] != "auto":
        said.append(f"{options['roll']} roll")
    if options["rate"] is None:
        said.append(f"discount rate {terms.USUAL_RATE:g} assumed")
    return said
