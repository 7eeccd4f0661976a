"""A name that passes to another part is told, as scripts and boards may use it."""

import logging
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection

from chipdb.store.history.entries import Decision, Topic
from chipdb.store.history.lineages import namesakes
from chipdb.store.history.rereading import heads_in
from chipdb.store.naming import abridged, meaning_of
from chipdb.store.parts import name_key

_log = logging.getLogger("chipdb")
_ROLES = ("name", "family", "order_code", "marking")


@contextmanager
def telling_heirs(connection: Connection, names: set[str]) -> Iterator[None]:
    """Warn of each of `names` that means a part after the block which it did not mean before."""
    before = {name: meaning_of(connection, name) for name in sorted(names)}
    yield
    for name, meant in before.items():
        if meant and (now := meaning_of(connection, name)).keys() - meant.keys():
            was, means = (abridged(list(parts.values())) for parts in (meant, now))
            _log.warning("%s meant %s, and now means %s", name, was, means)


def names_at_stake(connection: Connection, made: Iterable[tuple[Any, Decision]]) -> set[str]:
    """Those of the parts that go or come back, and those that are newly given."""
    names: set[str] = set()
    for head, decision in made:
        if decision.topic == Topic.REMOVED:
            names |= {head.name} if decision.lineage else shared_names(connection, head.sha256)
        elif decision.topic in (Topic.NAME, Topic.FAMILY):
            names.update(decision.after or ())
    return names


def shared_names(connection: Connection, sha256: str) -> set[str]:
    """The names of a document's parts that a part of another document has too."""
    names = {head.name for head in heads_in(connection, sha256)}
    bearers = namesakes(connection, names, _ROLES)
    return {name for name in names if any(h.sha256 != sha256 for h in bearers[name_key(name)])}
