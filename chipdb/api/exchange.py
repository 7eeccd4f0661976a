"""The database as tables: SQL over them, and files of them."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from chipdb.api.database import Database
from chipdb.core.errors import ChipdbError
from chipdb.files.disk import written_whole
from chipdb.files.targets import TABLES, target_format
from chipdb.store.view_catalogue import View, catalogue, view_named

if TYPE_CHECKING:
    import polars

__all__ = ["Exported", "View", "export", "sql", "views"]

_ARCHIVE = "chipdb"
_OF_THE_PART = {"kinds": "kind", "package": "package", "vendor": "vendor", "family": "family"}


@dataclass(frozen=True, slots=True)
class Exported:
    """What a file holds: the number of rows of each table, or of an archive's records."""

    path: Path
    format: str
    counts: dict[str, int]


def views(*names: str) -> list[View]:
    """The views that `sql` and `export` offer, with their columns; with no names, all."""
    return [view_named(name) for name in names or catalogue()]


def sql(db: Database, query: str) -> "polars.DataFrame":
    """Run one DuckDB query over the views. It can change nothing and reach no file."""
    from chipdb.store.query import run_query

    return run_query(db._store, query)


def export(
    db: Database,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    view: str | None = None,
    query: str | None = None,
) -> Exported:
    """Write the parameters, one `view` or a `query`'s result, in the format of the file's ending.

    A `.duckdb` file gets every view. A `.chipdb` archive is for `ingest` to read back.
    """
    target = Path(path)
    chosen = target_format(target, (*TABLES, _ARCHIVE), format)
    _check(db, target, chosen, [asked for asked in (view, query) if asked is not None])
    if chosen == _ARCHIVE:
        return Exported(target, chosen, _archive(db, target))
    from chipdb.files.frames import write_tables
    from chipdb.store.views import load_views

    if query is not None:
        tables = {"result": sql(db, query)}
    elif view is not None:
        tables = load_views(db._store, [view_named(view).name])
    else:
        tables = load_views(db._store, catalogue()) if chosen == "duckdb" else _sheet(db, chosen)
    write_tables(target, tables, chosen)
    return Exported(target, chosen, {name: frame.height for name, frame in tables.items()})


def _check(db: Database, target: Path, chosen: str, selections: list[str]) -> None:
    if len(selections) > 1:
        raise ChipdbError("give a view or a query, not both")
    if selections and chosen == _ARCHIVE:
        raise ChipdbError("an archive holds the whole database; leave out the view or query")
    own = db._store.location.path
    if own and os.path.exists(target) and target.samefile(own):
        raise ChipdbError(f"{target} is the database itself; name another file")


def _archive(db: Database, target: Path) -> dict[str, int]:
    from chipdb.store.archive import write_archive

    dump = db._dump()
    with written_whole(target) as scratch:
        write_archive(dump, scratch)
    documents = {reading.datasheet.document.sha256 for reading in dump.readings}
    counts = {"documents": len(documents), "corrections": len(dump.corrections)}
    return counts | {
        name: len(kept)
        for name, kept in (("decisions", dump.decisions), ("runs", dump.runs))
        if kept
    }


def _sheet(db: Database, chosen: str) -> "dict[str, polars.DataFrame]":
    """The parameters with what is known of their parts, under the headings of a parameter sheet."""
    from chipdb.store.views import load_views

    more = ["pins"] if chosen == "xlsx" else []
    tables = load_views(db._store, ["parameters", "parts", *more])
    parts = tables["parts"].select("part", *_OF_THE_PART, "document").rename(_OF_THE_PART)
    sheet = tables["parameters"].join(parts, on="part", maintain_order="left")
    sheet = sheet.drop("position", "low", "high", "needs_review")
    return tables | {"parameters": sheet} if more else {"parameters": sheet}
