"""The job of `xlcredit ecl`: read the loans, curves and scenarios, and save the losses."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Self

from xlcredit.batch.job import Job, Result
from xlcredit.batch.provenance import Provenance
from xlcredit.batch.report import Report
from xlcredit.files.atomic import PathLike
from xlcredit.files.reading import is_path, read_table, source_options
from xlcredit.files.writing import write_table
from xlcredit.jobs.ecl.report import EclReport
from xlcredit.jobs.named_curves import RISK_NEUTRAL, as_source, read_named_curves
from xlcredit_engine.errors import InputError
from xlcredit_engine.parameters import BELOW_ONE, FRACTION
from xlcredit_engine.transitions.matrix import WITHDRAWAL_RULES
from xlcredit_udfs.arguments import Date, Flag, Scalar, Text
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.functions.loan_book.rows import Basis, Provision
from xlcredit_udfs.functions.loan_book.stages import (
    curve_names,
    key_column,
    rules_in_words,
    stage_rules,
)
from xlcredit_udfs.functions.loan_book.totals import Totals
from xlcredit_udfs.reading.loan_tape import LoanDefaults
from xlcredit_udfs.reading.loan_terms import FREQUENCIES, frequency_of, repayment_of
from xlcredit_udfs.reading.loans import read_loans
from xlcredit_udfs.reading.scenarios import Scenarios, read_scenarios
from xlcredit_udfs.text import counted, to_text

_LOANS_A_CHUNK = 20_000


@dataclass(frozen=True)
class EclJob(Job):
    """`said` has a paragraph each on the loans, the curves, the scenarios and the stages."""

    provision: Provision
    said: tuple[str, ...]
    provenance: Provenance
    explained: Grid | None = None

    @classmethod
    def read(
        cls,
        loans: Any,
        curves: Any = None,
        scenarios: Any = None,
        *,
        date: Any = None,
        lgd: float | str | None = None,
        frequency: int | str | None = None,
        repayment: str | None = None,
        rho: float | str | None = None,
        withdrawn: str | None = None,
        lifetime: bool = False,
        stage2_days: float | str | None = None,
        stage3_days: float | str | None = None,
        pd_ratio: float | str | None = None,
        pd_floor: float | str | None = None,
        explain: str | None = None,
        **reading: Any,
    ) -> Self:
        """The expected credit loss of each of the `loans`: a path, a DataFrame or a list of rows.

        `curves` and `scenarios` take the same forms, and `curves` also the result of `fit` or
        `bootstrap`. The keywords are the flags of `xlcredit ecl`. The result has a row per loan,
        `totals()` and `periods(name)`.
        """
        if curves is None:
            raise InputError("Give curves: the output of fit or bootstrap, or a table of PDs.")
        if rho is not None and scenarios is None:
            raise InputError("--rho is for scenarios. Add --scenarios, or leave it out.")
        where, curves = source_options(reading), as_source(curves)
        limits = {"stage2_days": stage2_days, "stage3_days": stage3_days}
        rules = stage_rules({**limits, "pd_ratio": pd_ratio, "pd_floor": pd_floor})
        defaults = LoanDefaults(
            Scalar("--lgd", "", None, FRACTION).read(lgd),
            _word("--frequency", frequency, frequency_of, FREQUENCIES),
            _word("--repayment", repayment, repayment_of, "bullet, linear or annuity"),
            Date("--date", "", None).read(date),
        )
        cases = None
        if scenarios is not None:
            read = partial(read_scenarios, rho=Scalar("--rho", "", None, BELOW_ONE).read(rho))
            cases = read_table(scenarios, read, where.of("scenarios"))
        book = read_table(loans, partial(read_loans, given=defaults), where)
        rule = Text("--withdrawn", "", None, tuple(WITHDRAWAL_RULES)).read(withdrawn)
        named = read_named_curves(curves, where.of("curves"), book.today, rule)
        column = key_column(book, named)
        is_lifetime = Flag("--lifetime", "", False).read(lifetime)
        basis = Basis((), rules, is_lifetime)
        if cases:
            basis = replace(basis, scenarios=cases.cases, doubts=cases.warnings)
        provision = Provision(book, curve_names(book, column), named, basis)
        about_curves = [*named.notes, f"Each loan's {column} finds its curve."]
        said = (
            " ".join([f"Read {counted(len(book.names), 'loan')}.", *book.notes]),
            " ".join([*about_curves, provision.limits_of_curves()]).strip(),
            _about(cases),
            rules_in_words(book, rules),
            "Stage 1 is provided for its whole life." if is_lifetime else "",
            f"Warning: {RISK_NEUTRAL}" if named.is_risk_neutral else "",
        )
        sources = {"input": loans, "curves": curves, "scenarios": scenarios}
        options: dict[str, Any] = {
            name: Path(sources[name]).name
            for name in ("curves", "scenarios")
            if is_path(sources[name])
        }
        options |= {"date": book.today, "lgd": lgd, "frequency": frequency, "repayment": repayment}
        options |= {"rho": rho, "withdrawn": rule, "lifetime": is_lifetime}
        options |= {**vars(rules), **where.given()}
        provenance = Provenance.of(sources, options, book.account)
        explained = None if explain is None else provision.periods(to_text(explain))
        return cls(provision, tuple(filter(None, said)), provenance, explained)

    @classmethod
    def result_type(cls) -> type[Result]:
        from xlcredit.jobs.ecl.result import EclResult

        return EclResult

    @property
    def header(self) -> list[str]:
        return self.provision.basis.header

    @property
    def notes(self) -> tuple[str, ...]:
        return self.said

    def __len__(self) -> int:
        return len(self.provision.keys)

    def chunk_size(self, out: PathLike | None) -> int:
        return _LOANS_A_CHUNK

    def part(self, items: slice) -> Self:
        return replace(self, provision=self.provision.part(items))

    def rows(self) -> Grid:
        """By chunks even in one process, so that the last digit does not depend on the workers."""
        chunks = (slice(at, at + _LOANS_A_CHUNK) for at in range(0, len(self), _LOANS_A_CHUNK))
        return [row for chunk in chunks for row in self.provision.part(chunk).rows()]

    def introduction(self, out: PathLike | None) -> str:
        if out is None:
            return "\n".join(self.said)
        place = totals_path(out) or f"the sheet Totals of {out}"
        return "\n".join([*self.said, f"The totals go to {place}."])

    def report(self) -> Report:
        formats = {"name": "", "rating": "", "stage": "d", "balance": ",.2f", "pd_12m": ".3%"}
        formats |= {"ecl_12m": ",.2f", "ecl_lifetime": ",.2f", "ecl": ",.2f", "status": ""}
        return EclReport(
            formats, ("its curve is",), provision=self.provision, periods=self.explained
        )

    def check_output(self, path: PathLike) -> None:
        super().check_output(path)
        super().check_output(totals_path(path) or path)

    def save(self, path: PathLike, rows: Iterable[Sequence[Cell]]) -> None:
        totals, record = Totals(self.provision), self.provenance.record
        if (beside := totals_path(path)) is None:
            write_table(path, self.header, totals.counting(rows), record, {"Totals": totals.grid})
            return
        write_table(path, self.header, totals.counting(rows), record)
        header, *sums = totals.grid()
        write_table(beside, list(map(str, header)), sums, record)


def totals_path(out: PathLike) -> Path | None:
    """The file for the totals, or None for a workbook, which has a sheet for them."""
    path = Path(out)
    return None if path.suffix.lower() == ".xlsx" else path.with_stem(f"{path.stem}_totals")


def _word(flag: str, given: Any, read: Callable[[str], float | None], allowed: str) -> float | None:
    meaning = None if given is None else read(to_text(given))
    if given is not None and meaning is None:
        raise InputError(f"{flag} is '{given}'. Write {allowed}.")
    return meaning


def _about(scenarios: Scenarios | None) -> str:
    if scenarios is None:
        return ""
    cases = [
        f"{case.name} {100 * case.weight:.4g}% "
        + (
            f"(z {', '.join(f'{z:g}' for z in case.z)}; rho {case.rho:g})"
            if case.z
            else "(no shift)"
        )
        for case in scenarios.cases
    ]
    return " ".join([f"Scenarios: {', '.join(cases)}.", *scenarios.notes])
