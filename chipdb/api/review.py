"""Making corrections. Each is checked against the rows as they are inside its own transaction."""

import getpass
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from chipdb.api.lookup import matching, no_such_id, no_such_row
from chipdb.api.results import StoredRow, stored_rows
from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
from chipdb.core.records import Basis, Part, Place, Row, Section
from chipdb.core.rows import format_values
from chipdb.core.text import tidy
from chipdb.core.vocabulary import vocabulary
from chipdb.store.connections import Store
from chipdb.store.history.applied import confirmed, in_force, rows_by_id, target_of
from chipdb.store.history.edits import Value, edited
from chipdb.store.history.entries import Action, Correction
from chipdb.store.history.log import corrections_of, insert_corrections, refresh
from chipdb.store.naming import head_named
from chipdb.store.parts import load_parts, sibling_ids


def _chosen(
    rows: Mapping[str, Row],
    part: str,
    parameter: str | None,
    conditions: str,
    wanted_id: str | None,
) -> str:
    """The id of the one row that the user means. An open choice is an error that lists the rows."""
    if wanted_id is not None:
        if wanted_id not in rows:
            raise no_such_id(part, wanted_id)
        rows = {wanted_id: rows[wanted_id]}
    elif parameter is None:
        raise ChipdbError("name a parameter, or a row with --row")
    found = matching(list(rows.values()), parameter, conditions)
    if not found and wanted_id:
        raise NotFoundError(f"row {wanted_id} of {part} is not {parameter or f'at {conditions}'}")
    if not found:
        raise no_such_row(list(rows.values()), part, parameter, conditions)
    ids = [row_id for row_id, row in rows.items() if row in found]
    if len(ids) > 1:
        raise AmbiguousError(
            f"{part} states {parameter} {len(ids)} times; choose by --conditions or --row:"
            + "".join(f"\n  --row {row_id}  {_described(rows[row_id])}" for row_id in ids)
        )
    return ids[0]


def _described(row: Row) -> str:
    where = ", ".join(text for text in (row.section.value, str(row.place)) if text)
    return f"{format_values(row)} at {row.conditions or 'no stated conditions'} ({where})"


@dataclass(frozen=True, slots=True)
class Draft:
    """A part as one transaction sees it, and the corrections that can be made to it."""

    part: Part
    rows: Mapping[str, Row]
    read: Mapping[str, Row]
    standing: Mapping[str, Correction]
    blank: Correction

    def correct(
        self,
        parameter: str | None,
        conditions: str,
        wanted_id: str | None,
        values: Mapping[str, Value],
        key: str | None,
    ) -> Correction:
        if not key and all(value in (None, "") for value in values.values()):
            raise ChipdbError("give what to change: --min, --typ, --max or --key; or --confirm")
        row_id = _chosen(self.rows, self.part.name, parameter, conditions, wanted_id)
        original = self.read.get(row_id, self.rows[row_id])
        was = format_values(original)
        if original.basis in (Basis.INHERITED, Basis.DERIVED):
            was = f"the {original.basis} {was}"
        note = f"corrected from {was}: {self.blank.reason}"
        return self._made(Action.CORRECTED, row_id, edited(self.rows[row_id], values, key, note))

    def confirm(self, parameter: str | None, conditions: str, wanted_id: str | None) -> Correction:
        row_id = _chosen(self.rows, self.part.name, parameter, conditions, wanted_id)
        row = self.rows[row_id]
        if not row.needs_review:
            raise ChipdbError(f"that row of {self.part.name} is not in doubt: {_described(row)}")
        if "an input is in doubt" in row.notes:
            raise ChipdbError(f"that row is {row.notes[0]}; confirm the input that is in doubt")
        return self._made(Action.CONFIRMED, row_id, confirmed(row, self.blank.reason))

    def revert(self, parameter: str | None, conditions: str, wanted_id: str | None) -> Correction:
        made = {row_id: c.after for row_id, c in self.standing.items() if c.after}
        row_id = _chosen(made | dict(self.rows), self.part.name, parameter, conditions, wanted_id)
        if row_id not in self.standing:
            raise ChipdbError(
                f"that row of {self.part.name} has no correction of its own to revert; "
                f"see chipdb history {self.part.family}"
            )
        # The same row as the correction that it reverts, even if no reading has that row any more.
        undone = self.standing[row_id]
        reverting = self._made(Action.REVERTED, row_id, self.read.get(row_id))
        return reverting if row_id in self.read else replace(reverting, read=undone.read)

    def add(
        self, name: str, values: Mapping[str, Value], section: Section, conditions: str, at: Place
    ) -> Correction:
        term = vocabulary().terms.get(vocabulary().key_named(name) or "")
        blank = Row(
            part=self.part.name.rpartition("@")[0] or self.part.name,
            section=section,
            key=term.key if term else None,
            name=term.en if term else tidy(name),
            name_en=term.en if term else "",
            own_conditions=tidy(conditions),
            unit=term.unit if term else "",
            place=at,
        )
        row = edited(blank, values, None, f"added: {self.blank.reason}")
        if not row.name or not row.has_values:
            raise ChipdbError("a new row needs a name, and at least one of --min, --typ and --max")
        (row_id,) = rows_by_id([row])
        added = replace(self.blank, action=Action.ADDED, row_id=row_id, after=row)
        if (twin := target_of(added, self.rows)) in self.rows:
            raise ChipdbError(
                f"{self.part.name} has that row already: {_described(self.rows[twin])}. "
                "Correct it, or give the new one other --conditions"
            )
        return added

    def _made(self, action: Action, row_id: str, after: Row | None) -> Correction:
        read, before = self.read.get(row_id), self.rows.get(row_id)
        return replace(
            self.blank, action=action, row_id=row_id, read=read, before=before, after=after
        )


def record(
    store: Store, name: str, reason: str, author: str | None, make: Callable[[Draft], Correction]
) -> list[StoredRow]:
    """Log one correction. Returns every row that it changed, in its family too, its own first."""
    if not reason.strip():
        raise ChipdbError("a correction needs a reason")
    with store.writing() as connection:
        head = head_named(connection, name)
        ids = list(dict.fromkeys([head.id, *sibling_ids(connection, head)]))
        before = load_parts(connection, ids)
        read = rows_by_id(load_parts(connection, [head.id], details=False, as_read=True)[0].rows)
        standing = in_force(corrections_of(connection, [head.lineage]), read)
        blank = Correction(
            lineage=head.lineage,
            document=head.sha256,
            row_id="",
            action=Action.CORRECTED,
            reason=reason.strip(),
            time=datetime.now(UTC),
            author=_user() if author is None else author,
        )
        correction = make(Draft(before[0], rows_by_id(before[0].rows), read, standing, blank))
        insert_corrections(connection, [correction])
        refresh(connection, [head.lineage])
        after = load_parts(connection, ids)
    changed = [
        row
        for old, new in zip(before, after, strict=True)
        for row, plain in zip(stored_rows(new), new.rows, strict=True)
        if plain not in old.rows or (new is after[0] and row.id == correction.row_id)
    ]
    return sorted(changed, key=lambda r: (r.qualified != head.label, r.id != correction.row_id))


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return ""
