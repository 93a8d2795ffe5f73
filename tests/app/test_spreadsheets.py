import csv
import io

import pytest
from hypothesis import example, given
from hypothesis import strategies as st

from data.spreadsheets import Sheet, write_csv


@pytest.mark.parametrize("french", [False, True])
@given(st.text('a=+-@;,\t\n\r" 2', max_size=8))
@example("a;=2+2")
@example("a,=2+2")
@example('a;"=2+2')
def test_text_is_no_formula_whichever_mark_a_spreadsheet_splits_at(french, name):
    text = write_csv(Sheet("t", ["year", name], [[name, 1.5]], [name]), french=french).decode()
    for mark in ",;\t":
        cells = [cell for row in csv.reader(io.StringIO(text, newline=""), delimiter=mark) for cell in row]
        assert not [cell for cell in cells if cell.lstrip().startswith(("=", "+", "-", "@"))]


def test_ordinary_text_and_negative_numbers_are_left_alone():
    sheet = Sheet("t", ["lines; nets", "change"], [["Saint-Louis, 1974", -2.5]])
    assert write_csv(sheet) == b'lines; nets,change\n"Saint-Louis, 1974",-2.5\n'
