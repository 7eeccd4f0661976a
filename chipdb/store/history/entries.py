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
    unsettled: bool = False
    """Whether a new reading of the document has left it open if this still holds."""


class Topic(StrEnum):
    """What a decision is about. All but the first two are fields of `Part`."""

    REMOVED = "removed"
    DOCUMENT = "document"  # which revision is in force
    NAME = "name"
    FAMILY = "family"
    VENDOR = "vendor"
    KINDS = "kinds"
    PACKAGES = "packages"
    PINS = "pins"


@dataclass(frozen=True, slots=True, kw_only=True)
class Decision:
    """A user's word on a part or a document. The latest on a topic is the one in force."""

    lineage: str
    """Empty for a decision on the document as a whole."""
    document: str
    topic: Topic
    reason: str
    time: datetime
    author: str = ""
    before: tuple[str, ...] = ()
    after: tuple[str, ...] | None = None
    """None takes the earlier decisions on the topic back."""
    unsettled: bool = False
    """As for a correction. It is shown, and has no effect."""


@dataclass(frozen=True, slots=True)
class Descent:
    """Where a document's part stands among that part's revisions. The highest rank is newest."""

    lineage: str
    rank: int
    former: tuple[str, ...] = ()
    """What earlier readings of the file called the part, bare and qualified."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Reading:
    """One pass of the reader over one file, before any correction."""

    datasheet: Datasheet
    time: datetime
    descents: tuple[Descent, ...] = ()
    """One for each of the datasheet's parts."""
    part_option: str | None = None
    """The name that the user gave with `--part`."""
    library: int | None = None
    """Its precedence in the library; None for a document of the user's own."""


@dataclass(frozen=True, slots=True, kw_only=True)
class SavedRun:
    """A yield run that has ended."""

    id: int
    started: datetime
    finished: datetime | None = None
    status: str
    message: str
    version: str
    seed: str
    study: str
    """JSON, like the next three."""
    documents: str
    summary: str
    statistics: str
    report: str | None = None


@dataclass(frozen=True, slots=True, kw_only=True)
class Dump:
    """All that a database holds, each kind oldest first."""

    readings: tuple[Reading, ...] = ()
    corrections: tuple[Correction, ...] = ()
    decisions: tuple[Decision, ...] = ()
    runs: tuple[SavedRun, ...] = ()
