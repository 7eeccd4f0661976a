"""Past a limit comes a refusal that names it, and no input gives another kind of error."""

import re
from contextlib import suppress
from importlib.resources import files
from pathlib import Path

import known_tables as known
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pdfs import HEADER, ROWS, Sheet

from chipdb.core import limits
from chipdb.core.errors import ChipdbError, LimitError
from chipdb.ingest.datasheet import read_datasheet
from chipdb.ingest.pdf import ocr

TABLE = known.tabs([HEADER, *ROWS])
LISTED = "ZZ1234A\t3 V\nZZ1234B\t4 V\nZZ1234C\t5 V"
LISTING = f"ZZ1234\nPart number\tOutput voltage\n{LISTED}\nSpecifications\n"
PDF = Sheet(pageCompression=0).table([HEADER, *ROWS]).pdf()


@pytest.fixture(autouse=True, scope="module")
def no_ocr():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ocr, "is_available", lambda: False)
        yield


@pytest.mark.parametrize(
    ("limit", "value", "content", "what"),
    [
        ("TEXT_BYTES", 100, TABLE, "bytes of text"),
        ("TABLE_CELLS", 50, f"{TABLE}\nWords\n{TABLE}", "table cells up to line 9"),
        ("TABLE_COLUMNS", 6, TABLE, "table columns at line 1"),
        ("TABLE_COLUMNS", 4, known.html([HEADER, *ROWS]), "table columns at line 1"),
        ("DATASHEET_ROWS", 3, TABLE, "rows"),
        ("DATASHEET_ROWS", 10, LISTING + TABLE, "rows over all variants"),
        ("VARIANTS", 2, LISTING + TABLE, "variants"),
        ("PAGE_GLYPHS", 100, PDF, "characters on page 1"),
        ("PAGE_DRAWINGS", 20, PDF, "lines and shapes on page 1"),
        ("PAGE_RULES", 10, PDF, "rules on page 1"),
    ],
    ids=lambda value: value if str(value).isupper() else "",
)
def test_refusals(monkeypatch, limit, value, content, what):
    content = content if isinstance(content, bytes) else content.encode()
    assert read_datasheet("a", content).rows
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(LimitError, match=rf"^a: too many {what}: \d+, and the limit is {value}$"):
        read_datasheet("a", content)


def test_a_long_cell_is_cut_and_in_doubt():
    rows = read_datasheet("a", TABLE.replace("VDD = 3.6 V", "word " * 1000).encode()).rows
    assert [row.needs_review for row in rows] == [False, True, False, False]
    assert len(rows[1].own_conditions) <= limits.CELL_LENGTH


def test_the_manual_states_every_limit():
    manual = (Path(__file__).parents[2] / "docs/limits.md").read_text("utf-8")
    stated = re.findall(r"(?m)\| ([\d,]+) \|$", manual)
    kept = [f"{value:,}" for name, value in vars(limits).items() if name.isupper()]
    assert sorted(stated) == sorted(kept)


PIECES = [
    *HEADER, "\t", "\t", "\n", "\n", "\n\n", "|", "|", "|---|---|", "   ", " ", "<table>",
    "</table>", "<tr>", "<td>", "</td>", "<td rowspan=3>", "<td colspan=2>",
    "<td colspan=300>", "<h2>", "<br>", "<p>", "<!--", "<caption>", "$", "^{1}", "¹", "*",
    "(1)", "●", "Value", "Pin", "Name", "ZZ1234", "ZZ1234A", "ZZ1234B/C", "Part number",
    "Min (mm)", "RPROG (k)", "Marking", "Package", "SOT-23-6", "Absolute maximum ratings",
    "Thermal information", "电气特性", "最小值", "Overcharge voltage", "VCU", "VCU-0.1", "4.2", "1",
    "0", "-1", "±5", "10%", "1,5", "1e99", "٣", "²", "1~2", "V", "mS", "mA/mA", "°C",
    "4.3±0.1V", ".....", ":", "Note 1: guaranteed by design", "=", "\ufffd", "(", ")",
]  # fmt: skip
EXAMPLE = (files("chipdb.data") / "examples/ex4100.md").read_text("utf-8")


def spliced(original, pieces):
    """`original`, with stretches of it replaced by `pieces`."""

    def splice(edits):
        result = original
        for at, length, piece in edits:
            result = result[:at] + piece + result[at + length :]
        return result

    edit = st.tuples(st.integers(0, len(original)), st.sampled_from([0, 1, 1, 3, 20]), pieces)
    return st.lists(edit, min_size=1, max_size=12).map(splice)


SCRAPS = st.lists(st.sampled_from(PIECES), max_size=6).map("".join)
ORIGINALS = [EXAMPLE, LISTING + TABLE, known.html([HEADER, *ROWS]), known.aligned([HEADER, *ROWS])]


def assert_sound_or_refused(content):
    with suppress(ChipdbError):
        sheet = read_datasheet("a", content)
        for row in (*sheet.rows, *(row for part in sheet.parts for row in part.rows)):
            assert row.notes or not row.needs_review
            assert all(abs(v) < float("inf") for v in (row.min, row.typ, row.max) if v is not None)


@given(
    st.one_of(
        st.lists(st.sampled_from(PIECES), max_size=60).map("".join),
        *(spliced(original, SCRAPS) for original in ORIGINALS),
    )
)
def test_any_text_is_read_or_refused(text):
    assert_sound_or_refused(text.encode())


OPERATORS = [b"0", b"9", b"-", b".", b"99999999", b" ", b" 0 0 0 0 0 0 cm ", b" 900 Tz ", b" re f "]


@settings(max_examples=settings.default.max_examples // 2)
@given(spliced(PDF, st.binary(max_size=2) | st.sampled_from(OPERATORS)))
def test_a_damaged_pdf_is_read_or_refused(content):
    assert_sound_or_refused(content)


WORDS = [
    *HEADER,
    "4.2",
    "-",
    "V",
    "mA",
    "Value",
    "Level",
    "Maximum ratings",
    "1",
    "最小值典型值",
    "Note 1:",
]
X, Y = st.integers(4, 56).map(lambda n: 10 * n), st.integers(18, 50).map(lambda n: 5 * n)


@settings(max_examples=settings.default.max_examples // 3)
@given(
    words=st.lists(
        st.tuples(X, Y, st.sampled_from(WORDS), st.sampled_from([2, 6, 9, 30])), max_size=30
    ),
    boxes=st.lists(st.tuples(X, Y, st.integers(0, 300), st.integers(0, 90)), max_size=10),
    rows=st.integers(0, 5),
    ruled=st.booleans(),
    runs_on=st.booleans(),
)
def test_any_drawing_is_read_or_refused(words, boxes, rows, ruled, runs_on):
    sheet = Sheet()
    if rows:
        sheet.table([HEADER, *ROWS][:rows], across=ruled, down=None if ruled else ())
    if runs_on:
        sheet.new_page()
    for word in words:
        sheet.text(*word)
    for x, y, width, height in boxes:
        sheet.canvas.rect(x, 842 - y, width, -height)
    assert_sound_or_refused(sheet.pdf())
