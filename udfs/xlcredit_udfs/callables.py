"""A declared function as a Python function: keywords, options as keywords, and pandas' labels."""

from collections.abc import Callable, Mapping, Sequence
from inspect import Parameter, Signature
from typing import Any

from xlcredit_udfs.declaration import Function
from xlcredit_udfs.frames import Labels, is_labelled
from xlcredit_udfs.options import Options, merged


def as_callable(function: Function) -> Callable[..., Any]:
    signature = signature_of(function)

    def call(*values: Any, **keywords: Any) -> Any:
        has_labels = any(map(is_labelled, values))
        if keywords:
            has_labels = has_labels or any(map(is_labelled, keywords.values()))
            values = _in_order(function, signature.bind_partial(*values, **keywords).arguments)
        return _with_labels(function, values) if has_labels else function(*values)

    call.__doc__ = docstring_of(function)
    call.__name__ = call.__qualname__ = function.name
    call.__module__ = "xlcredit_udfs"
    call.__signature__ = signature  # type: ignore[attr-defined]
    return call


def signature_of(function: Function) -> Signature:
    parameters = [
        Parameter(
            argument.name,
            Parameter.POSITIONAL_OR_KEYWORD,
            default=argument.default if argument.optional else Parameter.empty,
        )
        for argument in function.arguments
    ]
    if any(isinstance(argument, Options) for argument in function.arguments):
        parameters.append(Parameter("more_options", Parameter.VAR_KEYWORD))
    return Signature(parameters)


def docstring_of(function: Function) -> str:
    lines = [f"{argument.name}: {argument.help}" for argument in function.arguments]
    for argument in function.arguments:
        if isinstance(argument, Options):
            names = ", ".join(setting.name for setting in argument.settings)
            lines.append(f"Options may also be keywords: {names}")
    return "\n\n".join(filter(None, [function.summary, "\n".join(lines), function.details]))


def _in_order(function: Function, given: Mapping[str, Any]) -> tuple[Any, ...]:
    more = given.get("more_options")
    return tuple(
        merged(given.get(argument.name), more)
        if more and isinstance(argument, Options)
        else given.get(argument.name)
        for argument in function.arguments
    )


def _with_labels(function: Function, values: Sequence[Any]) -> Any:
    labels = Labels(function.arguments, values)
    plain = [labels.removed(*pair) for pair in zip(function.arguments, values, strict=False)]
    result = function(*plain, *values[len(plain) :])
    return labels.restored(result, function.name.lower())
