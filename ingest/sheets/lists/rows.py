"""The value cells of one part in a list, as rows."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Basis, Printed, Row
from chipdb.core.vocabulary import vocabulary
from chipdb.files.saved_tables import Cell, Table
from chipdb.ingest.meaning.doubts import checked
from chipdb.ingest.sheets.line_meaning import Line
from chipdb.ingest.sheets.line_values import VALUES, is_absent
from chipdb.ingest.sheets.lists.cells import Figure, Statement, read_cell
from chipdb.ingest.sheets.lists.headings import Heading, Meaning


@dataclass(frozen=True, slots=True)
class Unread:
    """A cell that was left out. `why` goes on from the cell's text: `has no unit`."""

    heading: str
    cell: Cell
    why: str


@dataclass(frozen=True, slots=True)
class _Found:
    statement: Statement
    heading: Heading
    meaning: Meaning
    cell: Cell


def read_values(
    line: Line,
    table: Table,
    headings: Mapping[str, Heading],
    kinds: Sequence[str],
    *,
    adjustable: bool,
) -> tuple[list[Row], list[Unread]]:
    """Columns such as `Vin (min)` and `Vin (max)` make one row. `adjustable` is of the output."""
    groups: dict[tuple[str, str], list[_Found]] = defaultdict(list)
    unread = []
    for address, heading in headings.items():
        try:
            for one in _found(line[address], table, heading, kinds):
                groups[one.statement.key, one.statement.conditions].append(one)
        except ChipdbError as error:
            unread.append(Unread(heading.text, line[address], str(error)))
    rows = []
    for (key, _), group in groups.items():
        if figures := _agreed(group):
            rows.append(_row(group, figures, adjustable=adjustable and key == "v_out"))
        else:
            unread += (Unread(f.heading.text, f.cell, "differs from another column") for f in group)
    return rows, unread


def _found(cell: Cell, table: Table, heading: Heading, kinds: Sequence[str]) -> Iterator[_Found]:
    if is_absent(cell.text):
        return
    if cell.fault:
        raise ChipdbError(f"cannot be trusted: {cell.fault}")
    if (meaning := heading.meaning_for(kinds)) is None:
        whose = f"a {' and '.join(kinds)}" if kinds else "a part of unknown kind"
        raise ChipdbError(f"has no clear meaning for {whose}")
    for statement in read_cell(cell.text, heading, meaning, partial(_spelled, table, cell)):
        yield _Found(statement, heading, meaning, cell)


def _spelled(table: Table, cell: Cell, text: str) -> str:
    try:
        return table.spelled(cell._replace(text=text))
    except ChipdbError as error:
        raise ChipdbError("has a mark that may be for decimals or for thousands") from error


def _agreed(group: Sequence[_Found]) -> dict[str, Figure] | None:
    figures: dict[str, Figure] = {}
    for one in group:
        for column, figure in one.statement.figures.items():
            if figures.setdefault(column, figure).value != figure.value:
                return None
    return figures


def _row(group: Sequence[_Found], figures: dict[str, Figure], *, adjustable: bool) -> Row:
    first = group[0]
    term = vocabulary().terms[first.statement.key]
    is_settable = False
    if first.meaning.shape == "setting":
        figures, is_settable = _as_setting(figures, adjustable=adjustable)
    values = {column: figure.value for column, figure in figures.items()}
    headings = " and ".join(dict.fromkeys(f"'{one.heading.text}'" for one in group))
    row = Row(
        key=term.key,
        name=term.en,
        own_conditions=first.statement.conditions,
        min=values.get("min"),
        typ=values.get("typ"),
        max=values.get("max"),
        unit=term.unit,
        printed=Printed(*(figures[c].printed if c in figures else "" for c in VALUES)),
        place=first.cell.place,
        basis=Basis.LISTED,
        notes=(f"listed under {headings}",),
    )
    return checked(replace(row, key=None, name=f"{term.en}, adjustable") if is_settable else row)


def _as_setting(figures: dict[str, Figure], *, adjustable: bool) -> tuple[dict[str, Figure], bool]:
    """The figures of a quantity that may be set by the user, and whether they show that it is.

    A min that equals the max is a nominal value, and promises no tolerance of zero.
    """
    differ = len({figure.value for figure in figures.values()}) > 1
    if not (differ or adjustable):
        return figures if len(figures) == 1 else {"typ": next(iter(figures.values()))}, False
    if "typ" in figures and "min" not in figures:  # under "Min/Fixed"
        return {"min" if c == "typ" else c: figure for c, figure in figures.items()}, True
    return figures, adjustable or len(figures) < len(VALUES)
