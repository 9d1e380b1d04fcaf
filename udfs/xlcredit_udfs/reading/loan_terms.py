"""The words and dates of a loan tape: how often a loan pays, how it repays, and when it ends."""

import re
from calendar import monthrange
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.text import DAYS_A_YEAR, tidy, to_number, to_tenor

# Dates are read as years from here, which no tenor can reach, and then counted by the calendar.
EPOCH = date.min
FREQUENCIES = "monthly, quarterly, semiannual or annual, or 12, 4, 2 or 1 payments a year"

_PAYMENTS_A_YEAR = {
    r"a|y|annual(?:ly)?|year(?:ly)?": 1,
    r"s|sa|h|semi|semiannual(?:ly)?|halfyear(?:ly)?": 2,
    r"q|quarter(?:ly)?": 4,
    r"m|month(?:ly)?": 12,
    r"fortnight(?:ly)?|biweekly": 26,
    r"w|week(?:ly)?": 52,
}
# In the order of REPAYMENTS. "Amortising" could be either of the last two.
_REPAYMENT_WORDS = (
    r"bullet|interestonly|io|atmaturity",
    r"linear|straightline|(?:equal|constant|level)principal|serial",
    r"annuity|(?:equal|constant|level)(?:payments?|instal+ments?)|french|emi",
)
_FLAG_WORDS = (
    r"n|no|false|0|performing|current",
    r"y|yes|true|1|(?:in)?default(?:ed)?|nonperforming",
)
LONGEST_TENOR = 1000
# A life typed as 0.42 or 2.083 is a whole number of months.
_TYPING = 0.004


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", tidy(text).lower())


def frequency_of(text: str) -> float | None:
    """Payments a year, from a word, a number of them, or a period such as 3M."""
    if (number := to_number(text)) is not None:
        return number if number in _PAYMENTS_A_YEAR.values() else None
    for words, count in _PAYMENTS_A_YEAR.items():
        if re.fullmatch(words, _letters(text)):
            return count
    return _of_months(12 * (to_tenor(text) or 0))


def _of_months(months: float | None) -> float | None:
    return 12 / round(months) if months and round(months, 9) in (1, 2, 3, 4, 6, 12) else None


def frequency_of_months(text: str) -> float | None:
    """The same, where a number is the months between payments."""
    number = to_number(text)
    return frequency_of(text) if number is None else _of_months(number)


def repayment_of(text: str) -> float | None:
    """The place in `REPAYMENTS`."""
    letters = _letters(text)
    return next((i for i, w in enumerate(_REPAYMENT_WORDS) if re.fullmatch(w, letters)), None)


def stage_of(text: str) -> float | None:
    match = re.fullmatch(r"(?:stage|s)?[ _]?([123])(?:[.,]0+)?", tidy(text).lower())
    return int(match[1]) if match else None


def flag_of(text: str) -> float | None:
    """1 for a loan in default, and 0 for one that is not."""
    word = re.sub(r"[ _-]|(?<=^[01])[.,]0+$", "", tidy(text).lower())
    return next((i for i, w in enumerate(_FLAG_WORDS) if re.fullmatch(w, word)), None)


def years_left(times: Array, header: str, today: date | None) -> Array:
    """The remaining lives, from tenors and from dates that were read as years from `EPOCH`."""
    is_date = times > LONGEST_TENOR
    in_months = np.round(times * 12) / 12
    years = np.where((np.abs(times - in_months) < _TYPING) & (in_months > 0), in_months, times)
    if is_date.any():
        if today is None:
            raise InputError(
                f"The column '{header}' has dates, with none to count from. Give the reporting "
                "date: with --date, in the workbook's cell for it, or in a column 'as of'."
            )
        days, places = np.unique(np.round(times[is_date] * DAYS_A_YEAR), return_inverse=True)
        ends = [date.fromordinal(EPOCH.toordinal() + int(day)) for day in days]
        years[is_date] = np.array([_years_until(end, today) for end in ends])[places]
    return years


def _years_until(end: date, today: date) -> float:
    """Whole months back from the end, as payments fall, and the days left as part of a month."""

    def payment_day(months_before: int) -> date:
        year, month = divmod(12 * end.year + end.month - 1 - months_before, 12)
        last = monthrange(year, month + 1)[1]
        is_month_end = end.day == monthrange(end.year, end.month)[1]
        return date(year, month + 1, last if is_month_end else min(end.day, last))

    months = 12 * (end.year - today.year) + end.month - today.month
    if end.day == today.day:
        return months / 12
    if payment_day(months) < today:
        months -= 1
    following = payment_day(months)
    return (months + (following - today) / (following - payment_day(months + 1))) / 12
