"""An uploaded file, with the user's choices on how to read it."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, Self

from data.tables.limits import MAX_UPLOAD_BYTES, check_upload_size
from engine.messages import InputError

DecimalMark = Literal[".", ","]


@dataclass(frozen=True)
class TableFile:
    """A file's bytes and how to read them. A choice left out is worked out from the content.

    `columns` pairs a role's name with 0-based column positions; no position means "not used".
    `decimal` settles "1,234", and `day_first` settles "01/02/2004", where the file itself does not.
    """

    content: bytes = field(repr=False)
    name: str
    sheet: str | None = None
    columns: tuple[tuple[str, tuple[int, ...]], ...] = ()
    decimal: DecimalMark | None = None
    day_first: bool | None = None

    def __post_init__(self) -> None:
        check_upload_size(self.name, len(self.content))

    @classmethod
    def from_path(cls, path: str | os.PathLike[str], **choices: Any) -> Self:
        """Load a file from disk; `choices` are the fields from `sheet` on."""
        path = Path(path)
        try:
            if path.is_dir():
                raise InputError("“{name}” is a folder, not a file.", name=str(path))
            with path.open("rb") as stream:
                content = stream.read(MAX_UPLOAD_BYTES + 1)
        except FileNotFoundError:
            raise InputError("There is no file “{name}”.", name=str(path)) from None
        except OSError as error:
            raise InputError(
                "“{name}” cannot be opened: {reason}.", name=str(path), reason=error.strerror
            ) from None
        return cls(content, path.name, **choices)
