"""The one table reader behind every upload.

A `Format` names the columns that it wants, and reads them through a `Table`:

    DEPTH = Role("depth", translatable("Depth"), ("profondeur",))
    FORMAT = Format((YEAR, DATE, CATCH, DEPTH), interpret=lambda tables: _hauls(tables[0]))

    def read_hauls(file: TableFile) -> Hauls:
        return _hauls(read_table(file, FORMAT))

    def _hauls(table: Table) -> Hauls:
        return Hauls(years_of(table), measurements(table, CATCH), table.numbers(DEPTH))

A file goes through four stages, a folder each: `cells`, `layout`, `meaning` and `series`. Rows come in the
file's order, so sort them. A fault is an `InputError` that names the row and column. What only the user can
settle is a `Question`, and `previews` finds them all, with the account of what would be read.
"""

from data.tables.cells.decoding import decode_text
from data.tables.cells.values import header_key
from data.tables.files import TableFile
from data.tables.formats import Format
from data.tables.limits import MAX_UPLOAD_BYTES
from data.tables.meaning.roles import (
    CATCH,
    CATCHES,
    CPUE,
    DATE,
    EFFORT,
    FORTNIGHT,
    MONTH,
    QUARTER,
    YEAR,
    Role,
    optional,
)
from data.tables.meaning.table import Column, Table
from data.tables.previewing import Preview, preview, previews
from data.tables.reading import read_table, read_tables
from data.tables.series.doubts import measurements
from data.tables.series.periods import Periods, periods_of, years_of

__all__ = [
    "CATCH",
    "CATCHES",
    "CPUE",
    "DATE",
    "EFFORT",
    "FORTNIGHT",
    "MAX_UPLOAD_BYTES",
    "MONTH",
    "QUARTER",
    "YEAR",
    "Column",
    "Format",
    "Periods",
    "Preview",
    "Role",
    "Table",
    "TableFile",
    "decode_text",
    "header_key",
    "measurements",
    "optional",
    "periods_of",
    "preview",
    "previews",
    "read_table",
    "read_tables",
    "years_of",
]
