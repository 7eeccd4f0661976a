"""The board of `lamp`, changed in the ways that designers draw theirs."""

import pytest
from boards import footprint, two_pins
from lamp import BOARD, BOOST, FIVE, one


def resistor(value, ref="R1", name=""):
    return two_pins(ref, value, "PROG", "GND", name)


def with_exposed_pad(feedback="PLUS"):
    pads = f"1=GND 2=PROG 3=GND 4=VBUS 5=PLUS 6={feedback} 7=A 8=B 9=GND"
    return footprint("U1", "CH4100", pads, "Package_SO:SOIC-8-1EP_3.9x4.9mm")


@pytest.mark.parametrize(
    ("value", "verdicts"),
    [("1k96", ["fail", "pass"]), ("2k", ["pass", "pass"]), ("68k", ["pass", "fail"])],
)
def test_a_printed_range_of_resistors_decides(check, value, verdicts):
    result = check(U1=with_exposed_pad(), R1=resistor(value))
    names = ("charge_current", "least_charge_current")
    assert [one(result, name).worst_case for name in names] == verdicts


@pytest.mark.parametrize("value", ["0R", "100R"])
def test_a_far_too_small_resistor_fails(check, value):
    assert one(check(R1=resistor(value)), "charge_current").worst_case == "fail"


def test_a_charger_without_a_resistor_is_held_against_the_cell(check):
    result = check({"cell.capacity": "1 Ah"}, U1=BOARD["U1"].replace("CH4000", "CH4200"))
    assert one(result, "cell_current").margin == pytest.approx(1 - 2.2)


def test_a_resistor_on_the_feedback_pin_leaves_the_float_voltage_open(check):
    raised = {"U1": with_exposed_pad("FB"), "R8": two_pins("R8", "50k", "FB", "PLUS")}
    assert one(check(U1=with_exposed_pad()), "float_voltage").worst_case == "pass"
    assert one(check(**raised), "float_voltage").worst_case == "unknown"
    assert one(check({"U1.v_float": "4.35 V"}, **raised), "float_voltage").worst_case == "fail"


def test_two_chargers_add_up(check):
    second = {
        "U5": footprint("U5", "CH4000", "1=L2 2=GND 3=PLUS 4=VBUS 5=P2", FIVE),
        "R9": two_pins("R9", "10k", "P2", "GND"),
    }
    settings = {"cell.capacity": "150 mAh", "i_supply": "150 mA"}
    for given, verdict in (settings, "unknown"), (settings | {"i_others": "100 mA"}, "fail"):
        result = check(given, **second)
        for name in ("cell_current", "supply_current"):
            assert one(result, name, "U1").worst_case == verdict


def test_a_fet_that_switches_a_resistor_is_tried_both_ways(check):
    result = check(
        R9=two_pins("R9", "2k", "PROG", "X"), Q9=footprint("Q9", "FET", "1/G=IO 2/S=GND 3/D=X")
    )
    found = {o.setting: o.worst_case for o in result.outcomes if o.check == "charge_current"}
    assert found == {"": "unknown", "Q9 open": "pass", "Q9 closed": "fail"}  # 1.67 kΩ
    assert [chip["r_prog"] for chip in result.chips() if chip["ref"] == "U1"] == [None]


@pytest.mark.parametrize(
    ("ref", "name"),
    [("RPROG1", ""), ("R_prog", ""), ("REF**", "lib:R0603"), ("U$1", "RESC1608X55N")],
)
def test_imported_names(check, ref, name):
    charger = BOARD["U1"].replace(FIVE, "SOT95P270X145-5N")
    chips = check(U1=charger, R1=resistor("4k7", ref, name)).chips()
    assert [chip["r_prog"] for chip in chips if chip["ref"] == "U1"] == [4700]


@pytest.mark.parametrize("pads", ["A=SW C=+5V", "1=SW 2=+5V"])
def test_a_diode_of_another_library_leads_to_the_output(check, pads):
    chips = check(**BOOST | {"D1": footprint("D1", "SS14", pads, "lib:SMA")}).chips()
    assert [chip["r_top"] for chip in chips if chip["ref"] == "U4"] == [4e5]


