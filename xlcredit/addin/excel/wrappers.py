"""The VBA that is generated from the declarations: a wrapper and wizard help for each function."""

from collections.abc import Sequence

from xlcredit.addin.dialogs import argument_help, clipped
from xlcredit.addin.excel.vba_text import identifier, joined, literal
from xlcredit_udfs.declaration import Function

# Keeps each module far below the sizes at which VBA stops compiling.
_FUNCTIONS_PER_MODULE = 25

_DESCRIBE = """
Public Sub DescribeFunction(ByVal functionName As String, ByVal category As String, _
        ByVal summary As String, ByVal helps As Variant)
    Dim macroName As String
    macroName = "'" & ThisWorkbook.Name & "'!" & functionName
    If IsArray(helps) Then
        Application.MacroOptions Macro:=macroName, Description:=summary, Category:=category, _
            ArgumentDescriptions:=helps
    Else
        Application.MacroOptions Macro:=macroName, Description:=summary, Category:=category
    End If
End Sub
"""
_PRIVATE = "Option Explicit\nOption Private Module\n"


def function_modules(functions: Sequence[Function]) -> dict[str, str]:
    """The source of each module, by its name."""
    modules = {"XlcreditFunctions": "Option Explicit\n" + "".join(map(_wrapper, functions))}
    calls = []
    for number, start in enumerate(range(0, len(functions), _FUNCTIONS_PER_MODULE), 1):
        group = functions[start : start + _FUNCTIONS_PER_MODULE]
        body = "".join(f"    Describe_{function.name}\n" for function in group)
        modules[f"XlcreditHelp{number}"] = (
            f"{_PRIVATE}\nPublic Sub DescribeGroup{number}()\n{body}End Sub\n"
            + "".join(map(_description, group))
        )
        calls.append(f"    DescribeGroup{number}\n")
    modules["XlcreditHelp"] = (
        f"{_PRIVATE}\nPublic Sub DescribeFunctions()\n{''.join(calls)}End Sub\n{_DESCRIBE}"
    )
    return modules


def _wrapper(function: Function) -> str:
    names = [identifier(argument.name) for argument in function.arguments]
    parameters = [
        f"{'Optional ' if argument.optional else ''}{name} As Variant"
        for name, argument in zip(names, function.arguments, strict=True)
    ]
    explains = ", True" if function.explains else ""
    return (
        f"\nPublic Function {function.name}({joined(parameters, ', ')}) As Variant\n"
        f'    {function.name} = CallFunction("{function.name}", '
        f"Array({joined(names, ', ')}){explains})\nEnd Function\n"
    )


def _description(function: Function) -> str:
    lines = [
        f"helps({index}) = {literal(argument_help(argument))}"
        for index, argument in enumerate(function.arguments)
    ]
    declaration = f"Dim helps(0 To {len(lines) - 1}) As Variant" if lines else ""
    call = (
        f'DescribeFunction "{function.name}", {literal(f"Credit: {function.category}")}, _\n'
        f"        {literal(clipped(function.summary))}, {'helps' if lines else 'Empty'}"
    )
    body = "".join(f"    {line}\n" for line in (declaration, *lines, call) if line)
    return f"\nPrivate Sub Describe_{function.name}()\n{body}End Sub\n"
