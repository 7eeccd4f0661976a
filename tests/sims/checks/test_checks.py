"""Whole boards of invented chips. Expected figures are worked out from the rows below."""

from dataclasses import replace
from pathlib import Path

import pytest
from boards import footprint, pcb, two_pins

import chipdb
from chipdb.core.records import Datasheet, Pin
from chipdb.ingest.formats import read_file
from chipdb.sims.checks.rules import checks, facts

SHEET = """part,parameter,min,typ,max,unit,conditions,kind,package
CH4000,v_float,4.16,4.2,4.24,V,,charger,SOT-23-5
CH4000,i_charge,450,500,550,mA,RPROG = 2k,,
CH4000,i_charge,90,100,110,mA,RPROG = 10k,,
CH4000,i_charge_max,,,500,mA,,,
CH4000,prog_gain,,1000,,V,,,
CH4000,termination_ratio,8,10,12,%,,,
CH4000,v_in,4.25,,6.5,V,,,
CH4000,i_battery_sleep,0.1,0.5,1,µA,supply open,,
CH4000,i_battery_sleep,0.1,1,2,µA,supply grounded,,
PR1000,v_overcharge,4.25,4.3,4.35,V,,protector,SOT-23-6
PR1000,v_overcurrent,120,150,180,mV,,,
PR1000,i_operating,1,3,6,µA,,,
NF8000,r_ds_on,15,20,30,mΩ,VGS = 2.5 to 4.5 V,mosfet,SOT-23-6
LD2000-33,v_out,3.234,3.3,3.366,V,,ldo,SOT-23-5
LD2000-33,v_in,2,,4.5,V,,,
LD2000-33,v_dropout,,100,200,mV,IOUT = 100 mA,,
LD2000-33,i_quiescent,1,2,4,µA,,,
BO3000,v_feedback,0.99,1,1.01,V,,boost,SOT-23-5
BO3000,v_in,2,,5.5,V,,,
BO3000,v_out,2,,12,V,,,
CH4100,i_charge,450,500,550,mA,RPROG = 2k,charger,SOP-8
CH4100,r_prog_range,2,,67,kΩ,,,
CH4100,v_float,4.16,4.2,4.24,V,,,
CH4200,i_charge,1.8,2,2.2,A,,charger,SOT-23-5
NF8100,r_ds_on,15,20,30,mΩ,VGS = 2.5 to 4.5 V,mosfet,SOT-23-6
PF8200,v_ds_breakdown,-20,,,V,,mosfet,SOT-23-6
PR1100A0,v_overcharge,4.25,4.3,4.35,V,,protector,SOT-23-6
"""
PINS = {
    "CH4000": "STAT GND BAT VCC PROG",
    "PR1000": "OD CS OC NC VCC GND",
    "NF8000": "S1 D S2 G2 D G1",
    "LD2000-33": "VIN GND EN NC VOUT",
    "BO3000": "SW GND FB/VOUT EN VIN",
    "CH4100": "TEMP PROG GND VCC BAT FB",
    "CH4200": "STAT GND BAT VCC KEY",
    "NF8100": "",
    "PF8200": "S1 D S2 G2 D G1",
    "PR1100A0": "DOUT V- COUT NC BAT VSS",
}
FIVE, SIX = "Package_TO_SOT_SMD:SOT-23-5", "Package_TO_SOT_SMD:SOT-23-6"
BOARD = {
    "J1": two_pins("J1", "USB", "VBUS", "GND", "Connector_USB:USB_Micro-B"),
    "J2": two_pins("J2", "Cell", "PLUS", "MINUS"),
    "U1": footprint("U1", "CH4000", "1=LED 2=GND 3=PLUS 4=VBUS 5=PROG", FIVE),
    "R1": two_pins("R1", "10k 1%", "PROG", "GND"),
    "U2": footprint("U2", "PR1000", "1=OD 2=CS 3=OC 5=VDD 6=MINUS", SIX),
    "R2": two_pins("R2", "100R", "PLUS", "VDD"),
    "R3": two_pins("R3", "1k", "CS", "GND"),
    "Q1": footprint("Q1", "NF8000", "1=MINUS 2=D 3=GND 4=OC 5=D 6=OD", SIX),
    "U3": footprint("U3", "LD2000-33", "1=PLUS 2=GND 3=PLUS 5=+3V3", FIVE),
}
BOOST = {
    "U4": footprint("U4", "BO3000", "1=SW 2=GND 3=FB 4=PLUS 5=PLUS", FIVE),
    "L1": two_pins("L1", "4u7", "PLUS", "SW"),
    "D1": two_pins("D1", "SS14", "+5V", "SW"),
    "R4": two_pins("R4", "400k 1%", "+5V", "FB"),
    "R5": two_pins("R5", "100k 1%", "FB", "GND"),
}


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    (sheet,) = read_file("parts.csv", SHEET.encode())
    parts = tuple(
        replace(
            part,
            pins=tuple(
                Pin(number=str(n), name=name, package=part.packages[0])
                for n, name in enumerate(PINS[part.name].split(), 1)
            ),
        )
        for part in sheet.parts
    )
    with chipdb.init(tmp_path_factory.mktemp("checks") / "parts.db", empty=True) as database:
        database.add(Datasheet(document=sheet.document, rows=sheet.rows, parts=parts))
        yield database


