"""From an xlsx, xls or ods workbook to rows of cells, within limits."""

import contextlib
import io
import json
import math
import subprocess
import sys
import threading
import time
import zipfile
import zlib
from dataclasses import dataclass
from functools import cache, lru_cache

import psutil

from data.tables import limits
from data.tables.cells import unpack
from data.tables.cells.values import Cell, Grid, Row, clean
from engine.messages import InputError

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True)
class Workbook:
    names: tuple[str, ...]
    grids: dict[str, Grid]  # the sheets asked for, less those past the limits


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _COMPOUND))


def read_workbook(content: bytes, sheet: str | None) -> Workbook:
    """The visible sheets, or only the one named."""
    status, output = _unpack(content, sheet)
    lines = output.split(b"\n")[:-1]  # a line that was cut short has no end
    if status == unpack.LOCKED:
        raise InputError("The workbook is protected by a password. Save a copy without one.")
    names = tuple(json.loads(lines[0])) if lines else ()
    grids = {}
    for name, (top, left), rows in map(json.loads, lines[1:]):
        if rows is not None and len(rows) <= limits.MAX_ROWS:
            width = left + (len(rows[0]) if rows else 0)
            if width <= limits.MAX_COLUMNS and width * len(rows) <= limits.MAX_CELLS:
                grids[name] = _grid(rows, top, left)
    if grids:
        return Workbook(names, grids)
    if status == unpack.DAMAGED or (status == 0 and not names):
        raise _damaged()
    if status == 0 and len(lines) == 1:
        raise InputError(
            "The workbook has no sheet “{sheet}”. Its sheets are: {sheets}.",
            sheet=sheet,
            sheets=", ".join(names),
        )
    raise limits.too_large()


def _grid(rows: list[list[Cell]], top: int, left: int) -> Grid:
    @cache
    def tidy(cell: Cell) -> Cell:
        return cell if isinstance(cell, float) and math.isfinite(cell) else clean(str(cell))

    margin: list[Cell] = [""] * left
    tidied = (Row(number, [*margin, *map(tidy, cells)]) for number, cells in enumerate(rows, top + 1))
    return Grid([row for row in tidied if any(cell != "" for cell in row.cells)])


def _damaged() -> InputError:
    return InputError("The file is damaged, or is not a workbook. Save it again as xlsx or CSV.")


@lru_cache(maxsize=2)  # a page previews a file, then reads it
def _unpack(content: bytes, sheet: str | None) -> tuple[int, bytes]:
    if content.startswith(_ZIP):
        _check_unpacked_size(content)
    request = json.dumps([sheet and sheet[:200], limits.MAX_CELLS, limits.MAX_WORKBOOK_MEMORY])
    command = [sys.executable, "-P", unpack.__file__, request]
    pipe = subprocess.PIPE
    with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL) as process:
        threading.Thread(target=_watch, args=(process,), daemon=True).start()
        output, _ = process.communicate(content)
    if len(output) > limits.MAX_UNPACKED_BYTES:  # one long text, shared by many cells
        raise limits.too_large()
    return process.returncode, output


def _watch(process: "subprocess.Popen[bytes]") -> None:
    deadline = time.monotonic() + limits.MAX_WORKBOOK_SECONDS
    with contextlib.suppress(psutil.Error):
        child = psutil.Process(process.pid)
        while process.returncode is None:
            # On Windows, a virtual environment's python is a launcher, with the real one below it.
            family = [child, *child.children()] if sys.platform == "win32" else [child]
            memory = sum(member.memory_info().rss for member in family)
            if memory > limits.MAX_WORKBOOK_MEMORY or time.monotonic() > deadline:
                process.kill()
            time.sleep(0.05)


def _check_unpacked_size(content: bytes) -> None:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            size = sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, zlib.error, ValueError, NotImplementedError):
        raise _damaged() from None
    if size > limits.MAX_UNPACKED_BYTES:
        raise InputError(
            "The workbook unpacks to more than the limit of {limit} MB. "
            "Save the sheet that you need by itself.",
            limit=limits.MAX_UNPACKED_BYTES // limits.MEGABYTE,
        )
