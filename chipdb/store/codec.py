"""Records to and from the columns of their tables."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import fields
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any

from sqlalchemy import JSON, ColumnElement, Table, Text, cast

from chipdb.core.records import (
    Basis,
    Claim,
    Flag,
    Lookup,
    PackageDimension,
    Pin,
    Place,
    Printed,
    Row,
    Section,
    Trait,
)
from chipdb.store import sql_tables

Columns = dict[str, Any]

_ROW_NAMES = [column.name for column in sql_tables.printed_rows.c if not column.primary_key]
_SECTIONS = {section.value: section for section in Section}
_BASES = {basis.value: basis for basis in Basis}
_printed = lru_cache(maxsize=1024)(Printed)

DETAILS: dict[Table, type] = {
    sql_tables.pins: Pin,
    sql_tables.dimensions: PackageDimension,
    sql_tables.lookups: Lookup,
    sql_tables.claims: Claim,
    sql_tables.traits: Trait,
}
"""The lists on a part, other than its rows. Each table is named after its field of `Part`."""


def row_record(row: Row) -> tuple[Any, ...]:
    """What `row_from` takes: the columns of a row by position, with JSON as its text."""
    printed, place = row.printed, row.place
    return (
        *(row.part, row.section.value, row.key, row.symbol, row.name, row.name_en),
        *(row.own_conditions, row.table_conditions, row.min, row.typ, row.max, row.unit),
        *(printed.min, printed.typ, printed.max, printed.unit),
        *(place.page, place.line, place.cell, _encoded(place.box), row.basis.value),
        *(_encoded(row.flags), _encoded(row.notes), _encoded(row.footnotes)),
    )


@lru_cache(maxsize=4096)
def _encoded(listed: tuple[Any, ...] | None) -> str | None:
    return json.dumps(listed) if listed else None


def undecoded(columns: Iterable[Any]) -> list[ColumnElement[Any]]:
    """With JSON as its text: the same few lists recur, so `items` decodes each only once."""
    return [cast(c, Text).label(c.name) if isinstance(c.type, JSON) else c for c in columns]


@lru_cache(maxsize=4096)
def items(text: str | None) -> tuple[Any, ...]:
    return tuple(json.loads(text)) if text else ()


def of_row(table: Table) -> list[ColumnElement[Any]]:
    return undecoded(table.c[name] for name in _ROW_NAMES)


def row_from(record: Sequence[Any]) -> Row:
    """The row in a record that starts with `of_row`. By position: this is the hot path."""
    part, section, key, symbol, name, name_en, own, table, low, typical, high, unit = record[:12]
    basis, flags, notes, footnotes = record[20:24]
    return Row(
        part=part,
        section=_SECTIONS[section],
        key=key,
        symbol=symbol,
        name=name,
        name_en=name_en,
        own_conditions=own,
        table_conditions=table,
        min=low,
        typ=typical,
        max=high,
        unit=unit,
        printed=_printed(*record[12:16]),
        place=_row_place(*record[16:20]),
        basis=_BASES[basis],
        flags=tuple(map(Flag, items(flags))) if flags else (),
        notes=items(notes),
        footnotes=items(footnotes),
    )


def detail_columns(detail: Any) -> Columns:
    columns = {field.name: getattr(detail, field.name) for field in fields(detail)}
    return _place_columns(columns.pop("place")) | columns


def detail_from(kind: type, columns: Columns) -> Any:
    place = _place(*(columns[name] for name in ("page", "line", "cell", "box")))
    given = {field.name: columns.get(field.name) for field in fields(kind)}
    if kind is Lookup:
        given["points"] = tuple(map(tuple, columns["points"]))
    return kind(**given | {"place": place})


def _place_columns(place: Place) -> Columns:
    return {"page": place.page, "line": place.line, "cell": place.cell, "box": place.box}


def _place(page: int | None, line: int | None, cell: str | None, box: Any) -> Place:
    return Place(page=page, line=line, cell=cell, box=tuple(box) if box else None)


@lru_cache(maxsize=4096)
def _row_place(page: int | None, line: int | None, cell: str | None, box: str | None) -> Place:
    """The variants of a family share their places."""
    return _place(page, line, cell, items(box))


def in_utc(time: datetime) -> datetime:
    """SQLite keeps no zone with a time, so every time goes in and comes out as UTC."""
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