@pytest.fixture
def check(db):
    def run(settings=None, parts=None, at=None, **changed):
        content = pcb(*filter(None, (BOARD | changed).values()))
        return chipdb.check_board(
            db, "lamp.kicad_pcb", content, settings=settings, parts=parts, at=at
        )

    return run


def one(result, check, ref=None):
    (found,) = [o for o in result.outcomes if o.check == check and ref in (None, o.refs[0])]
    return found


def test_a_sound_board_has_no_failure_and_asks_for_what_it_lacks(check):
    result = check()
    assert not result.failed
    assert one(result, "protector_wiring").worst_case == "pass"
    assert one(result, "float_and_protector").margin == pytest.approx(4.25 - 4.24)
    assert "--set cell.capacity=" in one(result, "cell_current").message
    assert "2 to 6 A" in one(result, "trip_current").message  # 120 mV / 60 mΩ, 180 mV / 30 mΩ


def test_the_option_that_a_message_names_works(check):
    for outcome in check().outcomes:
        options = outcome.message.partition("give ")[2].split("--set ")[1:]
        settings = dict(option.strip().split("=") for option in options)
        if settings:
            again = one(check(settings), outcome.check, outcome.refs[0]).message
            assert not any(f"--set {name}=" in again for name in settings)


def test_too_small_a_resistor_fails_with_the_remedy(check):
    found = one(check(R1=two_pins("R1", "1k", "PROG", "GND")), "charge_current")
    assert (found.worst_case, found.refs) == ("fail", ("U1", "R1"))
    assert found.message == "R1 is 1 kΩ: 1 A, and U1 allows 500 mA; use 2 kΩ or more"


@pytest.mark.parametrize(
    ("name", "settings", "verdict", "margin"),
    [
        ("cell_current", {"cell.capacity": "100 mAh"}, "fail", 0.1 - 0.11 / 0.99),
        ("cell_current", {"cell.capacity": "200 mAh"}, "pass", 0.2 - 0.11 / 0.99),
        ("supply_current", {"i_supply": "0.1"}, "fail", 0.1 - 0.11 / 0.99),
        ("float_voltage", {"cell.v_max": "3.65 V"}, "fail", 3.65 - 4.24),
        ("trip_current", {"load": "2.5 A"}, "fail", 2 - 2.5),
        ("trip_current", {"load": "2.5 A", "U2.r_on": "40 mΩ"}, "pass", 3 - 2.5),
        ("dropout", {"U3.i_out": "100 mA", "cell.v_empty": "3.4 V"}, "fail", 3.4 - 3.566),
        ("termination", {"load_charging": "20 mA"}, "fail", 0.08 * 0.09 / 1.01 - 0.02),
        ("charger_heat", {"theta_ja": 500, "v_supply": 5, "cell.v_empty": 3},
         "fail", 100 - 110 / 0.99),
        ("shelf_life", {"cell.capacity": "12 mAh", "i_standby": "0 A"},
         "unknown", 3600 * (1000 - 180 * 24)),
    ],
)  # fmt: skip
def test_margins(check, name, settings, verdict, margin):
    found = one(check(settings), name)
    assert (found.worst_case, found.margin) == (verdict, pytest.approx(margin))


