"""Chips as vendors describe them: with gaps, external parts, lockouts and ratings."""

import numpy as np
import pytest
from builders import make_part, make_row
from pytest import approx

from chipdb.api.simulation import design_r_prog
from chipdb.api.studies import run_yield
from chipdb.core.errors import ChipdbError
from chipdb.core.records import Flag, Pin, Section, Trait
from chipdb.sims.models.building import build_scenario
from chipdb.sims.models.inputs import UnsetError
from chipdb.sims.usual import package_theta_ja
from chipdb.spec import Point, resolve_one


def under(conditions, key, *values):
    return make_row(key, *values, own_conditions=conditions)


def charger(*rows, kind="charger", packages=("SOT-23-5L",)):
    law = (
        under("RPROG = 2k", "i_charge", 0.45, 0.5, 0.55),
        under("RPROG = 10k", "i_charge", None, 0.1),
    )
    return make_part("C1", kind, make_row("v_float", typ=4.2), *law, *rows, packages=packages)


CONTROLLER = make_part(
    "P1",
    "protector",
    make_row("v_overcharge", typ=4.3),
    make_row("v_overdischarge", typ=2.4),
    make_row("v_overcurrent", 0.12, 0.15, 0.18),
    make_row("t_overcurrent", typ=0.01),
)
FET = make_part(
    "F1",
    "mosfet",
    under("VGS = 2.5 V", "r_ds_on", None, 0.03, 0.038),
    under("VGS = 4.5 V", "r_ds_on", None, 0.02, 0.028),
    packages=("TSSOP-8",),
)
HOT = {"r_prog": "2k", "cell.resistance": 0}  # the cell starts at 3 V


def said(result):
    return "\n".join(result.assumptions)


def test_a_charger_needs_only_its_resistor(run):
    result = run("charge", HOT, charger=charger())
    assert result.events[0].current == approx((120 - 25) / 200 / (5 - 3), rel=1e-4)
    assert (result.events[-1].event, result.events[-1].current) == ("terminated", approx(0.05))
    for usual in ("termination_ratio = 10 %", "200 °C/W (for SOT-23-5L)", "regulation = 120 °C"):
        assert usual in said(result)


@pytest.mark.parametrize("r_prog", [1.5e3, 2e3, 3.3e3, 20e3])
def test_the_current_is_that_of_the_resolver_and_the_table_wins_over_the_prose(run, r_prog):
    part = charger(make_row("prog_gain", typ=1000.0, section=Section.PROSE))
    current = run("charge", {"r_prog": r_prog, "theta_ja": 0}, charger=part, corner="max")
    typical = run("charge", {"r_prog": r_prog, "theta_ja": 0}, charger=part).events[0].current
    assert typical == approx(
        resolve_one(part, "i_charge", Point.parse({"r_prog": r_prog})).typ, rel=1e-5
    )
    assert current.events[0].current == approx(typical * (1.1 if r_prog <= 3.3e3 else 1))


def test_a_share_in_the_prose_yields_to_the_table(run):
    named = make_row("termination_ratio", typ=10.0, section=Section.PROSE)
    part = charger(named, under("RPROG = 2k", "i_termination", None, 0.07))
    assert run("charge", HOT, charger=part).events[-1].current == approx(0.07)


def test_an_advertised_current_is_a_rating_and_no_ceiling(run, catalogue):
    part = charger(make_row("i_charge_max", high=0.8, section=Section.PROSE))
    within, beyond = (
        run("charge", {"r_prog": r, "theta_ja": 0}, charger=part) for r in (1250, 500)
    )
    assert (within.broken_ratings, beyond.events[0].current) == ((), approx(2))
    assert beyond.conclusion.startswith("C1: 2 A is above any printed charge current (800 mA)")
    with pytest.raises(ChipdbError, match="no more than 800 mA"):
        design_r_prog(catalogue, part, "900mA")


def test_heat_that_is_left_out_is_said_to_be(run):
    result = run("charge", HOT, charger=charger(packages=()))
    assert "its heat is left out" in said(result)
    assert (
        "peak_temperature"
        in run("charge", HOT | {"charger.theta_ja": 50}, charger=charger()).outcomes
    )


@pytest.mark.parametrize(
    ("package", "theta"), [("SOT-26", 200), ("SOP8-PP", 50), ("SOIC-8", 120), ("XYZ-3", None)]
)
def test_a_package_is_known_by_any_of_its_names(package, theta):
    assert package_theta_ja(package) == theta


