"""Values that a vendor states another way, such as a release voltage given as a hysteresis."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal

from chipdb.core.conditions import read_conditions
from chipdb.core.quantities import exact
from chipdb.core.records import Flag, Part, Row
from chipdb.core.rows import flagged, format_values
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import Term
from chipdb.spec.answer import Answer, Standing, weakest
from chipdb.spec.scope import Scope, scope_of
from chipdb.spec.statements import FORMULA_NOTE, basis_from

_Operation = Callable[[Decimal, Decimal], Decimal]
_OPERATIONS: dict[str, _Operation] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}


def inputs_of(term: Term) -> list[str]:
    return [key for formula in term.derive for key in formula.split()[::2]]


def worked_out(
    part: Part, term: Term, inputs: Callable[[str, str], list[list[Answer]]]
) -> list[Answer]:
    """By the first formula that gives anything: an answer for each pair of inputs that can meet."""
    for formula in term.derive:
        first, sign, second = formula.split()
        firsts, seconds = inputs(first, second)
        pairs = [(a, b) for a in firsts for b in seconds if _can_combine(a, sign, b)]
        meeting = [pair for pair in pairs if _meet(*(scope_of(part, a.rows[0]) for a in pair))]
        found = [_combine(part, a, sign, b, term, apart=not meeting) for a, b in meeting or pairs]
        if any(answer.has_values for answer in found):
            return found
    return []


def _can_combine(a: Answer, sign: str, b: Answer) -> bool:
    return sign != "/" or all(value is None or value > 0 for value in (b.min, b.typ, b.max))


def _meet(first: Scope, second: Scope) -> bool:
    shared = first.extents.keys() & second.extents.keys()
    return all(first.extents[name].meets(second.extents[name]) for name in shared)


def _combine(part: Part, a: Answer, sign: str, b: Answer, term: Term, *, apart: bool) -> Answer:
    """Limits come from interval arithmetic: they exist only if both inputs have both limits."""
    units = (a.unit, b.unit, term.unit)
    corners = _results(_OPERATIONS[sign], (a.min, a.max), (b.min, b.max), units)
    typical = _results(_OPERATIONS[sign], [a.typ], [b.typ], units)
    x, y = a.row, b.row
    told = f" {sign} ".join(f"({format_values(row)}, {row.place})" for row in (x, y))
    row = Row(
        part=x.part,
        key=term.key,
        name=term.en,
        name_en=term.en,
        own_conditions=_shared_conditions(part, x, y),
        min=min(corners, default=None),
        typ=typical[0] if typical else None,
        max=max(corners, default=None),
        unit=term.unit,
        place=x.place,
        basis=basis_from(x, y),
        flags=(Flag.BY_DESIGN,) if Flag.BY_DESIGN in x.flags + y.flags else (),
        notes=(f"{FORMULA_NOTE}{a.key} {sign} {b.key} = {told}",),
    )
    standing = weakest([a, b])
    reasons = [f"{one.key}: {reason}" for one in (a, b) for reason in one.reasons]
    if standing == Standing.DOUBT:
        row = flagged(row, Flag.NEEDS_REVIEW, "an input is in doubt")
    elif apart and standing == Standing.STATED:
        standing, reasons = Standing.ASSUMED, [f"{a.key} and {b.key} hold at different conditions"]
    numbers = replace(a, key=term.key, min=row.min, typ=row.typ, max=row.max, unit=term.unit)
    return replace(numbers, standing=standing, reasons=tuple(reasons), rows=(row, *a.rows, *b.rows))


def _shared_conditions(part: Part, a: Row, b: Row) -> str:
    """Those of both rows; of two ranges of one quantity, the one that lies within the other."""
    texts = [text for row in (a, b) for text in read_conditions(row.conditions).texts]
    first, second = scope_of(part, a).extents, scope_of(part, b).extents
    for name in first.keys() & second.keys():
        narrow, wide = sorted((first[name], second[name]), key=lambda extent: extent.width)
        if narrow.spans and wide.about.covers(narrow.about) and narrow.text != wide.text:
            dropped = {wide.text, *(["full temperature range"] if name == "temp" else [])}
            texts = [text for text in texts if text not in dropped]
            texts += [f"TA = {narrow.text}"] * (name == "temp" and narrow.text[0] in "-0123456789")
    words = [read_conditions(row.own_conditions).words for row in (a, b)]
    return ", ".join(dict.fromkeys(filter(None, (*words, *texts))))


def _results(
    operation: _Operation,
    first: Iterable[float | None],
    second: Iterable[float | None],
    units: tuple[str, str, str],
) -> list[float]:
    """The operation on every pair, or nothing if a value is absent. 10 % counts as 0.1."""
    a, b, result = (unit.scale if (unit := parse_unit(text)) else Decimal(1) for text in units)
    pairs = [(x, y) for x in first for y in second]
    known = [(x, y) for x, y in pairs if x is not None and y is not None]
    return [
        float(operation(exact(x) * a, exact(y) * b) / result) for x, y in known if known == pairs
    ]
