"""Connections and transactions, alike on SQLite and PostgreSQL.

Readers see one snapshot and never wait. Writers take turns, so whatever a writer has read stays
true until it commits.
"""

import logging
import os
import sqlite3
import stat
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path

from sqlalchemy import URL, Connection, Engine, NullPool, QueuePool, create_engine, func, select
from sqlalchemy.exc import DBAPIError

from chipdb.core.errors import ChipdbError, MissingExtraError
from chipdb.store.errors import LOCKED, DatabaseError, explained
from chipdb.store.location import Location

PATIENCE = 120.0
"""Seconds that a writer waits for its turn."""

_log = logging.getLogger("chipdb")
_UNNOTICED = 2.0  # seconds of waiting that need no word
_WRITE_LOCK = int.from_bytes(b"chipdb")


class Store:
    """One database, whose format `chipdb.store.schema` has yet to check."""

    def __init__(self, location: Location, *, stand_in: Path | None = None) -> None:
        """A `stand_in` is read in place of the file, and nothing can be written."""
        self.location = location
        self.engine = _postgresql(location.url) if location.url else _sqlite(location, stand_in)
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
                lock = select(func.pg_try_advisory_xact_lock(_WRITE_LOCK))
                self._wait_for(lambda: bool(connection.scalar(lock)))
            else:
                connection.exec_driver_sql(f"PRAGMA foreign_keys = {foreign_keys:d}")
                self._wait_for(partial(_got_lock, connection, "BEGIN IMMEDIATE"))
            yield connection
            connection.commit()
            if erasing and self.location.path:
                connection.exec_driver_sql("VACUUM")
                connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")

    def use_write_ahead_log(self) -> None:
        """Let readers of a new SQLite file go on while someone writes. The file remembers this."""
        with self.connection() as connection:
            self._wait_for(partial(_got_lock, connection, "PRAGMA journal_mode = WAL"))

    def _wait_for(self, got_lock: Callable[[], bool]) -> None:
        """Wait here and not in the driver, which would be silent and deaf to Ctrl-C."""
        start, has_told = time.monotonic(), False
        while not got_lock():
            waited = time.monotonic() - start
            if waited > PATIENCE:
                raise DatabaseError(LOCKED.format(self.location))
            if waited > _UNNOTICED and not has_told:
                _log.info("waiting for another program that writes to %s", self.location)
                has_told = True
            time.sleep(0.01)


def _got_lock(connection: Connection, statement: str) -> bool:
    connection.exec_driver_sql("PRAGMA busy_timeout = 0")
    try:
        connection.exec_driver_sql(statement)
    except DBAPIError as error:
        if "locked" not in str(error.orig):
            raise
        return False
    finally:
        if not connection.invalidated:  # as it is after Ctrl-C
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {PATIENCE * 1000:.0f}")
    return True


def _sqlite(location: Location, stand_in: Path | None) -> Engine:
    assert location.path is not None
    connect = partial(_open_file, path := (stand_in or location.path).resolve(), bool(stand_in))
    if stand_in or is_frozen(path):
        # Its owner may yet write to it, and an immutable connection would never notice.
        return create_engine("sqlite://", creator=connect, poolclass=NullPool)
    _thaw_side_files(path)
    return create_engine("sqlite://", creator=connect, poolclass=QueuePool, max_overflow=-1)


def is_frozen(path: Path) -> bool:
    """A reader that cannot write the file would leave others beside it that nobody can write."""
    return path.exists() and not all(os.access(each, os.W_OK) for each in (path, path.parent))


def _thaw_side_files(path: Path) -> None:
    """SQLite gives them the file's mode, and keeps them as they are when that changes."""
    for side in (Path(f"{path}-wal"), Path(f"{path}-shm")):
        with suppress(OSError):
            mode = path.stat().st_mode
            if mode & ~side.stat().st_mode & stat.S_IWUSR:
                side.chmod(stat.S_IMODE(mode))


def _open_file(path: Path, unchanging: bool) -> sqlite3.Connection:
    # Even a reader makes files beside the database, unless it is told that nothing can change.
    unchanging = unchanging or (is_frozen(path) and not Path(f"{path}-wal").exists())
    options = "?mode=ro&immutable=1" if unchanging else ""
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
