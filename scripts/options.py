"""Write what follows from the declared options: `python -m scripts.options`.

That is the manual's tables, and the typed functions' signatures for editors and type checkers.
"""

import inspect
import re
from collections.abc import Iterator
from pathlib import Path

import kayar
from callbacks.options import Named, Number, Option, Options
from kayar import commands

ROOT = Path(__file__).parent.parent
_NOTE = "Written by `make options`, from the declarations in `callbacks/analyses/`."
_INTRODUCTION = f"""# Every option

<!-- {_NOTE} -->

In [Python](notebooks.md), `--prior-r 0.2,0.8` is `prior_r=(0.2, 0.8)`, and `--raise` is `raise_`. Where two
defaults are given, the first is that of the command and of `kayar.run`, and the second that of the tab and of
the typed function. Every command but `simulate` takes `--json`.

An option that would have no effect is refused, and so is a second value where only one can count. A few
options that an earlier release accepted in that case give a warning on the command line.

A tab's printed command works in sh, PowerShell and cmd.exe. If a name holds a character that they quote
differently, such as `!`, the line writes it as `~0021`, its code in hexadecimal, and ends in `--escaped`.
"""
_STUB_HEAD = f"""# {_NOTE}

from collections.abc import Mapping, Sequence
from os import PathLike
from typing import Any, Literal

from pandas import DataFrame

from kayar.results import Analysis
"""


def files() -> dict[Path, str]:
    return {ROOT / "docs" / "options.md": _manual(), ROOT / "kayar" / "functions.pyi": _stub()}


def _manual() -> str:
    sections = (_section(commands.load(name).OPTIONS) for name in ("simulate", *commands.ANALYSES))
    return "\n".join([_INTRODUCTION, *("\n".join(lines) + "\n" for lines in sections)]).rstrip() + "\n"


def _section(options: type[Options]) -> Iterator[str]:
    yield f"## kayar {options.command}\n\n{_sentence(commands.COMMANDS[options.command])}"
    heading = None
    for declared in options.declared.values():
        if declared.heading != heading:
            heading = declared.heading
            title, _, about = heading.partition("\n\n")
            if title:
                yield f"\n**{_sentence(title)}** {_code(' '.join(about.split()))}".rstrip()
            yield "\n| Option | Meaning | Default |\n|---|---|---|"
        usage = declared.label if declared.positional else f"{declared.flag} {declared.kind.metavar}".strip()
        cells = (f"`{usage}`", _meaning(options, declared), _defaults(declared))
        yield "| " + " | ".join(cell.replace("|", "\\|") for cell in cells) + " |"


def _meaning(options: type[Options], declared: Option) -> str:
    parts = [re.sub(r" \(default: .*\)$", "", declared.help) + f" ({declared.unit})" * bool(declared.unit)]
    number = declared.kind.value if isinstance(declared.kind, Named) else declared.kind
    if isinstance(number, Number) and abs(number.high) < 1e5:
        parts.append(f"from {number.low:g} to {number.high:g}")
    if declared.repeats and "repeat" not in declared.help and not declared.positional:
        parts.append("it may repeat")
    if declared.needs and "table" not in declared.needs:
        parts.append(f"it needs {options.needed_by(declared)}")
    if declared.unless:
        parts.append(f"not with {' or '.join(options.declared[name].label for name in declared.unless)}")
    return _code(" ".join(map(_sentence, parts)))


def _defaults(declared: Option) -> str:
    worded = re.search(r" \(default: (.*)\)$", declared.help)
    own = "needed" if declared.required else worded[1] if worded else declared.written(declared.default)
    if declared.advised == declared.default:
        return own
    return f"{own or ('off' if declared.default is False else 'none')}; {declared.written(declared.advised)}"


def _sentence(text: str) -> str:
    return f"{text[0].upper()}{text[1:]}."


def _code(text: str) -> str:
    return re.sub(r"--[a-z][a-z-]*", r"`\g<0>`", text)


def _stub() -> str:
    parts = [_STUB_HEAD]
    for name in commands.ANALYSES:
        lines = [f"def {name}("]
        for parameter in inspect.signature(getattr(kayar, name)).parameters.values():
            if parameter.kind is parameter.KEYWORD_ONLY and "    *," not in lines:
                lines.append("    *,")
            default = "" if parameter.default is parameter.empty else f" = {parameter.default!r}"
            lines.append(f"    {parameter.name}: {parameter.annotation}{default},".replace("'", '"'))
        parts.append("\n".join([*lines, ") -> Analysis: ...\n"]))
    return "\n".join(parts)


if __name__ == "__main__":
    for path, text in files().items():
        path.write_text(text, encoding="utf-8", newline="\n")
