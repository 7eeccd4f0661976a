"""Gathers the lines and tables of one text, and holds them to the limits."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from chipdb.core import limits
from chipdb.core.records import Place, Problem
from chipdb.ingest.layout import Cell, Doubt, Grid, GridRow, Layout, Line, in_short_pieces, text_of
from chipdb.ingest.text.markup import plain_text


class Blocks:
    def __init__(self) -> None:
        self._layout = Layout()
        self._slots = 0

    def add_line(self, marked_up: str, number: int, *, prominent: bool = False) -> None:
        if marked_up.strip() and (text := plain_text(marked_up).replace("\n", " ")):
            self._layout.blocks.append(Line(text, Place(line=number), prominent))

    def row(self, cells: Sequence[Cell], line: int, doubts: Iterable[Doubt] = ()) -> GridRow:
        """A row for `add_grid`. Empty cells past the limit are only a spreadsheet's padding."""
        self._count(len(cells), line)
        if any(cell.text for cell in cells[limits.TABLE_COLUMNS :]):
            limits.check_limit(len(cells), limits.TABLE_COLUMNS, f"table columns at line {line}")
        return GridRow(tuple(cells[: limits.TABLE_COLUMNS]), Place(line=line), tuple(doubts))

    def add_grid(self, found: Iterable[GridRow]) -> None:
        rows = [row for row in found if row.texts]
        if not rows:
            return
        width = max(len(row.cells) for row in rows)
        self._count(sum(width - len(row.cells) for row in rows), rows[0].place.line)
        padded = (replace(r, cells=r.cells + (Cell(),) * (width - len(r.cells))) for r in rows)
        self._layout.blocks.append(Grid(tuple(padded)))

    def report(self, message: str, line: int) -> None:
        self._layout.problems.append(Problem(message, Place(line=line)))

    def layout(self) -> Layout:
        blocks = in_short_pieces(self._layout.blocks)
        return replace(self._layout, blocks=blocks, text=text_of(blocks))

    def _count(self, slots: int, line: int | None) -> None:
        self._slots += slots
        limits.check_limit(self._slots, limits.TABLE_CELLS, f"table cells up to line {line}")
