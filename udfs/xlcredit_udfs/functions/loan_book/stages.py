"""Each loan's curve and stage."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from math import isnan, nan
from typing import Any, NamedTuple

from xlcredit_engine.errors import CreditError, InputError
from xlcredit_engine.parameters import FRACTION, NON_NEGATIVE, Domain
from xlcredit_engine.provisions.stages import StageRules
from xlcredit_udfs.arguments import Scalar
from xlcredit_udfs.reading.loans import LoanBook
from xlcredit_udfs.reading.named_curves import NamedCurves
from xlcredit_udfs.reading.states import defaults_among

_LIMITS = {
    "stage2_days": NON_NEGATIVE,
    "stage3_days": NON_NEGATIVE,
    "pd_ratio": Domain("1 or more", 1, includes_low=True),
    "pd_floor": FRACTION,
}
_EVIDENCE = {
    "days_past_due": "days past due",
    "origination_pd": "PD at origination",
    "origination_rating": "PD at origination",
}


class Staged(NamedTuple):
    """A loan that has a `failure` has stage 0."""

    stage: int
    reason: str = ""
    warnings: tuple[str, ...] = ()
    failure: str = ""


def key_column(book: LoanBook, curves: NamedCurves) -> str:
    """The first of curve, rating and name in which any loan finds a curve.

    One column serves the whole book, so that a loan called B never takes that rating's curve.
    """
    present = [name for name in ("curve", "rating", "name") if name in book.texts]
    if not present:
        raise InputError("No loan has a rating or a name. Fill them in.")
    found = (name for name in present if any(map(curves.find, set(book.texts[name]))))
    return next(found, present[0])


def curve_names(book: LoanBook, column: str) -> list[str]:
    """Where `column` is blank, a curve gives way to the rating, and a rating to the name."""
    following = book.texts.get({"curve": "rating", "rating": "name"}.get(column, column))
    own = book.texts[column]
    return [key or other for key, other in zip(own, following or own, strict=True)]


@dataclass(frozen=True, eq=False)
class Staging:
    book: LoanBook
    keys: list[str]
    curves: NamedCurves
    rules: StageRules

    def of(self, i: int) -> Staged:
        if problem := self.book.problems[i]:
            return Staged(0, failure=problem)
        try:
            return self._staged(i)
        except CreditError as error:
            return Staged(0, failure=str(error))

    def _staged(self, i: int) -> Staged:
        given, days = self._figure("stage", i), self._figure("days_past_due", i)
        rating = self._text("rating", i) or self.keys[i]
        stage, reason = self.rules.stage(days, nan, nan)
        if rating in self._defaults:
            stage, reason = 3, f"rated {rating}"
        if self._figure("in_default", i) == 1:
            stage, reason = 3, "flagged as in default"
        if given == 3 or (isnan(given) and stage == 3):
            return Staged(3, reason if isnan(given) else "given")
        if self.book.gaps[i]:
            raise InputError(self.book.gaps[i])
        pd = self._pd(self.keys[i])
        if not isnan(given):
            doubt = f"the stage is given as {given:g}, but the rules give {stage} ({reason})"
            return Staged(int(given), "given", (doubt,) if stage > given else ())
        if stage == 2:
            return Staged(stage, reason)
        first_pd = self._figure("origination_pd", i)
        if isnan(first_pd) and (first_rating := self._text("origination_rating", i)):
            first_pd = self._pd(first_rating, "Its rating at origination is unknown. ")
        stage, reason = self.rules.stage(days, pd, first_pd)
        return Staged(stage, reason, self._untested(days, first_pd) if stage == 1 else ())

    def _untested(self, days: float, first_pd: float) -> tuple[str, ...]:
        """A blank among filled cells is not a 0."""
        blanks = {"days past due": isnan(days), "PD at origination": isnan(first_pd)}
        lacking = [name for name, is_blank in blanks.items() if is_blank and name in self._tests]
        if lacking:
            return (f"stage 1 is assumed, for it has no {' and no '.join(lacking)}",)
        if "stage" in self.book.figures and not self._tests:
            return ("stage 1 is assumed, for its stage is blank",)
        return ()

    def _pd(self, name: str, lead: str = "") -> float:
        if name not in self._pds:
            if not name:
                raise InputError("It has no rating, so it has no curve. Fill it in.")
            if failure := self.curves.failure(name):
                raise InputError(lead + failure)
            self._pds[name] = float(self.curves.curve(name).pd(1.0))
        return self._pds[name]

    def _figure(self, name: str, i: int) -> float:
        return float(self.book.figures[name][i]) if name in self.book.figures else nan

    def _text(self, name: str, i: int) -> str:
        return self.book.texts[name][i] if name in self.book.texts else ""

    @cached_property
    def _pds(self) -> dict[str, float]:
        """The twelve-month PDs found so far."""
        return {}

    @cached_property
    def _tests(self) -> set[str]:
        columns = {*self.book.figures, *self.book.texts}
        return {words for name, words in _EVIDENCE.items() if name in columns}

    @cached_property
    def _defaults(self) -> set[str]:
        """Ratings such as D, unless the curves show them to be grades of a longer scale."""
        ratings = set(self.book.texts.get("rating", ())) - {"E", "e"}
        labels = defaults_among([*ratings, "E"] if self.curves.find("E") else ratings)
        return {each for each in labels if not self.curves.find(each) or self._is_certain(each)}

    def _is_certain(self, name: str) -> bool:
        return not self.curves.failure(name) and self._pd(name) > 0.999


def rules_in_words(book: LoanBook, rules: StageRules) -> str:
    """Only the rules for which the book has the columns."""
    columns, tests = {*book.figures, *book.texts}, []
    if "in_default" in columns:
        tests.append("3 if flagged as in default")
    if "days_past_due" in columns:
        tests.append(f"3 from {rules.stage3_days:g} days past due")
        tests.append(f"2 after {rules.stage2_days:g} days")
    if columns & {"origination_pd", "origination_rating"}:
        tests.append(
            f"2 if the twelve-month PD is above {100 * rules.pd_floor:g}% and over "
            f"{rules.pd_ratio:g} times that at origination"
        )
    given = "as given, else " if "stage" in columns else ""
    if not (tests or given):
        return (
            "Stages: 1 for every loan not rated D, since there is no column stage, days_past_due, "
            "origination_pd or origination_rating."
        )
    return f"Stages: {given}{'; '.join(['3 if rated D', *tests])}; otherwise 1."


def stage_rules(given: Mapping[str, Any]) -> StageRules:
    """The rules as they were typed. One that is missing or blank keeps its usual value."""
    read = {name: Scalar(name, "", None, _LIMITS[name]).read(given[name]) for name in given}
    rules = StageRules(**{name: value for name, value in read.items() if value is not None})
    if rules.stage3_days <= rules.stage2_days:
        raise InputError(
            f"Stage 3 starts at {rules.stage3_days:g} days past due, and stage 2 after "
            f"{rules.stage2_days:g}. Make the first the larger."
        )
    return rules
