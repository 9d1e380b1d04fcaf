"""The built add-in's VBA, run by pyOpenVBA's interpreter on its model of Excel.

What stands in for the real thing: AppleScript, the few members of Excel that the model lacks and,
except on Windows, xlwings' DLL and COM. The model neither calls VBA from cells nor raises the
application's events, so `call` and `signal` do.
"""

import pickle
import re
import shlex
import subprocess
import sys
from datetime import UTC
from pathlib import Path

from pyopenvba import ExcelFile
from pyopenvba.apps.excel import Application, ExcelApplication, Range, Workbook
from pyopenvba.formula._calc import evaluator
from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import MemberSpec, VBAObject, member, method
from pyopenvba.interpreter._preprocess import strip_directives

from xlcredit.addin.excel.installation import script_text

ON_WINDOWS = sys.platform == "win32"
if ON_WINDOWS:
    from tests.app.addin.real_bridge import RealServer, load_library

COM_ERROR, COM_MISSING = -2146828288, -2147352572
GENERATED = re.compile("Xlcredit(?:Settings|Functions|Help)")
OUTSIDE = """
Public Function LoadLibraryA(ByVal fileName As String) As Long
    LoadLibraryA = Outside.LoadLibrary(fileName)
End Function
Public Function XLPyDLLActivateAuto(ByRef result, ByVal commandLine As String, ByVal activation)
    XLPyDLLActivateAuto = 0
    Set result = Outside.Activate(commandLine)
End Function
Public Function AppleScriptTask(ByVal script As String, ByVal handler As String, ByVal request)
    AppleScriptTask = Outside.RunScript(handler, request)
End Function
"""


def add_property(kind, name, default):
    def get(self):
        return getattr(self, f"simulated_{name}", default)

    def put(self, value):
        setattr(self, f"simulated_{name}", value)

    kind.vba_add_member(MemberSpec(name, "property", get, put))


def macro_options(self, macro, description, category, helps):
    self.described[macro] = (description, category, [] if helps is vba.MISSING else helps.items)


def is_excel_function(name, known=evaluator.is_excel_function):
    """A call that Excel has marked as unknown gives #NAME?, where the model would give up."""
    return not name.lower().startswith("_xludf.") and known(name)


def bounded(self, clipped=Range.bounded):
    """Excel gives all of a range's values, where the model stops at the last cell in use."""
    return self.first if self.first.rows * self.first.columns < 100_000 else clipped(self)


evaluator.is_excel_function = is_excel_function
Range.bounded = bounded
add_property(Application, "Caller", vba.VBAErrorValue(2023))
add_property(Application, "EnableCancelKey", 1)
add_property(Workbook, "Date1904", False)
Application.vba_add_member(
    MemberSpec(
        "MacroOptions",
        "method",
        macro_options,
        parameters=("Macro", "Description", "Category", "ArgumentDescriptions"),
    )
)


def through_com(value):
    """A Variant as pywin32 delivers it."""
    if isinstance(value, vba.VBAArray):
        spans = [range(low, high + 1) for low, high in value.bounds]
        if len(spans) == 1:
            return tuple(map(through_com, value.items))
        return tuple(tuple(through_com(value.get([i, j])) for j in spans[1]) for i in spans[0])
    if isinstance(value, vba.VBAErrorValue):
        return COM_ERROR + value.number
    if isinstance(value, vba.VBADate):
        return value.to_datetime().replace(tzinfo=UTC)
    if isinstance(value, vba.VBAInt):
        return int(value)
    assert not isinstance(value, VBAObject), "no object, and so no workbook, may reach Python"
    return COM_MISSING if value is vba.MISSING else None if value is vba.EMPTY else value


def from_com(reply):
    assert type(reply) is list, "pywin32 would take a tuple for out-parameters"
    assert {type(item) for item in reply} <= {float, str, bool, type(None)}
    items = [vba.NULL if item is None else item for item in reply]
    return vba.VBAArray([(0, len(items) - 1)], items=items)


def plain(value):
    if isinstance(value, vba.VBAArray):
        assert value.dimensions == 2
        rows, columns = (range(low, high + 1) for low, high in value.bounds)
        return [[plain(value.get([i, j])) for j in columns] for i in rows]
    if value is vba.EMPTY:
        return None
    return repr(value) if isinstance(value, vba.VBAErrorValue) else value


