"""Locks that die with their process: how a run that goes on is told from one that was cut off.

On PostgreSQL a lease is an advisory lock. On SQLite it is a lock on an empty database beside the
real one, which works wherever SQLite does.
"""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from sqlalchemy import func, select

from chipdb.store.connections import Store


@contextmanager
def held(store: Store, lease: str) -> Iterator[None]:
    """Hold `lease`, a number in hexadecimal. The block may end in another thread."""
    if store.location.url:
        connection = store.engine.connect()
        connection.detach()  # so that closing it ends the session, and with it the lock
        with closing(connection):
            connection.execute(select(func.pg_advisory_lock(int(lease, 16))))
            connection.commit()
            yield
        return
    path = _file(store, lease)
    try:
        with closing(sqlite3.connect(path, check_same_thread=False)) as lock:
            lock.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
            yield
    finally:
        path.unlink(missing_ok=True)


def is_held(store: Store, lease: str) -> bool:
    if store.location.url:
        with store.reading() as connection:
            free = func.pg_try_advisory_xact_lock_shared(int(lease, 16))
            return not connection.scalar(select(free))
    path = _file(store, lease)
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True, timeout=0)) as probe:
            probe.execute("PRAGMA schema_version")
    except sqlite3.OperationalError as error:
        return error.sqlite_errorname == "SQLITE_BUSY"
    with suppress(OSError):
        path.unlink()  # left behind by a process that was killed
    return False


def _file(store: Store, lease: str) -> Path:
    assert store.location.path is not None
    return Path(f"{store.location.path.resolve()}-run-{lease}")
