"""Writing: uploads and corrections."""

import asyncio
from contextlib import suppress
from typing import Annotated, Any

from fastapi import APIRouter, Form, Query, UploadFile
from fastapi.concurrency import run_in_threadpool

from chipdb.api.database import Database
from chipdb.api.results import Records, StoredRow
from chipdb.core.errors import ChipdbError
from chipdb.web.endpoints import schemas
from chipdb.web.endpoints.answers import Json
from chipdb.web.jobs import Upload
from chipdb.web.service import Db, Shared

router = APIRouter()

Name = Annotated[str, Form(max_length=200, pattern=schemas.NO_NUL)]
_Wait = Annotated[float, Query(ge=0, le=60, description="Seconds to wait for the end.")]


@router.post("/ingest", status_code=202, response_model=schemas.Upload)
async def ingest(
    service: Shared,
    file: list[UploadFile],
    part: Name = "",
    supersedes: Name = "",
    separate: Annotated[bool, Form()] = False,
    wait: _Wait = 0,
) -> Json:
    """Queue datasheets or parameter sheets, each sent as a form field `file`."""
    started = await run_in_threadpool(service.uploads.start, file, part, supersedes, separate)
    await _ended(started, wait)
    return Json(started.fields(), 202, {"Location": f"/api/ingest/{started.id}"})


@router.get("/ingest/{upload}", response_model=schemas.Upload)
async def upload(service: Shared, upload: str, wait: _Wait = 0) -> Json:
    """What became of an upload."""
    found = service.uploads.get(upload)
    await _ended(found, wait)
    return Json(found.fields())


async def _ended(upload: Upload, seconds: float) -> None:
    """Wait without holding a thread."""
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            while not upload.ended:
                await asyncio.sleep(0.05)


@router.post("/parts/{part:path}/corrections", response_model=list[schemas.StoredRow])
def correct(db: Db, part: str, correction: schemas.Correction) -> Json:
    """Correct, confirm, revert or add a row. Gives every row that changed, its own first."""
    return Json(applied(db, part, correction).fields())


def applied(db: Database, part: str, asked: schemas.Correction) -> Records[StoredRow]:
    common: dict[str, Any] = asked.model_dump(include={"reason", "author", "conditions"})
    values: dict[str, Any] = asked.model_dump(include={"min", "typ", "max"})
    if asked.action == "correct":
        return db.correct(
            part,
            asked.parameter,
            row=asked.row,
            key=asked.key,
            new_conditions=asked.new_conditions,
            **values,
            **common,
        )
    if asked.action == "add":
        if asked.parameter is None or asked.row or asked.key or asked.new_conditions:
            raise ChipdbError("a new row takes a key or a name as parameter, and no key or row")
        return db.add_row(part, asked.parameter, section=asked.section, **values, **common)
    if asked.key or asked.new_conditions or any(values.values()):
        raise ChipdbError(f"new values go with correct, not with {asked.action}")
    act = db.confirm if asked.action == "confirm" else db.revert
    return act(part, asked.parameter, row=asked.row, **common)
