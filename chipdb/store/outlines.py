"""Thousands of parts at once, with only what ranks them roughly."""

from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from functools import cache
from typing import Any

from sqlalchemy import ColumnElement, Connection, select

from chipdb.core.records import Document, Flag, Part, Pin, Row
from chipdb.store.codec import items, undecoded
from chipdb.store.parts import name_key
from chipdb.store.sql_tables import names, parameters, parts, pins, readings

_NONE: Mapping[int, Any] = {}


def load_outlines(
    connection: Connection, kinds: Sequence[str], keys: Collection[str]
) -> dict[int, Part]:
    """The current parts of any of `kinds`, or all, by id: their pins, and the numbers of `keys`.

    Parts that have the same pins share one tuple of them.
    """
    return load_heads(connection, kinds, _rows(connection, keys), _pinouts(connection))


def load_heads(
    connection: Connection,
    kinds: Sequence[str] = (),
    rows: Mapping[int, Sequence[Row]] = _NONE,
    pinouts: Mapping[int, tuple[Pin, ...]] = _NONE,
) -> dict[int, Part]:
    """The same parts, with no rows or pins but those given."""
    wanted: ColumnElement[bool] = parts.c.current
    if kinds:
        of_kind = (names.c.role == "kind") & names.c.folded.in_([*map(name_key, kinds)])
        wanted = wanted & parts.c.id.in_(select(names.c.part_id).where(of_kind))
    columns = undecoded(parts.c["id", "label", "family", "vendor", "kinds", "packages"])
    heads = select(*columns, readings.c.sha256).join_from(parts, readings).where(wanted)
    records: Sequence[Any] = connection.execute(heads).all()
    document = cache(lambda sha256: Document(sha256=sha256, name=""))
    return {
        number: Part(
            name=label,
            family=family,
            document=document(sha256),
            vendor=vendor,
            kinds=items(its_kinds),
            packages=items(packages),
            rows=tuple(rows.get(number, ())),
            pins=pinouts.get(number, ()),
        )
        for number, label, family, vendor, its_kinds, packages, sha256 in records
    }


def _rows(connection: Connection, keys: Collection[str]) -> dict[int, list[Row]]:
    stored = parameters.c
    query = select(*undecoded(stored["part_id", "key", "min", "typ", "max", "flags"]))
    records = connection.execute(query.where(stored.key.in_(keys), stored.live)).all()
    found = defaultdict(list)
    for number, key, low, typical, high, flags in records:
        marks = tuple(map(Flag, items(flags)))
        found[number].append(Row(key=key, min=low, typ=typical, max=high, flags=marks))
    return found


def _pinouts(connection: Connection) -> dict[int, tuple[Pin, ...]]:
    query = select(*pins.c["part_id", "number", "name", "package"])
    listed = defaultdict(list)
    for record in connection.execute(query.order_by(pins.c.part_id, pins.c.position)).all():
        listed[record[0]].append(record[1:])

    @cache
    def shared(*fields: tuple[str, str, str | None]) -> tuple[Pin, ...]:
        return tuple(Pin(number=n, name=name, package=package) for n, name, package in fields)

    return {number: shared(*fields) for number, fields in listed.items()}
