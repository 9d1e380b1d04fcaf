"""Each firm's market value, in the scale and the currency of its debt."""

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.reading import money
from xlcredit_udfs.reading.firms import DEBT, EQUITY
from xlcredit_udfs.reading.labels import understand
from xlcredit_udfs.reading.records import Records
from xlcredit_udfs.reading.vocabulary import SCALES

# Market values that differ by less than this are the same but for the day or the share count.
_ALIKE = 0.1
# No firm has more shares than this.
_MOST_SHARES = 5e11
# Where a scale was assumed, equity and debt that are this far apart cast doubt on it.
_FAR_APART = 30.0
_PENCE = 0.01


def market_values(records: Records) -> Array:
    name = next((each for each in EQUITY if each in records.mapped), None)
    name = name or next(each for each in EQUITY if each in records)
    hints, header = records.hints, records.headers[name]
    _check_currencies(records, name)
    if name == "price":
        if "shares" not in records:
            raise InputError(
                f"{hints.name} has prices but no number of shares. Add a column headed shares, or "
                f"{hints.remedy('map', 'shares=NUMBER')}."
            )
        return _price_times_shares(records)
    if "shares" in records and name in records.assumed:
        raise InputError(
            f"The firms' columns in {hints.name} may be share prices or market values. Add "
            f"{hints.remedy('map', 'price=*', 'market_cap=*')}."
        )
    records.notes.append(f"The market value of equity is '{header}'.")
    if name == "equity" and name not in records.mapped:
        _question_book_value(records)
    _question_scale(records, name)
    return records[name]


def _debt_name(records: Records) -> str:
    return next(name for name in DEBT if name in records)


def _price_times_shares(records: Records) -> Array:
    price, shares = records.amounts["price"], records.amounts["shares"]
    debt = records.amounts[_debt_name(records)]
    values = np.where(shares.values < 0, shares.values, price.values * shares.values)
    for i, fault in money.check_currencies({"debt": debt, "price": price}, records.hints).items():
        records.problems[i] = records.problems[i] or fault
    if price.scale is None and (listed := _listed(records, "equity_currency")):
        in_pence = np.array([understand(each).scale == _PENCE for each in listed])
        if in_pence.any():
            values = np.where(in_pence, _PENCE, 1.0) * values
            records.notes.append("Prices in pence were turned into pounds.")
    scale, words = price.scale or 1.0, "taken to be in the debt's unit"
    if debt.scale:
        is_whole = np.fmax.reduce(shares.values) * debt.scale > _MOST_SHARES
        if counted_in := shares.scale or (1.0 if is_whole else None):
            scale *= counted_in / debt.scale
            words = (
                f"turned into the debt's unit, with the shares in {money.scale_name(counted_in)}"
            )
    records.notes.append(f"The market value of equity is price x shares, {words}.")
    return scale * values


def _question_book_value(records: Records) -> None:
    if "price" not in records or "shares" not in records:
        return
    with np.errstate(all="ignore"):
        thousands = np.log(records["equity"] / records["price"] / records["shares"]) / np.log(1000)
        differs = np.abs(thousands - thousands.round()) * np.log(1000) > _ALIKE
    if differs.mean() > 0.5:
        header = records.headers["equity"]
        remedy = records.hints.remedy(
            "map", f"price={records.headers['price']}", f"equity={header}"
        )
        records.account.warn(
            f"'{header}' differs from price x shares, so it may be the book value: add {remedy}"
        )


def _question_scale(records: Records, name: str) -> None:
    """One of equity and debt states a scale, and the other was taken to share it."""
    amounts = {each: records.amounts[each] for each in (name, _debt_name(records))}
    unscaled = [each for each in amounts if amounts[each].scale is None]
    if len(unscaled) != 1:
        return
    (bare,), (other,) = unscaled, amounts.keys() - unscaled
    with np.errstate(all="ignore"):
        logs = np.log(records[bare] / records[other])
    logs, stated = logs[np.isfinite(logs)], amounts[other].scale or 1.0
    if not logs.size or abs(np.median(logs)) < np.log(_FAR_APART):
        return
    likely = stated / 1000 ** round(float(np.median(logs)) / np.log(1000))
    scales = [money.scale_name(each) for each in dict.fromkeys((likely, stated)) if each in SCALES]
    header = records.headers[bare]
    is_second = bare in DEBT and any(" of " in each.where for each in records.account.entries)
    role = f"debt.{bare}" if is_second else bare
    remedy = records.hints.remedy("map", *(f"{role}={header}:{each}" for each in scales))
    records.account.warn(
        f"'{header}' has no scale and was taken to be in {money.scale_name(stated)}, but is far "
        f"from '{records.headers[other]}': add {remedy}"
    )


def _listed(records: Records, column: str) -> list[str]:
    return records.texts.get(column) or records.texts.get("currency") or []


def _check_currencies(records: Records, name: str) -> None:
    """Columns of currencies speak for the amounts whose headers name none."""
    sides = []
    for column, amounts in (("equity_currency", name), ("debt_currency", _debt_name(records))):
        own = records.amounts[amounts].currency
        is_own = own and column not in records.texts
        sides.append([own] * len(records) if is_own else _listed(records, column))
    if not all(sides) or sides[0] == sides[1]:
        return
    differ = {pair: _differ(pair[0], pair[1], name) for pair in set(zip(*sides, strict=True))}
    for i, pair in enumerate(zip(*sides, strict=True)):
        if differ[pair]:
            records.problems[i] = records.problems[i] or (
                f"row {records.rows[i]} has equity in {pair[0]} and debt in {pair[1]}. "
                "Convert them to one currency."
            )


def _differ(equity: str, debt: str, name: str) -> bool:
    own, debts = understand(equity), understand(debt)
    in_other_scale = name != "price" and own.scale != debts.scale
    return in_other_scale or money.differ(own.currency or equity, debts.currency or debt)
