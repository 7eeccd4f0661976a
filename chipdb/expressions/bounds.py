"""What a datasheet row says of a quantity, and how much of that is a promise."""

from dataclasses import dataclass
from decimal import Decimal

from chipdb.core.quantities import exact
from chipdb.core.records import Basis, Flag, Row
from chipdb.core.rows import is_drain
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import vocabulary
from chipdb.expressions.intervals import Interval

# Beyond anything physical, yet finite, so that an open side has a corner to evaluate.
_HUGE, _TINY = Decimal("1e20"), Decimal("1e-20")
ANY_VALUE = Interval(-_HUGE, _HUGE)


@dataclass(frozen=True, slots=True)
class Bounds:
    """The two ranges that decide a verdict, in coherent SI."""

    stated: Interval
    """Values that are said to occur. One of them that breaks a condition makes it `fail`."""
    promised: Interval
    """No die lies outside. A condition must hold all over it to `pass`."""

    @classmethod
    def exactly(cls, interval: Interval) -> "Bounds":
        return cls(interval, interval)

    @classmethod
    def of(cls, row: Row, column: str | None = None) -> "Bounds | None":
        """For every die, or for one column of the row. None if the row gives no such number."""
        cells = [getattr(row, column)] if column else [row.min, row.typ, row.max]
        values = [in_si(row, cell) for cell in cells if cell is not None]
        if not values or Flag.TOLERANCE in row.flags:
            return None
        stated = Interval(min(values), max(values))
        if row.needs_review or row.basis in (Basis.INHERITED, Basis.LISTED):
            return cls(stated, ANY_VALUE)
        if column:
            return cls.exactly(stated)
        low, high = row.interval
        widest = _widest(row, stated)
        return cls(
            stated,
            Interval(
                widest.low if low is None else stated.low,
                widest.high if high is None else stated.high,
            ),
        )


def in_si(row: Row, value: float) -> Decimal:
    """One of the row's numbers in coherent SI: 45 % is 0.45."""
    unit = parse_unit(row.unit)
    return exact(value) * unit.scale if unit else exact(value)


def _widest(row: Row, stated: Interval) -> Interval:
    """A side with no limit is open, but a supply current or a resistance keeps its sign."""
    term = vocabulary().terms.get(row.key or "")
    plausible = term.plausible if term else ()
    positive = bool(plausible) and (plausible[0] >= 0 or is_drain(row.key)) and stated.low > 0
    negative = bool(plausible) and plausible[-1] <= 0 and stated.high < 0
    return Interval(
        min(stated.low, _TINY if positive else -_HUGE),
        max(stated.high, -_TINY if negative else _HUGE),
    )
