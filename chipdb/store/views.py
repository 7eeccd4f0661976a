"""The documented views as Polars frames, read alike from SQLite and PostgreSQL."""

import json
from collections.abc import Callable, Collection, Iterable, Mapping
from functools import cache
from typing import Any

import polars as pl
from sqlalchemy import JSON, Connection, Select, exists, select

from chipdb.core.conditions import with_defaults
from chipdb.core.records import Basis, Flag, Row, Section
from chipdb.core.vocabulary import vocabulary
from chipdb.store import sql_tables
from chipdb.store.codec import in_utc, undecoded
from chipdb.store.connections import Store
from chipdb.store.history.log import all_corrections
from chipdb.store.runs import Run, Runs
from chipdb.store.view_catalogue import VALUES, catalogue

_TEXTS = pl.List(pl.String)
_TYPES: dict[str, pl.DataType] = {
    "text": pl.String(),
    "number": pl.Float64(),
    "integer": pl.Int64(),
    "truth": pl.Boolean(),
    "time": pl.Datetime("us", "UTC"),
    "list": _TEXTS,
    "json": pl.String(),
}
_BY_PYTHON_TYPE = {str: "text", float: "number", int: "integer", bool: "truth"}
_BATCH = 5_000
_INTERVAL = (*VALUES, "unit", "section", "flags")
_MADE_FROM = {
    "part": ("part_id", "position"),
    "parameter": ("key", "symbol", "name"),
    "conditions": ("own_conditions", "table_conditions"),
    "needs_review": ("flags",),
    "low": _INTERVAL,
    "high": _INTERVAL,
}
"""The stored columns behind each column of `parameters` that is not stored itself."""


def load_views(
    store: Store, names: Collection[str], only: Collection[str] | None = None
) -> dict[str, pl.DataFrame]:
    """The views of these names. Those of the catalogue all come from one snapshot.

    With `only`, the two large views leave out the columns that it does not name.
    """
    columns = {name: empty_view(name).columns for name in names}
    frames = {}
    with store.reading() as connection:
        for name in names:
            if name in _LARGE:
                columns[name] = [c for c in columns[name] if only is None or c in (*only, "part")]
                frames[name] = _LARGE[name](connection, columns[name])
            elif name in _STORED:
                frames[name] = _STORED[name](connection)
    if recorded := [name for name in names if name in _RECORDED]:
        runs = Runs(store).list(results=recorded != ["runs"])[::-1]
        frames |= {name: _from_records(name, _RECORDED[name](runs)) for name in recorded}
    return {name: _tidied(frames[name].select(columns[name])) for name in names}


def empty_view(name: str) -> pl.DataFrame:
    return pl.DataFrame(schema={c.name: _TYPES[c.type] for c in catalogue()[name].columns})


def _tidied(frame: pl.DataFrame) -> pl.DataFrame:
    """Absent text is NULL, and an absent list is empty."""
    return frame.with_columns(pl.col(pl.String).replace("", None), pl.col(_TEXTS).fill_null([]))


def _from_records(name: str, records: Iterable[Mapping[str, Any]]) -> pl.DataFrame:
    columns = catalogue()[name].columns
    rows = [
        [_json(record.get(c.name)) if c.type == "json" else record.get(c.name) for c in columns]
        for record in records
    ]
    return pl.DataFrame(rows, schema=empty_view(name).schema, orient="row")


def _json(value: object) -> str:
    """Absent is an empty object and not NULL, so that two views can be joined on it."""
    return json.dumps(value or {}, ensure_ascii=False)


def _fetch(connection: Connection, query: Select[Any]) -> pl.DataFrame:
    """In batches, and with JSON lists left for Polars to decode: Python objects cost the most."""
    lists = [c.name for c in query.selected_columns if isinstance(c.type, JSON)]
    columns = undecoded(query.selected_columns)
    schema = {c.name: _TYPES[_BY_PYTHON_TYPE[c.type.python_type]] for c in columns}
    batches = connection.execute(query.with_only_columns(*columns)).partitions(_BATCH)
    frames = (pl.DataFrame(list(zip(*b, strict=True)), schema, orient="col") for b in batches)
    frame = pl.concat([pl.DataFrame(schema=schema), *frames], rechunk=True)
    return frame.with_columns(pl.col(lists).str.json_decode(_TEXTS).fill_null([]))


