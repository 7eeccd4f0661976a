"""A workbook's cell reads as what it shows."""

import io
import zipfile

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError
from chipdb.files.workbook.number_formats import shown_number
from chipdb.files.workbook.reader import read_workbook
from chipdb.ingest.sheets.parameter_sheet import read_sheet

HEADER = ("part", "parameter", "typ", "max", "unit")
STRUCK, SYMBOL = {"font_strikeout": True}, {"font_name": "Symbol"}
RAISED, LOWERED = {"font_script": 1}, {"font_script": 2}
BY_SIZE = '[>=1000000]0.0,," MΩ";[>=1000]0.0," kΩ";0" Ω"'


def workbook(*rows, change=lambda book, tab: None):
    """A cell is a value, a value with its format, or a list of runs."""
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        tab = book.add_worksheet("Parts")
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, list):
                    runs = (book.add_format(run) if isinstance(run, dict) else run for run in cell)
                    tab.write_rich_string(row, column, *runs)
                else:
                    value, style = cell if isinstance(cell, tuple) else (cell, {})
                    tab.write(row, column, value, book.add_format(style))
        change(book, tab)
    return file.getvalue()


def first_cell(content):
    return read_workbook("a.xlsx", content)[0].rows[0][1]


def rewritten(content, *replacements):
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(file, "w") as target:
        for name in source.namelist():
            xml = source.read(name).decode()
            for old, new in replacements:
                xml = xml.replace(old, new)
            target.writestr(name, xml)
    return file.getvalue()


def values(content):
    return [(row.part, row.key, row.typ, row.max) for row in read_sheet("a.xlsx", content).rows]


@pytest.mark.parametrize(
    ("value", "code", "text"),
    [
        (4700, '0.0," kΩ"', "4.7 kΩ"),
        (4700, '#,##0" Ω"', "4700 Ω"),
        (4700, r"0,.0\k", "4.7 k"),
        (1_500_000, '0.00,,"MHz"', "1.5 MHz"),
        (2_200_000, BY_SIZE, "2.2 MΩ"),
        (4700, BY_SIZE, "4.7 kΩ"),
        (47, BY_SIZE, "47 Ω"),
        (-150, '0" mV";-0" mV"', "-150 mV"),
        (-150, '0" V";(0" mV")', "-150 mV"),
        (-150, '0" mV"', "-150 mV"),
        (-2, "0;[Red]0", "-2"),
        (150, '"-"0" mV"', "-150 mV"),
        (0, '0.0;-0.0;"n/a"', "n/a"),
        (5, ";;;", ""),
        (5, '"<"0" µA"', "<5 µA"),
        (25, "0℃", "25 ℃"),
        (0.5, "# ?/?", "0.5"),
        (60, 'General" dB";@', "60 dB"),
        (4.2, "[$-409]0.00_ ", "4.2"),
    ],
)
def test_number_formats(value, code, text):
    assert shown_number(value, code) == text


@pytest.mark.parametrize(
    "code",
    ['0"."0', '0"k"0', '0"000"', "0%%", "[DBNum1]0", "0;0", "[>5]0", '0"V', "0.0,E+0", "0 X"],
)
def test_a_format_that_is_not_understood_is_refused_with_its_cell(code):
    content = workbook(HEADER, ("A1", "x", (-4, {"num_format": code}), "", "V"))
    with pytest.raises(ChipdbError, match=r"sheet 'Parts', row 2, cell C2: .*format"):
        values(content)


def test_a_scaled_resistance_is_not_a_thousand_times_too_large():
    content = workbook(HEADER, ("A1", "r_vms", (4700, {"num_format": '0.0," kΩ"'})))
    assert values(content) == [("A1", "r_vms", 4700, None)]


@pytest.mark.parametrize(
    ("cell", "text"),
    [
        ([STRUCK, "4.25", " 4.3"], "4.3"),
        (["3", STRUCK, "0", " ms"], "3 ms"),
        (["3 ", SYMBOL, "m", "A"], "3 µA"),
        (["45 m", SYMBOL, "W"], "45 mΩ"),
        (("mA", SYMBOL), "µA"),
        (["85 ", RAISED, "o", "C"], "85 °C"),
        (["500", RAISED, "a"], "500^a"),
        (["4.2", LOWERED, "1"], "4.2_1"),
        (["V", LOWERED, "DD"], "VDD"),
        (("45", {"num_format": '@" mV"'}), "45 mV"),
        ('=HYPERLINK("https://example.com/a","AB100")', "AB100"),
    ],
)
def test_lettering(cell, text):
    found = first_cell(workbook([cell]))
    assert (found.text, found.fault) == (text, "")


@pytest.mark.parametrize("cell", [("mV", SYMBOL), ("4", {"font_name": "Wingdings"})])
def test_a_font_that_shows_other_signs_is_a_fault(cell):
    assert "ordinary font" in first_cell(workbook([cell])).fault


def test_what_is_struck_out_or_hidden_is_left_out_and_goes_to_no_other_part():
    content = workbook(
        HEADER,
        ("A1", "v_float", 4.2, (4.25, STRUCK), "V"),
        (("A2", STRUCK), "v_float", 4.35, "", "V"),
        ("", "v_trickle", 2.8, "", "V"),
        ("A3", "v_float", 4.1, "", "V"),
        ("", "v_trickle", 2.9, "", "V"),
        change=lambda _, tab: tab.set_row(4, options={"hidden": True}),
    )
    assert values(content) == [("A1", "v_float", 4.2, None), ("A3", "v_trickle", 2.9, None)]
    assert "rows that were not read: 3, 5" in str(read_sheet("a.xlsx", content).problems[0])


@pytest.mark.parametrize(
    ("style", "fault"), [({"num_format": '0,"k"'}, True), ({"bold": 1}, False)]
)
def test_a_conditional_format_is_a_fault_if_it_changes_the_text(style, fault):
    def change(book, tab):
        rule = {"type": "cell", "criteria": ">", "value": 9, "format": book.add_format(style)}
        tab.conditional_format("A1:A9", rule)

    assert bool(first_cell(workbook([4700], change=change)).fault) == fault


def test_a_calculated_zero_is_a_result_and_a_missing_one_is_not():
    content = rewritten(workbook(["=1-1"]), (' fullCalcOnLoad="1"', ""))
    assert (first_cell(content).text, first_cell(content).fault) == ("0", "")
    assert "no result" in first_cell(rewritten(content, ("<v>0</v>", ""))).fault


@pytest.mark.parametrize(
    "replacements",
    [
        [
            ("schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
            (
                "schemas.openxmlformats.org/officeDocument/2006",
                "purl.oclc.org/ooxml/officeDocument",
            ),
        ],
        [('<family val="2"/>', '<family val="34"/>'), ("</fills>", "<fill/></fills>")],
    ],
)
def test_other_programs_workbooks(replacements):
    content = rewritten(workbook([(0.5, {"num_format": "0%"})]), *replacements)
    assert first_cell(content).text == "50%"


def test_a_merge_of_the_whole_worksheet_costs_nothing():
    merge = '</sheetData><mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'
    assert first_cell(rewritten(workbook(["x"]), ("</sheetData>", merge))).text == "x"


@given(
    st.floats(allow_nan=False),
    st.lists(st.sampled_from([*'0#?.,;%"\\_*@-()[]/ kE+', "[<1]", "[>=-2]", "[Red]", "General"])),
)
def test_any_format_gives_a_text_or_a_message(value, pieces):
    try:
        assert isinstance(shown_number(value, "".join(pieces)), str)
    except ChipdbError as error:
        assert "format" in str(error)
