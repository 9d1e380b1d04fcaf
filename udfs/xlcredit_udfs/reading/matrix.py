"""A rating transition matrix as agencies print it, or a generator."""

import re
from dataclasses import dataclass

import numpy as np

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import DomainError, InputError
from xlcredit_engine.parameters import POSITIVE
from xlcredit_engine.transitions.generator import matrix_of
from xlcredit_engine.transitions.matrix import WITHDRAWAL_RULES, Chain, completed
from xlcredit_udfs.arguments import Scalar
from xlcredit_udfs.cells import Grid
from xlcredit_udfs.reading.account import Account, TableKind
from xlcredit_udfs.reading.block import HEADER_DEPTH, Block
from xlcredit_udfs.reading.curve_table import CurveTable
from xlcredit_udfs.reading.hints import NO_HINTS, Hints, column_letter
from xlcredit_udfs.reading.labels import Mapped, understand
from xlcredit_udfs.reading.mapping import with_choices
from xlcredit_udfs.reading.matrix_layout import MatrixLayout, find_matrix
from xlcredit_udfs.reading.notation import UNITS
from xlcredit_udfs.reading.states import agency_order, defaults_among, is_withdrawn, state_key
from xlcredit_udfs.text import PER_UNIT, to_text

# Counts and totals beside a matrix, and the columns that TRANSITION_GENERATOR adds.
_ASIDE = re.compile(
    r"(?:row |grand )?(?:total|sum)|all|n|count|obs|observations|(?:m\w+_error|diagnostics)"
    r"|(?:(?:number|no\.?|#) (?:of )?)?(?:issuers?|firms|obligors|companies)(?: count)?"
)
_OTHER_PERIOD = re.compile(
    r"(?i)\b(?:(?:[2-9]|[12]\d|two|three|four|five|seven|ten|fifteen|twenty)[- ]?(?:year|yr|y)\b"
    r"(?! average)|(?:[1369]|one|three|six|nine)[- ]month|monthly|quarterly)"
)
_ROLES = ("default", "withdrawn", "period")
# A row's sum may miss 1 by the rounding of its figures, within these bounds.
_LEAST_ROUNDING, _MOST_ROUNDING = 0.001, 0.005


@dataclass(frozen=True, eq=False)
class Transitions:
    """`states` label the chain's rows and columns: the ratings from the best down, then default.

    `withdrawals` says what became of withdrawn ratings, and is empty if there were none.
    """

    states: list[str]
    chain: Chain
    withdrawals: str
    notes: tuple[str, ...]
    account: Account

    def yearly_pds(self, years: int) -> CurveTable:
        t, ratings = np.arange(1.0, years + 1), self.states[:-1]
        return CurveTable(ratings, t, self.chain.pds(t), [""] * len(ratings), notes=self.notes)


def read_matrix(
    grid: Grid,
    hints: Hints = NO_HINTS,
    withdrawn: str = "all",
    repair: str = "qog",
    period: float | None = None,
    default: str | None = None,
) -> Transitions:
    """`period` is the years that the matrix covers. `default` is that state's label."""
    block = with_choices(Block.of(grid, hints), {role: role for role in _ROLES})
    default = default or block.given.get("default")
    if "period" in block.given:
        period = Scalar("period", "", None, POSITIVE).read(block.given["period"])
    layout = find_matrix(block)
    account = block.account
    if period is None and (other := _OTHER_PERIOD.search(" ".join(layout.titles))):
        raise InputError(
            f"The title of {hints.name} says '{other[0]}'. Give a one-year matrix, or give the "
            f"years that it covers, as with {_setting(hints, 'period=3')}."
        )
    default = default or next(iter(_mapped(block, "default")), None)
    ratings, defaults, gone = _columns_by_role(block, layout, default, account)
    rows = _rows_of(block, layout, ratings, defaults, default, account)
    places = [*ratings, *defaults, *gone]
    figures, unit = _in_decimals(block, rows, places)
    account.set_unit("transitions", unit, "as the rows' sums show")
    live = len(ratings)
    into_default = figures[:, live : live + len(defaults)].sum(axis=1)
    rates = np.column_stack([figures[:, :live], into_default])
    leaving = figures[:, live + len(defaults) :].sum(axis=1)
    if unit == "rates":
        matrix = matrix_of(np.vstack([rates, np.zeros(live + 1)]), period or 1.0)
        notes = ["Read a generator, whose rates are a year."]
    else:
        _check_sums(block, layout, rows, figures)
        matrix = completed(rates, leaving, withdrawn)
        notes = [f"Read the transitions as {unit}, as the rows' sums show."]
    withdrawals = f"withdrawn ratings are {WITHDRAWAL_RULES[withdrawn]}" if leaving.any() else ""
    if withdrawals:
        notes.append(f"{withdrawals.capitalize()}.")
        account.add("", "withdrawn", withdrawals, "", f"by the rule withdrawn={withdrawn}")
    states = [*(layout.rows[i] for i in rows), layout.columns[defaults[-1]]]
    return Transitions(
        states, Chain(matrix, period or 1.0, repair), withdrawals, tuple(notes), account
    )


