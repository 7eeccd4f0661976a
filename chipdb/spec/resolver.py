"""The value that a part has for a key at an operating point."""

import math

from chipdb.core.errors import AmbiguousError, NotFoundError
from chipdb.core.records import Basis, Part, Row, Section
from chipdb.core.rows import by_size, format_values, is_range, rows_for
from chipdb.core.vocabulary import vocabulary
from chipdb.spec.answer import Answer, Standing
from chipdb.spec.point import ROOM, Point

_NAMES = {
    "temp": ("TA", "TJ"),
    "v_in": ("VIN", "VCC", "VDD", "VBUS"),
    "v_cell": ("VBAT",),
    "i_out": ("IOUT", "ILOAD", "IO"),
    "r_prog": ("RPROG", "RISET", "RSET"),
    "v_gs": ("VGS",),
}


def resolve(part: Part, key: str, point: Point = ROOM, conditions: str = "") -> list[Answer]:
    """None if the part lacks the key, and several if the point leaves several rows."""
    point = ROOM | point
    graded = [(_misses(row, point), row) for row in rows_for(part, key, conditions)]
    fewest = min((len(misses) for misses, _ in graded), default=0)
    answers = [_answer(part, row, point, miss) for miss, row in graded if len(miss) == fewest]
    return list({(a.min, a.typ, a.max): a for a in answers}.values())


def resolve_one(part: Part, key: str, point: Point = ROOM, conditions: str = "") -> Answer:
    """The one answer. None, or an open choice, is an error that says what there is."""
    answers = resolve(part, key, point, conditions)
    if not answers:
        raise NotFoundError(f"{key} is not specified for {part.name}")
    if len(answers) > 1:
        listed = "".join(f"\n  {format_values(a.row)} at {a.row.conditions}" for a in answers)
        raise AmbiguousError(
            f"{part.name} states {key} {len(answers)} times; choose by conditions:{listed}"
        )
    return answers[0]


def keys_of(part: Part) -> list[str]:
    """The keys that the part has an answer for, in the vocabulary's order."""
    held = {row.key for row in part.rows}
    return [key for key in vocabulary().terms if key in held]


def _misses(row: Row, point: Point) -> list[str]:
    misses = []
    for name, span in point.spans().items():
        named = [c for c in row.parsed_conditions if c.name in _NAMES[name] and not c.is_open]
        if name == "temp" and not named and point.temp != ROOM.temp and not is_range(row):
            misses.append("stated for 25 °C only")
        for c in named[:1]:
            low, high = (
                -math.inf if c.low is None else c.low,
                math.inf if c.high is None else c.high,
            )
            if name == "v_gs":
                low, high = sorted((abs(low), abs(high)))
            if not low <= span.low <= span.high <= high:
                misses.append(f"stated for {c.text}")
    return misses


def _answer(part: Part, row: Row, point: Point, reasons: list[str]) -> Answer:
    if row.basis == Basis.INHERITED or row.section == Section.PROSE:
        reasons = [*reasons, "not in this part's own table"]
    standing = Standing.ASSUMED if reasons else Standing.STATED
    sized = by_size(row)
    return Answer(
        part=part.name,
        key=row.key or "",
        min=sized.interval[0],
        typ=sized.typ,
        max=sized.interval[1],
        unit=row.unit,
        standing=Standing.DOUBT if row.needs_review else standing,
        reasons=(*reasons, *(["the reading needs review"] if row.needs_review else [])),
        rows=(row,),
        at=point,
    )
