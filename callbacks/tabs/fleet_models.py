"""The fleet model that a tab's state names."""

from collections.abc import Iterable

from callbacks.uploads import Stored
from data.fleet.files import MODELS, load_model, parse_model
from engine.fleet.model import Model
from engine.messages import InputError


def model_from(source: str | Stored, also_known: Iterable[str] = ()) -> Model:
    """A stored file or a bundled name, and never a path: the address is anyone's to write.

    `also_known` holds names that the caller has dealt with, for the message.
    """
    if isinstance(source, Stored):
        return parse_model(source.content(), source.name)
    if source not in MODELS:
        raise unknown_value("model", source, (*MODELS, *also_known))
    return load_model(source)


def unknown_value(field: str, name: str, known: Iterable[str]) -> InputError:
    return InputError(
        "Field “{field}”: “{name}” is not one of: {known}.", field=field, name=name, known=", ".join(known)
    )
