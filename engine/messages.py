"""Errors and warnings that keep their values apart from their wording, so that a page can translate them."""

from collections.abc import Iterable
from dataclasses import dataclass


def translatable(text: str) -> str:
    """Mark a constant for the catalogues; it is translated where it is shown."""
    return text


@dataclass(frozen=True, init=False)
class Message:
    """An English `str.format` template and its values, which may be messages themselves."""

    template: str
    values: tuple[tuple[str, object], ...]

    def __init__(self, template: str, /, **values: object) -> None:
        object.__setattr__(self, "template", template)
        object.__setattr__(self, "values", tuple(values.items()))

    def __str__(self) -> str:
        return self.template.format(**dict(self.values))


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and the place, in words fit for the user."""

    def __init__(self, template: str, /, **values: object) -> None:
        self.message = Message(template, **values)
        super().__init__(str(self.message))


def not_one_of(name: object, known: Iterable[str]) -> InputError:
    return InputError("“{name}” is not one of: {known}", name=name, known=", ".join(known))


def unknown_value(field: str, name: str, known: Iterable[str]) -> InputError:
    return InputError(
        "Field “{field}”: “{name}” is not one of: {known}.", field=field, name=name, known=", ".join(known)
    )
