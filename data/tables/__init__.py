"""The one table reader behind every upload.

A file format names the columns that it wants, and reads them through a `Table`:

    INDEX = Role("index", translatable("Abundance index"), ("cpue", "indice"), many=True, rest=True)
    ROLES = (YEAR, DATE, CATCH, optional(EFFORT), INDEX)

    def read_stock(file: TableFile) -> Stock:
        table = read_table(file, ROLES)
        years = table.years()
        table.require_unique(years, YEAR)
        catch = table.numbers(CATCH, allow_blank=False)
        indices = {column.header: table.numbers(column) for column in table.columns(INDEX)}

Rows come in the file's order, so sort them. Every fault is an `InputError` that names the row and column.
`preview` shows what would be read, for a page on which the user picks the sheet and the columns.
`decode_text` serves formats that are text but not tables.
"""

from data.tables.decoding import decode_text
from data.tables.files import TableFile
from data.tables.formats import Format
from data.tables.limits import MAX_UPLOAD_BYTES
from data.tables.reading import Preview, preview, read_table
from data.tables.roles import CATCH, CPUE, DATE, EFFORT, FORTNIGHT, MONTH, YEAR, Role, header_key, optional
from data.tables.table import Column, Periods, Table

__all__ = [
    "CATCH",
    "CPUE",
    "DATE",
    "EFFORT",
    "FORTNIGHT",
    "MAX_UPLOAD_BYTES",
    "MONTH",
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
    "optional",
    "preview",
    "read_table",
]
