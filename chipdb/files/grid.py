"""The cells of a CSV file or a worksheet, each of which knows where it stands."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Place


@dataclass(frozen=True, slots=True)
class Origin:
    """A file and, in a workbook, the tab."""

    file: str
    tab: str = ""

    def __str__(self) -> str:
        return f"{self.file}, sheet '{self.tab}'" if self.tab else self.file


class Cell(NamedTuple):  # a trace has millions, and tuples are made fastest
    """Rows and columns count from 1, as a spreadsheet shows them."""

    origin: Origin
    row: int
    column: int
    text: str = ""
    line: int | None = None
    """In a CSV file, the line on which the row starts."""
    exact: bool = False
    """Stored as a number, so its point is a decimal point in any language."""
    fault: str = ""
    """Why the cell has no value that can be trusted, and how to mend it."""
    struck: bool = False
    """All of its text is struck out."""

    @property
    def address(self) -> str:
        return f"{column_letters(self.column)}{self.row}"

    @property
    def place(self) -> Place:
        tab = f"{self.origin.tab}!" if self.origin.tab else ""
        return Place(line=self.line, cell=tab + self.address)

    def error(self, message: object) -> ChipdbError:
        text = str(message)
        if len(text) > 300:  # it quotes a very long cell
            text = f"{text[:60]}…{text[-120:]}"
        return ChipdbError(f"{self.origin}, row {self.row}, cell {self.address}: {text}")


@dataclass(frozen=True, slots=True)
class Merge:
    rows: range
    columns: range


@dataclass(frozen=True, slots=True)
class Grid:
    """The rows that hold something, each with its filled cells by column."""

    origin: Origin
    rows: Iterable[dict[int, Cell]]
    merges: Sequence[Merge] = ()
    hidden: frozenset[int] = frozenset()
    """The numbers of the rows that are hidden or filtered out."""


def column_letters(column: int) -> str:
    """1 is A, 27 is AA."""
    before, last = divmod(column - 1, 26)
    return (column_letters(before) if before else "") + chr(ord("A") + last)
