"""Recorded yield runs."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import ExitStack, suppress
from dataclasses import asdict, dataclass, replace
from datetime import UTC, datetime
from enum import StrEnum
from typing import Any, Self

from sqlalchemy import Connection, Select, func, select

from chipdb.core.errors import ChipdbError, NotFoundError
from chipdb.core.version import VERSION
from chipdb.store import leases
from chipdb.store.codec import in_utc
from chipdb.store.connections import Store
from chipdb.store.errors import DatabaseError
from chipdb.store.history.entries import SavedRun
from chipdb.store.sql_tables import runs

Data = Mapping[str, Any]

_AS_JSON = ("study", "documents", "summary", "statistics")
_TIMES = ("started", "finished")
_CUT_OFF = "cut off: the process that ran it has ended"


class Status(StrEnum):
    RUNNING = "running"
    DONE = "done"
    FAILED = "failed"


@dataclass(frozen=True, slots=True, kw_only=True)
class Run:
    """A yield run, with all that is needed to repeat it."""

    id: int
    started: datetime
    finished: datetime | None
    status: Status
    message: str
    study: Data
    seed: int
    version: str
    documents: Mapping[str, str]
    """The SHA-256 of the document behind each part."""
    summary: tuple[Data, ...]
    statistics: tuple[Data, ...]
    has_report: bool


class Recording:
    """A run under way. Leaving its `with` block without `finish` marks it failed."""

    def __init__(self, store: Store, run_id: int, lease: ExitStack) -> None:
        self.id = run_id
        self._store, self._lease, self._ended = store, lease, False

    def finish(
        self, summary: Sequence[Data], statistics: Sequence[Data], report: str | None = None
    ) -> None:
        self._end(Status.DONE, summary=list(summary), statistics=list(statistics), report=report)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, error: BaseException | None, traceback: object) -> None:
        # If the database is what failed, dropping the lease still marks the run.
        with self._lease, suppress(DatabaseError):
            if not self._ended:
                self._end(Status.FAILED, message=str(error or "") or "interrupted")

    def _end(self, status: Status, **columns: object) -> None:
        with self._store.writing() as connection:
            this = runs.update().where(runs.c.id == self.id)
            connection.execute(this.values(status=status, finished=datetime.now(UTC), **columns))
        self._ended = True
        self._lease.close()


class Runs:
    """The runs of one database."""

    def __init__(self, store: Store) -> None:
        self._store = store

    def start(self, study: Data, seed: int, documents: Mapping[str, str]) -> Recording:
        lease = os.urandom(7).hex()
        columns = {
            "started": datetime.now(UTC),
            "status": Status.RUNNING,
            "message": "",
            "version": VERSION,
            "seed": str(seed),
            "lease": lease,
            "study": dict(study),
            "documents": dict(documents),
        }
        with ExitStack() as stack:
            with self._store.writing() as connection:
                # Writers take turns, so the last id is ours. SQLite has RETURNING only from 3.35.
                connection.execute(runs.insert(), columns)
                run_id = connection.execute(select(func.max(runs.c.id))).scalar_one()
                stack.enter_context(leases.held(self._store, lease))
            return Recording(self._store, run_id, stack.pop_all())

    def get(self, run_id: int) -> Run:
        found = self._read(_query(results=True).where(runs.c.id == _in_range(run_id)))
        if not found:
            raise NotFoundError(f"no run has the number {run_id}")
        return found[0]

    def count(self) -> int:
        with self._store.reading() as connection:
            return connection.execute(select(func.count()).select_from(runs)).scalar_one()

    def report(self, run_id: int) -> str | None:
        self.get(run_id)
        with self._store.reading() as connection:
            html: str | None = connection.scalar(select(runs.c.report).where(runs.c.id == run_id))
        return html

    def _read(self, query: Select[Any]) -> list[Run]:
        with self._store.reading() as connection:
            records = connection.execute(query).all()
        running = [record for record in records if record.status == Status.RUNNING]
        dropped = {record.id for record in running if not leases.is_held(self._store, record.lease)}
        if dropped:  # a run drops its lease only after it has written its end, so look again
            with self._store.reading() as connection:
                records = connection.execute(query).all()
        return [
            replace(run, status=Status.FAILED, message=_CUT_OFF)
            if run.id in dropped and run.status == Status.RUNNING
            else run
            for run in map(_run, records)
        ]

    def list(self, limit: int | None = None, offset: int = 0, results: bool = False) -> list[Run]:
        """Newest first. Summary and statistics are filled in only with `results`."""
        return self._read(_query(results).order_by(runs.c.id.desc()).limit(limit).offset(offset))


def _in_range(run_id: int) -> int:
    """A number that no column can hold matches no run."""
    return run_id if 0 < run_id < 2**31 else 0


def _query(results: bool) -> Select[Any]:
    left_out = ("report",) if results else ("report", "summary", "statistics")
    columns = (column for column in runs.c if column.name not in left_out)
    return select(*columns, runs.c.report.is_not(None).label("has_report"))


def _run(record: Any) -> Run:
    return Run(
        id=record.id,
        started=in_utc(record.started),
        finished=record.finished and in_utc(record.finished),
        status=Status(record.status),
        message=record.message,
        study=record.study,
        seed=int(record.seed),
        version=record.version,
        documents=record.documents,
        summary=tuple(getattr(record, "summary", None) or ()),
        statistics=tuple(getattr(record, "statistics", None) or ()),
        has_report=record.has_report,
    )


def saved_runs(connection: Connection) -> list[SavedRun]:
    """The runs that have ended, oldest first."""
    query = select(runs).where(runs.c.status != Status.RUNNING).order_by(runs.c.id)
    found = []
    for record in connection.execute(query):
        columns = {name: value for name, value in record._asdict().items() if name != "lease"}
        columns |= {name: json.dumps(columns[name], ensure_ascii=False) for name in _AS_JSON}
        columns |= {name: columns[name] and in_utc(columns[name]) for name in _TIMES}
        found.append(SavedRun(**columns))
    return found


def add_runs(connection: Connection, saved: Sequence[SavedRun]) -> None:
    """Add those that are not here yet, under the next free numbers."""
    present = {
        (in_utc(at), seed) for at, seed in connection.execute(select(*runs.c["started", "seed"]))
    }
    for run in (run for run in saved if (run.started, run.seed) not in present):
        columns = {name: value for name, value in asdict(run).items() if name != "id"}
        columns |= {name: columns[name] and in_utc(columns[name]) for name in _TIMES}
        try:
            columns |= {name: json.loads(columns[name]) for name in _AS_JSON}
            _check_saved(columns)
        except (ValueError, RecursionError) as error:
            raise ChipdbError(f"run {run.id} of the archive is damaged: {error}") from None
        connection.execute(runs.insert(), columns | {"lease": "0"})


def _check_saved(columns: Data) -> None:
    Status(columns["status"]), int(columns["seed"])
    tables = [columns["summary"] or [], columns["statistics"] or []]
    if not all(isinstance(table, list) for table in tables):
        raise ValueError("its results are no lists")
    records = (columns["study"], columns["documents"], *tables[0], *tables[1])
    if not all(isinstance(record, dict) for record in records):
        raise ValueError("its study or a result is no table of fields")
