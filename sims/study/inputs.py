"""From a datasheet row or a board value to what is drawn, what is proved, and what is assumed."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal

from chipdb.core.errors import NotFoundError
from chipdb.core.records import Basis, Document, Part, Row
from chipdb.core.rows import by_size, is_range
from chipdb.core.units import NUMBER, Dimension, parse_unit
from chipdb.expressions import Bounds, Interval, Name
from chipdb.expressions.bounds import ANY_VALUE, in_si
from chipdb.sims.assumptions import INHERITED, Assumption
from chipdb.sims.figures import shown
from chipdb.sims.study.definition import Distribution
from chipdb.sims.study.tolerances import Tolerance
from chipdb.spec import Span
from chipdb.spec.statements import from_formula

SPREAD_ASSUMED, VALUE_ASSUMED = "spread assumed", "not specified, value assumed"


@dataclass(frozen=True, slots=True, kw_only=True)
class Input:
    """One quantity that is drawn once for each board. Numbers are in coherent SI."""

    unit: str
    shown_in: str
    """The unit for people, which is `%` for a ratio that was written so."""
    centre: Decimal
    drawn: Interval
    bounds: Bounds
    distribution: Distribution | None = None
    """Set where the study fixes it for this input."""
    assumptions: tuple[Assumption, ...] = ()
    part: str = ""
    row: Row | None = None
    document: Document | None = None
    at: Mapping[str, Span] = field(default_factory=dict)
    """The point at which it was read, as far as its value depends on it."""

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
    unit = str(value.dimension)
    return Input(
        unit=unit,
        shown_in="%" if value.in_percent else unit,
        centre=centre,
        drawn=span,
        bounds=Bounds.exactly(span),
    )


def assumed_input(part: Part, name: Name, value: Tolerance, advice: str = "") -> Input:
    """For a parameter that the datasheet lacks altogether."""
    given = board_input(value, name.column)
    detail = _span(given.drawn, given.shown_in) + (advice and f" ({advice})")
    return replace(
        given,
        bounds=Bounds(given.drawn, ANY_VALUE),
        assumptions=(Assumption(part.name, VALUE_ASSUMED, name.key, detail),),
        part=part.name,
    )


def row_input(
    part: Part, name: Name, printed: Row, assumed: Tolerance | None, doubts: Sequence[str] = ()
) -> Input:
    """With any of `doubts`, the row's limits are drawn, but promise nothing."""
    row = by_size(printed)
    if not (bounds := Bounds.of(row, name.column)):
        raise NotFoundError(f"{part.name} states no {name.column or 'value'} for {name.key}")
    unit, stated = str(row_dimension(row)), bounds.stated
    shown_in = "%" if row.unit.startswith("%") and not unit else unit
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
        reasons.append((SPREAD_ASSUMED, _span(drawn, shown_in)))
    elif has_low != has_high and row.typ is not None:
        mirrored = _mirrored(centre, stated.low if has_low else stated.high)
        drawn = Interval(min(stated.low, mirrored), max(stated.high, mirrored))
        side = "down to" if has_high else "up to"
        reasons.append(("one limit only, mirrored", f"{side} {shown(mirrored, shown_in)}"))
    elif not (has_low and has_high):
        only = "one limit" if has_low or has_high else "typical value"
        reasons.append((f"{only} only, held", f"at {shown(centre, shown_in)}"))
    caveats = (*doubts, *_caveats(row, varies=not drawn.is_point))
    reasons += ((why, "") for why in dict.fromkeys(caveats))
    return Input(
        unit=unit,
        shown_in=shown_in,
        centre=centre,
        drawn=drawn,
        bounds=Bounds(bounds.stated, ANY_VALUE) if doubts else bounds,
        assumptions=tuple(Assumption(part.name, why, name.key, what) for why, what in reasons),
        part=part.name,
        row=printed,
        document=part.document,
    )


def _caveats(row: Row, *, varies: bool) -> list[str]:
    applies = {
        INHERITED: row.basis == Basis.INHERITED,
        "the reading needs review": row.needs_review,
        "derived, but drawn apart from its inputs": varies and from_formula(row),
        "a range, drawn as if dies spread over it; name .min or .max": varies and is_range(row),
        f"in {row.unit}, which is taken as a plain number": parse_unit(row.unit) is None,
    }
    return [reason for reason, holds in applies.items() if holds]


def row_dimension(row: Row) -> Dimension:
    """A unit that chipdb does not know, such as dB, counts as a plain number."""
    unit = parse_unit(row.unit)
    return unit.dimension if unit else NUMBER


def _mirrored(typical: Decimal, limit: Decimal) -> Decimal:
    """The limit on the other side, never across zero."""
    image = 2 * typical - limit
    return Decimal(0) if image * (typical or limit) < 0 else image


def _span(span: Interval, unit: str) -> str:
    low, high = shown(span.low, unit), shown(span.high, unit)
    return f"at {low}" if span.is_point else f"from {low} to {high}"
