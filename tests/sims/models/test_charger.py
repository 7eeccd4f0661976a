"""Each behaviour as the datasheets describe it. Numbers after # are their lines."""

from math import log

import pytest
from pytest import approx

from chipdb.core.errors import ChipdbError

FLAT = b"soc,voltage\n0,2.5\n0.05,3.0\n1,4.2\n"


@pytest.fixture
def charge(run):
    def charge(given=None, charger="SUM6066", **more):
        return run(
            "charge", {"r_prog": "2k", "cell.soc": 0.05} | (given or {}), charger=charger, **more
        )

    return charge


def times(result):
    return [(event.event, approx(event.time, rel=1e-6)) for event in result.events]


def first(result, name):
    return next(event for event in result.events if event.event == name)


def test_constant_current_then_constant_voltage(charge):
    result = charge({"cell.capacity": "1Ah", "cell.resistance": "100mΩ"})
    constant_voltage = (1.15 / 1.2 - 0.05) * 3600 / 0.5
    assert constant_voltage == approx(6540)
    assert times(result) == [
        ("constant_current", 0),
        ("constant_voltage", constant_voltage),
        ("terminated", constant_voltage + 300 * log(5)),
    ]
    assert [e.current for e in result.events] == approx([0.5, 0.5, 0.1], rel=1e-4)
    assert any("theta_ja = 65 °C/W (for DFN2×2-8)" in said for said in result.assumptions)


def test_termination_at_a_tenth(charge):
    result = charge({"r_prog": "open"}, "M9060")
    taper = first(result, "terminated").time - first(result, "constant_voltage").time
    assert taper == approx(300 * log(10), rel=1e-5)


@pytest.mark.parametrize(
    ("part", "r_prog", "milliamps"),
    [
        *(("M9060", r, i) for r, i in (("3.3k", 606), ("5.1k", 499), ("10k", 403), ("open", 303))),
        *(
            ("SUM6066", r, i)
            for r, i in ((3000, 333), (2000, 500), (1500, 667), (1250, 800), (1000, 800))
        ),
    ],
)
def test_the_r_prog_law(charge, part, r_prog, milliamps):
    assert round(1000 * charge({"r_prog": r_prog}, part).events[0].current) == milliamps


def test_an_open_prog_pin_shuts_down_a_charger_without_its_own_resistor(charge):
    assert times(charge({"r_prog": "open"})) == [("disabled", 0)]  # 156


def test_a_resistor_beyond_the_datasheet_is_pointed_out(charge):
    strong, small = charge({"r_prog": "2k"}, "M9060"), charge({"r_prog": "700"})
    assert strong.conclusion.startswith("M9060: 803 mA is above any printed")
    assert small.conclusion.startswith("SUM6066: r_prog = 700 Ω is below the 800 Ω")  # 34
    assert set(strong.broken_ratings + small.broken_ratings) <= {
        *strong.assumptions,
        *small.assumptions,
    }


@pytest.mark.parametrize(
    ("part", "r_prog", "current"), [("SUM6066", "1k", 0.2), ("M9060", "open", 1 / 33)]
)
def test_trickle_lasts_up_to_its_threshold(charge, part, r_prog, current):
    trickle, fast, *_ = charge({"r_prog": r_prog, "cell.soc": 0}, part, ocv=FLAT).events
    assert (trickle.event, trickle.current) == ("trickle", approx(current))
    seconds = (2.9 - 0.1 * current - 2.5) / 10 * 3600 / current
    assert (fast.event, fast.time) == ("constant_current", approx(seconds, rel=1e-4))


def test_trickle_returns_only_below_its_hysteresis(charge):
    def stages(load):  # the cell rests at 3.0 V, and 0.5 A of the load comes from the charger
        result = charge({"load": f"0, {load} at 1ms", "duration": "2ms"}, ocv=FLAT)
        return [e.event for e in result.events]

    assert stages(0.5 + 1.75) == ["constant_current", "end"]  # 2.825 V
    assert stages(0.5 + 1.85) == ["constant_current", "trickle", "end"]  # 2.815 V


def test_soft_start_is_a_ramp(charge):
    result = charge({"r_prog": "open", "duration": "20ms"}, "M9060")
    assert result.outcomes["charge_added"] * 3.6 == approx(1000 / 3300 * (0.02 - 0.01 / 2))  # 127
    ramp = result.waveforms()
    assert ramp["current"].is_sorted()
    assert ramp.filter(ramp["current"] == ramp["current"].max())["time"][0] == approx(0.01)


def test_the_filter_rides_out_a_short_dip_in_the_current(charge):
    def ends(back):  # 250; at 99.9 % the cell itself takes 12 mA
        given = {"cell.soc": 0.999, "load": f"0.2A, 0A at 1s, 0.2A at {back}", "duration": "2s"}
        return [(e.event, e.time) for e in charge(given).events if e.event == "terminated"]

    assert ends("1.0015s") == []
    assert ends("1.0017s") == [("terminated", approx(1.0016))]


def test_no_termination_in_trickle_or_under_thermal_limit(charge):
    given = {"theta_ja": 1000, "ambient": 85}  # 246-248; 50 mW allow 26 mA, far below 100 mA
    result = charge(given | {"timeout": "1h"})
    assert [e.event for e in result.events] == ["constant_current", "thermal_regulation", "timeout"]
    slow = charge({"charger.trickle_ratio": "5%", "cell.soc": 0}, ocv=FLAT)
    assert [e.event for e in slow.events][:2] == ["trickle", "constant_current"]