class Server(VBAObject):
    def __init__(self, command, folder):
        *python, dash_c, code = shlex.split(command)
        assert dash_c == "-c"
        script = Path(__file__).with_name("xlwings_server.py")
        self.process = subprocess.Popen(
            [*python, script, code], stdin=subprocess.PIPE, stdout=subprocess.PIPE, cwd=folder
        )

    @property
    def is_alive(self):
        return self.process.poll() is None

    @method
    def CallUDF(self, *arguments):
        if not self.is_alive:
            raise vba.error(462, "The remote server machine does not exist or is unavailable")
        pickle.dump([through_com(argument) for argument in arguments], self.process.stdin)
        self.process.stdin.flush()
        return from_com(pickle.load(self.process.stdout))

    def stop(self):
        if self.is_alive:
            self.process.communicate()


class Outside(VBAObject):
    """Like the DLL, it keeps a server for each command, and replaces one that has died."""

    def __init__(self, servers, folder):
        self.servers, self.folder = servers, folder
        self.libraries, self.commands, self.has_dll = [], [], True

    @method
    def LoadLibrary(self, name):
        self.libraries.append(name)
        is_loaded = self.has_dll and (not ON_WINDOWS or load_library(name))
        return vba.VBAInt(int(is_loaded), "Long")

    @method
    def Activate(self, command):
        self.commands.append(command)
        if command not in self.servers or not self.servers[command].is_alive:
            if ON_WINDOWS:
                self.servers[command] = RealServer(self.libraries[-1], command)
            else:
                self.servers[command] = Server(command, self.folder)
        return self.servers[command]

    @method
    def RunScript(self, handler, request):
        assert f"on {handler}(" in script_text()
        [command] = re.findall(r'do shell script "(.*)" & quoted form', script_text())
        arguments = [*shlex.split(re.sub(r"\\(.)", r"\1", command)), request]
        return subprocess.check_output(arguments, text=True, cwd=self.folder).strip()


class Button(VBAObject):
    def __init__(self, tag):
        self.tag = tag

    @member
    def Tag(self):
        return self.tag


def modules_of(addin):
    with ExcelFile(addin) as file:
        return {name: file.get_module(name) for name in file.module_names()}


class Excel:
    def __init__(self, addin, servers, book=None, mac=False, folder=None, sources=None):
        """`sources` are modules to run in place of the add-in's own hand-written ones."""
        self.app = ExcelApplication.open(book, with_vba=False) if book else ExcelApplication()
        if not book:
            self.app.add_workbook()
        self.application, self.book = self.app.application, self.app.workbook
        self.application.described = {}
        self.outside = Outside(servers, folder)
        host = self.app.interpreter.host
        known = host.global_object
        host.global_object = lambda name: self.outside if name == "outside" else known(name)
        self.app.add_module(OUTSIDE, name="XlcreditLibrary")
        modules = modules_of(addin)
        if sources:
            modules = {name: text for name, text in modules.items() if GENERATED.match(name)}
            modules |= sources
        for name in modules.keys() - {"XlcreditLibrary", "Sheet1"}:
            source = strip_directives(modules[name], constants={"Mac": mac, "Win64": True})
            if name == "ThisWorkbook":
                # As a plain module, whose handlers `signal` can reach.
                source = source[source.index("Option Explicit") :].replace("WithEvents ", "")
                name, source = "Handlers", source.replace("Private Sub", "Public Sub")
            self.app.add_module(source, name=name)

    def signal(self, handler, *arguments):
        """Raise an event. Returns the text of the last message box, if one came up."""
        self.app.dialogs.clear()
        self.app.interpreter.run(handler, list(arguments))
        boxes = [prompt for kind, prompt, *_ in self.app.dialogs if kind == "MsgBox"]
        return boxes[-1] if boxes else None

    def range(self, address):
        return self.application.vba_get("Range", [address])

    def value(self, address):
        return plain(self.range(address).vba_get("Value2"))

    def enter(self, address, rows):
        """Type values or formulas, from `address` down and to the right."""
        for i, row in enumerate(rows if isinstance(rows, list) else [[rows]], 1):
            for j, content in enumerate(row, 1):
                if content is not None:
                    self.range(address).vba_get("Cells", [i, j]).vba_set("Formula", content)

    def call(self, name, *arguments, at="Z99"):
        """What the cell `at` would show. None skips an argument."""
        self.application.simulated_Caller = self.range(at)
        try:
            values = [vba.MISSING if value is None else value for value in arguments]
            return plain(self.app.interpreter.run(name, values))
        finally:
            del self.application.simulated_Caller

    def press(self, button, tag=""):
        """The text of the last message box, if one came up."""
        return self.signal(f"Xlcredit{button}", Button(tag))
