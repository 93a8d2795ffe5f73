"""An uploaded file, with the user's choices on how to read it."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self

from data.paths import as_text, on_disk
from data.tables.limits import MAX_FILES, MAX_UPLOAD_BYTES, check_upload_size
from engine.messages import InputError

if TYPE_CHECKING:
    import pandas as pd

DecimalMark = Literal[".", ","]
Step = Literal["year", "quarter", "month", "fortnight"]
STEPS_PER_YEAR: dict[Step, int] = {"year": 1, "quarter": 4, "month": 12, "fortnight": 24}


@dataclass(frozen=True)
class TableFile:
    """A file's bytes and how to read them. A choice left out is worked out from the content.

    columns: pairs a role's name with 0-based column positions; no position means "not used".
    decimal, day_first: settle "1,234" and "01/02/2004", where the file itself does not.
    where: pairs a header with a value. A row is kept if, in each of these columns, it has one of the values.
    summed, apart: headers of columns, such as a port, whose rows are added up or stay separate.
    units: pairs a role's name with its unit, in place of what the file says.
    months: those of an index to average, in order; (12, 1, 2) starts in the year before.
    step: the period to which rows are summed.
    main_species: how many species stay separate; the others are grouped.
    raising: the fleet's trips for each trip sampled.
    absent: what a species with no row means, in a period whose effort is known; by default "zero".
    repeated: pairs a role's name with "once" or "each": how a value counts that several rows repeat.
    is_accepted: it is in a tab's state. Releases up to 5e17fae accepted some sums without a question, and
        their links must still open: such a sum is then a guess.
    joined: other files, joined on the year, each with choices of its own.
    """

    content: bytes = field(repr=False)
    name: str
    sheet: str | None = None
    columns: tuple[tuple[str, tuple[int, ...]], ...] = ()
    decimal: DecimalMark | None = None
    day_first: bool | None = None
    where: tuple[tuple[str, str], ...] = ()
    summed: tuple[str, ...] = ()
    apart: tuple[str, ...] = ()
    units: tuple[tuple[str, str], ...] = ()
    months: tuple[int, ...] = ()
    step: Step | None = None
    main_species: int | None = None
    raising: float | None = None
    absent: Literal["zero", "missing"] | None = None
    repeated: tuple[tuple[str, Literal["once", "each"]], ...] = ()
    is_accepted: bool = False
    joined: tuple["TableFile", ...] = ()

    def __post_init__(self) -> None:
        check_upload_size(self.name, len(self.content))
        if len(self.joined) >= MAX_FILES:
            raise InputError("At most {limit} files can be joined.", limit=MAX_FILES)

    def answered(self, choices: Mapping[str, Any], place: int = 0) -> Self:
        """With more choices for the file at this place. Those for a role replace the role's earlier ones."""
        if place:
            joined = (file.answered(choices) if n == place else file for n, file in enumerate(self.joined, 1))
            return replace(self, joined=tuple(joined))
        merged = dict(choices)
        if "columns" in choices:  # a column plays one role, so it leaves the one that it had
            taken = {position for _, positions in choices["columns"] for position in positions}
            kept = {role: tuple(p for p in positions if p not in taken) for role, positions in self.columns}
            merged["columns"] = tuple((kept | dict(choices["columns"])).items())
        for name in choices.keys() & {"units", "repeated"}:
            merged[name] = tuple(dict((*getattr(self, name), *choices[name])).items())
        for name in choices.keys() & {"where", "summed", "apart"}:
            merged[name] = (*getattr(self, name), *choices[name])
        return replace(self, **merged)

    @classmethod
    def from_path(cls, path: str | os.PathLike[str], **choices: Any) -> Self:
        """Load a file from disk; `choices` are the fields from `sheet` on."""
        path, found = Path(as_text(os.fspath(path))), on_disk(path)
        try:
            if found.is_dir():
                raise InputError("“{name}” is a folder, not a file.", name=str(path))
            with found.open("rb") as stream:
                content = stream.read(MAX_UPLOAD_BYTES + 1)
        except FileNotFoundError:
            raise InputError("There is no file “{name}”.", name=str(path)) from None
        except OSError as error:
            raise InputError(
                "“{name}” cannot be opened: {reason}.", name=str(path), reason=error.strerror
            ) from None
        return cls(content, path.name, **choices)

    @classmethod
    def from_frame(cls, frame: "pd.DataFrame", name: str = "table", **choices: Any) -> Self:
        """A DataFrame, held in memory with every digit. An index counts as columns if it is named, or of
        dates or years. Rows are numbered as in a spreadsheet, where the header is row 1.
        """
        labels = frame.index
        is_time = labels.inferred_type in ("datetime64", "period", "date") or (
            labels.inferred_type == "integer"
            and len(labels) > 0
            and 1800 < labels.min() <= labels.max() < 2100
        )
        if is_time and not any(labels.names):
            frame = frame.rename_axis("year" if labels.inferred_type == "integer" else "date")
        headers = [" ".join(map(str, h)) if isinstance(h, tuple) else str(h) for h in frame.columns]
        text = frame.to_csv(header=headers, index=any(frame.index.names), lineterminator="\n")
        return cls(
            text.encode(errors="replace"), name, **{**choices, "decimal": choices.get("decimal") or "."}
        )
