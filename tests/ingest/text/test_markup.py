"""Converted text: its markup, its tables, and what the cells mean."""

from importlib.resources import files

import pytest
from builders import choose_row
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError, LimitError
from chipdb.core.records import Basis, Flag, Row, Section
from chipdb.ingest.datasheet import read_datasheet
from chipdb.ingest.meaning.keys import with_key
from chipdb.ingest.text.markup import plain_text

HEADER = "Parameter|Symbol|Conditions|Min|Typ|Max|Unit"
PROTECTOR = ("Overcharge voltage|VCU||4.25|4.3|4.35|V", "Over-discharge voltage|VDL||2.3|2.4|2.5|V")


def read(*lines, heading="Electrical characteristics"):
    text = "\n".join(["# ZZ1234", heading, *(line.replace("|", "\t") for line in lines)])
    return read_datasheet("a.txt", text.encode())


def row_of(line):
    (row,) = read(HEADER, line).rows
    return row


def numbers(row):
    return row.min, row.typ, row.max, row.unit


@pytest.mark.parametrize(
    ("marked_up", "plain"),
    [
        ("V _{CU}", "VCU"),
        ("$V_{DD}$", "VDD"),
        ("V <sub>CU</sub>", "VCU"),
        ("I _Q", "IQ"),
        (r"$2 5 \mu \mathsf { A }$", "25µA"),
        (r"$T _ { \mathsf { A } } { = } 2 5 ^ { \circ } \mathsf { C }$", "TA=25°C"),
        (r"$\mathrm{m} \Omega$", "mΩ"),
        ("4.2¹", "4.2^{1}"),
        ("<b>0&lt;VI</b><br>x", "0<VI\nx"),
        ("OC", "OC"),
        ("_1.2_", "1.2"),
    ],
)
def test_markup(marked_up, plain):
    assert plain_text(marked_up) == plain


def test_tab_pipe_and_html_tables_agree():
    table = [line.split("|") for line in (HEADER, *PROTECTOR)]
    pipes = ["| " + " | ".join(cells) + " |" for cells in (table[0], ["---"] * 7, *table[1:])]
    html = "".join("<tr>" + "".join(f"<td>{c}</td>" for c in cells) + "</tr>\n" for cells in table)
    for text in ("\n".join(pipes), f"<table>{html}</table>"):
        rows = read_datasheet("a.md", text.encode()).rows
        assert [numbers(row) for row in rows] == [(4.25, 4.3, 4.35, "V"), (2.3, 2.4, 2.5, "V")]


def test_a_merged_unit_serves_both_rows_and_a_blank_max_stays_blank():
    html = """<table><tr><td>参数<td>最小值<td>最大值<td>单位
    <tr><td rowspan=2>电流<td>1<td>2<td rowspan="2">mA<tr><td>3<td></table>"""
    rows = read_datasheet("a.md", html.encode()).rows
    assert [numbers(row) for row in rows] == [(0.001, None, 0.002, "A"), (0.003, None, None, "A")]


@pytest.mark.parametrize(
    ("line", "expected", "flags"),
    [
        ("Delay time||||80||mS", (None, 0.08, None, "s"), {Flag.UNIT_REPAIRED}),
        ("Transconductance|gm|||80||mS", (None, 0.08, None, "S"), set()),
        ("Leakage current|||||100|nA", (None, None, 1e-7, "A"), set()),
        ("Offset|||-|0|—|V", (None, 0, None, "V"), set()),
        ("Offset|||/|−40|--|mV", (None, -0.04, None, "V"), set()),
        ("Level||||4.2¹|4.3(1)|V", (None, 4.2, 4.3, "V"), set()),
        ("Level||||4. 137||V", (None, 4.137, None, "V"), {Flag.NUMBER_REPAIRED}),
        ("Level||||4,2||V", (None, 4.2, None, "V"), {Flag.NUMBER_REPAIRED}),
        ("Current|||900.5|1,100||mA", (0.9005, 1.1, None, "A"), set()),
        ("Leakage||||±1|±2|uA", (-2e-6, 1e-6, 2e-6, "A"), set()),
        ("Supply||||2.7V~5.5V||", (2.7, None, 5.5, "V"), set()),
        ("Level|||-1%|3.3|+1%|V", (3.267, 3.3, 3.333, "V"), set()),
        ("Threshold||||45% VIN||V", (None, 45, None, "%VIN"), set()),
        ("High level|||VCC-0.1|||V", (None, None, None, "V"), {Flag.RELATIVE}),
        ("Detect|||-0.12|-0.15|-0.18|V", (-0.12, -0.15, -0.18, "V"), set()),
    ],
)
def test_cells(line, expected, flags):
    row = row_of(line)
    assert (numbers(row), set(row.flags)) == (expected, flags)


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        ("Level|||4.35|4.30|4.25|V", Flag.OUT_OF_ORDER),
        ("Supply current|IDD|||3||V", Flag.UNIT_MISMATCH),
        ("Hysteresis||||250||", Flag.UNIT_MISMATCH),
        ("Limit||||1.5V||A", Flag.UNIT_MISMATCH),
        ("Level||||4 2||V", Flag.UNREAD_CELL),
        ("Level||||1e999||V", Flag.UNREAD_CELL),
        ("On-resistance|RON|||45||mW", Flag.UNIT_REPAIRED),
        ("Switching frequency||||1.2||Hz", Flag.IMPLAUSIBLE),
    ],
)
def test_doubts(line, flag):
    row = row_of(line)
    assert {flag, Flag.NEEDS_REVIEW} <= set(row.flags)
    assert row.notes


