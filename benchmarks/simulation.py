"""The same CC-CV charge in chipdb and in the `thevenin` package: its times, and cycles a second.

Usage: python benchmarks/simulation.py [ROUNDS]      Needs the `benchmark` extra. One thread each.
"""

import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import thevenin

from chipdb.api.database import init
from chipdb.core.records import Part
from chipdb.sims.models.building import build_scenario
from chipdb.sims.models.physics.board import Curve
from chipdb.sims.models.recordings import generic_curve
from chipdb.sims.models.simulation import run_scenario

BOARDS = 20_000
LINEAR = Curve((0.0, 1.0), (3.0, 4.2))
# The curve, and the RC pair in Ω and F. The cell has 1 Ah and 100 mΩ and starts at 5 %.
CASES = {
    "straight curve": (LINEAR, None),
    "generic curve, RC pair": (generic_curve(), (0.03, 1000.0)),
}


def peer(curve: Curve, pair: tuple[float, float] | None) -> Callable[..., list[float]]:
    """500 mA up to 4.2 V, then down to 100 mA. The model is built once, outside the timing."""
    socs, voltages = map(np.array, curve)
    cell = {"soc0": 0.05, "capacity": 1.0, "ce": 1.0, "gamma": 0.0, "M_hyst": lambda soc: 0.0}
    cell |= {"ocv": lambda soc: np.interp(soc, socs, voltages), "R0": lambda soc, _: 0.1}
    cell |= {"isothermal": True, "mass": 1.0, "Cp": 1.0, "T_inf": 298.15}
    cell |= {"h_therm": 1.0, "A_therm": 1.0, "num_RC_pairs": 1 if pair else 0}
    if pair:
        cell |= {"R1": lambda soc, _: pair[0], "C1": lambda soc, _: pair[1]}
    model = thevenin.Simulation(cell)

    def charge(**options: float) -> list[float]:
        experiment = thevenin.Experiment(**options)
        experiment.add_step("current_A", -0.5, (20_000.0, 2), limits=("voltage_V", 4.2))
        experiment.add_step("voltage_V", 4.2, (20_000.0, 2), limits=("current_A", -0.1))
        solution = model.run(experiment)
        return list(np.cumsum([solution.get_steps(n).t[-1] for n in range(2)]))

    return charge


def seconds(work: Callable[[], object], times: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(times):
        work()
    return (time.perf_counter() - start) / times


def compare(charger: Part, curve: Curve, pair: tuple[float, float] | None, rounds: int) -> None:
    given = {"r_prog": "2k", "cell.soc": 0.05, "cell.capacity": "1Ah", "cell.resistance": 0.1}
    given |= {"cell.r1": pair[0], "cell.c1": pair[1]} if pair else {}
    scenario = build_scenario("charge", {"charger": charger}, given, curve=curve)
    floats = {"charger.v_float": np.random.default_rng(0).uniform(4.158, 4.242, BOARDS)}
    charge = peer(curve, pair)

    ours = [run_scenario(scenario).events[1].time, scenario.evaluate({})["charge_time"][0]]
    # thevenin finds a limit only to within one of its steps, so its times need short ones.
    # Its speed is taken with its defaults, where it is fastest.
    for label, theirs in (("defaults", charge()), ("1 s steps", charge(max_step=1.0))):
        for name, a, b in zip(("constant voltage", "terminated"), ours, theirs, strict=True):
            print(f"  {name}: {a:.2f} s, thevenin ({label}) {b:.2f} s, {abs(a / b - 1):.4%} apart")

    pairs = [
        (seconds(lambda: scenario.evaluate(floats)) / BOARDS, seconds(charge, 20))
        for _ in range(rounds)
    ]
    mine, peers = (statistics.median(column) for column in zip(*pairs, strict=True))
    ratios = [b / a for a, b in pairs]
    print(f"  a cycle: {mine * 1e6:.1f} µs in a batch of {BOARDS:,}; thevenin {peers * 1e3:.1f} ms")
    spread = f"{min(ratios):.0f} to {max(ratios):.0f}"
    print(f"  {statistics.median(ratios):.0f} times the cycles a second ({spread})")
    alone = seconds(lambda: run_scenario(scenario), 5)
    print(f"  one run with events and waveforms, not compiled: {alone * 1e3:.1f} ms")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, init(Path(folder, "parts.db")) as db:
        part = db.part("SUM6066")
    for case, (points, rc) in CASES.items():
        print(case)
        compare(part, points, rc, int(sys.argv[1]) if sys.argv[1:] else 5)
