"""An operating point: the temperature, supply and load at which a value is asked for."""

import math
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Self, TypeAlias

from chipdb.core.errors import ChipdbError, did_you_mean
from chipdb.core.quantities import DIGITS, display_unit, format_number, parse_quantity
from chipdb.core.text import tidy
from chipdb.core.units import parse_unit

UNITS = {"temp": "°C", "v_in": "V", "v_cell": "V", "i_out": "A", "r_prog": "Ω", "v_gs": "V"}
"""The names of a point, and the unit of each."""

ABSOLUTE_ZERO = -273.15

_TO = re.compile(r" ?(?:\.\.|~| to ) ?")
_WITHOUT_UNIT = re.compile(rf"[-+]? ?{DIGITS} ?[pnµumkKM]?")


@dataclass(frozen=True, slots=True)
class Span:
    """From `low` to `high`, which are equal for a single value."""

    low: float
    high: float

    @property
    def is_single(self) -> bool:
        return self.low == self.high

    def covers(self, other: "Span") -> bool:
        return self.low <= other.low and other.high <= self.high

    def meets(self, other: "Span") -> bool:
        return self.low <= other.high and other.low <= self.high

    def by_size(self) -> "Span":
        least, most = sorted((abs(self.low), abs(self.high)))
        return Span(0.0 if self.low < 0 < self.high else least, most)

    def text(self, unit: str) -> str:
        """`1.2 kΩ` or `-20..60 °C`, which reads back as the same span."""
        if self == OPEN:
            return "open"
        shown = display_unit([self.low, self.high], unit)
        ends = dict.fromkeys(format_number(end, shown, 12) for end in (self.low, self.high))
        return f"{'..'.join(ends)} {shown}".rstrip()


OPEN = Span(math.inf, math.inf)
"""The resistance of a pin that is left open."""

PointValue: TypeAlias = str | float | Span | tuple[float, float] | list[float]
PointLike: TypeAlias = "Point | Mapping[str, PointValue] | Iterable[str] | str | None"


@dataclass(frozen=True, slots=True, kw_only=True)
class Point:
    """Each quantity is a value, a range, or left open. A point without `temp` is at 25 °C."""

    temp: Span | None = None
    v_in: Span | None = None
    v_cell: Span | None = None
    i_out: Span | None = None
    r_prog: Span | None = None
    v_gs: Span | None = None

    @classmethod
    def parse(cls, given: PointLike) -> "Point":
        """From `{"temp": "0..60", "r_prog": 2000}`, `["temp=60"]` or `"temp=60, v_in=5 V"`."""
        if isinstance(given, Point):
            return given
        spans: dict[str, Span] = {}
        for name, value in given.items() if isinstance(given, Mapping) else _pairs(given or ()):
            span = _span(name, value)
            if spans.setdefault(name, span) != span:
                raise ChipdbError(f"{name} is given twice; for a range, write {name}=LOW..HIGH")
        return cls(**spans)

    def spans(self) -> dict[str, Span]:
        """The quantities that are given."""
        return {name: span for name in UNITS if (span := getattr(self, name)) is not None}

    def texts(self) -> dict[str, str]:
        """As JSON and study files hold it; `parse` reads it back."""
        return {name: span.text(UNITS[name]) for name, span in self.spans().items()}

    def __or__(self, other: "Point") -> Self:
        """Both points' quantities; where both give one, `other` wins."""
        return replace(self, **other.spans())

    def __bool__(self) -> bool:
        return bool(self.spans())

    def __str__(self) -> str:
        return ", ".join(f"{name}={text}" for name, text in self.texts().items())


ROOM = Point(temp=Span(25.0, 25.0))


def _pairs(texts: Iterable[str]) -> Iterable[tuple[str, str]]:
    for text in [texts] if isinstance(texts, str) else texts:
        for piece in filter(str.strip, re.split(r";|,(?!\d)", text)):
            name, equals, value = piece.partition("=")
            if not equals:
                raise ChipdbError(f"'{piece.strip()}' is not NAME=VALUE, such as temp=60")
            yield name.strip(), value


def _span(name: str, value: object) -> Span:
    if name not in UNITS:
        raise ChipdbError(
            f"an operating point has no '{name}'.{did_you_mean(str(name), UNITS)}"
            f" The names are {', '.join(UNITS)}."
        )
    if name == "r_prog" and value in ("open", math.inf, OPEN):
        return OPEN
    try:
        span = Span(*sorted(_ends(value, UNITS[name])))
    except ChipdbError as error:
        raise ChipdbError(f"{name}: {error}") from None
    if name == "v_gs":
        return span.by_size()
    if span.low < (least := ABSOLUTE_ZERO if name == "temp" else 0):
        raise ChipdbError(f"{name} cannot be below {least} {UNITS[name]}")
    if name == "r_prog" and span.low == 0:
        raise ChipdbError("r_prog must be more than 0 Ω")
    return span


def _ends(value: object, unit: str) -> list[float]:
    if isinstance(value, Span):
        value = (value.low, value.high)
    if isinstance(value, str):
        value = _TO.split(tidy(value))
        if len(value) == 2 and re.fullmatch(rf"[-+]?{DIGITS}", value[0]):  # 1..5 mA
            value[0] += re.sub(rf"^[-+]? ?{DIGITS} ?(?:[kKMR]\d+$)?", "", value[1])
    ends = list(value) if isinstance(value, list | tuple) else [value]
    if len(ends) not in (1, 2):
        raise ChipdbError("a range has two ends, as in -20..60")
    return [_number(ends[0], unit), _number(ends[-1], unit)]


def _number(value: object, unit: str) -> float:
    if isinstance(value, str):
        spelled = tidy(value) + (unit if _WITHOUT_UNIT.fullmatch(tidy(value)) else "")
        spelled = re.sub(r"(?<=\d) ?C$", " °C", spelled) if unit == "°C" else spelled
        known = parse_unit(unit)
        return parse_quantity(spelled, known.dimension if known else None).stored
    if isinstance(value, bool) or not isinstance(value, int | float) or not math.isfinite(value):
        raise ChipdbError(f"{value!r} is not a value in {unit}")
    return float(value)
