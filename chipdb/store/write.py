"""Writing readings and rows. The caller holds the write lock, so ids can be counted up here."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import chain, islice
from typing import Any

from sqlalchemy import Connection, Table, func, select

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Part, Row
from chipdb.core.serial import to_data
from chipdb.store import sql_tables
from chipdb.store.codec import DETAILS, Columns, detail_columns, in_utc, items, row_record
from chipdb.store.history.entries import Reading
from chipdb.store.parts import AMENDABLE, name_key

_BATCH = 5_000


def insert_all(connection: Connection, table: Table, records: Iterable[Columns]) -> None:
    """In batches, so that memory does not grow with the size of a document."""
    stream = iter(records)
    while batch := list(islice(stream, _BATCH)):
        _refuse_nul(value for record in batch for value in record.values())
        connection.execute(table.insert(), batch)


def _refuse_nul(values: Iterable[object]) -> None:
    """SQLite would store it and PostgreSQL cannot; a database must be able to move between them."""
    for text in (value for value in values if type(value) is str and "\0" in value):
        raise ChipdbError(f"the text {text[:60]!r} holds a NUL character, which cannot be stored")


def _next_id(connection: Connection, table: Table) -> int:
    return int(connection.scalar(select(func.max(table.c.id))) or 0) + 1


def keep_document(connection: Connection, sheet: Datasheet) -> bool:
    """Make sure that the file is on record. True if its bytes were missing until now."""
    documents, sha256 = sql_tables.documents, sheet.document.sha256
    this = documents.c.sha256 == sha256
    lacks_content = connection.scalar(select(documents.c.content.is_(None)).where(this))
    if lacks_content is None:
        connection.execute(documents.insert().values(sha256=sha256, content=sheet.content))
    elif lacks_content and sheet.content is not None:
        connection.execute(documents.update().where(this).values(content=sheet.content))
        return True
    return False


def insert_reading(connection: Connection, reading: Reading) -> None:
    """Add a reading as the latest of its document. `settle` must follow."""
    sheet, readings = reading.datasheet, sql_tables.readings
    reading_id = _next_id(connection, readings)
    earlier = readings.update().where(readings.c.sha256 == sheet.document.sha256)
    connection.execute(earlier.values(latest=False))
    columns = {
        "id": reading_id,
        "sha256": sheet.document.sha256,
        "file_name": sheet.document.name,
        "revision": sheet.document.revision,
        "extractor": sheet.document.extractor,
        "part_option": reading.part_option,
        "time": in_utc(reading.time),
        "latest": True,
        "problems": to_data(sheet.problems) or None,
        "library": reading.library,
    }
    insert_all(connection, readings, [columns])
    printed = ((reading_id, n, *row_record(row)) for n, row in enumerate(sheet.rows))
    _insert_records(connection, sql_tables.printed_rows, printed)
    _insert_parts(connection, reading, reading_id)


def _insert_parts(connection: Connection, reading: Reading, reading_id: int) -> None:
    parts = dict(enumerate(reading.datasheet.parts, _next_id(connection, sql_tables.parts)))
    descents = dict(zip(parts, reading.descents, strict=True))
    heads = (
        {"id": part_id, "reading_id": reading_id, "current": True, **_head_columns(parts[part_id])}
        | {"lineage": descent.lineage, "rank": descent.rank, "former": descent.former or None}
        for part_id, descent in descents.items()
    )
    insert_all(connection, sql_tables.parts, heads)
    named = (name for n, part in parts.items() for name in _names(n, part, descents[n].former))
    insert_all(connection, sql_tables.names, named)
    insert_rows(connection, {part_id: part.rows for part_id, part in parts.items()}, as_read=True)
    for table in DETAILS:
        _insert_details(connection, table, parts)


def _insert_details(connection: Connection, table: Table, parts: Mapping[int, Part]) -> None:
    details = (
        {"part_id": part_id, "position": position, **detail_columns(detail)}
        for part_id, part in parts.items()
        for position, detail in enumerate(getattr(part, table.name))
    )
    insert_all(connection, table, details)


def rewrite_part(
    connection: Connection, part_id: int, read: Part, amended: Part, former: Sequence[str]
) -> None:
    """Store the facts of `amended`, keep those of `read` beside them, and list its names anew."""
    facts = {field: getattr(read, field) for field in AMENDABLE}
    original = None if amended == read else to_data(Part(document=read.document, **facts))
    this = sql_tables.parts.update().filter_by(id=part_id)
    connection.execute(this.values(original=original, **_head_columns(amended)))
    for table in (sql_tables.names, sql_tables.pins):
        connection.execute(table.delete().filter_by(part_id=part_id))
    if read.family != amended.family:
        former = [*former, read.family]
    insert_all(connection, sql_tables.names, _names(part_id, amended, former, read.name))
    _insert_details(connection, sql_tables.pins, {part_id: amended})


def add_former(connection: Connection, head: Any, former: Iterable[str]) -> None:
    """Let a stored part answer to more names that it once had."""
    if added := set(former) - set(known := items(head.former)):
        this = sql_tables.parts.update().filter_by(id=head.id)
        connection.execute(this.values(former=sorted({*known, *added})))
        names, mine = sql_tables.names, {"role": "former", "part_id": head.id}
        added -= set(connection.scalars(select(names.c.folded).filter_by(**mine)))
        insert_all(connection, names, ({"folded": n, **mine} for n in added if "@" not in n))


def _head_columns(part: Part) -> Columns:
    return {
        "label": part.name,
        "name": part.name,
        "family": part.family,
        "vendor": part.vendor,
        "kinds": part.kinds or None,
        "packages": part.packages or None,
        "order_codes": part.order_codes or None,
        "markings": part.markings or None,
    }


def _names(part_id: int, part: Part, former: Sequence[str], as_read: str = "") -> Iterator[Columns]:
    for role, names in (
        ("name", [part.name]),
        ("family", [part.family]),
        ("order_code", part.order_codes),
        ("marking", part.markings),
        ("kind", part.kinds),
        ("former", [name for name in former if "@" not in name]),
        ("as_read", [as_read] if as_read not in ("", part.name) else []),
    ):
        for folded in set(map(name_key, names)):
            yield {"folded": folded, "role": role, "part_id": part_id}


def insert_rows(
    connection: Connection, rows: Mapping[int, Sequence[Row]], *, as_read: bool
) -> None:
    """Add the live rows of each part id, with their conditions in structured form."""

    def keyed() -> Iterator[tuple[tuple[int, int, bool], Row]]:
        for part_id, listed in rows.items():
            for position, row in enumerate(listed):
                yield (part_id, position, as_read), row

    values = ((*key, True, *row_record(row)) for key, row in keyed())
    _insert_records(connection, sql_tables.parameters, values)
    conditions = (
        key + condition
        for key, row in keyed()
        for condition in _conditions(row.own_conditions, row.table_conditions)
    )
    _insert_records(connection, sql_tables.conditions, conditions)


@lru_cache(maxsize=4096)
def _conditions(own: str, of_table: str) -> tuple[tuple[Any, ...], ...]:
    parsed = Row(own_conditions=own, table_conditions=of_table).parsed_conditions
    return tuple((n, c.name, c.low, c.high, c.unit, c.text) for n, c in enumerate(parsed))


def _insert_records(
    connection: Connection, table: Table, records: Iterable[tuple[Any, ...]]
) -> None:
    """Straight to the driver, in the order of the columns: the large tables take half the time."""
    mark = "?" if connection.dialect.name == "sqlite" else "%s"
    columns = ", ".join(f'"{column.name}"' for column in table.c)
    statement = f"INSERT INTO {table.name} ({columns}) VALUES ({', '.join([mark] * len(table.c))})"
    stream = iter(records)
    while batch := list(islice(stream, _BATCH)):
        _refuse_nul(set(chain.from_iterable(batch)))
        connection.exec_driver_sql(statement, batch)