def test_the_resistor_of_a_remedy_mends_the_failure(check):
    settings = {"cell.capacity": "50 mAh"}
    advised = one(check(settings), "cell_current").message.partition("use ")[2].split()[0]
    mended = check(settings, R1=two_pins("R1", f"{advised}k 1%", "PROG", "GND"))
    assert one(mended, "cell_current").margin >= 0


def test_limits_for_room_temperature_prove_nothing_at_another(check):
    result = check(at="temp=0..60")
    assert {o.check for o in result.outcomes if o.worst_case == "pass"} <= {
        "protector_wiring", "highest_input", "lowest_input"
    }  # fmt: skip


def test_where_a_datasheet_leaves_a_choice_a_pass_holds_for_every_row(check):
    result = check({"cell.capacity": "60 mAh", "i_standby": "0 A"})
    found = one(result, "shelf_life")  # 2 + 6 + 4 µA
    assert (found.worst_case, found.margin) == ("pass", pytest.approx(3600 * (5000 - 180 * 24)))
    assert '"u1.i_battery_sleep" = { conditions = "*" }' in result.study()


def test_a_guess_alone_gives_no_failure(check):
    found = one(check({"i_out": "100 mA"}), "dropout")
    assert found.worst_case == "unknown"
    assert "--set cell.v_empty=" in found.message


def test_a_divider_sets_the_output_and_the_next_chip_must_bear_it(check):
    ldo = footprint("U3", "LD2000-33", "1=+5V 2=GND 3=+5V 5=+3V3", FIVE)
    result = check(**BOOST, U3=ldo)
    highest = 1.01 * (1 + 4 * 1.01 / 0.99)
    assert one(result, "output_voltage", "U4").margin == pytest.approx(5.25 - highest, abs=0.003)
    found = one(result, "highest_input", "U3")
    assert (found.worst_case, found.margin) == ("fail", pytest.approx(4.5 - highest))
    assert [(c["r_top"], c["r_bottom"]) for c in result.chips() if c["ref"] == "U4"] == [(4e5, 1e5)]


def test_a_power_path_has_two_feeds_and_leaves_termination_alone(check):
    result = check(
        U3=footprint("U3", "LD2000-33", "1=SYS 2=GND 3=SYS 5=+3V3", FIVE),
        D1=two_pins("D1", "SS14", "SYS", "VBUS"),
        Q2=footprint("Q2", "PFET", "1=VBUS 2=SYS 3=PLUS"),
    )
    feeds = {o.refs: o.worst_case for o in result.outcomes if o.check == "highest_input"}
    assert feeds == {("U1",): "pass", ("U3", "D1"): "fail", ("U3", "Q2"): "pass"}
    assert "termination" not in {outcome.check for outcome in result.outcomes}


@pytest.mark.parametrize(
    "changed",
    [
        {"Q1": footprint("Q1", "NF8000", "1=MINUS 2=D 3=GND 4=OD 5=D 6=OC", SIX)},
        {"R9": two_pins("R9", "0R", "MINUS", "GND")},
        {"R3": two_pins("R3", "1k", "CS", "MINUS")},
        {"R3": ""},
        {"R2": ""},
        {"Q1": ""},
        {"J2": two_pins("J2", "Cell", "PLUS", "GND")},
        {"U1": BOARD["U1"].replace("GND", "MINUS")},
        {"Q1": footprint("Q1", "NF8000", "1=MINUS 2=GND 3=GND 4=OC 5=GND 6=OD", SIX)},
    ],
    ids=[
        "gates swapped",
        "bypassed",
        "senses its ground",
        "no sense",
        "no supply",
        "no FETs",
        "cell on ground",
        "charger on the cell's minus",
        "drains on ground",
    ],
)
def test_a_miswired_protector_never_passes(check, changed):
    assert one(check(**changed), "protector_wiring").worst_case == "fail"


