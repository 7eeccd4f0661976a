"""Where a new document's parts stand: which supersede a stored part, and which stay apart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Datasheet, Part
from chipdb.store.codec import items
from chipdb.store.history import lineages
from chipdb.store.history.entries import Descent
from chipdb.store.history.heirs import heirs_of
from chipdb.store.naming import head_named
from chipdb.store.parts import is_listed, load_parts, name_key


@dataclass(frozen=True, slots=True, kw_only=True)
class Placing:
    """The user's word on a document, which overrides what the store would work out."""

    part: str | None = None
    supersedes: str | None = None
    separate: bool = False
    bundled: bool = False
    """A bundled document never supersedes one that the user brought."""
    library: int | None = None
    """The precedence of a document of the library."""

    def __post_init__(self) -> None:
        if self.supersedes and self.separate:
            raise ChipdbError("give --supersedes or --separate, not both")


class Placer:
    """Finds the lineage and the rank of each part of one datasheet."""

    def __init__(
        self,
        connection: Connection,
        sheet: Datasheet,
        placing: Placing,
        earlier: Sequence[Any] = (),
    ) -> None:
        """`earlier` has the heads of the reading that this one follows, under whichever names."""
        self.sheet, self.placing = sheet, placing
        self.ancestors = _ancestors(connection, sheet, earlier)
        self.namesakes = lineages.namesakes(connection, (part.name for part in sheet.parts))
        ids = [head.id for heads in self.namesakes.values() for head in heads if head.current]
        loaded = load_parts(connection, ids, details=False, as_read=True)
        self.current = dict(zip(ids, loaded, strict=True))
        self.used: set[str] = set()
        self.superseded = head_named(connection, placing.supersedes) if placing.supersedes else None
        if self.superseded and not any(
            head.id == self.superseded.id for heads in self.namesakes.values() for head in heads
        ):
            raise ChipdbError(
                f"{sheet.document.name} has no part named {self.superseded.name} to supersede "
                "that one with; name its part with --part"
            )

    def descents(self) -> tuple[Descent, ...]:
        found = []
        for position, part in enumerate(self.sheet.parts):
            found.append(self._descent(part, self.ancestors.get(position)))
            self.used.add(found[-1].lineage)
        return tuple(found)

    def _descent(self, part: Part, ancestor: Any) -> Descent:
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
        if ancestor:  # revisions that are renamed one after the other meet again, and no others do
            if met := next((h for h in others if ancestor.lineage in items(h.former)), None):
                return Descent(met.lineage, ancestor.rank)
            was = f"{name_key(ancestor.name)}@"
            others = [h for h in others if not any(n.startswith(was) for n in items(h.former))]
        listed = is_listed(part.document.extractor)  # a list is a revision only of a list
        rivals = [
            h for h in others if is_listed(h.extractor) == listed and not self.placing.separate
        ]
        own_rivals = [head for head in rivals if head.library is None]
        old = self._predecessor(part, own_rivals) or self._predecessor(part, rivals)
        if old is None:
            free = lineages.new_lineage(part, {h.lineage for h in every} | self.used)
            return Descent(free, ancestor.rank if ancestor else 0)
        kin = [head for head in others if head.lineage == old.lineage]
        peers = [head for head in kin if head.library is None]
        is_older = bool(peers) and lineages.stays_behind(part, self.current[old.id], peers)
        if self.placing.bundled or self.placing.library or is_older:
            return Descent(old.lineage, min(h.rank for h in every) - 1)
        return Descent(old.lineage, max(head.rank for head in kin) + 1)

    def _predecessor(self, part: Part, heads: list[Any]) -> Any:
        """The current part of which `part` is another revision, if there is exactly one.

        The library has second sources that are copies word for word, so only its vendors count.
        """
        vendors = {head.lineage: head.vendor for head in heads if head.vendor}
        verdicts = [
            (head, lineages.same_vendor(vendors.get(head.lineage), part.vendor))
            for head in heads
            if head.current
        ]
        alike = [
            head
            for head, same in verdicts
            if (same or (same is None and not head.library and not self.placing.library))
            and lineages.looks_revised(self.current[head.id], part)
        ]
        same_vendor = [head for head, same in verdicts if same]
        choices = ([head for head in alike if head in same_vendor], same_vendor, alike)
        return next((found[0] for found in choices if len(found) == 1), None)


def _ancestors(connection: Connection, sheet: Datasheet, earlier: Sequence[Any]) -> dict[int, Any]:
    """By position, the old head of each new part whose name has changed."""
    names = {name_key(part.name) for part in sheet.parts}
    renamed = [head for head in earlier if name_key(head.name) not in names]
    if not renamed or not names:
        return {}
    old = load_parts(connection, [head.id for head in renamed], as_read=True)
    pairs = zip(renamed, heirs_of(old, sheet.parts), strict=True)
    return {position: head for head, heirs in pairs for position in heirs.positions}
