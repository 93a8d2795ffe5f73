"""A typed function for each analysis, made from its options. `make options` writes them out in the .pyi."""

import inspect
import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from os import PathLike
from typing import Any, Literal

from pandas import DataFrame

from callbacks.options import Named, Option, Options, Section
from kayar import commands
from kayar.commands.output import plain
from kayar.results import Analysis, analysed, in_python

_NAMES_IN_HINTS = (Any, DataFrame, Literal, Mapping, PathLike, Sequence)  # for `typing.get_type_hints`
_WIDTH = 100


@cache
def __getattr__(name: str) -> Callable[..., Analysis]:
    """Made on first use, so that each function loads its own engine alone."""
    if name not in commands.ANALYSES:
        raise AttributeError(f"module 'kayar.functions' has no attribute {name!r}")
    options: type[Options] = commands.load(name).OPTIONS
    signature = _signature(options)

    def function(*table: Any, **values: Any) -> Analysis:
        values = {**signature.bind_partial(*table).arguments, **values}
        return Analysis(options, analysed(options, lambda: options.from_python(values)))

    function.__name__ = function.__qualname__ = name
    function.__module__, function.__doc__ = "kayar", _docstring(options)
    function.__annotations__ = {each.name: each.annotation for each in signature.parameters.values()}
    function.__annotations__["return"] = signature.return_annotation
    function.__signature__ = signature  # type: ignore[attr-defined]
    return function


def _signature(options: type[Options]) -> inspect.Signature:
    parameters = [
        inspect.Parameter(
            declared.name,
            inspect.Parameter.POSITIONAL_OR_KEYWORD
            if declared.positional
            else inspect.Parameter.KEYWORD_ONLY,
            default=_default(declared),
            annotation=_hint(declared),
        )
        for declared in options.declared.values()
    ]
    return inspect.Signature(parameters, return_annotation="Analysis")


def _default(declared: Option) -> Any:
    value = declared.advised
    if declared.required and value is None:
        return inspect.Parameter.empty
    if value == () or (isinstance(declared.kind, Section) and not value):
        return None
    if isinstance(declared.kind, Named) and declared.repeats and value:
        return dict(value).get("", dict(value))
    return tuple(plain(value)) if isinstance(value, tuple) else plain(value)


def _hint(declared: Option) -> str:
    hint = declared.kind.hint
    if declared.repeats and not isinstance(declared.kind, Named | Section):
        hint += f" | Sequence[{hint}]"
    may_be_none = None in (declared.default, _default(declared)) or declared.default == ()
    return hint + " | None" * (may_be_none and not declared.required)


def _docstring(options: type[Options]) -> str:
    summary = commands.ANALYSES[options.command]
    lines = [f"{summary[0].upper()}{summary[1:]}, with the tab's defaults.", "", "Parameters", "----------"]
    for declared in options.declared.values():
        about = in_python(options, declared.help) + f" ({declared.unit})" * bool(declared.unit)
        about = f"{about[0].upper()}{about[1:]}."
        lines += [
            declared.name,
            textwrap.fill(about, _WIDTH, initial_indent="    ", subsequent_indent="    "),
        ]
    returns = "Analysis\n    With `answer`, `summary()`, `figure()`, `to_dict()`, `warnings` and `draws`."
    return "\n".join([*lines, "", "Returns", "-------", returns])
