"""The Credit tab."""

from collections.abc import Mapping
from xml.sax.saxutils import quoteattr

_NAMESPACE = "http://schemas.microsoft.com/office/2006/01/customui"
# By group: the label, the callback in XlcreditRibbon.bas, Office's icon and the tip.
_BUTTONS = {
    "Models": (
        ("Calibrate", "Calibrate", "CalculateNow", "Fit this template's model to its data."),
        ("Fit selection", "FitSelection", "ChartTypeXYScatterInsertGallery",
         "Fit a model to the selected curves, and put the results on a new sheet."),
    ),
    "Help": (
        ("Explain error", "ExplainError", "ErrorChecking",
         "Say why the active cell shows an error, and what to do."),
        ("Repair formulas", "RepairFormulas", "Refresh",
         "Bind formulas that came from another computer to this add-in."),
        ("Check installation", "CheckInstallation", "Help", "Check Python and the add-in."),
    ),
}  # fmt: skip


def ribbon_xml(templates: Mapping[str, str]) -> str:
    """`templates` gives each template's title by its name."""
    items = "".join(
        f'<button id="xlcreditTemplate_{name}" tag="{name}" label={_label(title)} '
        'onAction="XlcreditNewFromTemplate"/>'
        for name, title in templates.items()
    )
    menu = (
        '<menu id="xlcreditTemplates" label="New from template" size="large" imageMso="FileNew">'
        f"{items}</menu>"
    )
    groups = ""
    for group, buttons in _BUTTONS.items():
        controls = "".join(
            f'<button id="xlcredit{action}Button" label="{label}" size="large" imageMso="{icon}" '
            f'onAction="Xlcredit{action}" supertip={quoteattr(tip)}/>'
            for label, action, icon, tip in buttons
        )
        first = "" if groups else menu
        groups += f'<group id="xlcredit{group}Group" label="{group}">{first}{controls}</group>'
    return (
        f'<?xml version="1.0" encoding="UTF-8"?>\n<customUI xmlns="{_NAMESPACE}"><ribbon><tabs>'
        f'<tab id="xlcreditTab" label="Credit">{groups}</tab></tabs></ribbon></customUI>'
    )


def _label(title: str) -> str:
    # One ampersand marks a shortcut key.
    return quoteattr(title.replace("&", "&&"))
