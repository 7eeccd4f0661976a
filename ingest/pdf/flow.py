"""The text outside tables, in the order in which the headings of a page govern it."""

import re
import statistics
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from chipdb.ingest.headings import section_of
from chipdb.ingest.layout import Grid, Line
from chipdb.ingest.pdf.geometry import NEAR, Page, Phrase
from chipdb.ingest.pdf.phrases import as_one, lines_of

_NO_WORDS = r"[^a-z\u4e00-\u9fff]*"
_VALUE = re.compile(
    rf"[-+±<>(.…]*\s?(\d|V[A-Za-z]{{1,3}} ?[-+]|GND){_NO_WORDS}((to|至){_NO_WORDS})?(m[VAW])?"
)
# Shares of the page's width: where a right column may start, and a left one end.
_RIGHT_STARTS, _LEFT_ENDS = 0.42, 0.61


@dataclass(frozen=True, slots=True)
class Item:
    """A line or a table, with where it stands."""

    block: Line | Grid
    top: float
    left: float
    right: float


def text_items(phrases: Sequence[Phrase], page: Page) -> Iterator[Item]:
    """Lines, parted where a page has two columns."""
    usual = statistics.median(phrase.size for phrase in phrases) if phrases else 0
    for line in lines_of(phrases):
        for part in _halves(line, page.width):
            whole = as_one(part)
            top, bottom = whole.baseline - whole.size, whole.baseline + 0.3 * whole.size
            found = Line(
                "\t".join(phrase.text for phrase in part),
                page.place((whole.left, top, whole.right, bottom)),
                prominent=whole.size > 1.25 * usual,
                running=not NEAR.page_margin < whole.middle / page.height < 1 - NEAR.page_margin,
            )
            yield Item(found, top, whole.left, whole.right)


def _halves(line: list[Phrase], width: float) -> list[list[Phrase]]:
    """A value on the right belongs to the name on the left; other text is a column of its own."""
    for at in sorted(range(1, len(line)), key=lambda at: abs(line[at].left - 0.53 * width)):
        starts_column = (
            _RIGHT_STARTS * width < line[at].left and line[at - 1].right < _LEFT_ENDS * width
        )
        if starts_column and not _VALUE.fullmatch(" ".join(phrase.text for phrase in line[at:])):
            return [line[:at], line[at:]]
    return [line]


def in_reading_order(items: Sequence[Item], width: float) -> list[Line | Grid]:
    """From the top; but from its first heading on, a right column waits for the left to end."""
    ordered: list[Line | Grid] = []
    beside: list[Line | Grid] = []  # the right column, under the left column's heading
    waiting: list[Line | Grid] = []
    for item in sorted(items, key=lambda item: (round(item.top / 4), item.left)):
        is_heading = _is_heading(item.block)
        if item.left > _RIGHT_STARTS * width:
            (waiting if waiting or is_heading else beside).append(item.block)
            continue
        is_wide = item.right > _LEFT_ENDS * width
        if is_heading or is_wide:
            ordered += beside
            beside = []
        if is_wide and waiting:
            at = _heading_of_next(ordered)
            ordered[at:at] = waiting
            waiting = []
        ordered.append(item.block)
    return ordered + beside + waiting


def _heading_of_next(ordered: list[Line | Grid]) -> int:
    """Where the wide block that comes next begins: its short heading lies in the left column."""
    last = range(max(len(ordered) - 3, 0), len(ordered))
    return next((at for at in last if _is_heading(ordered[at])), len(ordered))


def _is_heading(block: Line | Grid) -> bool:
    return isinstance(block, Line) and section_of(block.text) is not None
