"""Erasing a document that should never have gone in. Nothing else deletes."""

from sqlalchemy import Connection, select

from chipdb.store import sql_tables as tables
from chipdb.store.codec import DETAILS
from chipdb.store.history.settling import names_of, relabel, settle
from chipdb.store.parts import HEADS


def purge(connection: Connection, sha256: str) -> None:
    """The file, every reading of it, and what users said while they had it in front of them."""
    parts, readings = tables.parts, tables.readings
    heads = connection.execute(HEADS.where(readings.c.sha256 == sha256)).all()
    reading_ids = select(readings.c.id).filter_by(sha256=sha256)
    part_ids = select(parts.c.id).where(parts.c.reading_id.in_(reading_ids))
    for table in (tables.conditions, tables.parameters, tables.names, *DETAILS):
        connection.execute(table.delete().where(table.c.part_id.in_(part_ids)))
    for table in (parts, tables.printed_rows):
        connection.execute(table.delete().where(table.c.reading_id.in_(reading_ids)))
    left = select(parts.c.lineage)
    for table in (tables.corrections, tables.decisions):
        connection.execute(table.delete().filter_by(document=sha256))
        connection.execute(
            table.delete().where(table.c.lineage != "", table.c.lineage.not_in(left))
        )
    for table in (readings, tables.documents):
        connection.execute(table.delete().filter_by(sha256=sha256))
    settle(connection, {head.lineage for head in heads})
    relabel(connection, {name for head in heads for name in names_of(head)})
