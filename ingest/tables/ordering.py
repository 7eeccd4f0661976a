"""Ordering and selection tables: the variants, their codes, and the values that set them apart."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from chipdb.core.records import Printed, Row, Section
from chipdb.core.rows import flagged
from chipdb.ingest.headings import is_column, unit_in
from chipdb.ingest.layout import Cell, Grid, GridRow, without_superscripts
from chipdb.ingest.tables.numbers import with_numbers
from chipdb.ingest.tables.part_names import PART_NAME, packages_in
from chipdb.ingest.tables.values import NUMBER, parse_value

_TOLERANCED = re.compile(rf"(-?{NUMBER}) ?(\w*) ?± ?({NUMBER}) ?\2")
_SYMBOL = re.compile(r"(?<![A-Za-z])(?:[VIt][A-Z][A-Z0-9]{0,5}|[OUS][A-Z]{2})(?![A-Za-z])")
_HEADER_ROWS = 5


@dataclass(frozen=True, slots=True)
class Listing:
    """One line of such a table."""

    name: str
    rows: tuple[Row, ...]
    order_codes: tuple[str, ...]
    markings: tuple[str, ...]
    packages: tuple[str, ...]


def read_listings(tables: Iterable[Grid], stems: tuple[str, ...]) -> Iterator[Listing]:
    """The lines that list a part whose name starts with one of `stems`."""
    for grid in tables:
        across = sum(bool(_members(cell, stems)) for cell in set(grid.rows[0].cells)) > 1
        yield from _listings(_transposed(grid) if across else grid.rows, stems, across)


def _members(cell: Cell, stems: tuple[str, ...]) -> list[str]:
    """The names in a cell: one to a line, or one that wraps."""
    lines = without_superscripts(cell.text).replace(" ", "").split("\n")
    for names in (lines, ["".join(lines)]):
        if all(PART_NAME.fullmatch(name) and name.casefold().startswith(stems) for name in names):
            return names
    return []


def _transposed(grid: Grid) -> list[GridRow]:
    """A table with a column per variant, turned. Its rows take the place of its second line."""
    place = grid.rows[min(1, len(grid.rows) - 1)].place
    columns = zip(*(row.cells for row in grid.rows), strict=True)
    return [GridRow(cells, place, grid.rows[0].doubts) for cells in columns]


def _listings(rows: Sequence[GridRow], stems: tuple[str, ...], across: bool) -> Iterator[Listing]:
    def has_name(row: GridRow) -> bool:
        return any(PART_NAME.fullmatch(text.replace(" ", "")) for text in row.texts)

    first = next((n for n, row in enumerate(rows[:_HEADER_ROWS]) if has_name(row)), 0)
    titles = [_title(rows[:first], at) for at in range(len(rows[0].cells))]
    columns = [
        at
        for at, title in enumerate(titles)
        if is_column(title, "part") or is_column(title, "order_code")
    ]
    if not columns and across:
        columns = [0]
    for row in rows[first:]:
        names = [name for at in columns for name in _members(row.cells[at], stems)]
        if not names:
            continue
        cells = {title: cell.plain for title, cell in zip(titles, row.cells, strict=True)}
        values = (_nominal(names[-1], title, text, row) for title, text in cells.items())
        yield Listing(
            name=names[-1],
            rows=tuple(value for value in values if value),
            order_codes=tuple(names),
            markings=tuple(
                t
                for c, t in cells.items()
                if is_column(c, "marking") and re.fullmatch(r"[\w+-]{2,14}", t, re.ASCII)
            ),
            packages=packages_in(" ".join(t for c, t in cells.items() if is_column(c, "package"))),
        )


def _title(head: Sequence[GridRow], at: int) -> str:
    """A column's own header, without the title that spans it and others."""
    cells = [row.cells[at] for row in head if row.cells.count(row.cells[at]) == 1] or [
        row.cells[at] for row in head
    ]
    return re.sub(
        r"(?<=[\u4e00-\u9fff]) (?=[\u4e00-\u9fff])",
        "",
        " ".join(c.plain for c in dict.fromkeys(cells)),
    )


def _nominal(variant: str, title: str, text: str, line: GridRow) -> Row | None:
    """The row for a cell such as `4.250V`, or `4.30±0.05` under a header that gives the unit."""
    unit = unit_in(title)
    if toleranced := _TOLERANCED.fullmatch(text):
        typical, spread = (parse_value(toleranced[n]).number or 0 for n in (1, 3))
        printed = Printed(
            str(typical - spread), str(typical), str(typical + spread), toleranced[2] or unit
        )
    elif (value := parse_value(text)).number is not None and (value.unit or unit):
        printed = Printed(typ=text, unit=unit)
    else:
        return None
    symbol = _SYMBOL.search(title)
    row = Row(
        part=variant,
        section=Section.VARIANT,
        symbol=symbol[0] if symbol else "",
        name=title,
        printed=printed,
        place=line.place,
    )
    row = with_numbers(row)
    for doubt in line.doubts:
        row = flagged(row, doubt.flag, doubt.note, doubt=True)
    return row if row.unit != "m" else None
