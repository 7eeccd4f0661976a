"""Cells into which a converter has packed several columns, or several lines."""

from collections.abc import Iterator
from dataclasses import replace

from chipdb.core.records import Flag
from chipdb.ingest.headings import LIMITS, role_of
from chipdb.ingest.layout import Cell, Doubt, Grid, GridRow
from chipdb.ingest.tables.values import parse_value

_SOME_COLUMNS = Doubt(Flag.UNREAD_CELL, "min, typ and max share one cell, and some are missing")
_SEVERAL_LINES = Doubt(Flag.UNREAD_CELL, "several lines of values were run together in its cells")


def with_columns_unpacked(grid: Grid) -> Grid:
    """`MIN TYP MAX` in one header cell becomes three columns."""
    for row in grid.rows[:2]:
        for at, cell in enumerate(row.cells):
            roles = [role_of(word) for word in cell.plain.replace("/", " ").split()]
            is_packed = len(roles) > 1 and roles == [role for role in LIMITS if role in roles]
            if is_packed and row.cells.count(cell) == 1:
                return Grid(tuple(_spread(other, at, len(roles)) for other in grid.rows))
    return grid


def _spread(row: GridRow, at: int, count: int) -> GridRow:
    cell, doubts = row.cells[at], row.doubts
    words = cell.plain.replace("/", " ").split()
    if len(words) == count and all(role_of(word) or _is_figure(word) for word in words):
        cells = tuple(map(Cell, words))
    else:
        cells = (cell,) * count
        doubts += (_SOME_COLUMNS,) if words else ()
    return replace(row, cells=row.cells[:at] + cells + row.cells[at + 1 :], doubts=doubts)


def lines_unpacked(row: GridRow, values: list[int], units: list[int]) -> Iterator[GridRow]:
    """`150 55 | 500 100` is two rows, if at least two value cells agree on the count."""
    words = {at: row.cells[at].text.split(" ") for at in values if row.cells[at].text}
    counts = {len(found) for found in words.values()}
    are_figures = all(_is_figure(word) for found in words.values() for word in found)
    if (
        len({row.cells[at] for at in words}) < 2
        or len(counts) > 1
        or 1 in counts
        or not are_figures
    ):
        yield row
        return
    (count,) = counts
    words |= {at: found for at in units if len(found := row.cells[at].text.split(" ")) == count}
    for line in range(count):
        cells = (Cell(words[at][line]) if at in words else c for at, c in enumerate(row.cells))
        yield replace(row, cells=tuple(cells), doubts=(*row.doubts, _SEVERAL_LINES))


def _is_figure(word: str) -> bool:
    """A whole number or a dash; not `4.` of a broken `4. 137`."""
    value = parse_value(word)
    return not value.text or (value.number is not None and not word.endswith("."))
