"""What lookups return: lists of records that also come as fields and as a Polars frame."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, TypeVar

from chipdb.core.records import Document, Part, Row
from chipdb.core.rows import line_of, row_fields
from chipdb.store.history.applied import rows_by_id

if TYPE_CHECKING:
    import polars

Fields = dict[str, object]
_Record = TypeVar("_Record")

_NUMBERS = ("min", "typ", "max")
_WHOLE_NUMBERS = ("page", "line", "rows", "rows_in_doubt")
_LISTS = ("flags", "notes", "footnotes", "findings", "kinds", "order_codes", "markings")


class Records(list[_Record]):
    """A list of records."""

    def __init__(
        self, records: Iterable[_Record], fields_of: Callable[[_Record], Mapping[str, object]]
    ) -> None:
        super().__init__(records)
        self._fields_of = fields_of

    def fields(self) -> list[Fields]:
        """As `--format json` prints them."""
        return [dict(self._fields_of(record)) for record in self]

    def frame(self) -> "polars.DataFrame":
        """The fields as a table. A column has its type even where every value is absent."""
        import polars as pl

        frame = pl.DataFrame(self.fields(), infer_schema_length=None)
        types: dict[str, Any] = dict.fromkeys(_NUMBERS, pl.Float64)
        types |= dict.fromkeys(_WHOLE_NUMBERS, pl.Int64) | dict.fromkeys(_LISTS, pl.List(pl.String))
        untyped = (
            name for name, kind in frame.schema.items() if kind in (pl.Null, pl.List(pl.Null))
        )
        return frame.cast({name: types.get(name, pl.String) for name in untyped})


@dataclass(frozen=True, slots=True, kw_only=True)
class StoredRow(Row):
    """A row, with what the database knows of it."""

    id: str
    """Names the row within its part, across corrections, ingests and revisions."""
    qualified: str
    """The part's name, with a qualifier such as `@fortune` if another vendor's part shares it."""
    document: Document
    findings: tuple[str, ...] = ()
    """Where the datasheet contradicts this row."""

    def fields(self) -> Fields:
        return row_fields(self) | {
            "findings": list(self.findings),
            "id": self.id,
            "qualified": self.qualified,
            "document": self.document.sha256,
        }


def stored_rows(part: Part) -> list[StoredRow]:
    from chipdb.selection.lint import findings_by_row

    findings = findings_by_row(part)
    return [
        StoredRow(
            **{field.name: getattr(row, field.name) for field in fields(row)},
            id=row_id,
            qualified=part.name,
            document=part.document,
            findings=tuple(finding.message for finding in findings.get(row, ())),
        )
        for row_id, row in rows_by_id(part.rows).items()
    ]


def cells_of(part: Part) -> str | None:
    """How many cells in series it is for, such as `1` or `2-4`."""
    return next((trait.value for trait in part.traits if trait.name == "cells"), None)


def part_fields(part: Part) -> Fields:
    return {
        "part": part.name.rpartition("@")[0] or part.name,
        "qualified": part.name,
        "family": part.family,
        "vendor": part.vendor,
        "kinds": list(part.kinds),
        "cells": cells_of(part),
        "package": part.package,
        "order_codes": list(part.order_codes),
        "markings": list(part.markings),
        "file": part.document.name,
        "revision": part.document.revision,
        "document": part.document.sha256,
    }


def by_printed_line(rows: Iterable[StoredRow]) -> list[list[StoredRow]]:
    """A line that holds for a whole family is reviewed once, on a part for which it is printed."""
    groups: dict[object, list[StoredRow]] = {}
    for row in rows:
        groups.setdefault((row.document, row.id, line_of(row)), []).append(row)
    return [sorted(group, key=lambda row: row.basis != "printed") for group in groups.values()]