def test_a_charger_never_passes_its_shutdown_temperature(run):
    part = charger(make_row("temp_shutdown", typ=150))
    result = run("charge", HOT | {"theta_ja": 230}, charger=part)
    assert result.events[0].current == approx((150 - 25) / 230 / (5 - 3), rel=1e-4)
    assert result.outcomes["peak_temperature"] == approx(150, abs=0.01)
    assert result.conclusion.startswith("C1: its junction reaches 150 °C")


@pytest.mark.parametrize(
    ("given", "start"),
    [
        ({"r_prog": "348k", "timeout": 1}, "C1: r_prog = 348 kΩ is outside the 2 kΩ to 67 kΩ"),
        ({"v_supply": "5V, 0V at 1s, 9V at 2s"}, "C1: v_supply = 9 V is outside the 4 V to 6 V"),
        ({"v_supply": 12}, "C1: v_supply = 12 V is above its absolute maximum of 10 V"),
        ({"ambient": 90}, "C1: ambient = 90 °C is outside the -40 °C to 85 °C"),
        ({"charger.temp_regulation": 140}, "C1: its junction reaches 140 °C, above the 125 °C"),
        ({}, "The charge terminates"),
    ],
)
def test_a_broken_rating_leads_the_result(run, given, start):
    assert run("charge", HOT | given, charger=RATED).conclusion.startswith(start)


RATED = charger(
    make_row("r_prog_range", 2e3, None, 67e3),
    make_row("v_in_max", high=10, section=Section.ABSOLUTE_MAXIMUM),
    make_row("v_in", 4, None, 6),
    make_row("temp_operating", -40, None, 85),
    make_row("temp_junction", high=125, section=Section.ABSOLUTE_MAXIMUM),
)


def test_no_resistor_is_designed_that_the_chip_does_not_allow(catalogue):
    for current in ("2.8mA", "600mA"):
        with pytest.raises(ChipdbError, match="outside the 2 kΩ to 67 kΩ"):
            design_r_prog(catalogue, RATED, current)
    _, *standard = design_r_prog(catalogue, RATED, "15mA", series="E24").choices
    assert [choice.r_prog for choice in standard] == [62e3]


def test_limits_for_25_degrees_are_assumed_at_60(run):
    def assumed(ambient):
        return said(
            run("discharge", {"load": 1, "r_on": 0.05, "ambient": ambient}, protector=CONTROLLER)
        )

    assert "25 °C" not in assumed(25)
    assert any("25 °C" in line and "v_overcurrent" in line for line in assumed(60).splitlines())


def test_of_several_options_the_usual_one_is_taken_and_named(run):
    options = [make_row("termination_ratio", typ=share) for share in (5, 7.5, 10, 20)]
    result = run("charge", {"r_prog": "10k"}, charger=charger(*options))
    assert result.events[-1].current == approx(0.01)
    assert "so the most usual: termination_ratio = 10 %" in said(result)


@pytest.mark.parametrize(("voltage", "r_on"), [(4.5, 0.04), (2.5, 0.06)])
@pytest.mark.parametrize("start", [4.5, 2.5])
def test_two_fets_trip_by_the_gate_voltage_that_the_cell_gives(run, start, voltage, r_on):
    def trips(current):
        trace = f"time,voltage,current\n0,{start},0\n0.01,{voltage},{current}\n0.03,{voltage},0"
        result = run("replay", ocv=None, trace=trace.encode(), protector=CONTROLLER, fet=FET)
        return "overcurrent" in [event.event for event in result.events]

    assert (trips(0.999 * 0.15 / r_on), trips(1.001 * 0.15 / r_on)) == (False, True)


def test_the_fets_are_what_gets_hot_and_what_a_study_draws():
    given = {"load": 2, "timeout": 100, "cell.resistance": 0, "cell.capacity": "1000Ah"}
    scenario = build_scenario("discharge", {"protector": CONTROLLER, "fet": FET}, given)
    r_on = 2 * scenario.filled["protector.r_ds_on"]
    assert 0.04 <= r_on <= 0.043
    outcomes = scenario.evaluate({"fet.r_ds_on": np.array([r_on / 2, 0.038])})
    assert outcomes["peak_temperature"][0] == approx(25 + 140 * 2**2 * r_on, rel=1e-3)
    assert outcomes["tripped"].tolist() == [0, 1]


def test_an_implausible_reading_is_left_out_and_named(run):
    misread = make_row("i_overcurrent", typ=1.5e-6, flags=(Flag.NEEDS_REVIEW, Flag.IMPLAUSIBLE))
    part = make_part("P1", "protector", *CONTROLLER.rows, misread)
    result = run("discharge", {"load": 1}, protector=part, fet=FET)
    assert not result.outcomes["tripped"]
    assert "read as implausible, so left out: i_overcurrent" in said(result)


