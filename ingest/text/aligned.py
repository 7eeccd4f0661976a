"""Tables whose columns are parted by spaces: from `pdftotext -layout`, or pasted from a viewer.

A value belongs to the word of the header that it stands under. Such text has lost its merged
cells, so a row that needs one is in doubt; a table whose values stand anywhere is not read.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from chipdb.core import limits
from chipdb.core.records import Flag
from chipdb.core.units import parse_unit
from chipdb.ingest.headings import VALUES, Role, role_of, section_of
from chipdb.ingest.layout import Cell, Doubt
from chipdb.ingest.text.blocks import Blocks
from chipdb.ingest.text.markup import plain_text
from chipdb.ingest.text.spacing import (
    FIGURE,
    PHRASE,
    Piece,
    Width,
    header_labels,
    is_aligned_header,
    pieces_of,
    shown_width,
)

_FOOTNOTE = re.compile(r"(?i)\s*(notes?\b|备?注 ?\d*[:：])")
_LINES_WITHOUT_VALUES = 6
_TAB_STOP = 4
_OVERHANG = 12  # characters by which a value may start to the left of its header
_ASTRAY = 0.4  # of the way to the next column's header, at most
_SHARE_IN_LINE = 0.75  # of the rows, at least

_BETWEEN = Doubt(Flag.UNREAD_CELL, "a value stands under no word of the header")
_STRAY = Doubt(Flag.UNREAD_CELL, "a number on the next line may belong to this row")
_NAMELESS = Doubt(Flag.UNREAD_CELL, "the name is on another line, so it may be another row's")
_UNITLESS = Doubt(Flag.UNREAD_CELL, "the unit is on another line, so it may be another row's")
_NOT_IN_LINE = (
    "a table was not read: spaces part its columns, and its values do not stand under their "
    "headers; give the PDF, or part the cells with tabs"
)


@dataclass(slots=True)
class _Row:
    line: int
    texts: dict[int, str] = field(default_factory=dict)
    """By column."""
    has_values: bool = False
    in_line: bool = True
    on_tab_stops: bool = False


def add_aligned_table(blocks: Blocks, lines: Sequence[str], start: int) -> int:
    """Read the table whose header is the line at `start`, and return where the rest starts."""
    if end := _add_former_tab_table(blocks, lines, start):
        return end
    # An editor shows a Chinese character two columns wide; pdftotext counts it as one.
    readings = [_Table(lines, start, width) for width in (len, shown_width)]
    table = max(readings, key=lambda table: (table.is_on_tab_stops, table.share_in_line))
    if table.share_in_line >= _SHARE_IN_LINE and re.search(r"\S\s\s+\S", lines[start]):
        blocks.add_grid(
            blocks.row([Cell(plain_text(text)) for text in texts], line, doubts)
            for line, texts, doubts in table.rows()
        )
        return table.end
    if table.end > start + 1 or re.search(r"\d", "".join(lines[start + 1 : start + 3])[:1000]):
        blocks.report(_NOT_IN_LINE, start + 1)
    blocks.add_line(lines[start], start + 1)
    return start + 1


def _add_former_tab_table(blocks: Blocks, lines: Sequence[str], start: int) -> int | None:
    """An editor wrote each tab as so many spaces, if that gives each row the header's cells."""
    gaps = set(re.findall("  +", lines[start].strip()))
    if len(gaps) != 1:
        return None
    gap = gaps.pop()
    rows: list[list[str]] = []
    for at in range(start, len(lines)):
        if gap not in lines[at] or (rows and _ends_table(lines[at])):
            break
        rows.append(lines[at].split(gap))
        if len(rows[-1]) != len(rows[0]) or any(cell != cell.strip() for cell in rows[-1]):
            return None
    if len(rows) < 2:
        return None
    blocks.add_grid(
        blocks.row([Cell(plain_text(text)) for text in texts], number)
        for number, texts in enumerate(rows, start + 1)
    )
    return start + len(rows)


