"""Model files and scenario files: versioned JSON, described in docs/methods/fleet-model.md."""

import hashlib
import re
from functools import cache
from os import PathLike
from pathlib import Path

import orjson
from pydantic import BaseModel

from data.paths import on_disk
from data.validation import read_versioned, validated
from engine.fleet.model.fishery import Model
from engine.fleet.model.presets import PRESETS
from engine.fleet.model.scenario import Scenario
from engine.messages import InputError, Message

BUNDLED = Path(__file__).parents[1] / "bundled"
DEFAULT_MODEL = "senegal-2001"
MODELS = (DEFAULT_MODEL, "senegal-2001-low-refuge", "senegal-1991", "senegal-1991-narrow")
MAX_FILE_BYTES = 5_000_000

_MODEL_FORMAT, _SCENARIO_FORMAT = "kayar-fleet-model", "kayar-scenario"
_VERSION = 1
# A list or object with nothing nested in it; strings are matched whole, so that their brackets are ignored.
_STRING_OR_FLAT = re.compile(rb'"(?:[^"\\]|\\.)*+"|[\[{](?:[^"\[\]{}]|"(?:[^"\\]|\\.)*+")*+[\]}]')


def load_model(name_or_path: str | PathLike[str] = DEFAULT_MODEL) -> Model:
    """A bundled model by its name, or a model file."""
    if name_or_path in MODELS:
        return _bundled_model(str(name_or_path))
    return parse_model(read(name_or_path, names=MODELS), Path(name_or_path).name)


def load_scenario(name_or_path: str | PathLike[str], model: Model) -> Scenario:
    """A preset by its name, or a scenario file, checked against the model."""
    if name_or_path in PRESETS:
        return PRESETS[str(name_or_path)](model)
    return parse_scenario(read(name_or_path, names=tuple(PRESETS)), model, Path(name_or_path).name)


def parse_model(content: bytes, name: str | None = None) -> Model:
    what = name or Message("The model file")
    return validated(Model, read_versioned(content, _MODEL_FORMAT, _VERSION, what, MAX_FILE_BYTES), what)


def parse_scenario(content: bytes, model: Model, name: str | None = None) -> Scenario:
    what = name or Message("The scenario file")
    fields = read_versioned(content, _SCENARIO_FORMAT, _VERSION, what, MAX_FILE_BYTES)
    scenario = validated(Scenario, fields, what)
    try:
        model.check_events(scenario.events)
        model.check_responses(scenario.responses)
    except InputError as error:
        raise InputError("{what}: {problem}.", what=what, problem=error.message) from None
    return scenario


def dump_model(model: Model) -> bytes:
    return _dump(_MODEL_FORMAT, model)


def dump_scenario(scenario: Scenario) -> bytes:
    return _dump(_SCENARIO_FORMAT, scenario)


def fingerprint(model: Model) -> str:
    """The same for two models exactly when their content is the same, their `quality` apart."""
    fields = model.model_dump(mode="json", exclude_defaults=True, exclude={"quality"})
    return hashlib.sha256(orjson.dumps(fields, option=orjson.OPT_SORT_KEYS)).hexdigest()[:32]


def read(path: str | PathLike[str], limit: int = MAX_FILE_BYTES, names: tuple[str, ...] = ()) -> bytes:
    """No more of a file than shows that it is past `limit`. `names` could have been given in its place."""
    try:
        with on_disk(path).open("rb") as file:
            return file.read(limit + 1)
    except (OSError, ValueError):
        if not names:
            raise InputError("The file “{name}” cannot be read.", name=str(path)) from None
        raise InputError(
            "“{name}” is neither a file that can be read nor one of: {known}",
            name=str(path),
            known=", ".join(names),
        ) from None


def save(path: Path, content: bytes) -> None:
    try:
        on_disk(path).write_bytes(content)
    except OSError:
        raise InputError("The file “{name}” cannot be written.", name=str(path)) from None


@cache
def _bundled_model(name: str) -> Model:
    return parse_model((BUNDLED / f"{name}.json").read_bytes(), name)


def _dump(format: str, content: BaseModel) -> bytes:
    """Indented for people to edit, with each innermost list or object on one line."""
    fields = {"format": format, "version": _VERSION, **content.model_dump(mode="json", exclude_defaults=True)}
    text = orjson.dumps(_sources_last(fields), option=orjson.OPT_INDENT_2 | orjson.OPT_APPEND_NEWLINE)
    return _STRING_OR_FLAT.sub(lambda flat: re.sub(rb"\n *", b"", flat[0].replace(b",\n", b", \n")), text)


def _sources_last(value: object) -> object:
    if isinstance(value, dict):
        return {key: _sources_last(value[key]) for key in sorted(value, key=lambda key: key == "sources")}
    return [_sources_last(item) for item in value] if isinstance(value, list) else value
