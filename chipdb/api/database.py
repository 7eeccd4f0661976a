"""The database: open it, fill it, look things up, and correct them.

What only writing needs is imported where it is used, so that a lookup starts quickly.
"""

from __future__ import annotations

import os
from collections.abc import Callable
from typing import TYPE_CHECKING, Self

from chipdb.api.editable import Editable
from chipdb.api.lookup import Source, matching, no_such_id, no_such_row
from chipdb.api.results import Records, StoredRow, part_fields, stored_rows
from chipdb.core.errors import NotFoundError
from chipdb.core.records import Datasheet, Document, Part
from chipdb.store import parts
from chipdb.store.connections import Store
from chipdb.store.location import locate
from chipdb.store.naming import head_named, heads_named
from chipdb.store.schema import open_store

if TYPE_CHECKING:
    from chipdb.api.history import Change
    from chipdb.api.loading import IngestReport, Stored
    from chipdb.spec import Answer, PointLike
    from chipdb.store.history.entries import Dump
    from chipdb.store.runs import Runs

PathOrUrl = str | os.PathLike[str] | None


def connect(db: PathOrUrl = None) -> Database:
    """Open `db`, else `CHIPDB_DB`, else the default database, which is made on first use."""
    location = locate(db)
    return Database(open_store(location, create=location.is_default, bundled=True, library=True))


def init(db: PathOrUrl = None, *, empty: bool = False, library: bool = False) -> Database:
    """Create or upgrade a database, and add or update the bundled parts. Deletes nothing.

    `empty` leaves out the five core families, and `library` adds the library of real parts.
    """
    from chipdb.store.bundled import add_bundled
    from chipdb.store.library import add_library

    store = open_store(locate(db), create=True, bundled=not empty)
    if library or not empty:
        with store.writing() as connection:
            if not empty:
                add_bundled(connection)
            if library:
                add_library(connection)
    return Database(store)


