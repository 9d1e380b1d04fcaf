"""What `xlcredit.ecl` returns."""

from typing import TYPE_CHECKING, Any

from xlcredit.batch.job import Result
from xlcredit_udfs.frames import frame_of
from xlcredit_udfs.functions.loan_book.totals import totals_of
from xlcredit_udfs.text import to_text

if TYPE_CHECKING:
    from xlcredit.jobs.ecl.job import EclJob


class EclResult(Result):
    """The expected credit loss of each loan. `xlcredit.ecl` makes it."""

    _job: "EclJob"

    def totals(self) -> Any:
        """A DataFrame of the totals by stage, rating and scenario, and of what they leave out."""
        header, *rows = totals_of(self._job.provision, self._rows).grid()
        return frame_of(header, rows)

    def periods(self, name: str) -> Any:
        """A DataFrame of every term in one loan's losses: a row per scenario and period."""
        header, *rows = self._job.provision.periods(to_text(name))
        return frame_of(header, rows)
