"""The workspace file: every tab's settings, the named scenarios, and the files that they need."""

import base64
from typing import Annotated, Any

import orjson
from pydantic import BaseModel, ConfigDict, Field

from data.validation import read_versioned, validated
from engine.messages import InputError, Message

FORMAT = "kayar-workspace"
VERSION = 1
MAX_WORKSPACE_BYTES = 60_000_000
MAX_NAMED_SCENARIOS = 200
MAX_FILES = 200


class NamedScenario(BaseModel):
    model_config = ConfigDict(extra="forbid")

    name: Annotated[str, Field(min_length=1, max_length=80)]
    tab: str
    values: dict[str, Any]


class Workspace(BaseModel):
    model_config = ConfigDict(extra="forbid")

    tab: str  # the one that was open
    tabs: dict[str, dict[str, Any]]
    named: Annotated[list[NamedScenario], Field(max_length=MAX_NAMED_SCENARIOS)] = []
    files: Annotated[dict[str, str], Field(max_length=MAX_FILES)] = {}  # base 64, by id


def write_workspace(workspace: Workspace, files: dict[str, bytes]) -> bytes:
    encoded = {key: base64.b64encode(content).decode() for key, content in files.items()}
    fields = {"format": FORMAT, "version": VERSION, **workspace.model_dump(), "files": encoded}
    content = orjson.dumps(fields, option=orjson.OPT_INDENT_2)
    if len(content) > MAX_WORKSPACE_BYTES or len(files) > MAX_FILES:
        raise InputError(
            "A workspace holds at most {files} files and {size:.0f} MB. Delete some named scenarios.",
            files=MAX_FILES,
            size=MAX_WORKSPACE_BYTES / 1e6,
        )
    return content


def read_workspace(content: bytes) -> tuple[Workspace, dict[str, bytes]]:
    what = Message("The workspace file")
    workspace = validated(
        Workspace, read_versioned(content, FORMAT, VERSION, what, MAX_WORKSPACE_BYTES), what
    )
    try:
        return workspace, {
            key: base64.b64decode(text, validate=True) for key, text in workspace.files.items()
        }
    except ValueError:
        raise InputError("Field “files”: a file in this workspace is damaged.") from None
