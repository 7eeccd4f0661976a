"""Which database a user means."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from sqlalchemy import URL, make_url
from sqlalchemy.exc import ArgumentError

from chipdb.store.errors import DatabaseError

_EXAMPLE = "give a file, or a URL such as postgresql://user:password@host/chipdb"


@dataclass(frozen=True, slots=True)
class Location:
    """A SQLite file or a PostgreSQL URL. As text it is safe to print."""

    path: Path | None = None
    url: URL | None = field(default=None, repr=False)
    is_default: bool = False

    def __str__(self) -> str:
        if self.url is None:
            return str(self.path)
        secrets = [name for name in self.url.query if "password" in name.lower()]
        return self.url.difference_update_query(secrets).render_as_string(hide_password=True)


def locate(db: str | os.PathLike[str] | None) -> Location:
    """`db`, else `CHIPDB_DB`, else the file in the user's data folder."""
    named = os.fspath(db or os.environ.get("CHIPDB_DB", ""))
    if not named:
        from platformdirs import user_data_path

        return Location(user_data_path("chipdb", appauthor=False) / "chipdb.db", is_default=True)
    if "://" in named or named.startswith(("postgres:", "postgresql:")) or "password=" in named:
        return _from_url(named)
    return Location(Path(os.path.expanduser(named)))


def _from_url(text: str) -> Location:
    # No message here repeats the text: in a URL that does not parse, a password could be anywhere.
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise DatabaseError(f"the database URL is malformed; {_EXAMPLE}") from None
    if url.get_backend_name() == "sqlite" and url.database not in (None, "", ":memory:"):
        return Location(Path(url.database or ""))
    if url.get_backend_name() not in ("postgres", "postgresql"):
        raise DatabaseError(f"cannot use this {url.get_backend_name()} URL; {_EXAMPLE}")
    if "@" in f"{url.host}{url.database}":
        raise DatabaseError("the database URL has a second @; in a password, write @ as %40")
    return Location(url=url)
