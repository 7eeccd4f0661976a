"""The library of real parts: one JSON file for each checked datasheet, in `data/library/`."""

import json
import os
from collections.abc import Iterator
from dataclasses import dataclass, replace
from importlib.resources import files
from importlib.resources.abc import Traversable
from pathlib import Path

from sqlalchemy import Connection

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Row
from chipdb.core.serial import from_data, to_data
from chipdb.store.bundled import laid_out
from chipdb.store.documents import add_datasheet
from chipdb.store.history.placing import Placing


@dataclass(frozen=True, slots=True, kw_only=True)
class _Entry:
    """Variants share most of their rows, so each row is written once."""

    precedence: int
    """From 1. Of the library's parts of one name, the one with the lowest answers to it."""
    datasheet: Datasheet
    rows: tuple[Row, ...]
    shares: tuple[tuple[int, ...], ...]
    """For each part, the positions of its rows."""

    def unpacked(self) -> Datasheet:
        parts = (
            replace(part, rows=tuple(replace(self.rows[n], part=part.name) for n in share))
            for part, share in zip(self.datasheet.parts, self.shares, strict=True)
        )
        return replace(self.datasheet, parts=tuple(parts))


def library_folder() -> Traversable:
    named = os.environ.get("CHIPDB_LIBRARY")
    if named and not os.path.isdir(named):
        raise ChipdbError(f"CHIPDB_LIBRARY names {named}, which is no folder")
    return Path(named) if named else files("chipdb.data") / "library"


def library_datasheets() -> Iterator[tuple[int, Datasheet]]:
    entries = [_entry(file) for file in library_folder().iterdir() if file.name.endswith(".json")]
    for entry in sorted(entries, key=lambda entry: entry.precedence):
        yield entry.precedence, entry.unpacked()


def _entry(file: Traversable) -> _Entry:
    try:
        return from_data(_Entry, json.loads(file.read_bytes()), file.name)
    except (OSError, ValueError) as error:
        raise ChipdbError(f"{file} is no file of the library: {error}") from None


def add_library(connection: Connection) -> None:
    for precedence, sheet in library_datasheets():
        add_datasheet(connection, sheet, Placing(library=precedence))


def library_text(sheet: Datasheet, precedence: int) -> str:
    """The parts of a datasheet, without the file itself."""
    pool: dict[Row, int] = {}
    shares = tuple(
        tuple(pool.setdefault(replace(row, part=""), len(pool)) for row in part.rows)
        for part in sheet.parts
    )
    bare = tuple(replace(part, rows=()) for part in sheet.parts)
    entry = _Entry(
        precedence=precedence,
        datasheet=Datasheet(document=sheet.document, parts=bare),
        rows=tuple(pool),
        shares=shares,
    )
    return laid_out(to_data(entry)) + "\n"
