"""What the workbook commands do, as Python functions."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path

from xlcredit.files.atomic import PathLike, atomic_write, refuse_overwriting
from xlcredit.formulas.cached_values import CHOICES, Choice
from xlcredit.formulas.document import Document
from xlcredit.formulas.evaluation import Evaluation, evaluate_alone
from xlcredit.macros.files import calibrate_document, read_ranges
from xlcredit.xlsx.addresses import Address
from xlcredit.xlsx.bare_names import PORTABLE_PREFIX
from xlcredit.xlsx.package import Package
from xlcredit_engine.errors import CreditError, DomainError, InputError
from xlcredit_udfs.cells import Cell, CellError, Grid, PassedError


@dataclass(frozen=True)
class WorkbookReport:
    """What `recalc`, `calibrate` or `portable` did.

    `computed` counts cells. `kept` gives the reason for each formula that keeps its cached value,
    and `errors` for each cell in which an xlcredit function fails. `status` and `problems` (the
    rows that failed) are the macro's.

    Of the cells that formulas fill, `changed` have a new value and `unchanged` do not.
    `differences` describes each one whose cached value is not what xlcredit gets, for no known
    reason. `unverified` gives the reason for each new value that rests on an unchecked function.
    `frozen` gives the reason for each range of a portable copy that does not follow its inputs.
    """

    path: Path
    computed: int
    kept: Mapping[str, str]
    errors: Mapping[str, str]
    status: str = ""
    problems: Sequence[str] = ()
    changed: int = 0
    unchanged: int = 0
    differences: Mapping[str, str] = field(default_factory=dict)
    unverified: Mapping[str, str] = field(default_factory=dict)
    frozen: Mapping[str, str] = field(default_factory=dict)


def evaluate(formula: str) -> Cell | Grid:
    """The value of a formula such as "=EBC_PD(5,1.09,0.14,0.25,1)": one value, or a list of rows.

    An error is raised as a `CreditError`, with the cell's error in `code`.
    """
    grid, _ = evaluate_alone(formula)
    if len(grid) > 1 or len(grid[0]) > 1:
        return grid
    if isinstance(value := grid[0][0], CellError):
        raise _exception(value)
    return value


def recalc(
    book: PathLike,
    out: PathLike | None = None,
    values: bool = False,
    on_difference: Choice = "auto",
) -> WorkbookReport:
    """Write `book` to `out` with every formula recalculated, or replaced by its value if `values`.

    By default `out` is beside the book, and ends in _recalc or _values. Where an ordinary formula
    disagrees with its cached value, `on_difference` may "keep" or "replace" that value. "auto"
    replaces it only if it seems out of date. The report lists the cell in any case.
    """
    if on_difference not in CHOICES:
        raise InputError(f"on_difference is '{on_difference}'. Give one of {', '.join(CHOICES)}.")
    source = Path(book)
    target = recalc_target(source, values) if out is None else Path(out)
    _check_extension(source, target)
    if values:
        refuse_overwriting(source, target)
    document = _opened(source, portable=False if values else None)
    document.on_difference = on_difference
    report = _report(document, document.recalculate(), target)
    if values:
        document.freeze()
    return _save(document, report)


def recalc_target(book: Path, values: bool) -> Path:
    return book.with_name(f"{book.stem}_{'values' if values else 'recalc'}{book.suffix}")


def calibrate(book: PathLike, out: PathLike | None = None) -> WorkbookReport:
    """Run a template's Calibrate macro and refresh its formulas, in place or into `out`."""
    # The templates bring in openpyxl, which the other jobs can do without.
    from xlcredit.jobs.calibration import IDENTITY, macro_of

    source, target = Path(book), Path(book if out is None else out)
    _check_extension(source, target)
    document = _opened(source)
    calibration = calibrate_document(document, macro_of(read_ranges(document.contents, IDENTITY)))
    report = _report(
        document, document.recalculate(), target, calibration.status, calibration.problems
    )
    return _save(document, report)


def portable(book: PathLike, out: PathLike | None = None, restore: bool = False) -> WorkbookReport:
    """Write a copy of `book` that computes with no add-in, or with `restore` the reverse.

    By default `out` is beside the book, and ends in _portable or _restored.
    """
    source = Path(book)
    target = portable_target(source, restore) if out is None else Path(out)
    _check_extension(source, target)
    refuse_overwriting(source, target)
    document = _opened(source, portable=not restore)
    return _save(document, _report(document, document.recalculate(), target))


def portable_target(book: Path, restore: bool) -> Path:
    return book.with_name(f"{book.stem}_{'restored' if restore else 'portable'}{book.suffix}")


def _opened(source: Path, portable: bool | None = None) -> Document:
    """To be saved as a portable copy or not; by default, as what it is."""
    package = Package.open(source)
    document = Document(package)
    names = (name.upper() for _, name in document.contents.names)
    if not portable and not any(name.startswith(PORTABLE_PREFIX) for name in names):
        return document
    # Tracing loads every model, which an ordinary workbook can do without.
    from xlcredit.jobs.portable_copies import document_of

    return document_of(package, document.contents, portable)


def _save(document: Document, report: WorkbookReport) -> WorkbookReport:
    data = document.to_package().to_bytes()
    with atomic_write(report.path) as temporary:
        temporary.write_bytes(data)
    return replace(report, frozen=getattr(document, "frozen", {}))


def _report(
    document: Document,
    evaluation: Evaluation,
    target: Path,
    status: str = "",
    problems: Sequence[str] = (),
) -> WorkbookReport:
    findings, formulas = evaluation.findings, document.contents.formulas
    kept = dict(evaluation.kept)
    if document.on_difference == "auto":
        kept |= {cell: f"it {d}" for cell, d in findings.differences.items() if not d.replaced}
    errors = {
        str(cell): f"{value} {value.reason}"
        for cell, value in evaluation.values.items()
        # In a table, #N/A marks a cell that has no value, and is no failure.
        if isinstance(value, CellError) and value.reason and value != "#N/A"
    }
    changed = sum(document.differs(cell, value) for cell, value in evaluation.values.items())
    unevaluated = sum(formulas[cell].area.size for cell in evaluation.kept)
    return WorkbookReport(
        target,
        len(evaluation.values),
        _by_address(kept),
        errors,
        status,
        problems,
        changed,
        len(evaluation.values) - changed + unevaluated,
        _by_address(findings.differences),
        _by_address(findings.unverified),
    )


def _by_address(notes: Mapping[Address, object]) -> dict[str, str]:
    return {str(cell): str(notes[cell]) for cell in sorted(notes)}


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
