"""Corrections, applied: from parts as they were read to parts as users see them."""

import hashlib
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace

from chipdb.core.quantities import exact
from chipdb.core.records import Basis, Flag, Part, Row, Section
from chipdb.core.rows import flagged, format_values, line_of
from chipdb.spec.derived import with_derived
from chipdb.store.history.entries import Action, Correction

LOST = "lost-"
"""Starts the id of a corrected row that the latest reading of its document does not have."""

_COLUMNS = ("min", "typ", "max")


def label_of(row: Row) -> tuple[str, ...]:
    """What a row is called in its table, which a correction or a revised value leaves alone."""
    return row.section.value, row.symbol, row.name, row.own_conditions


def values_of(row: Row) -> tuple[object, ...]:
    """What a row promises, with the printed cells where the numbers do not tell it all."""
    in_print = Flag.RELATIVE in row.flags or Flag.UNREAD_CELL in row.flags
    return row.min, row.typ, row.max, row.unit, row.printed if in_print else None


def rows_by_id(rows: Iterable[Row]) -> dict[str, Row]:
    """A part's rows under ids that are the same in every database, ingest and revision."""
    seen: Counter[str] = Counter()
    found = {}
    for row in rows:
        digest = hashlib.sha256(ascii(label_of(row)).encode()).hexdigest()[:6]
        seen[digest] += 1
        found[digest if seen[digest] == 1 else f"{digest}-{seen[digest]}"] = row
    return found


def counterpart(row_id: str, row: Row, among: Mapping[str, Row]) -> str | None:
    """The id of `row` in another reading, where its name or conditions may be spelled anew."""
    if row_id in among:
        return row_id
    alike = {
        other_id: other
        for other_id, other in among.items()
        if other.section == row.section
        and (other.key == row.key if row.key else row.symbol and other.symbol == row.symbol)
    }
    for same in (
        lambda other: other.own_conditions == row.own_conditions,
        lambda other: (other.place, other.printed) == (row.place, row.printed),
        lambda other: True,
    ):
        if len(found := [other_id for other_id, other in alike.items() if same(other)]) == 1:
            return found[0]
    return None


def target_of(correction: Correction, read: Mapping[str, Row]) -> str:
    """The id of the row that `correction` is about. It is not in `read` if the row is missing."""
    if correction.row_id.startswith(LOST):
        return correction.row_id
    if correction.read:
        return counterpart(correction.row_id, correction.read, read) or correction.row_id
    if added := correction.after:  # a later reading may have found the row that the user added
        slot = (added.key, added.section, added.own_conditions)
        for row_id, row in read.items():
            if row.key and (row.key, row.section, row.own_conditions) == slot:
                return row_id
    return correction.row_id


def in_force(corrections: Iterable[Correction], read: Mapping[str, Row]) -> dict[str, Correction]:
    """The latest of one part's corrections on each row, unless it was reverted."""
    latest = {target_of(correction, read): correction for correction in corrections}
    return {row_id: c for row_id, c in latest.items() if c.action != Action.REVERTED}


def needs_another_look(correction: Correction, read: Row | None, document: str) -> bool:
    """Whether the row has changed under the correction, other than to agree with it."""
    if correction.unsettled:
        return True
    if correction.document == document and correction.action != Action.CONFIRMED:
        return read is not None and _overrides_unseen(correction, read)
    if read is None:
        return correction.read is not None
    known = (values_of(row) for row in (correction.read, correction.after) if row)
    return values_of(read) not in known


def _overrides_unseen(correction: Correction, read: Row) -> bool:
    """Whether a new reading differs in a column that the user took over from the old one."""
    if not (correction.read and correction.after):
        return False
    sides = (correction.read, correction.after, read)
    columns = ([getattr(row, column) for row in sides] for column in _COLUMNS)
    return any(was == given != now for was, given, now in columns)


def with_corrections(
    family: Mapping[str, Part], corrections: Iterable[Correction]
) -> dict[str, Part]:
    """The parts of one family and document, by lineage, with `corrections` carried through."""
    return {
        lineage: family[lineage]
        if tuple(rows.values()) == family[lineage].rows
        else with_derived(replace(family[lineage], rows=tuple(rows.values())))
        for lineage, rows in corrected_rows(family, corrections).items()
    }