def test_the_supply_never_chooses_between_float_voltages(run):
    backup = charger(under("VIN = 5 V", "v_float", None, 3.0))
    assert run("charge", HOT, charger=backup).outcomes["peak_voltage"] == approx(4.2)
    with pytest.raises(ChipdbError, match="states v_float 2 times"):
        run("charge", HOT, charger=charger(under("VIN = 6 V", "v_float", None, 4.35)))


def test_a_reading_in_doubt_yields_to_one_that_is_not(run):
    part = charger(make_row("v_float", 2.95, None, 4.4, flags=(Flag.NEEDS_REVIEW,)))
    assert run("charge", HOT, charger=part).outcomes["peak_voltage"] == approx(4.2)


def test_the_bundled_study_runs_on_a_charger_with_gaps(empty):
    sheet = """part,parameter,min,typ,max,unit,conditions,kind
C9,v_float,4.15,4.2,4.25,V,,charger
C9,i_charge,450,500,550,mA,RPROG = 2.4k,
P9,v_overcharge,4.28,4.3,4.35,V,,protector
P9,v_overcurrent,120,150,180,mV,,
"""
    empty.ingest_bytes("gaps.csv", sheet.encode())
    ends, *_ = run_yield(empty, "charge", seed=0, samples=50).fields()
    assert (ends["name"], ends["failures"]) == ("ends_on_charger", 0)
    assert any("termination_ratio = 10 %" in assumed for assumed in ends["assumptions"])


def test_a_protector_without_hysteresis_is_said_to_chatter(run):
    given = {"load": 1, "r_on": 0.05, "cell.capacity": "100mAh", "protector.v_overdischarge": 3.3}
    steady = run("discharge", given, protector=CONTROLLER)
    shaky = run(
        "discharge", given | {"protector.v_overdischarge_release": 3.3}, protector=CONTROLLER
    )
    first = (4.2 - 0.1 - 3.3) / 1.2 * 360 + 0.04
    assert steady.conclusion == f"The protector cuts the load on overdischarge after {first:.0f} s."
    assert shaky.conclusion.startswith(f"After {first:.0f} s the protector keeps cutting the load")


def test_a_release_beyond_its_threshold_leaves_the_board_settled(run):
    given = {"load": 0.1, "r_on": 0.05, "protector.v_overdischarge_release": 2.3, "cell.soc": 0}
    result = run("discharge", given, ocv=b"soc,v\n0,2.35\n1,4", protector=CONTROLLER)
    assert result.outcomes["run_time"] == 0


@pytest.mark.parametrize(
    ("kind", "given", "parts"),
    [
        ("charge", {}, {"charger": charger()}),
        ("charge", {"r_prog": "2k"}, {"charger": make_part("C2", "charger")}),
        ("discharge", {}, {"protector": CONTROLLER}),
        ("boost", {}, {"boost": make_part("B1", "boost", make_row("v_feedback", typ=0.6))}),
    ],
)
def test_advice_works_when_it_is_followed(kind, given, parts):
    advised = {}
    while True:
        try:
            build_scenario(kind, parts, given | advised)
            break
        except UnsetError as error:
            assert error.setting not in advised
            assert str(error).endswith(f"--set {error.setting}={error.example}")
            advised[error.setting] = error.example
    assert advised


def test_other_kinds_of_chip_are_refused_with_the_reason(run):
    switching = charger(make_row("f_switch", typ=8e5))
    with pytest.raises(ChipdbError, match="is a switching charger"):
        run("charge", HOT, charger=switching)
    assert run("charge", HOT | {"charger.is_switching": "no"}, charger=switching).events
    stack = make_part("P4", "protector", *CONTROLLER.rows, pins=(Pin(number="1", name="VC3"),))
    with pytest.raises(ChipdbError, match="several cells in series"):
        run("discharge", {"load": 1}, protector=stack)
    stack = make_part("P4", "protector", *CONTROLLER.rows, traits=(Trait(name="cells", value="4"),))
    with pytest.raises(ChipdbError, match="several cells in series"):
        run("discharge", {"load": 1}, protector=stack)
    with pytest.raises(ChipdbError, match="no single Li-ion cell"):
        run("charge", HOT | {"charger.v_float": 8.4}, ocv=None, charger=charger())


def test_the_first_edition_takes_no_usual_values():
    part = charger(make_row("termination_ratio", typ=10))
    filled = build_scenario("charge", {"charger": part}, HOT, edition=1).filled
    assert not {"charger.theta_ja", "charger.v_trickle", "charger.v_recharge_drop"} & filled.keys()
