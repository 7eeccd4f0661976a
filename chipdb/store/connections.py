"""Connections and transactions, alike on SQLite and PostgreSQL.

Readers see one snapshot and never wait. Writers take turns, so whatever a writer has read stays
true until it commits.
"""

import os
import sqlite3
import time
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, NullPool, QueuePool, create_engine, func, select
from sqlalchemy.exc import DBAPIError

from chipdb.core.errors import ChipdbError, MissingExtraError
from chipdb.store.errors import explained
from chipdb.store.location import Location

PATIENCE = 120.0
"""Seconds that a writer waits for its turn."""

_WRITE_LOCK = int.from_bytes(b"chipdb")


class Store:
    """One database, whose format `chipdb.store.schema` has yet to check."""

    def __init__(self, location: Location) -> None:
        self.location = location
        self.engine = _postgresql(location.url) if location.url else _sqlite(location)
        # Closing the last connection folds SQLite's log back into the one file.
        weakref.finalize(self, self.engine.dispose)

    def close(self) -> None:
        self.engine.dispose()

    @contextmanager
    def connection(self) -> Iterator[Connection]:
        """A connection, with the driver's errors put into words."""
        try:
            with self.engine.connect() as connection:
                yield connection
        except DBAPIError as error:
            raise explained(error.orig or error, str(self.location)) from None
        except sqlite3.Error as error:
            raise explained(error, str(self.location)) from None
        except UnicodeEncodeError as error:
            raise ChipdbError(f"{error.object[:60]!a} is not valid Unicode text") from None

    @contextmanager
    def reading(self) -> Iterator[Connection]:
        with self.connection() as connection:
            if self.location.url:
                connection.execution_options(isolation_level="REPEATABLE READ")
            else:
                connection.exec_driver_sql("BEGIN")
            yield connection

    @contextmanager
    def writing(self, *, foreign_keys: bool = True, erasing: bool = False) -> Iterator[Connection]:
        """One transaction, committed if the block ends without error.

        With `erasing`, no trace of what it deletes stays in a SQLite file or its log.
        """
        with self.connection() as connection:
            if self.location.url:
                connection.exec_driver_sql(f"SET LOCAL lock_timeout = {PATIENCE * 1000:.0f}")
                connection.execute(select(func.pg_advisory_xact_lock(_WRITE_LOCK)))
            else:
                connection.exec_driver_sql(f"PRAGMA foreign_keys = {foreign_keys:d}")
                connection.exec_driver_sql("BEGIN IMMEDIATE")
            yield connection
            connection.commit()
            if erasing and self.location.path:
                connection.exec_driver_sql("VACUUM")
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    def use_write_ahead_log(self) -> None:
        """Let readers of a new SQLite file go on while someone writes. The file remembers this."""
        deadline = time.monotonic() + PATIENCE
        with self.connection() as connection:
            while True:
                try:
                    connection.exec_driver_sql("PRAGMA journal_mode = WAL")
                    return
                except DBAPIError as error:  # this one statement does not wait for a lock
                    if "locked" not in str(error.orig) or time.monotonic() > deadline:
                        raise
                    time.sleep(0.01)


def _sqlite(location: Location) -> Engine:
    assert location.path is not None
    connect = partial(_open_file, path := location.path.resolve())
    if _is_frozen(path):
        # Its owner may yet write to it, and an immutable connection would never notice.
        return create_engine("sqlite://", creator=connect, poolclass=NullPool)
    return create_engine("sqlite://", creator=connect, poolclass=QueuePool, max_overflow=-1)


def _is_frozen(path: Path) -> bool:
    return path.exists() and not os.access(path.parent, os.W_OK)


def _open_file(path: Path) -> sqlite3.Connection:
    # Even a reader makes files beside the database, unless it is told that nothing can change.
    options = (
        "?mode=ro&immutable=1" if _is_frozen(path) and not Path(f"{path}-wal").exists() else ""
    )
    return sqlite3.connect(
        path.as_uri() + options,
        uri=True,
        timeout=PATIENCE,
        isolation_level=None,  # we say BEGIN ourselves: the driver would not before a SELECT or DDL
        check_same_thread=False,
    )


def _postgresql(url: URL) -> Engine:
    url = url.set(drivername="postgresql+psycopg", query={"connect_timeout": "10", **url.query})
    try:
        return create_engine(
            url,
            isolation_level="READ COMMITTED",  # a writer must see what was done while it waited
            client_encoding="utf8",
            pool_pre_ping=True,
            max_overflow=-1,
        )
    except ImportError:
        raise MissingExtraError("a PostgreSQL database", "postgres") from None
