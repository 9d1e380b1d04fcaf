"""Imports run one way, and a plain formula call loads nothing heavy."""

import ast
import re
import subprocess
import sys
from collections import defaultdict
from graphlib import TopologicalSorter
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
            {"xlcredit_udfs", "xlcredit_engine", "numpy", "pandas"}
            | {"xlwings", "pywintypes", "pythoncom"},
        ),
    ],
)
def test_imports_run_one_way(folder, allowed):
    packages = {name.partition(".")[0] for name in imported_by(folder)}
    assert packages - sys.stdlib_module_names <= allowed


def inner_imports(root):
    """For each folder or module directly in a package, the others that it imports."""
    graph = defaultdict(set)
    for path in root.rglob("*.py"):
        part = path.relative_to(root).parts[0].removesuffix(".py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == root.name:
                used = {f"{node.module}.{alias.name}".split(".")[1] for alias in node.names}
                graph[part] |= used - {part}
    return graph


@pytest.mark.parametrize("package", ["engine/xlcredit_engine", "udfs/xlcredit_udfs", "xlcredit"])
def test_no_two_parts_of_a_package_import_each_other(package):
    graph = inner_imports(ROOT / package)
    assert set(graph) <= set(TopologicalSorter(graph).static_order())


def test_each_folder_of_xlcredit_imports_only_those_listed_above_it():
    page = (ROOT / "docs" / "architecture.md").read_text("utf-8")
    order = re.findall(r"^\| `xlcredit/(\w+)", page, re.MULTILINE)
    graph = inner_imports(ROOT / "xlcredit")
    for part in graph.keys() - {"__init__", "__main__"}:
        assert graph[part] <= set(order[: order.index(part)]), part


def test_only_one_folder_knows_the_formula_engine():
    folders = [path for path in (ROOT / "xlcredit").iterdir() if path.is_dir()]
    assert [f.name for f in folders if "formualizer" in imported_by(f)] == ["formulas"]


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
    # From SciPy 1.18, scipy.special itself loads scipy.linalg.
    alone = "import sys, scipy.special; print(*sys.modules)"
    unavoidable = subprocess.check_output([sys.executable, "-c", alone], text=True).split()
    assert not heavy & set(output.stdout.split()) - set(unavoidable)
