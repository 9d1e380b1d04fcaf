"""A formula as a tree, from the engine's parser."""

from functools import lru_cache
from typing import Any, NamedTuple

from xlcredit.formulas.libraries import formualizer
from xlcredit.xlsx.bare_names import with_bare_names


class Unevaluable(Exception):
    """The formula needs something that only a spreadsheet has. The message says what."""


class Node(NamedTuple):
    """`text` is a constant as typed, a reference, an operator or a function's name."""

    kind: str
    text: str = ""
    children: tuple["Node", ...] = ()


@lru_cache(maxsize=4096)
def parse(formula: str) -> Node:
    library = formualizer()
    try:
        return _node(library.parse("=" + with_bare_names(formula)))
    except (library.ParserError, library.TokenizerError) as error:
        detail = str(error).partition(", got ")[0].removeprefix("ParserError ")
        raise Unevaluable(f"it cannot be read as a formula ({detail})") from None


def _node(parsed: Any) -> Node:
    kind = parsed.node_type()
    match kind:
        case "Literal":
            return Node(kind, parsed.get_source_token().value)
        case "Array":
            cells = [_constant(_node(child)) for child in parsed.children()]
            width = len(parsed.to_dict()["rows"][0])
            rows = (",".join(cells[start : start + width]) for start in range(0, len(cells), width))
            return Node(kind, "{" + ";".join(rows) + "}")
        case "Reference":
            return Node(kind, parsed.get_reference_string())
    text = parsed.get_function_name() or parsed.get_operator() or ""
    return Node(kind, text, tuple(map(_node, parsed.children())))


def _constant(node: Node) -> str:
    if node.kind == "UnaryOp" and node.text in "+-%":
        inner = _constant(node.children[0])
        return inner + "%" if node.text == "%" else node.text + inner
    if node.kind != "Literal":
        raise Unevaluable("an array in braces can hold only numbers and text")
    return node.text
