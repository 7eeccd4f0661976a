"""Values in coherent SI, written for people."""

from decimal import Decimal
from math import isfinite

from chipdb.core.quantities import format_quantity
from chipdb.core.units import parse_unit

# Each with its size in seconds, and how many of it there must be.
_LONG_TIMES = (("years", 31_557_600, 2), ("days", 86_400, 3), ("h", 3600, 1), ("min", 60, 5))


def large_unit(value: float, unit: str) -> tuple[str, float] | None:
    """The unit and its size, where people use no SI prefix: years for seconds, mAh for charge."""
    if unit == "A·s" and abs(value) >= 0.36:
        return "mAh", 3.6
    fitting = ((name, size) for name, size, least in _LONG_TIMES if abs(value) >= least * size)
    return next(fitting, None) if unit == "s" else None


def shown(value: Decimal | float, unit: str, digits: int = 4) -> str:
    """`10 %` for 0.1 and `%`; `2.5 h` for 9000 and `s`."""
    number = float(value)
    if not isfinite(number):
        return "open" if unit == "Ω" else "none"
    if large := large_unit(number, unit):
        return f"{format_quantity(number / large[1], '', digits)} {large[0]}"
    known = parse_unit(unit)
    return format_quantity(number / float(known.scale) if known else number, unit, digits)
