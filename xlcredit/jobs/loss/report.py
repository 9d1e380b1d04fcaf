"""The figures of the whole book, on the terminal and in Python."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xlcredit.batch.job import Result
from xlcredit.batch.report import Report
from xlcredit.batch.statuses import NOTHING_DONE
from xlcredit_udfs.cells import Cell
from xlcredit_udfs.text import counted

# Every row repeats these, so that each format of output has them and its columns still add up.
BOOK_COLUMNS = (
    "book_expected_loss", "book_std", "book_var", "book_es", "book_economic_capital",
    "book_basel_capital", "book_var_error", "book_es_error", "book_left_out",
)  # fmt: skip
_MONEY = ",.2f"
_FORMATS = {
    "name": "", "exposure": _MONEY, "pd": ".3%", "expected_loss": _MONEY,
    "es_contribution": _MONEY, "share": ".1%", "basel_capital": _MONEY, "status": "",
}  # fmt: skip


@dataclass(frozen=True)
class LossReport(Report):
    """The largest contributors first, and then the book."""

    formats: Mapping[str, str] = field(default_factory=lambda: _FORMATS)
    level: float = 0.0

    def show(self, header: Sequence[str], rows: Iterable[Sequence[Cell]], in_full: bool) -> int:
        ranked = _largest_first(header, rows)
        status = super().show(header, ranked, in_full)
        if status != NOTHING_DONE:
            print(self._totals(header, ranked))
        return status

    def summary(self, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> str:
        ranked = _largest_first(header, rows)
        return f"{super().summary(header, ranked)}\n\n{self._totals(header, ranked)}"

    def _totals(self, header: Sequence[str], rows: Sequence[Sequence[Any]]) -> str:
        book, level = _book_figures(header, rows), f"{100 * self.level:.10g}%"
        failed = sum(row[header.index("status")] == "failed" for row in rows)
        if failed > book["left_out"]:
            return "The book's figures are not shown, since they count rows that --strict failed."
        labels = {
            "expected_loss": "Expected loss",
            "std": "Standard deviation",
            "var": f"VaR at {level}",
            "es": f"Shortfall at {level}",
            "economic_capital": "VaR less expected loss",
            "basel_capital": "Basel capital",
        }
        lines = [
            f"{label:<24}{book[name]:>20{_MONEY}}"
            for name, label in labels.items()
            if book[name] is not None
        ]
        error = max(book["var_error"], book["es_error"])
        lines.append(f"VaR and shortfall are accurate to about {float(f'{error:.2g}'):,.10g}.")
        if failed:
            lines.append(f"These figures leave out the {counted(failed, 'borrower')} that failed.")
        return "\n".join(lines)


class LossResult(Result):
    """A row per borrower, and the figures of the whole book. `xlcredit.loss` makes it."""

    @property
    def risk(self) -> dict[str, Any]:
        """The book's `expected_loss`, `std`, `var`, `es` and capital, and the count `left_out`."""
        return _book_figures(self._job.header, self._rows)


def _book_figures(header: Sequence[str], rows: Sequence[Sequence[Any]]) -> dict[str, Any]:
    return {name.removeprefix("book_"): rows[0][header.index(name)] for name in BOOK_COLUMNS}


def _largest_first(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> list[Sequence[Any]]:
    place = header.index("es_contribution")
    return sorted(rows, key=lambda row: -(row[place] or 0))
