"""Native charts in the house style."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

from openpyxl.chart import BarChart, LineChart, ScatterChart
from openpyxl.chart.data_source import AxDataSource, NumDataSource, NumRef, StrRef
from openpyxl.chart.legend import LegendEntry
from openpyxl.chart.marker import Marker
from openpyxl.chart.series import Series as CategorySeries
from openpyxl.chart.series import SeriesLabel, XYSeries
from openpyxl.chart.shapes import GraphicalProperties
from openpyxl.chart.text import RichText, Text
from openpyxl.chart.title import Title
from openpyxl.drawing.line import LineProperties
from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.drawing.text import (
    CharacterProperties,
    Paragraph,
    ParagraphProperties,
    RegularTextRun,
)

from xlcredit.kit.chart_data import ChartData
from xlcredit.kit.style import GENERAL, GREY, NAVY, RULE, SERIES_COLOURS
from xlcredit.xlsx.addresses import Area

_EMU_PER_POINT = 12_700
_DASHES = {
    "line": None, "dashed": "dash", "dotted": "sysDot", "points": None, "line and points": None,
}  # fmt: skip
_SYMBOLS = ("circle", "triangle", "square", "diamond")


@dataclass(frozen=True)
class Series:
    """`x` and `y` are names, parts such as "fitted@column3", or areas.

    `label` is text, or one cell in brackets such as "[ratings@3]". `colour` is a place in the
    palette, so that a curve can match its points; by default it is the series' own place.
    `style` is line, dashed, dotted, points, or "line and points".
    """

    label: str
    x: str | Area
    y: str | Area
    style: str = "line"
    colour: int | None = None
    in_legend: bool = True


@dataclass(frozen=True)
class Chart:
    """A "scatter" chart skips blank rows. In a "line" or "bar" chart, x holds the categories."""

    title: str
    x_title: str
    y_title: str
    series: Sequence[Series]
    _: KW_ONLY
    kind: Literal["scatter", "line", "bar"] = "scatter"
    x_format: str = GENERAL
    y_format: str = GENERAL
    x_range: tuple[float | None, float | None] = (None, None)
    y_range: tuple[float | None, float | None] = (None, None)
    log_x: bool = False
    log_y: bool = False


def native_chart(chart: Chart, area: Area, data: ChartData) -> Any:
    native = {"scatter": ScatterChart, "line": LineChart, "bar": BarChart}[chart.kind]()
    native.title = _title(chart.title, 11, NAVY, bold=True)
    native.varyColors = native.roundedCorners = native.visible_cells_only = False
    native.graphical_properties = GraphicalProperties(solidFill="FFFFFF", ln=_line(RULE, 0.75))
    if chart.kind == "scatter":
        native.scatterStyle = "lineMarker"
        ranges = data.points([(s.x, s.y) for s in chart.series], chart.log_x, chart.log_y)
    else:
        ranges = [(data.area(s.x), data.area(s.y)) for s in chart.series]
    for place, (series, (x, y)) in enumerate(zip(chart.series, ranges, strict=True)):
        if chart.kind == "line" and data.has_blank_formulas(y):
            raise ValueError(f"'{chart.title}' would draw blanks as zeros: use a scatter or bars")
        native.series.append(_series(chart, series, place, x, y, data))
    _axis(native.x_axis, chart.x_title, chart.x_format, chart.x_range, chart.log_x)
    _axis(native.y_axis, chart.y_title, chart.y_format, chart.y_range, chart.log_y)
    native.x_axis.axPos, native.x_axis.majorGridlines = "b", None
    native.y_axis.majorGridlines.spPr = GraphicalProperties(ln=_line(RULE, 0.5))
    if chart.kind != "bar":
        native.x_axis.crosses = native.y_axis.crosses = "min"
    if len(chart.series) == 1:
        native.legend = None
    else:
        native.legend.position, native.legend.overlay = "b", False
        native.legend.txPr = _text(9, GREY)
        native.legend.legendEntry = [
            LegendEntry(place, delete=True)
            for place, series in enumerate(chart.series)
            if not series.in_legend
        ]
    native.anchor = TwoCellAnchor(
        _from=AnchorMarker(col=area.left - 1, row=area.top - 1),
        to=AnchorMarker(col=area.right, row=area.bottom),
    )
    return native


def _series(chart: Chart, series: Series, place: int, x: Area, y: Area, data: ChartData) -> Any:
    values = NumDataSource(NumRef(f=y.absolute))
    if chart.kind == "scatter":
        native = XYSeries(xVal=AxDataSource(NumRef(f=x.absolute)), yVal=values)
    else:
        native = CategorySeries(cat=AxDataSource(strRef=StrRef(x.absolute)), val=values)
    native.idx = native.order = place
    if series.label.startswith("["):
        native.tx = SeriesLabel(StrRef(data.area(series.label.strip("[]")).absolute))
    else:
        native.tx = SeriesLabel(v=series.label)
    shade = place if series.colour is None else series.colour
    colour = SERIES_COLOURS[shade % len(SERIES_COLOURS)]
    if chart.kind == "bar":
        native.spPr = GraphicalProperties(solidFill=colour)
        native.invertIfNegative = False
        return native
    line = _line(colour, 1.75, _DASHES[series.style])
    native.spPr = GraphicalProperties(
        ln=LineProperties(noFill=True) if series.style == "points" else line
    )
    native.smooth = False
    native.marker = Marker("none")
    if series.style.endswith("points"):
        look = GraphicalProperties(solidFill=colour, ln=_line(colour, 0.5))
        native.marker = Marker(_SYMBOLS[shade % len(_SYMBOLS)], 5, look)
    return native


def _axis(
    axis: Any, title: str, format: str, limits: tuple[float | None, float | None], log: bool
) -> None:
    axis.title = _title(title, 9, GREY)
    axis.delete = False
    axis.number_format = format
    axis.numFmt.sourceLinked = False
    axis.tickLblPos, axis.majorTickMark = "low", "out"
    axis.txPr = _text(9, GREY)
    axis.spPr = GraphicalProperties(ln=_line("A6A6A6", 0.75))
    axis.scaling.min, axis.scaling.max = limits
    axis.scaling.logBase = 10 if log else None


def _line(colour: str, points: float, dash: str | None = None) -> LineProperties:
    return LineProperties(solidFill=colour, w=int(points * _EMU_PER_POINT), prstDash=dash)


def _text(size: int, colour: str, bold: bool = False, words: str = "") -> RichText:
    font = CharacterProperties(sz=size * 100, b=bold, solidFill=colour)
    paragraph = Paragraph(ParagraphProperties(defRPr=font))
    paragraph.r = [RegularTextRun(font, words)] if words else []
    return RichText(p=[paragraph])


def _title(words: str, size: int, colour: str, bold: bool = False) -> Title:
    return Title(Text(rich=_text(size, colour, bold, words)), overlay=False)
