"""The house style: inputs blue on a pale fill, formulas black, calibrated values on green."""

from functools import cache
from typing import Any

from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side

from xlcredit.files.writing import NAVY as NAVY

GENERAL = "General"
MONEY = "#,##0;-#,##0"
DATE = "yyyy-mm-dd"
# Left-aligned words. Not Excel's "@", under which an edited formula turns into text.
TEXT = "General;-General;General;@"

GREY, RULE = "595959", "D9D9D9"
ALARM_TEXT, ALARM_FILL = "9C0006", "FFC7CE"
# Distinct in grey print and to the colour-blind.
SERIES_COLOURS = (
    "1F3864", "D55E00", "009E73", "56B4E9", "CC79A7", "E69F00", "7F7F7F", "0072B2", "8C510A",
    "6A3D9A",
)  # fmt: skip

COLUMN_WIDTH = 12.0
ROW_POINTS = 15.0
POINTS_PER_CHARACTER = 5.6

_LINE = Border(bottom=Side("thin", color=RULE))
_APART = Border(left=Side("thick", color="FFFFFF"))
_LOOKS: dict[str, dict[str, Any]] = {
    "title": {"size": 16, "bold": True, "color": NAVY},
    "heading": {"size": 11, "bold": True, "color": NAVY},
    "note": {"color": GREY},
    "header": {"bold": True, "color": "FFFFFF", "fill": NAVY},
    "group": {"bold": True, "color": NAVY, "fill": "D9E1F2", "border": _APART},
    "label": {"border": _LINE},
    "input": {"color": "0000FF", "fill": "FFF9E5", "border": _LINE},
    "formula": {"border": _LINE},
    "result": {"color": "1E5631", "fill": "EAF4E6", "border": _LINE},
    "published": {"color": GREY, "italic": True, "fill": "F5F5F5", "border": _LINE},
}


def decimals(places: int) -> str:
    return "#,##0" + ("." + "0" * places if places else "")


def percent(places: int) -> str:
    return "0" + ("." + "0" * places if places else "") + "%"


def named_styles() -> list[NamedStyle]:
    styles = []
    for role, look in _LOOKS.items():
        font = {"size": 10, "color": "000000", **look}
        fill, border = font.pop("fill", None), font.pop("border", None)
        styles.append(
            NamedStyle(
                f"Credit {role}",
                font=Font(name="Calibri", **font),
                fill=fill and PatternFill("solid", fgColor=fill),
                border=border,
            )
        )
    return styles


def dress(cell: Any, role: str, format: str = GENERAL, align: str = "", wrap: bool = False) -> None:
    cell.style = f"Credit {role}"
    cell.number_format = GENERAL if format == TEXT else format
    cell.alignment = _alignment(
        align or ("left" if format == TEXT else "right"),
        "top" if wrap and role in ("note", "result") else "center",
        wrap,
        role in ("title", "heading", "note"),
    )


@cache
def _alignment(horizontal: str, vertical: str, wrap: bool, flush: bool) -> Alignment:
    indent = int(horizontal == "left" and not flush)
    return Alignment(horizontal=horizontal, vertical=vertical, wrap_text=wrap, indent=indent)
