"""Numbers with units: read from text exactly, and written for people."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from chipdb.core.errors import ChipdbError
from chipdb.core.text import tidy
from chipdb.core.units import (
    NUMBER,
    PREFIXES,
    RESISTANCE,
    TAKES_PREFIX,
    TIME,
    Dimension,
    Unit,
    parse_unit,
)

DIGITS = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,4})?"
"""An unsigned number, as a regular expression."""

_QUANTITY = re.compile(rf"([-+]?) ?({DIGITS}) ?(.*)")
_RESISTOR_CODE = re.compile(r"([0-9]+) ?([RkKM])([0-9]*)")


@dataclass(frozen=True, slots=True)
class Quantity:
    """A number with the unit it was written in."""

    number: Decimal
    unit: Unit

    @property
    def si(self) -> float:
        """In coherent SI, for arithmetic: 5 % is 0.05 and 1 Ah is 3600."""
        return float(self.number * self.unit.scale)

    @property
    def stored(self) -> float:
        """In `unit.stored`, as rows hold it: 5 % is 5."""
        return self.unit.to_stored(self.number)


def exact(value: float) -> Decimal:
    """The decimal that a stored float stands for, so that 4.3 - 0.1 gives 4.2."""
    return Decimal(repr(float(value)))


def parse_quantity(text: str, expect: Dimension | None = None) -> Quantity:
    """Read `4.35 V`, `45mΩ` or `0.5`.

    With `expect`, another dimension is refused, a bare number is in SI, a time may be written
    `80 mS`, and a resistance `4k7`, `10R` or `1.2k`.
    """
    spelled = tidy(text)
    if expect == RESISTANCE and (code := _RESISTOR_CODE.fullmatch(spelled)):
        spelled = f"{code[1]}.{code[3]}{code[2].strip('R')}Ω"
    match = _QUANTITY.fullmatch(spelled)
    if not match:
        raise ChipdbError(f"'{text}' is not a number with a unit, such as 4.2 V")
    unit = _unit_for(match[3], expect)
    if unit is None:
        raise ChipdbError(f"'{text}': unknown unit '{match[3]}'")
    if expect is not None and unit.dimension != expect:
        wanted = "a plain number" if expect == NUMBER else f"a value in {expect}"
        raise ChipdbError(f"'{text}' is in {unit.symbol}, but {wanted} is needed")
    quantity = Quantity(Decimal(match[1] + match[2]), unit)
    if quantity.number.adjusted() > 400 or not math.isfinite(
        max(quantity.si, quantity.stored, key=abs)
    ):
        raise ChipdbError(f"'{text}' is too large a number")
    return quantity


def _unit_for(text: str, expect: Dimension | None) -> Unit | None:
    if expect is not None and not text:
        return Unit(str(expect), expect, Decimal(1), str(expect))
    if expect == RESISTANCE and text in ("k", "K", "M", "m", "R"):
        text = text.strip("R") + "Ω"
    if expect == TIME and text.endswith("S"):
        text = text[:-1] + "s"
    return parse_unit(text)


def display_unit(values: Iterable[float | None], unit: str) -> str:
    """The prefixed form of a stored unit in which `values` read best together."""
    largest = max((abs(exact(v)) for v in values if v is not None and math.isfinite(v)), default=0)
    if unit not in TAKES_PREFIX or not largest:
        return unit
    # Datasheets write a charger's gain as 1200 V, and nothing on these boards is in kilovolts.
    usual = TAKES_PREFIX[unit].replace("k", "") if unit == "V" else TAKES_PREFIX[unit]
    prefixes = sorted(["", *usual], key=PREFIXES.__getitem__, reverse=True)
    return next((p for p in prefixes if largest >= PREFIXES[p]), prefixes[-1]) + unit


def format_number(value: float, unit: str = "", digits: int = 6) -> str:
    """A stored value as a bare number of `unit`, which `display_unit` chose."""
    if not math.isfinite(value):
        return str(value)
    shown = parse_unit(unit)
    number = exact(value) / shown.scale if shown and shown.symbol != shown.stored else exact(value)
    rounded = Decimal(f"{number:.{digits}g}").normalize() + 0  # + 0 drops the sign of -0
    return f"{rounded:f}" if -7 < rounded.adjusted() < 12 else f"{rounded:e}"


def format_quantity(value: float, unit: str, digits: int = 6) -> str:
    """A stored value in engineering form: 0.045, `Ω` gives `45 mΩ`."""
    shown = display_unit([value], unit)
    return f"{format_number(value, shown, digits)} {shown}".rstrip()
