"""The bundle's zip, made of a mock Python and mock wheels. `.ci/windows` runs a real one."""

import struct
from zipfile import ZipFile

import pytest

from xlcredit.addin.bundle import build
from xlcredit.cli import main

AMD64, X86, ARM64 = 0x8664, 0x14C, 0xAA64
PACKAGES = "python/Lib/site-packages"


def write_zip(path, files):
    with ZipFile(path, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return path


def embeddable(folder, minor=13, machine=AMD64):
    program = bytes(0x3C) + struct.pack("<I4sH", 0x40, b"PE", machine)
    files = {"python.exe": program, f"python3{minor}._pth": "#import site", "LICENSE.txt": "PSF"}
    return write_zip(folder / "python.zip", files)


def write_wheel(folder, name, requires=(), files=()):
    record = f"{name}-1.0.dist-info"
    about = ["Metadata-Version: 2.1", f"Name: {name}", "Version: 1.0"]
    about += [f"Requires-Dist: {each}" for each in requires]
    contents = {
        f"{record}/METADATA": "\n".join(about),
        f"{record}/WHEEL": "Wheel-Version: 1.0\nTag: py3-none-win_amd64",
        **{file.format(record=record): name for file in files},
    }
    write_zip(folder / f"{name}-1.0-py3-none-win_amd64.whl", contents)


@pytest.fixture
def bundle(tmp_path, monkeypatch):
    """Runs the command for an xlcredit that needs xlwings alone."""
    monkeypatch.setattr(build.metadata, "requires", lambda _: ["xlwings", "dask; extra == 'x'"])
    write = build.write_templates
    monkeypatch.setattr(build, "write_templates", lambda folder: write(folder, "hull_white"))
    flags = ["--wheels", str(tmp_path), "--out", str(tmp_path / "out.zip")]
    return lambda python: main(["bundle", "--python", str(python), *flags])


def test_it_holds_what_windows_needs_with_its_licences_and_no_more(bundle, tmp_path):
    write_wheel(
        tmp_path,
        "xlwings",
        ["pywin32; sys_platform == 'win32'", "psutil; sys_platform == 'darwin'"],
        ["xlwings/main.py", "xlwings/pro/reports.py", "xlwings-1.0.data/data/xlwings64.dll"],
    )
    twice = ["win32/License.txt", "{record}/licenses/win32/License.txt"]
    write_wheel(tmp_path, "pywin32", files=["pywin32_system32/pythoncom313.dll", *twice])
    assert bundle(embeddable(tmp_path)) == 0
    with ZipFile(tmp_path / "out.zip") as archive:
        names = archive.namelist()
        assert b"import site" not in archive.read("python/python313._pth")
        assert archive.read("Install.cmd").startswith(b"@echo off\r\n")
        assert archive.read("licences/xlcredit/LICENSE").startswith(b"MIT")
    assert len(names) == len({name.lower() for name in names})
    assert set(names) >= {
        "Uninstall.cmd", "templates/hull_white.xlsx", "python/xlwings64.dll",
        "python/pythoncom313.dll", f"{PACKAGES}/xlwings/main.py", f"{PACKAGES}/xlcredit/cli.py",
        "licences/python/LICENSE.txt", "licences/xlwings/METADATA",
        "licences/pywin32/win32/License.txt",
    }  # fmt: skip
    assert not [name for name in names if "/pro/" in name or "__pycache__" in name]


@pytest.mark.parametrize(
    ("python", "cause"),
    [
        (lambda folder: folder / "none.zip", "is missing"),
        (lambda folder: write_zip(folder / "other.zip", {"a.txt": ""}), "not an embeddable"),
        (lambda folder: embeddable(folder, minor=10), "needs 3.11"),
        (lambda folder: embeddable(folder, machine=X86), "32 bits or ARM"),
        (lambda folder: embeddable(folder, machine=ARM64), "32 bits or ARM"),
        (embeddable, "Add the wheel to"),
    ],
)
def test_what_cannot_make_a_bundle_is_refused(bundle, tmp_path, capsys, python, cause):
    assert bundle(python(tmp_path)) == 2
    assert cause in capsys.readouterr().err
    assert not list(tmp_path.glob("*out*"))