@pytest.mark.parametrize(
    ("value", "verdict"),
    [
        ("ch4000", "pass"),
        ("CH4000-SOT25-R", "pass"),
        ("CH4000 (C12345)", "pass"),
        ("CH4000-435", "unknown"),
    ],
)
def test_a_name_that_is_only_alike_proves_nothing(check, value, verdict):
    charger = BOARD["U1"].replace("CH4000", value)
    assert one(check(U1=charger), "float_voltage").worst_case == verdict
    assert one(check(U1=charger, parts={"u1": "CH4000"}), "float_voltage").worst_case == "pass"


def test_the_part_number_field_wins_and_a_connector_is_no_chip(check):
    result = check(
        U1=footprint(
            "U1", "Charger", "2=GND 3=PLUS 4=VBUS 5=PROG 1=X", FIVE, '(property "MPN" "CH4000")'
        ),
        J2=footprint("BAT1", "PR1000", "1=PLUS 2=MINUS 3=GND"),
    )
    found = {chip["ref"]: chip["part"] for chip in result.chips()}
    assert found == {"Q1": "NF8000", "U1": "CH4000", "U2": "PR1000", "U3": "LD2000-33"}


def test_a_power_chip_that_the_catalogue_lacks_is_named(check):
    found = one(
        check(
            U3=BOARD["U3"].replace("LD2000-33", "ZZ9999"), C1=two_pins("C1", "1u", "PLUS", "GND")
        ),
        "catalogue",
    )
    assert (found.refs, found.worst_case) == (("U3",), "unknown")
    assert "ZZ9999" in found.message


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"capacity": "1 Ah"}, "Did you mean cell.capacity"),
        ({"load": "5 V"}, "needs A"),
        ({"cell.capacity": "500"}, "cell.capacity"),
        ({"load": "-1 A"}, "not negative"),
        ({"U9.r_prog": "2k"}, "no chip is U9"),
    ],
)
def test_a_bad_setting_is_refused(check, settings, message):
    with pytest.raises(chipdb.ChipdbError, match=message):
        check(settings)


def test_the_study_that_it_writes_gives_the_same_verdicts(check, db):
    result = check({"cell.capacity": "100 mAh", "load": "1 A"}, **BOOST)
    run = chipdb.run_yield(db, chipdb.Study.from_toml(result.study()), samples=1000)
    verdicts = {row["name"]: row["worst_case"] for row in run.fields()}
    for name in ("cell_current", "trip_current", "float_and_protector"):
        found = one(result, name)
        assert verdicts[f"{found.refs[0].lower()}_{name}"] == found.worst_case


def test_the_command(cli, db, tmp_path):
    (tmp_path / "lamp.kicad_pcb").write_bytes(pcb(*BOARD.values()))
    command = ("check", "lamp.kicad_pcb", "--db", db, "--strict")
    assert max(map(len, cli(*command).stdout.splitlines())) <= 80
    chips = cli(*command, "--chips", "--format", "json").rows
    assert [chip["r_prog"] for chip in chips] == [None, 10_000, None, None]
    failing = ("--set", "load=3A", "--report", "r.html", "--format", "json")
    first = cli(*command, *failing, status=1).rows[0]
    assert (first["refs"], first["check"]) == (["U2", "Q1"], "trip_current")
    page = (tmp_path / "r.html").read_text("utf-8")
    assert all(text in page for text in ("1 fault", "<svg", "parts.csv", "of the boards drawn"))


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


def test_the_manual_names_every_check_and_setting():
    manual = (Path(__file__).parents[3] / "docs/boards.md").read_text("utf-8")
    assert [name for name in (*checks(), *facts()) if f"`{name}`" not in manual] == []
