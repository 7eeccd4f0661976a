"""Putting files into the database, and the account of how it went."""

import os
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from chipdb.api.reading import (
    Read,
    files_in,
    read_content,
    read_guarded,
    read_paths,
    unread_document,
)
from chipdb.api.results import Fields
from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Document
from chipdb.files.disk import read_bytes
from chipdb.store import dump
from chipdb.store.connections import Store
from chipdb.store.documents import (
    Outcome,
    Stored,
    add_datasheet,
    described,
    latest_reading,
    latest_readings,
    up_to_date,
)
from chipdb.store.errors import DatabaseError
from chipdb.store.history.entries import Dump
from chipdb.store.history.lineages import precedes
from chipdb.store.history.placing import Placing
from chipdb.store.overlay import overlay_for, with_overlay
from chipdb.store.parts import content_of, document_from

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
    if _is_known(store, document := unread_document(name, content), placing):
        return IngestReport((_unchanged(store, document),))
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
    known = {file: found for file in files if (found := _known_file(store, file, placing))}
    results = read_paths([file for file in files if file not in known], placing.part, workers)
    for done, file in enumerate(files, 1):
        try:
            if file in known:
                stored.append(_unchanged(store, known[file]))
            elif isinstance(read := next(results), ChipdbError):
                raise read
            else:
                stored += store_read(store, read, placing)
        except DatabaseError:
            raise  # the next file would fare no better
        except ChipdbError as error:
            failures.append(Failure(str(file), str(error)))
        progress(done, len(files))
    next(results, None)  # to its end, which stops the worker processes
    return IngestReport(tuple(stored), tuple(failures))


def stale_readings(store: Store) -> list[Any]:
    with store.reading() as connection:
        return [reading for reading in latest_readings(connection) if _is_stale(reading)]


def _is_stale(reading: Any) -> bool:
    return precedes(reading.extractor, unread_document(reading.file_name, b"").extractor)


def reread_stale(store: Store, progress: Callable[[int, int], None]) -> IngestReport:
    """A file that the new reader fails on keeps its old reading."""
    stale, stored, failures = stale_readings(store), [], []
    for done, reading in enumerate(stale):
        progress(done, len(stale))
        try:
            stored += _reread(store, reading)
        except DatabaseError:
            raise
        except ChipdbError as error:
            failures.append(Failure(reading.file_name, f"{error}; its old reading is kept"))
    return IngestReport(tuple(stored), tuple(failures))


def _reread(store: Store, reading: Any) -> list[Stored]:
    with store.reading() as connection:
        content = content_of(connection, reading.sha256) or b""
    read = read_guarded(reading.file_name, lambda: content, reading.part_option)
    if isinstance(read, ChipdbError):
        raise read
    return store_read(store, read, Placing(part=reading.part_option))


def _known_file(store: Store, file: Path, placing: Placing) -> Document | None:
    """So that a stored file is not read again, which for a scan takes minutes."""
    try:  # a pipe can be read only once
        document = unread_document(file.name, read_bytes(file)) if os.path.isfile(file) else None
    except ChipdbError:  # reading it in earnest will say why
        return None
    return document if document and _is_known(store, document, placing) else None


def _is_known(store: Store, document: Document, placing: Placing) -> bool:
    with store.reading() as connection:
        return up_to_date(connection, document, placing)


def _unchanged(store: Store, document: Document) -> Stored:
    """Unless it is stale: then it was stored with `--part`, which is not given again."""
    with store.reading() as connection:
        known = latest_reading(connection, document.sha256)
        sheet = Datasheet(document=replace(document_from(known), name=document.name))
        stored = described(connection, sheet, Outcome.UNCHANGED)
    return _reread(store, known)[0] if _is_stale(known) else stored