class _Table:
    def __init__(self, lines: Sequence[str], start: int, width: Width) -> None:
        self._start, self._width = start, width
        self._labels = header_labels(lines, start, width)
        # Such a header was not set out in columns, so a near miss under it is only chance.
        self._is_evenly_spaced = len({b.left - a.right for a, b in pairwise(self._labels)}) == 1
        if role_of(self._labels[0].text) in VALUES:  # the names have no header
            self._labels.insert(0, Piece("", 0, 0))
        self._roles = [role_of(label.text) for label in self._labels]
        self._strict = [at for at, role in enumerate(self._roles) if role in (*VALUES, Role.UNIT)]
        self._body = list(self._read_body(lines))

    @property
    def end(self) -> int:
        return max((row.line for row in self._body if row.has_values), default=self._start + 1)

    @property
    def is_on_tab_stops(self) -> bool:
        return _on_tab_stops(self._labels) and any(
            row.on_tab_stops and row.has_values for row in self._body
        )

    @property
    def share_in_line(self) -> float:
        in_line = [row.in_line for row in self._body if row.has_values]
        return sum(in_line) / max(len(in_line), 1)

    def _read_body(self, lines: Sequence[str]) -> Iterator[_Row]:
        idle = 0
        for at in range(self._start + 1, len(lines)):
            line = lines[at]
            if idle > _LINES_WITHOUT_VALUES or _ends_table(line):
                return
            if line.strip():
                row = self._row(line, at + 1)
                idle = 0 if row.has_values else idle + 1
                yield row

    def _row(self, line: str, number: int) -> _Row:
        pieces = list(pieces_of(line, self._width))
        row = _Row(number, on_tab_stops=_on_tab_stops([*self._labels, *pieces]))
        row.in_line = not (row.on_tab_stops and self._drifts(pieces))
        for piece in pieces:
            is_figure = bool(FIGURE.fullmatch(piece.text))
            at = self._column(piece)
            row.in_line &= not self._is_evenly_spaced or piece.distance(self._labels[at]) < 1
            if at in self._strict:
                is_unit = self._roles[at] == Role.UNIT
                misfits = is_figure if is_unit else bool(parse_unit(piece.text))
                row.in_line &= self._is_under(piece, at) and at not in row.texts and not misfits
                row.has_values |= not is_unit and len(pieces) > 1 and _is_value(piece.text)
            elif is_figure and at < self._strict[0] and self._is_near_values(piece):
                row.in_line = False
            row.texts[at] = f"{row.texts.get(at, '')} {piece.text}".strip()
        if not row.has_values and _ends_in_a_value(line, pieces):
            row.has_values, row.in_line = True, False  # far from its column
        return row

    def _column(self, piece: Piece) -> int:
        columns = range(len(self._labels))
        if not self._is_near_values(piece):
            columns = range(self._strict[0])
        return min(columns, key=lambda at: piece.distance(self._labels[at]), default=0)

    def _is_near_values(self, piece: Piece) -> bool:
        """Text that starts well left of the values is a name or a condition, however long."""
        first = self._labels[self._strict[0]]
        centre = (piece.left + piece.right) / 2
        return centre > first.left - _OVERHANG / 4 and piece.left > first.left - _OVERHANG

    def _is_under(self, piece: Piece, at: int) -> bool:
        label = self._labels[at]
        pitch = min(label.distance(self._labels[other]) for other in self._strict if other != at)
        return piece.distance(label) <= _ASTRAY * pitch

    def _drifts(self, pieces: Sequence[Piece]) -> bool:
        """Tabs that became spaces move a cell by whole stops, maybe right under another header."""
        starts = {label.left for label in self._labels}
        return any(
            piece.left not in starts
            or not starts.isdisjoint(range(piece.left + 1, piece.right + 1))
            for piece in pieces
        )

    def rows(self) -> Iterator[tuple[int, list[str], list[Doubt]]]:
        """The header and each line of values: its number, its cells' texts, and its doubts."""
        yield self._start + 1, [label.text for label in self._labels], []
        nothing = _Row(0)
        padded = [nothing, *self._body, nothing]
        for above, row, below in zip(padded, self._body, padded[2:], strict=False):
            if not row.has_values:
                continue
            loose = [x for x in (above, below) if not x.has_values and abs(x.line - row.line) == 1]
            doubts = [] if row.in_line else [_BETWEEN]
            if any(self._has_stray_figure(other) for other in loose):
                doubts.append(_STRAY)
            if not self._has(row, Role.NAME if Role.NAME in self._roles else None, Role.SYMBOL):
                doubts.append(_NAMELESS)
            if Role.UNIT in self._roles and not self._has(row, Role.UNIT):
                doubts.append(_UNITLESS)
            yield row.line, [self._text(at, row, loose) for at in range(len(self._roles))], doubts

    def _has(self, row: _Row, *roles: Role | None) -> bool:
        return any(self._roles[at] in roles for at in row.texts)

    def _has_stray_figure(self, row: _Row) -> bool:
        values = (text for at, text in row.texts.items() if self._roles[at] in VALUES)
        return any(map(_is_value, values))

    def _text(self, at: int, row: _Row, loose: Sequence[_Row]) -> str:
        """A cell that is empty on the line of values takes the words just above and below."""
        if at in row.texts:
            wrapped = (o for o in loose if o.line > row.line and _wraps(o, at))
            rest = [o.texts[at] for o in wrapped if at not in self._strict]
            return " ".join([row.texts[at], *rest])
        is_value = self._roles[at] in VALUES
        free = (o for o in loose if at in o.texts and not o.texts[at][0].islower())
        return "" if is_value else " ".join(other.texts[at] for other in free)


def _on_tab_stops(pieces: Sequence[Piece]) -> bool:
    return not any(piece.left % _TAB_STOP for piece in pieces)


def _wraps(row: _Row, at: int) -> bool:
    """Whether a line without values goes on with the cell above. A title stands alone."""
    return at in row.texts and (len(row.texts) > 1 or row.texts[at][0].islower())


def _ends_table(line: str) -> bool:
    if len(line) > limits.CELL_LENGTH or "\t" in line.strip() or _FOOTNOTE.match(line):
        return True
    is_alone = len(PHRASE.findall(line)) <= 2 and not re.search(r"\s[\d.]+\s", line.strip())
    return (is_alone and bool(section_of(plain_text(line)))) or is_aligned_header(line)


def _ends_in_a_value(line: str, pieces: Sequence[Piece]) -> bool:
    """In a number or a dash and then a unit, as no condition such as `VDD = 5 V` does."""
    words = line.split()[-3:]
    if len(words) < 3 or not (FIGURE.fullmatch(words[1]) and parse_unit(words[2])):
        return False
    return pieces[-1].text == words[2] or not re.search("[=<>≤≥~]|^(to|at)$", words[0])


def _is_value(text: str) -> bool:
    is_prose = re.search(r"[a-z]{4}|[\u4e00-\u9fff]{3}", text)
    return bool(re.search(r"\d", text)) and not is_prose
