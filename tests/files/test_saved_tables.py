"""Tables as people save them."""

import csv
import io
import zipfile
from decimal import Decimal

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core import limits
from chipdb.core.errors import ChipdbError, LimitError
from chipdb.core.units import NUMBER, TIME, VOLTAGE
from chipdb.files.saved_tables import Column, read_table, read_tables

COLUMNS = [
    Column("time", ("时间",)),
    Column("voltage", ("电压",)),
    Column("label", required=False, numeric=False),
]
CLEAN = "time,voltage\n0,4.2\n1.5,3.75\n"


def opened(content):
    return read_table("t.csv", content.encode() if isinstance(content, str) else content, COLUMNS)


def numbers(content):
    table = opened(content)
    return table.values("time", TIME), table.values("voltage", VOLTAGE)


def workbook(fill, rows=(("time", "voltage"), (0, 4.2))):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        sheet = book.add_worksheet("Log")
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        fill(book, sheet)
    return file.getvalue()


def shown_as(value, code):
    return workbook(lambda book, tab: tab.write("B2", value, book.add_format({"num_format": code})))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", "\t"),
        CLEAN.replace(",", " | "),
        "time;voltage\n0;4,2\n1,5;3,75",
        'time,voltage\n0,"4,2"\n"1,5","3,75"',
        "sep=^\ntime^voltage\n0^4.2\n1.5^3.75",
        " TIME , Voltage \n0, 4.2\n\n , \n1.5, 3.75\n,\n",
        '"Bench" log; run 2, cell 1\n\ntime,2024-01-05\n' + CLEAN,
        ",,\n,voltage,,time\n,4.2,,0\n,3.75,note,1.5",
        "time,voltage\n0,4.2,\n1.5,3.75,\n",
        "time,voltage\n0,4.2\n# second run\ntime,voltage\n1.5,3.75",
        f"```csv\n{CLEAN}```\n",
        "time (ms),voltage [mV]\n0,4200\n1500,3750",
        "time_ms,Voltage / mV\n0,4200\n1500,3750",
        '"time\n(ms)",voltage in mV\n0,4200\n1500,3750',
        "time,voltage\nms,(mV)\n0,4200\n1500,3750",
        "time (ms),voltage\n0,4200 mV\n1.5 s,3.75V",
        "时间（秒）,电压 Voltage (mV)\n０,４２００\n1.5,3750",
        "| time | voltage |\n|---|---|\n| 0 | 4.2 |\n| 1.5 | 3.75 |",
        "time,Battery\n,voltage\n0,4.2\n1.5,3.75",
        'time,voltage (mV)\n0,"4,200"\n1.5,"3,750"',
        "time;voltage (mV)\n0;4.200,0\n1,5;3\u00a0750",
        "time;voltage\n0;4,200\n1,500;3,75",
    ],
)
def test_every_spelling_gives_the_clean_numbers(text):
    assert numbers(text) == ([0, 1.5], [4.2, 3.75])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "gbk"])
