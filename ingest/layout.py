"""What every reader hands to the interpreter: lines of text and grids of cells, in reading order.

Text is plain and tidy. A subscript is joined to its base, a superscript is written `^{1}`, and
the lines of one cell are separated by newlines.
"""

import re
from collections.abc import Iterable
from dataclasses import dataclass, field

from chipdb.core.records import Flag, Place, Problem

_SUPERSCRIPT = re.compile(r"\^\{([^{}]*)\}")


@dataclass(frozen=True, slots=True, eq=False)
class Cell:
    """A merged cell is one object that stands in each slot it covers."""

    text: str = ""

    @property
    def plain(self) -> str:
        """On one line and without superscripts."""
        return " ".join(without_superscripts(self.text).split())


@dataclass(frozen=True, slots=True)
class Doubt:
    """A reader's reason not to trust what it read."""

    flag: Flag
    note: str


@dataclass(frozen=True, slots=True)
class GridRow:
    cells: tuple[Cell, ...]
    place: Place
    doubts: tuple[Doubt, ...] = ()
    bold_values: bool = False

    @property
    def texts(self) -> list[str]:
        """The text of each cell that has any; a merged cell counts once."""
        return [cell.plain for cell in dict.fromkeys(self.cells) if cell.plain]


@dataclass(frozen=True, slots=True)
class Grid:
    """A table. All rows have the same number of slots."""

    rows: tuple[GridRow, ...]

    @property
    def width(self) -> int:
        return len(self.rows[0].cells)


@dataclass(frozen=True, slots=True)
class Line:
    """A line outside any table. A tab stands for a wide gap."""

    text: str
    place: Place
    prominent: bool = False
    """Set as a heading: larger, or marked as one."""
    running: bool = False
    """Part of the page's header or footer."""
    doubts: tuple[Doubt, ...] = ()


@dataclass(slots=True)
class Layout:
    blocks: list[Line | Grid] = field(default_factory=list)
    text: str = ""
    """All of the document's text, also of the pages that were not laid out."""
    problems: list[Problem] = field(default_factory=list)


def text_of(blocks: Iterable[Line | Grid]) -> str:
    return "\n".join(
        block.text if isinstance(block, Line) else "\n".join(" ".join(r.texts) for r in block.rows)
        for block in blocks
    )


def superscripts(text: str) -> list[str]:
    return _SUPERSCRIPT.findall(text)


def without_superscripts(text: str) -> str:
    return _SUPERSCRIPT.sub("", text)
