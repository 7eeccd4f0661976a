"""The footnotes that say that a row's limits are not tested."""

import re
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Mapping, Sequence

from chipdb.core.records import Flag, Place, Row
from chipdb.core.rows import flagged
from chipdb.ingest.headings import patterns, squeezed
from chipdb.ingest.layout import Line

NOTE = re.compile(r"(?i)^(?:notes? ?:?|备?注)? ?\(?(\d{1,2}|[a-h](?=\.))\)?[.:)]?\s")
_PAGES_AWAY, _LINES_AWAY = 2, 100


def with_footnotes(rows: Sequence[Row], lines: Sequence[Line]) -> list[Row]:
    design_notes: dict[str, list[tuple[int, int]]] = defaultdict(list)  # where each mark's stand
    for line in lines:
        if patterns("phrases")["by_design"].search(squeezed(line.text)):
            insort(design_notes[_mark_of(line.text)], _position(line.place))
    return [_by_design(row, design_notes) for row in rows]


def _mark_of(note: str) -> str:
    number = NOTE.match(note)
    return "*" if "*" in note else number[1] if number else ""


def _position(place: Place) -> tuple[int, int]:
    return place.page or 0, place.line or 0


def _by_design(row: Row, notes: Mapping[str, list[tuple[int, int]]]) -> Row:
    """Only a note shortly after the row counts, because numbers start anew at each table."""
    page, line = _position(row.place)
    for found in (notes.get(mark, []) for mark in row.footnotes):
        at = bisect_left(found, (page, line))
        if any(p - page <= _PAGES_AWAY and n - line <= _LINES_AWAY for p, n in found[at : at + 1]):
            return flagged(row, Flag.BY_DESIGN)
    return row
