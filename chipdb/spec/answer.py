"""What a part promises for one key at one operating point, and how far that can be trusted."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from chipdb.core.quantities import exact
from chipdb.core.records import Printed, Row
from chipdb.core.rows import by_size
from chipdb.core.units import parse_unit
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
    choice: str = ""
    """If it is one of several: conditions that leave only this one."""

    @property
    def is_stated(self) -> bool:
        return self.standing == Standing.STATED

    @property
    def has_values(self) -> bool:
        return (self.min, self.typ, self.max) != (None, None, None)

    @property
    def row(self) -> Row:
        """The chief row, with the answer's numbers in place of its own."""
        chief = by_size(self.rows[0])
        if not self.has_values or (*chief.interval, chief.typ) == (self.min, self.max, self.typ):
            return chief
        numbers = replace(chief, min=self.min, typ=self.typ, max=self.max)
        if numbers.interval != (self.min, self.max):  # a lone negative limit is read by its size
            numbers = replace(numbers, min=self.max, max=self.min)
        return replace(numbers, unit=self.unit, printed=Printed())

    def fields(self) -> dict[str, object]:
        """As `spec --format json` prints it. A charge is in coulombs."""
        chief, unit = self.rows[0], parse_unit(self.unit)
        scale = unit.scale if unit and self.unit in ("nC", "pC") else None
        low, typical, high = (
            value if value is None or scale is None else float(exact(value) * scale)
            for value in (self.min, self.typ, self.max)
        )
        return {
            "part": self.part.rpartition("@")[0] or self.part,
            "key": self.key,
            "min": low,
            "typ": typical,
            "max": high,
            "unit": "C" if scale else self.unit or None,
            "standing": self.standing.value,
            "reasons": list(self.reasons),
            "at": str(self.at),
            "conditions": chief.conditions or None,
            "page": chief.place.page,
            "line": chief.place.line,
            "qualified": self.part,
        }


def weakest(answers: Iterable[Answer]) -> Standing:
    return max((answer.standing for answer in answers), key=[*Standing].index)


def distinct(answers: Sequence[Answer]) -> list[Answer]:
    """Rows that agree leave nothing to choose."""
    if len(answers) < 2:
        return list(answers)
    alike: dict[object, list[Answer]] = {}
    for answer in answers:
        alike.setdefault((answer.min, answer.typ, answer.max, answer.unit), []).append(answer)
    return [
        replace(
            same[0],
            standing=weakest(same),
            reasons=tuple(dict.fromkeys(reason for a in same for reason in a.reasons)),
            rows=tuple(dict.fromkeys(row for a in same for row in a.rows)),
        )
        for same in alike.values()
    ]