def test_micro_read_as_milli_is_in_doubt():
    rows = read(HEADER, *PROTECTOR, "Operating current|IOPE|||3|6|mA").rows
    assert rows[-1].key == "i_operating"
    assert rows[-1].needs_review


@pytest.mark.parametrize(
    ("name", "unit", "key"),
    [
        ("过充电保护延迟时间", "s", "t_overcharge"),
        ("过充电恢复电压", "V", "v_overcharge_release"),
        ("过放电电流检测", "A", "i_overcurrent"),
        ("Charge over-current detection", "A", "i_charge_overcurrent"),
        ("Discharge overcurrent 2 delay time", "ms", "t_overcurrent2"),
        ("Trickle charge threshold", "V", None),
        ("Anything else", "A", None),
    ],
)
def test_the_name_and_the_unit_give_the_key(name, unit, key):
    assert read(HEADER, *PROTECTOR, f"{name}|TCU|||4||{unit}").rows[-1].key == key


def test_a_bare_hysteresis_is_that_of_the_row_above():
    rows = read(HEADER, "输入欠压阈值|VUV|||3.7||V", "迟滞||||300||mV").rows
    assert [row.key for row in rows] == ["v_uvlo", "v_uvlo_hysteresis"]


def test_a_tolerance_is_never_the_quantity():
    row = read(HEADER, *PROTECTOR, "Overcharge release voltage|||-10||10|mV").rows[-1]
    assert (row.key, row.flags) == (None, (Flag.TOLERANCE,))


def test_ratings_two_to_a_line_and_a_maximum_under_min():
    lines = ["VCC.....|4～8V|Temperature.....|-40~+85℃", "OUT: GND-0.3 to VCC+0.3", ""]
    rows = read(*lines, "Parameter|Min|Max|Unit", "BAT|800||mA", heading="极限参数").rows
    assert [(row.min, row.max) for row in rows] == [(4, 8), (-40, 85), (None, None), (None, 0.8)]
    assert {row.section for row in rows} == {Section.ABSOLUTE_MAXIMUM}
    assert [row.flags for row in rows[2:]] == [(Flag.RELATIVE,), (Flag.WRONG_COLUMN,)]


def test_a_row_with_too_many_cells_is_aligned_by_its_unit_and_in_doubt():
    row = read(HEADER, PROTECTOR[0], "Level|VOL|a|b||0.4|0.6|V").rows[1]
    assert numbers(row) == (None, 0.4, 0.6, "V")
    assert row.needs_review


def test_three_headers_in_one_cell():
    rows = read("Parameter|MIN TYP MAX|Unit", "A|4.1 4.2 4.3|V", "B|- 0.3 0.6|V", "C|3|V").rows
    assert [numbers(row) for row in rows[:2]] == [(4.1, 4.2, 4.3, "V"), (None, 0.3, 0.6, "V")]
    assert [row.needs_review for row in rows] == [False, False, True]


def test_lines_run_together_are_parted_and_in_doubt():
    rows = read(HEADER, "Drain||||150 55|500 100|mA uA").rows
    assert [numbers(row) for row in rows] == [(None, 0.15, 0.5, "A"), (None, 55e-6, 1e-4, "A")]
    assert all(row.needs_review for row in rows)


def test_one_limit_beside_two_lines_of_values_is_in_doubt():
    rows = read(HEADER, "Level|||1|2<br>3||V").rows
    assert [(row.typ, row.needs_review) for row in rows] == [(2, True), (3, True)]