def test_recharge_begins_150_mv_below_float(charge):
    result = charge({"load": "50mA", "duration": "5h"})
    full, again = first(result, "terminated"), first(result, "recharge")
    # The cell stops at 4.195 V inside, and the load sees 4.05 V when that is 4.055 V.
    assert again.time - full.time == approx(0.14 / 1.2 * 3600 / (0.05 + 1.2e-6), rel=1e-5)
    assert [e.event for e in result.events][3:5] == ["recharge", "constant_current"]


def test_standby_drain(charge):
    result = charge({"duration": "100 days", "cell.soc": 0.99})
    lost = first(result, "terminated").soc - result.outcomes["final_soc"]
    assert lost / 100 * 3600 == approx(1.2e-6 * 100 * 86_400, rel=1e-4)  # 89


def test_a_load_above_the_termination_current_never_lets_it_end(charge):
    result = charge({"load": "110mA"})
    assert [e.event for e in result.events] == ["constant_current", "constant_voltage", "timeout"]
    assert (result.outcomes["terminated"], result.outcomes["charge_time"]) == (0, None)
    assert "110 mA is not below the termination current of 100 mA" in result.conclusion


def test_a_high_float_voltage_stops_on_the_protector(charge):
    given = {"charger.v_float": "4.24V", "protector.v_overcharge": "4.21V"}
    result = charge(given, protector="XR9012P-A")
    seconds = ((4.21 - 0.05 - 3) / 1.2 - 0.05) * 3600 / (0.5 - 2.5e-6) + 0.128
    assert times(result) == [("constant_current", 0), ("overcharge", seconds)]
    assert (result.outcomes["terminated"], result.outcomes["tripped"]) == (0, 1)
    assert charge(protector="XR9012P-A").outcomes["terminated"]


def test_thermal_fold_back(charge):
    given = {"r_prog": "3.3k", "ambient": 60, "cell.soc": 0, "cell.resistance": 0}
    result = charge(given, "M9060")
    assert first(result, "thermal_regulation").current == approx((145 - 60) / 90 / 2.0, rel=1e-4)
    assert result.outcomes["peak_temperature"] == approx(145, abs=0.01)
    # dV/dt = (1.2 V / 3600 As) · P / (5 V - V), until P / (5 V - V) is the set current.
    power = 85 / 90
    seconds = (2.0**2 - (power / (2000 / 3300)) ** 2) / 2 / (1.2 / 3600 * power)
    assert first(result, "thermal_regulation_release").time == approx(seconds, rel=1e-4)


def test_a_resistor_in_the_supply_takes_heat_off_the_chip(charge):
    given = {"theta_ja": 150, "cell.resistance": 0, "r_supply": "0.5Ω"}  # 132
    current = charge(given).events[0].current
    assert (5 - 0.5 * current - 3.06) * current * 150 == approx(135 - 25, rel=1e-4)


def test_dropout(charge):
    result = charge({"r_prog": "3.3k", "v_supply": "4.5V"}, "M9060")
    assert first(result, "dropout").voltage == approx(4.5 - 0.6 * 2000 / 3300)


def test_under_voltage_lockout(charge):
    result = charge({"v_supply": "3.69V, 3.7V at 1s, 3.41V at 2s, 3.39V at 3s"})
    assert times(result) == [
        ("undervoltage", 0),
        ("undervoltage_release", 1),
        ("constant_current", 1),
        ("undervoltage", 3),
    ]


def test_a_weak_supply_that_sags_into_lockout_oscillates(charge):
    result = charge({"r_supply": "10Ω"})
    assert (result.events[-1].event, result.outcomes["charge_time"]) == ("oscillating", None)


def test_over_voltage_lockout(charge):
    steps = "7.2V, 7.3V at 1s, 6.9V at 2s, 6.7V at 3s"  # 140
    result = charge({"v_supply": steps, "duration": 4, "theta_ja": 0})
    assert times(result)[1:3] == [("overvoltage", 1), ("overvoltage_release", 3)]


def test_supply_to_cell_lockout(charge):
    steps = "3.99V, 4.01V at 1s, 3.96V at 2s, 3.94V at 3s"  # the cell stands at 3.9 V
    assert times(charge({"v_supply": steps, "cell.soc": 0.75, "cell.resistance": 0})) == [
        ("low_headroom", 0),
        ("low_headroom_release", 1),
        ("constant_current", 1),
        ("low_headroom", 3),
    ]


def test_enable_starts_a_new_cycle(charge):
    result = charge({"enable": "high, low at 1s, high at 2s", "cell.soc": 0.999})  # 156
    assert [e.event for e in result.events if e.time >= 1] == [
        *("disabled", "disabled_release", "constant_voltage", "terminated")
    ]


def test_the_thermistor_window(charge):
    divider = {"ntc.r25": "10k", "ntc.beta": 3435, "ntc.r1": "5.67k", "ntc.r2": "108k"}
    steps = "44.9, 45.1 at 1s, 0.1 at 2s, -0.1 at 3s"
    assert times(charge(divider | {"cell.temperature": steps}))[1:] == [
        ("cell_temperature", 1),
        ("cell_temperature_release", 2),
        ("constant_current", 2),
        ("cell_temperature", 3),
    ]
    assert charge({"cell.temperature": 60}).outcomes["terminated"]  # 164: TS grounded


def test_a_reversed_cell(charge):
    result = charge({"cell.reversed": "yes"})
    assert [(e.event, e.chrg, e.stdby) for e in result.events] == [("reversed", "open", "open")]
    assert result.waveforms()["drain"].to_list() == [80e-6]  # 91
    with pytest.raises(ChipdbError, match="not known to survive"):
        charge({"cell.reversed": "yes"}, "M9060")


def test_status_pins(charge):
    assert [(e.chrg, e.stdby) for e in charge().events] == [("low", "open")] * 2 + [("open", "low")]
    assert [(e.chrg, e.stdby) for e in charge({"v_supply": 4}, "M9060").events] == [("open", None)]
