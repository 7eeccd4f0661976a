"""Distributors' lists. The headings are real ones; the parts and their values are made up."""

import csv
import io

import pytest
import xlsxwriter
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError
from chipdb.core.vocabulary import vocabulary
from chipdb.ingest.formats import read_file
from chipdb.ingest.sheets.lists.headings import list_words, read_heading

RDS_ON = "Rds On (Max) @ Id, Vgs"
VDSS = "Drain to Source Voltage (Vdss)"
FIXED, HIGHEST = "Voltage - Output (Min/Fixed)", "Voltage - Output (Max)"


def as_csv(*rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode()


def listed(*rows):
    return read_file("list.csv", as_csv(*rows))[0]


def one_part(cells):
    """The second part only keeps the list from being empty."""
    header = ["MPN", *cells, "Junction temperature"]
    return listed(header, ["QZ1", *cells.values(), ""], ["QZ2", *[""] * len(cells), "0~85°C"])


def values(part):
    return [(r.key, r.min, r.typ, r.max, r.conditions) for r in part.rows]


@pytest.mark.parametrize(
    ("kind", "heading", "cell", "expected"),
    [
        ("", RDS_ON, "28mOhm @ 4A, 4.5V", ("r_ds_on", None, None, 0.028, "ID = 4 A, VGS = 4.5 V")),
        ("IC REG LIN POS", "Voltage Dropout (Max)", "1.7V @ 40mA (Typ)",
         ("v_dropout", None, 1.7, None, "IOUT = 40 mA")),
        ("", "Thermal resistance θJA (°C/W)", "179", ("theta_ja", None, 179, None, "")),
        ("MOSFET P-CH 20V", VDSS, "20 V", ("v_ds_breakdown", -20, None, None, "")),
        ("", VDSS, "20 V", ("v_ds_breakdown", 20, None, None, "")),
        ("", "Vgs(th) (Max) @ Id", "1V @ 250µA", ("v_gs_threshold", None, None, 1, "ID = 250 µA")),
        ("", "Vgs(th) (Max) @ Id", "0.4V (Min)", ("v_gs_threshold", 0.4, None, None, "")),
        ("", "Gate Charge (Qg) (Max) @ Vgs", "9 nC @ 5 V", ("q_gate", None, None, 9, "VGS = 5 V")),
        ("", "Rds On - Drain-Source Resistance", "28 mOhms", ("r_ds_on", None, 0.028, None, "")),
        ("", "不同 Id、Vgs 时导通电阻（最大值）", "28 毫欧 @ 4A，4.5V",
         ("r_ds_on", None, None, 0.028, "ID = 4 A, VGS = 4.5 V")),
        ("场效应管(MOSFET)", "导通电阻(RDS(on))", "41.4mΩ@1.8V,5.6A",
         ("r_ds_on", None, 0.0414, None, "ID = 5.6 A, VGS = 1.8 V")),
        ("mosfet", "Rds(on) at VGS=4.5 V (max) (mΩ)", "28",
         ("r_ds_on", None, None, 0.028, "VGS = 4.5 V")),
        ("功率电子开关", "导通电阻(RDS(on))", "80mΩ", ("r_on_switch", None, 0.08, None, "")),
        ("IC PWR SWITCH N-CHAN", "Voltage - Load", "2.7V ~ 5.5V", ("v_in", 2.7, None, 5.5, "")),
        ("", "Operating Temperature", "-55°C ~ 150°C (TJ)", ("temp_junction", -55, None, 150, "")),
        ("", "工作温度", "-40℃~+85℃@(Ta)", ("temp_operating", -40, None, 85, "")),
        ("", "Operating temperature range (°C)", "-40 to 85",
         ("temp_operating", -40, None, 85, "")),
        ("", "Minimum Operating Temperature", "- 55 C", ("temp_operating", -55, None, None, "")),
        ("", "Voltage Dropout (Max)", "0.4V @ 600mA",
         ("v_dropout", None, None, 0.4, "IOUT = 600 mA")),
        ("", "压差", "1.3V@(800mA)", ("v_dropout", None, 1.3, None, "IOUT = 800 mA")),
        ("ldo", "Iq (typ) (mA)", "0.025", ("i_quiescent", None, 25e-6, None, "")),
        ("ldo", "Iq (typ) (A)", "2.5e-08", ("i_quiescent", None, 25e-9, None, "")),
        ("ldo", "Output Voltage", "3.3V~3.3V", ("v_out", None, 3.3, None, "")),
        ("ldo", "Output Voltage", "1.2V~5V", (None, 1.2, None, 5, "")),
        ("升压型", "开关频率", "1.2MHz", ("f_switch", None, 1.2e6, None, "")),
        ("Buck", "Frequency - Switching", "300kHz ~ 2MHz", (None, 3e5, None, 2e6, "")),
        ("Buck", "Input Voltage", "4.5-16V", ("v_in", 4.5, None, 16, "")),
        ("", "Charge Current - Max", "500mA", ("i_charge_max", None, None, 0.5, "")),
        ("充电芯片", "充电饱和电压", "4.2V", ("v_float", None, 4.2, None, "")),
        ("", "Overcharge detection voltage [V]", "4.28", ("v_overcharge", None, 4.28, None, "")),
        ("保护芯片", "工作电流", "3uA", ("i_operating", None, 3e-6, None, "")),
        ("", "Reset Timeout", "140ms Minimum", ("t_reset", 0.14, None, None, "")),
        ("监控和复位芯片", "阈值电压", "2.93V", ("v_reset", None, 2.93, None, "")),
    ],
)  # fmt: skip
def test_a_cell(kind, heading, cell, expected):
    sheet = one_part({"Category": kind, heading: cell})
    assert (values(sheet.parts[0]), sheet.problems) == ([expected], ())
    assert (sheet.rows[0].basis, sheet.rows[0].flags) == ("listed", ())


@pytest.mark.parametrize(
    ("heading", "cell", "why"),
    [
        (VDSS, "20V, 30V", "is not one value"),
        (VDSS, "20V;30V", "holds several values"),
        (VDSS, "20", "has no unit"),
        (VDSS, "20 A", "is no value in V"),
        (VDSS, "20V~30V", "is a range"),
        (VDSS, "1,200V", "decimals or for thousands"),
        (RDS_ON, "45mΩ@10V;60mΩ@10V", "holds several values"),
        (RDS_ON, "30mOhm @ 5A, 10V, 50mOhm @ 4A, 10V", "holds several values"),
        (RDS_ON, "30mOhm @ 5W", "condition that is not understood"),
        (RDS_ON, "30mOhm @ 4.5V, 10V", "gives VGS twice"),
        ("导通电阻", "80mΩ", "no clear meaning for a part of unknown kind"),
        ("工作电压", "6V", "which end"),
        ("Operating Temperature", "-40°C ~ 125°C (TC)", "another quantity"),
    ],
)
def test_an_ambiguous_cell_is_left_out_and_named(heading, cell, why):
    sheet = one_part({heading: cell})
    (problem,) = sheet.problems
    assert (sheet.parts[0].rows, problem.place.cell) == ((), "B2")
    assert why in problem.message and heading in problem.message


def test_values_that_their_conditions_tell_apart():
    sheet = one_part({"Category": "MOSFETs", "RDS(on)": "28mΩ@4.5V；35mΩ@2.5V"})
    assert [(r.typ, r.conditions) for r in sheet.parts[0].rows] == [
        (0.028, "VGS = 4.5 V"),
        (0.035, "VGS = 2.5 V"),
    ]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ({"Vin (min) (V)": "2", "Vin (max) (V)": "6"}, [("v_in", 2, None, 6, "")]),
        ({"Vout (min) (V)": "3", "Vout (max) (V)": "3"}, [("v_out", None, 3, None, "")]),
        ({FIXED: "3.3V", HIGHEST: "-"}, [("v_out", None, 3.3, None, "")]),
        ({FIXED: "0.8V", HIGHEST: "5V"}, [(None, 0.8, None, 5, "")]),
        ({FIXED: "0.8V", "Output Type": "Adjustable"}, [(None, 0.8, None, None, "")]),
        ({"Iq": "1uA", "Quiescent Current": "2uA"}, []),
    ],
)
def test_columns_of_one_quantity(cells, expected):
    assert values(one_part(cells).parts[0]) == expected


