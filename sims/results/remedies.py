"""What would mend a failing requirement: how far one input, alone, has to move."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal
from itertools import islice

from chipdb.expressions import Bounds, Interval, Name, Verdict
from chipdb.sims.results.findings import Finding
from chipdb.sims.sampling.corners import Corner, run_corner, worst_corner
from chipdb.sims.study.cases import Case, Requirement
from chipdb.sims.study.inputs import Input

_MOST_REMEDIES, _MOST_TRIED, _MOST_CORNERS, _HALVINGS = 3, 8, 2, 18
_FACTORS = tuple(map(Decimal, ("0.8", "1.25", "0.5", "2", "0.25", "4", "0.1", "10")))


@dataclass(frozen=True, slots=True)
class Remedy:
    """If `name` went no further than `needed`, and not as far as `worst`, no corner would fail."""

    name: Name
    worst: Decimal
    needed: Decimal


def remedies(case: Case, requirement: Requirement, finding: Finding) -> list[Remedy]:
    """The board's own values come first, as they are the designer's to change."""
    inputs = case.inputs_behind(requirement.condition)
    suspects = [n for n in inputs if not (finding.searched and n.role) or n in finding.causes]
    if finding.is_yes_or_no and finding.causes:  # an absurd value elsewhere can flip it by accident
        suspects = list(finding.causes)
    suspects.sort(key=lambda name: (bool(name.role), name not in finding.causes))
    corner = worst_corner(case, requirement).corner
    found = (_remedy(case, requirement, corner, name) for name in suspects[:_MOST_TRIED])
    return list(islice(filter(None, found), _MOST_REMEDIES))


def _remedy(case: Case, requirement: Requirement, corner: Corner, name: Name) -> Remedy | None:
    """Mend the worst corner, then make sure that no other takes its place."""
    found = case.inputs[name]
    worst = needed = corner.get(name, found.centre)
    for _ in range(_MOST_CORNERS):
        if (moved := _mending(case, requirement, {**corner, name: needed}, name)) is None:
            return None
        needed, changed = moved, _limited(found, moved, from_above=moved < worst)
        after = worst_corner(replace(case, inputs={**case.inputs, name: changed}), requirement)
        if after.verdict != Verdict.FAIL:
            return Remedy(name, worst, needed) if after.settled else None
        corner = after.corner
    return None


def _limited(found: Input, limit: Decimal, *, from_above: bool) -> Input:
    """The input with what lies beyond `limit` moved up to it."""
    pick, stated = min if from_above else max, found.bounds.stated
    span = Interval(pick(stated.low, limit), pick(stated.high, limit))
    return replace(found, centre=pick(found.centre, limit), drawn=span, bounds=Bounds.exactly(span))


def _mending(case: Case, requirement: Requirement, corner: Corner, name: Name) -> Decimal | None:
    """The nearest value of four digits with which this one board works."""

    def works(value: Decimal) -> bool:
        return run_corner(case, requirement, {**corner, name: value})[0]

    bad, good = corner[name], next(filter(works, _trials(case, name)), None)
    if good is None:
        return None
    for _ in range(_HALVINGS):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if works(middle) else (good, middle)
    return Context(4, ROUND_CEILING if good > bad else ROUND_FLOOR).create_decimal(good)


def _trials(case: Case, name: Name) -> Iterator[Decimal]:
    found = case.inputs[name]
    yield from (found.centre, found.bounds.stated.low, found.bounds.stated.high)
    yield from (found.centre * factor for factor in _FACTORS)
