"""The stepping against SciPy, and the compiled path against the plain one."""

import pickle
import random
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pytest import approx
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from chipdb.core.errors import NotFoundError
from chipdb.sims.models import single
from chipdb.sims.models.building import build_scenario
from chipdb.sims.models.inputs import known_unit
from chipdb.sims.models.recordings import generic_curve
from chipdb.sims.models.simulation import run_scenario

CELL = {"cell.resistance": 0.08, "cell.r1": 0.05, "cell.c1": 600, "cell.soc": 0.03}


def test_a_hot_charge_with_an_rc_pair_matches_scipy(parts):
    def current(soc, v_rc):
        inside = np.interp(soc, *generic_curve()) + v_rc
        too_hot = lambda i: (5 - inside - 0.08 * i) * i * 120 - (135 - 40)  # noqa: E731
        coolest = brentq(too_hot, 0, 0.8) if too_hot(0.8) > 0 else 0.8
        return min(coolest, (4.2 - inside) / 0.08)

    def tapered(_, y):
        return current(*y) - 0.16

    tapered.terminal = True
    rates = lambda _, y: [current(*y) / 3600, current(*y) / 600 - y[1] / 30]  # noqa: E731
    reference = solve_ivp(rates, (0, 1e5), [0.03, 0], events=tapered, rtol=1e-9, atol=1e-11)

    given = CELL | {"r_prog": "1k", "theta_ja": 120, "ambient": 40}
    outcomes = build_scenario("charge", {"charger": parts["SUM6066"]}, given).evaluate({})
    assert outcomes["charge_time"] == approx(reference.t[-1], rel=1e-4)
    assert outcomes["final_soc"] == approx(reference.y[0, -1], rel=1e-6)


def test_a_sag_that_passes_is_not_stepped_over(run):
    """After the heavy load the RC pair recovers, so the voltage at the end is fine."""
    given = {"cell.soc": 0.2, "cell.r1": 0.2, "cell.c1": 10, "cell.resistance": 0}
    result = run("discharge", given | {"load": "5A, 0.1A at 10s"}, protector="XR9012P-B")
    sag = lambda t: 3.24 - 1.2 * 5 * t / 3600 - (1 - np.exp(-t / 2)) - 2.4  # noqa: E731
    assert result.outcomes["run_time"] == approx(brentq(sag, 0, 10) + 0.04, rel=1e-5)


def test_the_waveform_carries_the_charge_that_the_cell_gains(run):
    result = run("charge", CELL | {"r_prog": "3.3k", "load": "20mA"}, charger="M9060", ocv=None)
    frame = result.waveforms()
    carried = np.trapezoid(frame["current"], frame["time"])
    assert carried == approx(result.outcomes["charge_added"] * 3.6, rel=1e-4)


def test_shelf_life(run):
    result = run(
        "discharge", {"load": 0, "cell.capacity": "40mAh"}, protector="XR9012P-B", charger="SUM6066"
    )
    assert result.outcomes["run_time"] == approx(144 / (2.5e-6 + 100e-9))


def test_a_board_that_chatters_is_given_up(parts):
    given = {"load": "8A", "thermal_time_constant": 0, "duration": "1s", "cell.resistance": 0}
    scenario = build_scenario("discharge", {"protector": parts["XR9012P-B"]}, given)
    assert np.isnan(scenario.evaluate({})["run_time"]).all()


@pytest.mark.parametrize("seed", range(40))
def test_compiled_and_plain_runs_agree(parts, seed):
    chance = random.Random(seed)
    between = chance.uniform
    kind = chance.choice(["charge", "discharge", "boost"])
    cast = {"protector": chance.choice(["XR9012P-A", "MW9608", "M9060"])}
    values = {"cell.soc": between(0, 1), "ambient": between(-20, 85), "load": between(0, 8)}
    values |= {"cell.resistance": between(0, 0.3), "cell.r1": between(0, 0.1), "cell.c1": 500}
    if kind == "charge":
        cast["charger"] = chance.choice(["SUM6066", "M9060"])
        values |= {
            "load": between(0, 0.2),
            "r_prog": between(1e3, 1e4),
            "theta_ja": between(0, 200),
        }
        values |= {"charger.v_float": between(4.1, 4.4), "v_supply": between(4, 7)}
    if kind == "boost":
        cast["boost"], values["load"] = "M9060", between(0, 1.5)
    cast = {role: parts[name] for role, name in cast.items()}

    plain = run_scenario(build_scenario(kind, cast, values)).outcomes
    others = build_scenario(kind, cast, values | {"cell.soc": 0.5, "load": 0.01})
    compiled = others.evaluate({name: np.array([values[name]]) for name in ("cell.soc", "load")})
    for outcome in others.outcomes:
        value = compiled[outcome.name][0] / float(known_unit(outcome.unit).scale)
        expected = plain[outcome.name]
        assert value == (np.inf if expected is None else approx(expected, rel=1e-3, abs=1e-3))


def test_a_long_trace_takes_the_compiled_path_to_the_same_events(replay, monkeypatch):
    rows = [(n / 1000, 3.7, 15 if n % 50 < 12 else 0) for n in range(200)]
    plain = replay("XR9012P-B", *rows)
    monkeypatch.setattr(single, "_WORTH_COMPILING", 100)
    assert [(name, time.expected) for name, time in replay("XR9012P-B", *rows)] == plain
    assert len(plain) == 8


@pytest.fixture
def scenario(parts):
    cast = {"charger": parts["SUM6066"], "protector": parts["XR9012P-A"]}
    return build_scenario("charge", cast, {"r_prog": "2k"})


def test_a_batch_is_the_same_in_threads_in_pieces_and_after_pickling(scenario):
    floats = np.linspace(4.16, 4.30, 5000)
    whole = scenario.evaluate({"charger.v_float": floats})
    copy = pickle.loads(pickle.dumps(scenario))
    with ThreadPoolExecutor(2) as pool:
        pieces = list(
            pool.map(lambda v: copy.evaluate({"charger.v_float": v}), np.split(floats, 4))
        )
    assert np.array_equal(whole["charge_time"], np.concatenate([p["charge_time"] for p in pieces]))
    # The protector sees the float voltage less the 100 mA that end the charge, across its 12 mΩ.
    clear = abs(floats - 4.2512) > 1e-5
    assert np.array_equal(whole["tripped"][clear], (floats > 4.2512)[clear])
    assert np.array_equal(whole["terminated"], 1 - whole["tripped"])


def test_a_nan_input_gives_nan_and_an_unknown_one_is_refused(scenario):
    assert np.isnan(scenario.evaluate({"r_prog": np.array([2e3, np.nan])})["tripped"]).tolist() == [
        False,
        True,
    ]
    with pytest.raises(NotFoundError, match="r_prog"):
        scenario.evaluate({"rprog": np.ones(1)})
