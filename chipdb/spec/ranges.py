"""A range of points: it takes the widest limits that any point in it has."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise, product

from chipdb.spec.answer import Answer, Standing, weakest
from chipdb.spec.choice import Spans
from chipdb.spec.point import Span
from chipdb.spec.scope import Scope


def points_within(point: Spans, scopes: Sequence[Scope]) -> Iterator[Spans]:
    """A point for each piece into which the rows' conditions cut the range."""
    values = (_samples(span, _edges(scopes, name)) for name, span in point.items())
    for chosen in product(*values):
        yield {name: Span(value, value) for name, value in zip(point, chosen, strict=True)}


def widest(answers: Sequence[Answer], whole: Answer | None) -> Answer:
    """One answer for all the pieces. `whole` is the one of them, if any, that covers all."""
    lows, highs = ([getattr(a, side) for a in answers] for side in ("min", "max"))
    low, high = None if None in lows else min(lows), None if None in highs else max(highs)
    chief = whole or max(answers, key=lambda a: (a.min == low) + (a.max == high))
    joined = replace(
        chief,
        min=low,
        max=high,
        standing=weakest(answers),
        reasons=tuple(dict.fromkeys(reason for a in answers for reason in a.reasons)),
        rows=tuple(dict.fromkeys(row for a in (chief, *answers) for row in a.rows)),
    )
    if not all(answer.has_values for answer in answers):
        return replace(joined, typ=None)
    if whole or len({answer.typ for answer in answers}) == 1:
        return joined
    if joined.is_stated and (low, high) != (None, None):
        return replace(joined, typ=None)
    middle = replace(joined, typ=answers[len(answers) // 2].typ)
    if not joined.is_stated:
        return middle
    return replace(middle, standing=Standing.ASSUMED, reasons=("it varies over the range",))


def _edges(scopes: Sequence[Scope], name: str) -> Iterable[float]:
    extents = (scope.extents[name] for scope in scopes if name in scope.extents)
    return {end for extent in extents for span in extent.spans for end in (span.low, span.high)}


def _samples(span: Span, edges: Iterable[float]) -> list[float]:
    cuts = sorted({span.low, span.high, *(e for e in edges if span.low < e < span.high)})
    between = ((a + b) / 2 for a, b in pairwise(cuts) if math.isfinite(b))
    return sorted((*cuts, *between))
