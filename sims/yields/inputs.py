"""From a datasheet row or a board value to what is drawn, what is proved, and what is assumed."""

from dataclasses import dataclass
from decimal import Decimal

from chipdb.core.expressions import Bounds, Interval, Name
from chipdb.core.expressions.bounds import ANY_VALUE, in_si
from chipdb.core.quantities import format_quantity
from chipdb.core.records import Basis, Document, Part, Row
from chipdb.core.units import Dimension
from chipdb.sims.yields.study import Distribution
from chipdb.sims.yields.tolerances import Tolerance


@dataclass(frozen=True, slots=True)
class Assumption:
    """Something that a result rests on and that no datasheet promises."""

    subject: str
    """A part or a scenario."""
    reason: str
    key: str = ""
    detail: str = ""

    @property
    def item(self) -> str:
        return f"{self.key} {self.detail}".strip()

    def __str__(self) -> str:
        return ": ".join(piece for piece in (self.subject, self.reason, self.item) if piece)


@dataclass(frozen=True, slots=True, kw_only=True)
class Input:
    """One quantity that is drawn once for each board. Numbers are in coherent SI."""

    unit: str
    centre: Decimal
    drawn: Interval
    bounds: Bounds
    distribution: Distribution | None = None
    """Set where the study fixes it for this input."""
    assumptions: tuple[Assumption, ...] = ()
    part: str = ""
    row: Row | None = None
    document: Document | None = None

    @property
    def varies(self) -> bool:
        return not self.drawn.is_point


def board_input(value: Tolerance, column: str | None) -> Input:
    """The board's own tolerances are promises."""
    assert value.nominal is not None
    span = value.around(value.nominal)
    if column:
        span = Interval.point({"min": span.low, "typ": value.nominal, "max": span.high}[column])
    centre = span.low if column else value.nominal
    return Input(unit=str(value.dimension), centre=centre, drawn=span, bounds=Bounds.exactly(span))


def assumed_input(part: Part, name: Name, value: Tolerance) -> Input:
    """For a parameter that the datasheet lacks altogether."""
    given = board_input(value, name.column)
    detail = _span(given.drawn, given.unit)
    return Input(
        unit=given.unit,
        centre=given.centre,
        drawn=given.drawn,
        bounds=Bounds(given.drawn, ANY_VALUE),
        assumptions=(Assumption(part.name, "not specified, value assumed", name.key, detail),),
        part=part.name,
    )


def row_input(
    part: Part, name: Name, row: Row, dimension: Dimension, assumed: Tolerance | None
) -> Input | None:
    """None if the row has no number for `name`."""
    if not (bounds := Bounds.of(row, name.column)):
        return None
    unit, stated = str(dimension), bounds.stated
    centre = stated.middle if name.column or row.typ is None else in_si(row, row.typ)
    has_low, has_high = (bool(name.column) or limit is not None for limit in row.interval)
    inherited = row.basis == Basis.INHERITED
    drawn, reasons = stated, []
    if assumed and not name.column and (inherited or not (has_low and has_high)):
        # A printed limit always stands. An inherited one is only a guess, and yields to the user's.
        wanted = assumed.around(centre)
        drawn = Interval(
            stated.low if has_low and not inherited else min(wanted.low, centre),
            stated.high if has_high and not inherited else max(wanted.high, centre),
        )
        promised = bounds.promised
        widened = Interval(min(promised.low, drawn.low), max(promised.high, drawn.high))
        bounds = Bounds(drawn, widened)
        reasons.append(("spread assumed", _span(drawn, unit)))
    elif has_low != has_high and row.typ is not None:
        mirrored = _mirrored(centre, stated.low if has_low else stated.high)
        drawn = Interval(min(stated.low, mirrored), max(stated.high, mirrored))
        side = "down to" if has_high else "up to"
        reasons.append(("one limit only, mirrored", f"{side} {spoken(mirrored, unit)}"))
    elif not (has_low and has_high):
        only = "one limit" if has_low or has_high else "typical value"
        reasons.append((f"{only} only, held", f"at {spoken(centre, unit)}"))
    if inherited:
        reasons.append(("inherited from another variant", ""))
    if row.needs_review:
        reasons.append(("the reading needs review", ""))
    if row.basis == Basis.DERIVED and not stated.is_point:
        reasons.append(("derived, but drawn apart from its inputs", ""))
    return Input(
        unit=unit,
        centre=centre,
        drawn=drawn,
        bounds=bounds,
        assumptions=tuple(Assumption(part.name, why, name.key, what) for why, what in reasons),
        part=part.name,
        row=row,
        document=part.document,
    )


def _mirrored(typical: Decimal, limit: Decimal) -> Decimal:
    """The limit on the other side, never across zero."""
    image = 2 * typical - limit
    return Decimal(0) if image * (typical or limit) < 0 else image


def _span(span: Interval, unit: str) -> str:
    low, high = spoken(span.low, unit), spoken(span.high, unit)
    return f"at {low}" if span.is_point else f"from {low} to {high}"


_LONG_TIMES = (("years", 31_557_600, 2), ("days", 86_400, 3), ("h", 3600, 1), ("min", 60, 5))


def large_unit(value: float, unit: str) -> tuple[str, float] | None:
    """The unit and its size, where people use no SI prefix: years for seconds, mAh for charge."""
    if unit == "A·s" and abs(value) >= 0.36:
        return "mAh", 3.6
    fitting = ((name, size) for name, size, least in _LONG_TIMES if abs(value) >= least * size)
    return next(fitting, None) if unit == "s" else None


def spoken(value: Decimal | float, unit: str, digits: int = 4) -> str:
    """A value in coherent SI, for people."""
    name, size = large_unit(float(value), unit) or ("", 1)
    return format_quantity(float(value) / size, "" if name else unit, digits) + f" {name}".rstrip()
