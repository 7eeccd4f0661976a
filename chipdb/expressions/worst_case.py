"""The worst case of a condition, by interval branch and bound.

`pass` is a proof over every promised value, not only the corners. `fail` comes with a point that
breaks the condition. Whatever is neither, also for want of search steps, is `unknown`.
"""

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from decimal import Decimal
from enum import StrEnum

from chipdb.expressions.bounds import Bounds
from chipdb.expressions.evaluation import Box, enclose, normal_form, truth
from chipdb.expressions.intervals import INFINITY, Interval
from chipdb.expressions.slopes import sloped
from chipdb.expressions.tree import Call, Name, Node, names_in, walk

_WORK = 30_000  # splits times operations in one search: a second or two
_TOLERANCE = Decimal("1e-7")  # relative, on the margin


class Verdict(StrEnum):
    """From best to worst."""

    PASS = "pass"
    UNKNOWN = "unknown"
    FAIL = "fail"


@dataclass(frozen=True, slots=True)
class WorstCase:
    verdict: Verdict
    margin: Decimal | None
    """By how much `comparison` holds at `corner`, in SI. None if it has no value there."""
    corner: Mapping[Name, Decimal]
    """The worst point: of the promised values for a pass, else of the stated ones."""
    comparison: Call
    """The comparison that decides there, turned so that the margin is left minus right."""
    settled: bool = True
    """False if the search ran out of steps, so that a worse point may exist."""


def verdict(condition: Node, bounds: Mapping[Name, Bounds]) -> Verdict:
    """The verdict of `worst_case` alone, which is much quicker to find."""
    promised = {name: b.promised for name, b in bounds.items()}
    if truth(condition, promised):
        return Verdict.PASS
    stated = {name: b.stated for name, b in bounds.items()}
    if any(truth(condition, end) is False for end in _ends(stated)):
        return Verdict.FAIL
    if truth(condition, stated) and any(truth(condition, end) is False for end in _ends(promised)):
        return Verdict.UNKNOWN
    return _judge(normal_form(condition), bounds, refine=False).verdict


def worst_case(condition: Node, bounds: Mapping[Name, Bounds]) -> WorstCase:
    """The verdict on a checked condition, with its least margin and where that lies."""
    return _judge(normal_form(condition), bounds, refine=True)


def _judge(condition: Call, bounds: Mapping[Name, Bounds], *, refine: bool) -> WorstCase:
    names = names_in(condition)
    stated = {name: bounds[name].stated for name in names}
    promised = {name: bounds[name].promised for name in names}
    found = _least(condition, stated, refine=refine)
    if found.verdict != Verdict.PASS or stated == promised:
        return found
    if _least(condition, promised, refine=False).verdict != Verdict.PASS:
        return replace(found, verdict=Verdict.UNKNOWN)
    if not refine:
        return found
    widest = _least(condition, promised, refine=True)
    return found if widest.margin == found.margin or widest.verdict != Verdict.PASS else widest


def _least(condition: Call, box: Box, *, refine: bool) -> WorstCase:
    """Each side of an `and` has its own worst point, and is easier to search alone."""
    if condition.operator != "and":
        return _Search(condition, refine=refine).run(box)
    sides = [_least(side, box, refine=refine) for side in _sides(condition)]
    return min(sides, key=lambda side: (-list(Verdict).index(side.verdict), _order(side.margin)))


def _ends(box: Box) -> Iterator[Box]:
    yield {name: Interval(span.low, span.low) for name, span in box.items()}
    yield {name: Interval(span.high, span.high) for name, span in box.items()}


def _sides(condition: Call) -> Iterator[Call]:
    return (side for side in condition.operands if isinstance(side, Call))


def _order(margin: Decimal | None) -> Decimal:
    return -INFINITY if margin is None else margin


def _margin_at(condition: Call, point: Box) -> tuple[Decimal | None, Call]:
    if condition.operator in ("and", "or"):
        pick = min if condition.operator == "and" else max
        margins = (_margin_at(side, point) for side in _sides(condition))
        return pick(margins, key=lambda found: _order(found[0]))
    margin = enclose(Call("-", condition.operands), point)
    return (margin.low if margin else None), condition


@dataclass(order=True, slots=True)
class _Cell:
    """A part of the box. Those not yet proved sort first, then the lowest."""

    proved: bool
    floor: Decimal
    box: Box = field(compare=False)
    split_on: Name | None = field(compare=False)


class _Search:
    def __init__(self, condition: Call, *, refine: bool) -> None:
        self.condition = condition
        self.refine = refine
        self.strict = any(isinstance(n, Call) and n.operator == ">" for n in walk(condition))
        self.best: tuple[tuple[bool, Decimal], Box] | None = None

    def run(self, box: Box) -> WorstCase:
        self.whole = box
        cells, tie, settled = [self.cell(box)], False, False
        for _ in range(max(50, _WORK // (self.condition.size + 10))):
            if settled := not cells or self.is_done(cells[0]):
                break
            cell = heapq.heappop(cells)
            if cell.split_on is None:
                tie |= not cell.proved  # a point so near a tie that rounding hides its side
                continue
            whole = cell.box[cell.split_on]
            for half in (Interval(whole.low, whole.middle), Interval(whole.middle, whole.high)):
                heapq.heappush(cells, self.cell({**cell.box, cell.split_on: half}))
        assert self.best is not None
        (unbroken, _), point = self.best
        proved = not tie and all(cell.proved for cell in cells)
        result = Verdict.FAIL if not unbroken else Verdict.PASS if proved else Verdict.UNKNOWN
        margin, comparison = _margin_at(self.condition, point)
        corner = {name: value.low for name, value in point.items()}
        return WorstCase(result, margin, corner, comparison, settled)

    def is_done(self, worst: _Cell) -> bool:
        assert self.best is not None
        (unbroken, margin), _ = self.best
        if unbroken and not worst.proved:
            return False
        if not self.refine or margin.is_infinite():
            return True
        return worst.floor >= margin - abs(margin) * _TOLERANCE

    def cell(self, box: Box) -> _Cell:
        box = self.worst_face(box)
        margin = sloped(self.condition, box)
        centre = {name: Interval.point(span.middle) for name, span in box.items()}
        self.consider(centre)
        # The mean-value form tightens with the square of the width, the plain one only in step.
        reach = {name: slope * (box[name] - centre[name]) for name, slope in margin.slopes.items()}
        mean_value = sum(reach.values(), sloped(self.condition, centre).value)
        floor = max(margin.value.low, mean_value.low)
        proved = floor > 0 or (floor == 0 and not self.strict) or bool(truth(self.condition, box))
        if not proved:
            for end in _ends(box):
                self.consider(end)
        widest = max(reach, key=lambda n: (reach[n].magnitude, self.share(n, box)), default=None)
        return _Cell(proved, floor, box, widest)

    def share(self, name: Name, box: Box) -> Decimal:
        return (box[name].high - box[name].low) / (self.whole[name].high - self.whole[name].low)

    def worst_face(self, box: Box) -> Box:
        """Pin every name along which the margin only rises or only falls."""
        while pinned := {
            name: Interval.point(box[name].low if slope.low >= 0 else box[name].high)
            for name, slope in sloped(self.condition, box).slopes.items()
            if slope.low >= 0 or slope.high <= 0
        }:
            box = {**box, **pinned}
        return box

    def consider(self, point: Box) -> None:
        unbroken = truth(self.condition, point) is not False
        rank = (unbroken, _order(_margin_at(self.condition, point)[0]))
        if self.best is None or rank < self.best[0]:
            self.best = (rank, point)
