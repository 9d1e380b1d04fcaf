"""Dates as the serial numbers of a workbook, in either of Excel's two date systems."""

from datetime import date, datetime, timedelta

DAY_ZERO_1900 = date(1899, 12, 30)
DAY_ZERO_1904 = date(1904, 1, 1)
# Up to 60 they are before the 1900 system's false leap day: years or times, not dates.
FIRST_SERIAL = 61
# The year 9999 in either system. Larger numbers may be dates written as 20240503.
LAST_SERIAL = 2_957_003


def day_zero_of(date1904: bool) -> date:
    return DAY_ZERO_1904 if date1904 else DAY_ZERO_1900


def serial_of(day: date, day_zero: date = DAY_ZERO_1900) -> float:
    """The whole days from `day_zero`."""
    return float(day.toordinal() - day_zero.toordinal())


def serial_with_time(day: date, day_zero: date) -> float:
    if not isinstance(day, datetime):
        return serial_of(day, day_zero)
    midnight = datetime(day_zero.year, day_zero.month, day_zero.day)
    return (day.replace(tzinfo=None) - midnight) / timedelta(1)


def date_of(serial: float, day_zero: date = DAY_ZERO_1900) -> date:
    return day_zero + timedelta(int(serial))
