"""Tables written for a spreadsheet, in which users' text stays text."""

import csv
import io
import math
import numbers
import re
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

_FORMULA_OR_COMMENT = re.compile(r"\s*[=+\-@#]")
# A spreadsheet in another language splits a line at other marks, and pays no heed to our quotes.
_FORMULA_IF_SPLIT = re.compile(r"""[,;\t\r\n][ "]*(?=[=+\-@])""")
_LONGEST_TITLE = 31  # Excel's limit


@dataclass(frozen=True)
class Sheet:
    """Cells are numbers, text, or None or NaN for a blank. `notes` say where the numbers come from."""

    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[object]]
    notes: Sequence[str] = ()


def write_csv(sheet: Sheet, *, french: bool = False) -> bytes:
    """UTF-8, with the header first and the notes last, as # lines.

    `french` gives the semicolons and decimal commas that a French spreadsheet expects. A byte-order mark,
    which Excel needs for accents, is written only if there is something outside ASCII.
    """

    def text(value: object) -> str:
        cell = _cell(value)
        if isinstance(cell, str):
            return _kept_whole(f"'{cell}" if _FORMULA_OR_COMMENT.match(cell) else cell)
        if cell is None:
            return ""
        digits = repr(cell).removesuffix(".0")
        if re.fullmatch(r"-?[1-9]\d{0,2}\.\d{3}", digits) and french:
            digits += "0"  # 1,234 could be taken for thousands
        return digits.replace(".", ",") if french else digits

    stream = io.StringIO()
    writer = csv.writer(stream, delimiter=";" if french else ",", lineterminator="\n")
    writer.writerows(map(text, row) for row in (sheet.header, *sheet.rows))
    writer.writerows([_kept_whole(note)] for note in _comments(sheet))
    content = stream.getvalue()
    return content.encode("utf-8" if content.isascii() else "utf-8-sig", "replace")


def _kept_whole(text: str) -> str:
    return _FORMULA_IF_SPLIT.sub(r"\g<0>'", text)


def write_xlsx(sheets: Sequence[Sheet]) -> bytes:
    """A workbook with the notes under each table. The same sheets give the same bytes."""
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})
        bold, quiet = workbook.add_format({"bold": True}), workbook.add_format({"italic": True})
        for sheet, title in zip(sheets, _titles(sheets), strict=True):
            page = workbook.add_worksheet(title)
            page.freeze_panes(1, 0)
            for column, name in enumerate(sheet.header):
                page.write_string(0, column, str(name), bold)
                page.set_column(column, column, min(max(len(str(name)) + 2, 12), 45))
            for row, values in enumerate(sheet.rows, 1):
                for column, cell in enumerate(map(_cell, values)):
                    if isinstance(cell, str):
                        page.write_string(row, column, cell)
                    elif cell is not None:
                        page.write_number(row, column, cell)
            for row, note in enumerate(_comments(sheet), len(sheet.rows) + 2):
                page.write_string(row, 0, note, quiet)
    return stream.getvalue()


def _cell(value: object) -> str | float | None:
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        return float(value) if math.isfinite(value) else None
    return None if value is None else str(value)


def _comments(sheet: Sheet) -> list[str]:
    return ["# " + " ".join(str(note).split()) for note in sheet.notes]


def _titles(sheets: Sequence[Sheet]) -> list[str]:
    """Titles that Excel accepts: short, distinct, and without its reserved characters."""
    titles: dict[str, str] = {}
    for sheet in sheets:
        stem = " ".join(re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", sheet.title).split())
        title = stem = stem[:_LONGEST_TITLE].strip("' ") or "Kayar"
        count = 1
        while title.lower() in titles:
            count += 1
            title = f"{stem[: _LONGEST_TITLE - 4]} {count}"
        titles[title.lower()] = title
    return list(titles.values())