@pytest.mark.parametrize(
    ("cells", "kinds"),
    [
        ({"Description": "IC BATT CHG LI-ION 1CELL SOT23-5"}, ("charger",)),
        ({"Function": "Battery Protection"}, ("protector",)),
        ({"Topology": "Boost", "Category": "Buck, Boost converters"}, ("boost",)),
        ({"功能类型": "降压型"}, ("buck",)),
        ({"Description": "IC REG LINEAR 3.3V 600MA"}, ("ldo",)),
        ({RDS_ON: "28mOhm"}, ("mosfet",)),
        ({"Product Category": "Supervisory Circuits"}, ("supervisor",)),
        ({"Description": "Load switch with a 20 mΩ MOSFET"}, ("load_switch",)),
        ({"Description": "Timer"}, ()),
    ],
)
def test_kinds(cells, kinds):
    assert one_part(cells).parts[0].kinds == kinds


def test_name_vendor_package_and_the_columns_that_are_not_understood():
    link = '=HYPERLINK("https://example.com/qz","QZ2301")'
    case = '8-SOIC (0.154", 3.90mm Width)'
    sheet = listed(
        [
            "DK Part #",
            "Mfr Part #",
            "Mfr",
            "Price",
            "Package",
            "Package / Case",
            VDSS,
            "FET Feature",
        ],
        ["1-ND", link, "Example Semi", "0.1", "Tape & Reel (TR)", case, "20 V", "Logic"],
        ["2-ND", link, "Example Semi", "0.2", "Cut Tape (CT)", case, "20 V", "Logic"],
    )
    (part,) = sheet.parts
    assert (part.name, part.vendor, part.packages) == ("QZ2301", "Example Semi", ("8-SOIC",))
    assert [*map(str, sheet.problems)] == ["cell H1: columns that were not read: 'FET Feature'"]