def _mapped(block: Block, role: str) -> list[str]:
    """The headers to which the user's map gave this role."""
    cells = (cell for i in range(min(block.height, HEADER_DEPTH)) for cell in block.row(i))
    return [to_text(c) for c in cells if isinstance(c, Mapped) and c.label.quantities == (role,)]


def _setting(hints: Hints, text: str) -> str:
    return hints.remedy("map", text) if hints.source == "file" else f"the option {text}"


def _columns_by_role(
    block: Block, layout: MatrixLayout, named: str | None, account: Account
) -> tuple[list[int], list[int], list[int]]:
    """The places of the ratings in order, of default, and of withdrawal."""
    columns, name = layout.columns, block.hints.name
    in_default = defaults_among(columns.values(), named)
    row_keys = {state_key(label) for label in layout.rows.values()}
    ratings, defaults, gone = [], [], []
    for j, label in columns.items():
        where = f"column {column_letter(block.hints.first_column + block.columns[j])}"
        if label in in_default:
            defaults.append(j)
            account.add(where, label, "transitions at default")
        elif is_withdrawn(label) or label in _mapped(block, "withdrawn"):
            gone.append(j)
            account.add(where, label, "transitions at withdrawal")
        elif _ASIDE.fullmatch(state_key(label)) or understand(label).role == "remark":
            account.leave_out(where, label, "it is no state")
        elif label and state_key(label) in row_keys:
            ratings.append(j)
            account.add(where, label, "transitions at a rating")
        else:
            raise InputError(
                f"In {name}, {where} is headed '{label}', which has no row. Add its row, head it D "
                "if it is default or NR if it is withdrawal, or leave it out."
            )
    if not defaults or not ratings:
        raise InputError(
            f"In {name}, no column is headed D or Default beside the ratings. Head one so, or "
            f"name it, as with {_setting(block.hints, 'default=8')}."
        )
    if defaults[0] < ratings[0]:
        ratings.reverse()
    labels = [columns[j] for j in ratings]
    order = agency_order(labels) or labels
    return sorted(ratings, key=lambda j: order.index(columns[j])), defaults, gone


