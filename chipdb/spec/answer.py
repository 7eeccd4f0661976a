"""What a part promises for one key at one operating point, and how far that can be trusted."""

from dataclasses import dataclass, replace
from enum import StrEnum

from chipdb.core.records import Printed, Row
from chipdb.spec.point import Point


class Standing(StrEnum):
    """Only a stated value can prove anything."""

    STATED = "stated"
    """Printed, corrected or derived for this part, under conditions that cover the point."""
    ASSUMED = "assumed"
    """The nearest that there is: for another point, scaled, a sibling's, or from the prose."""
    DOUBT = "doubt"
    """Rests on a reading or a meaning that needs review."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Answer:
    """A key's value, with `min` below `max`, and without a sign that only tells a direction."""

    part: str
    key: str
    min: float | None
    typ: float | None
    max: float | None
    unit: str
    standing: Standing
    reasons: tuple[str, ...]
    """Why it is not stated; and, if it is one of several, what would choose it."""
    rows: tuple[Row, ...]
    """The rows that it rests on, the chief one first."""
    at: Point

    @property
    def is_stated(self) -> bool:
        return self.standing == Standing.STATED

    @property
    def has_values(self) -> bool:
        return (self.min, self.typ, self.max) != (None, None, None)

    @property
    def row(self) -> Row:
        """The chief row, with the answer's numbers in place of its own."""
        chief = self.rows[0]
        if (chief.min, chief.typ, chief.max) == (self.min, self.typ, self.max):
            return chief
        numbers = replace(chief, min=self.min, typ=self.typ, max=self.max)
        return replace(numbers, unit=self.unit, printed=Printed())

    def fields(self) -> dict[str, object]:
        chief = self.rows[0]
        return {
            "part": self.part.rpartition("@")[0] or self.part,
            "key": self.key,
            "min": self.min,
            "typ": self.typ,
            "max": self.max,
            "unit": self.unit or None,
            "standing": self.standing.value,
            "reasons": list(self.reasons),
            "at": str(self.at),
            "conditions": chief.conditions or None,
            "page": chief.place.page,
            "line": chief.place.line,
            "qualified": self.part,
        }
