"""Each behaviour as the datasheets describe it. Numbers after # are their lines."""

from math import log, sqrt

import pytest
from builders import make_part, make_row

from chipdb.core.errors import NotFoundError

XR, MX, MW, M = "XR9012P-B", "MX3540", "MW9608", "M9060"


def pulse(current, length, voltage=3.7):
    return (0, voltage, current), (length, voltage, 0), (length + 1, voltage, 0)


def test_a_pulse_shorter_than_the_delay_passes(replay):
    assert replay(XR, *pulse(15, 0.005)) == []


def test_overcurrent_trips_after_its_delay_and_releases_with_the_load(replay):
    assert replay(XR, *pulse(15, 0.02)) == [("overcurrent", 0.01), ("overcurrent_release", 0.02)]


@pytest.mark.parametrize(
    ("part", "current", "event", "delay"),
    [
        (XR, 50, "short", 160e-6),
        (XR, 9, "overcurrent", 10e-3),  # 144: equal counts
        (MX, 25, "overcurrent", 10e-3),
        (MW, 7, "overcurrent", 12.5e-3),
        (MW, 20, "overcurrent2", 6.25e-3),
        (MW, 50, "short", 100e-6),
        (M, 0.151 / 0.08, "overcurrent", 9e-3),  # as sense voltages, across 80 mΩ
        (M, 0.501 / 0.08, "overcurrent2", 2.24e-3),
        (M, 1.201 / 0.08, "short", 320e-6),
    ],
)
def test_each_level_has_its_delay(replay, part, current, event, delay):
    assert replay(part, *pulse(current, 0.1)) == [(event, delay), (f"{event}_release", 0.1)]


def test_just_below_the_threshold_nothing_trips(replay):
    assert replay(M, *pulse(0.149 / 0.08, 1)) == replay(XR, *pulse(8.99, 1)) == []


def test_a_pulse_as_long_as_the_delay_trips(replay):
    assert replay(XR, (0, 3.7, 0), (0.1, 3.7, 15), (0.11, 3.7, 0))[0] == ("overcurrent", 0.11)


def test_a_gap_restarts_the_timer_and_a_new_row_does_not(replay):
    assert replay(XR, (0, 3.7, 15), (0.008, 3.7, 1), (0.009, 3.7, 15), (0.017, 3.7, 0)) == []
    assert replay(XR, (0, 3.7, 15), (0.008, 3.7, 12), (0.017, 3.7, 12)) == [("overcurrent", 0.01)]


def test_the_short_delay_counts_from_the_first_level_where_the_datasheet_says_so(replay):
    assert replay(XR, (0, 3.7, 15), (0.005, 3.7, 50), (1, 3.7, 50)) == [("short", 0.005)]  # 160
    assert replay(MW, (0, 3.7, 8), (0.005, 3.7, 20), (1, 3.7, 20)) == [("overcurrent2", 0.00625)]
    assert replay(M, (0, 3.7, 3), (0.005, 3.7, 20), (1, 3.7, 20)) == [("short", 0.00532)]  # 183


def test_overcurrent_holds_until_the_load_is_far_above_r_vms(replay):
    # 144: VM = 3.7 V · 25 kΩ / (25 kΩ + load) falls below 9 A · 12 mΩ at 4.45 µA.
    rows = (0, 3.7, 15), (1, 3.7, 0.1), (2, 3.7, 4.5e-6), (3, 3.7, 4.4e-6), (4, 3.7, 0)
    assert replay(XR, *rows) == [("overcurrent", 0.01), ("overcurrent_release", 3)]
    assert replay(XR, *rows, settings={"noise": "1mA"})[1] == ("overcurrent_release", 2)


