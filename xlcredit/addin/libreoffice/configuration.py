"""The extension's declarations: its interface, function help, menu and events."""

from collections.abc import Iterable, Mapping
from typing import Any
from xml.sax.saxutils import escape, quoteattr

from xlcredit.addin.dialogs import argument_help, clipped
from xlcredit.addin.libreoffice import SERVICE
from xlcredit_udfs.declaration import Function

COMMANDS = "xlcredit.Commands"
# A menu item raises an event of our own, so that one job serves the menu and the documents.
_MENU = {
    "xlcreditCalibrate": "Calibrate",
    "xlcreditExplain": "Explain error",
    "xlcreditRepair": "Repair formulas",
}
# OnLoad would miss a document that a program opens hidden.
_EVENTS = ("OnViewCreated", "OnSaveDone", "OnSaveAsDone")
_CALC = "com.sun.star.sheet.SpreadsheetDocument"


class _Words(str):
    """Text that has a language."""


def needs_document(function: Function) -> bool:
    """Only the document knows its date system. Asking is slow, so plain numbers go without."""
    return not all(argument.broadcasts for argument in function.arguments)


def interface_idl(functions: Iterable[Function]) -> str:
    methods = []
    for function in functions:
        # Calc calls no function on an error, unless it takes the cell itself.
        kind = "com::sun::star::table::XCellRange" if function.explains else "any"
        parameters = [f"[in] {kind} a{index}" for index in range(len(function.arguments))]
        if needs_document(function):
            parameters.insert(0, "[in] com::sun::star::beans::XPropertySet document")
        # Python cannot put a grid in an `any`, so one value comes back as a grid of one cell.
        # Text in a grid equals no other text in Calc, so functions of text alone return it bare.
        is_text = function.explains or not function.arguments
        result = "any" if is_text else "sequence< sequence< any > >"
        methods.append(f"{result} {function.name}({', '.join(parameters)});\n")
    return f"module xlcredit {{ interface XFunctions {{\n{''.join(methods)}}}; }};\n"


def function_help_xcu(functions: Iterable[Function]) -> str:
    def entry(function: Function) -> dict[str, Any]:
        parameters = {
            f"+a{index}": {
                "DisplayName": _Words(argument.name),
                "Description": _Words(argument_help(argument)),
            }
            for index, argument in enumerate(function.arguments)
        }
        return {
            "DisplayName": _Words(function.name),
            "Description": _Words(clipped(function.summary)),
            "Category": "Add-In",
            "CompatibilityName": _Words(function.name),
            "Parameters": parameters,
        }

    entries = {f"+{function.name}": entry(function) for function in functions}
    return _xcu("CalcAddIns", {"AddInInfo": {f"+{SERVICE}": {"AddInFunctions": entries}}})


def menu_xcu() -> str:
    items = {
        f"+item{number}": {"URL": f"vnd.sun.star.job:event={event}", "Title": _Words(title)}
        for number, (event, title) in enumerate(_MENU.items())
    }
    menu = {"Title": _Words("Credit"), "Context": _CALC, "Submenu": items}
    return _xcu("Addons", {"AddonUI": {"OfficeMenuBar": {"+xlcredit": menu}}})


def events_xcu() -> str:
    job = {f"+{COMMANDS}": {"Service": COMMANDS, "Context": _CALC}}
    # "Fuse" keeps the jobs that others have put on the same event.
    listed: dict[str, Any] = {"JobList": {f"+{COMMANDS}": {}}}
    events = {f"&{event}": listed for event in (*_EVENTS, *_MENU)}
    return _xcu("Jobs", {"Jobs": job, "Events": events})


def _xcu(name: str, tree: Mapping[str, Any]) -> str:
    return (
        '<?xml version="1.0" encoding="UTF-8"?>\n'
        '<oor:component-data xmlns:oor="http://openoffice.org/2001/registry" '
        f'oor:name="{name}" oor:package="org.openoffice.Office">{_nodes(tree)}</oor:component-data>'
    )


def _nodes(tree: Mapping[str, Any]) -> str:
    """A mapping is a node and text a property. A name's "+" adds the node, and "&" fuses it."""
    xml = ""
    for key, value in tree.items():
        name = quoteattr(key.lstrip("+&"))
        if isinstance(value, str):
            language = ' xml:lang="en-US"' if isinstance(value, _Words) else ""
            xml += f"<prop oor:name={name}><value{language}>{escape(value)}</value></prop>"
        else:
            operation = {"+": ' oor:op="replace"', "&": ' oor:op="fuse"'}.get(key[0], "")
            xml += f"<node oor:name={name}{operation}>{_nodes(value)}</node>\n"
    return xml
