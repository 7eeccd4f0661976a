"""Boost converters with a lockout, a switch limit, a divider and a diode."""

import random
from math import sqrt

import pytest
from builders import make_part, make_row
from pytest import approx

from chipdb.sims.models.building import build_scenario
from chipdb.sims.models.simulation import run_scenario


def under(conditions, key, *values):
    return make_row(key, *values, own_conditions=conditions)


def boost(*rows, kind="boost"):
    return make_part("B1", kind, make_row("f_switch", typ=1e6), *rows, packages=("SOT23-6",))


FIXED = (make_row("v_out", typ=5.0), make_row("r_on_high", typ=1e-9))
ADJUSTABLE = boost(make_row("v_feedback", 0.588, 0.6, 0.612), make_row("v_in", 2.0, None, 24.0))


@pytest.fixture
def supplied(run):
    def supplied(part, load, v_supply=3.7, **given):
        return run("boost", {"load": load, "v_supply": v_supply} | given, ocv=None, boost=part)

    return supplied


LOCKOUTS = (
    under("BAT from high to low", "v_uvlo", None, 2.95),
    under("rising", "v_uvlo", None, 3.2),
)


def test_a_boost_is_off_below_its_lockout(supplied):
    part = boost(*FIXED, *LOCKOUTS)
    result = supplied(part, 0.1, 2.5)
    assert (
        result.conclusion == "The boost is off: its lockout is 2.95 V, and it needs 3.2 V to start."
    )
    assert [(e.event, e.current, e.v_out) for e in result.events] == [("undervoltage", 0, 0)]
    assert (result.outcomes["v_out"], result.outcomes["run_time"]) == (0, 0)
    assert [supplied(part, 0.1, v).outcomes["v_out"] for v in (3.19, 3.2)] == [0, 5]


def test_a_boost_runs_a_cell_down_to_its_falling_lockout(run):
    result = run("boost", {"load": 0.5}, boost=boost(*FIXED, *LOCKOUTS))
    last = result.events[-1]
    assert (last.event, last.voltage, last.current) == (
        "undervoltage",
        approx(2.95),
        approx(2.5 / 2.95),
    )
    assert result.outcomes["run_time"] == approx(last.time)


def test_a_chargers_lockout_on_the_same_die_is_not_the_boosts(supplied):
    part = boost(*FIXED, make_row("v_uvlo", typ=4.5), kind="charger boost")
    assert [supplied(part, 0.1, volts).outcomes["v_out"] for volts in (2.8, 3.7)] == [0, 5]


def test_the_switchs_limit_holds_the_peak_current(supplied):
    part, coil = boost(*FIXED, make_row("i_switch_limit", typ=1.0)), {"inductance": "4.7uH"}
    mean = 1 - 3.7 * (1 - 3.7 / 5) / 4.7 / 2
    most = mean * 3.7 / 5
    within, beyond = (supplied(part, most * share, **coil) for share in (0.9999, 1.2))
    assert within.outcomes["max_load"] == approx(most)
    assert (within.outcomes["v_out"], within.outcomes["peak_current"]) == approx((5, 1), rel=2e-4)
    assert beyond.events[0].event == "current_limit"
    assert beyond.outcomes["v_out"] == approx(sqrt(3.7 * mean * 5 / (1.2 * most)))  # P = V²/R
    assert beyond.conclusion.startswith("From the start the output is not regulated")


def test_a_boost_that_overheats_only_on_a_flat_cell_says_so(run):
    part = boost(
        make_row("v_out", typ=5.0), *(make_row(f"r_on_{s}", typ=0.3) for s in ("low", "high"))
    )
    result = run("boost", {"load": 0.8, "cell.resistance": 0}, boost=part)
    current = (3 - sqrt(3**2 - 4 * 0.3 * 5 * 0.8)) / (2 * 0.3)  # 3 V·I = 4 W + I²·R
    assert result.outcomes["boost_temperature"] < 150
    hottest = 25 + 200 * current**2 * 0.3
    assert result.conclusion.startswith(f"B1: its junction reaches {hottest:.0f} °C, above the 150")


def test_an_adjustable_boost_takes_its_divider_and_a_diode(supplied):
    divided = supplied(ADJUSTABLE, 0.1, r_top="190k", r_bottom="10k").outcomes
    assert divided["v_out"] == approx(12)
    assert divided["efficiency"] == approx(100 * 12 / 12.4)
    assert divided == approx(supplied(ADJUSTABLE, 0.1, v_out=12).outcomes)
    assert supplied(ADJUSTABLE, 0.01, 1.5, v_out=5).conclusion.startswith("B1: v_in = 1.5 V")


def test_any_boost_keeps_its_limits_and_runs_alike_compiled():
    chance = random.Random(0)
    for _ in range(25):
        limit, lockout = chance.uniform(0.2, 4), chance.uniform(0.5, 3.4)
        given = {
            "load": chance.choice([0, 0.01, 0.3, 2, 30]),
            "v_out": chance.uniform(3, 24),
            "inductance": 10 ** chance.uniform(-7, -4),
            "cell.resistance": chance.choice([0, 0.1, 2]),
            "timeout": 3600,
            "boost.r_on_low": chance.choice([0, 0.1, 1]),
            "boost.i_switch_limit": limit,
            "boost.v_uvlo": lockout,
        }
        scenario = build_scenario("boost", {"boost": ADJUSTABLE}, given)
        result = run_scenario(scenario)
        waves = result.waveforms().filter(boost="regulating")
        assert (waves["current"] <= limit * (1 + 1e-6)).all()
        assert (waves["voltage"] >= lockout * (1 - 1e-6)).all()
        assert result.outcomes["efficiency"] <= 100
        compiled = scenario.evaluate({})
        for name in ("v_out", "max_load", "run_time"):
            assert compiled[name][0] == approx(result.outcomes[name], rel=0.01)


def test_the_first_edition_has_no_lockout_and_no_diode():
    cast = {"boost": boost(make_row("v_out", typ=5.0), *LOCKOUTS)}
    filled = build_scenario("boost", cast, {"load": 1}, edition=1).filled
    assert not {"boost.v_uvlo", "boost.v_diode", "boost.duty_max"} & filled.keys()
