"""The one table reader behind every upload.

A file goes through four stages, a folder each: `cells`, `layout`, `meaning` and `series`. A `Format` names
the columns that it wants, and reads them through a `Table`, with the tools of the last two stages:

    DEPTH = Role("depth", translatable("Depth"), ("profondeur",))
    FORMAT = Format((YEAR, DATE, CATCH, DEPTH), interpret=lambda tables: _hauls(tables[0]))

    def _hauls(table: Table) -> Hauls:
        return Hauls(years_of(table), measurements(table, CATCH), table.numbers(DEPTH))

Rows come in the file's order, so sort them. A fault is an `InputError` that names the row and column. What
only the user can settle is a `Question`, and `previews` finds them all, with what would be read.
"""

from data.tables.files import TableFile
from data.tables.limits import MAX_UPLOAD_BYTES
from data.tables.previewing import Preview, preview, previews
from data.tables.reading import Format, read_table, read_tables

__all__ = [
    "MAX_UPLOAD_BYTES",
    "Format",
    "Preview",
    "TableFile",
    "preview",
    "previews",
    "read_table",
    "read_tables",
]
