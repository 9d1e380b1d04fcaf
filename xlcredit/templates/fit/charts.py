"""The charts in the workbook of `xlcredit fit`."""

from xlcredit.kit import Chart, Series, percent
from xlcredit_udfs.functions.fitting.data_kinds import DATA_KINDS
from xlcredit_udfs.functions.fitting.results import FittedCurves

_CURVES_IN_A_CHART, _MOST_GROUPS = 6, 4
_LIMITS = (("lower_limits", "dotted"), ("upper_limits", "dotted"))


def charts_of(fitted: FittedCurves) -> list[Chart]:
    count, data = len(fitted.table.names), fitted.options["data"]
    axis, charts = as_heading(DATA_KINDS[data].title), []
    for first in range(0, count, _CURVES_IN_A_CHART)[:_MOST_GROUPS]:
        rows = range(first, min(first + _CURVES_IN_A_CHART, count))
        shown = percent(0 if (fitted.table.values[rows] > 0.1).any() else 2)
        limits = _LIMITS if data == "pd" else ()
        fit = _series(rows, ("observed", "points"), ("fitted", "line"), *limits)
        if data == "pd":
            title = "Observed (points), fitted (lines) and 95% limits (dotted)"
            charts.append(Chart(title, "Years", axis, fit, y_format=shown))
            continue
        charts.append(
            Chart("Observed (points) and fitted (lines)", "Years", axis, fit, y_format=shown)
        )
        title = "Risk-neutral PD (lines) and 95% limits (dotted)"
        band = _series(rows, ("fitted_pds", "line"), *_LIMITS)
        charts.append(
            Chart(title, "Years", "Cumulative default probability", band, y_format=percent(0))
        )
    return charts


def as_heading(words: str) -> str:
    """Unlike `capitalize`, it leaves "CDS" as it is."""
    return words[:1].upper() + words[1:]


def _series(rows: range, *grids: tuple[str, str]) -> list[Series]:
    """A series for each row of each grid, in its style. The legend has the first grid's."""
    return [
        Series(f"[names@{row + 1}]", "years", f"{grid}@row{row + 1}", style, place, not number)
        for number, (grid, style) in enumerate(grids)
        for place, row in enumerate(rows)
    ]
