"""A CSV or TSV file as a grid of cells."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.files.cell_text import from_csv_cell
from chipdb.files.grid import Cell, Origin

_SEPARATORS = ",;\t|"
_DECLARED = re.compile(r'"?sep=([^"\n ])"?[,;\t]*\n', re.IGNORECASE)
_REMARK = re.compile(r"#(?: |$)|```")
_HEAD_CHARACTERS = 100_000


class Delimited:
    """Text that is taken to be split by one separator."""

    def __init__(self, name: str, text: str, separator: str, first_line: int) -> None:
        self.origin, self.text = Origin(name), text
        self.separator, self.first_line = separator, first_line

    def head(self) -> Iterator[dict[int, Cell]]:
        """The first rows, read leniently: a title need not be well-formed CSV."""
        lines = io.StringIO(self.text[:_HEAD_CHARACTERS])
        for row, line, fields in self._records(lines, 1, self.first_line, strict=False):
            if cells := self._cells(row, line, fields):
                yield cells

    def body(self, header: Cell) -> Iterator[dict[int, Cell]]:
        """The rows below the one that `header` stands in."""
        size = self.text.count(self.separator) + self.text.count("\n")
        limits.check_limit(size, limits.TABLE_CELLS, f"cells in {self.origin}")
        start = header.line or self.first_line
        lines = islice(io.StringIO(self.text), start - self.first_line, None)
        records = self._records(lines, header.row, start, strict=True)
        width = len(next(records)[2])
        # Some programs end every row but the header with a separator. One row alone that is too
        # long has a separator inside a value, and each cell after it is in the wrong column.
        longer, exact = None, False
        for row, line, fields in records:
            if not (cells := self._cells(row, line, fields)):
                continue
            exact |= len(fields) == width
            if len(fields) > width:
                longer = longer or Cell(self.origin, row, width + 1)
            if max(cells) > width or (longer and exact):
                raise (cells[max(cells)] if max(cells) > width or not longer else longer).error(
                    f"the row has more cells than the header; put quotes around a value "
                    f"that holds {self.separator!r}"
                )
            yield cells

    def _records(
        self, lines: Iterator[str], row: int, first_line: int, *, strict: bool
    ) -> Iterator[tuple[int, int, list[str]]]:
        reader = csv.reader(lines, delimiter=self.separator, skipinitialspace=True, strict=strict)
        line = first_line
        try:
            for fields in reader:
                yield row, line, fields
                row, line = row + 1, first_line + reader.line_num
        except csv.Error as error:
            raise ChipdbError(
                f"{self.origin}, row {row}: a quotation mark is out of place or never closed, "
                f"or a cell is too long ({error})"
            ) from error

    def _cells(self, row: int, line: int, fields: list[str]) -> dict[int, Cell]:
        cells = {
            column: Cell(self.origin, row, column, text, line)
            for column, field in enumerate(fields, 1)
            if (text := from_csv_cell(field.strip()))
        }
        return {} if len(cells) == 1 and _REMARK.match(fields[0]) else cells


def readings(name: str, text: str) -> list[Delimited]:
    """The text split by the separator that its first line declares, or by each usual one."""
    if declared := _DECLARED.match(text):
        return [Delimited(name, text[declared.end() :], declared[1], 2)]
    return [Delimited(name, text, separator, 1) for separator in _SEPARATORS]
