"""Keeping order: removing, renaming and amending parts. Each step is a decision in the log."""

import re
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from datetime import UTC, datetime
from typing import Any

from sqlalchemy import Connection

from chipdb.api.amendments import TOPICS, Words, checked, topic_of
from chipdb.api.history import Change, decision_change
from chipdb.api.review import signature
from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
from chipdb.core.records import Document
from chipdb.core.text import tidy
from chipdb.store.connections import Store
from chipdb.store.documents import documents_named
from chipdb.store.history import decisions, lineages
from chipdb.store.history.entries import Decision, Topic
from chipdb.store.history.handover import names_at_stake, shared_names, telling_heirs
from chipdb.store.history.rereading import heads_in
from chipdb.store.history.settling import settle
from chipdb.store.naming import ambiguous, heads_ever_named, heads_named
from chipdb.store.parts import (
    content_of,
    current_kinds,
    document_from,
    load_parts,
    name_key,
    sibling_ids,
)
from chipdb.store.purge import purge


class Keeper:
    """The decisions of one transaction, under one reason."""

    def __init__(self, connection: Connection, reason: str, author: str) -> None:
        self.connection, self.reason, self.author = connection, reason, author
        self.made: list[tuple[Any, Decision]] = []
        self.touched: set[str] = set()
        self.changes: list[Change] = []

    def remove(self, name: str) -> None:
        if sha256 := _document_named(self.connection, name):
            if sha256 in decisions.removed_documents(self.connection):
                raise ChipdbError(f"{name} is removed already")
            return self._decide_on_document(sha256, ())
        for head in _heads(self.connection, name):
            self._decide(head, Topic.REMOVED, ())
        return None

    def restore(self, name: str) -> None:
        removed = decisions.removed_documents(self.connection)
        if (sha256 := _document_named(self.connection, name)) in removed:
            return self._decide_on_document(str(sha256), None)
        idle = [] if sha256 else heads_ever_named(self.connection, name)
        in_use = []  # a part that merged with a removed one waits for this word too
        with suppress(NotFoundError):
            in_use = [] if sha256 else heads_named(self.connection, name)
        for head in (h for h in (*idle, *in_use) if self._is_decided(h, Topic.REMOVED)):
            self._decide(head, Topic.REMOVED, None)
        if self.made:
            return None
        if idle:
            file, digest = idle[0].file_name, idle[0].sha256[:12]
            raise ChipdbError(f"{name} went with {file}; bring that back: chipdb restore {digest}")
        raise NotFoundError(f"nothing that is named '{name}' was removed; see chipdb history")

    def rename(self, old: str, new: str) -> None:
        heads, new = _heads(self.connection, old), tidy(new)
        if not new or re.search("[@,*]", new):
            raise ChipdbError(f"'{new}' cannot be a name: it must not be empty, or hold @ , or *")
        first = heads[0]
        if len(heads) > 1 and first.role != "family":
            raise ambiguous(old, heads)
        is_alone = len(sibling_ids(self.connection, first)) == 1 and first.name == first.family
        if first.role != "family":
            others = (h for h in heads_in(self.connection, first.sha256) if h.id != first.id)
            if name_key(new) in (name_key(other.name) for other in others):
                raise ChipdbError(f"{first.file_name} has a part named {new} already")
            self._change(first, Topic.NAME, (new,))
        for head in heads if first.role == "family" or is_alone else ():
            self._change(head, Topic.FAMILY, (new,))

    def amend(self, name: str, facts: Mapping[str, Words | None], revert: Iterable[str]) -> None:
        given = {topic_of(fact): words for fact, words in facts.items() if words is not None}
        reverted = list(map(topic_of, revert))
        if not given and not reverted:
            raise ChipdbError(f"give what to change or revert: {', '.join(TOPICS)}")
        for head in _heads(self.connection, name):
            for topic in (topic for topic in reverted if self._is_decided(head, topic)):
                self._decide(head, topic, None)
            for topic, words in given.items():
                self._change(head, topic, self._checked(head, topic, words))

    def _checked(self, head: Any, topic: Topic, words: Words) -> tuple[str, ...]:
        if topic == Topic.DOCUMENT:
            return (self._revision(head, str(words)),)
        return checked(topic, words, current_kinds(self.connection))

    def _revision(self, head: Any, wanted: str) -> str:
        removed = decisions.removed_documents(self.connection)
        known = lineages.revisions(self.connection, [head.lineage])[head.lineage]
        usable = {h.sha256: h.file_name for h in known if h.latest and h.sha256 not in removed}
        found = {r.sha256 for r in documents_named(self.connection, wanted)} & usable.keys()
        if len(found) != 1:
            choices = "".join(f"\n  {sha256[:12]}  {file}" for sha256, file in usable.items())
            raise NotFoundError(f"'{wanted}' is not one document of {head.label}; it has:{choices}")
        return str(found.pop())

    def _is_decided(self, head: Any, topic: Topic) -> bool:
        """Also where the decision has no effect, as it needs another look."""
        log = [
            d for d in decisions.decisions_of(self.connection, [head.lineage]) if d.topic == topic
        ]
        return bool(log) and log[-1].after is not None

    def _change(self, head: Any, topic: Topic, words: tuple[str, ...]) -> None:
        if words != self._words(head, topic) or self._is_decided(head, topic):
            self._decide(head, topic, words)

    def _words(self, head: Any, topic: Topic) -> tuple[str, ...]:
        if topic not in decisions.FACTS:
            return (head.sha256,) if topic == Topic.DOCUMENT else ()
        return decisions.words_for(load_parts(self.connection, [head.id], keys=())[0], topic)

    def _decide(self, head: Any, topic: Topic, after: tuple[str, ...] | None) -> None:
        decision = Decision(
            lineage=head.lineage,
            document=head.sha256,
            topic=topic,
            reason=self.reason,
            time=datetime.now(UTC),
            author=self.author,
            before=self._words(head, topic),
            after=after,
        )
        self.made.append((head, decision))
        self.touched.add(head.lineage)

    def _decide_on_document(self, sha256: str, after: tuple[str, ...] | None) -> None:
        heads = heads_in(self.connection, sha256)
        self._decide(heads[0], Topic.REMOVED, after)
        self.made[-1] = (heads[0], replace(self.made[-1][1], lineage=""))
        self.touched.update(head.lineage for head in heads)


