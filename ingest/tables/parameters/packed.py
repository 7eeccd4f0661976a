"""Cells that a converter has moved, or into which it has packed several columns or lines."""

from collections.abc import Iterator
from dataclasses import replace

from chipdb.core.records import Flag
from chipdb.core.units import parse_unit
from chipdb.ingest.headings import LIMITS, VALUES, Role, role_of
from chipdb.ingest.layout import Cell, Doubt, Grid, GridRow
from chipdb.ingest.tables.parameters.header import Header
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


def realigned(line: GridRow, header: Header) -> GridRow:
    """A lost tab or a miscounted merged cell moves the values, as the unit's place shows."""
    units, roles = header.columns(Role.UNIT), header.roles
    if len(units) != 1 or _is_unit(line.cells[units[0]]):
        return line
    found = next((at for at in reversed(range(len(roles))) if _is_stray_unit(line, header, at)), 0)
    if not found:
        return line
    shift, cells = units[0] - found, line.cells
    if shift < 0:
        first = min(at for at, role in enumerate(roles) if role in (*VALUES, Role.UNIT))
        cells = cells[:first] + cells[first - shift :] + (Cell(),) * -shift
    else:
        first = found
        while first > 1 and parse_value(cells[first - 1].plain).number is not None:
            first -= 1
        cells = cells[:first] + (Cell(),) * shift + cells[first:-shift]
    why = f"the row has {'more' if shift < 0 else 'fewer'} cells than the header"
    doubt = Doubt(Flag.UNREAD_CELL, f"{why}; aligned by its unit")
    return replace(line, cells=cells, doubts=(*line.doubts, doubt))


def _is_stray_unit(line: GridRow, header: Header, at: int) -> bool:
    """A unit in the wrong column; but a symbol or a test circuit may be called `A`."""
    text, role = line.cells[at].plain, header.roles[at]
    if not _is_unit(line.cells[at]) or (role == Role.NOTES and text in "AFHS"):
        return False
    before = (cell.plain for cell in line.cells[max(at - 3, 0) : at])
    is_outside = not any(header.roles[at:])
    return role in VALUES or is_outside or any(parse_value(t).number is not None for t in before)


def _is_unit(cell: Cell) -> bool:
    return bool(cell.plain and parse_unit(cell.plain))