def _rows_of(
    block: Block,
    layout: MatrixLayout,
    ratings: list[int],
    defaults: list[int],
    named: str | None,
    account: Account,
) -> list[int]:
    """The row of each rating. Default is for ever, so its own row is only checked."""
    keys = [state_key(layout.columns[j]) for j in ratings]
    in_default = {layout.columns[j] for j in defaults} | defaults_among(layout.rows.values())
    rows: dict[str, int] = {}
    for i, label in layout.rows.items():
        where, key = f"{block.row_name(i)} of {block.hints.name}", state_key(label)
        if key in keys:
            if key in rows or keys.count(key) > 1:
                raise InputError(f"'{label}' is there twice, at {where}. Give one matrix.")
            rows[key] = i
        elif label in in_default:
            if named is None and _figures(block, [i], ratings)[0].any():
                raise InputError(
                    f"At {where}, firms leave '{label}', which was taken for default. Leave that "
                    f"row out, or add {_setting(block.hints, f'default={label}')} to make it final."
                )
            account.leave_out(block.row_name(i), label, "default is final")
        elif is_withdrawn(label) or _ASIDE.fullmatch(key):
            account.leave_out(block.row_name(i), label, "it is no rating")
        else:
            raise InputError(
                f"The rating '{label}' at {where} has no column. Add it, or correct it."
            )
    return [rows[key] for key in keys]


def _figures(block: Block, rows: list[int], columns: list[int]) -> tuple[Array, Array]:
    """Figures, and the divisor that each is marked with, or 0. A blank or a dash is 0."""
    places = [(i, j) for i in rows for j in columns]
    numbers = block.notation.numbers(
        [block.cell(*place) for place in places], lambda k: block.where(*places[k])
    )
    if numbers.faults:
        raise InputError(f"In {block.hints.name}, {next(iter(numbers.faults.values()))}")
    divisors = np.array([PER_UNIT.get(unit, 0.0) for unit in UNITS])[numbers.units]
    shape = len(rows), len(columns)
    return np.nan_to_num(numbers.values).reshape(shape), divisors.reshape(shape)


def _in_decimals(block: Block, rows: list[int], columns: list[int]) -> tuple[Array, str]:
    """The unit is the one in which rows sum to 1; it is "rates" if they sum to 0."""
    written, marked = _figures(block, rows, columns)
    readings = {
        word: written / np.where(marked > 0, marked, PER_UNIT[unit])
        for unit, word in (("decimal", "decimals"), ("percent", "percent"))
    }
    unit = min(readings, key=lambda each: float(np.median(np.abs(readings[each].sum(axis=1) - 1))))
    own = np.eye(len(rows), len(columns)) == 1
    sums = np.abs(readings["decimals"].sum(axis=1))
    if (written[own] < 0).any() and (sums < _LEAST_ROUNDING).all():
        if "%" in " ".join(block.titles(rows[0])) and not marked.any():
            raise InputError(f"Give the generator in {block.hints.name} in decimals, not percent.")
        figures, unit = np.where(own, 0, readings["decimals"]), "rates"
    else:
        figures = readings[unit]
    if (figures < 0).any():
        i, j = np.argwhere(figures < 0)[0].tolist()
        raise DomainError(
            f"In {block.hints.name}, {block.where(rows[i], columns[j])} is {written[i, j]:g}, but "
            "the chance of a move cannot be negative. Correct it."
        )
    if unit == "rates":
        figures[own] = -figures.sum(axis=1)
    return figures, "percent" if (marked == PER_UNIT["percent"]).any() and unit != "rates" else unit


def _check_sums(block: Block, layout: MatrixLayout, rows: list[int], figures: Array) -> None:
    digits = next((d for d in range(2, 7) if np.allclose(figures, figures.round(d), 0, 1e-12)), 7)
    rounding = figures.shape[1] * 10.0**-digits / 2
    sums = figures.sum(axis=1)
    is_off = np.abs(sums - 1) > np.clip(rounding, _LEAST_ROUNDING, _MOST_ROUNDING) + 1e-12
    if not is_off.any():
        return
    first = int(np.argmax(is_off))
    remedy = "Correct its figures."
    if is_off.mean() > 0.5:
        remedy = (
            "Each row is a rating now, and each column a state later. Include the column of "
            "withdrawn ratings, headed NR, and divide any counts by their row's total."
        )
    raise DomainError(
        f"In {block.hints.name}, the row of {layout.rows[rows[first]]} "
        f"({block.row_name(rows[first])}) sums to {sums[first]:.2%}, not 100%. {remedy}"
    )


TABLE_KINDS = (TableKind("transitions", read_matrix),)
