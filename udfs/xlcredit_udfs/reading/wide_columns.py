"""Which of the columns that name a tenor are wanted, and which curve each belongs to."""

from collections import defaultdict
from dataclasses import dataclass, field

from xlcredit_engine.arrays import Array
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import Cell
from xlcredit_udfs.reading import headers, measures
from xlcredit_udfs.reading.block import Block, listing
from xlcredit_udfs.reading.body import Body, why_not
from xlcredit_udfs.reading.labels import CHANGED, Label, Mapped, understand
from xlcredit_udfs.reading.notation import is_date
from xlcredit_udfs.reading.wide_header import banner_of
from xlcredit_udfs.text import to_text

# For each tenor, its columns: where the first has no figure, the next is taken.
Series = dict[float, list[int]]
_SHORTEST_SWAP = 0.25


@dataclass
class Chosen:
    """The `series` by name, which is empty if the headers give none."""

    labels: dict[int, Label]
    series: dict[str, Series] = field(default_factory=dict)
    reasons: dict[int, str] = field(default_factory=dict)

    @property
    def columns(self) -> list[int]:
        return sorted(j for each in self.series.values() for group in each.values() for j in group)


def choose_columns(
    body: Body, head: Block, t: Array, tenors: list[int], quantity: str, has_names: bool
) -> tuple[Chosen, bool]:
    """The columns to read, and whether the option `column` was what picked them."""
    full = _full_headers(body, head, tenors)
    chosen = Chosen({j: understand(header) for j, header in full.items()})
    words = set(headers.words_of(head.hints.column))
    asked = [j for j in tenors if words and words <= set(headers.words_of(full[j]))]
    asked = [] if head.turned else asked
    is_settled = bool(asked or measures.asked_measure(body.stated, quantity))
    columns = asked or _fitting(chosen, full, quantity, is_settled, head)
    for j in set(tenors) - set(columns):
        chosen.reasons[j] = "another set was asked for" if asked else why_not(full[j])
    names = _names(body, chosen, t, columns)
    if is_settled and len({t[j] for j in columns}) == len(columns):
        names = dict.fromkeys(columns, "")
    else:
        names = _understood(body, chosen, t, names, quantity, has_names)
    if not is_settled and measures.family_of(quantity) == "spread":
        names = _without_look_backs(body, chosen, t, names)
    for j, name in names.items():
        chosen.series.setdefault(name, {}).setdefault(t[j], []).append(j)
    for series in chosen.series.values():
        for tenor, group in series.items():
            series[tenor] = _best(head, chosen, full, group, quantity)
    if left_out := [full[j] for j in sorted(chosen.reasons) if not asked]:
        body.notes.append(f"Left out {listing(left_out, 6)}.")
    return chosen, bool(asked)


def _full_headers(body: Body, head: Block, tenors: list[int]) -> dict[int, Cell]:
    banner = banner_of(head)
    is_grouped = len({banner[j] for j in tenors}) > 1
    if is_grouped:
        # What the banner calls a change is not read, so it casts no doubt on the rest.
        row = head.row_name(head.height - 2)
        body.stated.clauses = [
            each
            for each in body.stated.clauses
            if each.where != row or each.label.measure != CHANGED
        ]
    return {
        j: f"{to_text(banner[j])} {to_text(body.labels[j])}".strip()
        if is_grouped and not isinstance(body.labels[j], Mapped)
        else body.labels[j]
        for j in tenors
    }


def _fitting(
    chosen: Chosen, full: dict[int, Cell], quantity: str, is_settled: bool, head: Block
) -> list[int]:
    tenors = list(full)
    columns = [tenors[at] for at in measures.fitting(list(chosen.labels.values()), quantity)]
    if not columns and not is_settled:
        raise measures.wrong_quantity(list(full.values()), quantity, head.hints)
    # Beside plain tenors, "1Y avg" is an average over a year.
    plain = [j for j in columns if "average" not in chosen.labels[j].marks]
    return plain or columns or tenors


def _names(body: Body, chosen: Chosen, t: Array, columns: list[int]) -> dict[int, str]:
    """The words of each header that we do not know, and any seniority that sets it apart."""
    repeats = len({t[j] for j in columns}) < len(columns)
    labels = {j: chosen.labels[j] if repeats else understand(body.labels[j]) for j in columns}
    variants = {label.variant for label in labels.values()}
    has_variants = len(variants if repeats else variants - {""}) > 1
    names = {
        j: f"{label.name} {label.variant}".strip() if has_variants else label.name
        for j, label in labels.items()
    }
    is_maturity = {j: is_date(body.labels[j]) and not is_date(names[j]) for j in names}
    return {j: "" if is_maturity[j] else name for j, name in names.items()}


