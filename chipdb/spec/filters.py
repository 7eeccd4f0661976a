"""The rows that are left by what the user asks for, and by what the part itself is."""

import math
from collections.abc import Sequence
from dataclasses import replace

from chipdb.core.conditions import Condition
from chipdb.core.records import Part
from chipdb.core.wanted import COVERED, EXACT, NO, Wanted
from chipdb.spec.choice import Candidate
from chipdb.spec.names import cell_names, quantity_named
from chipdb.spec.point import OPEN, Point, Span
from chipdb.spec.scope import Extent, output_of, span_of


def split(part: Part, key: str, wanted: Wanted) -> tuple[dict[str, list[Span]], Wanted]:
    """The conditions that are quantities of a point, under any vendor's name; and the rest."""
    spans: dict[str, list[Span]] = {}
    rest: list[Condition] = []
    for one in wanted.conditions:
        if meant := quantity_named(one.name, one.unit, key, cell_names(part, key)):
            spans.setdefault(meant[0], []).append(span_of(one, meant[0]))
        else:
            rest.append(one)
    return spans, replace(wanted, conditions=tuple(rest))


def point_of(part: Part, key: str, wanted: Wanted) -> Point:
    """The point that the conditions name. Of `TA > 25 °C`, it has the end that is given."""
    point = {}
    for name, spans in split(part, key, wanted)[0].items():
        ends = [end for span in spans for end in (span.low, span.high) if math.isfinite(end)]
        point[name] = Span(min(ends), max(ends)) if ends else OPEN
    return Point(**point)


def fitting(
    part: Part, key: str, candidates: Sequence[Candidate], wanted: Wanted
) -> list[Candidate]:
    """Those measured at the wanted conditions; failing any, those whose conditions cover them."""
    spans, rest = split(part, key, wanted)

    def grade(one: Candidate) -> int:
        named = ((one.scope.extents.get(n), span) for n in spans for span in spans[n])
        named_ok = [_grade(extent, span) for extent, span in named]
        quoted = replace(wanted, number=None).fit(one.row) if NO in named_ok else NO
        return quoted or min([rest.fit(one.row), *named_ok])

    if wanted.number is not None:
        chosen = [row for row in part.rows if row.key == key][wanted.number - 1 : wanted.number]
        candidates = [one for one in candidates if one.row in chosen]
    graded = [(grade(one), one) for one in candidates]
    best = max((grade for grade, _ in graded), default=NO)
    return [one for grade, one in graded if grade == best != NO]


def for_own_output(part: Part, key: str, candidates: Sequence[Candidate]) -> Sequence[Candidate]:
    """Of rows for several output voltages, a fixed regulator takes those for its own."""
    if key == "v_out" or not any("VOUT" in one.scope.others for one in candidates):
        return candidates
    if (volts := output_of(part)) is None:
        return candidates
    bands = [(one, one.scope.others.get("VOUT")) for one in candidates]
    own = [one for one, band in bands if band and band.covers(Span(volts, volts))]
    return [one for one, band in bands if one in own or not band] if own else candidates


def _grade(extent: Extent | None, span: Span) -> int:
    if extent is None or not extent.covers(span):
        return NO
    return EXACT if span in extent.spans and extent.width < math.inf else COVERED