@contextmanager
def keeping(store: Store, reason: str, author: str | None) -> Iterator[Keeper]:
    """Log what the block decides. Afterwards the keeper's `changes` tell it."""
    with store.writing() as connection:
        yield (keeper := Keeper(connection, *signature(reason, author)))
        if not keeper.made:
            raise ChipdbError("that would change nothing")
        decisions.insert_decisions(connection, [decision for _, decision in keeper.made])
        with telling_heirs(connection, names_at_stake(connection, keeper.made)):
            settle(connection, keeper.touched)
        revised = lineages.revisions(connection, keeper.touched)
        for head, decision in keeper.made:
            heads = revised[head.lineage]
            label = next((h.label for h in heads if h.current), head.label)
            keeper.changes.append(decision_change(label, decision, heads, "current"))


def document_of(store: Store, name: str) -> tuple[Document, list[str]]:
    """The document that `name` means, or that a part rests on, and all its parts."""
    with store.reading() as connection:
        sha256 = _document_named(connection, name)
        if not sha256:
            idle = heads_ever_named(connection, name)
            try:
                sha256 = _heads(connection, name)[0].sha256
            except NotFoundError:
                if len({head.sha256 for head in idle}) != 1:
                    raise
                sha256 = idle[0].sha256
        heads = heads_in(connection, str(sha256))
        return document_from(heads[0]), [head.label for head in heads]


def stored_file(store: Store, name: str) -> tuple[str, bytes]:
    """The file name and the bytes of a document."""
    with store.reading() as connection:
        found = documents_named(connection, name)
        if len(found) != 1:
            raise NotFoundError(f"no single document has the name or hash '{name}'")
        file, content = found[0].file_name, content_of(connection, found[0].sha256)
    if content is None:
        raise NotFoundError(f"the database holds only the facts of {file}; ingest it to see it")
    return file, content


def erase(store: Store, name: str) -> Document:
    document, _ = document_of(store, name)
    with store.writing(erasing=True) as connection:
        shared = shared_names(connection, document.sha256)
        with telling_heirs(connection, shared):
            purge(connection, document.sha256)
    return document


def _document_named(connection: Connection, name: str) -> str | None:
    """By its file name, or by the start of its hash unless a part is called that."""
    found = documents_named(connection, name)
    if found and name_key(found[0].file_name) != name_key(name):
        found = [] if lineages.namesakes(connection, [name]) else found
    if len(found) > 1:
        choices = "".join(f"\n  {r.sha256[:12]}  {r.file_name} {r.revision or ''}" for r in found)
        raise AmbiguousError(f"'{name}' means {len(found)} documents; name one of:{choices}")
    return found[0].sha256 if found else None


def _heads(connection: Connection, name: str) -> list[Any]:
    """A part or a family; never two vendors' parts that only share a name."""
    heads = heads_named(connection, name)
    if len({head.reading_id for head in heads}) > 1:
        raise ambiguous(name, heads)
    return heads
