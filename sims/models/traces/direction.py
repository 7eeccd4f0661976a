"""Which way a recorded current flows: by the tester's own words, and by the cell's voltage."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import pairwise

from chipdb.core.text import fold
from chipdb.data import word_list
from chipdb.files.saved_tables import Cell

_LEAST_CURRENT = 1e-3
_STEADY = 0.1
"""The share by which a steady current may wander."""
_LEAST_DRIFT, _FASTEST_DRIFT = 0.05, 0.03
"""In V and V/s. Less may be noise; what is faster is a bench supply's doing, not a cell's."""
_LEAST_LEG = 0.4
"""In V: more than a cold cell regains as its load warms it."""
_LEAST_STEP, _MOST_RESISTANCE = 0.02, 1.0
_OUTWEIGHS = 3
_SIGNS = {"discharge": 1, "charge": -1, "rest": 0}


@dataclass(frozen=True, slots=True)
class Witness:
    """The voltage's move between two rows, which fits the current's sign or does not."""

    first: int
    last: int
    agrees: bool


def witnesses(
    times: Sequence[float], voltages: Sequence[float], currents: Sequence[float]
) -> list[Witness]:
    """What the voltage says to currents that are taken as positive in a discharge."""
    drifts = list(_drifts(times, voltages, currents))
    steps = list(_steps(voltages, currents))
    wrong = sum(not step.agrees for step in steps)
    if wrong < max(2, _OUTWEIGHS * (len(steps) - wrong)):  # the two meters may be a row apart
        steps = [step for step in steps if step.agrees and not wrong]
    return drifts + steps


def _drifts(
    times: Sequence[float], voltages: Sequence[float], currents: Sequence[float]
) -> Iterator[Witness]:
    """A steady discharge lowers the voltage, unless the cell recovers from a heavier one."""
    before = 0.0
    for first, last in _steady_runs(currents):
        current, drift = currents[first], voltages[last] - voltages[first]
        recovers = before * current > 0 and abs(before) > abs(current)
        slow = _LEAST_DRIFT <= abs(drift) <= _FASTEST_DRIFT * (times[last] - times[first])
        if slow and last - first >= 2 and abs(current) >= _LEAST_CURRENT and not recovers:
            yield Witness(first, last, drift * current < 0)
        if abs(current) >= _LEAST_CURRENT and not recovers:
            yield from _legs(times, voltages, current, range(first, last + 1))
        before = before if recovers and last - first < 2 else current


def _legs(
    times: Sequence[float], voltages: Sequence[float], current: float, rows: range
) -> Iterator[Witness]:
    """In a log without signs, a discharge and a charge of one size look like one steady current."""
    turns = {extreme(rows, key=voltages.__getitem__) for extreme in (min, max)}
    for first, last in pairwise(sorted({rows[0], *turns, rows[-1]})):
        drift = voltages[last] - voltages[first]
        slow = _LEAST_LEG <= abs(drift) <= _FASTEST_DRIFT * (times[last] - times[first])
        if slow and last - first >= 2:
            yield Witness(first, last, drift * current < 0)


def _steady_runs(currents: Sequence[float]) -> Iterator[tuple[int, int]]:
    first = 0
    for n, current in enumerate(currents):
        if abs(current - currents[first]) > _STEADY * abs(currents[first]):
            yield first, n - 1
            first = n
    yield first, len(currents) - 1


def _steps(voltages: Sequence[float], currents: Sequence[float]) -> Iterator[Witness]:
    """More load lowers the voltage at once, across the cell's resistance."""
    for n, ((v0, i0), (v1, i1)) in enumerate(pairwise(zip(voltages, currents, strict=True))):
        if _LEAST_STEP <= abs(v1 - v0) <= _MOST_RESISTANCE * abs(i1 - i0):
            yield Witness(n, n + 1, (v1 - v0) * (i1 - i0) < 0)


def by_state(states: Sequence[Cell], currents: Sequence[float]) -> list[float] | None:
    """The currents with the sign that a tester's state column gives; None if it gives none."""
    signs = [_sign_of(cell.text) for cell in states]
    if not any(signs):
        return None
    if min(currents) < 0:  # the file has signs, and the words only tell which is which
        fit = sum((sign or 0) * current for sign, current in zip(signs, currents, strict=True))
        return [current if fit >= 0 else 0.0 - current for current in currents]
    for cell, sign, current in zip(states, signs, currents, strict=True):
        if sign is None and current:
            raise cell.error(f"'{cell.text}' is neither charge nor discharge, nor has it a sign")
    return [(sign or 1) * current + 0.0 for sign, current in zip(signs, currents, strict=True)]


@lru_cache(maxsize=256)
def _sign_of(state: str) -> int | None:
    patterns = word_list("trace")["states"].items()
    return next((_SIGNS[name] for name, words in patterns if re.search(words, fold(state))), None)