@pytest.mark.parametrize(
    ("part", "delay", "release"), [(XR, 0.128, 4.1), (MW, 0.1, 4.1), (M, 1.2, 4.2)]
)
def test_overcharge_releases_by_voltage(replay, part, delay, release):
    rows = (0, 4.31, -0.5), (2, release + 0.01, 0), (3, release - 0.01, 0), (4, 4, 0)
    assert replay(part, *rows) == [("overcharge", delay), ("overcharge_release", 3)]


def test_a_load_releases_overcharge_but_only_below_the_threshold(replay):
    rows = (0, 4.35, -0.5), (1, 4.32, 0.1), (2, 4.25, 0), (3, 4.25, 0.1), (4, 4.25, 0)  # 128-130
    assert replay(XR, *rows) == [("overcharge", 0.128), ("overcharge_release", 3)]


def test_above_the_overcharge_voltage_overcurrent_is_blind(replay):
    def after_overcharge(part, current):
        return replay(part, (0, 4.4, 0), (1, 4.4, current), (1.02, 4.4, 0))[1:2]

    assert after_overcharge(XR, 15) == []  # 132
    assert after_overcharge(XR, 50) == [("short", 1.00016)]
    assert after_overcharge(MW, 50) == []  # 142: there the short is blind too


def test_only_some_recover_from_overdischarge_without_a_charger(replay):
    rows = (0, 2.3, 0.1), (1, 2.9, 0), (2, 3.1, 0), (3, 3.1, 0)
    assert replay(MW, *rows) == [("overdischarge", 0.05), ("overdischarge_release", 2)]  # 152
    assert replay(XR, *rows) == [("overdischarge", 0.04)]  # 136
    assert replay(M, *rows) == [("overdischarge", 0.144)]  # 195-197


def test_a_detected_charger_releases_at_the_lower_voltage(replay):
    rows = (0, 2.6, 0.1), (1, 2.65, -0.1), (2, 2.75, -0.1), (3, 2.81, -0.1), (4, 3, 0)
    assert replay(M, *rows)[1] == ("overdischarge_release", 2)  # 201
    undetected = {"protector.v_charger_detect": "min"}  # -1 V lies beyond the body diode's drop
    assert replay(M, *rows, settings=undetected)[1] == ("overdischarge_release", 3)  # 203


def test_power_down_lowers_the_drain(run):
    curve = b"soc,voltage\n0,2\n1,3\n"
    given = {"load": "0.1A", "cell.soc": 0.5, "duration": "2h"}
    frame = run("discharge", given, ocv=curve, protector=XR).waveforms()
    assert frame.select("protector", "drain").unique(maintain_order=True).rows() == [
        ("normal", 2.5e-6),
        ("power_down", 1.5e-6),
    ]


def test_charge_overcurrent_holds_until_the_charger_goes(replay):
    rows = (0, 3.7, -6.1), (1, 3.7, -0.5), (2, 3.7, 0), (3, 3.7, 0)
    assert replay(MW, *rows) == [("charge_overcurrent", 0.0125), ("charge_overcurrent_release", 2)]


def test_abnormal_charge_current_takes_the_overcharge_delay(replay):
    assert replay(XR, *pulse(-9.9, 0.5)) == []  # 148: 0.12 V over 12 mΩ is 10 A
    assert replay(XR, *pulse(-10.1, 0.5))[0] == ("charge_overcurrent", 0.128)
    assert replay(M, *pulse(-9, 2))[0] == ("charge_overcurrent", 1.2)  # 207


def test_charging_a_flat_cell_comes_before_the_charge_current_check(replay):
    rows = (0, 1.5, 0), (1, 1.5, -7), (1.1, 2.5, -7), (1.2, 2.5, -7)  # 164, 186
    assert replay(MW, *rows) == [
        ("overdischarge", 0.05),
        ("overdischarge_release", 1.1),
        ("charge_overcurrent", 1.1125),
    ]


