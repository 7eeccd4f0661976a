"""Interval arithmetic on decimals, rounded outward.

Datasheets print decimals, so sums and products of their limits are exact here and a tie is a tie.
No kept library offers this: mpmath's and pyinterval's intervals are binary.
"""

from collections.abc import Callable
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

_DOWN = Context(prec=50, rounding=ROUND_FLOOR, Emin=-9999, Emax=9999, traps=[])
_UP = Context(prec=50, rounding=ROUND_CEILING, Emin=-9999, Emax=9999, traps=[])
_ZERO, _ONE, INFINITY = Decimal(0), Decimal(1), Decimal("Infinity")


class UndefinedError(ArithmeticError):
    """An operation may have no value, as the root of an interval that reaches below zero."""

    def __init__(self, *, everywhere: bool) -> None:
        self.everywhere = everywhere


@dataclass(frozen=True, slots=True)
class Interval:
    """Every number from `low` to `high`, both included."""

    low: Decimal
    high: Decimal

    @classmethod
    def point(cls, value: Decimal | int) -> "Interval":
        return cls(Decimal(value), Decimal(value))

    @property
    def is_point(self) -> bool:
        return self.low == self.high

    @property
    def middle(self) -> Decimal:
        return min(max(_DOWN.divide(_DOWN.add(self.low, self.high), 2), self.low), self.high)

    @property
    def magnitude(self) -> Decimal:
        return max(self.low.copy_abs(), self.high.copy_abs())

    def __neg__(self) -> "Interval":
        return Interval(self.high.copy_negate(), self.low.copy_negate())

    def __abs__(self) -> "Interval":
        return Interval(max(self.low, self.high.copy_negate(), _ZERO), self.magnitude)

    def __add__(self, other: "Interval") -> "Interval":
        return Interval(_DOWN.add(self.low, other.low), _UP.add(self.high, other.high))

    def __sub__(self, other: "Interval") -> "Interval":
        return Interval(_DOWN.subtract(self.low, other.high), _UP.subtract(self.high, other.low))

    def __mul__(self, other: "Interval") -> "Interval":
        pairs = [(a, b) for a in (self.low, self.high) for b in (other.low, other.high)]
        return Interval(  # an infinite end is never reached, so zero times it is zero
            min(_DOWN.multiply(a, b) if a and b else _ZERO for a, b in pairs),
            max(_UP.multiply(a, b) if a and b else _ZERO for a, b in pairs),
        )

    def __truediv__(self, other: "Interval") -> "Interval":
        if other.low <= 0 <= other.high:
            raise UndefinedError(everywhere=other.is_point)
        if other.high < 0:
            return -self / -other
        return Interval(
            _DOWN.divide(self.low, other.high if self.low >= 0 else other.low),
            _UP.divide(self.high, other.low if self.high >= 0 else other.high),
        )

    def __pow__(self, exponent: "Interval") -> "Interval":
        count = exponent.low
        if exponent.is_point and count == count.to_integral_value() and exponent.magnitude < 2**63:
            return self._whole_power(int(count))
        if self.low == 0 and exponent.low > 0:
            top = (Interval.point(self.high) ** exponent).high if self.high else _ZERO
            return Interval(_ZERO, top)
        whole_inside = exponent.low.to_integral_value(ROUND_CEILING) <= exponent.high
        if self.low <= 0:
            raise UndefinedError(everywhere=self.high <= 0 and not whole_inside)
        return (exponent * self.log()).exp()

    def _whole_power(self, count: int) -> "Interval":
        if count < 0:
            return ONE / self._whole_power(-count)
        if count <= 1:
            return self if count else ONE
        half = abs(self)._whole_power(count // 2)
        return half * half * self if count % 2 else half * half

    def minimum(self, other: "Interval") -> "Interval":
        return Interval(min(self.low, other.low), min(self.high, other.high))

    def maximum(self, other: "Interval") -> "Interval":
        return Interval(max(self.low, other.low), max(self.high, other.high))

    def sqrt(self) -> "Interval":
        if self.low < 0:
            raise UndefinedError(everywhere=self.high < 0)
        return self._rising(_UP.sqrt, lambda x, y: _DOWN.multiply(y, y) == x == _UP.multiply(y, y))

    def exp(self) -> "Interval":
        return self._rising(_UP.exp, lambda x, _: x == 0).maximum(ZERO)

    def log(self) -> "Interval":
        if self.low <= 0:
            raise UndefinedError(everywhere=self.high <= 0)
        return self._rising(_UP.ln, lambda x, _: x == 1)

    def _rising(
        self, function: Callable[[Decimal], Decimal], is_exact: Callable[[Decimal, Decimal], bool]
    ) -> "Interval":
        """These functions round to nearest, whatever the context asks: step outward."""
        low, high = function(self.low), function(self.high)
        return Interval(
            low if is_exact(self.low, low) else _DOWN.next_minus(low),
            high if is_exact(self.high, high) else _UP.next_plus(high),
        )


ZERO, ONE = Interval(_ZERO, _ZERO), Interval(_ONE, _ONE)
EVERYTHING = Interval(-INFINITY, INFINITY)
