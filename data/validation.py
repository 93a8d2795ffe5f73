"""Check JSON from a file or a link against a pydantic type, with a translatable message naming the field."""

from collections.abc import Mapping
from typing import Any, TypeVar

import orjson
from pydantic import BaseModel, ValidationError

from engine.messages import InputError, Message

_Model = TypeVar("_Model", bound=BaseModel)
_SHOWN_CHARACTERS = 80


def validated(kind: type[_Model], content: object, what: Message | str) -> _Model:
    """`content` as a `kind`. `what` opens any message: a file's name, or `Message("The address")`."""
    try:
        return kind.model_validate(content)
    except ValidationError as error:
        raise input_error(error, what) from None


def input_error(error: ValidationError, what: Message | str) -> InputError:
    """The first fault that pydantic found, as in `model.json, field “stocks[2].price”: must be …`."""
    fault = error.errors(include_url=False)[0]
    field = "".join(f"[{part}]" if isinstance(part, int) else f".{_short(part)}" for part in fault["loc"])
    if not field:
        return InputError("{what}: {problem}.", what=what, problem=_problem(fault))
    return InputError(
        "{what}, field “{field}”: {problem}.", what=what, field=field.lstrip("."), problem=_problem(fault)
    )


def damaged_request() -> InputError:
    """For a request that the page itself would never send."""
    return InputError("The request is damaged. Reload the page.")


def read_versioned(
    content: bytes, format: str, version: int, what: Message | str, limit: int
) -> dict[str, Any]:
    """The fields of a JSON object, less its `format` and `version`, once those and its size are checked."""
    if len(content) > limit:
        raise InputError("{what} is larger than the limit of {limit:,.0f} kB.", what=what, limit=limit / 1000)
    try:
        fields = orjson.loads(_as_utf8(content))
    except orjson.JSONDecodeError as error:
        raise InputError(
            "{what} is not valid JSON: see line {line}, column {column}.",
            what=what,
            line=error.lineno,
            column=error.colno,
        ) from None
    if not isinstance(fields, dict) or fields.pop("format", None) != format:
        raise InputError("{what}, field “format”: must be “{format}”.", what=what, format=format)
    found = fields.pop("version", None)
    if type(found) is not int or found < 1:
        raise InputError("{what}, field “version”: must be a whole number from 1.", what=what)
    if found > version:
        raise InputError(
            "{what} has format version {found}, and this Kayar reads up to version {version}. Update Kayar.",
            what=what,
            found=found,
            version=version,
        )
    return fields


def _as_utf8(content: bytes) -> bytes:
    """Windows editors add a byte-order mark, and PowerShell writes UTF-16."""
    if content.startswith((b"\xff\xfe", b"\xfe\xff")):
        return content.decode("utf-16", errors="replace").encode()
    try:
        return content.decode("utf-8-sig").encode()
    except UnicodeDecodeError:  # an older Notepad's "ANSI"
        return content.decode("cp1252", errors="replace").encode()


def _short(value: object) -> str:
    text = str(value)
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}…"


def _problem(fault: Mapping[str, Any]) -> Message:
    context = fault.get("ctx", {})
    if isinstance(context.get("error"), InputError):
        return context["error"].message
    match fault["type"]:
        case "missing":
            return Message("is missing")
        case "extra_forbidden":
            return Message("is not a known field")
        case "greater_than_equal":
            return Message("must be at least {limit:g}", limit=float(context["ge"]))
        case "greater_than":
            return Message("must be above {limit:g}", limit=float(context["gt"]))
        case "less_than_equal":
            return Message("must be at most {limit:g}", limit=float(context["le"]))
        case "less_than":
            return Message("must be below {limit:g}", limit=float(context["lt"]))
        case "finite_number" | "float_type" | "float_parsing":
            return Message("must be a finite number")
        case "int_type" | "int_parsing" | "int_from_float" | "int_parsing_size":
            return Message("must be a whole number")
        case "bool_type" | "bool_parsing":
            return Message("must be true or false")
        case "string_type" | "string_unicode":
            return Message("must be text")
        case "string_too_short" | "too_short" if context["min_length"] == 1:
            return Message("must not be empty")
        case "too_short":
            return Message("needs at least {limit} items", limit=context["min_length"])
        case "too_long":
            return Message("takes at most {limit} items", limit=context["max_length"])
        case "string_too_long":
            return Message("takes at most {limit} characters", limit=context["max_length"])
        case "enum" | "literal_error":
            return Message("must be one of: {known}", known=context["expected"].replace("' or '", "', '"))
        case "tuple_type" | "list_type":
            return Message("must be a list")
        case "model_type" | "dict_type" | "model_attributes_type":
            return Message("must be an object with named fields")
    return Message("has a value that cannot be used")
