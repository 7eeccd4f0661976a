"""Families whose members are listed in a table, or named in captions and rows."""

import pytest
from families import (
    DROPOUT,
    HEADER,
    LDO,
    PROTECTOR,
    QUIESCENT,
    electrical,
    limits,
    ordered,
    parts_of,
    table,
)

from chipdb.core.records import Basis
from chipdb.ingest.datasheet import read_datasheet

THRESHOLDS = (
    "Overcharge detection voltage|VCU|3.9 V to 4.4 V|VCU-0.025|VCU|VCU+0.025|V",
    "Overcharge release voltage|VCL|VCL ≠ VCU|VCL-0.05|VCL|VCL+0.05|V",
    "Overcharge release voltage|VCL|VCL = VCU|VCL-0.025|VCL|VCL+0.025|V",
    "Overcharge detection delay time|tCU||tCU×0.8|tCU|tCU×1.2|s",
    "Operating current|IOPE|||3|6|µA",
)
LISTED = (
    "## Product name list",
    table(
        "Product name|Overcharge detection voltage VCU|Overcharge release voltage VCL|Delay code",
        "ZZ2113AA-TB-x|4.280 V|4.080 V|(1)",
        "ZZ2113AB-TB-x|4.250 V|4.250 V|(2)",
    ),
    "Delay times",
    table("Delay code|Overcharge detection delay time tCU", "(1)|1.2 s", "(2)|250 ms"),
)


def test_a_selection_table_and_formulas():
    parts = parts_of(PROTECTOR, *LISTED, electrical(*THRESHOLDS))
    assert limits(parts, "ZZ2113AA-TB-G", "v_overcharge") == [(4.255, 4.28, 4.305)]
    assert limits(parts, "ZZ2113AA", "v_overcharge_release") == [(4.03, 4.08, 4.13)]
    assert limits(parts, "ZZ2113AB-TB-x", "v_overcharge_release") == [(4.225, 4.25, 4.275)]
    assert ordered(parts, "ZZ2113AC-TB-G") == []


def test_an_option_code_points_to_another_table():
    parts = parts_of(PROTECTOR, *LISTED, electrical(*THRESHOLDS))
    assert limits(parts, "ZZ2113AA", "t_overcharge") == [(0.96, 1.2, 1.44)]
    assert limits(parts, "ZZ2113AB", "t_overcharge") == [(0.2, 0.25, 0.3)]


@pytest.mark.parametrize(
    "cell", ["4.30±0.05V", "4.300 ± 0.050 V", "4.30V±50mV", "4.30 +0.05/-0.05V"]
)
def test_a_listed_value_with_its_own_limits(cell):
    listed = table("Part number|Overcharge voltage", f"ZZ2113A|{cell}", "ZZ2113B|4.25V±1%")
    parts = parts_of(PROTECTOR, listed, electrical(*THRESHOLDS[3:]))
    assert limits(parts, "ZZ2113A", "v_overcharge") == [(4.25, 4.3, 4.35)]
    assert limits(parts, "ZZ2113B", "v_overcharge") == [(4.2075, 4.25, 4.2925)]


def test_a_printed_value_beats_a_rounded_summary():
    listed = table("Part number|Overcharge voltage|Package", "ZZ2113|4.3 V|SOT-23-6")
    row = "Overcharge detection voltage|VCU||4.25|4.275|4.3|V"
    (part,) = parts_of(PROTECTOR, listed, electrical(row, THRESHOLDS[-1]))
    found = [(r.typ, r.basis) for r in part.rows if r.key == "v_overcharge"]
    assert found == [(4.275, Basis.PRINTED)]


def test_codes_that_differ_only_in_package_are_one_part():
    lines = [
        f"ZZ6206{letters}-{volts}{packing}|{volts}V|±2%|{package}"
        for letters, package in (("M3", "SOT-223"), ("R", "TO-252"))
        for volts in ("1.8", "3.3")
        for packing in ("", "/TR")
    ]
    listed = table("Part number|Output voltage|Tolerance|Package", *lines)
    parts = parts_of(LDO, listed, electrical(QUIESCENT, DROPOUT))
    assert [part.name for part in parts] == ["ZZ6206-1.8", "ZZ6206-3.3"]
    assert parts[1].packages == ("SOT-223", "TO-252")
    assert limits(parts, "ZZ6206R-3.3/TR", "v_out") == [(3.234, 3.3, 3.366)]


