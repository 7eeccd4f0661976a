"""Laying out one page: its tables, and the lines around them."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from chipdb.core.records import Place
from chipdb.ingest.headings import VALUES, role_of, section_of
from chipdb.ingest.layout import Cell, Grid, GridRow, Line
from chipdb.ingest.pdf import columns as find
from chipdb.ingest.pdf.columns import Column
from chipdb.ingest.pdf.flow import Item, in_reading_order, text_items
from chipdb.ingest.pdf.frames import Frame, open_frame, ruled_frames
from chipdb.ingest.pdf.geometry import NEAR, Phrase, Rules
from chipdb.ingest.pdf.grid import TableGrid
from chipdb.ingest.pdf.labels import HeaderLine, header_lines
from chipdb.ingest.pdf.phrases import lines_of


@dataclass(frozen=True, slots=True)
class Page:
    number: int
    width: float
    height: float
    phrases: list[Phrase]
    rules: Rules


@dataclass(frozen=True, slots=True)
class OpenTable:
    """What is needed to go on with a table whose header is not repeated."""

    header: HeaderLine
    columns: list[Column]
    edges: list[float]
    head: list[GridRow]
    head_columns: list[Column]
    is_ruled: bool


class PageLayout:
    def __init__(self, page: Page, earlier: OpenTable | None) -> None:
        self._page = page
        self.open_table = earlier
        """The last parameter table, unless a heading has ended it."""
        self._lines = lines_of(page.phrases)

    def blocks(self) -> list[Line | Grid]:
        page, items = self._page, []
        rest = page.phrases
        contents = []
        for frame, header, is_ruled in self._frames():
            inside, rest = (
                [p for p in rest if frame.holds(p)],
                [p for p in rest if not frame.holds(p)],
            )
            contents.append((frame, header, is_ruled, inside))
        headings = [
            p.baseline
            for p in rest
            if p.middle > NEAR.page_margin * page.height and section_of(p.text)
        ]
        reached = 0.0
        for frame, header, is_ruled, inside in sorted(contents, key=lambda found: found[0].top):
            if any(reached < y < frame.top + 2 for y in headings):
                self.open_table = None
            rows = [row for row in self._rows(frame, header, is_ruled, inside) if row.texts]
            if len(rows) > 1 and any(len(row.texts) > 1 for row in rows):
                items.append(Item(Grid(tuple(rows)), frame.top, frame.left, frame.right))
                reached = frame.bottom
            else:
                rest = rest + inside
        if reached == 0 or any(y > reached for y in headings):
            self.open_table = None
        items += text_items(rest, page.number, page.width, page.height)
        return in_reading_order(items, page.width)

    def _frames(self) -> Iterator[tuple[Frame, HeaderLine | None, bool]]:
        """Each table with its header, if it has one, and whether rules hold it."""
        page, headers = self._page, list(header_lines(self._lines))
        floors = [*(header.top for header in headers), page.height * (1 - NEAR.page_margin / 2)]
        ruled = ruled_frames(page.rules)
        owned: dict[Frame, list[HeaderLine]] = {frame: [] for frame in ruled}
        for header, floor in zip(headers, floors[1:], strict=True):
            holder = next((frame for frame in ruled if frame.holds(header.values[0])), None)
            if holder and any(
                holder.holds(p) and p.middle > header.bottom + 2 and re.search(r"\d", p.text)
                for p in page.phrases
            ):
                owned[holder].append(header)
            elif frame := open_frame(header, self._lines, page.rules, floor):
                yield frame, header, False
        if self.open_table and not self.open_table.is_ruled:
            top = NEAR.page_margin * page.height
            moved = replace(self.open_table.header, top=top, bottom=top)
            if frame := open_frame(moved, self._lines, page.rules, floors[0]):
                yield frame, None, False
        for frame, own in owned.items():
            tops = [frame.top, *(self._rule_above(header) for header in own[1:]), frame.bottom]
            for (top, bottom), header in zip(pairwise(tops), own or [None], strict=True):
                yield replace(frame, top=top, bottom=bottom), header, True

    def _rule_above(self, header: HeaderLine) -> float:
        first = header.values[0]
        above = [
            r.at
            for r in self._page.rules.horizontal
            if r.reaches(first.centre) and header.top - 15 < r.at < header.top + 3
        ]
        return max(above, default=header.top)

    def _rows(
        self, frame: Frame, header: HeaderLine | None, is_ruled: bool, inside: list[Phrase]
    ) -> list[GridRow]:
        rules, number = self._page.rules, self._page.number
        edges = find.ruled_edges(frame, rules.vertical)
        if header:
            return self._headed_rows(frame, header, is_ruled, inside)
        earlier = self.open_table
        if earlier and not any(
            role_of(phrase.text) for line in lines_of(inside)[:1] for phrase in line
        ):
            carried = (
                find.carried_over(earlier.columns, earlier.edges, edges)
                if is_ruled
                else earlier.columns
            )
            if carried and _has_numbers(carried, inside):
                columns = find.subdivided(carried, frame, inside, rules.vertical)
                head = _head_over(earlier, carried, columns, Place(page=number))
                return [*head, *TableGrid(frame, columns, inside, rules).rows(number)]
        columns = [Column(left, right) for left, right in pairwise(edges)]
        return (
            list(TableGrid(frame, columns, inside, rules).rows(number)) if len(columns) > 1 else []
        )

    def _headed_rows(
        self, frame: Frame, header: HeaderLine, is_ruled: bool, inside: list[Phrase]
    ) -> list[GridRow]:
        rules, number = self._page.rules, self._page.number
        split = self._header_bottom(header, inside)
        body = [phrase for phrase in inside if phrase.middle > split]
        labelled = find.labelled_columns(frame, header, body, rules.vertical)
        columns = find.subdivided(labelled, frame, body, rules.vertical)
        head = _head(replace(frame, bottom=split), header, columns, inside, self._page)
        edges = find.ruled_edges(frame, rules.vertical)
        self.open_table = OpenTable(header, labelled, edges, head, columns, is_ruled)
        return [*head, *TableGrid(replace(frame, top=split), columns, body, rules).rows(number)]

    def _header_bottom(self, header: HeaderLine, inside: Sequence[Phrase]) -> float:
        """The rule under the header, which may have wrapped; without one, just under its words."""
        first = header.values[0]
        rule = min(
            (
                r.at
                for r in self._page.rules.horizontal
                if r.at > header.bottom - 3 and r.reaches(first.centre)
            ),
            default=None,
        )
        if rule is None or rule > header.bottom + 4 * first.size:
            return header.bottom
        between = [p for p in inside if header.bottom < p.middle < rule and p.right > first.left]
        return header.bottom if any(re.match(r"[-+±]?\d", p.text) for p in between) else rule


def _head(
    frame: Frame, header: HeaderLine, columns: list[Column], inside: list[Phrase], page: Page
) -> list[GridRow]:
    """The header as one row of labels, under a row with whatever stands above them."""
    labels: dict[tuple[str, float], Cell] = {}
    cells, start = [], 0.0
    others = [
        p
        for p in inside
        if frame.holds(p)
        and not any(
            abs(p.baseline - one.baseline) < 2 and p.left < one.right and p.right > one.left
            for one in header.labels
        )
    ]
    for at, column in enumerate(columns):
        start = (
            start
            if at
            and column.label == columns[at - 1].label
            and (not column.parted or column.role not in VALUES)
            else column.left
        )
        below = [
            p.text
            for p in others
            if p.middle > header.top and column.left <= p.centre < column.right
        ]
        cells.append(
            labels.setdefault((column.label, start), Cell(" ".join([column.label, *below]).strip()))
        )
    place = Place(page=page.number, box=(frame.left, frame.top, frame.right, frame.bottom))
    above = [phrase for phrase in others if phrase.middle <= header.top]
    plain = [replace(column, label="", parted=False) for column in columns]
    upper = (
        TableGrid(replace(frame, bottom=header.top), plain, above, page.rules).rows(page.number)
        if above
        else ()
    )
    return [*upper, GridRow(tuple(cells), place)]


def _head_over(
    earlier: OpenTable, carried: list[Column], columns: list[Column], place: Place
) -> list[GridRow]:
    """The earlier table's labels, said again over these columns."""
    cells = [
        next(
            cell
            for cell, c in zip(earlier.head[-1].cells, earlier.head_columns, strict=True)
            if c.left >= old.left - 0.5
        )
        for old in earlier.columns
    ]
    homes = (
        max(at for at, whole in enumerate(carried) if whole.left <= column.left + 0.5)
        for column in columns
    )
    return [GridRow(tuple(cells[at] for at in homes), place)]


def _has_numbers(columns: Sequence[Column], inside: Sequence[Phrase]) -> bool:
    values = [column for column in columns if column.role in VALUES]
    texts = [p.text for p in inside if any(c.left <= p.centre < c.right for c in values)]
    numeric = sum(bool(re.fullmatch(r"[-—]+|[^a-z]*\d.{0,12}", text)) for text in texts)
    return numeric > 0.6 * len(texts)
