# Written by tools/regenerate.py. Do not edit.
import os
from collections.abc import Mapping, Sequence
from typing import Any

from xlcredit_udfs.cells import CellError as CellError
from xlcredit_engine.errors import CreditError as CreditError
from xlcredit.jobs.ecl.result import EclResult as EclResult
from xlcredit.jobs.fit.result import FitResult as FitResult
from xlcredit.jobs.loss.report import LossResult as LossResult
from xlcredit.batch.job import Result as Result
from xlcredit.jobs.workbooks import WorkbookReport as WorkbookReport
from xlcredit.jobs.workbooks import calibrate as calibrate
from xlcredit.jobs.workbooks import evaluate as evaluate
from xlcredit.jobs.inspection import inspect as inspect
from xlcredit.api import models as models
from xlcredit.jobs.workbooks import portable as portable
from xlcredit.jobs.workbooks import recalc as recalc
from xlcredit.jobs.template_files import write_templates as write_templates
from xlcredit_engine import __version__ as __version__
from xlcredit_udfs import *

def bootstrap(quotes: Any, *, recovery: float | str | None = None, rate: Any = None, trade_date: Any = None, textbook: bool = False, holidays: Any = None, roll: str = 'auto', rate_options: Any = '', jobs: int | None = 1, scheduler: str | None = None, strict: bool = False, **reading: Any) -> Result:
    """Hazard curves from the CDS `quotes`: a path, a DataFrame or a list of rows.

    The keywords are the flags of `xlcredit bootstrap`. `rate` is a number or a table, and
    `holidays` a table or a list of dates. `rate_options` are the options of `RATE_CURVE` that
    say how the rates are quoted. The result has a row per quote.

    `jobs` is the number of processes, or None for one a core. `scheduler` is a Dask address. With
    `strict`, a warning fails its row.
    """

def ecl(loans: Any, curves: Any = None, scenarios: Any = None, *, date: Any = None, lgd: float | str | None = None, frequency: int | str | None = None, repayment: str | None = None, rho: float | str | None = None, withdrawn: str | None = None, lifetime: bool = False, stage2_days: float | str | None = None, stage3_days: float | str | None = None, pd_ratio: float | str | None = None, pd_floor: float | str | None = None, explain: str | None = None, jobs: int | None = 1, scheduler: str | None = None, strict: bool = False, **reading: Any) -> EclResult:
    """The expected credit loss of each of the `loans`: a path, a DataFrame or a list of rows.

    `curves` and `scenarios` take the same forms, and `curves` also the result of `fit` or
    `bootstrap`. The keywords are the flags of `xlcredit ecl`. The result has a row per loan,
    `totals()` and `periods(name)`.

    `jobs` is the number of processes, or None for one a core. `scheduler` is a Dask address. With
    `strict`, a warning fails its row.
    """

def firms(table: Any, *, rate: float | str | None = None, horizon: float | str | None = None, long_weight: float | str | None = None, other_weight: float | str | None = None, edf: Any = None, debt: Any = None, method: str | None = None, periods: float | str | None = None, debt_steps: str | None = None, jobs: int | None = 1, scheduler: str | None = None, strict: bool = False, **reading: Any) -> Result:
    """Assets, distance to default and PD for the firms in a path, a DataFrame or rows.

    The keywords are the flags of `xlcredit firms`. The result has a row per firm.

    `jobs` is the number of processes, or None for one a core. `scheduler` is a Dask address. With
    `strict`, a warning fails its row.
    """

def fit(table: Any, model: str | None = None, options: str | Mapping[str, Any] = '', *, sheet: str | None = None, range: str | None = None, encoding: str | None = None, portable: bool = False, jobs: int | None = 1, scheduler: str | None = None, strict: bool = False, **more_options: Any) -> FitResult:
    """Fit `model` to each curve of `table`: a path, a DataFrame or a list of rows.

    The model "auto" is the simplest that fits as well, and `scale=True` fits the rows as one
    rating scale. The options are those of `CREDIT_FIT`, as text, a mapping or keywords. A
    curve that cannot be fitted gets the status "failed" and its reason. With `portable`, a
    saved workbook needs no add-in.

    `jobs` is the number of processes, or None for one a core. `scheduler` is a Dask address. With
    `strict`, a warning fails its row.
    """

def loss(book: Any, *, curves: Any = None, horizon: float | str | None = None, date: Any = None, level: float | str | None = None, rho: float | str | None = None, lgd: float | str | None = None, copula: str | None = None, dof: float | str | None = None, kind: str | None = None, jobs: int | None = 1, scheduler: str | None = None, strict: bool = False, **reading: Any) -> LossResult:
    """The loss distribution of `book`: a path, a DataFrame or a list of rows.

    The keywords are the flags of `xlcredit loss`. `curves` may be the result of `fit`,
    `bootstrap` or `firms`. The result has a row per borrower, and the book's figures in `risk`.

    `jobs` is the number of processes, or None for one a core. `scheduler` is a Dask address. With
    `strict`, a warning fails its row.
    """

def portfolio(table: Any, folder: str | os.PathLike[str], model: str | None = None, options: str | Mapping[str, Any] = '', *, force: bool = False, jobs: int | None = 1, scheduler: str | None = None, strict: bool = False, **more_options: Any) -> Result:
    """Write the workbook of `fit` for each name of `table` into `folder`.

    The result is the summary. A workbook that differs is replaced only with `force`.

    `jobs` is the number of processes, or None for one a core. `scheduler` is a Dask address. With
    `strict`, a warning fails its row.
    """
