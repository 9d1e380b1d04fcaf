"""What the CDS and Hull-White templates share: a zero curve, and a staircase to chart."""

from collections.abc import Sequence

from xlcredit.kit import Formula, Input, decimals, percent
from xlcredit.kit.sheet import Sheet

ZERO_ROWS = 30


def zero_curve(sheet: Sheet, years: Sequence[float], rates: Sequence[float]) -> None:
    """The range `zero_curve`, headers and all, which serves as any function's rate."""
    sheet.table(
        "Risk-free curve, continuous",
        Input("Years", "zero_years", years),
        Input("Zero rate", "zero_rates", rates, format=percent(4)),
        rows=ZERO_ROWS,
        name="zero_curve",
    )


def staircase(sheet: Sheet, title: str, times: str, values: str, steps: int) -> None:
    """`_step_years` and `_step_values`: both ends of each piece of a piecewise-constant rate."""
    years, heights = [], []
    for step in range(1, steps + 1):
        end = f"[{times}@{step}]"
        for edge in (f"[{times}@{step - 1}]" if step > 1 else "0", end):
            years.append(f'=IF({end}="","",{edge})')
            heights.append(f"=[{values}@{step}]")
    sheet.table(
        title,
        Formula("Years", "_step_years", years, format=decimals(3)),
        Formula("Rate a year", "_step_values", heights, format=percent(3), needs="_step_years"),
    )
