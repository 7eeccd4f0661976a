"""What a row's footnote marks mean: untested limits, or limits over the whole temperature range."""

import re
from bisect import bisect_left, insort
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from chipdb.core.conditions import parse_conditions
from chipdb.core.records import Flag, Place, Row
from chipdb.core.rows import flagged
from chipdb.ingest.headings import patterns, squeezed
from chipdb.ingest.layout import Line

NOTE = re.compile(r"(?i)^(?:notes? ?:?|备?注)? ?\(?(\d{1,2}|[a-h](?=\.))\)?[.:)]?\s")
_PAGES_AWAY, _LINES_AWAY = 2, 100


def with_footnotes(rows: Sequence[Row], lines: Sequence[Line]) -> list[Row]:
    phrases = patterns("phrases")
    design_notes: dict[str, list[tuple[int, int]]] = defaultdict(list)  # where each mark's stand
    for line in lines:
        if phrases["by_design"].search(squeezed(line.text)):
            insort(design_notes[_mark_of(line.text)], _position(line.place))
    legend = phrases["full_range"].search("".join(squeezed(line.text) for line in lines))
    mark = legend and ("bold" if re.search("(?i)bold|粗体|黑体", legend[0]) else "●")
    return [
        _by_design(_full_range(row) if mark in row.footnotes else row, design_notes) for row in rows
    ]


def _mark_of(note: str) -> str:
    number = NOTE.match(note)
    return "*" if "*" in note else number[1] if number else ""


def _position(place: Place) -> tuple[int, int]:
    return place.page or 0, place.line or 0


def _by_design(row: Row, notes: Mapping[str, list[tuple[int, int]]]) -> Row:
    """Only a note shortly after the row counts, because numbers start anew at each table."""
    if not row.footnotes:
        return row
    row = replace(row, footnotes=tuple(mark for mark in row.footnotes if mark != "bold"))
    page, line = _position(row.place)
    for found in (notes.get(mark, []) for mark in row.footnotes):
        at = bisect_left(found, (page, line))
        if any(p - page <= _PAGES_AWAY and n - line <= _LINES_AWAY for p, n in found[at : at + 1]):
            return flagged(row, Flag.BY_DESIGN)
    return row


def _full_range(row: Row) -> Row:
    """The table's 25 °C does not hold for this row."""
    others = [c.text for c in parse_conditions(row.table_conditions) if c.unit != "°C"]
    own = ", ".join(filter(None, (row.own_conditions, "full temperature range")))
    return replace(row, own_conditions=own, table_conditions=", ".join(others))
