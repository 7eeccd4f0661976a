"""Where a datasheet contradicts itself. A rule speaks only if no reading makes both places true."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum

from chipdb.core.quantities import exact, format_quantity
from chipdb.core.records import Basis, Flag, Part, Place, Row, Section
from chipdb.core.rows import RANGE_KEYS
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import Term, vocabulary
from chipdb.selection.conditions import conditions_differ
from chipdb.selection.ranges import is_operating_range, ratings_of
from chipdb.selection.stated import numbers, spread, window
from chipdb.spec import answers_at


class Rule(StrEnum):
    OUT_OF_ORDER = "out_of_order"
    WRONG_COLUMN = "wrong_column"
    UNIT_MISMATCH = "unit_mismatch"
    BEYOND_RATING = "beyond_rating"
    PROSE_DISAGREES = "prose_disagrees"
    RELEASE_CROSSES_DETECT = "release_crosses_detect"


@dataclass(frozen=True, slots=True)
class Finding:
    """One contradiction, between `row` and what stands at `elsewhere` or within the row itself."""

    part: str
    rule: Rule
    row: Row
    message: str
    elsewhere: tuple[Place, ...] = ()

    def fields(self) -> dict[str, object]:
        return {
            "part": self.part,
            "rule": self.rule.value,
            "key": self.row.key,
            "symbol": self.row.symbol or None,
            "message": self.message,
            "places": [str(place) for place in (self.row.place, *self.elsewhere)],
        }


def lint_part(part: Part) -> list[Finding]:
    """Every finding on `part`, in the order of its rows."""
    rules = (_within_rows, _beyond_ratings, _prose_against_tables, _crossing_releases)
    findings = [finding for rule in rules for finding in rule(part)]
    return sorted(findings, key=lambda f: (f.row.place.page or 0, f.row.place.line or 0))


def findings_by_row(part: Part) -> dict[Row, list[Finding]]:
    """The rows that have a finding."""
    marked: dict[Row, list[Finding]] = {}
    for finding in lint_part(part):
        marked.setdefault(finding.row, []).append(finding)
    return marked


def _cited(row: Row) -> str:
    return f"{spread(row)} ({row.place})"


def _label(row: Row) -> str:
    return row.name_en or row.name or row.symbol or row.key or "a row"


def _comparable(row: Row) -> bool:
    """A row that may be misread says nothing about the datasheet."""
    return row.has_values and not row.needs_review and Flag.TOLERANCE not in row.flags


def _within_rows(part: Part) -> Iterator[Finding]:
    for row in part.rows:
        if row.basis == Basis.CORRECTED or {Flag.OCR, Flag.UNREAD_CELL} & {*row.flags}:
            continue
        if Flag.WRONG_COLUMN in row.flags:
            printed = f"{row.printed.min} {row.printed.unit}".strip()
            message = f"{_label(row)}: {printed} is a maximum, printed under min ({row.place})"
            yield Finding(part.name, Rule.WRONG_COLUMN, row, message)
        # A unit that is absent, or that chipdb does not know, may be right for all it can tell.
        if Flag.UNIT_MISMATCH in row.flags and row.printed.unit and parse_unit(row.printed.unit):
            message = f"{_label(row)}: the unit {row.printed.unit} does not fit ({row.place})"
            yield Finding(part.name, Rule.UNIT_MISMATCH, row, message)
        if not _in_order(row):
            message = f"{_label(row)}: min, typ and max are out of order: {_cited(row)}"
            yield Finding(part.name, Rule.OUT_OF_ORDER, row, message)


def _in_order(row: Row) -> bool:
    """Negative values may be ordered by magnitude."""
    values = numbers(row)
    return values == sorted(values) or (max(values) <= 0 and values == sorted(values, key=abs))


def _beyond_ratings(part: Part) -> Iterator[Finding]:
    for row in filter(is_operating_range, part.rows):
        ratings = ratings_of(part, row) if _comparable(row) else []
        # One name may have several ratings, for other pins or for pulses: any of them will do.
        if ratings and all(_comparable(rating) and _exceeds(row, rating) for rating in ratings):
            message = (
                f"{_label(row)}: the operating range {_cited(row)} goes beyond "
                f"the absolute maximum rating {_cited(ratings[0])}"
            )
            yield Finding(part.name, Rule.BEYOND_RATING, row, message, (ratings[0].place,))


def _exceeds(row: Row, rating: Row) -> bool:
    low, high = window(rating)
    if low == -math.inf and row.unit == "A":  # a rated current holds for either direction
        low = -abs(high)
    return any(not low <= v <= high for v in numbers(row))


def _prose_against_tables(part: Part) -> Iterator[Finding]:
    places: dict[tuple[str, float], list[Place]] = {}
    for claim in part.claims:
        places.setdefault((claim.key, claim.value), []).append(claim.place)
    for (key, value), cited in places.items():
        rows = [row for row in part.rows if row.key == key and row.section != Section.PROSE]
        if not rows or not all(_comparable(r) and r.basis != Basis.CORRECTED for r in rows):
            continue
        if any(_agrees(value, row) for row in rows) or _is_another_row(value, rows[0], part):
            continue
        row = (_tabled(part, key) or rows)[0]
        where = ", ".join(dict.fromkeys(map(str, cited)))
        message = (
            f"{_label(row)}: the text says {format_quantity(value, row.unit)} ({where}), "
            f"the table {_cited(row)}"
        )
        yield Finding(part.name, Rule.PROSE_DISAGREES, row, message, tuple(cited))


def _agrees(value: float, row: Row) -> bool:
    """Prose may quote any column, round it and drop its sign, or give a typ that the row lacks."""
    low, high = window(row)
    if (row.typ is None or row.key in RANGE_KEYS) and low <= value <= high:
        return True
    return any(_rounds_to(v, value) for v in numbers(row))


def _rounds_to(first: float, second: float) -> bool:
    """Whether one is the other rounded, to two digits or more: 1.58 and 1.6, not 135 and 130."""
    pair = [abs(exact(value)).normalize() for value in (first, second)]
    steps = (n.adjusted() + 1 - max(len(n.as_tuple().digits), 2) for n in pair if n)
    return abs(pair[0] - pair[1]) * 2 < Decimal(10) ** max(steps, default=0)


def _is_another_row(value: float, row: Row, part: Part) -> bool:
    """Whether the prose quotes a row outside the vocabulary, of a like quantity."""
    return any(not r.key and r.unit == row.unit and r.typ == value for r in part.rows)


def _crossing_releases(part: Part) -> Iterator[Finding]:
    terms = vocabulary().terms
    for release in _printed(part.rows):
        term = terms.get(release.key or "")
        if term is None or not term.releases:
            continue
        detects = _printed(_tabled(part, term.releases))
        detects = [detect for detect in detects if not conditions_differ([release, detect])]
        if detects and all(_crosses(release, detect, term) for detect in detects):
            message = (
                f"{_label(release)}: {_cited(release)} can cross "
                f"the detection threshold {_cited(detects[0])}"
            )
            yield Finding(
                part.name, Rule.RELEASE_CROSSES_DETECT, release, message, (detects[0].place,)
            )


def _tabled(part: Part, key: str) -> list[Row]:
    return [answer.rows[0] for answer in answers_at(part, key, None) if answer.has_values]


def _printed(rows: Sequence[Row]) -> list[Row]:
    """A release that is derived from a hysteresis follows its threshold, and cannot cross it."""
    return [r for r in rows if r.basis in (Basis.PRINTED, Basis.CORRECTED) and _comparable(r)]


def _crosses(release: Row, detect: Row, term: Term) -> bool:
    if release.typ is not None and release.typ == detect.typ:  # no hysteresis: one comparator
        return False
    releases, detects = numbers(release), numbers(detect)
    # The formula by which a release is derived says on which side of its threshold it lies.
    if any(formula.startswith(f"{term.releases} +") for formula in term.derive):
        return min(releases) < max(detects)
    return max(releases) > min(detects)
