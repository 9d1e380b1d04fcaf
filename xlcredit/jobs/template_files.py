"""Write the templates into a folder, without overwriting anyone's work."""

import hashlib
from collections.abc import Iterable
from pathlib import Path

from xlcredit.files.atomic import PathLike, atomic_write
from xlcredit.xlsx.package import Package
from xlcredit_engine.errors import InputError


def write_templates(
    folder: PathLike, only: Iterable[str] | None = None, force: bool = False
) -> list[Path]:
    """Write every template, or those named in `only`, and return their paths.

    Unless `force`, nothing is written if one would replace a workbook that has been changed.
    """
    from xlcredit.templates import all_templates

    templates = all_templates()
    wanted = [only] if isinstance(only, str) else only or templates
    paths = {}
    for name in (name.lower().removesuffix(".xlsx") for name in wanted):
        if name not in templates:
            raise InputError(f"There is no template '{name}'. Choose from: {', '.join(templates)}.")
        paths[name] = Path(folder, f"{name}.xlsx")
    if not force and (changed := [str(path) for path in paths.values() if _holds_work(path)]):
        raise InputError(
            f"Nothing was written, because it would replace changes in {', '.join(changed)}. "
            "Choose another folder, pick templates with --only, or overwrite with --force."
        )
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name, path in paths.items():
        package = templates[name].generate()
        package.comment = _seal(package)
        with atomic_write(path) as temporary:
            temporary.write_bytes(package.to_bytes())
    return list(paths.values())


def _seal(package: Package) -> bytes:
    """Kept as the archive's comment, it shows that a file is still as some release wrote it."""
    digest = hashlib.sha256(b"".join(package.parts.values()))
    return b"xlcredit template " + digest.hexdigest().encode()


def _holds_work(path: Path) -> bool:
    try:
        return path.exists() and (package := Package.open(path)).comment != _seal(package)
    except InputError:
        return True
