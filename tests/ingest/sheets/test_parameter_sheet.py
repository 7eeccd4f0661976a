"""Parameter sheets."""

import csv
import io
from decimal import Decimal

import pytest
import xlsxwriter
from builders import choose_row
from hypothesis import given
from hypothesis import strategies as st

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Basis, Flag, Section
from chipdb.ingest.sheets.parameter_sheet import read_sheet

HEADER = "part,parameter,min,typ,max,unit"


def read(text, **options):
    return read_sheet("s.csv", text.encode(), **options)


def one_row(cells):
    (row,) = read(f"{HEADER}\nP1,{cells}").rows
    return row


def values(row):
    return row.min, row.typ, row.max, row.unit


def as_workbook(lines):
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "strings_to_numbers": True}) as book:
        sheet = book.add_worksheet("Parts")
        for number, line in enumerate(lines):
            sheet.write_row(number, 0, line)
    return file.getvalue()


def test_many_parts_with_the_cell_of_each_value():
    sheet = read(
        f"{HEADER},conditions,kind,package,vendor\n"
        "P1,v_overcharge,4250,4300,4350,mV,VDD = 3.6 V,Protector,SOT23-6,Acme\n"
        "C1,v_float,4.158,4.2,4.242,V,,charger + boost,SOP8,\n"
        "\n"
        "p1,r_on,,45,,mΩ,,,DFN-6,\n"
    )
    protector, charger = sheet.parts
    assert (protector.name, protector.vendor, protector.kinds) == ("P1", "Acme", ("protector",))
    assert protector.packages == ("SOT23-6", "DFN-6")
    assert charger.kinds == ("charger", "boost")
    threshold, resistance = protector.rows
    assert values(threshold) == (4.25, 4.3, 4.35, "V")
    assert (threshold.printed.typ, threshold.printed.unit) == ("4300", "mV")
    assert threshold.parsed_conditions[0].low == 3.6
    assert [threshold.place.cell, resistance.place.cell] == ["C2:E2", "D5"]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "gbk"])
def test_a_chinese_sheet(encoding):
    text = (
        "锂电保护芯片参数表\r\n型号,参数名称,最小值,典型值,最大值,单位,测试条件,类型\r\n"
        "P1,过充电检测电压,4.25,4.30,4.35,V,,锂电保护\r\n,工作电流,--,3,6,μA,TA=25℃,\r\n"
    )
    (part,) = read_sheet("参数.csv", text.encode(encoding)).parts
    assert part.kinds == ("protector",)
    assert values(choose_row(part, "v_overcharge")) == (4.25, 4.3, 4.35, "V")
    assert values(choose_row(part, "i_operating")) == (None, 3e-6, 6e-6, "A")


@pytest.mark.parametrize(
    "name",
    ["v_overcharge", "V_Overcharge", "VCU", "过充电检测电压", "过充保护电压", "Overcharge voltage"],
)
def test_a_parameter_is_a_key_a_symbol_or_a_name(name):
    assert one_row(f"{name},4.25,4.3,4.35,V").key == "v_overcharge"


def test_a_name_is_read_by_the_kind_and_the_section():
    sheet = read(
        f"{HEADER},kind,section\n"
        "L1,Operating current,,2,,uA,ldo,\n"
        "L1,Supply voltage,,,7,V,,Absolute maximum ratings\n"
    )
    current, rating = sheet.rows
    assert current.key != "i_operating"
    assert (rating.key, rating.section) == ("v_in_max", Section.ABSOLUTE_MAXIMUM)


def test_the_kind_is_found_from_the_parameters():
    sheet = read(f"{HEADER}\nP1,v_overcharge,,4.3,,V\nP1,v_overdischarge,,2.4,,V")
    assert sheet.parts[0].kinds == ("protector",)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("r_on,,45mΩ,,", (None, 0.045, None, "Ω")),
        ("Insulation,,45MΩ,,", (None, 4.5e7, None, "Ω")),
        ("r_on,,45,,m Ω", (None, 0.045, None, "Ω")),
        ("r_on,,45,,mohm", (None, 0.045, None, "Ω")),
        ("r_vmd,,1.05,,K\u2126", (None, 1050, None, "Ω")),
        ("i_operating,3uA,4\u00b5A,5\u03bcA,", (3e-6, 4e-6, 5e-6, "A")),
        ("Leakage,NA,2,,nA", (None, 2e-9, None, "A")),
        ("ESD,,,2KV,", (None, None, 2000, "V")),
        ("r_vms,1R2,10R,4k7,", (1.2, 10, 4700, "Ω")),
        ("Pull-up,1R2,10R,4k7,", (1.2, 10, 4700, "Ω")),
        ("Pull-up,4k7,10k,22,kΩ", (4700, 10_000, 22_000, "Ω")),
        ("v_overcharge,4250 mV,4.3,4.35 V,V", (4.25, 4.3, 4.35, "V")),
        ("temp_shutdown,125℃,130 °C,135oC,", (125, 130, 135, "°C")),
        ("Offset,-,0,—,V", (None, 0, None, "V")),
        ("Offset,/,\u221240,n/a,mV", (None, -0.04, None, "V")),
        ("v_float,,４．２,,V", (None, 4.2, None, "V")),
        ("v_float,4.1¹,4.2(1),4.3 V (2),V", (4.1, 4.2, 4.3, "V")),
        ("v_in,2.7V~5.5V,,,", (2.7, None, 5.5, "V")),
        ("v_in,,,4～8V,", (4, None, 8, "V")),
        ("temp_operating,-40~+85℃,,,", (-40, None, 85, "°C")),
        ("Pin voltage,-0.3,,VCC+0.3,V", (-0.3, None, None, "V")),
        ("Transconductance,,80,,mS", (None, 0.08, None, "S")),
        ("efficiency,,93%,,%", (None, 93, None, "%")),
        ("PSRR,60 dB,70,,dB", (60, 70, None, "dB")),
        ("Cells,,2,,", (None, 2, None, "")),
    ],
)
def test_values(cells, expected):
    assert values(one_row(cells)) == expected