def _understood(
    body: Body, chosen: Chosen, t: Array, names: dict[int, str], quantity: str, has_names: bool
) -> dict[int, str]:
    """Unknown words are the names of curves, or else cast doubt on their columns."""
    hints, role = body.block.hints, measures.family_of(quantity)
    tenors = defaultdict(set)
    for j, name in names.items():
        tenors[name].add(t[j])
    if "" in tenors:
        return _without_strays(body, chosen, t, names)
    if len(tenors) == 1 and has_names:
        body.block.account.warn(
            f"'{next(iter(tenors))}' in the headers is not understood: if the figures are "
            f"{measures.DESCRIPTIONS[quantity]}, add {hints.remedy('map', f'{role}=*')}"
        )
        return dict.fromkeys(names, "")
    if len(tenors) > 1 and sum(map(len, tenors.values())) == len(set().union(*tenors.values())):
        raise InputError(
            f"The columns of {hints.name} name different things ({listing(list(tenors), 4)}), "
            "each at its own tenors, so they are not one curve. Give each name a row, or add "
            f"{hints.remedy('map', f'{role}=*')} if they are one curve."
        )
    return names


def _without_strays(body: Body, chosen: Chosen, t: Array, names: dict[int, str]) -> dict[int, str]:
    """Among plain tenors, one with an unknown word is read only if it goes on with their order."""
    plain = [j for j, name in names.items() if not name]
    kept = dict.fromkeys(plain, "")
    for j in sorted(names.keys() - kept.keys()):
        header, hints = to_text(body.labels[j]), body.block.hints
        if all(t[j] != t[k] and (t[j] > t[k]) == (j > k) for k in kept):
            kept[j] = ""
            body.question(j, f"{t[j]:g}Y", [names[j]])
            continue
        chosen.reasons[j] = f"'{names[j]}' is not understood"
        body.block.account.warn(
            f"'{header}' was left out, since '{names[j]}' is not understood: if that is right, "
            f"add {hints.remedy('map', f'ignore={body.choice(j)}')}"
        )
    return kept


def _without_look_backs(
    body: Body, chosen: Chosen, t: Array, names: dict[int, str]
) -> dict[int, str]:
    """After "5Y spread", a bare "1W" or "1Y" is more likely a change over that time."""
    kept: dict[int, str] = {}
    longest: dict[str, int] = {}
    for j, name in sorted(names.items()):
        label, k = chosen.labels[j], longest.setdefault(name, j)
        is_vaguer = chosen.labels[k].measure == "spread" and not label.measure
        if t[j] < t[k] and (t[j] < _SHORTEST_SWAP or is_vaguer) and not label.is_mapped:
            header, hints = to_text(body.labels[j]), body.block.hints
            chosen.reasons[j] = "it may be a change over that time"
            remedy = hints.remedy(
                "map", f"ignore={body.choice(j)}", f"{t[j]:.6g}Y={body.choice(j)}"
            )
            body.block.account.warn(f"'{header}' was left out, as it may be a change: add {remedy}")
        else:
            kept[j], longest[name] = name, j if t[j] > t[k] else k
    return kept


def _best(
    head: Block, chosen: Chosen, full: dict[int, Cell], group: list[int], quantity: str
) -> list[int]:
    """Of the columns at one tenor, the mid and not the bid; a spread and then an upfront."""
    order = {j: measures.preference(full[j], quantity, by_wording=False) for j in group}
    first, *rest = sorted(group, key=order.__getitem__)
    if rest and order[rest[0]] == order[first]:
        row = head.height - 1
        sides = [
            each for each in ("bid", "ask") if any(each in chosen.labels[j].marks for j in group)
        ]
        choice = f", or choose one set with {head.hints.remedy('column', *sides or ['WORD'])}"
        tenor = to_text(head.cell(row, rest[0]) or head.cell(row, first))
        raise InputError(
            f"The tenor {tenor} is in {head.hints.name} twice: at {head.where(row, first)} and at "
            f"{head.where(row, rest[0])}. Keep one{'' if head.turned else choice}."
        )
    kept = {chosen.labels[first].measure: first}
    for j in rest:
        label = chosen.labels[j]
        fills_gaps = label.measure in ("quoted", "upfront") and not label.marks & {"bid", "ask"}
        if not fills_gaps or kept.setdefault(label.measure, j) != j:
            chosen.reasons[j] = "another column has this tenor"
    return list(kept.values())