def test_encodings(encoding):
    table = opened("时间,电压,label\r\n0,4.2,过充电检测电压\r\n".encode(encoding))
    assert table.values("voltage", VOLTAGE) == [4.2]
    assert table.rows[0]["label"].text == "过充电检测电压"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("time;voltage\n0;1,234", r"cell B2: '1,234' could be 1.234 or 1234; write 1,2340 or 1234"),
        ("time;voltage\n0.5;4,2\n1;1,234", "cell B3: '1,234' could be"),
        ("time;voltage\n0,5;1.234", "cell B2: '1.234' could be .* decimal commas"),
        ("time,voltage\n0,4,2", "row 2, cell C2: the row has more cells than the header"),
        ("time,voltage,label\n0,4.2,\n1,5,3.7,", "row 3, cell D3: the row has more cells"),
        ('time,voltage,label\n0,4.2,"a\n1,3.7,b', "row 2: a quotation mark"),
        ("time,voltage\n0,4.2\n\n1,", "row 4, cell B4: the voltage is missing"),
        ("time,voltage\n0,nan", "cell B2: 'nan' is not a number"),
        ("time,voltage\n0,1e999", "cell B2: '1e999' is too large"),
        ("time,voltage\n0,4-Mar", "cell B2"),
        ("time,voltage\n0,04.03.2025", "cell B2"),
        ("time,voltage (mA)\n0,4", "cell B2: '4 mA' is in mA, but a value in V"),
        ("time (ticks),voltage\n0,4", "unknown unit 'ticks'"),
        ("time,volts\n0,4", "row 1: the header lacks voltage; its unknown headings are 'volts'"),
        ("time,voltage,电压\n0,4,3", "cell C1: '电压' names the same column as 'voltage' in B1"),
        ("0,4.2\n", "has no header row; it needs the columns time, voltage"),
        ("time,voltage\n", "no rows below"),
        ("", "t.csv is empty"),
        (b"\xd0\xcf\x11\xe0" + bytes(500), "XLS file or has a password"),
        (b"PK\x03\x04cut short", "damaged"),
    ],
)
def test_refusals_name_the_place_and_the_cause(text, message):
    with pytest.raises(ChipdbError, match=message):
        numbers(text)


def test_rows_count_as_in_a_spreadsheet_and_lines_as_in_an_editor():
    table = opened('sep=,\ntime,voltage,label\n0,4,"two\nlines"\n1,3,\n')
    place = table.rows[1]["voltage"].place
    assert (place.cell, place.line) == ("B3", 5)


def test_a_workbook_cell_is_addressed_with_its_tab():
    assert opened(workbook(lambda *_: None)).rows[0]["voltage"].place.cell == "Log!B2"


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (0.07, "0%", "7%"),
        (0.9355, "0.0%;[Red]-0.0%", "93.55%"),
        (93, '0" %"', "93 %"),
        (4200, '0 "mV"', "4200 mV"),
        (4.275, "[Red]#,##0.0_);(0)", "4.275"),
        (0.1 + 0.2, "General", "0.3"),
        (3e-6, "0.00E+00", "3e-06"),
    ],
)
def test_number_formats_keep_their_meaning(value, code, text):
    assert opened(shown_as(value, code)).rows[0]["voltage"].text == text


def test_a_percent_cell_is_not_scaled_again_by_its_heading():
    content = workbook(
        lambda book, tab: tab.write("A2", 0.5, book.add_format({"num_format": 9})),
        [["soc (%)"], [], [75]],
    )
    assert read_table("c.xlsx", content, [Column("soc")]).values("soc", NUMBER) == [0.5, 0.75]


@pytest.mark.parametrize("code", [14, 58, "d-mmm", "[h]:mm", 'm"月"d"日"'])
def test_a_number_that_became_a_date_is_refused(code):
    with pytest.raises(ChipdbError, match=r"sheet 'Log', row 2, cell B2: .* made a date"):
        opened(shown_as(45720, code))


def test_formulas_give_their_result_or_are_refused():
    def formula(result):
        return workbook(lambda _, tab: tab.write_formula("B2", "=A1", None, result))

    assert numbers(formula(3.3))[1] == [3.3]
    with pytest.raises(ChipdbError, match=r"cell B2: .* error #DIV/0!"):
        opened(formula("#DIV/0!"))
    with pytest.raises(ChipdbError, match="cell B2: the formula has no result"):
        opened(formula(0))


def test_stored_numbers_do_not_settle_a_comma_in_text():
    with pytest.raises(ChipdbError, match="'4,275' could be"):
        numbers(workbook(lambda _, tab: tab.write_row("A3", [1.5, "4,275"])))


def test_a_raised_footnote_is_no_digit():
    def fill(book, tab):
        tab.write_rich_string("B2", "4.2", book.add_format({"font_script": 1}), "1")

    assert opened(workbook(fill)).rows[0]["voltage"].text == "4.2¹"


