"""The one place where tables that people saved are opened: CSV, TSV and XLSX."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from itertools import chain, islice

from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.core.quantities import DIGITS, parse_quantity
from chipdb.core.text import tidy
from chipdb.core.units import Dimension
from chipdb.files.delimited import readings
from chipdb.files.disk import decode
from chipdb.files.grid import Cell, Grid, Origin
from chipdb.files.headers import Column, Header, best_header
from chipdb.files.numerals import decimal_mark, with_point

__all__ = ["Cell", "Column", "Table", "read_table", "read_tables"]

_BARE_NUMBER = re.compile(rf"[-+]? ?{DIGITS}")
_ORDINARY = re.compile(r"-?[0-9]{1,20}(?:\.[0-9]{1,20})?(?:[eE][-+]?[0-9]{1,2})?")
_OLD_OR_ENCRYPTED = b"\xd0\xcf\x11\xe0"


@dataclass(frozen=True, slots=True)
class Table:
    """The rows below a header. Each has a cell, maybe empty, for every column that was found."""

    origin: Origin
    rows: Sequence[Mapping[str, Cell]]
    units: Mapping[str, str]
    """For each column that was found, the unit in its heading, or nothing."""
    ignored: Sequence[Cell]
    """The headings that nobody asked for."""
    decimal_marks: frozenset[str]
    headings: Mapping[str, Cell]
    hidden: frozenset[int] = frozenset()

    def is_shown(self, row: Mapping[str, Cell]) -> bool:
        """False for a row that is hidden, or whose name is struck out."""
        number = max(cell.row for cell in row.values())  # a merged cell is that of a row above
        return number not in self.hidden and not any(cell.struck for cell in row.values())

    def spelled(self, cell: Cell) -> str:
        """A number cell in one spelling, with a decimal point and no thousands marks."""
        if cell.exact or ("," not in self.decimal_marks and _BARE_NUMBER.fullmatch(cell.text)):
            return cell.text
        try:
            return with_point(tidy(cell.text), self.decimal_marks)
        except ChipdbError as error:
            raise cell.error(error) from error

    def values(self, column: str, expect: Dimension) -> list[float]:
        """A column in coherent SI. A cell's own unit counts first, then that of the heading."""
        scale = self._scale(column, expect)
        points = "," not in self.decimal_marks
        return [
            float(Decimal(cell.text) * scale)
            if scale and points and _ORDINARY.fullmatch(cell.text)
            else self._value(cell, column, expect)
            for cell in (row[column] for row in self.rows)
        ]

    def _scale(self, column: str, expect: Dimension) -> Decimal | None:
        """The heading's unit, read once for a long trace. A wrong one is reported at a cell."""
        try:
            return parse_quantity(f"1 {self.units[column]}", expect).unit.scale
        except ChipdbError:
            return None

    def _value(self, cell: Cell, column: str, expect: Dimension) -> float:
        text = self.spelled(cell)
        if not text:
            raise cell.error(f"the {column} is missing")
        if _BARE_NUMBER.fullmatch(text):
            text = f"{text} {self.units[column]}".rstrip()
        try:
            return parse_quantity(text, expect).si
        except ChipdbError as error:
            raise cell.error(error) from error


def read_table(name: str, content: bytes, columns: Sequence[Column]) -> Table:
    """The one table with these columns in the file `name`."""
    first, *others = read_tables(name, content, columns)
    if others:
        tabs = ", ".join(f"'{table.origin.tab}'" for table in (first, *others))
        raise ChipdbError(f"{name} has such a table on each of {tabs}; keep one of them")
    return first


def read_tables(
    name: str, content: bytes, columns: Sequence[Column], *, every_column: bool = False
) -> list[Table]:
    """The tables with these columns and at least one row: one, or one for each worksheet.

    With `every_column`, the rows also have a cell under the address of each ignored heading.
    """
    limits.check_limit(len(content), limits.FILE_BYTES, f"bytes in {name}")
    if content.startswith(_OLD_OR_ENCRYPTED):
        raise ChipdbError(f"{name} is an XLS file or has a password; save it as plain XLSX or CSV")
    find = _in_workbook if content.startswith(b"PK\x03\x04") else _in_text
    tables = [
        _table(header.with_every_column() if every_column else header, grid)
        for header, grid in find(name, content, columns)
    ]
    if not any(table.rows for table in tables):
        raise ChipdbError(f"{name} has a header, but no rows below it")
    return [table for table in tables if table.rows]


