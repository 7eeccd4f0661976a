"""What a database can refuse, in words that say what to do."""

from chipdb.core.errors import ChipdbError


class DatabaseError(ChipdbError):
    """The database is missing, locked, damaged, unreachable or not ours."""


class ReadOnlyError(DatabaseError):
    """The database can be read but not written."""


LOCKED = "{} is locked by another program; try again when that has finished"
_DAMAGED = "{} is damaged; restore a backup, or start a new one with chipdb init"
_FULL = "{} could not be written: the disk is full or refuses; nothing of this change was stored"
_READ_ONLY = "{} is read-only; ask for permission to write, or work on a copy"

# By the start of SQLite's error name or of PostgreSQL's SQLSTATE.
_MESSAGES = {
    "SQLITE_BUSY": LOCKED,
    "SQLITE_LOCKED": LOCKED,
    "55P03": LOCKED,
    "SQLITE_CORRUPT": _DAMAGED,
    "XX00": _DAMAGED,
    "SQLITE_NOTADB": "{} is not a chipdb database, or is damaged",
    "SQLITE_CANTOPEN": "cannot open {}: check that it is a file that you may read and write",
    "SQLITE_FULL": _FULL,
    "SQLITE_IOERR_WRITE": _FULL,
    "53100": _FULL,
    "SQLITE_READONLY": _READ_ONLY,
    "25006": _READ_ONLY,
    "42501": _READ_ONLY,
}


def explained(error: BaseException, database: str) -> DatabaseError:
    """The driver's `error` as ours. Its own text never holds the statement or a password."""
    code = getattr(error, "sqlite_errorname", None) or getattr(error, "sqlstate", None) or ""
    detail = " ".join(str(error).split("\n")[0].split())
    message = next((text for start, text in _MESSAGES.items() if code.startswith(start)), None)
    if message:
        kind = ReadOnlyError if message == _READ_ONLY else DatabaseError
        return kind(f"{message.format(database)} ({detail})")
    if "connection" in detail:
        return DatabaseError(f"cannot reach {database}: {detail}")
    return DatabaseError(f"{database} refused the request: {detail}")