@pytest.mark.parametrize(
    ("cells", "flags"),
    [
        ("t_overcharge,,80,,mS", {Flag.UNIT_REPAIRED}),
        ("Blanking,,80 mS,,", {Flag.UNIT_REPAIRED}),
        ("v_charger_detect,-0.12,-0.15,-0.18,V", set()),
        ("v_overcharge,4.35,4.30,4.25,V", {Flag.OUT_OF_ORDER, Flag.NEEDS_REVIEW}),
        ("i_operating,,3,,mA", {Flag.IMPLAUSIBLE, Flag.NEEDS_REVIEW}),
        ("Reset voltage,,3,,mA", {Flag.UNIT_MISMATCH, Flag.NEEDS_REVIEW}),
        ("Pin voltage,GND-0.3 to VCC+0.3,,,V", {Flag.RELATIVE}),
    ],
)
def test_flags(cells, flags):
    assert set(one_row(cells).flags) == flags


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        ("Inductance,,11.5uH;12.5uH,,", "D2: '11.5uH;12.5uH' is not one number"),
        ("v_float,nan,,,V", "C2: 'nan' is not a number"),
        ("v_float,,inf,,V", "D2: 'inf' is not a number"),
        ("v_float,,,1e999,V", "E2: '1e999 V' is too large"),
        ("PSRR,,,1e999,dB", "E2: '1e999' is too large"),
        ("v_float,,4k7,,", "D2: '4k7'"),
        ("Reset voltage,,10R,,", "D2: '10R'"),
        ("Reset,,1R2,,V", "D2: '1R2' does not go with the unit V"),
        ("v_float,,4.2,,A", "D2: '4.2 A' is in A, but a value in V is needed"),
        ("v_float,,4.2,,", "D2: '4.2' has no unit"),
        ("Drain,,5,,MA", "D2: .*unknown unit 'MA'"),
        ("Level,1 V,2 A,,", "D2: '2 A' does not go with the row's other value, in V"),
        ("v_in,,2.7~5.5,,V", "D2: .* not one number"),
        ("v_in,,4-Mar,,V", "D2"),
        ("Swing,,10³,,V", "D2"),
        ("v_float,#VALUE!,,,V", "C2"),
        ('v_float,,"4,275",,V', "D2: '4,275' could be 4.275 or 4275"),
        (",,4.2,,V", "B2: the parameter is missing"),
    ],
)
def test_refusals_name_file_row_and_cell(cells, message):
    with pytest.raises(ChipdbError, match=f"^s.csv, row 2, cell {message}"):
        one_row(cells)


def test_a_bad_cell_stores_nothing(cli, tmp_path):
    text = f"{HEADER}\nL1,Inductance,,10,,uH\nL2,Inductance,,11.5uH;12.5uH,,\n"
    (tmp_path / "coils.csv").write_text(text)
    cli("init", "--empty", "--db", "x.db")
    refusal = cli("ingest", "coils.csv", "--db", "x.db", status=2)
    assert "coils.csv, row 3, cell D3" in refusal.stderr
    assert cli("parts", "--db", "x.db", "--format", "json").rows == []


def test_a_unit_or_a_value_is_never_taken_from_the_row_above():
    first = f"{HEADER}\nP1,v_overcharge,4.25,4.3,4.35,V\n"
    assert read(first + "P1,v_overdischarge,2.3,2.4,,V").rows[1].max is None
    with pytest.raises(ChipdbError, match=r"cell D3: '2\.4' has no unit"):
        read(first + "P1,v_overdischarge,,2.4,,")


def test_units_in_headings():
    assert values(read("part,parameter,typ (mV)\nP1,v_float,4200").rows[0])[1] == 4.2
    with pytest.raises(ChipdbError, match="cell D2: the unit is V, but the heading of typ says mV"):
        read("part,parameter,typ (mV),unit\nP1,v_float,4200,V")


