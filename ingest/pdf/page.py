"""Laying out one page: its tables, and the lines around them."""

import re
from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from chipdb.ingest.headings import section_of
from chipdb.ingest.layout import Grid, Line
from chipdb.ingest.pdf.flow import Item, in_reading_order, text_items
from chipdb.ingest.pdf.geometry import NEAR, Page, Phrase
from chipdb.ingest.pdf.grids.frames import Frame, open_frame, ruled_frames
from chipdb.ingest.pdf.grids.labels import HeaderLine, header_lines
from chipdb.ingest.pdf.grids.table import OpenTable, Table, read_table
from chipdb.ingest.pdf.phrases import lines_of


def lay_out(page: Page, open_table: OpenTable | None) -> tuple[list[Line | Grid], OpenTable | None]:
    """The page's blocks, and the parameter table that the next page may go on with."""
    tables, rest = _with_their_text(_tables(page, open_table), page.phrases)
    below_margin = (p for p in rest if p.middle > NEAR.page_margin * page.height)
    headings = [phrase.baseline for phrase in below_margin if section_of(phrase.text)]

    items, reached = [], 0.0
    for table in sorted(tables, key=lambda table: table.frame.top):
        frame = table.frame
        if any(reached < y < frame.top + NEAR.rule_join for y in headings):
            open_table = None
        rows, open_table = read_table(table, page, open_table)
        if len(rows) > 1 and any(len(row.texts) > 1 for row in rows):
            items.append(Item(Grid(tuple(rows)), frame.top, frame.left, frame.right))
            reached = frame.bottom
        else:
            rest += table.phrases
    if not items or any(y > reached for y in headings):
        open_table = None
    return in_reading_order([*items, *text_items(rest, page)], page.width), open_table


def _with_their_text(
    tables: Iterable[Table], phrases: Sequence[Phrase]
) -> tuple[list[Table], list[Phrase]]:
    """Each table with the phrases in it, and the phrases that are in none."""
    from_top = sorted(range(len(phrases)), key=lambda n: phrases[n].middle)
    middles = [phrases[n].middle for n in from_top]
    free, filled = dict(enumerate(phrases)), []
    for table in tables:
        frame = table.frame
        level = from_top[bisect_left(middles, frame.top) : bisect_right(middles, frame.bottom)]
        held = [free.pop(n) for n in sorted(level) if n in free and frame.holds(free[n])]
        filled.append(replace(table, phrases=held))
    return filled, list(free.values())


def _tables(page: Page, earlier: OpenTable | None) -> Iterator[Table]:
    """Where the tables are. Of two that overlap, the first gets the text."""
    lines = lines_of(page.phrases)
    headers = list(header_lines(lines))
    floors = [*(header.top for header in headers), page.height * (1 - NEAR.page_margin / 2)]
    ruled: dict[Frame, list[HeaderLine]] = {frame: [] for frame in ruled_frames(page.rules)}
    for header, floor in zip(headers, floors[1:], strict=True):
        holder = next((frame for frame in ruled if frame.holds(header.values[0])), None)
        if holder and _has_body(holder, header, page):
            ruled[holder].append(header)
        elif found := open_frame(header, lines, page.rules, floor):
            yield Table(found, header, is_ruled=False)
    if earlier and not earlier.is_ruled:
        top = NEAR.page_margin * page.height
        moved = replace(earlier.header, top=top, bottom=top)
        if found := open_frame(moved, lines, page.rules, floors[0]):
            yield Table(found, None, is_ruled=False)
    for frame, own in ruled.items():  # a header that is repeated starts another table
        if not own:
            yield Table(frame, None, is_ruled=True)
            continue
        own = [*(a for a, b in pairwise(own) if _has_figures_between(a, b, page)), own[-1]]
        tops = [frame.top, *(_rule_above(header, page) for header in own[1:]), frame.bottom]
        for (top, bottom), header in zip(pairwise(tops), own, strict=True):
            yield Table(replace(frame, top=top, bottom=bottom), header, is_ruled=True)


def _has_body(frame: Frame, header: HeaderLine, page: Page) -> bool:
    """In some tables only the header is boxed."""
    body = replace(frame, top=header.bottom + NEAR.rule_join)
    return any(body.holds(phrase) and re.search(r"\d", phrase.text) for phrase in page.phrases)


def _has_figures_between(upper: HeaderLine, lower: HeaderLine, page: Page) -> bool:
    """Without any, the upper one is only the top of a tall header."""
    between = (p for p in page.phrases if upper.bottom < p.middle < lower.top)
    return any(re.fullmatch(r"[-+±]?[\d.]+ ?\w{0,2}|.*\d ?(~|to) ?.*", p.text) for p in between)


def _rule_above(header: HeaderLine, page: Page) -> float:
    label = header.values[0]
    levels = page.rules.levels(label.centre, header.top - 2 * label.size, label.middle)
    return max(levels, default=header.top)
