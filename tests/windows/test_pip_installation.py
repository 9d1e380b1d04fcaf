"""install, doctor and uninstall, from a Python in which pip installed xlcredit."""

import os
import sys
from pathlib import Path

import pytest

from tests.windows.shell import ADDIN, assert_that_a_formula_works, opened_as_excel_does, xlcredit


def test_install_doctor_and_uninstall():
    xlcredit("install")
    assert "FAIL" not in xlcredit("doctor")
    assert_that_a_formula_works()
    with opened_as_excel_does(ADDIN):
        assert "Close" in xlcredit("uninstall", status=2)
    xlcredit("uninstall")
    assert "xlcredit install" in xlcredit("doctor", status=1)


@pytest.fixture
def elsewhere():
    """This Python under a name that the code page cannot spell. `.ci/windows` links it there."""
    return Path(os.environ["XLCREDIT_POLISH_FOLDER"], "Scripts", "python.exe")


def test_a_path_outside_the_code_page_works(elsewhere):
    xlcredit("install", python=elsewhere)
    assert "FAIL" not in xlcredit("doctor", python=elsewhere)
    assert_that_a_formula_works()


def test_as_on_arm_the_addin_installs_and_what_is_lacking_says_so():
    """There, pip installs no formula engine, and an xlwings without its DLLs."""
    python = Path(os.environ["XLCREDIT_ARM_LIKE_FOLDER"], "Scripts", "python.exe")
    assert not list(python.parents[1].glob("xlwings*.dll"))
    assert python.parents[1] != Path(sys.prefix)
    assert "xlwings64" in xlcredit("install", python=python)
    assert_that_a_formula_works()
    assert "ARM" in xlcredit("eval", "=1+1", python=python, status=2)
