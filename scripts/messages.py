"""List what the French catalogues lack or hold in vain: `python -m scripts.messages [PATH…]`.

With paths, only the missing messages of those files or folders are listed, as entries to fill in.
"""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

from babel.messages.pofile import escape

from layouts.language import french

ROOT = Path(__file__).parent.parent
_FORMS = {"tr": 1, "translatable": 1, "Message": 1, "plural": 2}  # arguments to translate
_FORMS |= dict.fromkeys(("InputError", "StoreError", "StoreAwayError", "GoneError"), 1)
_OF_A_TABLE = re.compile(r".*table\.(note|warn|refuse)")
_SOURCES = ("callbacks", "layouts", "data", "engine", "assets")

Text = str | tuple[str, ...]  # a plural has two forms


def used() -> dict[Text, set[Path]]:
    """Every translatable text in the source, and the files that it is in."""
    found: dict[Text, set[Path]] = {}
    for folder in _SOURCES:
        for path in sorted((ROOT / folder).rglob("*")):
            if path.suffix in (".py", ".js"):
                read = _in_python if path.suffix == ".py" else _in_script
                for text in read(path.read_text(encoding="utf-8")):
                    found.setdefault(text, set()).add(path)
    return found


def _in_python(source: str) -> Iterator[Text]:
    for node in ast.walk(ast.parse(source)):
        if not isinstance(node, ast.Call):
            continue
        name = ast.unparse(node.func)
        if count := 1 if _OF_A_TABLE.fullmatch(name) else _FORMS.get(name, 0):
            forms = tuple(str(form.value) for form in node.args[:count] if isinstance(form, ast.Constant))
            if len(forms) == count:
                yield forms if count > 1 else forms[0]


def _in_script(source: str) -> Iterator[Text]:
    return iter(re.findall(r'\btr\(\s*"([^"]+)"', source))


def missing(texts: dict[Text, set[Path]]) -> dict[Text, set[Path]]:
    """The page's scripts get the `browser*` catalogues alone, so their texts must be in those."""
    in_browser = french("browser*")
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
