"""Reading parts: by id, by name, and as a list."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from typing import Any

from sqlalchemy import ColumnElement, Connection, Select, Text, cast, func, or_, select

from chipdb.core.records import Document, Flag, Part, Row, Section, Trait
from chipdb.core.serial import from_data
from chipdb.core.text import tidy
from chipdb.store.codec import DETAILS, detail_from, items, of_row, row_from, undecoded
from chipdb.store.sql_tables import documents, names, parameters, parts, readings, traits

HEADS = select(
    *undecoded(parts.c),
    *readings.c["sha256", "file_name", "revision", "extractor", "latest", "library"],
).join_from(parts, readings)
"""A part without its lists, and its document."""

LISTED = readings.c.extractor.like("%list")
AMENDABLE = ("name", "family", "vendor", "kinds", "packages", "pins")

_BATCH = 900  # SQLite before 3.32 takes no more than 999 values in one statement


def is_listed(extractor: str) -> bool:
    """Whether a document is a distributor's list, whose parts yield their names to all others."""
    return extractor.endswith("list")


def name_key(name: str) -> str:
    """The form in which the names of parts are compared."""
    return tidy(name).casefold()


def among(
    connection: Connection, query: Select[Any], column: ColumnElement[Any], values: Collection[Any]
) -> Iterator[Any]:
    """The records of `query` whose `column` is one of `values`, however many those are."""
    listed = list(values)
    for start in range(0, len(listed), _BATCH):
        yield from connection.execute(query.where(column.in_(listed[start : start + _BATCH]))).all()


def load_parts(
    connection: Connection,
    ids: Sequence[int],
    *,
    keys: Collection[str] | None = None,
    ratings: bool = False,
    details: bool = True,
    as_read: bool = False,
) -> list[Part]:
    """The parts, in the order of `ids`.

    `keys` narrows the rows, to which `ratings` adds the absolute maximum ratings. Without `details`
    there are no pins and the like. `as_read` gives no corrections or decisions, and the bare name.
    """
    rows = {} if keys == () else _rows(connection, ids, keys, ratings=ratings, as_read=as_read)
    lists: dict[int, dict[str, list[Any]]] = defaultdict(lambda: defaultdict(list))
    for table, kind in DETAILS.items() if details else ():
        query = select(table).order_by(table.c.part_id, table.c.position)
        for record in among(connection, query, table.c.part_id, ids):
            lists[record.part_id][table.name].append(detail_from(kind, record._asdict()))
    heads = heads_of(connection, ids)
    return [_part(head, rows.get(head.id, ()), lists.get(head.id, {}), as_read) for head in heads]


def load_listed(connection: Connection, ids: Sequence[int]) -> list[Part]:
    """The parts with only what a list of them shows."""
    query = select(traits).where(traits.c.name == "cells")
    cells = {
        record.part_id: {"traits": [detail_from(Trait, record._asdict())]}
        for record in among(connection, query, traits.c.part_id, ids)
    }
    return [_part(head, (), cells.get(head.id, {}), False) for head in heads_of(connection, ids)]


def _rows(
    connection: Connection,
    ids: Sequence[int],
    keys: Collection[str] | None,
    *,
    ratings: bool,
    as_read: bool,
) -> dict[int, list[Row]]:
    stored = parameters.c
    query = select(*of_row(parameters), stored.position, stored.part_id)
    query = query.where(stored.as_read if as_read else stored.live)
    if keys is not None:
        keyed = stored.key.in_(keys)
        query = query.where(
            keyed | (stored.section == Section.ABSOLUTE_MAXIMUM) if ratings else keyed
        )
    # For many parts, one pass over the index of keys is quicker than a pass for each batch.
    at_once = keys is not None and len(ids) > _BATCH
    records = (
        connection.execute(query) if at_once else among(connection, query, stored.part_id, ids)
    )
    placed: dict[int, dict[int, Row]] = {part_id: {} for part_id in ids}
    for record in map(tuple, records):
        if record[-1] in placed:
            placed[record[-1]][record[-2]] = row_from(record)
    return {part_id: [rows[n] for n in sorted(rows)] for part_id, rows in placed.items()}


