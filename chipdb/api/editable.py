"""What a user can change in a database: rows, and the order of the catalogue.

All of it goes into the history. What only writing needs is imported where it is used.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

from chipdb.api.results import Records, StoredRow
from chipdb.core.records import Document, Place, Section
from chipdb.store.connections import Store

if TYPE_CHECKING:
    from chipdb.api.amendments import Words
    from chipdb.api.history import Change
    from chipdb.api.keeping import Keeper
    from chipdb.api.review import Draft
    from chipdb.store.history.edits import Value
    from chipdb.store.history.entries import Correction


class Editable:
    """The part of `Database` that records a user's word."""

    _store: Store

    def correct(
        self,
        part: str,
        parameter: str | None = None,
        *,
        reason: str,
        min: Value = None,
        typ: Value = None,
        max: Value = None,
        key: str | None = None,
        new_conditions: str | None = None,
        conditions: str = "",
        row: str | None = None,
        author: str | None = None,
    ) -> Records[StoredRow]:
        """Supersede a row's values, such as `max="4.35 V"`, its key, or all its conditions.

        `"-"` makes one absent, and `conditions` only chooses the row.
        Like the three methods below, it returns the rows that changed: its own first, then those
        derived or inherited from it.
        """
        values = {"min": min, "typ": typ, "max": max}
        return self._record(
            part,
            reason,
            author,
            lambda d: d.correct(parameter, conditions, row, values, key, new_conditions),
        )

    def confirm(
        self,
        part: str,
        parameter: str | None = None,
        *,
        reason: str,
        conditions: str = "",
        row: str | None = None,
        author: str | None = None,
    ) -> Records[StoredRow]:
        """Say that a row in doubt was read rightly."""
        return self._record(part, reason, author, lambda d: d.confirm(parameter, conditions, row))

    def revert(
        self,
        part: str,
        parameter: str | None = None,
        *,
        reason: str,
        conditions: str = "",
        row: str | None = None,
        author: str | None = None,
    ) -> Records[StoredRow]:
        """Go back to a row as it was read. Its corrections stay in the history."""
        return self._record(part, reason, author, lambda d: d.revert(parameter, conditions, row))

    def add_row(
        self,
        part: str,
        parameter: str,
        *,
        reason: str,
        min: Value = None,
        typ: Value = None,
        max: Value = None,
        conditions: str = "",
        section: Section = Section.ELECTRICAL,
        page: int | None = None,
        line: int | None = None,
        author: str | None = None,
    ) -> Records[StoredRow]:
        """Add a row that the reader missed, under a vocabulary key or a name of your own."""
        values, place = {"min": min, "typ": typ, "max": max}, Place(page=page, line=line)
        return self._record(
            part, reason, author, lambda d: d.add(parameter, values, section, conditions, place)
        )

    def _record(
        self, part: str, reason: str, author: str | None, make: Callable[[Draft], Correction]
    ) -> Records[StoredRow]:
        from chipdb.api.review import record

        return Records(record(self._store, part, reason, author, make), StoredRow.fields)

    def remove(self, name: str, *, reason: str, author: str | None = None) -> Records[Change]:
        """Take a part, a family, or a document (by file name or hash) out of use."""
        return self._decide(reason, author, lambda keeper: keeper.remove(name))

    def restore(
        self, name: str, *, reason: str = "restored", author: str | None = None
    ) -> Records[Change]:
        """Bring back what was removed."""
        return self._decide(reason, author, lambda keeper: keeper.restore(name))

    def rename(
        self, old: str, new: str, *, reason: str, author: str | None = None
    ) -> Records[Change]:
        """Rename a part or a family. The old name still finds it."""
        return self._decide(reason, author, lambda keeper: keeper.rename(old, new))

    def amend(
        self,
        part: str,
        *,
        reason: str,
        vendor: str | None = None,
        kinds: Words | None = None,
        package: Words | None = None,
        pins: Words | None = None,
        document: str | None = None,
        revert: Iterable[str] = (),
        author: str | None = None,
    ) -> Records[Change]:
        """Correct the facts of a part or family, or choose which `document` is in force.

        `revert` names those that go back to how they were read, such as `["vendor"]`.
        """
        facts = {
            "vendor": vendor,
            "kinds": kinds,
            "package": package,
            "pins": pins,
            "document": document,
        }
        reverted = [revert] if isinstance(revert, str) else revert
        return self._decide(reason, author, lambda keeper: keeper.amend(part, facts, reverted))

    def purge(self, name: str) -> Document:
        """Erase a document, or that of a part, with its corrections. This cannot be undone."""
        from chipdb.api.keeping import erase

        return erase(self._store, name)

    def _decide(
        self, reason: str, author: str | None, act: Callable[[Keeper], None]
    ) -> Records[Change]:
        from chipdb.api.history import Change
        from chipdb.api.keeping import keeping

        with keeping(self._store, reason, author) as keeper:
            act(keeper)
        return Records(keeper.changes, Change.fields)
