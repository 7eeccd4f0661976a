"""Rows as tables for people. Whatever is not a plain printed value carries a mark."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from chipdb.cli.output import Table
from chipdb.core.records import Basis, Flag, Row, Section
from chipdb.core.rows import value_cells

_TITLES = {
    Section.ELECTRICAL: "electrical characteristics",
    Section.ABSOLUTE_MAXIMUM: "absolute maximum ratings",
    Section.RECOMMENDED: "recommended operating conditions",
    Section.THERMAL: "thermal data",
    Section.VARIANT: "values of this variant",
    Section.PROSE: "stated in the text",
}
_LEGEND = {
    "*": "* guaranteed by design, not tested",
    "?": "? in doubt: check it with chipdb source",
    "!": "! the datasheet contradicts itself",
}


def row_tables(part: str, rows: Sequence[Row], *, ids: bool = False) -> Iterator[Table]:
    """One table for each section of one part's rows."""
    for section in Section:
        if members := [row for row in rows if row.section == section]:
            yield _table(f"{part}: {_TITLES[section]}", members, ids)


def _table(title: str, rows: Sequence[Row], ids: bool) -> Table:
    # Conditions that hold for the whole table are said once, below it.
    defaults = {row.table_conditions for row in rows if row.table_conditions}
    shared = defaults.pop() if len(defaults) == 1 and len(rows) > 1 else ""
    lines = [
        (
            getattr(row, "id", "") if ids else "",
            row.symbol,
            _names(row),
            row.own_conditions if shared else row.conditions,
            *value_cells(row),
            "\n".join(text for text in (basis_of(row), marks_of(row)) if text),
        )
        for row in rows
    ]
    unless = [f"Unless noted: {shared}"] if shared else []
    return Table(
        ("Row", "Symbol", "Parameter", "Conditions", "Min", "Typ", "Max", "Unit", ""),
        lines,
        title=title,
        numeric=("Min", "Typ", "Max"),
        whole=("Row", "Unit", ""),
        notes=[*unless, *_notes(rows)],
    )


def _names(row: Row) -> str:
    return "\n".join(name for name in dict.fromkeys((row.name_en, row.name)) if name)


def basis_of(row: Row) -> str:
    return "" if row.basis == Basis.PRINTED else row.basis.value


def marks_of(row: Row) -> str:
    marked = (Flag.BY_DESIGN in row.flags, row.needs_review, getattr(row, "findings", ()))
    return "".join(mark for mark, present in zip(_LEGEND, marked, strict=True) if present)


def short_name(row: Row) -> str:
    return row.symbol or row.key or row.name_en or row.name


def _notes(rows: Sequence[Row]) -> Iterator[str]:
    """The legend, then each note once, with the rows that it is about."""
    used = {mark for row in rows for mark in marks_of(row)}
    yield from (meaning for mark, meaning in _LEGEND.items() if mark in used)
    about = defaultdict(list)
    for row in rows:
        # A repair such as mS for ms is on record, but in a long table it would bury the rest.
        telling = len(rows) == 1 or row.flags[-1:] != (Flag.UNIT_REPAIRED,) or basis_of(row)
        for note in (*(row.notes if telling else ()), *getattr(row, "findings", ())):
            about[note].append(short_name(row))
    for note, names in about.items():
        who = ", ".join(dict.fromkeys(names)) if len(names) <= 4 else f"{len(names)} rows"
        yield f"{who}: {note}"
