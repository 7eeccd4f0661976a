"""Values that a vendor states another way, such as a release voltage given as a hysteresis."""

import operator
from collections.abc import Callable, Iterable
from dataclasses import replace
from decimal import Decimal

from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import exact
from chipdb.core.records import Basis, Flag, Part, Row
from chipdb.core.rows import choose_row, flagged, format_values, rows_for
from chipdb.core.vocabulary import Term, vocabulary

_Operation = Callable[[Decimal, Decimal], Decimal]
_OPERATIONS: dict[str, _Operation] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
}
_FORMULA_NOTE = "derived as "


def with_derived(part: Part) -> Part:
    """`part` with a row for each key that it lacks and that a vocabulary formula gives.

    Rows from an earlier call are made anew, so a corrected input carries through.
    """
    stated = replace(part, rows=tuple(row for row in part.rows if not from_formula(row)))
    derived = [row for term in vocabulary().terms.values() if (row := _derive(stated, term))]
    return replace(part, rows=(*stated.rows, *derived))


def from_formula(row: Row) -> bool:
    made_here = any(note.startswith(_FORMULA_NOTE) for note in row.notes)
    return made_here and row.basis != Basis.CORRECTED


def _derive(part: Part, term: Term) -> Row | None:
    if not term.derive or rows_for(part, term.key):
        return None
    for formula in term.derive:
        first, sign, second = formula.split()
        try:
            a, b = choose_row(part, first), choose_row(part, second)
        except ChipdbError:
            continue
        if sign == "/" and any(v is not None and v <= 0 for v in (b.min, b.typ, b.max)):
            continue
        if (row := _combine(a, sign, b, term)).has_values:
            return row
    return None


def _combine(a: Row, sign: str, b: Row, term: Term) -> Row:
    """Limits come from interval arithmetic: they exist only if both inputs have both limits."""
    corners = _results(_OPERATIONS[sign], a.interval, b.interval)
    typical = _results(_OPERATIONS[sign], [a.typ], [b.typ])
    inputs = f" {sign} ".join(f"({format_values(row)}, {row.place})" for row in (a, b))
    row = Row(
        part=a.part,
        key=term.key,
        name=term.en,
        name_en=term.en,
        own_conditions=a.own_conditions,
        table_conditions=a.table_conditions,
        min=min(corners, default=None),
        typ=typical[0] if typical else None,
        max=max(corners, default=None),
        unit=term.unit,
        place=a.place,
        # What rests on an inherited value promises no more than that value does.
        basis=Basis.INHERITED if Basis.INHERITED in (a.basis, b.basis) else Basis.DERIVED,
        flags=(Flag.BY_DESIGN,) if Flag.BY_DESIGN in a.flags + b.flags else (),
        notes=(f"{_FORMULA_NOTE}{a.key} {sign} {b.key} = {inputs}",),
    )
    if a.needs_review or b.needs_review:
        return flagged(row, Flag.NEEDS_REVIEW, "an input is in doubt")
    return row


def _results(
    operation: _Operation, first: Iterable[float | None], second: Iterable[float | None]
) -> list[float]:
    """The operation on every pair, or nothing if a value is absent."""
    pairs = [(x, y) for x in first for y in second]
    known = [(x, y) for x, y in pairs if x is not None and y is not None]
    return [float(operation(exact(x), exact(y))) for x, y in known] if known == pairs else []