@pytest.mark.parametrize(("top", "name"), [("2M", "highest_output"), ("100k", "conversion")])
def test_a_boost_that_is_set_to_what_it_cannot_give_fails(check, top, name):
    result = check(**BOOST | {"R4": two_pins("R4", top, "+5V", "FB")})
    assert one(result, name).worst_case == "fail"
    assert one(check(**BOOST), name).worst_case == "pass"


@pytest.mark.parametrize(
    ("value", "pads", "verdict"),
    [
        ("NF8100", "1=MINUS 2=D 3=GND 4=OC 5=D 6=OD", "pass"),
        ("NF8100", "1/S=MINUS 2/D=D 3/S=GND 4/G=OD 5/D=D 6/G=OC", "fail"),
        ("ZZ8300", "1=D 2=MINUS 3=MINUS 4=OD 5=OC 6=GND 7=GND 8=D", "pass"),
        ("NF8100", "1=MINUS 2=OD 3=D 4=GND 5=OC 6=D", "unknown"),
        ("PF8200", "1=MINUS 2=D 3=GND 4=OC 5=D 6=OD", "fail"),
    ],
    ids=["usual", "gates swapped", "eight pads", "not usual", "P-channel"],
)
def test_the_fets_of_a_protector(check, value, pads, verdict):
    assert one(check(Q1=footprint("Q1", value, pads)), "protector_wiring").worst_case == verdict


def test_a_protector_under_a_shorter_name_whose_supply_is_called_bat(check):
    result = check(U2=BOARD["U2"].replace("PR1000", "PR1100A"))
    assert one(result, "protector_wiring").worst_case == "pass"


@pytest.mark.parametrize(
    ("holder", "verdict"), [("9V", "unknown"), ("LiPo 2S", "unknown"), ("18650", "pass")]
)
def test_a_cell_is_guessed_only_where_the_board_shows_one(check, holder, verdict):
    alone = dict.fromkeys(BOARD, "") | {
        "J2": two_pins("BT1", holder, "+BATT", "GND"),
        "U3": BOARD["U3"].replace("PLUS", "+BATT"),
    }
    assert one(check(**alone), "highest_input").worst_case == verdict
    assert one(check({"U3.cell.v_max": "9 V"}, **alone), "highest_input").worst_case == "fail"


def test_usb_is_not_taken_for_five_volts_where_a_chip_can_ask_for_more(check):
    result = check(
        J1=footprint("J1", "USB-C", "A1=GND A4=VBUS A5=CC1"),
        U9=footprint("U9", "ZZ224", "1=A 2=B 3=C 4=E 5=F 6=GND 7=CC1 8=G"),
    )
    assert one(result, "highest_input", "U1").worst_case == "unknown"


def test_an_unknown_regulator_on_the_cell_may_empty_it(check):
    settings = {"cell.capacity": "5 Ah"}
    unknown = {
        "U3": BOARD["U3"].replace("LD2000", "ZZ9999"),
        "C1": two_pins("C1", "1u", "PLUS", "GND"),
    }
    assert one(check(settings), "shelf_life").worst_case == "pass"
    assert one(check(settings, **unknown), "shelf_life").worst_case == "unknown"


@pytest.mark.parametrize("pads", ["3=PLUS 5=PROG", "3=+BATT 5=PROG 6=A 7=B 8=C"])
def test_an_unknown_charger_is_named_though_its_supply_has_no_name(check, pads):
    result = check(
        J1=BOARD["J1"].replace("VBUS", "N1"),
        U1=footprint("U1", "ZZ4000", f"1=LED 2=GND 4=N1 {pads}"),
        C1=two_pins("C1", "1u", "PLUS", "GND"),
    )
    assert one(result, "catalogue").refs == ("U1",)


@pytest.mark.parametrize("library", ["usb_lamp", "battery", "led_badge", "Power_Switch"])
def test_the_name_of_a_library_hides_no_part(check, library):
    charger = BOARD["U1"].replace(FIVE, f"{library}:SOT-23-5")
    chips = check(U1=charger, R1=resistor("4k7", name=f"{library}:0603")).chips()
    assert [chip["r_prog"] for chip in chips if chip["ref"] == "U1"] == [4700]
