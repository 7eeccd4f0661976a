"""Records to and from the columns of their tables."""

from collections.abc import Sequence
from dataclasses import fields
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Table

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
from chipdb.store import tables

Columns = dict[str, Any]

ROW_NAMES = [column.name for column in tables.printed_rows.c if not column.primary_key]
ROW_COLUMNS = [tables.parameters.c[name] for name in ROW_NAMES]

DETAILS: dict[Table, type] = {
    tables.pins: Pin,
    tables.dimensions: PackageDimension,
    tables.lookups: Lookup,
    tables.claims: Claim,
    tables.traits: Trait,
}
"""The lists on a part, other than its rows. Each table is named after its field of `Part`."""


def row_columns(row: Row) -> Columns:
    return {
        "part": row.part,
        "section": row.section.value,
        "key": row.key,
        "symbol": row.symbol,
        "name": row.name,
        "name_en": row.name_en,
        "own_conditions": row.own_conditions,
        "table_conditions": row.table_conditions,
        "min": row.min,
        "typ": row.typ,
        "max": row.max,
        "unit": row.unit,
        "printed_min": row.printed.min,
        "printed_typ": row.printed.typ,
        "printed_max": row.printed.max,
        "printed_unit": row.printed.unit,
        **_place_columns(row.place),
        "basis": row.basis.value,
        "flags": row.flags or None,
        "notes": row.notes or None,
        "footnotes": row.footnotes or None,
    }


def row_from(record: Sequence[Any]) -> Row:
    """The row in a record that starts with `ROW_COLUMNS`. By position: this is the hot path."""
    part, section, key, symbol, name, name_en, own, table, low, typical, high, unit = record[:12]
    basis, flags, notes, footnotes = record[20:24]
    return Row(
        part=part,
        section=Section(section),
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
        printed=Printed(*record[12:16]),
        place=_place(*record[16:20]),
        basis=Basis(basis),
        flags=tuple(map(Flag, flags or ())),
        notes=tuple(notes or ()),
        footnotes=tuple(footnotes or ()),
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


def in_utc(time: datetime) -> datetime:
    """SQLite keeps no zone with a time, so every time goes in and comes out as UTC."""
    return time.astimezone(UTC) if time.tzinfo else time.replace(tzinfo=UTC)
