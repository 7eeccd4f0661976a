"""The log of corrections, and the live rows that follow from it."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, select

from chipdb.core.records import Row
from chipdb.core.serial import from_data, to_data
from chipdb.store.codec import in_utc
from chipdb.store.history.applied import with_corrections
from chipdb.store.history.entries import Action, Correction
from chipdb.store.parts import among, load_parts
from chipdb.store.sql_tables import conditions, corrections, decisions, parameters, parts
from chipdb.store.write import insert_all, insert_rows

_ROWS = ("read", "before", "after")


def all_corrections(connection: Connection) -> list[Correction]:
    return _in_order(connection.execute(select(corrections)))


def corrections_of(connection: Connection, lineages: Collection[str]) -> list[Correction]:
    return _in_order(among(connection, select(corrections), corrections.c.lineage, lineages))


def _in_order(records: Iterable[Any]) -> list[Correction]:
    """By id and not by time: the clocks of a team's machines need not agree."""
    return [
        Correction(
            lineage=record.lineage,
            document=record.document,
            row_id=record.row_id,
            action=Action(record.action),
            reason=record.reason,
            time=in_utc(record.time),
            author=record.author,
            unsettled=record.unsettled,
            **{name: _row(getattr(record, name)) for name in _ROWS},
        )
        for record in sorted(records, key=lambda record: record.id)
    ]


def _row(data: object) -> Row | None:
    return None if data is None else from_data(Row, data, "a stored correction")


def insert_corrections(connection: Connection, added: Iterable[Correction]) -> None:
    """Add to the log. `refresh` must follow."""
    blank = dict.fromkeys(_ROWS) | {"author": "", "unsettled": False}
    records = (blank | to_data(c) | {"time": in_utc(c.time)} for c in added)
    insert_all(connection, corrections, records)


def refresh(connection: Connection, lineages: Collection[str]) -> None:
    """Make the live rows of these parts anew that users have changed, and their siblings'."""
    query = select(parts.c.reading_id, parts.c.family).distinct()
    changed = select(corrections.c.lineage).union(select(decisions.c.lineage))
    query = query.where(parts.c.lineage.in_(changed))
    for reading_id, family in set(among(connection, query, parts.c.lineage, lineages)):
        members = select(*parts.c["id", "lineage", "current", "name"]).where(
            parts.c.reading_id == reading_id, parts.c.family == family
        )
        heads = connection.execute(members).all()
        if any(head.current for head in heads):
            _refresh_family(connection, heads)


def _refresh_family(connection: Connection, heads: Collection[Any]) -> None:
    loaded = load_parts(connection, [head.id for head in heads], details=False, as_read=True)
    read = {head.lineage: part for head, part in zip(heads, loaded, strict=True)}
    corrected = with_corrections(read, corrections_of(connection, read))
    for head in (head for head in heads if head.current):
        rows = corrected[head.lineage].rows
        if head.name != read[head.lineage].name:
            rows = tuple(replace(row, part=head.name) for row in rows)
        untouched = rows == read[head.lineage].rows
        reset_rows(connection, head.id, live=untouched)
        if not untouched:
            insert_rows(connection, {head.id: rows}, as_read=False)


def reset_rows(connection: Connection, part_id: int, *, live: bool) -> None:
    """Drop a part's corrected rows, and say whether the rows as read are the live ones."""
    for table in (conditions, parameters):
        connection.execute(table.delete().where(table.c.part_id == part_id, ~table.c.as_read))
    changed = parameters.update().where(parameters.c.part_id == part_id, parameters.c.live != live)
    connection.execute(changed.values(live=live))
