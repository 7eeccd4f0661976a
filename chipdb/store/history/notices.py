"""What a user must be told about a document's parts, so that none is replaced in silence."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, select

from chipdb.core.records import Datasheet
from chipdb.store.history import lineages
from chipdb.store.history.applied import in_force, needs_another_look, rows_by_id
from chipdb.store.history.decisions import decided, decisions_of, removed_documents
from chipdb.store.history.entries import Topic
from chipdb.store.history.log import corrections_of
from chipdb.store.history.rereading import heads_in
from chipdb.store.naming import abridged
from chipdb.store.overlay import overlay_for, overlays
from chipdb.store.parts import among, is_listed, load_parts, name_key
from chipdb.store.sql_tables import corrections


def notices(connection: Connection, sheet: Datasheet, heads: list[Any]) -> tuple[str, ...]:
    """Each sentence once, after the parts that it holds for."""
    namesakes = lineages.namesakes(connection, (head.name for head in heads))
    about, overlaid = defaultdict(list), overlay_for(sheet) is not None
    for head, sentence in _second_looks(connection, [head for head in heads if head.current]):
        about[sentence].append(head.label)
    if sheet.document.sha256 in removed_documents(connection):
        return (f"it was removed; bring it back with: chipdb restore {sheet.document.sha256[:12]}",)
    logs = defaultdict(list)
    for decision in decisions_of(connection, [head.lineage for head in heads]):
        logs[decision.lineage].append(decision)
    for head in heads:
        for topic, last in {d.topic: d for d in logs[head.lineage]}.items():
            if last.unsettled and last.after is not None:
                about[f"your decision ({topic}) needs another look; see chipdb history"].append(
                    head.label
                )
        if not head.current and (why := _ruled_out(decided(logs[head.lineage]))):
            about[why].append(head.label)
            continue
        for sentence in _standing(head, namesakes[name_key(head.name)], overlaid):
            about[sentence].append(head.label)
    return tuple(f"{abridged(labels)}: {sentence}" for sentence, labels in about.items())


def departures(connection: Connection, earlier: list[Any], kept: set[str]) -> Iterator[str]:
    """On the parts of an `earlier` reading whose lineages are not among those `kept`."""
    gone = [head for head in earlier if head.lineage not in kept]
    now = {name_key(h.name) for h in heads_in(connection, gone[0].sha256)} if gone else set()
    if names := [head.name for head in gone if name_key(head.name) not in now]:
        yield f"this file no longer gives {abridged(names)}"
    left = lineages.revisions(connection, [head.lineage for head in gone if head.current])
    for head in (head for heads in left.values() for head in heads if head.current):
        yield f"{head.label}: now comes from {_title(head)}"


def _ruled_out(standing: dict[Topic, tuple[str, ...]]) -> str:
    if Topic.REMOVED in standing:
        return "was removed; bring it back with chipdb restore"
    if Topic.DOCUMENT in standing:
        return "stored but not in force, as you chose another document; see chipdb amend --help"
    return ""


def _standing(head: Any, namesakes: list[Any], overlaid: bool) -> Iterator[str]:
    others = [other for other in namesakes if other.latest and other.id != head.id]
    kin = next((other for other in reversed(others) if other.lineage == head.lineage), None)
    if kin and kin.library and head.current:
        yield f"takes the place of the library's ({_title(kin)})"
    elif kin and not head.current and (why := _why_behind(head, kin)):
        remedy = "ingest it again with --supersedes PART, or with --separate to have both"
        yield f"stored but not in force, as {why}; to change that, {remedy}"
    elif kin:
        certain = lineages.same_vendor(head.vendor, kin.vendor)
        remedy = "" if certain else "; if the vendors differ, ingest it again with --separate"
        standing = "supersedes" if head.current else "kept as a revision older than"
        yield f"{standing} {_title(kin)}{remedy}"
    if not head.current:
        return
    if kin and kin.sha256 in overlays() and not overlaid:
        yield f"goes without the bundled facts from the prose of {kin.file_name}, which models use"
    peers = (other for other in others if is_listed(other.extractor) == is_listed(head.extractor))
    for other in (other for other in peers if other.current and not other.library):
        certain = lineages.same_vendor(head.vendor, other.vendor) is False
        remedy = f"; if it is a new revision, ingest it again with --supersedes {other.label}"
        yield f"kept apart from {other.label} ({_title(other)}){'' if certain else remedy}"


def _why_behind(head: Any, kin: Any) -> str:
    """Nothing, if it is simply the older revision."""
    if head.id < kin.id or lineages.precedes(head.revision, kin.revision):
        return ""
    if lineages.is_sheet(head.extractor) and not lineages.is_sheet(kin.extractor):
        return "a parameter sheet does not supersede a datasheet"
    return f"it is in another language than {_title(kin)}, or older"


def _title(head: Any) -> str:
    return f"{head.file_name}, {head.revision}" if head.revision else str(head.file_name)


def _second_looks(connection: Connection, heads: list[Any]) -> Iterator[tuple[Any, str]]:
    by_lineage = {head.lineage: head for head in heads}
    query = select(corrections.c.lineage).distinct()
    for (lineage,) in sorted(among(connection, query, corrections.c.lineage, by_lineage)):
        head = by_lineage[lineage]
        read = rows_by_id(load_parts(connection, [head.id], details=False, as_read=True)[0].rows)
        for row_id, made in in_force(corrections_of(connection, [lineage]), read).items():
            if made.after and needs_another_look(made, read.get(row_id), head.sha256):
                name = made.after.key or made.after.symbol or made.after.name
                change = f"{name} has changed since it was {made.action}"
                if made.unsettled:
                    change = f"{name} was {made.action} before this reading"
                yield head, f"{change} and needs another look; see chipdb history"