def test_the_bare_name_beside_longer_ones_is_a_part_of_its_own():
    rows = (
        "Shutdown current|ISD|Disabled (ZZ6206)||10|100|nA",
        "Shutdown current|ISD|Disabled (ZZ6206L)||175|300|nA",
    )
    parts = parts_of(LDO, "ZZ6206DBVR ZZ6206LDBVR ZZ6206-33", electrical(*rows, DROPOUT))
    assert limits(parts, "ZZ6206DBVR", "i_shutdown") == [(None, 1e-8, 1e-7)]
    assert limits(parts, "ZZ6206LDBV", "i_shutdown") == [(None, 1.75e-7, 3e-7)]
    assert ordered(parts, "ZZ6206-33") == []


def test_a_row_for_one_of_two_names_in_the_title():
    rows = ("ZZ6207 shutdown current|ISD|||1|2|µA", QUIESCENT, DROPOUT)
    parts = parts_of("ZZ6206/7 low dropout linear regulator", electrical(*rows))
    assert limits(parts, "ZZ6206", "i_shutdown") == []
    assert limits(parts, "ZZ6207", "i_shutdown") == [(None, 1e-6, 2e-6)]


@pytest.mark.parametrize("wording", ["{} devices", "Version {}", "{}档", "ZZ8__{}", "ZZ809{}"])
def test_suffix_letters_in_the_conditions(wording):
    rows = (
        f"Reset threshold|VTH|{wording.format('L')}|4.56|4.63|4.70|V",
        f"Reset threshold|VTH|{wording.format('T')}|3.04|3.08|3.11|V",
        "Supply current|ICC|VCC < 5.5V, L||9|15|µA",
        "Supply current|ICC|VCC < 3.6V, T||6|10|µA",
    )
    parts = parts_of("ZZ809/ZZ810 reset supervisor", "ZZ810TEUR-T", electrical(*rows))
    (part,) = ordered(parts, "ZZ809T")
    assert [row.typ for row in part.rows] == [3.08, 6e-6]


def test_each_table_goes_to_the_part_in_its_caption():
    tables = [
        electrical(f"Output voltage|VOUT||{row}|V", DROPOUT, caption=f"ZZ62XX 系列({name})")
        for name, row in (("ZZ6233", "3.234|3.3|3.366"), ("ZZ6250", "4.9|5|5.1"))
    ]
    parts = parts_of("ZZ62XX low dropout linear regulator", *tables)
    assert {part.name: part.rows[0].typ for part in parts} == {"ZZ6233": 3.3, "ZZ6250": 5}


def test_an_option_that_the_code_adds_picks_its_rows():
    rows = (
        "Regulated output voltage|VREG|ZZ7383-2|4.168|4.2|4.232|V",
        "Regulated output voltage|VREG|ZZ7383-3|4.317|4.35|4.383|V",
        "Termination current ratio|ITERM/IREG||5.6|7.5|9.4|%",
        "Termination current ratio|ITERM/IREG||15|20|25|%",
        "Precondition current ratio|IPREG/IREG||7.5|10|12.5|%",
    )
    key = "Code IPREG/IREG ITERM/IREG\nAC 10 7.5\nAT 10 20\nZZ7383T-2ACI/OT ZZ7383-2ATI/OT"
    parts = parts_of("ZZ7383 Li-ion charge controller", electrical(*rows), key)
    assert limits(parts, "ZZ7383T-2ACI/OT", "termination_ratio") == [(5.6, 7.5, 9.4)]
    assert limits(parts, "ZZ7383-2ATI/OT", "termination_ratio") == [(15, 20, 25)]
    assert len(limits(parts, "ZZ7383-2", "termination_ratio")) == 2


def test_related_parts_are_no_order_codes():
    related = ("## Related parts", "ZZ6206L 10 mA regulator")
    (part,) = parts_of(LDO, "Order ZZ6206ES5.", electrical(QUIESCENT, DROPOUT), *related)
    assert part.order_codes == ("ZZ6206ES5",)


