"""A table with known values, in any layout, is read back; what is misread is flagged."""

import known_tables as known
import pytest
from hypothesis import given, note, settings
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError
from chipdb.ingest.datasheet import read_datasheet

FEW = settings(max_examples=settings.default.max_examples // 10)


def read(table):
    note(table)
    return read_datasheet("a.txt", f"ZZ1234\nELECTRICAL CHARACTERISTICS\n{table}\n".encode()).rows


def numbers(row):
    return row.min, row.typ, row.max, row.unit


def assert_read_back(rows, table):
    assert len(rows) == len(table.values)
    has_commas = any("," in cell for line in table.lines for cell in line[-4:])
    for row, values in zip(rows, table.values, strict=True):
        assert numbers(row) == values or (has_commas and row.needs_review)


@pytest.mark.parametrize("layout", known.WHOLE_LAYOUTS)
@FEW
@given(table=known.tables())
def test_text_is_read_back(layout, table):
    assert_read_back(read(known.WHOLE_LAYOUTS[layout](table.lines)), table)


@pytest.mark.parametrize("layout", known.LOSSY_LAYOUTS)
@FEW
@given(table=known.tables())
def test_text_that_lost_something_is_right_or_flagged_or_refused(layout, table):
    try:
        rows = read(known.LOSSY_LAYOUTS[layout](table.lines))
    except ChipdbError as error:
        assert "line 3: a table" in str(error)
        return
    for row in rows:
        assert row.needs_review or numbers(row) == table.values[row.place.line - 4]


@settings(max_examples=settings.default.max_examples // 3)
@given(table=known.tables(), data=st.data())
def test_a_pdf_is_read_back(table, data):
    assert_read_back(read_datasheet("a.pdf", data.draw(known.drawn(table.lines))).rows, table)