def _of_current_parts(connection: Connection, query: Select[Any], *order: str) -> pl.DataFrame:
    """The records of `query` under their parts' names. Sorted here: the engines collate unalike."""
    parts = sql_tables.parts.c
    labels = select(parts.id.label("part_id"), parts.label.label("part")).where(parts.current)
    by_name = _fetch(connection, labels).sort(pl.col("part").str.to_lowercase()).with_row_index()
    return by_name.join(_fetch(connection, query), on="part_id").sort("index", *order)


def _parts(connection: Connection) -> pl.DataFrame:
    parts = sql_tables.parts
    names = ("family", "vendor", "kinds", "packages", "order_codes", "markings")
    query = select(
        parts.c.id.label("part_id"), *parts.c[names], sql_tables.readings.c.sha256.label("document")
    )
    frame = _of_current_parts(connection, query.join_from(parts, sql_tables.readings))
    return frame.with_columns(package=pl.col("packages").list.join(", "))


def _parameters(connection: Connection, columns: Collection[str]) -> pl.DataFrame:
    stored = sql_tables.parameters.c
    needed = tuple({source for name in columns for source in _MADE_FROM.get(name, [name])})
    frame = _of_current_parts(connection, select(*stored[needed]).where(stored.live), "position")
    made: dict[str, pl.Expr | pl.Series] = {}
    if "parameter" in columns:
        made["parameter"] = pl.coalesce("key", pl.col("symbol", "name").replace("", None))
    if "conditions" in columns:
        texts = map(cache(with_defaults), frame["own_conditions"], frame["table_conditions"])
        made["conditions"] = pl.Series(list(texts), dtype=pl.String)
    if "needs_review" in columns:
        made["needs_review"] = pl.col("flags").list.contains(Flag.NEEDS_REVIEW.value)
    if "low" in columns or "high" in columns:
        swapped = _ordered_by_magnitude(frame)
        made["low"] = pl.when(swapped).then("max").otherwise("min")
        made["high"] = pl.when(swapped).then("min").otherwise("max")
    return frame.with_columns(**made)


def _ordered_by_magnitude(frame: pl.DataFrame) -> pl.Series:
    """Where `Row.interval` swaps the limits. Only negative or falling values need be asked."""
    first, last = pl.coalesce(VALUES), pl.coalesce(VALUES[::-1])
    asked = frame.with_row_index("at").filter((first < 0) | (first > last))
    swapped = [False] * frame.height
    for at, low, typical, high, unit, section, flags in asked.select("at", *_INTERVAL).iter_rows():
        row = Row(min=low, typ=typical, max=high, unit=unit, section=Section(section), flags=flags)
        swapped[at] = row.interval != (low, high)
    return pl.Series(swapped, dtype=pl.Boolean)


def _wide(connection: Connection, columns: Collection[str]) -> pl.DataFrame:
    marks = {basis.value: pl.col("basis") == basis for basis in (Basis.INHERITED, Basis.DERIVED)}
    marks |= {name: pl.col(name) for name in ("in_doubt", "ambiguous")}
    keys = [key for key in vocabulary().terms if any(f"{key}_{v}" in columns for v in VALUES)]
    rows = _row_per_key(connection, None if marks.keys() & set(columns) else keys)
    lists = rows.group_by("part_id").agg(
        pl.col("key").filter(mark).sort().alias(name) for name, mark in marks.items()
    )
    usable = rows.filter(~pl.col("ambiguous"), ~pl.col("in_doubt"))
    values = usable.pivot(on="key", on_columns=keys, index="part_id", values=VALUES)
    names = {f"{column}_{key}": f"{key}_{column}" for key in keys for column in VALUES}
    wide = _parts(connection).join(lists, on="part_id", how="left")
    return wide.join(values.rename(names), on="part_id", how="left").sort("index")


