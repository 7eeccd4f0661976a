"""From a file to rows that someone has checked: upload, and one row's source."""

from collections.abc import Iterable
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response, UploadFile

from chipdb.api.database import Database
from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.web.endpoints.changes import Name, applied
from chipdb.web.endpoints.schemas import Correction, Text
from chipdb.web.jobs import Upload
from chipdb.web.pages.doubts import CHECKED
from chipdb.web.pages.frame import render, see, url
from chipdb.web.service import Db, Shared
from chipdb.web.tasks import source_of

router = APIRouter()

_UPLOADS_SHOWN = 20


class CorrectionForm(Correction):
    reason: Text = ""  # a browser's empty field counts as missing
    back: str = ""


@router.get("/upload")
def upload_form(
    request: Request, service: Shared, id: Annotated[list[str], Query(default_factory=list)]
) -> Response:
    uploads = [*map(service.uploads.get, id)] or service.uploads.recent()[:_UPLOADS_SHOWN]
    return _upload_page(request, uploads)


@router.post("/upload")
def upload(
    request: Request,
    service: Shared,
    file: list[UploadFile],
    part: Name = "",
    supersedes: Name = "",
    separate: Annotated[bool, Form()] = False,
) -> Response:
    started = []
    try:
        for each in file:
            started.append(service.uploads.start([each], part, supersedes, separate))
    except ChipdbError as error:
        return _upload_page(request, started, error)
    return see(url("upload", id=[each.id for each in started]))


def _upload_page(
    request: Request, uploads: Iterable[Upload], error: ChipdbError | None = None
) -> Response:
    told = [each.fields() for each in uploads]
    return render(request, "upload.html", error, uploads=told, limit=limits.FILE_BYTES)


@router.get("/parts/{name:path}/rows/{row}")
def source(request: Request, db: Db, name: str, row: str) -> Response:
    return _row_page(request, db, name, row)


@router.post("/parts/{name:path}/rows/{row}")
def correct(
    request: Request, db: Db, name: str, row: str, form: Annotated[CorrectionForm, Form()]
) -> Response:
    reason = form.reason or (CHECKED if form.action == "confirm" else "")
    try:
        changed = applied(db, name, form.model_copy(update={"row": row, "reason": reason}))
    except ChipdbError as error:
        return _row_page(request, db, name, row, error, form)
    if form.action == "revert" and not any(each.id == row for each in changed):
        return see(url("parts", name))  # an added row, or new conditions, were taken back
    return see(form.back or url("parts", name, "rows", changed[0].id if changed else row))


def _row_page(
    request: Request,
    db: Database,
    name: str,
    row: str,
    error: ChipdbError | None = None,
    form: CorrectionForm | None = None,
) -> Response:
    part = db.part(name)
    found = source_of(db, name, row)
    changes = [c for c in db.history(part.name) if (c.part, c.row_id) == (part.name, row)]
    return render(
        request, "row.html", error, part=part, form=form, source=found, changes=changes[::-1]
    )


@router.get("/parts/{name:path}/rows")
def new_row_form(request: Request, db: Db, name: str) -> Response:
    return _new_row_page(request, db, name)


@router.post("/parts/{name:path}/rows")
def add_row(
    request: Request, db: Db, name: str, form: Annotated[CorrectionForm, Form()]
) -> Response:
    try:
        added = applied(db, name, form)[0]
    except ChipdbError as error:
        return _new_row_page(request, db, name, error, form)
    return see(url("parts", added.qualified, "rows", added.id))


def _new_row_page(
    request: Request,
    db: Database,
    name: str,
    error: ChipdbError | None = None,
    form: CorrectionForm | None = None,
) -> Response:
    return render(request, "new_row.html", error, part=db.part(name), form=form)
