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
_AS_THEY_ARE = re.compile(r"boolean|u?(tiny|small|big)int|u?integer|float|double|varchar")
_TIMES = re.compile("date|timestamp.*|time")
_TICKS_A_DAY = {"ms": 864e5, "us": 864e8, "ns": 864e11}
_DAYS_IN_PYTHON = (-719_162, 2_932_896)  # since 1970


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
    for number, name in enumerate(result.columns, 1):
        while name.lower() in names:
            name = f"{name}_{number}"
        names[name.lower()] = name
    kinds = [_portable(kind) for kind in result.types]
    frame = _projected(result, kinds)
    if not all(fit := [_fits_python(column) for column in frame]):
        pairs = zip(result.types, fit, strict=True)
        frame = _projected(result, [_portable(kind, times=fits) for kind, fits in pairs])
    return frame.rename(dict(zip(frame.columns, names.values(), strict=True)))


def _projected(result: duckdb.DuckDBPyRelation, kinds: list[str]) -> pl.DataFrame:
    columns = (f"#{number}::{kind} AS c{number}" for number, kind in enumerate(kinds, 1))
    return pl.DataFrame(result.project(", ".join(columns)))


def _fits_python(column: pl.Series) -> bool:
    """DuckDB has dates before the year 1 and after 9999, `infinity`, and the time 24:00."""
    kind = column.dtype
    if isinstance(kind, pl.List):
        return _fits_python(column.explode())
    if isinstance(kind, pl.Struct):
        return all(map(_fits_python, column.struct.unnest()))
    if not kind.is_temporal():
        return True
    ticks = column.to_physical().cast(pl.Float64)
    if isinstance(kind, pl.Time):
        return not column.has_nulls()  # which is what Polars makes of 24:00
    days = ticks / _TICKS_A_DAY[kind.time_unit] if isinstance(kind, pl.Datetime) else ticks
    return (days.is_between(*_DAYS_IN_PYTHON) & (ticks.abs() < 2.0**63)).all()


def _portable(kind: Any, *, times: bool = True) -> str:
    """Without `times`, dates and times become text."""
    if kind.id in ("list", "array"):
        return f"{_portable(kind.children[0][1], times=times)}[]"
    if kind.id == "struct" and all(name for name, _ in kind.children):
        members = (
            f'"{name.replace(chr(34), chr(34) * 2)}" {_portable(t, times=times)}'
            for name, t in kind.children
        )
        return f"STRUCT({', '.join(members)})"
    if times and kind.id in ("timestamp_s", "timestamp_sec", "timestamp_ms"):
        return "TIMESTAMP"  # Polars would overflow in scaling them
    if _AS_THEY_ARE.fullmatch(kind.id) or (times and _TIMES.fullmatch(kind.id)):
        return str(kind.id)
    return {"decimal": "DOUBLE", "hugeint": "BIGINT"}.get(kind.id, "VARCHAR")