def test_a_part_that_is_listed_twice_keeps_only_what_agrees():
    sheet = listed(["MPN", VDSS, "Qg"], ["QZ1", "20V", "5nC"], ["QZ1", "30V", "5nC"])
    assert values(sheet.parts[0]) == [("q_gate", None, 5, None, "")]
    assert "listed twice" in sheet.problems[0].message


def test_a_vendors_workbook():
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        tab = book.add_worksheet()
        tab.write("A1", "Linear regulators")
        tab.write_row("A3", ["Product or Part number", "Iout (max) (A)", "Vin (max) (V)"])
        tab.write_row("A4", ['=HYPERLINK("https://example.com","QL7")', 0.2])
        tab.write("C4", 45720, book.add_format({"num_format": "d-mmm"}))
    (sheet,) = read_file("list.xlsx", file.getvalue())
    assert (sheet.parts[0].name, values(sheet.parts[0])) == (
        "QL7",
        [("i_out_max", None, None, 0.2, "")],
    )
    assert "made a date" in sheet.problems[0].message


def test_a_sheet_with_a_misspelt_heading_is_not_taken_for_a_list():
    with pytest.raises(ChipdbError, match="the header lacks parameter"):
        listed(["part", "paramter", "typ", "unit"], ["QZ1", "v_float", "4.2", "V"])


def test_every_heading_in_the_data_is_found_again():
    for entry in list_words()["values"]:
        assert {entry["key"], *entry.get("marked", {}).values()} <= {*vocabulary().terms}
        for name in entry["names"]:
            assert entry["key"] in [meaning.key for meaning in read_heading(name).meanings], name


PIECES = [*"0159.,;~@()-+ =e", "V", "mA", "mOhm", "°C", " to ", "(Max)", "(TJ)", "VGS", "e999"]


@given(
    st.sampled_from([RDS_ON, VDSS, FIXED, "工作温度", "Vin ", "Rds(on) @ "]),
    *[st.lists(st.sampled_from(PIECES), max_size=size).map("".join) for size in (2, 12)],
)
def test_any_cell_is_read_or_named(heading, tail, cell):
    sheet = one_part({heading + tail: cell})
    assert sheet.parts[0].rows or sheet.problems or not cell.strip("- ")


@pytest.mark.parametrize(
    ("channel", "sign"),
    [("P-Channel", -1), ("2 P-Channel (Dual)", -1), ("1个P沟道", -1), ("N and P-Channel", 1)],
)
def test_the_sign_keeps_a_fets_channel(channel, sign):
    sheet = one_part({"FET Type": channel, VDSS: "30 V", "Vgs(th) (Max)": "1.3V", "Qg": "9 nC"})
    assert values(sheet.parts[0]) == [
        ("v_ds_breakdown", 30 * sign, None, None, ""),
        ("v_gs_threshold", None, None, 1.3 * sign, ""),
        ("q_gate", None, 9, None, ""),
    ]
