"""Where a new document's parts stand: which supersede a stored part, and which stay apart."""

from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Part
from chipdb.store.history import lineages
from chipdb.store.history.entries import Descent
from chipdb.store.parts import head_named, load_parts, name_key


@dataclass(frozen=True, slots=True, kw_only=True)
class Placing:
    """The user's word on a document, which overrides what the store would work out."""

    part: str | None = None
    supersedes: str | None = None
    separate: bool = False
    bundled: bool = False
    """A bundled document never supersedes one that the user brought."""

    def __post_init__(self) -> None:
        if self.supersedes and self.separate:
            raise ChipdbError("give --supersedes or --separate, not both")


class Placer:
    """Finds the lineage and the rank of each part of one datasheet."""

    def __init__(self, connection: Connection, sheet: Datasheet, placing: Placing) -> None:
        self.sheet, self.placing = sheet, placing
        self.namesakes = lineages.namesakes(connection, (part.name for part in sheet.parts))
        ids = [head.id for heads in self.namesakes.values() for head in heads if head.current]
        loaded = load_parts(connection, ids, details=False, as_read=True)
        self.current = dict(zip(ids, loaded, strict=True))
        self.used: set[str] = set()
        self.superseded = head_named(connection, placing.supersedes) if placing.supersedes else None
        if self.superseded and name_key(self.superseded.name) not in self.namesakes:
            raise ChipdbError(
                f"{sheet.document.name} has no part named {self.superseded.name} to supersede "
                "that one with; name its part with --part"
            )

    def descents(self) -> tuple[Descent, ...]:
        found = []
        for part in self.sheet.parts:
            found.append(self._descent(part))
            self.used.add(found[-1].lineage)
        return tuple(found)

    def _descent(self, part: Part) -> Descent:
        every = self.namesakes.get(name_key(part.name), [])
        heads = [head for head in every if head.latest and head.lineage not in self.used]
        own = next((head for head in heads if head.sha256 == part.document.sha256), None)
        others = [head for head in heads if head.sha256 != part.document.sha256]
        if self.superseded:
            named = (h for h in others if h.reading_id == self.superseded.reading_id)
            if old := next(named, None):
                return Descent(old.lineage, old.rank + 1)
        if own and not (self.placing.separate and any(h.lineage == own.lineage for h in others)):
            return Descent(own.lineage, own.rank)
        old = None if self.placing.separate else self._predecessor(part, others)
        if old is None:
            return Descent(lineages.new_lineage(part, {h.lineage for h in every} | self.used), 0)
        kin = [head for head in others if head.lineage == old.lineage]
        if self.placing.bundled or lineages.stays_behind(part, self.current[old.id], kin):
            return Descent(old.lineage, min(h.rank for h in every) - 1)
        return Descent(old.lineage, old.rank + 1)

    def _predecessor(self, part: Part, heads: list[Any]) -> Any:
        """The current part of which `part` is another revision, if there is exactly one."""
        vendors = {head.lineage: head.vendor for head in heads if head.vendor}
        verdicts = [
            (head, lineages.same_vendor(vendors.get(head.lineage), part.vendor))
            for head in heads
            if head.current
        ]
        alike = [
            head
            for head, same in verdicts
            if same is not False and lineages.looks_revised(self.current[head.id], part)
        ]
        same_vendor = [head for head, same in verdicts if same]
        choices = ([head for head in alike if head in same_vendor], same_vendor, alike)
        return next((found[0] for found in choices if len(found) == 1), None)
