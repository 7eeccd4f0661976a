"""Rows as tables for people. Whatever is not a plain printed value carries a mark."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence

from chipdb.cli.output import Table
from chipdb.core.records import Basis, Flag, Row, Section
from chipdb.core.rows import value_cells
from chipdb.reports.words import SECTIONS

_LEGEND = {
    "*": "* guaranteed by design, not tested",
    "?": "? in doubt: check it with chipdb source",
    "!": "! the datasheet contradicts itself",
}
_LONGEST_NUMBER = 12
_FINAL_PLACE = re.compile(r" \((?:line|page) \d+\)$")


def row_tables(title: str, rows: Sequence[Row], *, ids: bool = False) -> Iterator[Table]:
    """One table for each section."""
    for section in Section:
        if members := [row for row in rows if row.section == section]:
            yield _table(f"{title}: {SECTIONS[section].lower()}", members, ids)


def _table(title: str, rows: Sequence[Row], ids: bool) -> Table:
    # Conditions that hold for the whole table are said once, below it.
    defaults = {row.table_conditions for row in rows}
    shared = defaults.pop() if len(defaults) == 1 and len(rows) > 1 else ""
    several = len(set(map(_owner, rows))) > 1
    lines = [
        (
            _owner(row) if several else "",
            getattr(row, "id", "") if ids else "",
            row.symbol,
            _described(row, row.own_conditions if shared else row.conditions),
            *value_cells(row),
            " ".join(text for text in (basis_of(row), marks_of(row)) if text),
        )
        for row in rows
    ]
    has_formulas = any(len(cell) > _LONGEST_NUMBER for line in lines for cell in line[4:7])
    unless = [f"Unless noted: {shared}"] if shared else []
    return Table(
        ("Part", "Row", "Symbol", "Parameter", "Min", "Typ", "Max", "Unit", ""),
        lines,
        title=title,
        numeric=() if has_formulas else ("Min", "Typ", "Max"),  # a formula may have to wrap
        whole=("Part", "Row", "Unit", ""),
        notes=[*unless, *_notes(rows, several)],
    )


def _owner(row: Row) -> str:
    return getattr(row, "qualified", row.part)


def _described(row: Row, conditions: str) -> str:
    """Names and conditions share one column: at 80 columns, two would each be too narrow."""
    original = row.name if row.name.casefold() != row.name_en.casefold() else ""
    return "\n  ".join(filter(None, (row.name_en, original, conditions and f"at {conditions}")))


def basis_of(row: Row) -> str:
    return "" if row.basis == Basis.PRINTED else row.basis.value


def marks_of(row: Row) -> str:
    marked = (Flag.BY_DESIGN in row.flags, row.needs_review, getattr(row, "findings", ()))
    return "".join(mark for mark, present in zip(_LEGEND, marked, strict=True) if present)


def short_name(row: Row) -> str:
    return row.symbol or row.key or row.name_en or row.name


def _notes(rows: Sequence[Row], of_several_parts: bool) -> Iterator[str]:
    """The legend, then each note once, with the rows that it is about."""
    used = {mark for row in rows for mark in marks_of(row)}
    yield from (meaning for mark, meaning in _LEGEND.items() if mark in used)
    about = defaultdict(list)
    for row in rows:
        name = short_name(row)
        # Without its place, which `source` gives, one note serves for many rows.
        notes = [_FINAL_PLACE.sub("", note) if len(rows) > 1 else note for note in row.notes]
        for note in (*notes, *getattr(row, "findings", ())):
            about[note].append(f"{_owner(row)} {name}" if of_several_parts else name)
    for note, names in about.items():
        who = ", ".join(dict.fromkeys(names)) if len(set(names)) <= 6 else f"{len(names)} rows"
        yield f"{who}: {note}"
