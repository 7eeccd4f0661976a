"""What a row's footnote marks mean: untested limits, or limits over the whole temperature range."""

import re
from collections.abc import Sequence
from dataclasses import replace

from chipdb.core.conditions import parse_conditions
from chipdb.core.records import Flag, Row
from chipdb.core.rows import flagged
from chipdb.ingest.headings import patterns, squeezed
from chipdb.ingest.layout import Line

NOTE = re.compile(r"(?i)^(?:notes? ?:?|备?注)? ?\(?(\d{1,2}|[a-h](?=\.))\)?[.:)]?\s")
_PAGES_AWAY, _LINES_AWAY = 2, 100


def with_footnotes(rows: Sequence[Row], lines: Sequence[Line]) -> list[Row]:
    phrases = patterns("phrases")
    design_notes = [line for line in lines if phrases["by_design"].search(squeezed(line.text))]
    legend = phrases["full_range"].search("".join(squeezed(line.text) for line in lines))
    mark = legend and ("bold" if re.search("(?i)bold|粗体|黑体", legend[0]) else "●")
    return [
        _by_design(_full_range(row) if mark in row.footnotes else row, design_notes) for row in rows
    ]


def _by_design(row: Row, notes: Sequence[Line]) -> Row:
    """Only a note shortly after the row counts, because numbers start anew at each table."""
    row = replace(row, footnotes=tuple(mark for mark in row.footnotes if mark != "bold"))
    for note in notes if row.footnotes else ():
        number = NOTE.match(note.text)
        mark = number[1] if number and "*" not in note.text else "*" * ("*" in note.text)
        pages = (note.place.page or 0) - (row.place.page or 0)
        lines = (note.place.line or 0) - (row.place.line or 0)
        if mark in row.footnotes and 0 <= pages <= _PAGES_AWAY and 0 <= lines <= _LINES_AWAY:
            return flagged(row, Flag.BY_DESIGN)
    return row


def _full_range(row: Row) -> Row:
    """The table's 25 °C does not hold for this row."""
    others = [c.text for c in parse_conditions(row.table_conditions) if c.unit != "°C"]
    own = ", ".join(filter(None, (row.own_conditions, "full temperature range")))
    return replace(row, own_conditions=own, table_conditions=", ".join(others))
