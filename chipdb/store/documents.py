"""Adding a document: whether it is known, and what became of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, select

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Document, Problem
from chipdb.store.history import lineages
from chipdb.store.history.decisions import decisions_of, insert_decisions
from chipdb.store.history.entries import Descent, Reading, Topic
from chipdb.store.history.notices import departures, notices
from chipdb.store.history.placing import Placer, Placing
from chipdb.store.history.rereading import heads_in, store_reading
from chipdb.store.history.settling import settle
from chipdb.store.parts import name_key
from chipdb.store.sql_tables import documents, readings
from chipdb.store.write import keep_document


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


def wants_rereading(
    known: Any, document: Document, part: str | None, library: int | None = None
) -> bool:
    """A user's own reading takes the place of the library's, and never the other way round."""
    if (known.library is None) != (library is None):
        return library is None
    if part is not None and part != known.part_option:
        return True
    return lineages.precedes(known.extractor, document.extractor) and part == known.part_option


def latest_readings(connection: Connection) -> list[Any]:
    """Those of the documents whose bytes are stored, in the order in which they first came."""
    query = select(readings).join(documents).where(documents.c.content.is_not(None))
    records = connection.execute(query.order_by(readings.c.id)).all()
    latest = {record.sha256: record for record in records if record.latest}
    return [latest[sha256] for sha256 in dict.fromkeys(record.sha256 for record in records)]


def documents_named(connection: Connection, name: str) -> list[Any]:
    """The latest readings of the files of this name, or whose hash starts with it."""
    wanted = name_key(name)
    query = select(*readings.c["sha256", "file_name", "revision"]).where(readings.c.latest)
    return [
        reading
        for reading in connection.execute(query.order_by(readings.c.id))
        if name_key(reading.file_name) == wanted
        or (len(wanted) >= 6 and reading.sha256.startswith(wanted))
    ]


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
    is_due = not known or wants_rereading(known, sheet.document, placing.part, placing.library)
    kept = Outcome.ATTACHED if attached else Outcome.UNCHANGED
    if not (is_due or placing.supersedes or placing.separate):
        return described(connection, sheet, kept)
    earlier = heads_in(connection, sheet.document.sha256)
    renamed = bool(known) and placing.part != known.part_option
    descents = Placer(connection, sheet, placing, () if renamed else earlier).descents()
    moved = set(descents) != {Descent(head.lineage, head.rank) for head in earlier}
    touched = {head.lineage for head in (*earlier, *descents)}
    overruled = bool(placing.supersedes) and _end_choices(connection, sheet, descents)
    if not (is_due or moved or overruled):
        return described(connection, sheet, kept)
    if not sheet.parts:
        raise ChipdbError(f"{sheet.document.name}: found no part number; name the part with --part")
    reading = Reading(
        datasheet=sheet,
        time=datetime.now(UTC),
        descents=descents,
        part_option=placing.part,
        library=placing.library,
    )
    store_reading(connection, reading, earlier, misplaced=renamed or (moved and not is_due))
    settle(connection, touched)
    outcome = Outcome.REREAD if known else Outcome.STORED
    stored = described(connection, sheet, outcome)
    if known and known.library and attached:
        stored = replace(stored, outcome=Outcome.ATTACHED)
    gone = departures(connection, earlier, {d.lineage for d in descents})
    return replace(stored, notices=(*gone, *stored.notices))


def _end_choices(connection: Connection, sheet: Datasheet, descents: Sequence[Descent]) -> bool:
    """`--supersedes` is a later word than the choice of another document. True if there was one."""
    log = decisions_of(connection, [descent.lineage for descent in descents])
    chosen = {d.lineage: d for d in log if d.topic == Topic.DOCUMENT}.values()
    why, now = f"superseded by {sheet.document.name}", datetime.now(UTC)
    ended = [
        replace(d, before=d.after, after=None, reason=why, time=now, author="")
        for d in chosen
        if d.after and d.after != (sheet.document.sha256,)
    ]
    insert_decisions(connection, ended)
    return bool(ended)


def described(connection: Connection, sheet: Datasheet, outcome: Outcome) -> Stored:
    """Where a document that is in the database now stands."""
    heads = heads_in(connection, sheet.document.sha256)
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
