"""Putting files into the database, and the account of how it went."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from chipdb.api.reading import Read, files_in, read_content, read_paths
from chipdb.api.results import Fields
from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.core.history import Dump
from chipdb.store import dump
from chipdb.store.documents import Outcome, Placing, Stored, add_datasheet
from chipdb.store.engine import Store
from chipdb.store.errors import DatabaseError
from chipdb.store.overlay import overlay_for, with_overlay

__all__ = ["Failure", "IngestReport", "Outcome", "Stored"]


@dataclass(frozen=True, slots=True)
class Failure:
    """A file of which nothing was stored."""

    file: str
    message: str


@dataclass(frozen=True, slots=True)
class IngestReport:
    stored: tuple[Stored, ...]
    failures: tuple[Failure, ...] = ()

    def fields(self) -> list[Fields]:
        """One entry for each document, then one for each file that failed."""
        done: list[Fields] = [
            {
                "file": stored.document.name,
                "outcome": stored.outcome.value,
                "parts": list(stored.parts),
                "rows": stored.rows,
                "rows_in_doubt": stored.rows_in_doubt,
                "problems": [str(problem) for problem in stored.problems],
                "notices": list(stored.notices),
                "document": stored.document.sha256,
                "error": None,
            }
            for stored in self.stored
        ]
        nothing = {"parts": [], "rows": 0, "rows_in_doubt": 0, "problems": [], "notices": []}
        return done + [
            {"file": f.file, "outcome": "failed", **nothing, "document": None, "error": f.message}
            for f in self.failures
        ]


def store_read(store: Store, read: Read, placing: Placing | None = None) -> list[Stored]:
    """Store what one file gave, in one transaction."""
    with store.writing() as connection:
        if isinstance(read, Dump):
            return dump.load(connection, read)
        sheets = (with_overlay(sheet, overlay_for(sheet)) for sheet in read)
        return [add_datasheet(connection, sheet, placing or Placing()) for sheet in sheets]


def ingest_content(store: Store, name: str, content: bytes, placing: Placing) -> IngestReport:
    limits.check_limit(len(content), limits.FILE_BYTES, f"bytes in {name}")
    read = read_content(name, content, placing.part)
    return IngestReport(tuple(store_read(store, read, placing)))


def ingest_paths(
    store: Store,
    paths: Iterable[str | os.PathLike[str]],
    placing: Placing,
    workers: int,
    progress: Callable[[int, int], None],
) -> IngestReport:
    files = files_in(paths)
    stored, failures = [], []
    progress(0, len(files))
    results = zip(files, read_paths(files, placing.part, workers), strict=True)
    for done, (file, read) in enumerate(results, 1):
        try:
            if isinstance(read, ChipdbError):
                raise read
            stored += store_read(store, read, placing)
        except DatabaseError:
            raise  # the next file would fare no better
        except ChipdbError as error:
            failures.append(Failure(str(file), str(error)))
        progress(done, len(files))
    return IngestReport(tuple(stored), tuple(failures))
