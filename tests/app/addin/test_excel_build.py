"""The built add-in, read as Excel's compiler and ribbon would read it."""

import re
import sys
from dataclasses import replace
from importlib import metadata
from xml.etree import ElementTree

import pytest
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication
from pyopenvba.interpreter._preprocess import strip_directives
from pyvbaanalysis import analyze_loose_files, analyze_office_file
from pyvbaanalysis.lexer.keyword_table import RESERVED_IDENTIFIERS

from tests.app.addin.simulated_excel import modules_of
from xlcredit.addin.excel import build, dlls
from xlcredit.addin.excel.vba_text import identifier, literal
from xlcredit.addin.excel.wrappers import function_modules
from xlcredit.templates import all_templates
from xlcredit.xlsx.package import Package
from xlcredit_udfs.arguments import Number
from xlcredit_udfs.registry import all_functions

RESERVED = {word.lower() for word in RESERVED_IDENTIFIERS if "_" not in word}


@pytest.fixture(scope="module")
def modules(addin):
    return modules_of(addin)


def complaints(analysis):
    return [
        (module, problem.message)
        for module, problems in analysis.items()
        for problem in problems
        if problem.severity.value != "information"
    ]


def assert_within_the_compilers_limits(sources):
    for source in sources:
        lines = source.replace("\r", "")
        assert source.isascii()
        assert max(map(len, lines.split("\n"))) <= 1023
        assert not re.search(r"(?:.* _\n){25}", lines)
        assert max(map(len, re.split(r"\nEnd (?:Sub|Function)", lines))) < 32_000


def test_the_linter_finds_nothing(addin, modules):
    assert not complaints(analyze_office_file(addin))
    assert_within_the_compilers_limits(modules.values())


@pytest.mark.parametrize("system", [{"Mac": True}, {"Win64": False}], ids=["mac", "32-bit"])
def test_the_linter_finds_nothing_in_the_other_systems_branches(modules, system, tmp_path):
    for name, source in modules.items():
        if name.startswith("Xlcredit") and not name.startswith(("XlcreditHelp", "XlcreditFunc")):
            branch = strip_directives(source, constants=system)
            (tmp_path / f"{name}.bas").write_text(branch, newline="")
    found = complaints(analyze_loose_files(sorted(tmp_path.iterdir())))
    # One is built into Excel for Mac, and the other is in a module that is left out here.
    assert not [entry for entry in found if not re.search("AppleScriptTask|DescribeF", entry[1])]


def test_each_function_has_a_wrapper_with_legal_and_distinct_arguments(modules):
    source = modules["XlcreditFunctions"].replace("_\r\n", "")
    wrappers = dict(re.findall(r"Public Function (\w+)\((.*)\) As", source))
    assert list(wrappers) == list(all_functions())
    for name, parameters in wrappers.items():
        names = re.findall(r"(\w+) as variant", parameters.lower())
        assert len(set(names)) == len(all_functions()[name].arguments), name
        assert not RESERVED & set(names), name


def test_only_the_wrappers_show_in_the_function_wizard(modules):
    public = [name for name, source in modules.items() if "Option Private Module" not in source]
    assert sorted(public) == ["Sheet1", "ThisWorkbook", "XlcreditFunctions"]


def test_every_keyword_is_renamed():
    assert not [word for word in RESERVED if identifier(word) == word]


def test_many_functions_with_awkward_arguments_compile(tmp_path):
    names = [
        "date",
        "step",
        "type",
        "end",
        "range",
        "rate",
        *(f"a_long_name_{i}" for i in range(40)),
    ]
    arguments = tuple(Number(name, '"σ" – ' + "long help " * 40, 1.0) for name in names)  # noqa: RUF001
    awkward = replace(all_functions()["BC_PD"], name="AWKWARD", arguments=arguments)
    plain = [replace(all_functions()["CREDIT_VERSION"], name=f"F_{i}") for i in range(60)]
    sources = function_modules([awkward, *plain])
    assert_within_the_compilers_limits(sources.values())
    sources["Calls"] = (
        "Option Explicit\nFunction CallFunction(n, a)\nCallFunction = n\nEnd Function"
    )
    for name, source in sources.items():
        (tmp_path / f"{name}.bas").write_text(source)
    assert not complaints(analyze_loose_files(sorted(tmp_path.iterdir())))


@pytest.mark.parametrize("text", ["", 'a "b"', "C:\\Users\\Zoë 王\\python.exe", "x" * 3000])
def test_text_survives_as_a_literal(text):
    app = ExcelApplication()
    app.add_module(f"Function F()\nF = {literal(text)}\nEnd Function", name="M")
    assert app.run("F") == text
    assert build._text_of(literal(text)) == text


def test_each_ribbon_callback_exists(addin, modules):
    package = Package.open(addin)
    [part] = package.related("", "extensibility").values()
    controls = list(ElementTree.fromstring(package.parts[part]).iter())
    callbacks = {control.get("onAction") for control in controls} - {None}
    signature = r"Public Sub (\w+)\(ByVal control As IRibbonControl\)"
    assert callbacks == set(re.findall(signature, modules["XlcreditRibbon"]))
    assert {control.get("label") for control in controls} >= {
        "Credit", "New from template", "Calibrate", "Fit selection", "Explain error",
        "Repair formulas", "Check installation",
    }  # fmt: skip
    assert {control.get("tag") for control in controls} - {None} == set(all_templates())
    ids = [control.get("id") for control in controls if control.get("id")]
    assert len(ids) == len(set(ids))


def test_it_names_this_interpreter_and_the_dlls_that_xlwings_own_addin_names(addin, modules):
    assert build.settings_of(addin)["ServerCommand"].startswith(f'"{sys.executable}" -E -P -c ')
    with ExcelFile(metadata.distribution("xlwings").locate_file("xlwings/addin/xlwings.xlam")) as f:
        stock = f.get_module("Main")
    entry_point = r'Function XLPyDLLActivateAuto Lib "(.*?)"'
    ours = re.findall(entry_point, modules["XlcreditLibrary"])
    assert ours == dlls.dll_names(metadata.version("xlwings"))
    assert set(ours) == set(re.findall(entry_point, stock))


def test_the_wizard_gets_a_category_and_help_for_every_argument(excel):
    excel.app.run("DescribeFunctions")
    described = {key.partition("!")[2]: entry for key, entry in excel.application.described.items()}
    assert list(described) == list(all_functions())
    for name, (summary, category, helps) in described.items():
        assert category == f"Credit: {all_functions()[name].category}"
        assert len(helps) == len(all_functions()[name].arguments)
        assert all(0 < len(text) <= 255 for text in [summary, *helps])
    assert described["EBC_PD"][2][5].startswith("Optional, 0 if omitted.")
