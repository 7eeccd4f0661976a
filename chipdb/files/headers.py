"""Finding the header of a saved table, and the units in its headings."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice

from chipdb.core.errors import ChipdbError
from chipdb.core.text import CHINESE, fold, tidy
from chipdb.core.units import parse_unit
from chipdb.files.grid import Cell

_ROWS_ABOVE = 200  # loggers write long preambles
_LONGEST_HEADING = 80
_BRACKETED = re.compile(r"(.*?) ?[(\[【]([^()\[\]【】]*)[)\]】]")
_BEFORE_UNIT = re.compile(r" in |[ _/,]+|(?=%)")


class HeaderError(ChipdbError):
    """A table lacks a column that is needed."""


@dataclass(frozen=True, slots=True)
class Column:
    """A column to look for. Case, spaces and punctuation in its heading do not matter."""

    name: str
    aliases: tuple[str, ...] = ()
    required: bool = True
    numeric: bool = True
    ranked: bool = False
    """It answers to its aliases alone, and of several headings takes the earliest alias."""
    lenient: bool = False
    """A cell with a fault does not stop the reading; the caller looks at `Cell.fault`."""

    @property
    def headings(self) -> tuple[str, ...]:
        return self.aliases if self.ranked else (*self.aliases, self.name)

    def rank(self, name: str) -> int:
        """Of a folded name: the lower, the better."""
        return [*map(fold, self.aliases)].index(name) if self.ranked else 0


@dataclass(frozen=True, slots=True)
class Heading:
    cell: Cell
    unit: str
    rank: int = 0


@dataclass(frozen=True, slots=True)
class Header:
    """What one row offers of the `wanted` columns."""

    wanted: Sequence[Column]
    found: Mapping[Column, Heading]
    ignored: Sequence[Cell] = ()
    doubles: Sequence[tuple[Cell, Cell]] = ()

    @property
    def missing(self) -> list[str]:
        """The required columns that are not there. A table needs some column of numbers, too."""
        names = [c.name for c in self.wanted if c.required and c not in self.found]
        numeric = [c for c in self.wanted if c.numeric]
        if numeric and not any(c.required or c in self.found for c in numeric):
            names.append(" or ".join(c.name for c in numeric))
        return names

    @property
    def complete(self) -> bool:
        return not self.missing

    @property
    def nearly_complete(self) -> bool:
        return len(self.missing) == 1 and sum(column.numeric for column in self.found) > 1

    @property
    def grade(self) -> tuple[bool, int, int]:
        return self.complete, len(self.found), len(self.ignored)

    @property
    def last(self) -> Cell:
        """A cell of the header's last row."""
        return max((heading.cell for heading in self.found.values()), key=lambda cell: cell.row)

    def refusal(self, name: str) -> HeaderError:
        missing = ", ".join(self.missing)
        if not self.found:
            what = "has no header row" if self.ignored else "is empty"
            return HeaderError(f"{name} {what}; it needs the columns {missing}")
        others = ", ".join(f"'{cell.text[:_LONGEST_HEADING]}'" for cell in self.ignored[:8])
        return HeaderError(
            f"{self.last.origin}, row {self.last.row}: the header lacks {missing}"
            + (f"; its unknown headings are {others}" if others else "")
        )

    def refuse_doubles(self) -> None:
        for first, second in self.doubles:
            raise second.error(
                f"'{second.text}' names the same column as '{first.text}' in {first.address}; "
                "rename or remove one of them"
            )

    def with_every_column(self) -> "Header":
        """Each heading that nobody asked for becomes a column, named by its cell's address."""
        others = {
            Column(cell.address, required=False, lenient=True): Heading(cell, "")
            for cell in self.ignored
        }
        return replace(self, found={**self.found, **others})

    def with_units_row(self, row: Mapping[str, Cell]) -> "Header | None":
        """This header with the units of `row`, if that holds units where numbers belong."""
        texts = {c: tidy(row[c.name].text).strip("()[] ") for c in self.found if c.numeric}
        units = {column: text for column, text in texts.items() if text.strip("-")}
        labelled = any(c.required and not c.numeric and row[c.name].text for c in self.found)
        if labelled or not units or not all(parse_unit(unit) for unit in units.values()):
            return None
        stated = {column: replace(self.found[column], unit=unit) for column, unit in units.items()}
        return replace(self, found={**self.found, **stated})


def best_header(rows: Iterable[Mapping[int, Cell]], wanted: Sequence[Column]) -> Header:
    """The first complete header among the top rows, or else the nearest miss."""
    names = {fold(name): column for column in wanted for name in column.headings}
    best = above = Header(wanted, {})
    for cells in islice(rows, _ROWS_ABOVE):
        header = _header(cells.values(), names, wanted)
        # In a header of two rows, `part` stands in the upper one and `min` in the lower.
        upper = {c: h for c, h in above.found.items() if h.cell.column not in cells}
        stacked = replace(header, found={**upper, **header.found}) if header.found else header
        if stacked.complete:
            return stacked
        best, above = max(best, header, key=lambda header: header.grade), header
    return best


def _header(cells: Iterable[Cell], names: Mapping[str, Column], wanted: Sequence[Column]) -> Header:
    found: dict[Column, Heading] = {}
    ignored, doubles = [], []
    for cell in cells:
        is_heading = len(cell.text) <= _LONGEST_HEADING and not cell.struck
        meanings = _meanings(tidy(cell.text)) if is_heading else ()
        known = ((names[n], unit, names[n].rank(n)) for n, unit in meanings if n in names)
        column, unit, rank = next(known, (None, "", 0))
        if column is None:
            ignored.append(cell)
        elif column not in found or rank < found[column].rank:
            found[column] = Heading(cell, "" if names.get(fold(unit)) == column else unit, rank)
        elif rank == found[column].rank:
            doubles.append((found[column].cell, cell))
    return Header(wanted, found, ignored, doubles)


def name_and_unit(heading: str) -> tuple[str, str]:
    """`Cur` and `mA` for `Cur(mA)`. The unit is empty where the heading has none."""
    splits = (split for split in _splits(tidy(heading)) if split[0] and parse_unit(split[1]))
    return next(splits, (heading, ""))


def _meanings(heading: str) -> Iterator[tuple[str, str]]:
    """Each way to read a heading as a folded name and a unit: `time (ms)`, `time/ms`, `time_ms`."""
    for name, unit in (*_splits(heading), (heading, "")):
        yield fold(name), unit
        if CHINESE.search(name) and (latin := fold(CHINESE.sub("", name))):  # 最小值 Min
            yield latin, unit


def _splits(heading: str) -> list[tuple[str, str]]:
    splits = [(heading[: m.start()], heading[m.end() :]) for m in _BEFORE_UNIT.finditer(heading)]
    splits = [(name, unit) for name, unit in splits if unit and parse_unit(unit)]
    if bracketed := _BRACKETED.fullmatch(heading):
        splits.insert(0, (bracketed[1], bracketed[2].strip()))
    return splits
