"""What a database knows beyond its datasheets: when each was read, and what users corrected."""

from dataclasses import dataclass
from datetime import datetime
from enum import StrEnum

from chipdb.core.records import Datasheet, Row


class Action(StrEnum):
    CORRECTED = "corrected"
    CONFIRMED = "confirmed"
    ADDED = "added"
    REVERTED = "reverted"


@dataclass(frozen=True, slots=True, kw_only=True)
class Correction:
    """A user's word on one row. The latest on a row is the one in force."""

    lineage: str
    """The part, through all its revisions: `dw01a@fortune`."""
    document: str
    """The SHA-256 of the document that the user had in front of them."""
    row_id: str
    action: Action
    reason: str
    time: datetime
    author: str = ""
    read: Row | None = None
    """The row as the reader gave it. A revision that differs from this needs another look."""
    before: Row | None = None
    after: Row | None = None


@dataclass(frozen=True, slots=True)
class Descent:
    """Where a document's part stands among that part's revisions. The highest rank is newest."""

    lineage: str
    rank: int


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """One pass of the reader over one file, before any correction."""

    datasheet: Datasheet
    time: datetime
    descents: tuple[Descent, ...] = ()
    """One for each of the datasheet's parts."""
    part_option: str | None = None
    """The name that the user gave with `--part`."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Dump:
    """Every reading and every correction of a database, oldest first."""

    readings: tuple[Reading, ...] = ()
    corrections: tuple[Correction, ...] = ()
