"""Functions that IronCalc evaluates for the engine, which lacks them or gets them wrong."""

import re
from collections.abc import Callable
from decimal import ROUND_HALF_UP, Decimal
from functools import partial
from math import copysign
from typing import Any

import numpy as np

from xlcredit.formulas.function_kinds import argument_kind, names
from xlcredit.formulas.libraries import ironcalc
from xlcredit.formulas.patches.ranges import Range
from xlcredit.formulas.patches.values import (
    ERROR_CODES,
    ERROR_KINDS,
    Failure,
    GivingUp,
    Rows,
    as_text,
    error,
    is_number,
    number_in,
    raise_first_error,
)
from xlcredit.xlsx.addresses import Area

LACKING = names("""
    COUPDAYSNC DISC INTRATE PRICEDISC
    PRICEMAT RECEIVED YIELDDISC YIELDMAT ODDFPRICE ODDFYIELD ODDLPRICE ODDLYIELD FVSCHEDULE
    AMORDEGRC AMORLINC VDB MUNIT PERMUTATIONA PROB EXPAND WRAPROWS WRAPCOLS
""")
_BETTER = names("""
    ACCRINT IPMT PPMT MIRR DAYS DAYS360 BINOMDIST BINOM.DIST UPPER LOWER PROPER
    REPLACE DDB
""")

_DAYS_FROM_1900_TO_1904 = 1462
_LARGEST_POLISH = 1e-6
_LITERALS = r'"[^"]*"|\[[^\]]*\]|[\\_*].'


def evaluated(name: str, *arguments: Any) -> Rows:
    """One call, on a workbook of its own: the arguments down one sheet, the result on another."""
    model = ironcalc().create("call", "en", "UTC", "en")
    references, top = [], 1
    for argument in arguments:
        rows = argument.rows if isinstance(argument, Range) else [[argument]]
        area = Area("", top, 1, top + len(rows) - 1, len(rows[0]))
        for row, cells in enumerate(rows, top):
            for column, cell in enumerate(cells, 1):
                _enter(model, row, column, cell)
        is_range = isinstance(argument, Range) and area.size == 1
        references.append(f"Sheet1!{area.a1}:{area.a1}" if is_range else f"Sheet1!{area.a1}")
        top = area.bottom + 1
    model.add_sheet("Result")
    model.set_user_input(1, 1, 1, f"={name}({','.join(references)})")
    model.evaluate()
    _, height, _, width = model.get_sheet_dimensions(1)
    return [
        [_result(model, *cell[1:]) for cell in row] for row in Area("", 1, 1, height, width).rows()
    ]


def _enter(model: Any, row: int, column: int, cell: Any) -> None:
    if isinstance(cell, dict):
        if cell["kind"] not in ERROR_CODES:
            raise Failure(cell)
        model.set_user_input(0, row, column, ERROR_CODES[cell["kind"]])
    elif isinstance(cell, bool):
        model.update_cell_with_bool(0, row, column, cell)
    elif isinstance(cell, str):
        model.update_cell_with_text(0, row, column, cell)
    elif cell is not None:
        model.update_cell_with_number(0, row, column, cell)


def _result(model: Any, row: int, column: int) -> Any:
    value = model.get_cell_value(1, row, column)
    if model.get_cell_type(1, row, column) == ironcalc().CellType.ErrorValue:
        if value not in ERROR_KINDS:
            raise GivingUp
        return error(ERROR_KINDS[value])
    return value


def _borrowed(name: str, date1904: bool, *arguments: Any) -> Any:
    """IronCalc counts days from 1900 only."""
    shift = _DAYS_FROM_1900_TO_1904 if date1904 else 0
    shifted = [
        argument + shift if argument_kind(name, position) in "dD" else argument
        for position, argument in enumerate(arguments)
    ]
    return evaluated(name, *shifted)


def _internal_rate(name: str, date1904: bool, flows: Range, *rest: Any) -> Any:
    """IronCalc chooses the root, but stops at ten digits. Newton's method finds the others."""
    [[rate]] = _borrowed(name, date1904, flows, *rest)
    amounts = flows.numbers[~np.isnan(flows.numbers)]
    days = np.trunc(rest[0].numbers) if name == "XIRR" else 365 * np.arange(len(amounts))
    if not is_number(rate) or len(days) != len(amounts):
        return rate
    years = (days - days[0]) / 365
    with np.errstate(all="ignore"):
        worth = amounts * (1 + rate) ** -years
        step = worth.sum() * (1 + rate) / (worth @ years)
    return rate + float(step) if abs(step) < _LARGEST_POLISH else rate


def _text(date1904: bool, value: Any, layout: str) -> Any:
    raise_first_error(value)
    number = number_in(value, date1904) if isinstance(value, str) else value or 0.0
    codes = re.sub(_LITERALS, "", layout)
    if number is None or isinstance(value, bool):
        if "@" in codes or codes.count(";") > 2:
            raise GivingUp
        return as_text(value)
    if not layout or layout == "@":
        return as_text(value) if layout else ""
    if re.search(r"[0#?] ?/ ?[\d#?]", codes) or re.search(r"\[[<>=]", layout):
        raise GivingUp
    if date1904 and re.search("[dmy]", codes, re.IGNORECASE):
        number += _DAYS_FROM_1900_TO_1904
    # IronCalc refuses the bare x of "0.0x".
    layout = re.sub(f"({_LITERALS})|x", lambda match: match[1] or '"x"', layout)
    [[text]] = evaluated("TEXT", _as_shown(number, codes), layout)
    if isinstance(text, dict):
        raise GivingUp
    return re.sub(r"E-(0+)\b", r"E+\1", text) if "E+" in codes else text


def _as_shown(number: float, codes: str) -> float:
    """The number rounded as its format shows it, plus a tenth of the last digit.

    IronCalc takes a half to the even digit, and loses the carry of 0.999 shown as 0.00.
    """
    sections = codes.split(";")
    section = sections[number < 0 and len(sections) > 1]
    if not number or "general" in section.lower():
        return number
    if re.search("[dmyhs]", section, re.IGNORECASE):
        return number if ".0" in section else (round(number * 86400) + 0.1) / 86400
    mantissa, *exponent = re.split("[Ee][-+]", section)
    size = Decimal(f"{abs(number):.15g}")
    places = len(re.findall("[0#?]", mantissa.partition(".")[2]))
    if exponent:
        if len(re.findall("[0#?]", mantissa)) != places + 1:
            raise GivingUp
        places -= size.adjusted()
    else:
        thousands = re.search("[0#?](,*)[^0#?]*$", mantissa)
        places += 2 * section.count("%") - 3 * len(thousands[1] if thousands else "")
    units = size.scaleb(places).to_integral_value(ROUND_HALF_UP)
    return copysign(float((units + Decimal("0.1")).scaleb(-places)), number)


# Each takes the date system first.
BORROWED: dict[str, Callable[..., Any]] = {
    **{name: partial(_borrowed, name) for name in LACKING | _BETTER},
    **{name: partial(_internal_rate, name) for name in ("IRR", "XIRR")},
    "TEXT": _text,
}
