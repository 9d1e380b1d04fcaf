"""Every `Model` that a module of `structural` or `intensity` defines, by name."""

from functools import cache

from xlcredit_engine.discovery import modules_of
from xlcredit_engine.errors import InputError
from xlcredit_engine.model import Model, StandIn


@cache
def models() -> dict[str, Model]:
    found = {
        value.name: value
        for family in ("structural", "intensity")
        for module in modules_of(f"xlcredit_engine.{family}")
        for value in vars(module).values()
        if isinstance(value, Model) and not isinstance(value, StandIn)
    }
    return dict(sorted(found.items()))


def model_named(name: str) -> Model:
    try:
        return models()[name.strip().lower().replace("-", "_")]
    except KeyError:
        raise InputError(
            f"There is no model called '{name}'. Choose one of: {', '.join(models())}."
        ) from None
