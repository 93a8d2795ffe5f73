"""From text to rows of cells: delimited, or aligned with spaces."""

import csv
import re
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import islice

from data.tables.cells.values import Cell, Grid, Row, clean, is_value, number_readings
from data.tables.limits import MAX_CELLS, MAX_COLUMNS, check_shape, too_large
from engine.messages import InputError

SPACES = " "
_DELIMITERS = ("\t", ";", "|", ",")
_SAMPLE_LINES = 150
_LONGEST_LINE = 100 * MAX_COLUMNS
_GAP = re.compile(r"(?<=\S)[ \xa0]{2,}(?=\S)")
# A quoted text, or a word with the unit in brackets that may follow it.
_TOKEN = re.compile(r'"([^"]*)"|([^ \t]+(?: [(\[][^()\[\]]{0,40}[)\]])?)')


def split_text(text: str) -> Grid:
    check_shape(text.count("\n"), 1)
    if re.match(r"\s*(<[?!a-zA-Z]\w*[ >].*<(table|workbook|html)|[{\[]\s*[{\[\"])", text[:3000], re.I | re.S):
        raise InputError("This file is a web page, XML or JSON, not a table. Save the table as CSV or xlsx.")
    lines = text.split("\n")
    if max(map(len, lines)) > _LONGEST_LINE:
        raise too_large()
    for index, line in enumerate(lines):
        if line.startswith("#"):  # a lone quotation mark in a comment must not swallow the rows below
            lines[index] = line.replace('"', "")
        elif line.startswith("```") or ("---" in line.replace("=", "-") and not line.strip("-=+|: \t")):
            lines[index] = ""
    delimiter = _delimiter(lines)
    if delimiter in ("\t", SPACES) and "\t" in text:
        lines, delimiter = _with_tabs_mended(lines, delimiter)
    rows, count = [], 0
    tidy = cache(clean)  # also makes repeated cells share their memory
    for number, raw in _split(lines, delimiter):
        count += len(raw)
        if count > MAX_CELLS or any(raw[MAX_COLUMNS:]):  # a spreadsheet may add empty columns
            raise too_large()
        cells: list[Cell] = list(map(tidy, raw[:MAX_COLUMNS]))
        if any(cells):
            rows.append(Row(number, cells))
    return Grid(rows, delimiter, lines if delimiter == SPACES else None)


def _split(lines: Sequence[str], delimiter: str) -> Iterator[tuple[int, list[str]]]:
    if delimiter == SPACES:
        for number, line in enumerate(lines, 1):
            yield number, [quoted or word for quoted, word in _TOKEN.findall(line)]
        return
    reader = csv.reader((line + "\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            # A cell may hold a line break, but not whole rows.
            if reader.line_num > number and any(_holds_rows(cell, delimiter) for cell in cells):
                raise csv.Error
            yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError("Row {row} opens a quotation mark that is not closed.", row=number) from None


def _holds_rows(cell: str, delimiter: str) -> bool:
    return any(
        delimiter in line and any(map(is_value, line.split(delimiter)[:20])) for line in cell.split("\n")[1:]
    )


def _delimiter(lines: Sequence[str]) -> str:
    """The delimiter that leaves the most digits in well-formed numbers and dates."""
    sample = [line[:500] for line in islice(filter(str.strip, lines), _SAMPLE_LINES)]

    def digits(delimiter: str) -> int:
        rows = (cells for line in sample for _, cells in _split([line], delimiter) if len(cells) > 1)
        return sum(sum(map(str.isdigit, cell)) for cells in rows for cell in cells if is_value(clean(cell)))

    scores = {mark: digits(mark) for mark in _DELIMITERS if any(mark in line for line in sample)}
    # Spaces also split names and thousands, so they must win clearly.
    scores_with_spaces = {**scores, SPACES: 0.75 * digits(SPACES)}
    return max(scores_with_spaces, key=scores_with_spaces.__getitem__)


def _with_tabs_mended(lines: list[str], delimiter: str) -> tuple[list[str], str]:
    """Where spaces stand for some tabs: the lines and the delimiter that give every row as many cells."""
    filled = list(islice((n for n, line in enumerate(lines) if line.strip()), _SAMPLE_LINES))
    words = {
        n: [quoted or word for quoted, word in _TOKEN.findall(_GAP.sub(" ", lines[n][:500]))] for n in filled
    }
    data = [n for n in filled if sum(map(is_value, words[n])) * 2 > len(words[n]) > 1]
    table = [n for n in filled if n < data[0]][-1:] + data if data else []
    counts = {lines[n].count("\t") for n in table}
    if len(counts) < 2:
        return lines, delimiter
    if len({len(words[n]) for n in table}) == 1:
        return [line.replace("\xa0\xa0", "  ") for line in lines], SPACES
    tabs = max(counts)
    mended = [_GAP.sub("\t", line) if line.count("\t") < tabs else line for line in lines]
    return (mended, "\t") if all(mended[n].count("\t") == tabs for n in table) else (lines, delimiter)


def realign(rows: Sequence[Row], lines: Sequence[str]) -> list[Row]:
    """Cut whitespace-aligned rows, the header first, by position, so that blanks and spaced names survive."""
    texts = [lines[row.number - 1].expandtabs().replace("#", " ", row is rows[0]) for row in rows]
    inked = [False] * (max(map(len, texts)) + 1)
    for start, end in {token.span() for text in texts for token in _TOKEN.finditer(text)}:
        inked[start:end] = [True] * (end - start)
    spans: list[tuple[int, int]] = []
    for run in re.finditer("x+", "".join("x" if ink else " " for ink in inked)):
        start, end = run.span()
        check_shape(len(rows), len(spans))
        if (
            spans
            and start - spans[-1][1] == 1
            and not (_whole(texts, *spans[-1]) and _whole(texts, start, end))
        ):
            start = spans.pop()[0]  # the second word of a header or of a name
        spans.append((start, end))
    aligned = [
        Row(row.number, [clean(text[start:end]).strip('"') for start, end in spans])
        for row, text in zip(rows, texts, strict=True)
    ]
    for row in aligned[1:]:
        for cell in map(str, row.cells):
            if " " in cell and any(map(number_readings, cell.split()[:1])) and not _grouped(cell, aligned[0]):
                odd = next(other for other in rows if len(other.cells) != len(rows[0].cells))
                raise ragged(odd, len(rows[0].cells))
    return aligned


def _whole(texts: Sequence[str], start: int, end: int) -> bool:
    """Whether a span has both a header and data."""
    return bool(texts[0][start:end].strip()) and any(text[start:end].strip() for text in texts[1:])


def _grouped(cell: str, header: Row) -> bool:
    """Whether "12 500" is one number: it is when the header's names all found a column of their own."""
    return bool(number_readings(cell)) and all(len(_TOKEN.findall(str(name))) == 1 for name in header.cells)


def ragged(row: Row, width: int) -> InputError:
    return InputError(
        "Row {row} has {count} cells where the header has {width}. "
        "Look for a separator inside a name or a number, or a missing value with no mark.",
        row=row.number,
        count=len(row.cells),
        width=width,
    )
