"""A list as a `Datasheet`. Nobody can mend a list, so an odd cell is left out and named."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Document, Part, Place, Problem, Row
from chipdb.core.rows import CHANNEL_KEYS
from chipdb.core.text import fold, tidy
from chipdb.files.headers import HeaderError
from chipdb.files.saved_tables import Cell, Column, Table, read_tables
from chipdb.ingest.sheets import parameter_sheet
from chipdb.ingest.sheets.line_meaning import Line
from chipdb.ingest.sheets.line_values import is_absent
from chipdb.ingest.sheets.lists import identity
from chipdb.ingest.sheets.lists.headings import Heading, list_words, read_heading
from chipdb.ingest.sheets.lists.rows import Unread, read_values

_NAME = re.compile(r"(?=.*[A-Za-z0-9]).{1,80}")
_NUMBER_GONE_WRONG = re.compile(r"[0-9.,]+[eE][-+][0-9]+")
_SHOWN = 40


def read_list(name: str, content: bytes) -> Datasheet:
    """Raises `HeaderError` unless there is a column of parts, and one of known values."""
    document = Document(
        sha256=hashlib.sha256(content).hexdigest(),
        name=name,
        extractor=f"{parameter_sheet.EXTRACTOR} list",
    )
    tables = read_tables(name, content, _columns(), every_column=True)
    known = [(table, headings) for table in tables if (headings := _headings(table))]
    if not known:
        raise HeaderError(f"{name} has no column of values that is understood")
    problems = [problem for table in tables for problem in _left_out(table)]
    unread: list[Unread] = []
    read = [
        (_part(line, table, headings, document, unread), line["part"])
        for table, headings in known
        for line in table.rows
        if table.is_shown(line) and _has_name(line, unread)
    ]
    parts = _once_each(read, unread)
    problems += _summed_up(unread)
    if not any(part.rows for part in parts):
        raise ChipdbError("\n  ".join([f"{name} has no value that was read", *map(str, problems)]))
    return Datasheet(
        document=document,
        rows=tuple(row for part in parts for row in part.rows),
        parts=tuple(parts),
        problems=tuple(problems),
        content=content,
    )


def _columns() -> list[Column]:
    return [
        Column(name, tuple(aliases), name == "part", numeric=False, ranked=True)
        for name, aliases in list_words()["columns"].items()
    ]


def _headings(table: Table) -> dict[str, Heading]:
    """The columns of values, by the address of their heading."""
    read = {cell.address: read_heading(cell.text) for cell in table.ignored if not cell.struck}
    return {address: heading for address, heading in read.items() if heading.meanings}


def _left_out(table: Table) -> Iterator[Problem]:
    known, trade = _headings(table), re.compile(list_words()["trade"]["headings"])
    others = [c for c in table.ignored if c.address not in known and not trade.search(fold(c.text))]
    if others:
        names = ", ".join(map(_quoted, others))
        yield Problem(f"columns that were not read: {names}", others[0].place)
    yield from parameter_sheet.rows_left_out(table)


def _has_name(line: Line, unread: list[Unread]) -> bool:
    """A spreadsheet turns a part number of digits alone into `1.23E+11`."""
    name = identity.fact(line, "part")
    named = bool(_NAME.fullmatch(name)) and not _NUMBER_GONE_WRONG.fullmatch(name)
    if not named:
        unread.append(Unread("part", line["part"], "is no part number, so its row is left out"))
    return named


def _part(
    line: Line,
    table: Table,
    headings: Mapping[str, Heading],
    document: Document,
    unread: list[Unread],
) -> Part:
    name = identity.fact(line, "part")
    filled = (heading for at, heading in headings.items() if not is_absent(line[at].text))
    kinds = identity.kinds_named(line) or identity.kinds_shown(filled)
    rows, odd = read_values(line, table, headings, kinds, adjustable=identity.is_adjustable(line))
    unread += odd
    if identity.is_p_channel(line):
        rows = [_negative(row) if row.key in CHANNEL_KEYS else row for row in rows]
    return Part(
        name=name,
        family=name,
        document=document,
        vendor=identity.fact(line, "vendor") or None,
        kinds=kinds,
        packages=identity.packages_of(line),
        rows=tuple(replace(row, part=name) for row in rows),
    )


def _negative(row: Row) -> Row:
    """Lists give a P-channel FET's voltages by size; only the sign tells it from an N channel."""
    low, typ, high = (value and -abs(value) for value in (row.min, row.typ, row.max))
    notes = (*row.notes, "negative, as it is a P-channel FET")
    return replace(row, min=low, typ=typ, max=high, notes=notes)


def _once_each(read: Sequence[tuple[Part, Cell]], unread: list[Unread]) -> list[Part]:
    """A part has a row for each way of shipping it. Only what all of them say is kept."""
    parts: dict[tuple[str, str], Part] = {}
    for part, cell in read:
        same = (part.name.casefold(), fold(part.vendor or ""))
        if (first := parts.setdefault(same, part)) is part:
            continue
        again = {replace(row, part=first.name, place=Place()) for row in part.rows}
        agreed = tuple(row for row in first.rows if replace(row, place=Place()) in again)
        if not len(agreed) == len(first.rows) == len(again):
            unread.append(Unread("part", cell, "is listed twice; what differs is left out"))
        packages = tuple(dict.fromkeys((*first.packages, *part.packages)))
        parts[same] = replace(first, rows=agreed, packages=packages)
    return list(parts.values())


def _summed_up(unread: Sequence[Unread]) -> Iterator[Problem]:
    """One line for each column and cause, however long the list is."""
    alike = defaultdict(list)
    for one in unread:
        alike[one.heading, one.why].append(one.cell)
    for (heading, why), (first, *others) in alike.items():
        more = f" (and {len(others):,} more like it)" if others else ""
        message = f"not read: {_quoted(first)} under '{tidy(heading)}' {why}{more}"
        yield Problem(message, first.place)


def _quoted(cell: Cell) -> str:
    text = tidy(cell.text)
    return f"'{text[:_SHOWN]}…'" if len(text) > _SHOWN else f"'{text}'"