def test_derived_rows_belong_to_the_part_only():
    sheet = read(f"{HEADER}\nP1,v_overcurrent,,150,,mV\nP1,r_on,,80,,mΩ")
    trip = choose_row(sheet.parts[0], "i_overcurrent")
    assert (trip.typ, trip.basis) == (1.875, Basis.DERIVED)
    assert len(sheet.rows) == 2


def test_a_users_note_does_not_make_a_row_vanish():
    sheet = read(f"{HEADER},notes\nP1,i_overcurrent,,3,,A,derived as in the app note")
    assert choose_row(sheet.parts[0], "i_overcurrent").typ == 3


def test_what_is_left_out_is_reported():
    sheet = read(
        "part,parameter,min,typ,maxx,unit\nP1,Thresholds,,,,\n"
        "P1,v_overcharge_relase,,4.1,4.2,V\nP1,r_on,,,50,mΩ"
    )
    assert [row.key for row in sheet.rows] == [None]
    assert [str(problem) for problem in sheet.problems] == [
        "cell E1: columns that were not read: 'maxx'",
        "cell B3: 'v_overcharge_relase' is stored without a key. "
        "Did you mean v_overcharge_release?",
        "cell B4: r_on has no value",
    ]


def test_the_part_option():
    assert read("parameter,typ,unit\nv_float,4.2,V", part="C1").parts[0].name == "C1"
    with pytest.raises(ChipdbError, match="the header lacks part"):
        read("parameter,typ,unit\nv_float,4.2,V")
    with pytest.raises(ChipdbError, match="names its own parts"):
        read(f"{HEADER}\nP1,v_float,,4.2,,V", part="C1")


def test_two_vendors_of_one_name_are_not_mixed():
    with pytest.raises(ChipdbError, match="cell G3: the vendor is 'B', but 'A' in G2"):
        read(f"{HEADER},vendor\nP1,v_float,,4.2,,V,A\nP1,v_float,,4.35,,V,B")


def test_a_row_marked_as_inherited_or_doubted_stays_so():
    sheet = read(f"{HEADER},basis,flags\nP1,v_float,,4.2,,V,inherited,ocr; needs_review")
    (row,) = sheet.rows
    assert (row.key, row.basis, row.needs_review) == ("v_float", Basis.INHERITED, True)
    with pytest.raises(ChipdbError, match="cell G2: 'guessed' is none of printed, inherited"):
        read(f"{HEADER},basis\nP1,v_float,,4.2,,V,guessed")


UNITS = {"V": 0, "mV": -3, "uA": -6, "nA": -9, "kΩ": 3, "MΩ": 6, "mΩ": -3, "ms": -3, "pF": -12}
limits = st.lists(st.none() | st.decimals(-9999, 9999, places=4), min_size=3, max_size=3)


@given(
    rows=st.lists(
        st.tuples(limits.filter(any), st.sampled_from(list(UNITS)), st.booleans()),
        min_size=1,
        max_size=4,
    ),
    order=st.permutations(range(6)),
    saved_as=st.sampled_from(["xlsx", ",.", ";,", "\t.", ",,"]),
)
def test_no_digit_is_lost_however_a_sheet_is_saved(rows, order, saved_as):
    mark = "," if saved_as.endswith(",") else "."
    lines = [HEADER.split(",")]
    for numbers, unit, in_cells in rows:
        cells = [
            "" if n is None else f"{n:f}".replace(".", mark) + unit * in_cells for n in numbers
        ]
        lines.append(["P1", "Anything", *cells, "" if in_cells else unit])
    lines = [[line[column] for column in order] for line in lines]
    text = io.StringIO()
    csv.writer(text, delimiter=saved_as[0]).writerows(lines)
    content = as_workbook(lines) if saved_as == "xlsx" else text.getvalue().encode()
    assert [values(row)[:3] for row in read_sheet("s", content).rows] == [
        tuple(None if n is None else float(n * Decimal(10) ** UNITS[unit]) for n in numbers)
        for numbers, unit, _ in rows
    ]


pieces = [*"0123456789.,;-+~ eEkRmVAS%Ω()¹×", "VCC", " to ", "999", "dB", "nan", "℃"]
cell = st.lists(st.sampled_from(pieces), max_size=5).map("".join) | st.text(max_size=4)


@given(
    name=st.sampled_from(["v_float", "r_on", "t_short", "efficiency", "Delay", "VCU"]) | cell,
    cells=st.tuples(cell, cell, cell, st.sampled_from(["", "V", "mS", "k", "dB"]) | cell),
)
def test_any_row_gives_finite_numbers_or_a_message(name, cells):
    text = io.StringIO()
    csv.writer(text).writerows([HEADER.split(","), ["P1", name, *cells]])
    try:
        sheet = read(text.getvalue())
    except ChipdbError as error:
        assert str(error).startswith("s.csv")
    else:
        assert all(abs(v) < float("inf") for v in values(sheet.rows[0])[:3] if v is not None)
