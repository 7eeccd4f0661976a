"""How far a parameter with no promised limit may stray: the question to put to the vendor."""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import Decimal

from chipdb.expressions import Bounds, Interval, Name, Verdict, verdict
from chipdb.sims.study.cases import Case, Requirement

_FURTHEST = 1000  # times the typical value, upward; downward the search ends at zero
_HALVINGS = 36


@dataclass(frozen=True, slots=True)
class Headroom:
    """The requirement holds from `low` to `high`, with all else at its worst stated limit.

    None on a side that the datasheet limits, or that does not matter.
    """

    name: Name
    part: str
    unit: str
    typical: float
    low: float | None
    high: float | None

    def share(self, limit: float | None) -> float | None:
        """As a share of the typical value: -0.65 for 7 A of 20 A."""
        return None if limit is None else round((limit - self.typical) / abs(self.typical), 9)


def headrooms(case: Case, requirement: Requirement) -> list[Headroom]:
    inputs = case.inputs_behind(requirement.condition)
    stated = {name: Bounds.exactly(found.bounds.stated) for name, found in inputs.items()}
    answers = []
    for name, found in inputs.items():
        centre, bounds = found.centre, found.bounds

        def holds(limit: Decimal, name: Name = name, centre: Decimal = centre) -> bool:
            span = Bounds.exactly(Interval(min(centre, limit), max(centre, limit)))
            return verdict(requirement.condition, stated | {name: span}) == Verdict.PASS

        if not centre or bounds.stated == bounds.promised or not holds(centre):
            continue
        lowest, highest = sorted([centre / 10**9, centre * _FURTHEST])
        low = _edge(holds, centre, lowest) if bounds.promised.low < bounds.stated.low else None
        high = _edge(holds, centre, highest) if bounds.promised.high > bounds.stated.high else None
        if (low, high) != (None, None):
            answers.append(Headroom(name, found.part, found.unit, float(centre), low, high))
    return answers


def _edge(holds: Callable[[Decimal], bool], good: Decimal, bad: Decimal) -> float | None:
    """By bisection on the proof, so that no gap between `good` and the edge is overlooked."""
    if holds(bad):
        return None
    for _ in range(_HALVINGS):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return float(f"{good:.6g}")