@pytest.mark.parametrize(
    ("file", "code", "key", "values"),
    [
        ("field/md53uxx.pdf", "MD53U33", "v_out", (3.234, 3.3, 3.366)),
        ("field/bq21040.pdf", "BQ21040DBVR", "v_ovp", (6.5, 6.65, 6.8)),
        ("field/tp4067.pdf", "TP4067-4.35V-SOT26-R", "v_float", (4.306, 4.35, 4.394)),
        ("field/mcp73831.pdf", "MCP73831T-2ACI/OT", "termination_ratio", (5.6, 7.5, 9.4)),
        ("field/xt4054.pdf", "XT4054K421MR-G", "v_float", (4.158, 4.2, 4.242)),
    ],
)
def test_vendors_families(datasheets, file, code, key, values):
    parts = read_datasheet(file, (datasheets / file).read_bytes()).parts
    assert limits(parts, code, key) == [values]


def test_usb_types_are_no_variants():
    rows = ("Output voltage|VOUT|Type A|4.9|5|5.1|V", "Output voltage|VOUT|Type C|4.8|5|5.2|V")
    assert len(parts_of("ZZ5328 power bank", electrical(*rows))) == 1


def test_a_strangers_name_left_in_a_caption_takes_no_rows():
    tables = (electrical(QUIESCENT, caption="ZZ6206"), electrical(DROPOUT, caption="ZZ6219"))
    (part,) = parts_of(LDO, *tables)
    assert len(part.rows) == 2


def test_a_code_on_sale_that_the_selection_table_lacks_gets_no_siblings_values():
    listed = table("Part number|Overcharge voltage", "ZZ211300|4.35V", "ZZ211303|4.25V")
    row = "Overcharge detection voltage|VCU||4.3|4.35|4.4|V"
    parts = parts_of(PROTECTOR, listed, electrical(row, THRESHOLDS[-1]), "ZZ211301DSGR Active")
    assert limits(parts, "ZZ211301DSG", "v_overcharge") == []
    assert limits(parts, "ZZ211301DSG", "i_operating") == [(None, 3e-6, 6e-6)]


FLOATS = (
    "Regulated charge voltage|VREG|IOUT = 10 mA|4.08|4.1|4.121|V",
    "Regulated charge voltage|VREG|TA = 25°C|4.179|4.2|4.221|V",
    "Charge current|IREG|RPROG = 10k|90|100|110|mA",
)


@pytest.mark.parametrize(
    "key",
    [
        "Examples:\n\na) ZZ7387-1AAI/ML: 4.10V charger\n\nb) ZZ7387-2CCI/ML: 4.20V charger",
        "Order ZZ7387-1AAI/ML or ZZ7387-2CCI/ML.\n\n"
        + table("Options|VREG|Timer", "1AA|4.10V|off", "2CC|4.20V|on"),
    ],
)
def test_codes_explained_by_examples_or_by_a_table_of_suffixes(key):
    parts = parts_of("ZZ7387 Li-ion charger", electrical(*FLOATS), "## Product identification", key)
    assert limits(parts, "ZZ7387-2CCI/ML", "v_float") == [(4.179, 4.2, 4.221)]


def test_a_row_for_one_package_goes_to_the_codes_in_it():
    rows = (
        "Dropout voltage|VDROP|SOT26 package||70|95|mV",
        "Dropout voltage|VDROP|DFN2020-6 package||80|105|mV",
    )
    listed = table("Part number|Package", "ZZ6206W6-7|SOT26", "ZZ6206FDC-7|DFN2020-6")
    parts = parts_of(LDO, electrical(*rows, QUIESCENT), "## Ordering information", listed)
    assert limits(parts, "ZZ6206FDC-7", "v_dropout") == [(None, 0.08, 0.105)]
    assert len(ordered(parts, "ZZ6206")) == 2


def test_clipped_names_and_two_columns_that_look_alike():
    listed = table("Part number|VBAT(REG)|VOUT(REG)", "ZZ24075|4.2 V|5.5 V", "ZZ24079|4.1 V|5.5 V")
    rows = (
        "Battery charge voltage|VBAT(REG)|('75)|4.16|4.2|4.23|V",
        "Battery charge voltage|VBAT(REG)|('79)|4.059|4.1|4.141|V",
        "Short-circuit threshold|VBAT(SC)||1.6|1.8|2|V",
        "Charge current|ICHG|('79)|90|100|110|mA",
    )
    parts = parts_of("ZZ24075, ZZ24079 Li-ion charger", listed, electrical(*rows))
    assert limits(parts, "ZZ24079", "v_float") == [(4.059, 4.1, 4.141)]
    assert limits(parts, "ZZ24075", "i_charge") == []
    assert [row.typ for row in parts[0].rows if row.symbol == "VBAT(SC)"] == [1.8]


