"""The bundle's Install and Uninstall, double-clicked. The tests follow one another."""

import os
from pathlib import Path

from tests.windows.shell import ADDIN, assert_that_a_formula_works, opened_as_excel_does, run
from xlcredit.addin.bundle import listing
from xlcredit.addin.excel.build import settings_of

UNZIPPED = Path(os.environ["XLCREDIT_UNZIPPED_BUNDLE"])
HOME = Path(os.environ["LOCALAPPDATA"], "xlcredit")
# Nothing may come from the PATH, or from the user's own Python settings.
BARE = os.environ | {"PATH": "", "PYTHONHOME": r"C:\nowhere", "PYTHONPATH": r"C:\nowhere"}


def double_click(script, *dragged, status=0):
    command = os.environ["COMSPEC"], "/c", f".\\{script.name}", *dragged
    return run(*command, status=status, env=BARE, cwd=script.parent)


def programs(home=HOME):
    return list(home.glob("program-*"))


def test_inside_the_zip_it_says_to_unzip_first(tmp_path):
    (tmp_path / "Install.cmd").write_bytes((UNZIPPED / "Install.cmd").read_bytes())
    assert "Extract All" in double_click(tmp_path / "Install.cmd", status=2)


def test_install_gives_a_working_addin_and_a_command():
    assert "look for PASS" in double_click(UNZIPPED / "Install.cmd")
    [program] = programs()
    assert settings_of(ADDIN)["PythonPath"] == str(program / "python.exe")
    assert listing.installed_folder() == HOME
    assert (program / "licences" / "xlcredit" / "LICENSE").read_text().startswith("MIT")
    assert_that_a_formula_works()
    assert double_click(HOME / "xlcredit.cmd", "--version").startswith("xlcredit ")


def test_with_excel_open_nothing_changes():
    before = programs(), ADDIN.read_bytes()
    with opened_as_excel_does(ADDIN):
        assert "Close Excel" in double_click(UNZIPPED / "Install.cmd", status=2)
        assert "Close Excel" in double_click(UNZIPPED / "Uninstall.cmd", status=2)
    assert (programs(), ADDIN.read_bytes()) == before


def test_installing_again_replaces_the_older_and_keeps_the_users_files():
    (HOME / "mine.xlsx").touch()
    (parent := HOME.with_name("Łukasz K")).mkdir()
    double_click(UNZIPPED / "Install.cmd", parent)
    assert [path.name for path in HOME.iterdir()] == ["mine.xlsx"]
    [program] = programs(parent / "xlcredit")
    assert settings_of(ADDIN)["PythonPath"] == str(program / "python.exe")


def test_uninstall_leaves_nothing():
    home = listing.installed_folder()
    assert "is removed" in double_click(home / "Uninstall.cmd")
    # Wine's cmd keeps the script open, and so cannot also remove the emptied folder.
    assert list(home.glob("*")) == []
    assert not ADDIN.exists()
    assert listing.installed_folder() is None
    assert "not installed" in double_click(UNZIPPED / "Uninstall.cmd")
