"""Accented words and file names, whatever the locale.

Python keeps the bytes that the locale cannot decode as lone surrogates, which no JSON or page can hold. So
Kayar holds names as text, and goes back to the system's spelling only to open a file.
"""

import contextlib
import os
from pathlib import Path

_ENCODINGS = ("utf-8", "cp1252")  # today's, and that of files copied from an older Windows


def as_text(word: str) -> str:
    """A word of the command line, or a name from the file system."""
    with contextlib.suppress(UnicodeEncodeError):
        spelt = word.encode("utf-8", "surrogateescape")
        for encoding in _ENCODINGS:
            with contextlib.suppress(UnicodeDecodeError):
                return spelt.decode(encoding)
    return word.encode("utf-8", "replace").decode()


def on_disk(path: str | os.PathLike[str]) -> Path:
    """In the spelling under which the file exists, or else in the first that the system accepts."""
    text, spellings = os.fspath(path), []
    with contextlib.suppress(UnicodeError):
        os.fsencode(text)
        spellings.append(text)
    for encoding in _ENCODINGS:
        with contextlib.suppress(UnicodeError):
            spellings.append(os.fsdecode(text.encode(encoding)))
    existing = (spelling for spelling in spellings if os.access(spelling, os.F_OK))
    return Path(next(existing, spellings[0] if spellings else text))
