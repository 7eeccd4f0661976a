"""Everything out of one database, and into another."""

from collections import defaultdict
from collections.abc import Callable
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
from chipdb.store.history.carrying import Succession
from chipdb.store.history.decisions import all_decisions, insert_decisions
from chipdb.store.history.entries import Action, Descent, Dump, Reading, Topic
from chipdb.store.history.log import all_corrections, insert_corrections
from chipdb.store.history.rereading import as_read, by_lineage, heads_in, store_reading
from chipdb.store.history.settling import settle
from chipdb.store.parts import content_of, document_from, load_parts, name_key
from chipdb.store.runs import add_runs, saved_runs
from chipdb.store.sql_tables import parts, printed_rows, readings
from chipdb.store.write import add_former, insert_reading, keep_document


def dump(connection: Connection) -> Dump:
    records = connection.execute(select(readings).order_by(readings.c.id)).all()
    return Dump(
        readings=tuple(_reading(connection, record) for record in records),
        corrections=tuple(all_corrections(connection)),
        decisions=tuple(all_decisions(connection)),
        runs=tuple(saved_runs(connection)),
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
        descents=tuple(Descent(h.lineage, h.rank, tuple(h.former or ())) for h in heads),
        part_option=record.part_option,
        library=record.library,
    )


def load(connection: Connection, dumped: Dump) -> list[Stored]:
    """Merge a dump in. A part there is a part here only if the two have a document in common."""
    _check(dumped)
    sheets = {reading.datasheet.document.sha256: reading.datasheet for reading in dumped.readings}
    known = {sha256: latest_reading(connection, sha256) for sha256 in sheets}
    names = {part.name for reading in dumped.readings for part in reading.datasheet.parts}
    moves = _moves(dumped, lineages.namesakes(connection, names))
    dumped = _unseen(connection, _moved(dumped, moves))
    outcomes = {
        sha256: Outcome.ATTACHED if keep_document(connection, sheet) else Outcome.UNCHANGED
        for sha256, sheet in sheets.items()
    }
    touched = {move.lineage for move in moves.values()}
    last = {reading.datasheet.document.sha256: reading for reading in dumped.readings}
    for reading in dumped.readings:
        document = reading.datasheet.document
        if not (here := known[document.sha256]):
            insert_reading(connection, reading)
            outcomes[document.sha256] = Outcome.STORED
        elif reading is last[document.sha256]:
            heads = heads_in(connection, document.sha256)
            touched.update(head.lineage for head in heads)
            if wants_rereading(here, document, reading.part_option, reading.library):
                store_reading(connection, reading, heads)
                outcomes[document.sha256] = Outcome.REREAD
            else:
                dumped = _adopted(connection, dumped, reading, heads)
    insert_corrections(connection, dumped.corrections)
    insert_decisions(connection, dumped.decisions)
    add_runs(connection, dumped.runs)
    settle(connection, touched)
    return [described(connection, sheet, outcomes[sha256]) for sha256, sheet in sheets.items()]


def _moved(dumped: Dump, moves: dict[str, Descent]) -> Dump:
    """`dumped` under the lineages and ranks that its parts have here."""

    def here(entry: Any) -> Any:
        return replace(entry, lineage=moves[entry.lineage].lineage) if entry.lineage else entry

    def descents(reading: Reading) -> tuple[Descent, ...]:
        return tuple(
            replace(here(d), rank=d.rank + moves[d.lineage].rank) for d in reading.descents
        )

    return replace(
        dumped,
        readings=tuple(replace(r, descents=descents(r)) for r in dumped.readings),
        corrections=tuple(map(here, dumped.corrections)),
        decisions=tuple(map(here, dumped.decisions)),
    )


def _unseen(connection: Connection, dumped: Dump) -> Dump:
    """Without the log that is here already, on whichever part a new reading has put it."""
    log: list[Any] = [*all_corrections(connection), *all_decisions(connection)]
    seen = {(entry.document, entry.time, entry.reason) for entry in log}

    def unseen(entries: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(e for e in entries if (e.document, e.time, e.reason) not in seen)

    return replace(
        dumped, corrections=unseen(dumped.corrections), decisions=unseen(dumped.decisions)
    )


def _adopted(connection: Connection, dumped: Dump, reading: Reading, heads: list[Any]) -> Dump:
    """`dumped` with what it says of `reading` carried to the reading of that file that is here."""
    theirs, ours = by_lineage(reading), as_read(connection, heads)
    if theirs == ours:
        return dumped
    succession = Succession(theirs, ours)
    former = succession.former_names({d.lineage: d.former for d in reading.descents})
    for head in heads:
        add_former(connection, head, former[head.lineage])
    ranks = {descent.lineage: descent.rank for descent in reading.descents}
    for descent in (d for other in dumped.readings for d in other.descents):
        if descent.rank > ranks.get(descent.lineage, descent.rank):
            del ranks[descent.lineage]  # its log goes with a later revision

    def carried(log: tuple[Any, ...], carry: Callable[[list[Any]], list[Any]]) -> tuple[Any, ...]:
        staying = [entry for entry in log if entry.lineage not in ranks]
        return *staying, *carry([entry for entry in log if entry.lineage in ranks])

    return replace(
        dumped,
        corrections=carried(dumped.corrections, succession.corrections),
        decisions=carried(dumped.decisions, succession.decisions),
    )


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
        named = {descent.lineage for descent in reading.descents if "@" in descent.lineage}
        if not 0 < len(named) == len(reading.descents) == len(sheet.parts):
            raise ChipdbError(f"the parts of {sheet.document.name} do not match their lineages")
        known.update(descent.lineage for descent in reading.descents)
        known.add(sheet.document.sha256)
    for decision in dumped.decisions:
        if not {decision.lineage, decision.document} <= {"", *known}:
            raise ChipdbError(f"a decision on {decision.lineage} has lost its part or document")
        if decision.topic in (Topic.NAME, Topic.FAMILY) and decision.after in ((), ("",)):
            raise ChipdbError(f"a decision on {decision.lineage} gives no name")
    for correction in dumped.corrections:
        if not {correction.lineage, correction.document} <= known:
            raise ChipdbError(f"a correction on {correction.lineage} has lost its part or document")
        if correction.after is None and correction.action != Action.REVERTED:
            raise ChipdbError(f"a correction on {correction.lineage} has no values")
