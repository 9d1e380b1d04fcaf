"""xlwings' real DLL and COM server, called as VBA calls them: with raw VARIANTs. Windows only.

pywin32 is kept off this side, so that its conversions can hide nothing.
"""

import ctypes
import os
import threading
from ctypes import POINTER, byref, c_int, c_uint, c_ushort, c_void_p, c_wchar_p
from itertools import product
from pathlib import Path

from pyopenvba.interpreter import _values as vba
from pyopenvba.interpreter._objects import VBAObject, method

EMPTY, NULL, LONG, DOUBLE, DATE, TEXT, OBJECT, ERROR, BOOLEAN = 0, 1, 3, 5, 7, 8, 9, 10, 11
VARIANT, ARRAY, BY_REFERENCE = 12, 0x2000, 0x4000
COM_ERROR, COM_MISSING = -2146828288, -2147352572
_GET_IDS_OF_NAMES, _INVOKE = 5, 6
_ENGLISH, _METHOD_OR_PROPERTY = 1033, 3

# Under Wine the DLL has been seen to hang as it starts Python. This status asks for another try.
HUNG, _START_SECONDS = 75, 180

automation, kernel = ctypes.WinDLL("oleaut32"), ctypes.WinDLL("kernel32")
automation.SysAllocString.restype = automation.SafeArrayCreate.restype = c_void_p
kernel.LoadLibraryA.restype = c_void_p


class Payload(ctypes.Union):
    _fields_ = (
        ("pointer", c_void_p),
        ("double", ctypes.c_double),
        ("long", ctypes.c_int32),
        ("short", ctypes.c_int16),
        ("record", c_void_p * 2),
    )


class Variant(ctypes.Structure):
    _fields_ = (("kind", c_ushort), ("reserved", c_ushort * 3), ("value", Payload))


class Parameters(ctypes.Structure):
    _fields_ = (("values", c_void_p), ("names", c_void_p), ("count", c_uint), ("named", c_uint))


class ExceptionInfo(ctypes.Structure):
    _fields_ = (
        ("code", c_uint),
        ("source", c_wchar_p),
        ("description", c_wchar_p),
        ("rest", c_void_p * 5),
    )


def variant(kind, **payload):
    return Variant(kind, value=Payload(**payload))


def to_variant(value):
    if isinstance(value, vba.VBAArray):
        return variant(ARRAY | VARIANT, pointer=to_safe_array(value))
    if value is vba.EMPTY:
        return variant(EMPTY)
    if value is vba.MISSING:
        return variant(ERROR, long=COM_MISSING)
    if isinstance(value, vba.VBAErrorValue):
        return variant(ERROR, long=COM_ERROR + value.number)
    if isinstance(value, vba.VBADate):
        return variant(DATE, double=value.serial)
    if isinstance(value, bool):
        return variant(BOOLEAN, short=-value)
    if isinstance(value, vba.VBAInt):
        return variant(LONG, long=int(value))
    if isinstance(value, str):
        return variant(TEXT, pointer=automation.SysAllocString(value))
    return variant(DOUBLE, double=value)


def to_safe_array(array):
    bounds = [number for low, high in array.bounds for number in (high - low + 1, low)]
    pointer = automation.SafeArrayCreate(VARIANT, array.dimensions, (c_int * 4)(*bounds))
    spans = [range(low, high + 1) for low, high in array.bounds]
    for index in product(*spans):
        item = to_variant(array.get(list(index)))
        failure = automation.SafeArrayPutElement(
            c_void_p(pointer), (c_int * 2)(*index), byref(item)
        )
        assert not failure
        automation.VariantClear(byref(item))
    return pointer


def from_variant(item):
    """Only the kinds that the add-in's VBA is written for, and Null, which None becomes."""
    if item.kind == ARRAY | VARIANT:
        return from_safe_array(c_void_p(item.value.pointer))
    if item.kind == TEXT:
        return ctypes.wstring_at(item.value.pointer) if item.value.pointer else ""
    return {DOUBLE: item.value.double, BOOLEAN: bool(item.value.short), NULL: vba.NULL}[item.kind]


def from_safe_array(pointer):
    assert automation.SafeArrayGetDim(pointer) == 1
    low, high = c_int(), c_int()
    automation.SafeArrayGetLBound(pointer, 1, byref(low))
    automation.SafeArrayGetUBound(pointer, 1, byref(high))
    items = []
    for index in range(low.value, high.value + 1):
        item = Variant()
        automation.SafeArrayGetElement(pointer, byref(c_int(index)), byref(item))
        items.append(from_variant(item))
        automation.VariantClear(byref(item))
    return vba.VBAArray([(low.value, high.value)], items=items)


def as_vba_passes(text):
    """A String that goes to a Declare'd routine is narrowed to the code page."""
    return text.encode("mbcs", "replace")


def load_library(path):
    return bool(kernel.LoadLibraryA(as_vba_passes(path)))


class RealServer(VBAObject):
    """`library` has been loaded by `load_library`. The server ends with this process."""

    is_alive = True

    def __init__(self, library, command):
        ctypes.OleDLL("ole32").CoInitialize(None)
        self.server = Variant()
        activate = ctypes.WinDLL(Path(library).name).XLPyDLLActivateAuto
        watchdog = threading.Timer(_START_SECONDS, os._exit, [HUNG])
        watchdog.start()
        failure = activate(byref(self.server), as_vba_passes(command), 1)
        watchdog.cancel()
        assert not failure, from_variant(self.server)
        assert self.server.kind == OBJECT
        self.member = c_int()
        names = (c_wchar_p * 1)("CallUDF")
        assert not self._call(
            _GET_IDS_OF_NAMES, self._no_id(), names, 1, _ENGLISH, byref(self.member)
        )

    def _no_id(self):
        return (ctypes.c_byte * 16)()

    def _call(self, slot, *arguments):
        this = self.server.value.pointer
        table = ctypes.cast(this, POINTER(POINTER(c_void_p)))[0]
        prototype = ctypes.WINFUNCTYPE(c_uint, *[c_void_p] * (len(arguments) + 1))
        return prototype(table[slot])(this, *arguments)

    @method
    def CallUDF(self, *arguments):
        # IDispatch takes them last first, and VBA passes its variables by reference.
        held = [to_variant(argument) for argument in reversed(arguments)]
        references = (Variant * len(held))(*map(reference_to, held))
        parameters = Parameters(ctypes.addressof(references), None, len(held), 0)
        result, exception = Variant(), ExceptionInfo()
        failure = self._call(
            _INVOKE, self.member.value, self._no_id(), _ENGLISH, _METHOD_OR_PROPERTY,
            byref(parameters), byref(result), byref(exception), byref(c_uint()),
        )  # fmt: skip
        try:
            if failure:
                raise vba.error(440, f"{failure:#x} {exception.description}")
            return from_variant(result)
        finally:
            for item in (*held, result):
                automation.VariantClear(byref(item))

    def stop(self):
        pass


def reference_to(item):
    if item.kind == TEXT:
        return variant(BY_REFERENCE | TEXT, pointer=ctypes.addressof(item.value))
    return variant(BY_REFERENCE | VARIANT, pointer=ctypes.addressof(item))
