"""A script that turns the workbook on standard input into lines of JSON: the sheets' names, then each sheet.

It runs in a process of its own because the workbook library lays a sheet out in full, so one stray cell far
from the data, or a damaged file, could take down the process that reads it. It imports nothing of Kayar's.
"""

import contextlib
import io
import json
import sys

from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

DAMAGED, LOCKED = 3, 4


def _cell(value: object) -> str | float:
    return float(value) if type(value) in (int, float) and isinstance(value, int | float) else str(value)


def _unpack(wanted: str | None, max_cells: int) -> None:
    workbook = CalamineWorkbook.from_filelike(io.BytesIO(sys.stdin.buffer.read()))
    sheets = [sheet for sheet in workbook.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
    names = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
    print(json.dumps(names), flush=True)
    for name in names:
        if wanted is None or name.strip().casefold() == wanted.strip().casefold():
            start, rows = None, None
            try:
                sheet = workbook.get_sheet_by_name(name)
                if sheet.height * sheet.width <= max_cells:
                    max_cells -= sheet.height * sheet.width
                    start, rows = sheet.start, [list(map(_cell, row)) for row in sheet.to_python()]
            except CalamineError as error:
                if not _past_limit(error):
                    raise
            print(json.dumps([name, start or (0, 0), rows]), flush=True)


def _past_limit(error: BaseException) -> bool:
    return isinstance(error, MemoryError) or "limit exceeded" in str(error).lower()


def _main() -> int:
    wanted, max_cells, max_memory = json.loads(sys.argv[1])
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with contextlib.suppress(ValueError, OSError):  # macOS refuses; the parent watches as well
            resource.setrlimit(resource.RLIMIT_AS, (max_memory, max_memory))
    try:
        _unpack(wanted, max_cells)
    except PasswordError:
        return LOCKED
    except BaseException as error:  # a panic in the library is not an Exception
        return 1 if _past_limit(error) else DAMAGED
    return 0


if __name__ == "__main__":
    sys.exit(_main())
