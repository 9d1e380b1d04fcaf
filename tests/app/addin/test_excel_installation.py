"""install, uninstall and doctor, in a home folder of the test's own."""

import sys
from importlib import metadata
from pathlib import Path

import pytest

from xlcredit.addin.excel import build, dlls, doctor, installation
from xlcredit.cli import main


@pytest.fixture
def system(addin, tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setenv("APPDATA", str(tmp_path / "Roaming"))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    monkeypatch.setattr(installation, "build_addin", addin.read_bytes)
    return lambda name: monkeypatch.setattr(installation, "platform", lambda: name)


def files_in(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def failed():
    return {check.subject: check for check in doctor.examine() if check.remedy}


@pytest.mark.parametrize(
    ("name", "files"),
    [("win32", ["xlcredit.xlam"]), ("darwin", ["xlcredit.applescript", "xlcredit.xlam"])],
)
def test_installing_twice_and_uninstalling_leave_other_files_alone(system, tmp_path, name, files):
    system(name)
    assert main(["install"]) == 0
    installation.addin_path().with_name("PERSONAL.XLSB").touch()
    assert main(["install"]) == 0
    assert files_in(tmp_path) == ["PERSONAL.XLSB", *files]
    assert [main(["uninstall"]), main(["uninstall"])] == [0, 0]
    assert files_in(tmp_path) == ["PERSONAL.XLSB"]


@pytest.mark.parametrize("content", [b"", b"not a workbook", "workbook"])
def test_a_file_that_is_not_ours_is_neither_replaced_nor_removed(system, content, capsys):
    system("win32")
    if content == "workbook":
        content = (Path(__file__).parents[3] / "workbooks" / "self_test.xlsx").read_bytes()
    path = installation.addin_path()
    path.parent.mkdir(parents=True)
    path.write_bytes(content)
    assert [main(["install"]), main(["uninstall"])] == [2, 2]
    assert "Move it away" in capsys.readouterr().err
    assert path.read_bytes() == content


def test_without_excel_the_commands_point_to_libreoffice(system, tmp_path, capsys):
    system("linux")
    assert main(["install"]) == 2
    assert "--libreoffice" in capsys.readouterr().err
    assert main(["doctor"]) == 1
    assert "--libreoffice" in capsys.readouterr().out
    assert main(["install", "--out", str(tmp_path / "addin.xlsx")]) == 2
    assert not files_in(tmp_path)


def test_doctor_passes_a_sound_installation_and_names_each_fault(system, tmp_path, monkeypatch):
    system("win32")
    main(["install"])
    settings = build.settings_of(installation.addin_path()) | {"DllFolder": str(tmp_path)}
    monkeypatch.setattr(doctor, "settings_of", lambda _: settings)
    assert list(failed()) == ["DLLs"]
    for name in dlls.dll_names(metadata.version("xlwings")):
        (tmp_path / name).touch()
    assert main(["doctor"]) == 0

    gone = tmp_path / "OneDrive - Bank" / "python.exe"
    settings |= {"XlwingsVersion": "0.30.0", "BuiltVersion": "0.0.1", "PythonPath": str(gone)}
    (tmp_path / "Local" / "Packages" / "Microsoft.Office.Desktop_8wekyb3d8bbwe").mkdir(parents=True)
    assert list(failed()) == ["Python", "Functions", "xlwings", "Microsoft Store", "OneDrive"]


def test_doctor_on_a_mac_looks_for_the_addin_and_its_script(system):
    system("darwin")
    assert list(failed()) == ["Add-in", "Formulas"]
    main(["install"])
    assert "--libreoffice" in failed()["Formulas"].remedy
    assert sys.executable.replace("\\", "\\\\") in installation.script_path().read_text("utf-8")
    installation.script_path().unlink()
    assert list(failed()) == ["Script", "Formulas"]