def test_a_cell_at_zero_volts_is_charged_through_the_body_diode(run):
    curve, given = b"soc,voltage\n0,0\n0.01,3\n1,4.2\n", {"r_prog": "2k"}
    result = run("charge", given, ocv=curve, charger="SUM6066", protector=XR)
    first = result.waveforms().filter(current=0.1).row(0, named=True)
    assert first["v_pack"] - first["voltage"] == pytest.approx(0.7 + 0.1 * 0.012)
    release = next(e for e in result.events if e.event == "overdischarge_release")
    assert release.voltage == pytest.approx(2.4, abs=0.05)
    assert result.outcomes["terminated"]

    barred = given | {"protector.v_zero_volt_inhibit": "1V"}
    result = run("charge", barred, ocv=curve, charger="SUM6066", protector=XR)
    assert result.outcomes["charge_added"] == 0
    assert "zero_volt_inhibit" in result.conclusion


@pytest.mark.parametrize(
    ("part", "rise", "theta", "r_on", "printed"),
    [(XR, 115, 250, 0.012, 6.19), (MX, 115, 150, 0.0055, 11.8), (MW, 120, 48.7, 0.022, 10.6)],
)
def test_the_steady_current_at_which_heat_alone_shuts_off(run, part, rise, theta, r_on, printed):
    limit = sqrt(rise / theta / r_on)
    assert limit == pytest.approx(printed, rel=2e-3)
    for share, trips in ((0.999, 0), (1.001, 1)):
        given = {"load": share * limit, "cell.resistance": 0, "protector.i_overcurrent": "30A"}
        outcomes = run("discharge", given, protector=part).outcomes
        assert outcomes["tripped"] == trips
        assert outcomes["heat_limit"] == pytest.approx(limit)


def test_overtemperature_and_recovery_follow_the_time_constant(replay):
    hottest, tau = 25 + 8**2 * 0.012 * 250, 2
    off = tau * log((hottest - 25) / (hottest - 140))
    on = off + tau * log((140 - 25) / (100 - 25))
    again = on + tau * log((hottest - 100) / (hottest - 140))
    assert replay(XR, (0, 3.7, 8), (4, 3.7, 8), settings={"thermal_time_constant": tau})[:3] == [
        ("overtemperature", off),
        ("overtemperature_release", on),
        ("overtemperature", again),
    ]


def test_the_time_constant_is_listed_as_assumed(run):
    assert (
        "thermal_time_constant = 5 s" in run("discharge", {"load": 1}, protector=XR).assumptions[0]
    )


def test_a_corner_takes_the_datasheets_column(replay):
    assert replay(XR, *pulse(7, 0.1), corner="min")[0] == ("overcurrent", 0.005)
    assert replay(XR, *pulse(11, 0.1), corner="max") == []


def test_external_fets_are_asked_for_by_name(replay):
    rows = make_row("v_overcurrent", 0.12, 0.15, 0.18), make_row("t_overcurrent", None, 0.01, 0.02)
    part = make_part("P1", "protector", *rows)
    with pytest.raises(NotFoundError, match="r_on"):
        replay(part, *pulse(3.1, 1))
    assert replay(part, *pulse(3.1, 1), settings={"r_on": "50mΩ"})[0] == ("overcurrent", 0.01)
    assert replay(part, *pulse(2.9, 1), settings={"r_on": "50mΩ"}) == []


def test_a_new_resistance_moves_a_trip_current_that_is_a_sense_voltage(replay):
    assert replay(M, *pulse(1.6, 1), settings={"r_on": "100mΩ"})[0] == ("overcurrent", 0.009)


def test_an_inrush_is_survived_or_not(run):
    given = {"load": "0.5A", "inrush": "15A", "cell.resistance": "20mΩ"}
    assert not run("discharge", given | {"inrush_time": "9ms"}, protector=XR).outcomes["tripped"]
    outcomes = run("discharge", given | {"inrush_time": "11ms"}, protector=XR).outcomes
    assert (outcomes["tripped"], outcomes["run_time"]) == (1, 0.01)
