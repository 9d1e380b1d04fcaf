"""xlwings' real COM server class, on any system: `python xlwings_server.py CODE`.

Stand-ins replace pywin32. CODE is what the add-in gives Python with -c, and runs as it is, except
that `xlwings.serve` takes pickled calls on standard input instead of through COM.
"""

import ctypes
import datetime
import pickle
import sys
from unittest.mock import MagicMock

PYWIN32 = """pythoncom pywintypes win32api win32con win32event win32gui win32process win32timezone
    win32com win32com.client win32com.server win32com.server.dispatcher win32com.server.policy
    win32com.server.util"""


def load_xlwings_as_on_windows():
    import xlwings

    for name in PYWIN32.split():
        parent, _, child = name.rpartition(".")
        sys.modules[name] = getattr(sys.modules[parent], child) if parent else MagicMock(name=name)
    sys.modules["pywintypes"].TimeType = datetime.datetime
    sys.modules["win32com.server.util"].unwrap.side_effect = ValueError("not a COM object")
    sys.modules["pythoncom"].__file__ = "pythoncom.dll"
    ctypes.oledll = ctypes.windll = ctypes.PyDLL = MagicMock()

    from xlwings import _xlwindows, com_server, udfs

    xlwings.engines.add(xlwings.Engine(impl=_xlwindows.engine))
    xlwings.func, xlwings.arg, xlwings.ret = udfs.xlfunc, udfs.xlarg, udfs.xlret
    xlwings.serve = lambda clsid: serve(com_server.XLPython())


def serve(server):
    while True:
        try:
            arguments = pickle.load(sys.stdin.buffer)
        except EOFError:
            return
        pickle.dump(server.CallUDF(*arguments), sys.stdout.buffer)
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    load_xlwings_as_on_windows()
    exec(sys.argv[1])
