"""A tab's fields, made from its options, and the options that those fields stand for."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, TypeVar

from pydantic import create_model

from callbacks.options.declaring import Option
from callbacks.options.kinds import Number, several_of
from callbacks.options.values import Options
from callbacks.tab import TabState

_State = TypeVar("_State", bound="OptionState")
_DIGITS = 12  # so that 33.3 % is 0.333, on the page and in its command alike


class OptionState(TabState):
    """The base of a state that `with_fields` completes."""

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any: ...


def with_fields(options: type[Options]) -> Callable[[type[_State]], type[_State]]:
    """Give a state a field for each option. A field that the class declares itself is left as it is."""

    def completed(state: type[_State]) -> type[_State]:
        fields: dict[str, Any] = {
            field: _definition(declared)
            for field, declared in options_by_field(options).items()
            if field not in state.model_fields
        }
        names: dict[str, Any] = {"__module__": state.__module__, "__doc__": state.__doc__}
        return create_model(state.__name__, __base__=state, **names, **fields)

    return completed


def option_values(options: type[Options], state: TabState) -> dict[str, Any]:
    """What the state's fields hold, by option and in the option's unit, for `Options.from_tab`."""
    values = {}
    for field, declared in options_by_field(options).items():
        value = getattr(state, field)
        values[declared.name] = round(value / 100, _DIGITS) if declared.percent and value else value
    return values


def options_by_field(options: type[Options]) -> dict[str, Option]:
    return {
        each.tab if isinstance(each.tab, str) else name: each
        for name, each in options.declared.items()
        if each.tab
    }


def _definition(declared: Option) -> tuple[Any, Any]:
    kind, default = declared.kind, declared.advised
    if declared.percent and isinstance(kind, Number):
        annotation, default = kind.field_type(100), default and round(100 * default, _DIGITS)
    else:
        annotation = kind.field_type()
    if declared.repeats:
        annotation = several_of(annotation)
    return annotation | None if None in (declared.default, default) else annotation, default
