"""Options as a command line that sh, PowerShell and cmd.exe all read alike."""

import re
from collections.abc import Iterable, Iterator, Sequence

from callbacks.options.kinds import Spaced, Switch
from callbacks.options.values import Options
from callbacks.tabs.table_words import file_words, side_words
from callbacks.uploads import UploadedTable

ESCAPED = "--escaped"
_BARE = re.compile(r"[\w./:=+-]+")
# Double quotes protect all but these, for which the three shells have no spelling in common.
_UNQUOTABLE = r'["`\\!“”„\x00-\x1f]|\$(?![ )]|$)'


def line_of(options: Options) -> str:
    return joined(["kayar", options.command, *words_of(options)])


def words_of(options: Options) -> Iterator[str]:
    """Files come first. The other options keep their order, which matters within a section."""
    for name, value in sorted(options.entries, key=lambda entry: not options.declared[entry[0]].positional):
        declared = options.declared[name]
        if isinstance(value, UploadedTable):
            file = value.file()
            yield from file_words(file) if declared.positional else side_words(declared.flag[2:], file)
        elif isinstance(declared.kind, Switch):
            yield declared.flag
        elif isinstance(declared.kind, Spaced):
            yield from (declared.flag, *map(declared.kind.item.write, value))
        elif declared.positional:
            yield declared.kind.write(value)
        else:
            word = declared.kind.write(value)
            # An empty word is lost by Windows PowerShell, and one with a dash would be taken for a flag.
            yield from [f"{declared.flag}={word}"] if word[:1] in ("", "-") else [declared.flag, word]


def joined(words: Iterable[str]) -> str:
    """A character that cannot be quoted is written as ~ and its code, and the line gets --escaped."""
    words = list(words)
    has_variable = "".join(words).count("%") > 1  # cmd.exe would take %PATH% for one
    unquotable = _UNQUOTABLE + "|%" * has_variable
    if any(re.search(unquotable, word) for word in words):
        words = [re.sub(f"{unquotable}|~", lambda match: f"~{ord(match[0]):04x}", word) for word in words]
        words.append(ESCAPED)
    return " ".join(word if _BARE.fullmatch(word) else f'"{word}"' for word in words)


def unescaped(words: Sequence[str]) -> list[str]:
    """The words that `joined` was given."""
    if ESCAPED not in words:
        return list(words)
    kept = (word for word in words if word != ESCAPED)
    return [re.sub("~([0-9a-f]{4})", lambda match: chr(int(match[1], 16)), word) for word in kept]
