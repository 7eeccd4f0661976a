"""Parameter sheets: a row for each value, typed by a person or written by `export`."""

import hashlib
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Document, Part, Problem, Row
from chipdb.core.text import fold, tidy
from chipdb.data import word_list
from chipdb.files.saved_tables import Cell, Column, Table, read_tables
from chipdb.ingest.sheets.line_meaning import Line, kinds_implied, read_row, text_of
from chipdb.spec.derived import with_derived

SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")
EXTRACTOR = "sheet 2"
"""Raise this when the same file would give other rows: stored documents are then read anew."""

_LIST = re.compile(r" ?[,;、] ?")
_KINDS = re.compile(r"[,;、/+&]| and ")


@dataclass(frozen=True, slots=True)
class _Entry:
    table: Table
    line: Line


def read_sheet(name: str, content: bytes, *, part: str | None = None) -> Datasheet:
    """Read a CSV or XLSX sheet, whole or not at all. `part` stands in for a part column."""
    document = Document(sha256=hashlib.sha256(content).hexdigest(), name=name, extractor=EXTRACTOR)
    tables = read_tables(name, content, _columns(needs_part=part is None))
    problems = [problem for table in tables for problem in _unread_columns(table)]
    problems += [problem for table in tables for problem in rows_left_out(table)]
    read = [_part(label, entries, document, problems) for label, entries in _by_part(tables, part)]
    parts = [found for found in read if found.rows]
    if not parts:
        raise ChipdbError(f"{name} has no row with a value under min, typ or max")
    if part and [fold(found.name) for found in parts] != [fold(part)]:
        raise ChipdbError(f"{name} names its own parts, such as {parts[0].name}; leave out --part")
    return Datasheet(
        document=document,
        rows=tuple(row for found in parts for row in found.rows),
        parts=tuple(map(with_derived, parts)),
        problems=tuple(problems),
        content=content,
    )


def _columns(*, needs_part: bool) -> list[Column]:
    required = {"parameter", "part"} if needs_part else {"parameter"}
    return [
        Column(name, tuple(aliases), name in required, numeric=name in ("min", "typ", "max"))
        for name, aliases in word_list("sheet")["columns"].items()
    ]


def _unread_columns(table: Table) -> Iterator[Problem]:
    """A misspelt `max` or `conditions` must not pass unseen. An export has columns to spare."""
    if table.ignored and "basis" not in table.units:
        headings = ", ".join(f"'{cell.text[:40]}'" for cell in table.ignored[:10])
        yield Problem(f"columns that were not read: {headings}", table.ignored[0].place)


def rows_left_out(table: Table) -> Iterator[Problem]:
    unseen = [line for line in table.rows if not table.is_shown(line)]
    if cells := [max(line.values(), key=lambda cell: cell.row) for line in unseen]:
        numbers = ", ".join(str(cell.row) for cell in cells[:10]) + "…" * (len(cells) > 10)
        yield Problem(f"hidden or struck-out rows that were not read: {numbers}", cells[0].place)


def _by_part(tables: Sequence[Table], given: str | None) -> list[tuple[str, list[_Entry]]]:
    """An empty part cell continues the part above, which is how merged cells are saved as CSV."""
    parts: dict[str, tuple[str, list[_Entry]]] = {}
    for table in tables:
        name, withdrawn = tidy(given or ""), False
        for line in table.rows:
            if text_of(line, "part"):
                name, withdrawn = text_of(line, "part"), line["part"].struck
            if withdrawn or not table.is_shown(line):
                continue
            if not name:
                raise line["part"].error("the part is missing")
            parts.setdefault(name.casefold(), (name, []))[1].append(_Entry(table, line))
    return list(parts.values())


def _part(label: str, entries: list[_Entry], document: Document, problems: list[Problem]) -> Part:
    name = label.rpartition("@")[0] or label  # an export tells namesakes apart: DW01A@fortune
    lines = [entry.line for entry in entries]
    kinds = _listed(lines, "kind", _KINDS)
    kinds = tuple(dict.fromkeys(map(_kind, kinds))) or kinds_implied(lines)
    rows: list[Row] = []
    for entry in entries:
        row, problem = read_row(entry.line, entry.table, kinds)
        rows += [replace(row, part=name)] if row else []
        problems += [problem] if problem else []
    return Part(
        name=name,
        family=_only(lines, "family") or name,
        document=document,
        vendor=_only(lines, "vendor"),
        kinds=kinds,
        packages=_listed(lines, "package", _LIST),
        rows=tuple(rows),
    )


def _listed(lines: Sequence[Line], column: str, between: re.Pattern[str]) -> tuple[str, ...]:
    texts = dict.fromkeys(text_of(line, column) for line in lines)
    items = (item.strip() for text in texts for item in between.split(text))
    return tuple({fold(item): item for item in items if fold(item.strip("-"))}.values())


def _only(lines: Sequence[Line], column: str) -> str | None:
    """What a part's rows say in `column`, on which they must agree."""
    cells: list[Cell] = [line[column] for line in lines if text_of(line, column)]
    for cell in cells:
        if cell.text != cells[0].text and fold(cell.text) != fold(cells[0].text):
            raise cell.error(
                f"the {column} is '{cell.text}', but '{cells[0].text}' in {cells[0].address} for "
                "the same part; put two parts of one name in two files"
            )
    return tidy(cells[0].text) if cells else None


def _kind(text: str) -> str:
    """A known kind under its own name, and any other as it is written."""
    return _kind_names().get(fold(text)) or "_".join(text.casefold().rstrip(".").split())


@cache
def _kind_names() -> Mapping[str, str]:
    kinds = word_list("sheet")["kinds"]
    return {fold(word): kind for kind, words in kinds.items() for word in (kind, *words)}