@pytest.mark.parametrize(
    ("kind", "name", "value", "unit", "key"),
    [
        ("protector", "Over-voltage detection voltage", 4.3, "V", "v_overcharge"),
        ("charger", "Over-voltage detection voltage", 6.5, "V", "v_ovp"),
        ("protector", "静态电流", 3e-6, "A", "i_operating"),
        ("boost", "静态电流", 3e-6, "A", "i_quiescent"),
        ("charger", "Charge voltage", 4.2, "V", "v_float"),
        ("ldo", "Input-output voltage differential", 0.2, "V", "v_dropout"),
    ],
)
def test_the_kind_of_part_decides_what_a_name_means(kind, name, value, unit, key):
    assert with_key(Row(name=name, typ=value, unit=unit), [kind]).key == key


def test_siblings_inherit_the_only_table():
    variants = ("型号|ZZ1234-A|ZZ1234-B", "过充电压|4.250V|4.300V", "", "电气特性")
    sheet = read(*variants, HEADER, "Voltages|||ZZ1234-B|||", *PROTECTOR, heading="订购须知")
    sibling, own = (choose_row(part, "v_overcharge") for part in sheet.parts)
    assert (numbers(own), own.basis) == ((4.25, 4.3, 4.35, "V"), Basis.PRINTED)
    assert (numbers(sibling), sibling.basis) == ((4.2, 4.25, 4.3, "V"), Basis.INHERITED)


def test_a_device_column_makes_variants():
    sheet = read(
        "Parameter|Device|Min|Max|Unit",
        "Output voltage|ZZ1234-1.8|1.77|1.83|V",
        "|ZZ1234-3.3|3.25|3.35|V",
        "Quiescent current|ZZ1234-1.8/-3.3||10|mA",
    )
    assert {part.name: [row.max for row in part.rows] for part in sheet.parts} == {
        "ZZ1234-1.8": [1.83, 0.01],
        "ZZ1234-3.3": [3.35, 0.01],
    }


def test_a_marked_row_is_not_at_the_tables_temperature():
    legend = "The ● denotes limits over the full temperature range, otherwise TA = 25°C."
    rows = read(legend, HEADER, "Level||●|1||2|V", "Level|||1.2||1.8|V").rows
    assert [row.conditions for row in rows] == ["full temperature range", "TA = 25°C"]


def test_the_example_datasheet():
    content = (files("chipdb.data") / "examples/ex4100.md").read_bytes()
    first, second = read_datasheet("a.md", content).parts
    assert (first.name, first.vendor, first.kinds) == ("EX4100A", "Example Devices", ("protector",))
    assert (first.package, first.markings, first.document.revision) == ("CPC5", ("E41A",), "1.0")
    assert [pin.name for pin in first.pins] == ["VDD", "GND", "GND", "VM", "VM"]
    assert numbers(choose_row(second, "v_overcharge")) == (4.375, 4.4, 4.425, "V")
    assert numbers(choose_row(second, "v_overcharge_release")) == (4.125, 4.2, 4.275, "V")
    assert choose_row(first, "i_short").flags == (Flag.BY_DESIGN,)
    assert not any(row.needs_review for row in first.rows)


def test_no_table_is_an_error_and_no_name_gives_no_part():
    with pytest.raises(ChipdbError, match=r"a\.txt: found no table"):
        read("Just words.")
    text = "\n".join([HEADER, *PROTECTOR]).replace("|", "\t").encode()
    assert not read_datasheet("a.txt", text).parts
    assert [part.name for part in read_datasheet("a.txt", text, part="Mine").parts] == ["Mine"]


def test_a_huge_span_is_refused():
    with pytest.raises(LimitError, match=r"a\.md: too many cells merged into one at line 1"):
        read_datasheet("a.md", b"<table><tr><td colspan=999999999>x</table>")


PIECES = [
    *HEADER.split("|"), "Value", "Part number", "Pin", "Name", "Min (mm)", "ZZ1234A", "ZZ1234B",
    "Overcharge voltage", "Over-discharge voltage", "VCU", "VCU-0.1", "4.2", "-1", "±5", "10%", "0",
    "1~2", "V", "mS", "mA/mA", "", "", "a<br>b", "1<br>2", "$", "4.3±0.1V", "A", "-",
]  # fmt: skip
TABLES = st.lists(st.lists(st.sampled_from(PIECES), max_size=8), max_size=6)


@given(st.lists(st.tuples(st.sampled_from(["", HEADER, "Maximum ratings"]), TABLES), max_size=3))
def test_any_table_gives_rows_that_explain_their_doubts(tables):
    lines = [line for top, rows in tables for line in ("", top, *map("|".join, rows))]
    try:
        rows = read(*lines).rows
    except ChipdbError as error:
        assert "found no table" in str(error)
    else:
        assert all(row.notes for row in rows if row.needs_review)
