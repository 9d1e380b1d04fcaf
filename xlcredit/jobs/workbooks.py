"""What the workbook commands do, as Python functions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from xlcredit.files.atomic import PathLike, atomic_write, refuse_overwriting
from xlcredit.formulas.document import Document
from xlcredit.formulas.evaluation import Evaluation, evaluate_alone
from xlcredit.macros.files import calibrate_document, read_ranges
from xlcredit_engine.errors import CreditError, DomainError, InputError
from xlcredit_udfs.cells import Cell, CellError, Grid, PassedError


@dataclass(frozen=True)
class WorkbookReport:
    """What `recalc` or `calibrate` did.

    `computed` counts cells. `kept` gives the reason for each formula that keeps its cached value,
    and `errors` for each cell in which an xlcredit function fails. `status` and `problems` (the
    rows that failed) are the macro's.
    """

    path: Path
    computed: int
    kept: Mapping[str, str]
    errors: Mapping[str, str]
    status: str = ""
    problems: Sequence[str] = ()


def evaluate(formula: str) -> Cell | Grid:
    """The value of a formula such as "=EBC_PD(5,1.09,0.14,0.25,1)": one value, or a list of rows.

    An error is raised as a `CreditError`, with the cell's error in `code`.
    """
    grid = evaluate_alone(formula)
    if len(grid) > 1 or len(grid[0]) > 1:
        return grid
    if isinstance(value := grid[0][0], CellError):
        raise _exception(value)
    return value


def recalc(book: PathLike, out: PathLike | None = None, values: bool = False) -> WorkbookReport:
    """Write `book` to `out` with every formula recalculated, or replaced by its value if `values`.

    By default `out` is beside the book, and ends in _recalc or _values.
    """
    source = Path(book)
    target = recalc_target(source, values) if out is None else Path(out)
    _check_extension(source, target)
    if values:
        refuse_overwriting(source, target)
    document = Document.open(source)
    evaluation = document.recalculate()
    if values:
        document.freeze()
    return _save(document, evaluation, target)


def recalc_target(book: Path, values: bool) -> Path:
    return book.with_name(f"{book.stem}_{'values' if values else 'recalc'}{book.suffix}")


def calibrate(book: PathLike, out: PathLike | None = None) -> WorkbookReport:
    """Run a template's Calibrate macro and refresh its formulas, in place or into `out`."""
    # The templates bring in openpyxl, which the other jobs can do without.
    from xlcredit.jobs.calibration import IDENTITY, macro_of

    source, target = Path(book), Path(book if out is None else out)
    _check_extension(source, target)
    document = Document.open(source)
    calibration = calibrate_document(document, macro_of(read_ranges(document.contents, IDENTITY)))
    evaluation = document.recalculate()
    return _save(document, evaluation, target, calibration.status, calibration.problems)


def _save(
    document: Document,
    evaluation: Evaluation,
    target: Path,
    status: str = "",
    problems: Sequence[str] = (),
) -> WorkbookReport:
    data = document.to_package().to_bytes()
    with atomic_write(target) as temporary:
        temporary.write_bytes(data)
    kept = {str(cell): reason for cell, reason in evaluation.kept.items()}
    errors = {
        str(cell): f"{value} {value.reason}"
        for cell, value in evaluation.values.items()
        # In a table, #N/A marks a cell that has no value, and is no failure.
        if isinstance(value, CellError) and value.reason and value != "#N/A"
    }
    return WorkbookReport(target, len(evaluation.values), kept, errors, status, problems)


def _check_extension(source: Path, target: Path) -> None:
    if source.suffix.lower() != target.suffix.lower():
        raise InputError(
            f"{target} must end in {source.suffix}, as {source.name} does, or Excel will not "
            "open it."
        )


def _exception(error: CellError) -> CreditError:
    reason = error.reason or f"The formula gives {error}."
    for kind in (InputError, DomainError):
        if error == kind.code:
            return kind(reason)
    return PassedError(reason, str(error))