class Database(Editable):
    """Parts and their rows. One object may serve many threads."""

    def __init__(self, store: Store) -> None:
        self._store = store

    @property
    def _runs(self) -> Runs:
        """The recorded yield runs."""
        from chipdb.store.runs import Runs

        return Runs(self._store)

    def __str__(self) -> str:
        """Where it is, without any password."""
        return str(self._store.location)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._store.close()

    def parts(self, *names: str, kind: str | None = None) -> Records[Part]:
        """Whole parts by name, family, order code or marking; with no names, all of them."""
        with self._store.reading() as connection:
            ids = [head.id for name in names for head in heads_named(connection, name)]
            if kind or not names:
                of_kind = dict.fromkeys(parts.current_ids(connection, kind))
                ids = [part_id for part_id in ids or of_kind if part_id in of_kind]
            return Records(parts.load_parts(connection, list(dict.fromkeys(ids))), part_fields)

    def part(self, name: str) -> Part:
        """The one part that `name` means."""
        with self._store.reading() as connection:
            return parts.load_parts(connection, [head_named(connection, name).id])[0]

    def listing(
        self,
        search: str = "",
        *,
        kind: str | None = None,
        limit: int | None = None,
        offset: int = 0,
    ) -> Records[Part]:
        """Parts with `search` in one of their names. Quick, as they come without rows or pins."""
        with self._store.reading() as connection:
            ids = parts.current_ids(connection, kind, search)[offset:][:limit]
            return Records(parts.load_listed(connection, ids), part_fields)

    def count(self, search: str = "", *, kind: str | None = None) -> int:
        """How many parts `listing` has."""
        with self._store.reading() as connection:
            return parts.current_count(connection, kind, search)

    def kinds(self) -> list[str]:
        with self._store.reading() as connection:
            return parts.current_kinds(connection)

    def get(
        self, part: str, parameter: str | None = None, *, conditions: str = ""
    ) -> Records[StoredRow]:
        """The rows of a part or family: all, or those of a key, a printed symbol or a name."""
        found = self.parts(part)
        rows = [row for p in found for row in matching(stored_rows(p), parameter, conditions)]
        if not rows:
            name = found[0].name if len(found) == 1 else part
            error = no_such_row([r for p in found for r in p.rows], name, parameter, conditions)
            hints = self._elsewhere(part, parameter, conditions) if parameter else []
            raise NotFoundError("\n".join([str(error), *hints]))
        return Records(rows, StoredRow.fields)

    def spec(
        self, part: str, *keys: str, at: PointLike = None, conditions: str = ""
    ) -> Records[Answer]:
        """Each key's one value for a part or family, at a point such as `{"temp": "0..60"}`."""
        from chipdb.api.answers import values_at

        return values_at(self, part, *keys, at=at, conditions=conditions)

    def _elsewhere(self, part: str, parameter: str, conditions: str = "") -> list[str]:
        """For a value that a part lacks: a sentence on each document not in force that has it."""
        from chipdb.api.history import stated_elsewhere

        return stated_elsewhere(self._store, part, parameter, conditions)

    def in_doubt(self, part: str | None = None) -> Records[StoredRow]:
        """The rows that wait for review: of a part or family, or of all parts."""
        if part:
            found: list[Part] = self.parts(part)
        else:
            with self._store.reading() as connection:
                found = parts.load_parts(connection, parts.ids_in_doubt(connection))
        return Records(
            (row for p in found for row in stored_rows(p) if row.needs_review), StoredRow.fields
        )

    def source(
        self,
        part: str,
        parameter: str | None = None,
        *,
        conditions: str = "",
        row: str | None = None,
    ) -> Records[Source]:
        """Where those rows, or the one with the id `row`, stand in their documents."""
        rows = [r for r in self.get(part, parameter, conditions=conditions) if row in (None, r.id)]
        if not rows:
            raise no_such_id(part, str(row))
        with self._store.reading() as connection:
            hashes = {r.document.sha256 for r in rows}
            contents = {sha256: parts.content_of(connection, sha256) for sha256 in hashes}
        return Records((Source(r, contents[r.document.sha256]) for r in rows), Source.fields)

    def ingest(
        self,
        *paths: str | os.PathLike[str],
        part: str | None = None,
        supersedes: str | None = None,
        separate: bool = False,
        workers: int = 1,
        progress: Callable[[int, int], None] = lambda done, total: None,
    ) -> IngestReport:
        """Store files and folders. A bad file is listed in the report and the others go in.

        `supersedes` names the part of which a file is a new revision; `separate` says that it is
        none. Several `workers` are processes, so a script needs `if __name__ == "__main__":`.
        """
        from chipdb.api.loading import ingest_paths
        from chipdb.store.history.placing import Placing

        placing = Placing(part=part, supersedes=supersedes, separate=separate)
        return ingest_paths(self._store, paths, placing, workers, progress)

    def ingest_bytes(
        self,
        name: str,
        content: bytes,
        *,
        part: str | None = None,
        supersedes: str | None = None,
        separate: bool = False,
    ) -> IngestReport:
        """As `ingest`, for one file that is in memory. A bad one raises."""
        from chipdb.api.loading import ingest_content
        from chipdb.store.history.placing import Placing

        placing = Placing(part=part, supersedes=supersedes, separate=separate)
        return ingest_content(self._store, name, content, placing)

    def stale(self) -> list[Document]:
        """The stored files that an older reader has read. `reread` brings them up to date."""
        from chipdb.api.loading import stale_readings

        return [parts.document_from(reading) for reading in stale_readings(self._store)]

    def reread(
        self, *, progress: Callable[[int, int], None] = lambda done, total: None
    ) -> IngestReport:
        """Read the `stale` files anew from their stored bytes. Corrections and names carry over."""
        from chipdb.api.loading import reread_stale

        return reread_stale(self._store, progress)

    def add(self, datasheet: Datasheet) -> Stored:
        """Store a datasheet that has been read, or built in code."""
        from chipdb.api.loading import store_read

        return store_read(self._store, [datasheet])[0]

    def history(self, part: str | None = None, parameter: str | None = None) -> Records[Change]:
        """Revisions and corrections of a part or family; with none, of every part that has any."""
        from chipdb.api.history import Change, history_of

        changes = history_of(self._store, part)
        if part and parameter:
            rows = [row for change in changes for row in (change.before, change.after) if row]
            wanted = matching(rows, parameter)
            if not wanted:
                self.get(part, parameter)  # tells a typo from a row that never changed
            changes = [c for c in changes if c.before in wanted or c.after in wanted]
        return Records(changes, Change.fields)

    def _dump(self) -> Dump:
        """Every document, superseded ones too, and every correction."""
        from chipdb.store.dump import dump

        with self._store.reading() as connection:
            return dump(connection)
