"""Imports run one way, and a plain formula call loads nothing heavy."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[1]


def imported_by(folder):
    names = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                names.update(alias.name for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                names.add(node.module)
    return names


@pytest.mark.parametrize(
    ("folder", "allowed"),
    [
        ("engine", {"xlcredit_engine", "numpy", "scipy"}),
        (
            "udfs",
            {"xlcredit_udfs", "xlcredit_engine", "numpy", "xlwings", "pywintypes", "pythoncom"},
        ),
    ],
)
def test_imports_run_one_way(folder, allowed):
    packages = {name.partition(".")[0] for name in imported_by(folder)}
    assert packages - sys.stdlib_module_names <= allowed


def test_nothing_uses_scipy_stats_or_xlwings_pro():
    for folder in ("engine", "udfs", "xlcredit"):
        assert not [n for n in imported_by(folder) if n.startswith(("scipy.stats", "xlwings.pro"))]


def test_a_plain_formula_call_loads_nothing_heavy():
    script = (
        "import sys; from xlcredit.cli import main;"
        "main(['eval', '=EBC_PD(5,1.09,0.14,0.25,1)']); print(*sys.modules)"
    )
    output = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    heavy = {
        "pandas",
        "scipy.stats",
        "scipy.optimize",
        "scipy.linalg",
        "openpyxl",
        "rich",
        "xlwings",
    }
    assert output.stdout.startswith("0.20871870529")
    assert not heavy & set(output.stdout.split())
