"""Fetch the Windows wheels that xlcredit needs, on any system.

pip judges a dependency's conditions by the system that it runs on, even when told to download for
another. So pip only picks each wheel, and the dependencies are followed here.
"""

from collections.abc import Iterable, Mapping
from email import message_from_bytes
from pathlib import Path
from zipfile import ZipFile

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name, parse_wheel_filename

from xlcredit.addin.bundle.interpreter import EmbeddedPython
from xlcredit.addin.downloads import download_wheels


def fetch_wheels(
    requirements: Iterable[str], python: EmbeddedPython, folder: Path, source: Path | None = None
) -> list[Path]:
    """Download into the empty `folder`: from pip's index, or from the folder `source` alone."""
    wanted = applicable(requirements, python.markers)
    wheels: dict[str, Path] = {}
    while unmet := {_name(each) for each in wanted if not _is_met(each, wheels)}:
        for name in unmet & wheels.keys():
            wheels.pop(name).unlink()
        needed = [str(each) for each in wanted if _name(each) in unmet]
        download_wheels(needed, python.version, folder, source)
        wheels = {parse_wheel_filename(path.name)[0]: path for path in folder.glob("*.whl")}
        for name in unmet:
            wanted += applicable(_requirements_of(wheels[name]), python.markers)
    return sorted(wheels.values())


def applicable(requirements: Iterable[str], markers: Mapping[str, str]) -> list[Requirement]:
    """Those whose conditions hold, without the conditions."""
    parsed = map(Requirement, requirements)
    holding = (each for each in parsed if not each.marker or each.marker.evaluate(dict(markers)))
    return [Requirement(f"{each.name}{each.specifier}") for each in holding]


def _name(requirement: Requirement) -> str:
    return canonicalize_name(requirement.name)


def _is_met(requirement: Requirement, wheels: Mapping[str, Path]) -> bool:
    if (wheel := wheels.get(_name(requirement))) is None:
        return False
    return requirement.specifier.contains(parse_wheel_filename(wheel.name)[1], prereleases=True)


def _requirements_of(wheel: Path) -> list[str]:
    with ZipFile(wheel) as archive:
        names = (name for name in archive.namelist() if name.count("/") == 1)
        [part] = (name for name in names if name.endswith(".dist-info/METADATA"))
        return message_from_bytes(archive.read(part)).get_all("Requires-Dist", [])
