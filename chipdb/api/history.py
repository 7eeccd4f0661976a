"""A part's history: its documents, what changed between them, and its corrections."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from sqlalchemy import Connection

from chipdb.api.lookup import matching
from chipdb.api.results import Fields
from chipdb.core.errors import NotFoundError
from chipdb.core.records import Document, Part, Row
from chipdb.core.rows import format_values
from chipdb.store.codec import in_utc
from chipdb.store.connections import Store
from chipdb.store.history.applied import (
    counterpart,
    in_force,
    needs_another_look,
    rows_by_id,
    target_of,
    values_of,
)
from chipdb.store.history.decisions import decisions_of, removed_documents
from chipdb.store.history.entries import Action, Correction, Decision, Topic
from chipdb.store.history.lineages import precedes, revisions
from chipdb.store.history.log import corrections_of
from chipdb.store.naming import heads_ever_named, heads_named
from chipdb.store.parts import current_ids, document_from, heads_of, idle_heads, load_parts


@dataclass(frozen=True, slots=True, kw_only=True)
class Change:
    """One event. A row that came has no `before`, one that went no `after`, a document neither."""

    part: str
    time: datetime
    event: str
    """`ingested` or `reread` for a document; `revised`, or a correction's action, for a row;
    `removed`, `restored`, `renamed`, `amended` or `reverted` for a part."""
    document: Document
    status: str = ""
    """Of a document `current` or `superseded`; of a correction also `needs_another_look`."""
    row_id: str | None = None
    before: Row | None = None
    after: Row | None = None
    reason: str = ""
    author: str = ""
    topic: str = ""
    """What a decision on a part is about, such as `vendor`. It went from `old` to `new`."""
    old: str = ""
    new: str = ""

    def fields(self) -> Fields:
        row = self.after or self.before or Row()
        values = {
            f"{prefix}{column}": getattr(side, column, None)
            for prefix, side in (("old_", self.before), ("", self.after))
            for column in ("min", "typ", "max", "unit")
        }
        return {
            "part": self.part,
            "time": self.time.isoformat(timespec="seconds"),
            "event": self.event,
            "status": self.status or None,
            "id": self.row_id,
            "key": row.key,
            "symbol": row.symbol or None,
            "name": row.name or None,
            "conditions": row.conditions or None,
            **values,
            "topic": self.topic or None,
            "old": self.old or None,
            "new": self.new or None,
            "reason": self.reason or None,
            "author": self.author or None,
            "file": self.document.name,
            "revision": self.document.revision,
            "document": self.document.sha256,
        }


def history_of(store: Store, name: str | None, *, revised: bool = True) -> list[Change]:
    """Part by part, oldest first. Parts that were removed have theirs too.

    Without `revised`, it has only what users did, which is far quicker.
    """
    changes = []
    with store.reading() as connection:
        heads = _heads(connection, name)
        lineages = [head.lineage for head in heads]
        logs: dict[str, list[Correction]] = {lineage: [] for lineage in lineages}
        for correction in corrections_of(connection, lineages):
            logs[correction.lineage].append(correction)
        decided = defaultdict(list)
        for decision in decisions_of(connection, ["", *lineages]):
            decided[decision.lineage or decision.document].append(decision)
        older = revisions(connection, lineages)
        for head in heads:
            known, log = older[head.lineage], logs[head.lineage]
            about = dict.fromkeys((head.lineage, *(h.sha256 for h in known)))
            # What befell a document is told once, under the first of its parts.
            made = [decision for subject in about for decision in decided.pop(subject, ())]
            has_revisions = revised and (name or len(known) > 1)
            if log or made or has_revisions:  # of all parts, only those with a history
                read = load_parts(connection, [h.id for h in known], details=False, as_read=True)
                events = [*_revisions(head.label, known, read)] if revised else []
                events += [*_corrections(head, read, log), *_decisions(head.label, known, made)]
                changes += sorted(events, key=lambda change: change.time)
    return changes


def parts_waiting(store: Store, name: str | None) -> list[str]:
    """Those with a correction or a decision that needs another look."""
    changes = history_of(store, name, revised=False)
    return list(dict.fromkeys(c.part for c in changes if c.status == "needs_another_look"))


def removals(store: Store) -> list[Change]:
    changes = history_of(store, None, revised=False)
    return [change for change in changes if (change.event, change.status) == ("removed", "current")]


def _heads(connection: Connection, name: str | None) -> list[Any]:
    if not name:
        return [*heads_of(connection, current_ids(connection)), *idle_heads(connection)]
    try:
        return heads_named(connection, name)
    except NotFoundError:
        if removed := heads_ever_named(connection, name):
            return removed
        raise


def _decisions(label: str, heads: list[Any], log: list[Decision]) -> Iterator[Change]:
    latest = {(d.lineage or d.document, d.topic): d for d in log}.values()
    for decision in log:
        status = "needs_another_look" if decision.unsettled else "current"
        status = status if decision in latest else "superseded"
        yield decision_change(label, decision, heads, "" if decision.after is None else status)


def decision_change(label: str, decision: Decision, heads: list[Any], status: str) -> Change:
    """`heads` are the revisions of the part."""
    documents = {head.sha256: document_from(head) for head in heads}
    topic, undone = decision.topic.value, decision.after is None
    event = "reverted" if undone else "renamed" if topic in ("name", "family") else "amended"
    if decision.topic == Topic.REMOVED:
        event = "restored" if undone else "removed"
        topic = "part" if decision.lineage else "document"
    topic = {Topic.PACKAGES.value: "package"}.get(topic, topic)  # as `amend` calls it

    def told(words: tuple[str, ...]) -> str:
        return ", ".join(documents[word].name if word in documents else word for word in words)

    return Change(
        part=label,
        time=decision.time,
        event=event,
        document=documents.get(decision.document) or document_from(heads[-1]),
        status=status,
        reason=decision.reason,
        author=decision.author,
        topic=topic,
        old=told(decision.before),
        new="as read" if event == "reverted" else told(decision.after or ()),
    )


def stated_elsewhere(store: Store, name: str, parameter: str, conditions: str) -> list[str]:
    sentences: dict[str, str] = {}
    with store.reading() as connection:
        heads, removed = heads_named(connection, name), removed_documents(connection)
        known = revisions(connection, [head.lineage for head in heads])
        for label, other in [(h.label, older) for h in heads for older in known[h.lineage]]:
            if other.current or not other.latest or other.sha256 in (*removed, *sentences):
                continue
            (part,) = load_parts(connection, [other.id], details=False, as_read=True)
            for row in matching(part.rows, parameter, conditions)[:1]:
                sentences[other.sha256] = (
                    f"{other.file_name}, which is not in force, has {parameter}: "
                    f"{format_values(row)}. To use that document: chipdb amend {label} "
                    f"--document {other.sha256[:12]} --reason TEXT"
                )
    return list(sentences.values())


def _revisions(label: str, heads: list[Any], parts: list[Part]) -> Iterator[Change]:
    for position, (head, new) in enumerate(zip(heads, parts, strict=True)):
        earlier = zip(heads[:position], parts, strict=False)
        old = next((p for h, p in reversed([*earlier]) if _leads_to(h, head, heads)), None)
        again = old is not None and old.document.sha256 == new.document.sha256
        event = Change(
            part=label,
            time=in_utc(head.time),
            event="reread" if again else "ingested",
            document=new.document,
            status="current" if head.current else "superseded",
        )
        yield event
        for row_id, before, after in _differences(old, new) if old else ():
            yield replace(
                event, event="revised", status="", row_id=row_id, before=before, after=after
            )


def _leads_to(old: Any, new: Any, heads: list[Any]) -> bool:
    """A translation that came later and was never used is nothing that a part was revised from."""
    came = {head.sha256: head.id for head in sorted(heads, key=lambda head: -head.id)}
    return came[old.sha256] <= came[new.sha256] or precedes(old.revision, new.revision)


def _differences(old: Part, new: Part) -> Iterator[tuple[str, Row | None, Row | None]]:
    before, after = rows_by_id(old.rows), rows_by_id(new.rows)
    unmatched = {row_id: row for row_id, row in after.items() if row_id not in before}
    for row_id, row in before.items():
        twin = row_id if row_id in after else counterpart(row_id, row, unmatched)
        if twin is None:
            yield row_id, row, None
            continue
        unmatched.pop(twin, None)
        if (values_of(row), row.conditions) != (values_of(after[twin]), after[twin].conditions):
            yield twin, row, after[twin]
    yield from ((row_id, None, row) for row_id, row in unmatched.items())


def _corrections(head: Any, parts: list[Part], log: list[Correction]) -> Iterator[Change]:
    by_hash = {part.document.sha256: part for part in parts}
    read = rows_by_id(by_hash[head.sha256].rows)
    standing = in_force(log, read)
    for correction in log:
        row_id = target_of(correction, read)
        yield Change(
            part=head.label,
            time=correction.time,
            event=correction.action.value,
            document=by_hash.get(correction.document, parts[-1]).document,
            status=_status(correction, standing, row_id, read, head.sha256),
            row_id=row_id,
            before=correction.before,
            after=correction.after,
            reason=correction.reason,
            author=correction.author,
        )


def _status(
    correction: Correction,
    standing: Mapping[str, Correction],
    row_id: str,
    read: Mapping[str, Row],
    document: str,
) -> str:
    if correction.action == Action.REVERTED:
        return ""
    if standing.get(row_id) is not correction:
        return "superseded"
    stale = needs_another_look(correction, read.get(row_id), document)
    return "needs_another_look" if stale else "current"
