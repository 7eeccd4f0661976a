"""The log of decisions on parts and documents, and the parts that follow from it."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

from sqlalchemy import Connection, select

from chipdb.core.records import Part, Pin
from chipdb.store.codec import in_utc
from chipdb.store.history.entries import Decision, Topic
from chipdb.store.parts import among
from chipdb.store.sql_tables import decisions
from chipdb.store.write import insert_all

FACTS = (Topic.NAME, Topic.FAMILY, Topic.VENDOR, Topic.KINDS, Topic.PACKAGES, Topic.PINS)


def all_decisions(connection: Connection) -> list[Decision]:
    return _in_order(connection.execute(select(decisions)))


def decisions_of(connection: Connection, lineages: Collection[str]) -> list[Decision]:
    return _in_order(among(connection, select(decisions), decisions.c.lineage, lineages))


def removed_documents(connection: Connection) -> set[str]:
    latest = {decision.document: decision for decision in decisions_of(connection, [""])}
    return {sha256 for sha256, decision in latest.items() if decision.after is not None}


def _in_order(records: Iterable[Any]) -> list[Decision]:
    return [
        Decision(
            lineage=record.lineage,
            document=record.document,
            topic=Topic(record.topic),
            reason=record.reason,
            time=in_utc(record.time),
            author=record.author,
            before=tuple(record.before or ()),
            after=None if record.after is None else tuple(record.after),
            unsettled=record.unsettled,
        )
        for record in sorted(records, key=lambda record: record.id)
    ]


def insert_decisions(connection: Connection, added: Iterable[Decision]) -> None:
    """Add to the log. `settle` must follow."""
    names = [column.name for column in decisions.c if not column.primary_key]
    records = ({n: getattr(d, n) for n in names} | {"time": in_utc(d.time)} for d in added)
    insert_all(connection, decisions, records)


def decided(log: Iterable[Decision]) -> dict[Topic, tuple[str, ...]]:
    """What one part's decisions come to: the latest on each topic, unless it takes one back."""
    latest = {decision.topic: decision.after for decision in log if not decision.unsettled}
    return {topic: words for topic, words in latest.items() if words is not None}


def words_for(part: Part, topic: Topic) -> tuple[str, ...]:
    """One of the `FACTS` of a part, as a decision holds it."""
    if topic == Topic.PINS:
        return tuple(f"{pin.number}={pin.name}" for pin in part.pins)
    fact = getattr(part, topic.value) or ()
    return (fact,) if isinstance(fact, str) else tuple(fact)


def with_facts(part: Part, standing: Mapping[Topic, tuple[str, ...]]) -> Part:
    facts: dict[str, Any] = {t.value: _fact(t, standing[t]) for t in FACTS if t in standing}
    return replace(part, **facts)


def _fact(topic: Topic, words: tuple[str, ...]) -> object:
    if topic == Topic.PINS:
        return tuple(Pin(number=n, name=name) for n, _, name in (w.partition("=") for w in words))
    return words if topic in (Topic.KINDS, Topic.PACKAGES) else next(iter(words), None)