def heads_of(connection: Connection, ids: Sequence[int]) -> list[Any]:
    heads = {head.id: head for head in among(connection, HEADS, parts.c.id, ids)}
    return [heads[part_id] for part_id in ids]


def sibling_ids(connection: Connection, head: Any) -> list[int]:
    """The current parts of the same family and document as `head`, which is among them."""
    query = select(parts.c.id).filter_by(reading_id=head.reading_id, family=head.family)
    return list(connection.scalars(query.where(parts.c.current).order_by(parts.c.id)))


def content_of(connection: Connection, sha256: str) -> bytes | None:
    content: bytes | None = connection.scalar(select(documents.c.content).filter_by(sha256=sha256))
    return content


def is_held(connection: Connection, sha256: str) -> bool:
    """Whether there is content, without reading it."""
    query = select(documents.c.content.is_not(None)).where(documents.c.sha256 == sha256)
    return bool(connection.scalar(query))


def document_from(reading: Any) -> Document:
    return Document(
        sha256=reading.sha256,
        name=reading.file_name,
        revision=reading.revision,
        extractor=reading.extractor,
    )


def _part(head: Any, rows: Sequence[Row], lists: dict[str, list[Any]], as_read: bool) -> Part:
    part = Part(
        name=head.name if as_read else head.label,
        family=head.family,
        document=document_from(head),
        vendor=head.vendor,
        kinds=items(head.kinds),
        packages=items(head.packages),
        order_codes=items(head.order_codes),
        markings=items(head.markings),
        rows=tuple(rows),
        **{field: tuple(listed) for field, listed in lists.items()},
    )
    if not (as_read and head.original):
        return part
    read = from_data(Part, json.loads(head.original), "a stored part")
    return replace(part, **{field: getattr(read, field) for field in AMENDABLE})


def current_ids(connection: Connection, kind: str | None = None, search: str = "") -> list[int]:
    """The current parts, by name: those of one kind, and with `search` in one of their names."""
    return [record.id for record in by_label(connection.execute(_current(kind, search)).all())]


def idle_heads(connection: Connection) -> list[Any]:
    """The newest revision of each part that is out of use, as it or its document was removed."""
    in_use = parts.alias("in_use")
    is_used = select(in_use.c.id).where(in_use.c.lineage == parts.c.lineage, in_use.c.current)
    query = HEADS.where(readings.c.latest, ~parts.c.current, ~is_used.exists())
    newest = {head.lineage: head for head in connection.execute(query.order_by(parts.c.rank))}
    return by_label([*newest.values()])


def current_count(connection: Connection, kind: str | None, search: str) -> int:
    query = select(func.count()).select_from(_current(kind, search).subquery())
    return int(connection.execute(query).scalar_one())


def _current(kind: str | None, search: str) -> Select[Any]:
    query = select(parts.c.id, parts.c.label).where(parts.c.current)
    named = select(names.c.part_id)
    if kind:
        of_kind = named.where(names.c.role == "kind", names.c.folded == name_key(kind))
        query = query.where(parts.c.id.in_(of_kind))
    if search:
        found = named.where(names.c.folded.contains(name_key(search), autoescape=True))
        qualified = parts.c.lineage == name_key(search)
        query = query.where(or_(parts.c.id.in_(found), qualified))
    return query


def current_kinds(connection: Connection) -> list[str]:
    query = select(names.c.folded).join_from(names, parts).distinct()
    return sorted(connection.scalars(query.where(names.c.role == "kind", parts.c.current)))


def ids_in_doubt(connection: Connection) -> list[int]:
    """The current parts that have a row in doubt, by name."""
    flagged = cast(parameters.c.flags, Text).contains(Flag.NEEDS_REVIEW.value)
    owners = select(parameters.c.part_id).where(parameters.c.live, flagged)
    query = _current(None, "").where(parts.c.id.in_(owners))
    return [record.id for record in by_label(connection.execute(query).all())]


def by_label(records: Sequence[Any]) -> list[Any]:
    """Sorted here, because the two engines collate text differently."""
    return sorted(records, key=lambda record: record.label.casefold())
