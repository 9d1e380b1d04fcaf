"""The columns of a loan tape as checked figures, with what is wrong with each loan."""

from collections.abc import Callable
from dataclasses import dataclass
from datetime import date

import numpy as np

from xlcredit_engine.arrays import Array, Mask
from xlcredit_engine.errors import InputError
from xlcredit_engine.provisions.loans import Loans
from xlcredit_udfs.reading import loan_terms
from xlcredit_udfs.reading.records import Records
from xlcredit_udfs.text import is_missing, to_number

_LONGEST_LIFE = 100


@dataclass(frozen=True)
class LoanDefaults:
    """For loans that have none of their own. `today` is the reporting date.

    With `is_trial`, dates count from the present day if nothing gives a reporting date.
    """

    lgd: float | None = None
    frequency: float | None = None
    repayment: float | None = None
    today: date | None = None
    is_trial: bool = False


@dataclass(frozen=True, eq=False)
class Tape:
    """Reading a column adds to `problems`, `gaps` and `notes`, which are those of `LoanBook`.

    `periods` has the unit of time that each column's header names, such as "m", or "".
    """

    records: Records
    periods: dict[str, str]
    problems: list[str]
    gaps: list[str]
    notes: list[str]

    def loans(self, given: LoanDefaults, today: date | None) -> Loans:
        reader = self._frequency_reader()
        frequency = self._or_else(
            "frequency",
            self.words("frequency", reader, loan_terms.FREQUENCIES, self.gaps),
            given.frequency,
            (1, "Assumed annual payments; a column frequency or --frequency gives others."),
        )
        repayment = self._or_else(
            "repayment",
            self.words(
                "repayment", loan_terms.repayment_of, "bullet, linear or annuity", self.gaps
            ),
            given.repayment,
            (0, "Assumed bullet loans; a column repayment or --repayment gives others."),
        )
        effective_rate = self.within("effective_rate", -0.1, 1, "from -10% to 100%")
        rate = self.within("rate", -0.1, 1, "from -10% to 100%")
        if "rate" not in self.records:
            rate = frequency * np.expm1(np.log1p(effective_rate) / frequency)
            self.notes.append("The loans pay their effective rate, for there is no column rate.")
        self._report(np.isnan(rate), self.gaps, lambda i: "has no rate. Fill it in.")
        balance = self.within("balance", 0, np.inf, "0 or more")
        lgd = self._lgd(given.lgd)
        return Loans(balance, rate, self._life(today), frequency, repayment, lgd, effective_rate)

    def text(self, name: str) -> list[str]:
        return list(self.records[name]) if name in self.records else [""] * len(self.records)

    def words(
        self, name: str, read: Callable[[str], float | None], allowed: str, faults: list[str]
    ) -> Array:
        """The figure that each text stands for, and NaN where there is none."""
        texts = self.text(name)
        meanings = {text: read(text) for text in set(texts) if not is_missing(text)}
        is_bad = np.array([meanings.get(text, 0) is None for text in texts])
        self._report(is_bad, faults, lambda i: f"has the {name} '{texts[i]}'. Write {allowed}.")
        return np.array([meanings.get(text) for text in texts], dtype=float)

    def within(self, name: str, low: float, high: float, allowed: str) -> Array:
        if name not in self.records:
            return np.full(len(self.records), np.nan)
        values = self.records[name]
        is_outside = (values < low) | (values > high)

        def fault(i: int) -> str:
            shown = f"{100 * values[i]:g}%" if "%" in allowed else f"{values[i]:,.10g}"
            return f"has {shown} as its {name}, which must be {allowed}. Correct it."

        self._report(is_outside, self.problems, fault)
        return np.where(is_outside, np.nan, values)

    def _frequency_reader(self) -> Callable[[str], float | None]:
        """A 12 could be twelve payments a year, or one in twelve months."""
        header = self.records.headers.get("frequency", "")
        if self.periods.get("frequency") == "m":
            return loan_terms.frequency_of_months
        numbers = {to_number(text) for text in set(self.text("frequency"))}
        if numbers & {3, 6} and not numbers & {2, 4} and not self.periods.get("frequency"):
            raise InputError(
                f"The column '{header}' has 3 or 6, so it may count the months between payments. "
                f"If so, head it 'frequency (months)'. Otherwise write {loan_terms.FREQUENCIES}."
            )
        return loan_terms.frequency_of

    def _lgd(self, given: float | None) -> Array:
        lgd, recovery = (self.within(name, 0, 1, "from 0 to 100%") for name in ("lgd", "recovery"))
        clash = np.abs(lgd + recovery - 1) > 0.011
        self._report(clash, self.problems, lambda i: "has an lgd and a recovery that disagree.")
        lgd = np.where(np.isnan(lgd), 1 - recovery, lgd)
        if given is not None:
            if own := np.count_nonzero(np.isfinite(lgd)):
                self.notes.append(f"{own:,} of the loans have their own lgd, which they keep.")
            lgd = np.where(np.isnan(lgd), given, lgd)
        self._report(np.isnan(lgd), self.problems, lambda i: "has no lgd. Fill it in.")
        return lgd

    def _life(self, today: date | None) -> Array:
        header = self.records.headers["maturity"]
        times = self.records["maturity"]
        years = loan_terms.years_left(times, header, today)
        if not self.periods.get("maturity", "y"):
            self._question_years(times[times < loan_terms.LONGEST_TENOR], header)
        self.notes.append(
            f"Read '{header}' as the life that remains" + (f" on {today}." if today else ".")
        )
        self._report(np.isnan(years), self.gaps, lambda i: "has no maturity. Fill it in.")
        ended = "has matured. Give the life that remains, or stage 3 if it is in default."
        self._report(years <= 0, self.gaps, lambda i: ended)
        self._report(
            years > _LONGEST_LIFE,
            self.gaps,
            lambda i: (
                f"has {years[i]:g} years to run, and the most is {_LONGEST_LIFE}. Correct it."
            ),
        )
        return years

    def _question_years(self, years: Array, header: str) -> None:
        """Terms in months are mostly multiples of six, and terms in years are not."""
        if not years.size:
            return
        hints, round_share = self.records.hints, np.mean(years % 6 == 0)
        remedy = "head it 'maturity (months)' or 'maturity (years)'"
        if hints.takes_options:
            remedy += f", or add {hints.remedy('map', f'maturity={header}:months')}"
        is_long = np.mean(years > 50) > 0.1 or np.median(years) > 35
        if is_long or (round_share == 1 and years.max() >= 36):
            raise InputError(
                f"The column '{header}' runs to {years.max():g}, so it may be in months: {remedy}."
            )
        if round_share >= 0.75 and len(np.unique(years[years % 6 == 0])) > 2:
            self.records.account.warn(f"'{header}' was read as years, but may be months: {remedy}")

    def _or_else(
        self, name: str, values: Array, given: float | None, usual: tuple[float, str]
    ) -> Array:
        """A blank takes the flag's value. The usual one is only for a tape with no such column."""
        if given is None and name not in self.records:
            given, note = usual
            self.notes.append(note)
        if given is None:
            self._report(np.isnan(values), self.gaps, lambda i: f"has no {name}. Fill it in.")
            return values
        return np.where(np.isnan(values), given, values)

    def _report(self, is_wrong: Mask, faults: list[str], fault: Callable[[int], str]) -> None:
        for i in np.flatnonzero(is_wrong).tolist():
            faults[i] = faults[i] or f"row {self.records.rows[i]} {fault(i)}"
