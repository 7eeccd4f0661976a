"""After reading: whatever looks like a parameter's limits and reached no row is reported."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise

from chipdb.core.records import Place, Problem, Row, Section
from chipdb.ingest.headings import section_of
from chipdb.ingest.layout import Grid, GridRow, Line
from chipdb.ingest.roles import is_unit_like
from chipdb.ingest.tables.values import parse_value

_NAME = re.compile(r"(?!.*= ?$)\W{0,2}[^\W\d]\w")
_FILLED = 0.3  # of a table's cells, at least
_SHOWN = 40  # characters


def unread_limits(blocks: Sequence[Line | Grid], settled: set[Place]) -> Iterator[Problem]:
    """One problem for each page. `settled` has the places that gave a row, or need none."""
    unread = [
        (place, texts)
        for place, texts in _lines(blocks)
        if place not in settled and _states_limits(texts)
    ]
    for _, same_page in groupby(unread, key=lambda line: line[0].page):
        (place, texts), *more = same_page
        count = f"{len(more) + 1} lines look" if more else "1 line looks"
        yield Problem(f"{count} like limits and gave no row: '{' '.join(texts)[:_SHOWN]}'", place)


def missing_ratings(lines: Iterable[Line], rows: Sequence[Row]) -> Iterator[Problem]:
    """Ratings that have a heading and no entry are often a picture."""
    rated = Section.ABSOLUTE_MAXIMUM
    headings = [line for line in lines if line.prominent and section_of(line.text) == rated]
    if headings and rows and not any(row.section == rated for row in rows):
        yield Problem("found no ratings under their heading", headings[-1].place)


def states_a_value(texts: Sequence[str]) -> bool:
    """A name, a number, and further right a unit in a cell of its own."""
    units = [at for at, text in enumerate(texts) if is_unit_like(text)]
    is_named = bool(units) and bool(_NAME.match(texts[0]))
    return is_named and any(map(_is_number, texts[1 : units[-1]]))


def is_drawing(rows: Sequence[GridRow]) -> bool:
    """The rules of a plot or a schematic make a grid too, but few of its cells have text."""
    filled = {cell for row in rows for cell in row.cells if cell.plain}
    return len(filled) < _FILLED * len(rows) * len(rows[0].cells)


def _lines(blocks: Iterable[Line | Grid]) -> Iterator[tuple[Place, list[str]]]:
    for block in blocks:
        if isinstance(block, Grid):
            yield from ((row.place, row.texts) for row in block.rows)
        else:
            yield block.place, block.text.split("\t")


def _states_limits(texts: Sequence[str]) -> bool:
    """Words, then two numbers that rise and a unit. The numbers along an axis have no words."""
    cells = [text for text in texts if parse_value(text).text]
    if len(cells) < 4 or not _NAME.match(cells[0]):
        return False
    numbers = [parse_value(text).number for text in cells]
    return any(
        low is not None and high is not None and abs(low) != abs(high) and is_unit_like(unit)
        for (low, high), unit in zip(pairwise(numbers), cells[2:], strict=False)
    )


def _is_number(text: str) -> bool:
    return parse_value(text).number is not None
