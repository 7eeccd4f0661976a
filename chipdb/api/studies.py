"""Yield studies: run one, record it, and repeat it."""

import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import replace
from threading import Event
from typing import Any, Self

from chipdb.api.database import Database
from chipdb.core.errors import ChipdbError, NotFoundError
from chipdb.core.records import Part
from chipdb.core.serial import from_data, to_data
from chipdb.core.version import VERSION
from chipdb.sims.models.building import EDITION
from chipdb.sims.models.roles import KINDS
from chipdb.sims.results import sentences, summaries
from chipdb.sims.results.counting import run_plan, total_boards
from chipdb.sims.results.result import YieldResult
from chipdb.sims.sampling.workers import CancelledError, cluster, threads
from chipdb.sims.study.definition import Study
from chipdb.sims.study.names import rows_meant
from chipdb.sims.study.plan import make_plan
from chipdb.spec import resolve
from chipdb.spec.statements import from_formula
from chipdb.store.errors import ReadOnlyError
from chipdb.store.parts import current_ids, heads_of
from chipdb.store.runs import Recording

__all__ = ["CancelledError", "Study", "YieldJob", "YieldResult", "run_yield"]

Progress = Callable[[int, int], None]
_Candidates = Mapping[str, Sequence[Part]]


def run_yield(
    db: Database,
    study: Study | str | os.PathLike[str] | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **changes: object,
) -> YieldResult:
    """Run and record a study, a study file or a bundled study. `changes` are keys of the file:

    run_yield(db, parts={"protector": "*"}, requirements=["protector.i_overcurrent > 5 A"], seed=1)
    """
    base = Study.load(study) if isinstance(study, str | os.PathLike) else study or Study()
    job = YieldJob(db, base.updated(**changes))
    return job.run(workers=workers, scheduler=scheduler, progress=progress)


class YieldJob:
    """A study that is checked and ready to run once, in this thread or in another."""

    def __init__(
        self, db: Database, study: Study, _parts: _Candidates | None = None, _edition: int = EDITION
    ) -> None:
        self._db, self._edition = db, _edition
        self._parts = _parts or {role: _candidates(db, study, role) for role in study.parts}
        self._plan = make_plan(study, self._parts, _edition)
        self._warnings = list(self._plan.warnings)
        if not _parts and _pairs_everything(study) and _library_names(db):
            self._warnings.append(
                "with * for several roles, the library's parts are left out; name one role's part"
                " to try them all for the other"
            )
        self._recording: Recording | None = None
        self._cancel = Event()

    @classmethod
    def repeating(cls, db: Database, run: int) -> Self:
        """A recorded run again: with its own study, seed, rows and models, whatever has changed."""
        recorded = db._runs.get(run)
        data = dict(recorded.study)
        then = {
            role: [from_data(Part, part, f"run {run}") for part in snapshots]
            for role, snapshots in data.pop("candidates", {}).items()
        }
        parts = {role: [*map(_whole, candidates)] for role, candidates in then.items()}
        edition = data.pop("edition", 1)
        job = cls(db, Study.from_data(data), parts, edition)
        if recorded.version != VERSION:
            job._warnings.append(f"run {run} was made by chipdb {recorded.version}")
        for role, candidates in then.items():
            changed = [part.name for part in candidates if job._has_changed(role, part)]
            job._warnings += [
                f"{name} has changed since run {run}; its old values are used" for name in changed
            ]
        return job

    @property
    def study(self) -> Study:
        """With its seed and its number of samples settled."""
        return self._plan.study

    @property
    def boards(self) -> int:
        """How many boards the job will count, over all combinations and distributions."""
        return total_boards(self._plan)

    def record(self) -> int:
        """Enter the run in the database as running, ahead of `run`, to learn its number."""
        if self._recording is None:
            snapshot: dict[str, Any] = {"title": "", "edition": self._edition, **self.study.data()}
            snapshot["candidates"] = {
                role: [to_data(self._essentials(part)) for part in parts]
                for role, parts in self._parts.items()
            }
            documents = {p.name: p.document.sha256 for ps in self._parts.values() for p in ps}
            self._recording = self._db._runs.start(snapshot, self._plan.sampling.seed, documents)
        return self._recording.id

    def cancel(self) -> None:
        """From any thread. `run` then raises `CancelledError`, and the run is marked failed."""
        self._cancel.set()

    def run(
        self,
        *,
        workers: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        keep_report: bool = False,
    ) -> YieldResult:
        """On `workers` threads, by default one a core, or on the Dask cluster at `scheduler`."""
        try:
            number = self.record()
        except ReadOnlyError:
            number = None
            self._warnings.append("the database is read-only, so this run is not recorded")
        with ExitStack() as stack:
            recording = self._recording and stack.enter_context(self._recording)
            if scheduler and workers is not None:
                raise ChipdbError("give workers or a scheduler, not both: a cluster has its own")
            pool = cluster(scheduler, self._cancel) if scheduler else threads(workers, self._cancel)
            found = run_plan(self._plan, stack.enter_context(pool), progress or (lambda *_: None))
            warnings = (*self._warnings, *sentences.warnings(found, self._plan.sampling))
            result = YieldResult(self._plan, found, tuple(dict.fromkeys(warnings)), number)
            if recording:
                page = result.report() if keep_report else None
                recording.finish(result.fields(), summaries.statistics(found), page)
        return result

    def _essentials(self, part: Part) -> Part:
        """As much of a part as a repeat needs. A scenario may read any of it."""
        if self.study.scenarios:
            return part
        keys = {name.key for name in self._plan.names if name.role}
        meant = {row for key in keys for row in rows_meant(part, key)}
        rows = tuple(row for row in part.rows if row.key or row in meant)
        return replace(part, rows=rows, pins=(), dimensions=())

    def _has_changed(self, role: str, recorded: Part) -> bool:
        try:
            now = self._db.part(recorded.name)
        except ChipdbError:
            return True
        if self.study.scenarios:
            return now.rows != recorded.rows
        keys = {name.key for name in self._plan.names if name.role == role}
        return any(rows_meant(now, key) != rows_meant(recorded, key) for key in keys)


def _whole(recorded: Part) -> Part:
    """The first release recorded a derived row without its inputs. It then stands by itself."""
    rows = (
        replace(row, notes=())
        if from_formula(row) and not resolve(recorded, row.key or "")
        else row
        for row in recorded.rows
    )
    return replace(recorded, rows=tuple(rows))


def _pairs_everything(study: Study) -> bool:
    """Over the whole library, that would be thousands of combinations."""
    return sum("*" in names for names in study.parts.values()) > 1


def _library_names(db: Database) -> set[str]:
    with db._store.reading() as connection:
        heads = heads_of(connection, current_ids(connection))
    return {head.label for head in heads if head.library is not None}


def _candidates(db: Database, study: Study, role: str) -> list[Part]:
    names = study.parts[role]
    with study.source.at("parts", role):
        if not role.isidentifier() or role == "board":
            raise ChipdbError(f"'{role}' cannot be a role; use one word, such as protector")
        named = [name for name in names if name != "*"]
        every = list(db.parts(kind=KINDS.get(role, role))) if "*" in names else []
        if _pairs_everything(study):
            shelved = _library_names(db)
            every = [part for part in every if part.name not in shelved]
        parts = [*(db.parts(*named) if named else ()), *every]
        if not parts:
            kinds = ", ".join(db.kinds())
            raise NotFoundError(
                f"no part is a {role}, so * finds none; the kinds are {kinds or 'none'}"
            )
    return list({part.name: part for part in parts}.values())
