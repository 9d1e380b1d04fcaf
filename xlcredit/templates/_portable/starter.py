"""Every portable function with an example to change, for someone who will install nothing."""

from collections import defaultdict

from xlcredit.kit import TEXT, Book, Entry, Formula, Input, Label, Sheet
from xlcredit.lambdas.library import LIVE, portable_functions
from xlcredit_udfs.arguments import Argument, Flag, Text
from xlcredit_udfs.declaration import Function
from xlcredit_udfs.reference import meaning_of

_WIDTH = 16
_CONTENTS_WIDTHS = 38, 26, 115
_RESULT = "General"
_LONGEST_SHEET_NAME = 31
_HOW = (
    "Each sheet has one family of models. Change a blue input, and the result beside it follows.",
    f"To use a function in any cell of this workbook, type ={LIVE} and its name, such as "
    f"={LIVE}MERTON_PD(1,100,70,0.03,0.25). Add sheets of your own as you like.",
    "It needs Excel for Microsoft 365 (Windows, Mac or the web) or Excel 2024, and no macro.",
)


def build(book: Book) -> None:
    functions = [portable.function for portable in portable_functions().values()]
    families: dict[str, list[Function]] = defaultdict(list)
    for function in sorted(functions, key=lambda function: function.category):
        families[function.category[:_LONGEST_SHEET_NAME]].append(function)
    _contents(book, families)
    for category, members in families.items():
        sheet = book.sheet(category, category, "The inputs are made-up examples. Change any.")
        for function in members:
            _example(sheet, function)
        _meanings(sheet, members)
    book.about(
        f"Holds {len(functions)} credit-risk functions as ordinary Excel formulas.",
        source=["xlcredit generates the formulas from the code of its add-in."],
        use=_HOW,
        conventions=[
            "Time is in years. Rates, spreads and probabilities are decimals, and rates compound "
            "continuously.",
            "Leave out an optional argument to get its default. An empty cell or text in place of "
            "a number gives #VALUE!, and a number out of range gives #NUM!.",
            "A range in place of a number gives a range of results. A column against a row gives "
            "a grid.",
        ],
    )


def _contents(book: Book, families: dict[str, list[Function]]) -> None:
    sheet = book.sheet("Start here", book.title, "They are this workbook's own defined names")
    # The notes come first, and are wrapped to the widths of the table below them.
    for column, width in enumerate(_CONTENTS_WIDTHS, 2):
        sheet.canvas.widen(column, width)
    for text in _HOW:
        sheet.note(text, columns=3, gap=text is _HOW[-1])
    listed = [(category, f) for category, members in families.items() for f in members]
    sheet.table(
        "Functions",
        Label("Function", "", [LIVE + f.name for _, f in listed], format=TEXT),
        Label("Sheet", "", [category for category, _ in listed], format=TEXT),
        Label("What it gives", "", [f.summary for _, f in listed], format=TEXT),
    )


def _example(sheet: Sheet, function: Function) -> None:
    defaults = [argument.default for argument in function.arguments[len(function.example) :]]
    inputs: list[Entry] = []
    tables, cells = [], []
    for argument, value in zip(function.arguments, [*function.example, *defaults], strict=True):
        name = f"_{function.name.lower()}_{argument.name}"
        if isinstance(value, list):
            tables.append((argument, name, value))
            cells.append(f"[{name}@all]")
        else:
            label = f"[{argument.name}]" if argument.optional else argument.name
            inputs.append(Input(label, name, [value], _choices(argument), width=_WIDTH))
            cells.append(f"[{name}]")
    formula = f"={function.name}({','.join(cells)})"
    result = Formula("Result", "", formula, needs="", format=_RESULT, width=_WIDTH)
    sheet.table(f"{LIVE}{function.name}: {function.summary}", result, *inputs)
    for argument, name, rows in tables:
        times, figures = map(list, zip(*rows, strict=True))
        header = "hazard" if argument.name == "hazard" else "pd"
        sheet.table("", Input("t", "", times), Input(header, "", figures), name=name)


def _choices(argument: Argument) -> tuple[str, ...]:
    if isinstance(argument, Flag):
        return "TRUE", "FALSE"
    return argument.choices if isinstance(argument, Text) else ()


def _meanings(sheet: Sheet, functions: list[Function]) -> None:
    """A name that has several meanings on the sheet says whose each is."""
    users: dict[str, dict[str, list[str]]] = defaultdict(lambda: defaultdict(list))
    for function in functions:
        for argument in function.arguments:
            users[argument.name][meaning_of(argument)].append(function.name)
    title = "Inputs (those in square brackets are optional)"
    for name, meanings in sorted(users.items()):
        for meaning, names in meanings.items():
            where = f" In {', '.join(names)}." if len(meanings) > 1 else ""
            sheet.note(f"{name}: {meaning}{where}", columns=10, title=title, gap=False)
            title = ""
