"""Calibrate, as every host runs it.

A host reads the names in `IDENTITY`, asks `names_to_read` what else to read, passes all that it
read to `run_calibration`, and applies every write or none. A name that the workbook lacks is left
out. Any `CreditError` means that nothing is to be written, and its message says why.
"""

from collections.abc import Mapping
from typing import Any

from xlcredit.macros import FORMAT, FORMAT_VERSION, TEMPLATE, Calibration, Macro
from xlcredit.templates import all_templates
from xlcredit_engine.errors import InputError
from xlcredit_udfs.cells import as_grid
from xlcredit_udfs.text import to_number

IDENTITY = (TEMPLATE, FORMAT)


def names_to_read(identity: Mapping[str, Any]) -> list[str]:
    return [*IDENTITY, *macro_of(identity).names]


def run_calibration(ranges: Mapping[str, Any]) -> Calibration:
    return macro_of(ranges).run(ranges)


def macro_of(identity: Mapping[str, Any]) -> Macro:
    name, version = (as_grid(identity.get(key), key)[0][0] for key in IDENTITY)
    if name is None or (number := to_number(version)) is None:
        raise InputError(
            f"The workbook is not an xlcredit template: it has no cells named {TEMPLATE} and "
            f"{FORMAT}. Start from one (xlcredit templates DIR), or use xlcredit recalc."
        )
    if number > FORMAT_VERSION:
        raise InputError(
            f"The workbook has format version {number:g}, and this xlcredit reads up to "
            f"{FORMAT_VERSION}. Upgrade xlcredit."
        )
    if (template := all_templates().get(str(name))) is None:
        raise InputError(f"This xlcredit has no template called '{name}'. Upgrade xlcredit.")
    if template.macro is None:
        raise InputError(f"The template {name} has nothing to calibrate. Use xlcredit recalc.")
    return template.macro
