"""The recorded yield runs. Listing them loads none of the numerical libraries."""

from chipdb.api.database import Database
from chipdb.api.results import Fields, Records
from chipdb.store.runs import Run

__all__ = ["Run", "get_run", "list_runs"]


def list_runs(db: Database, *, limit: int | None = None, offset: int = 0) -> Records[Run]:
    """Newest first, without their results: `get_run` has those."""
    return Records(db._runs.list(limit, offset), run_fields)


def get_run(db: Database, run: int) -> Run:
    """With its `summary` and `statistics`, as they were recorded."""
    return db._runs.get(run)


def run_fields(run: Run) -> Fields:
    return {
        "run": run.id,
        "started": run.started.isoformat(timespec="seconds"),
        "status": run.status.value,
        "message": run.message or None,
        "title": run.study.get("title") or None,
        "requirements": list(run.study.get("requirements", {}).values()),
        "samples": run.study.get("samples"),
        "seed": run.seed,
        "version": run.version,
        "documents": dict(run.documents),
    }
