"""Adding a document: whether it is known, and what became of it."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, select

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Document, Problem
from chipdb.store.history import lineages
from chipdb.store.history.entries import Descent, Reading
from chipdb.store.history.notices import notices
from chipdb.store.history.placing import Placer, Placing
from chipdb.store.parts import HEADS, name_key
from chipdb.store.sql_tables import corrections, documents, parts, readings
from chipdb.store.write import insert_reading, keep_document


class Outcome(StrEnum):
    STORED = "stored"
    REREAD = "reread"
    ATTACHED = "attached"  # only the bytes of the file were new
    UNCHANGED = "unchanged"


@dataclass(frozen=True, slots=True, kw_only=True)
class Stored:
    """What became of one document. `rows` counts the printed rows that were stored."""

    document: Document
    outcome: Outcome
    parts: tuple[str, ...]
    rows: int = 0
    rows_in_doubt: int = 0
    problems: tuple[Problem, ...] = ()
    notices: tuple[str, ...] = ()
    """Sentences on what was superseded, renamed or kept apart."""


def latest_reading(connection: Connection, sha256: str) -> Any:
    query = select(readings).where(readings.c.sha256 == sha256, readings.c.latest)
    return connection.execute(query).first()


def wants_rereading(known: Any, document: Document, part: str | None) -> bool:
    if part is not None and part != known.part_option:
        return True
    return part == known.part_option and lineages.precedes(known.extractor, document.extractor)


def up_to_date(connection: Connection, document: Document, placing: Placing) -> bool:
    """Whether this very file is stored, and reading it as `document` says would change nothing."""
    known = latest_reading(connection, document.sha256)
    if not known or placing.supersedes or placing.separate:
        return False
    kept = select(documents.c.content.is_not(None)).filter_by(sha256=document.sha256)
    return bool(connection.scalar(kept)) and not wants_rereading(known, document, placing.part)


def add_datasheet(connection: Connection, sheet: Datasheet, placing: Placing) -> Stored:
    attached = keep_document(connection, sheet)
    known = latest_reading(connection, sheet.document.sha256)
    earlier = _heads(connection, sheet.document)
    descents = Placer(connection, sheet, placing).descents()
    moved = (placing.supersedes or placing.separate) and set(descents) != {
        Descent(head.lineage, head.rank) for head in earlier
    }
    if known and not moved and not wants_rereading(known, sheet.document, placing.part):
        return described(connection, sheet, Outcome.ATTACHED if attached else Outcome.UNCHANGED)
    if not sheet.parts:
        raise ChipdbError(f"{sheet.document.name}: found no part number; name the part with --part")
    reading = Reading(
        datasheet=sheet, time=datetime.now(UTC), descents=descents, part_option=placing.part
    )
    insert_reading(connection, reading)
    _move_corrections(connection, earlier, reading)
    names = {part.name for part in sheet.parts}
    lineages.settle(connection, names | {head.name for head in earlier})
    stored = described(connection, sheet, Outcome.REREAD if known else Outcome.STORED)
    gone = [f"this file no longer gives {head.name}" for head in earlier if head.name not in names]
    return replace(stored, notices=(*gone, *stored.notices))


def _move_corrections(connection: Connection, earlier: list[Any], reading: Reading) -> None:
    """What was corrected in this document stays with its part, under a new name or lineage."""
    named = zip(reading.datasheet.parts, reading.descents, strict=True)
    now = {name_key(part.name): descent.lineage for part, descent in named}
    only = reading.descents[0].lineage if len(earlier) == len(now) == 1 else None
    for head in earlier:
        if (lineage := now.get(name_key(head.name), only)) not in (None, head.lineage):
            made_here = corrections.update().filter_by(document=head.sha256, lineage=head.lineage)
            connection.execute(made_here.values(lineage=lineage))


def _heads(connection: Connection, document: Document) -> list[Any]:
    query = HEADS.where(readings.c.sha256 == document.sha256, readings.c.latest)
    return list(connection.execute(query.order_by(parts.c.id)))


def described(connection: Connection, sheet: Datasheet, outcome: Outcome) -> Stored:
    """Where a document that is in the database now stands."""
    heads = _heads(connection, sheet.document)
    stored = Stored(document=sheet.document, outcome=outcome, parts=tuple(h.label for h in heads))
    if outcome in (Outcome.UNCHANGED, Outcome.ATTACHED):
        return replace(
            stored, notices=notices(connection, sheet, [h for h in heads if not h.current])
        )
    rows = sheet.rows or [row for part in sheet.parts for row in part.rows]
    return replace(
        stored,
        rows=len(rows),
        rows_in_doubt=sum(row.needs_review for row in rows),
        problems=sheet.problems,
        notices=notices(connection, sheet, heads),
    )
