"""Making corrections. Each is checked against the rows as they are inside its own transaction."""

import getpass
import logging
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from chipdb.api.lookup import matching, no_such_id, no_such_row
from chipdb.api.results import StoredRow, stored_rows
from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
from chipdb.core.quantities import format_quantity
from chipdb.core.records import Basis, Part, Place, Row, Section
from chipdb.core.rows import format_values
from chipdb.core.text import tidy
from chipdb.core.vocabulary import vocabulary
from chipdb.store.connections import Store
from chipdb.store.history.applied import (
    confirmed,
    corrected_rows,
    in_force,
    label_of,
    rows_by_id,
    target_of,
)
from chipdb.store.history.edits import Value, edited
from chipdb.store.history.entries import Action, Correction
from chipdb.store.history.log import corrections_of, insert_corrections, refresh
from chipdb.store.history.rereading import as_read
from chipdb.store.naming import head_named
from chipdb.store.parts import heads_of, load_parts, sibling_ids

_log = logging.getLogger("chipdb")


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
    logged: Mapping[str, str]
    """The id that `read` and the log know a row by, where its conditions or its twin differ."""
    standing: Mapping[str, Correction]
    blank: Correction

    def correct(
        self,
        parameter: str | None,
        conditions: str,
        wanted_id: str | None,
        values: Mapping[str, Value],
        key: str | None,
        new_conditions: str | None,
    ) -> Correction:
        if not key and not new_conditions and all(value in (None, "") for value in values.values()):
            raise ChipdbError(
                "give what to change: --min, --typ, --max, --key or --new-conditions; or --confirm"
            )
        row_id = _chosen(self.rows, self.part.name, parameter, conditions, wanted_id)
        original = self.read.get(self._logged(row_id), self.rows[row_id])
        was = format_values(original)
        if original.basis in (Basis.INHERITED, Basis.DERIVED):
            was = f"the {original.basis} {was}"
        row = self.rows[row_id]
        if new_conditions:
            was += f" at {original.conditions or 'no stated conditions'}"
            stated = "" if tidy(new_conditions) == "-" else tidy(new_conditions)
            row = replace(row, own_conditions=stated, table_conditions="")
        note = f"corrected from {was}: {self.blank.reason}"
        return self._made(Action.CORRECTED, row_id, _weighed(edited(row, values, key, note)))

    def confirm(self, parameter: str | None, conditions: str, wanted_id: str | None) -> Correction:
        row_id = _chosen(self.rows, self.part.name, parameter, conditions, wanted_id)
        row = self.rows[row_id]
        if not row.needs_review:
            raise ChipdbError(f"that row of {self.part.name} is not in doubt: {_described(row)}")
        if "an input is in doubt" in row.notes:
            raise ChipdbError(f"that row is {row.notes[0]}; confirm the input that is in doubt")
        action = Action.CORRECTED if row.basis == Basis.CORRECTED else Action.CONFIRMED
        notes = tuple(note for note in row.notes if not note.startswith("needs another look"))
        return self._made(action, row_id, confirmed(replace(row, notes=notes), self.blank.reason))

    def revert(self, parameter: str | None, conditions: str, wanted_id: str | None) -> Correction:
        made = {row_id: c.after for row_id, c in self.standing.items() if c.after}
        made = {row_id: row for row_id, row in made.items() if row_id not in self.logged.values()}
        row_id = _chosen(made | dict(self.rows), self.part.name, parameter, conditions, wanted_id)
        if (logged := self._logged(row_id)) not in self.standing:
            raise ChipdbError(
                f"that row of {self.part.name} has no correction of its own to revert; "
                f"see chipdb history {self.part.family}"
            )
        # The same row as the correction that it reverts, even if no reading has that row any more.
        undone = self.standing[logged]
        reverting = self._made(Action.REVERTED, row_id, self.read.get(logged))
        return reverting if logged in self.read else replace(reverting, read=undone.read)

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
        row = _weighed(edited(blank, values, None, f"added: {self.blank.reason}"))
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

    def _logged(self, row_id: str) -> str:
        return self.logged.get(row_id, row_id)

    def _made(self, action: Action, row_id: str, after: Row | None) -> Correction:
        logged = self._logged(row_id)
        read, before = self.read.get(logged), self.rows.get(row_id)
        return replace(
            self.blank, action=action, row_id=logged, read=read, before=before, after=after
        )


def _weighed(row: Row) -> Row:
    """The user's word stands, but a slip of the decimal point must not pass in silence."""
    from chipdb.ingest.meaning.doubts import is_plausible

    term = vocabulary().terms.get(row.key or "")
    if term is None or is_plausible(row, term):
        return row
    low, high = (format_quantity(end, term.unit) for end in term.plausible)
    note = f"{format_values(row)} is implausible: {term.key} is usually {low} to {high}"
    _log.warning("%s. If it is a slip, correct it again", note)
    return replace(row, notes=(*row.notes, note))


def _logged_ids(shown: Mapping[str, Row], logged: Mapping[str, Row]) -> dict[str, str]:
    """The ids that differ between the rows that users see, and those of the log."""
    ids = {replace(row, part=""): row_id for row_id, row in logged.items()}
    bare = {row_id: replace(row, part="") for row_id, row in shown.items()}
    return {
        row_id: ids[row]
        for row_id, row in bare.items()
        if row in ids and (row_id not in logged or replace(logged[row_id], part="") != row)
    }


def record(
    store: Store, name: str, reason: str, author: str | None, make: Callable[[Draft], Correction]
) -> list[StoredRow]:
    """Log one correction. Returns every row that it changed, in its family too, its own first."""
    reason, author = signature(reason, author)
    with store.writing() as connection:
        head = head_named(connection, name)
        ids = list(dict.fromkeys([head.id, *sibling_ids(connection, head)]))
        before = load_parts(connection, ids)
        family = as_read(connection, heads_of(connection, ids))
        log, read = corrections_of(connection, family), rows_by_id(family[head.lineage].rows)
        standing = in_force((c for c in log if c.lineage == head.lineage), read)
        blank = Correction(
            lineage=head.lineage,
            document=head.sha256,
            row_id="",
            action=Action.CORRECTED,
            reason=reason,
            time=datetime.now(UTC),
            author=author,
        )
        shown = rows_by_id(before[0].rows)
        logged = _logged_ids(shown, corrected_rows(family, log)[head.lineage])
        correction = make(Draft(before[0], shown, read, logged, standing, blank))
        insert_corrections(connection, [correction])
        refresh(connection, [head.lineage])
        after = load_parts(connection, ids)
    own = label_of(correction.after) if correction.after else None
    changed = [
        row
        for old, new in zip(before, after, strict=True)
        for row, plain in zip(stored_rows(new), new.rows, strict=True)
        if plain not in old.rows or (new is after[0] and row.id == correction.row_id)
    ]
    return sorted(
        changed,
        key=lambda r: (r.qualified != head.label, label_of(r) != own, r.id != correction.row_id),
    )


def signature(reason: str, author: str | None) -> tuple[str, str]:
    """The reason and the author of a change, as the log holds them."""
    if not reason.strip():
        raise ChipdbError("a change needs a reason, for the history: give --reason")
    return reason.strip(), _user() if author is None else author


def _user() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):  # a container's user may have no name
        return ""
