"""The two libraries that evaluate formulas. Neither can be installed on every machine."""

from typing import Any

from xlcredit_engine.errors import InputError


class NoFormulaEngine(InputError):
    def __init__(self, name: str) -> None:
        super().__init__(
            f"Calculating a workbook or a formula outside a spreadsheet needs the package {name}, "
            f"which is not installed. Run 'pip install {name}'. It has no version for 32-bit or "
            "ARM Python on Windows: there, install xlcredit in a 64-bit (x64) Python, or calculate "
            "in Excel and write results as .csv."
        )


def formualizer() -> Any:
    try:
        import formualizer as library
    except ImportError:
        raise NoFormulaEngine("formualizer") from None
    return library


def ironcalc() -> Any:
    try:
        import ironcalc as library
    except ImportError:
        raise NoFormulaEngine("ironcalc") from None
    return library


def require_libraries() -> None:
    formualizer()
    ironcalc()
