"""Adding a document: whether it is known, what it supersedes, and what to tell the user."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any

from sqlalchemy import Connection, select

from chipdb.core.corrections import in_force, needs_another_look, rows_by_id
from chipdb.core.errors import ChipdbError
from chipdb.core.history import Descent, Reading
from chipdb.core.records import Datasheet, Document, Part, Problem
from chipdb.store import lineages
from chipdb.store.corrections import corrections_of
from chipdb.store.parts import HEADS, among, head_named, load_parts, name_key
from chipdb.store.tables import corrections, documents, parts, readings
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


@dataclass(frozen=True, slots=True, kw_only=True)
class Placing:
    """The user's word on a document, which overrides what the store would work out."""

    part: str | None = None
    supersedes: str | None = None
    separate: bool = False
    bundled: bool = False
    """A bundled document never supersedes one that the user brought."""

    def __post_init__(self) -> None:
        if self.supersedes and self.separate:
            raise ChipdbError("give --supersedes or --separate, not both")


def latest_reading(connection: Connection, sha256: str) -> Any:
    query = select(readings).where(readings.c.sha256 == sha256, readings.c.latest)
    return connection.execute(query).first()


def content_of(connection: Connection, sha256: str) -> bytes | None:
    content: bytes | None = connection.scalar(select(documents.c.content).filter_by(sha256=sha256))
    return content


def wants_rereading(known: Any, document: Document, part: str | None) -> bool:
    if part is not None and part != known.part_option:
        return True
    return part == known.part_option and lineages.precedes(known.extractor, document.extractor)


def add_datasheet(connection: Connection, sheet: Datasheet, placing: Placing) -> Stored:
    attached = keep_document(connection, sheet)
    known = latest_reading(connection, sheet.document.sha256)
    earlier = _heads(connection, sheet.document)
    descents = _Placer(connection, sheet, placing).descents()
    moved = (placing.supersedes or placing.separate) and set(descents) != {
        Descent(head.lineage, head.rank) for head in earlier
    }
    if known and not moved and not wants_rereading(known, sheet.document, placing.part):
        return described(connection, sheet, Outcome.ATTACHED if attached else Outcome.UNCHANGED)
    reading = Reading(
        datasheet=sheet, time=datetime.now(UTC), descents=descents, part_option=placing.part
    )
    insert_reading(connection, reading)
    if len(earlier) == len(descents) == 1:  # renamed or moved: its corrections go with it
        made_here = corrections.update().where(corrections.c.document == sheet.document.sha256)
        connection.execute(made_here.values(lineage=descents[0].lineage))
    names = {part.name for part in sheet.parts}
    lineages.settle(connection, names | {head.name for head in earlier})
    stored = described(connection, sheet, Outcome.REREAD if known else Outcome.STORED)
    gone = [f"this file no longer gives {head.name}" for head in earlier if head.name not in names]
    return replace(stored, notices=(*gone, *stored.notices))


def _heads(connection: Connection, document: Document) -> list[Any]:
    query = HEADS.where(readings.c.sha256 == document.sha256, readings.c.latest)
    return list(connection.execute(query.order_by(parts.c.id)))


