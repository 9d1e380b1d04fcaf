"""The validation page: every published figure beside ours, and every misprint that we correct."""

from collections.abc import Iterable, Sequence

from xlcredit.published import Comparison, Misprint
from xlcredit_engine.discovery import modules_of

_INTRODUCTION = """\
# Validation

`xlcredit validate --out docs/validation.md` computes this page through the worksheet functions.
It sets each paper's tables, and each outside reference, beside our figures. Where they differ by
more than rounding, the note says why. Nothing is tuned toward a published figure.

The tests also check each model by a second route, such as high-precision arithmetic, quadrature,
simulation or a limiting case. [The page of each family](models/README.md) gives that route and the
measured error. Desktop Excel has not been run: see [Hosts](hosts.md)."""


def validation_page() -> str:
    modules = modules_of("xlcredit.published.sources")
    comparisons: list[Comparison] = [each for module in modules for each in module.comparisons()]
    misprints: list[Misprint] = [each for module in modules for each in module.MISPRINTS]
    parts = [_INTRODUCTION]
    for source in sorted({each.source for each in comparisons}):
        parts.append(f"## {source}")
        for comparison in (each for each in comparisons if each.source == source):
            rows = (
                (what, _figure(published), _figure(ours), _difference(published, ours))
                for what, published, ours in comparison.rows
            )
            table = _table(("", "Published", "Ours", "Difference"), "---:", rows)
            parts += [f"### {comparison.title}", comparison.note, table]
    corrections = sorted(misprints, key=lambda each: each.source)
    parts += [
        "## Misprints that we correct",
        _table(
            ("Source", "Place", "Correction"),
            "---",
            ((each.source, each.place, each.correction) for each in corrections),
        ),
    ]
    return "\n\n".join(filter(None, parts)) + "\n"


def _figure(value: float) -> str:
    return f"{value:,.2f}" if abs(value) >= 1e4 else f"{value:.7g}"


def _difference(published: float, ours: float) -> str:
    """Below this the difference is rounding, and would change from one processor to the next."""
    return "0" if abs(ours - published) <= 1e-11 * abs(published) else f"{ours - published:+.2g}"


def _table(header: Sequence[str], alignment: str, rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---", *[alignment] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(c.replace('|', '&#124;') for c in line)} |" for line in lines)
