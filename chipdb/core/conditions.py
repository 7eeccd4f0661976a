"""Test conditions: `VDD = 3.6 V`, `TA = -40 to 85 °C`, `RPROG floating`."""

import re
from dataclasses import dataclass
from functools import lru_cache

from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import DIGITS, Quantity, parse_quantity
from chipdb.core.text import fold, tidy
from chipdb.core.units import CURRENT, RESISTANCE, TEMPERATURE, VOLTAGE, Dimension


@dataclass(frozen=True, slots=True)
class Condition:
    """A named quantity held between `low` and `high`, which are equal for a single value.

    `VIN > 3 V` has no `high`. A pin left open has neither.
    """

    name: str
    low: float | None
    high: float | None
    unit: str
    text: str

    def covers(self, other: "Condition") -> bool:
        """Whether everything that `other` allows lies within this condition."""
        if self.name != other.name:
            return False
        if self.is_open or other.is_open:
            return self.is_open and other.is_open
        above = self.low is None or (other.low is not None and other.low >= self.low)
        below = self.high is None or (other.high is not None and other.high <= self.high)
        return above and below and self.unit == other.unit

    def same_as(self, other: "Condition") -> bool:
        return self.covers(other) and other.covers(self)

    @property
    def is_open(self) -> bool:
        return self.low is None and self.high is None


_NAME = r"(?<![A-Za-z0-9_*/×+-])([A-Za-z][A-Za-z0-9_]{0,15}(?:\([A-Za-z]{1,8}\))?[+-]?)"
_UNIT = r"(?:°C|%|[pnµumkKM]? ?(?:Ω|ohms?|Hz|[VAWFHsSv])|[kKMR][0-9]?)(?![A-Za-z0-9(])"
_GOES_ON = r"[_.]*+[A-Za-z0-9Ω]|(?<=\d),\d"  # as a longer word, or as `1,000`
# As in `VIN = 1 V + VOUT` or `VOUT = 0.95 VO`, where VO starts no condition of its own.
_FORMULA = r" ?[*×/+]| [VI][A-Za-z]+\b(?! ?[=<>≤≥]| floating| [悬懸]空)"
_END = rf"(?!{_GOES_ON}|{_FORMULA})"
_DECIMAL_COMMA = rf"[0-9]+,[0-9]{{1,2}} ?(?!°C){_UNIT}"
_VALUE = rf"([-+]? ?(?:{_DECIMAL_COMMA}|{DIGITS}(?: ?{_UNIT})?))"
_TO = r" ?(?:to|~|\.\.|至|到|-) ?"
_LEFT_OPEN = r"(?i:floating|float|open)\b|[悬懸浮]空|未[连連]接|[开開]路"
_CONDITION = re.compile(
    rf"(?<![\w.])(?<!\d,){_VALUE} ?(?:<=?|≤) ?{_NAME} ?(?:<=?|≤) ?{_VALUE}{_END}"
    rf"|{_NAME} ?(=|<=?|>=?|≤|≥) ?{_VALUE}(?:{_TO}{_VALUE})?{_END}"
    rf"|{_NAME} ?(?:= ?)?(?:[Pp]in )?(?:{_LEFT_OPEN})",
    re.ASCII,
)
_BY_INITIAL = {"R": RESISTANCE, "V": VOLTAGE, "I": CURRENT, "T": TEMPERATURE}
_AMBIENT = ("T", "TAMB", "TEMP", "AMBIENT")


@lru_cache(maxsize=4096)
def parse_conditions(text: str) -> tuple[Condition, ...]:
    """The conditions in `text` that name a quantity and a value. The rest stays text only."""
    found = (_condition(match) for match in _CONDITION.finditer(tidy(text)))
    return tuple(condition for condition in found if condition)


def _condition(match: re.Match[str]) -> Condition | None:
    low, between, high, name, relation, first, second, left_open = match.groups()
    name = (between or name or left_open).replace("_", "").upper()
    name = "TA" if name in _AMBIENT else name
    if left_open:
        return Condition(name, None, None, "", match[0])
    try:
        ends = _ends(low or first, high or second or first, _BY_INITIAL.get(name[0]))
    except ChipdbError:
        return None
    least, most = sorted(end.stored for end in ends)
    bounded_below = relation not in ("<", "<=", "≤")
    bounded_above = relation not in (">", ">=", "≥")
    return Condition(
        name,
        least if bounded_below else None,
        most if bounded_above else None,
        ends[1].unit.stored,
        match[0].strip(),
    )


def _ends(first: str, last: str, usual: Dimension | None) -> tuple[Quantity, Quantity]:
    """Both ends of a range. In `1 to 5 mA` the unit of the last serves the first too."""
    first, last = first.replace(",", "."), last.replace(",", ".")
    try:
        end = parse_quantity(last, usual)
    except ChipdbError:
        end = parse_quantity(last)
    if first[-1].isdigit() and first != last:
        first += end.unit.symbol
    return parse_quantity(first, end.unit.dimension), end


def with_defaults(own: str, defaults: str) -> str:
    """A row's conditions, then those of its table that the row does not set itself."""
    named = {condition.name for condition in parse_conditions(own)}
    kept = [c.text for c in parse_conditions(defaults) if c.name not in named]
    return "; ".join(piece for piece in (own, ", ".join(kept)) if piece)


def fit(conditions: str, wanted: str) -> int:
    """How well a row's conditions meet the `wanted` ones: 2 exactly, 1 by covering them, 0 not.

    A wanted piece that is no `name = value`, such as `standby`, must stand in the text.
    """
    have = parse_conditions(conditions)
    grade, rest = 2, tidy(wanted)
    for condition in parse_conditions(wanted):
        rest = rest.replace(condition.text, ",")
        if not any(c.same_as(condition) for c in have):
            grade = min(grade, int(any(c.covers(condition) for c in have)))
    words = (fold(piece) for piece in re.split("[,;]", rest))
    return grade if all(word in fold(conditions) for word in words) else 0
