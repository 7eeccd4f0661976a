"""A table's rows and cells. Rules give the bands; the baselines of the values, the rows in a band."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from chipdb.core.records import Flag, Place
from chipdb.ingest.headings import LIMITS, VALUES, Role
from chipdb.ingest.layout import Cell, Doubt, GridRow
from chipdb.ingest.pdf.columns import Column
from chipdb.ingest.pdf.frames import Frame
from chipdb.ingest.pdf.geometry import NEAR, UNREADABLE, Phrase, Rules
from chipdb.ingest.pdf.phrases import as_one, lines_of
from chipdb.ingest.pdf.sharing import Paragraph, paragraphs, rows_beside, shared_out, value_lines
from chipdb.ingest.pdf.slots import cuts_of, placed

_MANY_ROWS = 6  # in one band: more than one parameter has conditions


@dataclass(slots=True)
class _Box:
    """The text of one column between two rules, which may be several bands apart."""

    bands: range
    lines: list[Phrase] = field(default_factory=list)
    last_column: dict[float, int] = field(default_factory=dict)
    """By baseline, how far right a line's cell reaches."""


@dataclass(slots=True)
class _Row:
    band: int
    baseline: float
    texts: dict[int, Paragraph] = field(default_factory=dict)


class TableGrid:
    """The rows of the part of a table that lies in `frame`."""

    def __init__(
        self, frame: Frame, columns: Sequence[Column], phrases: Sequence[Phrase], rules: Rules
    ) -> None:
        self._frame, self._columns = frame, columns
        self._values = [at for at, column in enumerate(columns) if column.role in VALUES]
        margin = NEAR.narrowest_column
        inner = [
            rule
            for rule in rules.horizontal
            if frame.top + margin < rule.at < frame.bottom - margin
        ]
        cuts = [cuts_of(column, inner) for column in columns]
        levels = set().union(*(cuts[at] for at in self._values or range(len(columns))))
        self._levels = [frame.top, *sorted(levels), frame.bottom]
        self._crowded: set[int] = set()  # the bands that hold several parameters
        self._boxes = self._filled_boxes(cuts, phrases, rules)

    def _filled_boxes(
        self, cuts: list[set[float]], phrases: Sequence[Phrase], rules: Rules
    ) -> list[list[_Box]]:
        """For each column and band, the box that it lies in."""
        count = len(self._levels) - 1
        boxes = []
        for own in cuts:
            starts = [band for band in range(count) if band == 0 or self._levels[band] in own]
            made = [_Box(range(a, b)) for a, b in pairwise([*starts, count])]
            boxes.append([box for box in made for _ in box.bands])
        for one in placed(phrases, self._columns, rules.vertical):
            box = boxes[one.first][self._band_at(one.phrase.middle)]
            box.lines.append(one.phrase)
            box.last_column[one.phrase.baseline] = one.last
        for column in boxes:
            for box in {id(box): box for box in column}.values():
                box.lines = [as_one(line) for line in lines_of(box.lines)]
        return boxes

    def _band_at(self, y: float) -> int:
        return min(max(bisect_right(self._levels, y) - 1, 0), len(self._levels) - 2)

    def rows(self, page: int) -> Iterator[GridRow]:
        rows = [row for band in range(len(self._levels) - 1) for row in self._rows_in(band)]
        by_band = defaultdict(list)
        for row in rows:
            by_band[row.band].append(row)
        crowded = [own for own in by_band.values() if len(own) > 1 and self._holds_several(own)]
        # Where rules part only groups of parameters, that holds for the small groups too.
        everywhere = 3 * sum(map(len, crowded)) > len(rows)
        self._crowded = set(by_band) if everywhere else {own[0].band for own in crowded}
        for at, column in enumerate(self._boxes):
            for box in {id(box): box for box in column if box.lines}.values():
                beside = [row for band in box.bands for row in by_band[band]]
                if not any(at in row.texts for row in beside):
                    for row, share in zip(beside, self._shares(at, box, beside), strict=True):
                        row.texts[at] = share
        cells: dict[tuple[int, ...], Cell] = {}
        for row in rows:
            yield self._grid_row(row, by_band[row.band], cells, page)

    def _rows_in(self, band: int) -> list[_Row]:
        """A row for each line of values. A value cell that is merged across bands adds none."""
        stacks = {}
        for at in self._values:
            box = self._boxes[at][band]
            found = value_lines(box.lines)
            if len(box.bands) == 1 or len(found) > 1:
                stacks[at] = [value for value in found if self._band_at(value[0].middle) == band]
        if not self._values:
            stacks = self._unruled_lines(band)
        longest = max(stacks.values(), key=len, default=[])
        rows = [_Row(band, _level(value)) for value in longest]
        for at, stack in stacks.items():
            in_step = len(stack) == len(longest) and all(
                abs(_level(a) - _level(b)) < self._row_reach(band, a[0], len(stack))
                for a, b in zip(stack, longest, strict=True)
            )
            for number, value in enumerate(stack):
                free = [
                    r
                    for r in rows
                    if at not in r.texts
                    and abs(r.baseline - _level(value)) < NEAR.same_row_em * value[0].size
                ]
                row = (
                    rows[number]
                    if in_step
                    else min(free, key=lambda r: abs(r.baseline - _level(value)), default=None)
                )
                if row is None:
                    rows.append(row := _Row(band, _level(value)))
                row.texts[at] = value
        return sorted(rows, key=lambda row: row.baseline) or [
            _Row(band, self._levels[band + 1] - 3)
        ]

    def _row_reach(self, band: int, value: Phrase, count: int) -> float:
        """How far values may stand apart and be one row: far, if nothing else suggests two."""
        others = [
            len(self._boxes[at][band].lines)
            for at, c in enumerate(self._columns)
            if c.role in (Role.CONDITIONS, Role.UNIT)
        ]
        alone = count == 1 and max(others, default=2) <= 1
        return 1e9 if alone else NEAR.same_row_em * value.size

    def _unruled_lines(self, band: int) -> dict[int, list[Paragraph]]:
        """In a table of another kind, the short lines of the first column, if all columns have as many."""
        boxes = [column[band] for column in self._boxes]
        first = boxes[0].lines
        is_list = len(first) > 2 and all(len(line.words) <= 3 for line in first)
        if (
            is_list
            and all(len(box.bands) == 1 for box in boxes)
            and len(boxes[1].lines) == len(first)
            and re.search(r"\d", first[-1].text + boxes[1].lines[-1].text)
        ):
            return {0: [[line] for line in first]}
        return {}

    def _shares(self, at: int, box: _Box, rows: list[_Row]) -> list[Paragraph]:
        """What each row gets of a box: all of it, unless its lines are the rows' own."""
        role, baselines = self._columns[at].role, [row.baseline for row in rows]
        found = [[line] for line in box.lines] if role == Role.UNIT else paragraphs(box.lines)
        whole = [box.lines] * len(rows)
        if len(rows) == 1:
            return whole
        if len(box.bands) > 1:
            one_each = [rows_beside(p, baselines) for p in found] == [[n] for n in range(len(rows))]
            return list(found) if one_each and role in (Role.CONDITIONS, Role.UNIT) else whole
        if rows[0].band in self._crowded:
            return shared_out(found, baselines, drop_titles=role == Role.SYMBOL)
        if len(found) == 1 or role in (Role.NAME, Role.SYMBOL) or (role is None and at == 0):
            return whole
        if len(found) == len(rows):
            return list(found)
        common = [
            line for p in found if p[-1].baseline < baselines[0] - 0.8 * p[-1].size for line in p
        ]
        shares = shared_out([p for p in found if p[0] not in common], baselines)
        for number in range(1, len(shares)):
            shares[number] = shares[number] or shares[number - 1]
        return [common + share for share in shares]

    def _holds_several(self, rows: list[_Row]) -> bool:
        """Whether one band holds several parameters, and not one under several conditions."""
        band, baselines = rows[0].band, [row.baseline for row in rows]
        entries: dict[Role | None, int] = defaultdict(int)
        for at, column in enumerate(self._columns):
            box = self._boxes[at][band]
            role = column.role or (Role.NAME if at == 0 else None)
            if len(box.bands) == 1:
                count = sum(bool(rows_beside(p, baselines)) for p in paragraphs(box.lines))
                entries[role] = max(entries[role], count)
        if entries[Role.SYMBOL] > 1 or not self._values:
            return True
        many = len(rows) >= _MANY_ROWS and not entries[Role.SYMBOL] and entries[Role.NAME] > 2
        return (
            many
            or len(self._levels) <= 2
            or (entries[Role.NAME] > 1 and not entries[Role.CONDITIONS])
        )

    def _grid_row(
        self, row: _Row, in_band: list[_Row], made: dict[tuple[int, ...], Cell], page: int
    ) -> GridRow:
        cells, doubts = [Cell() for _ in self._columns], []
        for at, lines in sorted(row.texts.items()):
            if not lines:
                continue
            text = ("\n" if at not in self._values else " ").join(line.text for line in lines)
            cells[at] = made.setdefault(tuple(map(id, lines)), Cell(text))
            last = max(
                self._boxes[at][row.band].last_column.get(line.baseline, at) for line in lines
            )
            spanned = [n for n in range(at + 1, last + 1) if not row.texts.get(n)]
            roles = {self._columns[n].role for n in (at, *spanned)}
            for n in spanned:  # a long name may run into the value columns without being a value
                cells[n] = cells[at] if at in self._values or n not in self._values else cells[n]
            if (
                at in self._values
                and len(roles.intersection(LIMITS)) == 2
                and re.fullmatch(r"[-+±.\d]+", text)
            ):
                doubts.append(Doubt(Flag.UNREAD_CELL, f"{text} stands between two columns"))
            if UNREADABLE in text and self._columns[at].role in (*VALUES, Role.UNIT):
                doubts.append(
                    Doubt(Flag.UNREAD_CELL, "a character of the value or its unit cannot be read")
                )
        top, bottom = self._levels[row.band], self._levels[row.band + 1]
        if len(in_band) > 1:
            size = max((line.size for lines in row.texts.values() for line in lines), default=9)
            top, bottom = row.baseline - size, row.baseline + 0.35 * size
        left, top, right, bottom = (
            round(x, 1) for x in (self._frame.left, top, self._frame.right, bottom)
        )
        return GridRow(
            tuple(cells), Place(page=page, box=(left, top, right, bottom)), tuple(doubts)
        )


def _level(value: Paragraph) -> float:
    return (value[0].baseline + value[-1].baseline) / 2