class _Placer:
    """Finds the lineage and the rank of each part of one datasheet."""

    def __init__(self, connection: Connection, sheet: Datasheet, placing: Placing) -> None:
        self.sheet, self.placing = sheet, placing
        self.namesakes = lineages.namesakes(connection, (part.name for part in sheet.parts))
        ids = [head.id for heads in self.namesakes.values() for head in heads if head.current]
        loaded = load_parts(connection, ids, details=False, as_read=True)
        self.current = dict(zip(ids, loaded, strict=True))
        self.used: set[str] = set()
        self.superseded = head_named(connection, placing.supersedes) if placing.supersedes else None
        if self.superseded and name_key(self.superseded.name) not in self.namesakes:
            raise ChipdbError(
                f"{sheet.document.name} has no part named {self.superseded.name} to supersede "
                "that one with; name its part with --part"
            )

    def descents(self) -> tuple[Descent, ...]:
        found = []
        for part in self.sheet.parts:
            found.append(self._descent(part))
            self.used.add(found[-1].lineage)
        return tuple(found)

    def _descent(self, part: Part) -> Descent:
        every = self.namesakes.get(name_key(part.name), [])
        heads = [head for head in every if head.latest and head.lineage not in self.used]
        own = next((head for head in heads if head.sha256 == part.document.sha256), None)
        others = [head for head in heads if head.sha256 != part.document.sha256]
        if self.superseded:
            named = (h for h in others if h.reading_id == self.superseded.reading_id)
            if old := next(named, None):
                return Descent(old.lineage, old.rank + 1)
        if own and not (self.placing.separate and any(h.lineage == own.lineage for h in others)):
            return Descent(own.lineage, own.rank)
        old = None if self.placing.separate else self._predecessor(part, others)
        if old is None:
            return Descent(lineages.new_lineage(part, {h.lineage for h in every} | self.used), 0)
        if self.placing.bundled or lineages.precedes(part.document.revision, old.revision):
            return Descent(old.lineage, min(h.rank for h in every) - 1)
        return Descent(old.lineage, old.rank + 1)

    def _predecessor(self, part: Part, heads: list[Any]) -> Any:
        """The current part of which `part` is another revision, if there is exactly one."""
        vendors = {head.lineage: head.vendor for head in heads if head.vendor}
        verdicts = [
            (head, lineages.same_vendor(vendors.get(head.lineage), part.vendor))
            for head in heads
            if head.current
        ]
        alike = [
            head
            for head, same in verdicts
            if same is not False and lineages.looks_revised(self.current[head.id], part)
        ]
        same_vendor = [head for head, same in verdicts if same]
        choices = ([head for head in alike if head in same_vendor], same_vendor, alike)
        return next((found[0] for found in choices if len(found) == 1), None)


def described(connection: Connection, sheet: Datasheet, outcome: Outcome) -> Stored:
    """Where a document that is in the database now stands."""
    heads = _heads(connection, sheet.document)
    stored = Stored(document=sheet.document, outcome=outcome, parts=tuple(h.label for h in heads))
    is_new = outcome in (Outcome.STORED, Outcome.REREAD)
    told = heads if is_new else [head for head in heads if not head.current]
    namesakes = lineages.namesakes(connection, (head.name for head in told))
    notices = [n for head in told for n in _standing(head, namesakes[name_key(head.name)])]
    if not is_new:
        return replace(stored, notices=tuple(notices))
    rows = sheet.rows or [row for part in sheet.parts for row in part.rows]
    return replace(
        stored,
        rows=len(rows),
        rows_in_doubt=sum(row.needs_review for row in rows),
        problems=sheet.problems,
        notices=(*notices, *_second_looks(connection, [h for h in heads if h.current])),
    )


def _standing(head: Any, namesakes: list[Any]) -> list[str]:
    others = [other for other in namesakes if other.latest and other.id != head.id]
    kin = [other for other in others if other.lineage == head.lineage]
    if not head.current:
        return [f"{head.name} is kept as an older revision: {_title(kin[-1])} supersedes it"]
    notices = [f"{head.label} supersedes the revision in {_title(old)}" for old in kin[-1:]]
    if kin and not lineages.same_vendor(head.vendor, kin[-1].vendor):
        notices[0] += "; if it is another vendor's part, ingest it again with --separate"
    for other in (other for other in others if other.current):
        notice = f"{head.label} is kept apart from {other.label} ({_title(other)})"
        if lineages.same_vendor(head.vendor, other.vendor) is not False:
            notice += f"; if it is a new revision, ingest it again with --supersedes {other.label}"
        notices.append(notice)
    return notices


def _title(head: Any) -> str:
    return f"{head.file_name}, {head.revision}" if head.revision else str(head.file_name)


def _second_looks(connection: Connection, heads: list[Any]) -> list[str]:
    by_lineage = {head.lineage: head for head in heads}
    query = select(corrections.c.lineage).distinct()
    notices = []
    for (lineage,) in among(connection, query, corrections.c.lineage, by_lineage):
        head = by_lineage[lineage]
        read = rows_by_id(load_parts(connection, [head.id], details=False, as_read=True)[0].rows)
        for row_id, made in in_force(corrections_of(connection, [lineage]), read).items():
            if made.after and needs_another_look(made, read.get(row_id), head.sha256):
                name = made.after.key or made.after.symbol or made.after.name
                notices.append(
                    f"{head.label}: {name} has changed since it was {made.action} and needs "
                    f"another look; see chipdb history {head.label}"
                )
    return notices
