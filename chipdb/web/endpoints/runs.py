"""Yield runs."""

from typing import Annotated, Any

from fastapi import APIRouter, Body
from fastapi.responses import HTMLResponse

from chipdb.api.results import Fields
from chipdb.api.runs import Run, list_runs, run_fields
from chipdb.core.errors import NotFoundError
from chipdb.sims.study.definition import Study
from chipdb.web.endpoints import schemas
from chipdb.web.endpoints.answers import Json, Paged
from chipdb.web.service import Db, Service, Shared

router = APIRouter()

REPORT_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; style-src 'unsafe-inline'; img-src data:; "
    "form-action 'none'; base-uri 'none'; frame-ancestors 'none'; sandbox"
}
"""An offline page has its styles and pictures inside it."""

_EXAMPLE = {
    "parts": {"charger": "SUM6066", "protector": "XR9012"},
    "requirements": ["protector.v_overcharge > charger.v_float"],
    "samples": 1000,
}


@router.post("/runs", status_code=202, response_model=schemas.Run)
def start(service: Shared, study: Annotated[dict[str, Any], Body(examples=[_EXAMPLE])]) -> Json:
    """Check a study and start it. The body has the keys of a study file."""
    return _started(service, service.runner.start(Study.from_data(study)))


@router.get("/runs", response_model=list[schemas.Run])
def runs(service: Shared, page: Paged) -> Json:
    """The recorded runs, newest first."""
    found = list_runs(service.db, limit=page.limit, offset=page.offset)
    return page.showing([_fields(service, run) for run in found], service.db._runs.count())


@router.get("/runs/{run}", response_model=schemas.Run)
def run(service: Shared, run: int) -> Json:
    """A run's status and progress."""
    return Json(_fields(service, service.db._runs.get(run)))


@router.get("/runs/{run}/results", response_model=list[schemas.Result])
def results(db: Db, page: Paged, run: int) -> Json:
    """The summary of a run that is done."""
    return page.onto(_done(db._runs.get(run)).summary)


@router.get("/runs/{run}/report", response_class=HTMLResponse)
def report(db: Db, run: int) -> HTMLResponse:
    """The report, as one page that also opens offline."""
    if (page := db._runs.report(_done(db._runs.get(run)).id)) is None:
        raise NotFoundError(f"run {run} was not made by a server and kept no report; repeat it")
    return HTMLResponse(page, headers=REPORT_HEADERS)


@router.post("/runs/{run}/repeat", status_code=202, response_model=schemas.Run)
def repeat(service: Shared, run: int) -> Json:
    """Run it again, with the same seed and the rows of that time."""
    return _started(service, service.runner.start(run))


@router.post("/runs/{run}/cancel", status_code=202, response_model=schemas.Run)
def cancel(service: Shared, run: int) -> Json:
    """Stop a run. It then shows as failed."""
    found = service.db._runs.get(run)
    service.runner.cancel(run)
    return Json(_fields(service, found), 202)


def _done(run: Run) -> Run:
    if run.status != "done":
        why = f"failed: {run.message}" if run.message else "is still running"
        raise NotFoundError(f"there are no results, as run {run.id} {why}")
    return run


def _started(service: Service, number: int) -> Json:
    fields = _fields(service, service.db._runs.get(number))
    return Json(fields, 202, {"Location": f"/api/runs/{number}"})


def _fields(service: Service, run: Run) -> Fields:
    return run_fields(run) | {"progress": service.runner.progress(run.id)}
