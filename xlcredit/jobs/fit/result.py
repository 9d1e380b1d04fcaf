"""What `xlcredit.fit` returns."""

from typing import TYPE_CHECKING, Any

import numpy as np

from xlcredit.batch.job import Result
from xlcredit_engine.arrays import Array
from xlcredit_engine.parameters import TIME
from xlcredit_udfs.arguments import Number
from xlcredit_udfs.functions.fitting.curves import predicted

if TYPE_CHECKING:
    from xlcredit.jobs.fit.job import FitJob


class FitResult(Result):
    """A model fitted to each curve of a table. `xlcredit.fit` makes it.

    Each DataFrame has a row per curve, by name, or by name and date in a history. Figures are
    decimals, and a curve that failed has NaN. `save("x.xlsx")` writes live formulas and charts.
    """

    _job: "FitJob"

    @property
    def params(self) -> Any:
        """The parameters, a column each."""
        return self._by_curve(self._parameters(), self._job.model.parameter_names)

    @property
    def observed(self) -> Any:
        """The figures as they were read, a column per horizon."""
        return self._by_curve(self._job.table.values, self._job.table.t)

    @property
    def fitted(self) -> Any:
        """The model's figures at the table's horizons."""
        return self.predict(self._job.table.t)

    @property
    def residuals(self) -> Any:
        """Observed less fitted."""
        return self.observed - self.fitted.to_numpy()

    def predict(self, t: Any) -> Any:
        """The kind of figure that was fitted, at `t` years: a Series, or a column per horizon."""
        job, horizons = self._job, np.ravel(Number.of(TIME).read(np.asarray(t)))
        figures = predicted(job.model, job.table, job.options, self._parameters(), horizons)
        frame = self._by_curve(figures, horizons)
        return frame if np.ndim(t) else frame.iloc[:, 0]

    def _parameters(self) -> Array:
        names = self._job.model.parameter_names
        return np.array([[record[name] for name in names] for record in self.records()], float)

    def _by_curve(self, figures: Array, columns: Any) -> Any:
        import pandas

        table = self._job.table
        index = pandas.Index(table.names, name="name")
        if table.dates:
            dates = pandas.to_datetime(table.dates)
            index = pandas.MultiIndex.from_arrays([table.names, dates], names=["name", "date"])
        return pandas.DataFrame(figures, index, list(columns), copy=True)