def corrected_rows(
    family: Mapping[str, Part], corrections: Iterable[Correction]
) -> dict[str, dict[str, Row]]:
    """Their rows by the ids that the log knows them by. Derived rows have yet to follow."""
    corrections = list(corrections)
    read = {lineage: rows_by_id(part.rows) for lineage, part in family.items()}
    rows = {lineage: dict(found) for lineage, found in read.items()}
    own = {
        lineage: in_force((c for c in corrections if c.lineage == lineage), read[lineage])
        for lineage in family
    }
    targets = {c: row_id for found in own.values() for row_id, c in found.items()}
    for correction, row_id in ((c, targets[c]) for c in corrections if c in targets):
        lineage, old = correction.lineage, read[correction.lineage].get(row_id)
        if new := _applied(correction, old, family[lineage]):
            rows[lineage][row_id] = new
        if old and new:
            for other in family.keys() - {lineage}:
                if row_id in read[other] and row_id not in own[other]:
                    heir, as_read = rows[other][row_id], read[other][row_id]
                    rows[other][row_id] = (
                        confirmed(heir, correction.reason)
                        if _confirms_too(correction, as_read, old, new)
                        else _followed(heir, as_read, old, new)
                    )
    return rows


def _applied(correction: Correction, read: Row | None, part: Part) -> Row | None:
    after = correction.after
    assert after is not None
    same_document = correction.document == part.document.sha256
    said = f"{correction.action} as {format_values(after)} ({correction.reason})"
    note = f"needs another look: this row has changed since it was {said}"
    if correction.unsettled:
        note = f"needs another look: it was {said} before the file was read anew"
    if correction.unsettled and read is None:
        own = replace(after, part=part.name, basis=Basis.CORRECTED)
        return flagged(own, Flag.NEEDS_REVIEW, note) if after.has_values else None
    in_doubt = needs_another_look(correction, read, part.document.sha256)
    stands = same_document and not correction.unsettled and correction.action != Action.CONFIRMED
    if in_doubt and not stands:
        return flagged(read, Flag.NEEDS_REVIEW, note) if read else None
    if read is None:
        return replace(after, part=part.name)
    if correction.action == Action.CONFIRMED:
        return confirmed(read, correction.reason)
    row = _reworded(read, correction.read, after)
    if not same_document and values_of(read) == values_of(after):
        return row  # the vendor now prints what the user said
    row = replace(_with_values(row, after), notes=after.notes)
    return flagged(row, Flag.NEEDS_REVIEW, note) if in_doubt else row


def _reworded(row: Row, was: Row | None, now: Row) -> Row:
    """`row` with the key and conditions of `now`, where the user changed those of `was`."""
    if was is None or now.key != was.key:
        row = replace(row, key=now.key)
    if was is not None and now.conditions != was.conditions:
        row = replace(row, own_conditions=now.own_conditions, table_conditions=now.table_conditions)
    return row


def confirmed(row: Row, reason: str) -> Row:
    flags = tuple(flag for flag in row.flags if flag != Flag.NEEDS_REVIEW)
    return replace(row, flags=flags, notes=(*row.notes, f"confirmed: {reason}"))


def _with_values(row: Row, source: Row) -> Row:
    return replace(
        row,
        min=source.min,
        typ=source.typ,
        max=source.max,
        unit=source.unit,
        basis=source.basis,
        flags=source.flags,
    )


def _confirms_too(correction: Correction, sibling: Row, old: Row, new: Row) -> bool:
    """A tolerance that is confirmed for one variant is so for all that are worked out from it."""
    settled = correction.action == Action.CONFIRMED and not new.needs_review
    return settled and sibling.basis == Basis.DERIVED and line_of(sibling) == line_of(old)


def _followed(heir: Row, as_read: Row, old: Row, new: Row) -> Row:
    """`heir` after a sibling's row of the same id went from `old` to `new`."""
    if old.basis == Basis.INHERITED:
        return heir
    if replace(as_read, part=old.part) == old and old.section != Section.VARIANT:
        return replace(new, part=heir.part)  # one printed line that holds for both parts
    if as_read.basis != Basis.INHERITED:
        return heir
    # A variant with a typical value of its own, from the ordering table, takes only the spread.
    own_typical = (as_read.typ, as_read.place) != (old.typ, old.place)
    limits = _centred(new, heir.typ) if own_typical else new
    notes = (*heir.notes, *(f"on {old.part}, {n}" for n in new.notes if n not in old.notes))
    heir = _reworded(heir, old, new)
    return replace(_with_values(heir, limits), basis=Basis.INHERITED, notes=notes)


def _centred(row: Row, typical: float | None) -> Row:
    """`row` with its spread around another typical value."""

    def moved(limit: float | None) -> float | None:
        if limit is None or row.typ is None or typical is None:
            return None
        return float(exact(limit) - exact(row.typ) + exact(typical))

    return replace(row, min=moved(row.min), typ=typical, max=moved(row.max))
