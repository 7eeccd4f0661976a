"""A user's SQL, run by DuckDB on copies of the views in memory."""

import re
from typing import Any

import duckdb
import polars as pl

from chipdb.core.errors import ChipdbError
from chipdb.files.frames import ArrowStream
from chipdb.store.connections import Store
from chipdb.store.view_catalogue import catalogue
from chipdb.store.views import empty_view, load_views

_SETTINGS: dict[str, Any] = {
    "autoinstall_known_extensions": False,
    "autoload_known_extensions": False,
    "python_enable_replacements": False,
    "temp_directory": "",
}
_SET_UP = """
    CREATE SCHEMA loaded;
    SET TimeZone = 'UTC';
    SET enable_external_access = false;
    SET lock_configuration = true;
"""
_NOT_LOADED = "write the name"
_STAR = re.compile(r"\*(?!\))")
_READING = ("SELECT", "EXPLAIN", "MULTI")  # a PIVOT is several statements in one
_AS_THEY_ARE = re.compile(
    r"boolean|u?(tiny|small|big)int|u?integer|float|double|varchar|date|timestamp.*|time"
)


def run_query(store: Store, query: str) -> pl.DataFrame:
    """Load only the views and the columns whose names are words of the query.

    The rest is there, but fails when it is read: left empty, it would give a wrong answer. So a
    query that reads a column without naming it, as a natural join does, is run again with all.
    """
    query = query.encode(errors="replace").decode()
    words = set(re.findall(r"\w+", query.lower()))
    try:
        if "select" in words and not _STAR.search(query):
            try:
                return _run(store, query, words, only=words)
            except (duckdb.Error, pl.exceptions.PolarsError) as error:
                if _NOT_LOADED not in str(error):
                    raise
        return _run(store, query, words, only=None)
    except duckdb.PermissionException as error:
        raise ChipdbError(
            "a query cannot reach files or extensions; to join your own data, "
            "run chipdb export parts.duckdb and open that in DuckDB"
        ) from error
    except (duckdb.Error, pl.exceptions.PolarsError) as error:
        raise ChipdbError(f"{error}\nList the views with: chipdb sql --views") from error


def _run(store: Store, query: str, words: set[str], only: set[str] | None) -> pl.DataFrame:
    with duckdb.connect(config=_SETTINGS) as duck:
        duck.execute(_SET_UP)
        _check_statement(duck, query)
        frames = load_views(store, [name for name in catalogue() if name in words], only)
        for name in catalogue():
            _add_view(duck, name, frames.get(name))
        return _frame(duck.sql(query))


def _check_statement(duck: duckdb.DuckDBPyConnection, query: str) -> None:
    statements = duck.extract_statements(query)
    if len(statements) != 1:
        raise ChipdbError("give one query, such as: SELECT * FROM parts")
    if statements[0].type.name not in _READING:
        raise ChipdbError("sql only reads; to change a value, use chipdb correct")


def _add_view(duck: duckdb.DuckDBPyConnection, name: str, frame: pl.DataFrame | None) -> None:
    failure = f"error('{_NOT_LOADED} of the view {name} out in the query')"
    source = f"FROM loaded.{name}" if frame is not None else f"WHERE {failure}"
    if frame is not None:
        duck.from_arrow(ArrowStream(frame)).create(f"loaded.{name}")
    empty = duck.from_arrow(ArrowStream(empty_view(name)))
    loaded = set(frame.columns) if frame is not None else set()
    columns = (
        f'"{column}"' if column in loaded else f'{failure}::{kind} AS "{column}"'
        for column, kind in zip(empty.columns, empty.types, strict=True)
    )
    duck.execute(f"CREATE VIEW {name} AS SELECT {', '.join(columns)} {source}")


def _frame(result: duckdb.DuckDBPyRelation | None) -> pl.DataFrame:
    """The result in types that Polars and every file format have, under names that differ."""
    if result is None:
        raise ChipdbError("sql only reads; to change a value, use chipdb correct")
    names: dict[str, str] = {}
    columns = []
    for number, (name, kind) in enumerate(zip(result.columns, result.types, strict=True), 1):
        while name.lower() in names:
            name = f"{name}_{number}"
        names[name.lower()] = name
        columns.append(f"#{number}::{_portable(kind)} AS c{number}")
    frame = pl.DataFrame(result.project(", ".join(columns)))
    return frame.rename(dict(zip(frame.columns, names.values(), strict=True)))


def _portable(kind: Any) -> str:
    if kind.id in ("list", "array"):
        return f"{_portable(kind.children[0][1])}[]"
    if kind.id == "struct" and all(name for name, _ in kind.children):
        members = (
            f'"{name.replace(chr(34), chr(34) * 2)}" {_portable(t)}' for name, t in kind.children
        )
        return f"STRUCT({', '.join(members)})"
    if _AS_THEY_ARE.fullmatch(kind.id):
        return str(kind.id)
    return {"decimal": "DOUBLE", "hugeint": "BIGINT"}.get(kind.id, "VARCHAR")
