"""The query of an address: a format version, then each setting that differs from its default.

The defaults are those of the format's version, and never change: see `TabState.released`.

A value is JSON, or bare text where that is not JSON. A long query is packed: `z` holds the settings as
one deflated JSON object, in URL-safe base 64.
"""

import base64
import zlib
from collections.abc import Mapping
from typing import Any
from urllib.parse import parse_qsl, quote, urlencode

import orjson

from engine.messages import InputError

VERSION = 1
MAX_LINK_CHARACTERS = 2800  # with the host, this still fits a QR code
MAX_UNPACKED_BYTES = 200_000
_PACK_FROM_CHARACTERS = 300


def write_query(settings: Mapping[str, Any]) -> str | None:
    """None if the settings do not fit in a link."""
    pairs = {"v": VERSION, **{name: _write_value(value) for name, value in settings.items()}}
    query = urlencode(pairs, quote_via=quote)
    if len(query) > _PACK_FROM_CHARACTERS:
        packed = base64.urlsafe_b64encode(zlib.compress(orjson.dumps(settings))).decode().rstrip("=")
        query = min(query, f"v={VERSION}&z={packed}", key=len)
    return query if len(query) <= MAX_LINK_CHARACTERS else None


def _write_value(value: Any) -> str:
    is_bare = isinstance(value, str) and _read_value(value) == value
    return value if is_bare else orjson.dumps(value).decode()


def _read_value(text: str) -> Any:
    try:
        return orjson.loads(text)
    except orjson.JSONDecodeError:
        return text


def read_query(query: str) -> dict[str, Any]:
    """The settings in a query, unchecked."""
    if len(query) > MAX_LINK_CHARACTERS:
        raise InputError(
            "The address is longer than the limit of {limit:,} characters.", limit=MAX_LINK_CHARACTERS
        )
    pairs = dict(parse_qsl(query, keep_blank_values=True))
    version = pairs.pop("v", str(VERSION))
    if version != str(VERSION):
        raise InputError(
            "Field “v”: this release reads addresses of version {known}, not “{version}”.",
            known=VERSION,
            version=version[:20],
        )
    packed = _unpack(pairs.pop("z")) if "z" in pairs else {}
    return packed | {name: _read_value(text) for name, text in pairs.items()}


def _unpack(text: str) -> dict[str, Any]:
    try:
        inflater = zlib.decompressobj()
        settings = orjson.loads(
            inflater.decompress(base64.urlsafe_b64decode(text + "=="), MAX_UNPACKED_BYTES)
        )
        if inflater.eof and isinstance(settings, dict):
            return settings
    except (ValueError, zlib.error):
        pass
    raise InputError("Field “z”: the address is cut short or damaged. Ask for the whole link.")