def test_a_chip_listed_for_comparison_only_borrows_the_rows():
    listed = table("Part number|Output voltage", "ZZ6206|3.0V", "ZZ6206L|3.3V", "ZZ6206LX|3.6V")
    parts = parts_of("ZZ6206L low dropout linear regulator", listed, electrical(QUIESCENT, DROPOUT))
    assert [part.rows[0].basis for part in parts] == ["inherited", "printed", "printed"]


def test_a_row_for_one_variant_takes_the_place_of_the_general_one():
    rows = (QUIESCENT, "Quiescent current|IQ|ZZ6206L only||1|2|µA", DROPOUT)
    parts = parts_of("ZZ6206/ZZ6206L low dropout linear regulator", electrical(*rows))
    assert limits(parts, "ZZ6206", "i_quiescent") == [(None, 2e-6, 4e-6)]
    assert limits(parts, "ZZ6206L", "i_quiescent") == [(None, 1e-6, 2e-6)]


@pytest.mark.parametrize(
    ("block", "basis"),
    [
        (
            table("Item|Setting|Accuracy", "Threshold VCU|4.30V|±25mV", "Delay tCU|1.2s|±20%"),
            "derived",
        ),
        ("Overcharge detection voltage 4.30V", "inherited"),
    ],
)
def test_a_lone_parts_nominal_value_from_a_list_or_the_prose(block, basis):
    (part,) = parts_of(PROTECTOR, block, electrical(*THRESHOLDS))
    row = part.rows[0]
    assert (row.min, row.typ, row.max, row.basis) == (4.275, 4.3, 4.325, basis)


def test_a_name_some_lines_above_its_table_and_a_type_that_has_none():
    tables = [
        electrical(
            f"Quiescent current|IQ|||{typical}||µA", caption=f"{name}\n\nZZ6206\n\n(TA = 25°C)"
        )
        for name, typical in (("ZZ6206A18", 8), ("ZZ6206A33", 9), ("ZZ6206K33", 180))
    ]
    parts = parts_of(LDO, *tables)
    assert limits(parts, "ZZ6206K33PG", "i_quiescent") == [(None, 180e-6, None)]
    assert ordered(parts, "ZZ6206K18PG") == []


def test_a_range_of_names():
    rows = (
        "Quiescent current|IQ|ZZ6206N15 to 39||1|2|µA",
        "Quiescent current|IQ|ZZ6206N40 to 46||3|4|µA",
    )
    parts = parts_of(LDO, "Order ZZ6206N30-M5, ZZ6206N42-M5.", electrical(*rows, DROPOUT))
    assert limits(parts, "ZZ6206N30-M5", "i_quiescent") == [(None, 1e-6, 2e-6)]
    assert limits(parts, "ZZ6206N42-M5", "i_quiescent") == [(None, 3e-6, 4e-6)]


def test_the_rest_of_a_variants_table_is_not_for_its_siblings():
    above = "\n\nZZ6206\n\n(TA = 25°C)"
    parts = parts_of(
        LDO,
        electrical(QUIESCENT, caption=f"ZZ6206A18{above}"),
        electrical("Dropout voltage|VDROP|IOUT = 50 mA||400||mV"),
        electrical(QUIESCENT, DROPOUT, caption=f"ZZ6206A33{above}"),
    )
    assert limits(parts, "ZZ6206A18", "v_dropout") == [(None, 0.4, None)]
    assert limits(parts, "ZZ6206A33", "v_dropout") == [(None, 0.2, 0.3)]


def test_a_name_above_the_pages_header_beats_that_of_the_table_before():
    def version(caption, typical):
        return f"{caption}\n\n" + table(HEADER, f"Quiescent current|IQ|||{typical}||µA")

    parts = parts_of(
        "ZZ73XX linear regulator",
        "## Electrical characteristics",
        version("ZZ7335, +3.5V Output Type", 4),
        version("ZZ7350, +5.0V Output Type\n\nRegulators\n\nTa = 25°C", 5),
    )
    assert limits(parts, "ZZ7350", "i_quiescent") == [(None, 5e-6, None)]


def test_names_in_the_column_of_symbols():
    rows = ("Dropout voltage|ZZ62061A|||200||mV", "Dropout voltage|ZZ62062A|||150||mV", QUIESCENT)
    assert limits(parts_of(LDO, electrical(*rows)), "ZZ62062A", "v_dropout") == [(None, 0.15, None)]
