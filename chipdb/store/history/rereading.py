"""Putting a new reading of a stored file in the place of the old one."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection

from chipdb.core.records import Part
from chipdb.store.codec import items
from chipdb.store.history import lineages
from chipdb.store.history.carrying import Succession
from chipdb.store.history.decisions import decisions_of, insert_decisions
from chipdb.store.history.entries import Reading
from chipdb.store.history.log import corrections_of, insert_corrections
from chipdb.store.parts import HEADS, among, load_parts
from chipdb.store.sql_tables import corrections, decisions, parts, readings
from chipdb.store.write import insert_reading


def heads_in(connection: Connection, sha256: str) -> list[Any]:
    """The parts of a document's latest reading."""
    query = HEADS.where(readings.c.sha256 == sha256, readings.c.latest)
    return list(connection.execute(query.order_by(parts.c.id)))


def as_read(connection: Connection, heads: list[Any]) -> dict[str, Part]:
    loaded = load_parts(connection, [head.id for head in heads], as_read=True)
    return {head.lineage: part for head, part in zip(heads, loaded, strict=True)}


def by_lineage(reading: Reading) -> dict[str, Part]:
    pairs = zip(reading.descents, reading.datasheet.parts, strict=True)
    return {descent.lineage: part for descent, part in pairs}


def store_reading(
    connection: Connection, reading: Reading, earlier: list[Any], *, misplaced: bool = False
) -> None:
    """Add a reading, with all that was said of the `earlier` one. `settle` must follow.

    A file that was `misplaced` was taken for another part, whose names and history it leaves.
    """
    if earlier:
        succession = Succession(as_read(connection, earlier), by_lineage(reading))
        _carry(connection, succession, earlier, misplaced)
        if not misplaced:
            former = succession.former_names({h.lineage: items(h.former) for h in earlier})
            descents = (
                replace(d, former=tuple(sorted({*d.former, *former[d.lineage]})))
                for d in reading.descents
            )
            reading = replace(reading, descents=tuple(descents))
    insert_reading(connection, reading)


def _carry(
    connection: Connection, succession: Succession, earlier: list[Any], misplaced: bool
) -> None:
    """A part's log goes with the revision in force, whichever revision it was written on."""
    sha256 = earlier[0].sha256
    logged = {
        lineage
        for table in (corrections, decisions)
        for (lineage,) in among(
            connection,
            table.select().with_only_columns(table.c.lineage),
            table.c.lineage,
            succession.old,
        )
    }
    for_others = {
        lineage
        for lineage, heads in lineages.revisions(connection, logged).items()
        if any(head.current and head.sha256 != sha256 for head in heads)
    }
    moving = logged if misplaced else logged - for_others

    def goes(entry: Any) -> bool:
        return not misplaced or entry.document == sha256

    corrected = succession.corrections([*filter(goes, corrections_of(connection, moving))])
    decided = succession.decisions([*filter(goes, decisions_of(connection, moving))])
    _forget(connection, moving, sha256 if misplaced else None)
    insert_corrections(connection, corrected)
    insert_decisions(connection, decided)


def _forget(connection: Connection, moved: Iterable[str], document: str | None) -> None:
    made_on = {"document": document} if document else {}
    for lineage in moved:
        for table in (corrections, decisions):
            connection.execute(table.delete().filter_by(lineage=lineage, **made_on))