def _in_text(name: str, content: bytes, columns: Sequence[Column]) -> list[tuple[Header, Grid]]:
    """The separator is the one that makes a header appear: counting fails on decimal commas."""
    found = [(best_header(r.head(), columns), r) for r in readings(name, decode(content, name))]
    header, reading = max(found, key=lambda pair: pair[0].grade)
    if not header.complete:
        raise header.refusal(name)
    return [(header, Grid(reading.origin, reading.body(header.last)))]


def _in_workbook(name: str, content: bytes, columns: Sequence[Column]) -> list[tuple[Header, Grid]]:
    from chipdb.files.workbook.reader import read_workbook

    found = [(best_header(grid.rows, columns), grid) for grid in read_workbook(name, content)]
    headers = [header for header, _ in found] or [best_header([], columns)]
    if not any(header.complete for header in headers):
        raise max(headers, key=lambda header: header.grade).refusal(name)
    for header in headers:
        if header.nearly_complete:  # a tab of data with a misspelt heading is no page of notes
            raise header.refusal(name)
    return [(header, grid) for header, grid in found if header.complete]


def _table(header: Header, grid: Grid) -> Table:
    header.refuse_doubles()
    below = _rows(header, grid)
    first = list(islice(below, 1))
    if first and (with_units := header.with_units_row(first[0])):
        header, first = with_units, []
    rows = list(chain(first, below))
    _fill_merged(rows, header, grid)
    numeric = [column.name for column in header.found if column.numeric]
    typed_in = {row[name].text for row in rows for name in numeric if not row[name].exact}
    all_plain = all(map(_BARE_NUMBER.fullmatch, typed_in))  # as a logger writes them
    marks = frozenset("." if all_plain else filter(None, map(decimal_mark, map(tidy, typed_in))))
    units = {column.name: heading.unit for column, heading in header.found.items()}
    headings = {column.name: heading.cell for column, heading in header.found.items()}
    return Table(grid.origin, rows, units, header.ignored, marks, headings, grid.hidden)


def _rows(header: Header, grid: Grid) -> Iterator[dict[str, Cell]]:
    positions = {column.name: heading.cell.column for column, heading in header.found.items()}
    headings = [heading.cell.text for heading in header.found.values()]
    start = header.last.row
    strict = [column.name for column in header.found if not column.lenient]
    # A struck-out value is absent. A struck-out name stays, to show whose row is withdrawn.
    erasable = {h.cell.column for c, h in header.found.items() if c.numeric or not c.required}
    for count, cells in enumerate(grid.rows, 1):
        limits.check_limit(count * len(positions), limits.TABLE_CELLS, f"cells in {grid.origin}")
        any_cell = next(iter(cells.values()))
        if grid.origin.tab:
            cells = {at: c for at, c in cells.items() if not (c.struck and at in erasable)}
        row = {
            name: cells.get(at) or Cell(grid.origin, any_cell.row, at, line=any_cell.line)
            for name, at in positions.items()
        }
        texts = [cell.text for cell in row.values()]
        is_rule = not "".join(texts).strip("-—=")
        if any_cell.row > start and not is_rule and texts != headings:
            _refuse_faults(row[name] for name in strict)
            yield row


def _refuse_faults(cells: Iterable[Cell]) -> None:
    for cell in cells:
        if cell.fault:
            raise cell.error(cell.fault)


def _fill_merged(rows: list[dict[str, Cell]], header: Header, grid: Grid) -> None:
    """A cell that is merged downwards holds for each of its rows. Sideways it names no column."""
    by_number = {next(iter(row.values())).row: row for row in rows} if grid.merges else {}
    filled = 0
    for merge in grid.merges:
        covered = [c for c, heading in header.found.items() if heading.cell.column in merge.columns]
        if not covered or merge.rows.start not in by_number:
            continue
        column = min(covered, key=lambda column: header.found[column].cell.column)
        cell = by_number[merge.rows.start][column.name]
        if cell.text and column.numeric and len(covered) > 1:
            names = " and ".join(column.name for column in covered)
            raise cell.error(f"'{cell.text}' is merged across {names}; put it in one of them")
        filled += len(merge.rows)
        limits.check_limit(len(merge.rows), limits.CELL_SPAN, f"rows merged in {grid.origin}")
        limits.check_limit(filled, limits.TABLE_CELLS, f"merged cells in {grid.origin}")
        for number in merge.rows:
            if number in by_number:
                by_number[number][column.name] = cell
