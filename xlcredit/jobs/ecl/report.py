"""What `xlcredit ecl` prints: the loans, then the totals."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from xlcredit.batch.report import Report
from xlcredit.batch.statuses import NOTHING_DONE
from xlcredit_udfs.cells import Cell, Grid
from xlcredit_udfs.functions.loan_book.rows import Provision
from xlcredit_udfs.functions.loan_book.totals import Totals, totals_of
from xlcredit_udfs.text import counted

_MOST_RATINGS = 30
_TOTALS = {"by": "", "group": "", "weight": ".1%", "loans": ",d", "coverage": ".2%"}
_PERIODS = {"scenario": "", "t": ".4f", "lgd": ".2%", "discount": ".6f", "weight": ".1%"}
_PERIODS |= {"pd": ".5%", "period_pd": ".5%", "period_pd_12m": ".5%"}


@dataclass(frozen=True, kw_only=True)
class EclReport(Report):
    """`periods` are those of the loan that the user asked to have explained."""

    provision: Provision
    periods: Grid | None = None

    def show(self, header: Sequence[str], rows: Iterable[Sequence[Cell]], in_full: bool) -> int:
        totals = Totals(self.provision)
        status = super().show(header, totals.counting(rows), in_full)
        if status != NOTHING_DONE:
            print(f"\n{self._ending(totals)}")
        return status

    def summary(self, header: Sequence[str], rows: Sequence[Sequence[Cell]]) -> str:
        return f"{super().summary(header, rows)}\n\n{self._ending(totals_of(self.provision, rows))}"

    def _ending(self, totals: Totals) -> str:
        grid = [row for row in totals.grid() if row[0] != "left out"]
        lines = [totals.left_out()]
        if sum(row[0] == "rating" for row in grid) > _MOST_RATINGS:
            grid = [row for row in grid if row[0] != "rating"]
            lines.append("The totals by rating are too many to print; --out writes them.")
        if totals.warned:
            lines.append(f"They include {counted(totals.warned, 'loan')} with a warning.")
        periods = [_printed(self.periods, _PERIODS)] if self.periods else []
        return "\n\n".join([*periods, _printed(grid, _TOTALS), " ".join(lines)])


def _printed(grid: Grid, formats: Mapping[str, str]) -> str:
    """A column with no format is money."""
    header = list(map(str, grid[0]))
    report = Report({name: formats.get(name, ",.2f") for name in header})
    return report._table([dict(zip(header, row, strict=True)) for row in grid[1:]])
