"""What `xlcredit.fit` returns."""

from typing import TYPE_CHECKING, Any

import numpy as np

from xlcredit.batch.job import Result
from xlcredit_engine.arrays import Array
from xlcredit_engine.parameters import TIME
from xlcredit_udfs.arguments import Number
from xlcredit_udfs.functions.fitting.results import parameter_columns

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
        """The parameters, a column each. With "auto", NaN where a curve's model lacks one."""
        records = self.records()
        used = {record["model"] for record in records}
        names = parameter_columns([model for model in self._job.models if model.name in used])
        values = np.array([[record[name] for name in names] for record in records], dtype=float)
        return self._by_curve(values, names)

    @property
    def models(self) -> Any:
        """The name of each curve's model, as a Series."""
        names = np.array([[record["model"]] for record in self.records()], dtype=object)
        return self._by_curve(names, ["model"])["model"]

    @property
    def observed(self) -> Any:
        """The figures as they were read, a column per horizon."""
        return self._by_curve(self._job.table.unpacked().values, self._job.table.t)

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
        horizons = np.ravel(Number.of(TIME).read(np.asarray(t)))
        frame = self._by_curve(self._job.predicted(self.records(), horizons), horizons)
        return frame if np.ndim(t) else frame.iloc[:, 0]

    def _by_curve(self, figures: Array, columns: Any) -> Any:
        import pandas

        table = self._job.table
        index = pandas.Index(table.names, name="name")
        if table.dates:
            dates = pandas.to_datetime(table.dates)
            index = pandas.MultiIndex.from_arrays([table.names, dates], names=["name", "date"])
        return pandas.DataFrame(figures, index, list(columns), copy=True)
