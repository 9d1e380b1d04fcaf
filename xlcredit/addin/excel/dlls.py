"""xlwings' two DLLs, through which Excel starts Python."""

import site
import sys
import tempfile
from pathlib import Path, PurePosixPath
from zipfile import ZipFile

from xlcredit.addin.downloads import download_wheels
from xlcredit.files.atomic import atomic_write
from xlcredit_engine.errors import InputError


def dll_names(version: str) -> list[str]:
    """For 64-bit and 32-bit Excel; either can use a Python of any width."""
    return [f"xlwings{bits}-{version}.dll" for bits in (64, 32)]


def dll_folder(version: str) -> Path:
    """pip puts the DLLs at the root of the environment, or of the user's packages."""
    folders = [Path(sys.prefix), Path(sys.executable).parent, Path(site.getuserbase())]
    folders.append(Path(sys.base_prefix))
    holding = (folder for folder in folders if (folder / dll_names(version)[0]).is_file())
    return next(holding, folders[0])


def supply_dlls(version: str) -> list[Path]:
    """Return those that were added. Only xlwings' x64 wheel has them, so ARM needs this."""
    folder = dll_folder(version)
    missing = [folder / name for name in dll_names(version) if not (folder / name).is_file()]
    if not missing:
        return []
    with tempfile.TemporaryDirectory() as downloads:
        python = "{}.{}".format(*sys.version_info)
        try:
            download_wheels([f"xlwings=={version}"], python, Path(downloads))
        except InputError as error:
            raise InputError(f"Excel needs xlwings' DLLs, which {folder} lacks. {error}") from None
        [wheel] = Path(downloads).glob("*.whl")
        with ZipFile(wheel) as archive:
            parts = {PurePosixPath(part).name: part for part in archive.namelist()}
            for path in missing:
                if path.name not in parts:
                    raise InputError(
                        f"xlwings has no {path.name} for Python {python}. Use an older Python."
                    )
                with atomic_write(path) as temporary:
                    temporary.write_bytes(archive.read(parts[path.name]))
    return missing
