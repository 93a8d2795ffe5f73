"""List what the French catalogues lack or hold in vain: `python -m scripts.messages [PATH…]`.

With paths, only the missing messages of those files or folders are listed, as entries to fill in.
"""

import re
import sys
from pathlib import Path
from typing import Any

from babel.messages.extract import extract_from_file
from babel.messages.pofile import escape

from layouts.language import french

ROOT = Path(__file__).parent.parent
_KEYWORDS: dict[str, Any] = {
    **dict.fromkeys(["tr", "translatable", "Message", "InputError"]),
    "plural": (1, 2),
}
_SOURCES = ("callbacks", "layouts", "data", "engine", "assets")

Text = str | tuple[str, ...]  # a plural has two forms


def used() -> dict[Text, set[Path]]:
    """Every translatable text in the source, and the files that it is in."""
    found: dict[Text, set[Path]] = {}
    for folder in _SOURCES:
        for method, pattern in (("python", "*.py"), ("javascript", "*.js")):
            for path in sorted((ROOT / folder).rglob(pattern)):
                options = {"parse_template_string": True}
                for _, text, _, _ in extract_from_file(method, path, _KEYWORDS, options=options):  # type: ignore[arg-type]
                    found.setdefault(text[:2] if isinstance(text, tuple) else text, set()).add(path)
    return found


def missing(texts: dict[Text, set[Path]]) -> dict[Text, set[Path]]:
    """The page's scripts get the `browser` catalogue alone, so their texts must be in that one."""
    in_browser = french("browser")
    return {
        text: paths
        for text, paths in texts.items()
        if text not in (in_browser if any(path.suffix == ".js" for path in paths) else french())
    }


def placeholders(text: str) -> set[str]:
    return set(re.findall(r"\{[^{}]*\}", text))


def _entry(text: Text) -> str:
    if isinstance(text, str):
        return f'msgid {escape(text)}\nmsgstr ""\n'
    return f'msgid {escape(text[0])}\nmsgid_plural {escape(text[1])}\nmsgstr[0] ""\nmsgstr[1] ""\n'


def main(names: list[str]) -> None:
    texts, wanted = used(), [Path(name).resolve() for name in names or [str(ROOT)]]
    for text, paths in missing(texts).items():
        if any(path.is_relative_to(place) for path in paths for place in wanted):
            print(_entry(text))
    if not names:
        for text in french().keys() - texts.keys():
            print(f"# unused: {text!r}")


if __name__ == "__main__":
    main(sys.argv[1:])
