"""Hatch's hook for building the wheel, which claims no top-level name but `kayar` and `app`.

The repository keeps `data/`, `engine/` and the like at its top level. Installed there, they would overwrite
or hide another project's modules. So the wheel holds them under `kayar/_internal/`, with their imports
rewritten. An editable install runs the checkout as it is.
"""

import ast
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

HOME = "kayar._internal"
PACKAGES = ("callbacks", "layouts", "data", "engine")
NESTED = (*PACKAGES, "assets", "app.py")
_MODULES = (*PACKAGES, "app")
_ADDED = {
    "kayar/_internal/__init__.py": '"""In the repository, these are at the top level."""\n',
    "app.py": f'"""For `gunicorn app:server`."""\n\nfrom {HOME}.app import app, server\n',
}


def wheel_files(root: Path) -> Iterator[tuple[str, bytes]]:
    """Each file's path in the wheel, and its content."""
    yield from ((name, text.encode()) for name, text in _ADDED.items())
    for name in ("kayar", *NESTED):
        for path in sorted((root / name).rglob("*")) if (root / name).is_dir() else [root / name]:
            relative = path.relative_to(root)
            if path.is_file() and not any(part.startswith((".", "__pycache__")) for part in relative.parts):
                content = path.read_bytes()
                if path.suffix in (".py", ".pyi"):
                    content = nested(content, root, str(relative))
                yield ("" if name == "kayar" else "kayar/_internal/") + relative.as_posix(), content


def nested(source: bytes, root: Path, name: str) -> bytes:
    """`from data.x import y` becomes `from kayar._internal.data.x import y`. Every line keeps its number."""
    lines = source.splitlines(keepends=True)
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and not node.level and _is_nested(node.module or ""):
            line, start = lines[node.lineno - 1], node.col_offset + len("from ")
            lines[node.lineno - 1] = line[:start] + f"{HOME}.".encode() + line[start:]
        elif isinstance(node, ast.Import) and any(_is_nested(each.name) for each in node.names):
            raise ValueError(
                f"{name}, line {node.lineno}: write “from … import …”, which the wheel can move."
            )
        elif isinstance(node, ast.Constant) and _names_a_module(node.value, root):
            raise ValueError(f"{name}, line {node.lineno}: build this module's name from __package__.")
    return b"".join(lines)


def _is_nested(module: str) -> bool:
    return module.partition(".")[0] in _MODULES


def _names_a_module(value: object, root: Path) -> bool:
    """As in `import_module("callbacks.tabs.fit")`, or in a program for `python -c`."""
    match = isinstance(value, str) and re.search(
        rf"(?:^|; from )({'|'.join(PACKAGES)})\.(\w*)(?=[.: ]|$)", value
    )
    return bool(match and any((root / match[1] / f"{match[2]}{end}").exists() for end in ("", ".py")))


class NestingHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        self._folder = tempfile.TemporaryDirectory()
        for name, content in () if version == "editable" else wheel_files(Path(self.root)):
            path = Path(self._folder.name, name)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
            build_data["force_include"][str(path)] = name

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        self._folder.cleanup()
