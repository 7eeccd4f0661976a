"""Whole boards of invented chips. Expected figures are worked out from the rows in `lamp`."""

from pathlib import Path

import pytest
from boards import footprint, pcb, two_pins
from lamp import BOARD, BOOST, FIVE, SIX, one

import chipdb
from chipdb.sims.checks.rules import checks, facts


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


def test_the_manual_names_every_check_and_setting():
    manual = (Path(__file__).parents[3] / "docs/boards.md").read_text("utf-8")
    assert [name for name in (*checks(), *facts()) if f"`{name}`" not in manual] == []
