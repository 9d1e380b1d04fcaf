"""A table of independent affine factors, a row each."""

from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.intensity.factors import Factor, FactorSum
from xlcredit_udfs.arguments import Text
from xlcredit_udfs.cells import Grid, is_empty
from xlcredit_udfs.reading.hints import Hints
from xlcredit_udfs.reading.records import Column, read_records

_NUMBERS = (
    *(Column(name) for name in ("x0", "kappa", "theta", "sigma")),
    *(Column(name) for name in ("rate_weight", "intensity_weight")),
    *(Column(name, required=False) for name in ("jump_rate", "jump_mean")),
)
_COLUMNS = (
    *_NUMBERS,
    Column("process", kind="text", required=False),
    Column("name", ("factor",), "text", required=False),
)
_SIGNED_IF_GAUSSIAN = ("x0", "theta", "rate_weight", "intensity_weight")


def read_factors(grid: Grid, name: str) -> FactorSum:
    records = read_records(grid, _COLUMNS, Hints(name=name, takes_options=False))
    records.require_sound(name)
    # A misspelt optional header would otherwise change the model without a word.
    if sum(not all(map(is_empty, cells)) for cells in zip(*grid, strict=True)) > len(
        records.headers
    ):
        raise InputError(
            f"{name} has a column that is not one of: {', '.join(c.name for c in _COLUMNS)}. "
            "Correct its header, or leave it out."
        )
    if ("jump_rate" in records) != ("jump_mean" in records):
        raise InputError(f"{name} needs both jump_rate and jump_mean, or neither.")
    factors = []
    for i, row in enumerate(records.rows):
        where = f"row {row} of {name}"
        process = Text(f"The process in {where}", "cir or vasicek", choices=("cir", "vasicek"))
        gaussian = "process" in records and process.read(records["process"][i]) == "vasicek"
        values = {c.name: records[c.name][i] for c in _NUMBERS if c.name in records}
        factors.append(_factor(values, gaussian, where))
    return FactorSum(tuple(factors))


def _factor(values: dict[str, float], gaussian: bool, where: str) -> Factor:
    for name, value in values.items():
        if value != value:
            raise InputError(f"{name} is empty in {where}, and an empty cell is not 0. Enter 0.")
        if value < 0 and not (gaussian and name in _SIGNED_IF_GAUSSIAN):
            remedy = (
                " Only a vasicek factor's may be negative." if name in _SIGNED_IF_GAUSSIAN else ""
            )
            raise DomainError(f"{name} is {value:g} in {where}, but it must be 0 or more.{remedy}")
    if gaussian and values.get("jump_rate"):
        raise DomainError(f"A vasicek factor cannot jump. Set jump_rate to 0 in {where}.")
    return Factor(**values, gaussian=gaussian)
