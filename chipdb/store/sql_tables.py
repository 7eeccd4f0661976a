"""The tables. `docs/data-model.md` explains them; a change here needs a migration."""

from typing import Any

from sqlalchemy import (
    JSON,
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    ForeignKeyConstraint,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    false,
)

metadata = MetaData(
    naming_convention={
        "pk": "pk_%(table_name)s",
        "fk": "fk_%(table_name)s_%(referred_table_name)s",
        "ix": "ix_%(table_name)s_%(column_0_N_name)s",
    }
)

_JSON = JSON(none_as_null=True)  # an empty list is stored as NULL, which costs nothing to read


def _required(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind, nullable=False) for name in names]


def _optional(kind: Any, *names: str) -> list[Column[Any]]:
    return [Column(name, kind) for name in names]


def _item_of(owner: str) -> list[Column[Any]]:
    """The key of an item in one of a part's or a reading's lists."""
    return [
        Column(f"{owner}_id", ForeignKey(f"{owner}s.id"), primary_key=True),
        Column("position", Integer, primary_key=True, autoincrement=False),
    ]


def _place() -> list[Column[Any]]:
    return [*_optional(Integer, "page", "line"), Column("cell", Text), Column("box", _JSON)]


def _row() -> list[Column[Any]]:
    return [
        *_required(Text, "part", "section"),
        Column("key", Text),
        *_required(Text, "symbol", "name", "name_en", "own_conditions", "table_conditions"),
        *_optional(Double, "min", "typ", "max"),
        *_required(Text, "unit", "printed_min", "printed_typ", "printed_max", "printed_unit"),
        *_place(),
        *_required(Text, "basis"),
        *_optional(_JSON, "flags", "notes", "footnotes"),
    ]


documents = Table(
    "documents",
    metadata,
    Column("sha256", Text, primary_key=True),
    Column("content", LargeBinary),
)

readings = Table(
    "readings",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("sha256", ForeignKey("documents.sha256"), nullable=False, index=True),
    *_required(Text, "file_name", "extractor"),
    *_optional(Text, "revision", "part_option"),
    *_required(DateTime(timezone=True), "time"),
    *_required(Boolean, "latest"),
    Column("problems", _JSON),
    Column("library", Integer),  # its precedence there; NULL for a document of the user's own
)

printed_rows = Table("printed_rows", metadata, *_item_of("reading"), *_row())

parts = Table(
    "parts",
    metadata,
    Column("id", Integer, primary_key=True, autoincrement=False),
    Column("reading_id", ForeignKey("readings.id"), nullable=False),
    Column("lineage", Text, nullable=False, index=True),
    *_required(Integer, "rank"),
    *_required(Boolean, "current"),
    *_required(Text, "label", "name", "family"),
    Column("vendor", Text),
    *_optional(_JSON, "kinds", "packages", "order_codes", "markings", "former"),
    Column("original", _JSON),  # the facts as read, where a decision has changed one
    Index(None, "reading_id", "family"),
)

names = Table(
    "names",
    metadata,
    Column("folded", Text, primary_key=True),
    Column("role", Text, primary_key=True),
    Column("part_id", ForeignKey("parts.id"), primary_key=True, index=True),
)

parameters = Table(
    "parameters",
    metadata,
    *_item_of("part"),
    Column("as_read", Boolean, primary_key=True),
    *_required(Boolean, "live"),
    *_row(),
    Index(None, "key", "live"),
)

conditions = Table(
    "conditions",
    metadata,
    Column("part_id", Integer, primary_key=True),
    Column("position", Integer, primary_key=True),
    Column("as_read", Boolean, primary_key=True),
    Column("number", Integer, primary_key=True),
    *_required(Text, "name"),
    *_optional(Double, "low", "high"),
    *_required(Text, "unit", "text"),
    ForeignKeyConstraint(
        ["part_id", "position", "as_read"],
        ["parameters.part_id", "parameters.position", "parameters.as_read"],
    ),
)

pins = Table(
    "pins",
    metadata,
    *_item_of("part"),
    *_required(Text, "number", "name"),
    Column("package", Text),
    *_place(),
)

dimensions = Table(
    "dimensions",
    metadata,
    *_item_of("part"),
    *_required(Text, "symbol"),
    *_optional(Double, "min", "typ", "max"),
    *_required(Text, "unit"),
    *_place(),
)

lookups = Table(
    "lookups",
    metadata,
    *_item_of("part"),
    *_required(Text, "x_symbol", "x_unit", "y_symbol", "y_unit"),
    Column("points", _JSON),
    *_place(),
)

claims = Table(
    "claims",
    metadata,
    *_item_of("part"),
    *_required(Text, "key"),
    *_required(Double, "value"),
    *_place(),
)

traits = Table("traits", metadata, *_item_of("part"), *_required(Text, "name", "value"), *_place())

corrections = Table(
    "corrections",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("lineage", Text, nullable=False, index=True),
    Column("document", ForeignKey("documents.sha256"), nullable=False),
    *_required(Text, "row_id", "action", "reason", "author"),
    *_required(DateTime(timezone=True), "time"),
    *_optional(_JSON, "read", "before", "after"),
    Column("unsettled", Boolean, nullable=False, server_default=false()),
)

decisions = Table(
    "decisions",
    metadata,
    Column("id", Integer, primary_key=True),
    Column("lineage", Text, nullable=False, index=True),
    Column("document", ForeignKey("documents.sha256"), nullable=False),
    *_required(Text, "topic", "reason", "author"),
    *_required(DateTime(timezone=True), "time"),
    *_required(Boolean, "unsettled"),
    *_optional(_JSON, "before", "after"),
)

runs = Table(
    "runs",
    metadata,
    Column("id", Integer, primary_key=True),
    *_required(DateTime(timezone=True), "started"),
    Column("finished", DateTime(timezone=True)),
    *_required(Text, "status", "message", "version"),
    *_required(Text, "seed"),  # a seed can be wider than any integer column
    *_required(Text, "lease"),
    *_optional(_JSON, "study", "documents", "summary", "statistics"),
    Column("report", Text),
)
