"""Opening a database: tell its format, create it, or back it up and upgrade it."""

import logging
import sqlite3
import tempfile
import threading
import weakref
from contextlib import closing
from datetime import UTC, datetime
from importlib.resources import files
from pathlib import Path
from typing import cast

from sqlalchemy import Column, Connection, MetaData, String, Table, inspect, select

from chipdb.core.version import VERSION
from chipdb.files.disk import written_whole
from chipdb.store import sql_tables
from chipdb.store.connections import Store, is_frozen
from chipdb.store.errors import DatabaseError
from chipdb.store.location import Location

FORMATS = ("chipdb_0001", "chipdb_0002")
"""The revisions in `migrations/`, oldest first. Listed here so that opening needs no Alembic."""

_log = logging.getLogger("chipdb")
_stamp = Table("alembic_version", MetaData(), Column("version_num", String(32), primary_key=True))
_alembic_in_use = threading.Lock()  # Alembic keeps its context in module globals


def open_store(location: Location, *, create: bool, bundled: bool, library: bool = False) -> Store:
    """The database, in today's format. One that is not there is made only with `create`."""
    _prepare_path(location, creating=create)
    store = Store(location)
    with store.reading() as connection:
        found = _format(connection, location)
    if found == FORMATS[-1]:
        return store
    if found is None and not create:
        raise _missing(location)
    if found and location.path and is_frozen(location.path.resolve()):
        return _upgraded_copy(store)
    if found is None and location.path:
        store.use_write_ahead_log()
    # SQLite alters a table by copying it and dropping the old one, which foreign keys would forbid.
    with store.writing(foreign_keys=found is None) as connection:
        found = _format(connection, location)  # another process may have been quicker
        if found is None:
            _create(connection, bundled, library)
        elif found != FORMATS[-1]:
            _back_up(connection, location, f"{found}_{datetime.now(UTC):%Y%m%d_%H%M%S_%f}")
            migrate(connection)
            _log.warning(
                "%s is upgraded, after a backup. To bring its parts up to date as well, run "
                "chipdb init and chipdb ingest --stored",
                location,
            )
    return store


def _upgraded_copy(old: Store) -> Store:
    """A read-only file of an older format is read through a copy, which goes with its store."""
    folder = tempfile.TemporaryDirectory(prefix="chipdb-", ignore_cleanup_errors=True)
    path = Path(folder.name, "upgraded.db")
    with old.connection() as connection, closing(sqlite3.connect(path)) as copy:
        cast(sqlite3.Connection, connection.connection.driver_connection).backup(copy)
    with (
        closing(Store(Location(path))) as scratch,
        scratch.writing(foreign_keys=False) as connection,
    ):
        migrate(connection)
    store = Store(old.location, stand_in=path)
    weakref.finalize(store, folder.cleanup)
    return store


def _create(connection: Connection, bundled: bool, library: bool) -> None:
    """Tables and parts in one transaction, so that nobody sees a database half made."""
    from chipdb.store.bundled import add_bundled
    from chipdb.store.library import add_library

    sql_tables.metadata.create_all(connection)
    _stamp.create(connection)
    connection.execute(_stamp.insert().values(version_num=FORMATS[-1]))
    if bundled:
        add_bundled(connection)
    if library:
        add_library(connection)


def _prepare_path(location: Location, *, creating: bool) -> None:
    if location.path is None:
        return
    try:
        if location.path.is_dir():
            raise DatabaseError(f"{location} is a folder; name a file in it, such as chips.db")
        if creating:
            location.path.parent.mkdir(parents=True, exist_ok=True)
        elif not location.path.exists():
            raise _missing(location)
    except OSError as error:
        raise DatabaseError(f"cannot open {location}: {error.strerror}") from error


def _missing(location: Location) -> DatabaseError:
    return DatabaseError(f"no database at {location}; create it with: chipdb init --db {location}")


def _format(connection: Connection, location: Location) -> str | None:
    """The revision of one of our databases, or None for a blank one."""
    present = inspect(connection).get_table_names()
    if not present:
        return None
    found = connection.scalar(select(_stamp)) if _stamp.name in present else None
    if found in FORMATS:
        return str(found)
    if found and (found.startswith("chipdb_") or {"readings", "parameters"} <= set(present)):
        raise DatabaseError(
            f"{location} was written by a newer release than chipdb {VERSION} (format {found}); "
            "upgrade chipdb to open it"
        )
    raise DatabaseError(f"{location} is not a chipdb database: it holds another program's tables")


def _back_up(connection: Connection, location: Location, stamp: str) -> None:
    """Copy a file beside itself, or a server's tables into a schema of their own."""
    if path := location.path:
        with (
            written_whole(path.with_name(f"{path.name}.{stamp}.backup")) as scratch,
            closing(sqlite3.connect(path)) as source,
            closing(sqlite3.connect(scratch)) as copy,
        ):
            source.backup(copy)
        return
    quote = connection.dialect.identifier_preparer.quote
    schema = quote(f"backup_{stamp}")
    connection.exec_driver_sql(f"CREATE SCHEMA {schema}")
    for table in map(quote, inspect(connection).get_table_names()):
        connection.exec_driver_sql(f"CREATE TABLE {schema}.{table} AS TABLE {table}")


def migrate(connection: Connection) -> None:
    """Run the migrations that are due, inside the caller's transaction."""
    from alembic import command
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(files("chipdb.migrations")).replace("%", "%%"))
    with _alembic_in_use:
        command.upgrade(config, "head")
