"""Between printed points: a charger's currents by its own law, and a MOSFET's along a line."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from chipdb.core.quantities import format_quantity
from chipdb.core.records import Basis, Part, Printed, Row
from chipdb.core.rows import by_size
from chipdb.core.vocabulary import vocabulary
from chipdb.spec.answer import Answer, Standing, weakest
from chipdb.spec.point import Point
from chipdb.spec.scope import Scope, scope_of
from chipdb.spec.statements import answer_from, rows_stating

LAW_KEYS = ("i_charge", "prog_gain", "r_prog_internal", "i_charge_max")


@dataclass(frozen=True, slots=True)
class Law:
    """The typical charge current against the conductance of the resistor."""

    points: dict[float, float]
    gain: Row | None
    internal: float
    """The conductance of a resistor inside the chip."""
    ceiling: float

    def current(self, r_prog: float) -> float | None:
        """As printed; by the printed formula; linear between points; in proportion beyond them."""
        at = 1 / r_prog
        if at in self.points:
            return self.points[at]
        if self.gain and self.gain.typ:
            return self.gain.typ * (at + self.internal)
        below = max((known for known in self.points if known < at), default=None)
        above = min((known for known in self.points if known > at), default=None)
        if below is not None and above is not None:
            rise = self.points[above] - self.points[below]
            return self.points[below] + rise * (at - below) / (above - below)
        if end := below or above:
            return self.points[end] * at / end
        return None

    def excess(self, r_prog: float) -> list[str]:
        """The current that a resistor asks for is not cut off, as that would hide the fault."""
        if (self.current(r_prog) or 0) <= self.ceiling:
            return []
        most = format_quantity(self.ceiling, "A")
        return [f"r_prog asks for more than the {most} that the part allows"]


def law_of(part: Part) -> Law:
    points = {
        1 / resistor if resistor else 0.0: current
        for lookup in part.lookups
        if (lookup.x_unit, lookup.y_unit) == ("Ω", "A")
        for resistor, current in lookup.points
        if resistor != 0 and current > 0
    }
    for row in reversed(rows_stating(part, "i_charge")):
        resistor, current = value_of(scope_of(part, row), "r_prog"), by_size(row).typ
        if resistor and current and not row.needs_review:
            points[1 / resistor] = current
    gain, internal, most = (_only(part, key) for key in LAW_KEYS[1:])
    return Law(
        points,
        gain,
        1 / internal.typ if internal and internal.typ else 0.0,
        (most.typ or most.max or math.inf) if most else math.inf,
    )


def value_of(scope: Scope, name: str) -> float | None:
    """The one positive value of a quantity at which a row holds."""
    extent = scope.extents.get(name)
    single = extent and extent.spans and extent.about.is_single and extent.about.low > 0
    return extent.about.low if extent and single else None


def interpolated(
    near: tuple[Answer, Scope], far: tuple[Answer, Scope], v_gs: float
) -> Answer | None:
    """Resistance sags below the line between two gate voltages, so this errs on the safe side."""
    (first, start), (second, stop) = sorted(
        ((answer, value_of(scope, "v_gs") or 0.0) for answer, scope in (near, far)),
        key=lambda pair: pair[1],
    )
    ends = zip((first.min, first.typ, first.max), (second.min, second.typ, second.max), strict=True)
    low, typical, high = (
        None if a is None or b is None else _rounded(a + (b - a) * (v_gs - start) / (stop - start))
        for a, b in ends
    )
    reason = f"between the rows for v_gs = {start:g} V and {stop:g} V"
    between = replace(
        near[0],
        min=low,
        typ=typical,
        max=high,
        standing=weakest([first, second, replace(first, standing=Standing.ASSUMED)]),
        reasons=tuple(dict.fromkeys((reason, *first.reasons, *second.reasons))),
        rows=(*near[0].rows, *far[0].rows),
    )
    return between if between.has_values else None


def scaled(answer: Answer, printed: float, r_prog: float, law: Law) -> Answer | None:
    """The answer for the resistor `printed`, moved to `r_prog` with its relative spread."""
    now = law.current(r_prog)
    then = answer.typ if answer.key == "i_charge" and answer.typ else law.current(printed)
    factor = now / then if now and then else printed / r_prog
    if not 0 < factor < math.inf or not answer.has_values:
        return None
    low, typical, high = (
        None if value is None else _rounded(value * factor)
        for value in (answer.min, answer.typ, answer.max)
    )
    source = "an open pin" if math.isinf(printed) else format_quantity(printed, "Ω")
    return replace(
        answer,
        min=low,
        typ=typical,
        max=high,
        standing=Standing.DOUBT if answer.standing == Standing.DOUBT else Standing.ASSUMED,
        reasons=(f"scaled from the row for {source}", *law.excess(r_prog), *answer.reasons),
    )


def by_law_alone(
    part: Part, r_prog: float, law: Law, at: Point, misses: Sequence[str]
) -> list[Answer]:
    """The charge current of a part that gives a formula or a list, but no row with a resistor."""
    if not (current := law.current(r_prog)):
        return []
    listed = [
        lookup.place for lookup in part.lookups if (lookup.x_unit, lookup.y_unit) == ("Ω", "A")
    ]
    by_gain = law.gain if 1 / r_prog not in law.points else None
    name = vocabulary().terms["i_charge"].en
    row = Row(
        part=part.name,
        key="i_charge",
        name=name,
        name_en=name,
        typ=_rounded(current),
        unit="A",
        printed=Printed(),
        place=by_gain.place if by_gain else listed[0],
        basis=Basis.DERIVED,
    )
    how = "by the datasheet's formula" if by_gain else "from the list of resistors"
    return [answer_from(part, row, at, [how, *law.excess(r_prog), *misses])]


def _only(part: Part, key: str) -> Row | None:
    rows = [row for row in rows_stating(part, key) if row.has_values and not row.needs_review]
    return rows[0] if len({(row.typ, row.max) for row in rows}) == 1 else None


def _rounded(value: float) -> float:
    return float(f"{value:.6g}")