def _row_per_key(connection: Connection, keys: Collection[str] | None) -> pl.DataFrame:
    """For each part and key its one row, that of the electrical table before any other."""
    stored = sql_tables.parameters.c
    names = ("part_id", "position", "key", "section", *VALUES, "unit", "basis", "flags")
    keyed = stored.key.is_not(None) if keys is None else stored.key.in_(keys)
    rows = _fetch(connection, select(*stored[names]).where(stored.live, keyed))
    flagged = pl.col("flags").list.contains
    absent = pl.coalesce(VALUES).is_null()
    unread = flagged(Flag.TOLERANCE) | absent & (flagged(Flag.RELATIVE) | flagged(Flag.UNREAD_CELL))
    rows = rows.filter(~absent | unread).sort("position")
    electrical = pl.col("section") == Section.ELECTRICAL
    rows = rows.filter(electrical | ~electrical.any().over("part_id", "key"))
    units = {key: term.unit for key, term in vocabulary().terms.items()}
    unit = pl.col("unit").str.replace(
        "^%[×*]?[VI][^/]*$", "%"
    )  # a share of VIN is a percentage too
    doubted = flagged(Flag.NEEDS_REVIEW) | unread
    return (
        rows.with_columns(in_doubt=doubted | unit.ne_missing(pl.col("key").replace(units)))
        .unique(["part_id", "key", *VALUES, "unit"], keep="first", maintain_order=True)
        .with_columns(ambiguous=pl.len().over("part_id", "key") > 1)
        .unique(["part_id", "key"], keep="first", maintain_order=True)
    )


def _conditions(connection: Connection) -> pl.DataFrame:
    conditions = sql_tables.conditions
    query = select(conditions).join(sql_tables.parameters).where(sql_tables.parameters.c.live)
    return _of_current_parts(connection, query, "position", "number").rename({"name": "quantity"})


def _pins(connection: Connection) -> pl.DataFrame:
    query = select(*(column for column in sql_tables.pins.c if column.name != "box"))
    return _of_current_parts(connection, query, "position")


def _documents(connection: Connection) -> pl.DataFrame:
    readings, parts = sql_tables.readings, sql_tables.parts
    query = select(
        readings.c.sha256.label("document"),
        readings.c.file_name.label("file"),
        *readings.c["revision", "time", "extractor"],
        exists().where(parts.c.reading_id == readings.c.id, parts.c.current).label("is_current"),
        sql_tables.documents.c.content.is_not(None).label("has_content"),
    ).join_from(readings, sql_tables.documents)
    records = connection.execute(query.where(readings.c.latest).order_by(readings.c.id))
    return _from_records("documents", (r._asdict() | {"ingested": in_utc(r.time)} for r in records))


def _corrections(connection: Connection) -> pl.DataFrame:
    parts = sql_tables.parts.c
    query = select(parts.lineage, parts.label).order_by(parts.current, parts.id)
    labels = {head.lineage: head.label for head in connection.execute(query)}
    records = []
    for correction in sorted(all_corrections(connection), key=lambda made: made.time):
        row = correction.after or correction.before or Row()
        sides = {"old": correction.before, "new": correction.after}
        records.append(
            {name: getattr(correction, name) for name in ("reason", "author", "time", "document")}
            | {"part": labels.get(correction.lineage), "action": correction.action.value}
            | {"parameter": row.key or row.symbol or row.name, "unit": row.unit}
            | {f"{s}_{v}": getattr(side, v, None) for s, side in sides.items() for v in VALUES}
        )
    return _from_records("corrections", records)


def _run_fields(run: Run) -> dict[str, object]:
    plain = ("message", "started", "finished", "seed", "version", "documents", "study")
    named = {"run": run.id, "title": run.study.get("title"), "status": run.status.value}
    return named | {name: getattr(run, name) for name in plain}


_LARGE = {"parameters": _parameters, "wide": _wide}
_STORED: dict[str, Callable[[Connection], pl.DataFrame]] = {
    "parts": _parts,
    "conditions": _conditions,
    "pins": _pins,
    "documents": _documents,
    "corrections": _corrections,
}
_RECORDED: dict[str, Callable[[list[Run]], Iterable[Mapping[str, Any]]]] = {
    "runs": lambda runs: map(_run_fields, runs),
    "results": lambda runs: ({**row, "run": run.id} for run in runs for row in run.summary),
    "statistics": lambda runs: ({**row, "run": run.id} for run in runs for row in run.statistics),
}
