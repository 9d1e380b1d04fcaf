"""The add-ins for Excel and LibreOffice Calc, built from the function declarations."""

from importlib import import_module
from types import ModuleType


def host_module(name: str, libreoffice: bool) -> ModuleType:
    """Each host has an `installation` and a `doctor` module, with the same functions."""
    return import_module(f"{__name__}.{'libreoffice' if libreoffice else 'excel'}.{name}")