def test_merged_cells():
    rows = [("time", "voltage", "label"), (0, 4.2), (1, 4.1), (2, 4.0)]
    table = opened(workbook(lambda _, tab: tab.merge_range("C2:C3", "rest"), rows))
    assert [row["label"].text for row in table.rows] == ["rest", "rest", ""]
    with pytest.raises(ChipdbError, match="cell A2: '5' is merged across time and voltage"):
        opened(workbook(lambda _, tab: tab.merge_range("A2:B2", 5)))


def test_several_tabs():
    def fill(book, _, header=("time", "voltage")):
        book.add_worksheet("Notes").write("A1", "time of the test: noon")
        for name in ("Second", "Hidden"):
            tab = book.add_worksheet(name)
            tab.write_row("B3", header)
            tab.write_row("B4", [1, 2])
        tab.hide()

    tables = read_tables("t.xlsx", workbook(fill), COLUMNS)
    assert [table.origin.tab for table in tables] == ["Log", "Second"]
    with pytest.raises(ChipdbError, match="each of 'Log', 'Second'"):
        opened(workbook(fill))


def test_a_note_in_the_last_cell_of_a_worksheet_costs_nothing():
    assert numbers(workbook(lambda _, tab: tab.write("XFD1048576", "x"))) == ([0], [4.2])


@pytest.mark.parametrize("content", [CLEAN * 3, workbook(lambda _, t: t.write_row("A3", range(9)))])
def test_too_many_cells(content, monkeypatch):
    monkeypatch.setattr(limits, "TABLE_CELLS", 12)
    with pytest.raises(LimitError, match="the limit is 12"):
        opened(content)


def repacked(change):
    file = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(shown_as(0.5, "0.0%"))) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as target,
    ):
        for name in source.namelist():
            target.writestr(name, change(name, source.read(name)))
    return file.getvalue()


def test_a_small_file_that_unpacks_too_large(monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 50_000)
    with pytest.raises(LimitError, match="unpacked bytes"):
        opened(repacked(lambda _, xml: xml + b" " * 100_000))


def spell(number, mark, thousands):
    return f"{number:,f}".translate({ord(","): thousands, ord("."): mark})


@given(
    values=st.lists(st.decimals(-(10**7), 10**7, places=3) | st.integers(-9999, 9999).map(Decimal)),
    style=st.sampled_from([(".", ""), (".", ","), (",", ""), (",", " "), (",", "."), (".", "'")]),
    separator=st.sampled_from(",;\t"),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16"]),
)
def test_any_national_style_is_read_right_or_called_ambiguous(values, style, separator, encoding):
    values, text = [Decimal("0.5"), *values], io.StringIO()
    lines = [["time", "voltage"], *([0, spell(value, *style)] for value in values)]
    csv.writer(text, delimiter=separator).writerows(lines)
    try:
        assert numbers(text.getvalue().encode(encoding))[1] == [float(value) for value in values]
    except ChipdbError as error:
        assert style == (",", ".") and "could be" in str(error)


@given(st.binary() | st.text('0123456789.,;"\n\t -+eEmV%').map("time,voltage\n".__add__))
def test_any_text_gives_numbers_or_a_message(content):
    try:
        times, voltages = numbers(content)
    except ChipdbError as error:
        assert "t.csv" in str(error)
    else:
        assert len(times) == len(voltages) > 0


@given(
    member=st.sampled_from(["sheet1.xml", "styles.xml", "Strings.xml", "workbook.xml", ".rels"]),
    at=st.floats(0, 1),
    junk=st.text('0123456789AZ"<>/-e.', max_size=3),
)
def test_any_damaged_workbook_gives_a_table_or_a_message(member, at, junk):
    def change(name, xml):
        cut = int(at * len(xml))
        return xml[:cut] + junk.encode() + xml[cut + 1 :] if name.endswith(member) else xml

    try:
        assert opened(repacked(change)).rows
    except ChipdbError as error:
        assert "t.csv" in str(error)
