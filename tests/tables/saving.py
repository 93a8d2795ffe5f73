"""Tables saved the ways that other programs save them."""

import io

import openpyxl
import xlwt
from odf import opendocument, table, text

from data.tables import TableFile, read_table
from data.tables.meaning.roles import CATCH, DATE, EFFORT, FORTNIGHT, MONTH, QUARTER, YEAR, Role, optional

INDEX = Role("index", "Index", ("cpue", "indice"), required=False, many=True)
ROLES = (YEAR, QUARTER, MONTH, FORTNIGHT, DATE, CATCH, optional(EFFORT), INDEX)


def file_of(content, **choices):
    return TableFile(content.encode() if isinstance(content, str) else content, "table.dat", **choices)


def read(content, roles=ROLES, **choices):
    return read_table(file_of(content, **choices), roles)


def saved(save):
    stream = io.BytesIO()
    save(stream)
    return stream.getvalue()


def xlsx(**sheets):
    workbook = openpyxl.Workbook()
    workbook.remove(workbook.active)
    for name, rows in sheets.items():
        sheet = workbook.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return saved(workbook.save)


def xls(**sheets):
    workbook = xlwt.Workbook()
    for name, rows in sheets.items():
        sheet = workbook.add_sheet(name)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                sheet.write(row, column, cell)
    return saved(workbook.save)


def ods(**sheets):
    document = opendocument.OpenDocumentSpreadsheet()
    for name, rows in sheets.items():
        sheet = table.Table(name=name)
        for cells in rows:
            row = table.TableRow()
            for cell in cells or [None]:
                row.addElement(_ods_cell(cell))
            sheet.addElement(row)
        document.spreadsheet.addElement(sheet)
    return saved(document.write)


def _ods_cell(value):
    if not isinstance(value, str):
        return table.TableCell() if value is None else table.TableCell(valuetype="float", value=value)
    cell = table.TableCell(valuetype="string")
    cell.addElement(text.P(text=value))
    return cell
