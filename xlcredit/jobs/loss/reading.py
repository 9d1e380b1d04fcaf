"""A book's loans, with their PDs from a column or from curves."""

from dataclasses import replace
from datetime import date

import numpy as np

from xlcredit.files.flags import SourceOptions
from xlcredit.files.reading import TableSource, read_record_file
from xlcredit.jobs.named_curves import NamedCurves
from xlcredit_engine.errors import CreditError
from xlcredit_udfs.reading import books
from xlcredit_udfs.reading.gate import joined
from xlcredit_udfs.reading.records import Column, Records

_MATURITY = Column("maturity", ("effective maturity", "term", "tenor"), "time", required=False)
_RATING = Column("rating", ("curve", "grade"), "text", required=False)
_RISK_NEUTRAL = "the PD comes from market prices, so it is risk-neutral and overstates the loss"


def read_loans(book: TableSource, where: SourceOptions, today: date | None) -> Records:
    columns = (*books.COLUMNS, _MATURITY, books.CURRENCY)
    return books.checked(read_record_file(book, columns, where, today))


def read_loans_with_curves(
    book: TableSource, where: SourceOptions, today: date | None, curves: NamedCurves, horizon: float
) -> Records:
    """A loan's curve is that of its borrower's name or, if there is none, that of its rating."""
    columns = (books.NAME, books.EXPOSURE, _RATING, *books.OPTIONAL_COLUMNS, _MATURITY)
    records = read_record_file(book, (*columns, books.CURRENCY), where, today)
    books.in_one_currency(records)
    ratings = records.texts.get("rating", [""] * len(records))
    keys = [
        rating if rating and not curves.find(name) else name
        for name, rating in zip(records["name"], ratings, strict=True)
    ]
    found = {key: _pd_of(curves, key, horizon) for key in set(keys)}
    pds, failures, doubts = zip(*(found[key] for key in keys), strict=True)
    return replace(
        records,
        headers={**records.headers, "pd": curves.source},
        numbers={**records.numbers, "pd": np.array(pds)},
        problems=[own or failure for own, failure in zip(records.problems, failures, strict=True)],
        notes=[*records.notes, *curves.notes, f"Each PD is its curve's at t = {horizon:g}."],
        doubts=joined(records.doubts, {i: each for i, each in enumerate(doubts) if each}),
    )


def _pd_of(curves: NamedCurves, key: str, horizon: float) -> tuple[float, str, tuple[str, ...]]:
    """The PD, why there is none, and any warnings."""
    try:
        pd = float(curves.curve(key, horizon).pd(horizon))
    except CreditError as error:
        return np.nan, str(error), ()
    warnings = [_RISK_NEUTRAL] if curves.is_risk_neutral else []
    if horizon > 1.05 * curves.last_time(key):
        warnings.append("its curve ends before the horizon, so the last hazard is carried on")
    return pd, "", tuple(warnings)
