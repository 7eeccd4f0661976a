"""How many real chips simulate with only their external parts given, and why the rest do not.

    python benchmarks/real_chips.py FOLDER... [-v]

A datasheet counts once for each role that its chip plays, and passes if every part in it runs with
a result that fits its own table. A `NAME.json` beside it may give `kinds` that the reader missed.
"""

import json
import sys
from collections import Counter
from collections.abc import Iterator
from math import isclose
from pathlib import Path

import chipdb
from chipdb.core.errors import ChipdbError
from chipdb.core.records import Part
from chipdb.sims.models.building import build_scenario
from chipdb.sims.models.inputs import UnsetError, UnsupportedError
from chipdb.sims.models.simulation import Simulation, run_scenario
from chipdb.spec import resolve

RUNS = {
    "charger": ("charge", {}),
    "protector": ("discharge", {"load": "500mA"}),
    "boost": ("boost", {"load": "100mA"}),
}
CELL, CELL_RESISTANCE = 4.2, 0.1
EXTERNAL = {"r_prog": "3.3k", "r_on": "50mΩ", "v_out": "5V"}
"""Each is given only if the run asks for it."""


def simulated(role: str, part: Part) -> Simulation:
    kind, given = RUNS[role]
    if role == "boost" and any((a.min or 0) > CELL for a in resolve(part, "v_in")):
        given = given | ({} if "charger" in part.kinds else {"v_supply": "9V", "v_out": "12V"})
    while True:
        try:
            return run_scenario(build_scenario(kind, {role: part}, given))
        except UnsetError as error:
            if error.setting not in EXTERNAL.keys() - given.keys():
                raise
            given = given | {error.setting: EXTERNAL[error.setting]}


def fault(role: str, part: Part, run: Simulation) -> str | None:
    """What makes no sense beside the datasheet's own values."""

    def printed(key: str, value: float) -> bool:
        return any(isclose(answer.typ or 0, value, rel_tol=0.005) for answer in resolve(part, key))

    first, last = run.events[0], run.events[-1]
    if role == "charger":
        current = run.waveforms()["current"].to_numpy().max()
        fits = last.event == "terminated" and printed("v_float", last.voltage)
        fits = fits and 0.02 < last.current / current < 0.35 and current < 1.5
        if (hottest := run.outcomes.get("peak_temperature")) is None:
            return "it runs without heat, as neither θJA nor a package was read"
        fits = fits and hottest < 151
    elif role == "protector":
        # Without hysteresis the last cut comes when even the unloaded cell is below the threshold.
        recovered = last.voltage + last.current * CELL_RESISTANCE * ("keeps" in run.conclusion)
        fits = printed("v_overdischarge", last.voltage) or printed(
            "v_overdischarge_release", recovered
        )
        fits = fits and last.event == "overdischarge"
    else:
        fits = first.event == "regulating" and 60 < (run.outcomes["efficiency"] or 0) <= 100
        above = any(0 < (a.typ or 0) < first.voltage for a in resolve(part, "v_out"))
        fits = fits or (above and first.event == "pass_through")
    return None if fits else f"no sense: {run.conclusion}"


def judged(role: str, parts: tuple[Part, ...]) -> tuple[str, str]:
    said = ""
    for part in parts:
        try:
            run = simulated(role, part)
        except UnsupportedError as error:
            return "another kind", str(error).partition(",")[0]
        except ChipdbError as error:
            return "fails", str(error).splitlines()[0]
        if problem := fault(role, part, run):
            return "fails", f"{part.name}: {problem}"
        said = said or run.conclusion
    return ("runs", said) if parts else ("fails", "no part was read")


def cases(folders: list[Path]) -> Iterator[tuple[str, str, tuple[Part, ...]]]:
    for path in sorted(p for folder in folders for p in folder.iterdir()):
        if path.suffix in (".pdf", ".md"):
            parts, label = chipdb.extract(path).parts, path.with_suffix(".json")
            kinds = {kind for part in parts for kind in part.kinds}
            kinds |= set(json.loads(label.read_text("utf-8"))["kinds"] if label.exists() else ())
            yield from ((path.name, role, parts) for role in RUNS if role in kinds)


def main(arguments: list[str]) -> None:
    counts: Counter[str] = Counter()
    for name, role, parts in cases([Path(a) for a in arguments if a != "-v"]):
        verdict, said = judged(role, parts)
        counts[verdict] += 1
        if verdict != "runs" or "-v" in arguments:
            print(f"{verdict:13}{role:10}{name:20}{said}")
    print(
        f"{counts['runs']} of {counts['runs'] + counts['fails']} run; "
        f"{counts['another kind']} more are of a kind that is not modelled"
    )


if __name__ == "__main__":
    main(sys.argv[1:])
