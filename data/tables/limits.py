"""How large a table may be. The paper's 43 series make about 16 000 rows and 1 MB."""

from engine.messages import InputError

MEGABYTE = 1_000_000
MAX_UPLOAD_BYTES = 20 * MEGABYTE
MAX_UNPACKED_BYTES = 100 * MEGABYTE
MAX_ROWS = 250_000
MAX_OTHER_ROWS = 5_000  # notes and totals
MAX_COLUMNS = 500
MAX_CELLS = 2_000_000
MAX_FILES = 6  # joined on the year
MAX_RAISING = 1e6
MAX_WORKBOOK_MEMORY = 600 * MEGABYTE
MAX_WORKBOOK_SECONDS = 20


def check_upload_size(name: str, size: int) -> None:
    if size > MAX_UPLOAD_BYTES:
        raise InputError(
            "“{name}” is larger than the limit of {limit} MB.", name=name, limit=MAX_UPLOAD_BYTES // MEGABYTE
        )


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS or columns > MAX_COLUMNS or rows * columns > MAX_CELLS:
        raise too_large()


def too_large() -> InputError:
    return InputError(
        "The table is too large: the limits are {rows:,.0f} rows, {columns} columns and {cells:,.0f} cells. "
        "In a workbook, look for a stray cell far from the data.",
        rows=float(MAX_ROWS),
        columns=MAX_COLUMNS,
        cells=float(MAX_CELLS),
    )
