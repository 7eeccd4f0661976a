"""From readings and decisions to what is in force: the current parts, their facts and labels."""

from collections import Counter, defaultdict
from collections.abc import Collection
from typing import Any

from sqlalchemy import Connection, select

from chipdb.core.text import fold
from chipdb.store.codec import items
from chipdb.store.history import lineages
from chipdb.store.history.decisions import (
    FACTS,
    decided,
    decisions_of,
    removed_documents,
    with_facts,
    words_for,
)
from chipdb.store.history.entries import Decision, Topic
from chipdb.store.history.log import refresh, reset_rows
from chipdb.store.naming import tag_of
from chipdb.store.parts import LISTED, among, is_listed, load_parts, name_key
from chipdb.store.sql_tables import names, parts, readings
from chipdb.store.write import rewrite_part

_NAMING = (Topic.NAME, Topic.FAMILY)
_ALIKE = 5  # characters
_UNLISTED_NAMES = (
    select(names.c.folded)
    .join_from(names, parts)
    .join(readings)
    .where(parts.c.current, names.c.role != "kind", ~LISTED)
)


def settle(connection: Connection, touched: Collection[str]) -> None:
    """For these lineages: mark the revision in force, and amend, label and correct it."""
    logs = defaultdict(list)
    for decision in decisions_of(connection, touched):
        logs[decision.lineage].append(decision)
    removed = removed_documents(connection)
    affected: set[str] = set()
    for lineage, heads in lineages.revisions(connection, touched).items():
        usable = [head for head in heads if head.latest and head.sha256 not in removed]
        current = _in_force(usable, logs[lineage])
        for head in heads:
            affected.update(names_of(head))
            if head.latest and (head.original or any(d.topic in FACTS for d in logs[lineage])):
                affected.add(_amend(connection, head, logs[lineage]))
            if (head is current) != head.current:
                _update(connection, head, current=head is current, label=parts.c.name)
                reset_rows(connection, head.id, live=head is current)
        affected.update(word for d in logs[lineage] if d.topic in _NAMING for word in d.after or ())
    relabel(connection, affected)
    refresh(connection, touched)


def names_of(head: Any) -> tuple[str, ...]:
    others = (items(listed) for listed in (head.order_codes, head.markings, head.former))
    return head.name, head.family, *(name for listed in others for name in listed)


def _in_force(heads: list[Any], log: list[Decision]) -> Any:
    """The revision that the user chose; else their own before the library's; else the newest."""
    standing = decided(log)
    if Topic.REMOVED in standing or not heads:
        return None
    chosen = standing.get(Topic.DOCUMENT, ())
    return max(heads, key=lambda h: (h.sha256 in chosen, h.library is None, h.rank, h.id))


def _amend(connection: Connection, head: Any, log: list[Decision]) -> str:
    """Write a part's facts as the user gives them. Returns its name."""
    (read,) = load_parts(connection, [head.id], keys=(), as_read=True)
    amended = with_facts(read, decided(log))
    # A renaming that is taken back frees its names, which may be those of other parts.
    renamed = [topic for topic in _NAMING if words_for(amended, topic) != words_for(read, topic)]
    given = [word for d in log if d.topic in renamed for word in d.after or ()]
    rewrite_part(connection, head.id, read, amended, (*items(head.former), *given))
    return amended.name


def relabel(connection: Connection, affected: Collection[str]) -> None:
    """A part is qualified where its bare name would mean another part, or several."""
    groups = lineages.namesakes(connection, affected, roles=("name",))
    of_library = [name for name, heads in groups.items() if any(h.library for h in heads)]
    own_names = _UNLISTED_NAMES.where(readings.c.library.is_(None))
    claimed = {name for (name,) in among(connection, own_names, names.c.folded, of_library)}
    for name, heads in groups.items():
        current = [head for head in heads if head.current and not is_listed(head.extractor)]
        own = sum(head.library is None for head in current)
        tags = Counter(tag_of(head.lineage) for head in current)
        for head in current:
            shared = len(current) > 1 or name in claimed if head.library else own > 1
            tag = tag_of(head.lineage)
            if tags[tag] > 1 and head.lineage != f"{name_key(head.name)}@{tag}":  # it was renamed
                tag = head.sha256[:6]
            _label(connection, head, tag if shared else None)
    _relabel_listed(connection)


def _relabel_listed(connection: Connection) -> None:
    """Any part whose name starts alike may spell a listed part's name as one of its order codes."""
    lists = select(readings.c.id).where(LISTED, readings.c.latest)
    query = select(*parts.c["id", "name", "label", "lineage"]).where(parts.c.current)
    heads = connection.execute(query.where(parts.c.reading_id.in_(lists))).all()
    if not heads:
        return
    starts = {fold(name)[:_ALIKE] for name in connection.scalars(_UNLISTED_NAMES.distinct())}
    namesakes = Counter(name_key(head.name) for head in heads)
    for head in heads:
        shared = namesakes[name_key(head.name)] > 1 or fold(head.name)[:_ALIKE] in starts
        _label(connection, head, tag_of(head.lineage) if shared else None)


def _label(connection: Connection, head: Any, tag: str | None) -> None:
    if (label := f"{head.name}@{tag}" if tag else head.name) != head.label:
        _update(connection, head, label=label)


def _update(connection: Connection, head: Any, **columns: object) -> None:
    connection.execute(parts.update().where(parts.c.id == head.id).values(**columns))
