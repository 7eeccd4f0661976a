"""Everything out of one database, and into another."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, select

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Problem
from chipdb.core.serial import from_data
from chipdb.store.codec import in_utc, of_row, row_from
from chipdb.store.documents import (
    Outcome,
    Stored,
    described,
    latest_reading,
    wants_rereading,
)
from chipdb.store.history import lineages
from chipdb.store.history.entries import Action, Descent, Dump, Reading
from chipdb.store.history.log import all_corrections, insert_corrections
from chipdb.store.parts import content_of, document_from, load_parts, name_key
from chipdb.store.sql_tables import parts, printed_rows, readings
from chipdb.store.write import insert_reading, keep_document


def dump(connection: Connection) -> Dump:
    records = connection.execute(select(readings).order_by(readings.c.id)).all()
    return Dump(
        readings=tuple(_reading(connection, record) for record in records),
        corrections=tuple(all_corrections(connection)),
    )


def _reading(connection: Connection, record: Any) -> Reading:
    members = select(parts).where(parts.c.reading_id == record.id).order_by(parts.c.id)
    heads = connection.execute(members).all()
    printed = select(*of_row(printed_rows))
    printed = printed.where(printed_rows.c.reading_id == record.id)
    sheet = Datasheet(
        document=document_from(record),
        rows=tuple(map(row_from, connection.execute(printed.order_by(printed_rows.c.position)))),
        parts=tuple(load_parts(connection, [head.id for head in heads], as_read=True)),
        problems=tuple(from_data(Problem, p, "a stored problem") for p in record.problems or ()),
        content=content_of(connection, record.sha256) if record.latest else None,
    )
    return Reading(
        datasheet=sheet,
        time=in_utc(record.time),
        descents=tuple(Descent(head.lineage, head.rank) for head in heads),
        part_option=record.part_option,
    )


def load(connection: Connection, dumped: Dump) -> list[Stored]:
    """Merge a dump in. A part there is a part here only if the two have a document in common."""
    _check(dumped)
    sheets = {reading.datasheet.document.sha256: reading.datasheet for reading in dumped.readings}
    known = {sha256: latest_reading(connection, sha256) for sha256 in sheets}
    names = {part.name for reading in dumped.readings for part in reading.datasheet.parts}
    moves = _moves(dumped, lineages.namesakes(connection, names))
    outcomes = {
        sha256: Outcome.ATTACHED if keep_document(connection, sheet) else Outcome.UNCHANGED
        for sha256, sheet in sheets.items()
    }
    for reading in dumped.readings:
        document = reading.datasheet.document
        here = known[document.sha256]
        is_last = reading.datasheet is sheets[document.sha256]
        if here and not (is_last and wants_rereading(here, document, reading.part_option)):
            continue
        if here:
            names.update(connection.scalars(select(parts.c.name).filter_by(reading_id=here.id)))
        descents = tuple(
            Descent(moves[d.lineage].lineage, d.rank + moves[d.lineage].rank)
            for d in reading.descents
        )
        insert_reading(connection, replace(reading, descents=descents))
        outcomes[document.sha256] = Outcome.REREAD if here else Outcome.STORED
    present = {(c.lineage, c.row_id, c.time) for c in all_corrections(connection)}
    moved = (replace(c, lineage=moves[c.lineage].lineage) for c in dumped.corrections)
    insert_corrections(
        connection, (c for c in moved if (c.lineage, c.row_id, c.time) not in present)
    )
    lineages.settle(connection, names)
    return [described(connection, sheet, outcomes[sha256]) for sha256, sheet in sheets.items()]


def _moves(dumped: Dump, namesakes: dict[str, list[Any]]) -> dict[str, Descent]:
    """For each lineage of the dump: its lineage here, and what to add to its ranks."""
    members = defaultdict(list)
    for reading in reversed(dumped.readings):
        for part, descent in zip(reading.datasheet.parts, reading.descents, strict=True):
            members[descent.lineage].append((part, descent.rank))
    taken = {head.lineage for heads in namesakes.values() for head in heads}
    moves, joined = {}, set()
    for lineage, revisions in members.items():
        shared = [
            Descent(head.lineage, head.rank - rank)
            for part, rank in revisions
            for head in reversed(namesakes.get(name_key(part.name), []))
            if head.sha256 == part.document.sha256 and head.lineage not in joined
        ]
        free = lineages.new_lineage(revisions[0][0], taken) if lineage in taken else lineage
        shared.sort(key=lambda move: move.lineage != lineage)
        moves[lineage] = shared[0] if shared else Descent(free, 0)
        taken.add(moves[lineage].lineage)
        joined.add(moves[lineage].lineage)
    return moves


def _check(dumped: Dump) -> None:
    known: set[str] = set()
    for reading in dumped.readings:
        sheet = reading.datasheet
        named = [descent.lineage.rpartition("@")[0] for descent in reading.descents]
        if named != [name_key(part.name) for part in sheet.parts]:
            raise ChipdbError(f"the parts of {sheet.document.name} do not match their lineages")
        known.update(descent.lineage for descent in reading.descents)
        known.add(sheet.document.sha256)
    for correction in dumped.corrections:
        if not {correction.lineage, correction.document} <= known:
            raise ChipdbError(f"a correction on {correction.lineage} has lost its part or document")
        if correction.after is None and correction.action != Action.REVERTED:
            raise ChipdbError(f"a correction on {correction.lineage} has no values")
