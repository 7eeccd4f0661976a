"""From a file to rows that someone has checked: upload, the rows in doubt, and one row's source."""

from collections.abc import Iterable
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response, UploadFile

from chipdb.api.database import Database
from chipdb.api.results import StoredRow
from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.web.endpoints.changes import Name, applied
from chipdb.web.endpoints.schemas import Correction, Text
from chipdb.web.jobs import Upload
from chipdb.web.pages.frame import PageNumber, Paging, render, see, url
from chipdb.web.service import Db, Shared
from chipdb.web.tasks import source_of

router = APIRouter()

_DOUBTS_PER_PAGE = 10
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
            started.append(service.uploads.start(each, part, supersedes, separate))
    except ChipdbError as error:
        return _upload_page(request, started, error)
    return see(url("upload", id=[each.id for each in started]))


def _upload_page(
    request: Request, uploads: Iterable[Upload], error: ChipdbError | None = None
) -> Response:
    told = [each.fields() for each in uploads]
    return render(request, "upload.html", error, uploads=told, limit=limits.FILE_BYTES)


@router.get("/review")
def review(
    request: Request, db: Db, part: str = "", document: str = "", page: PageNumber = 1
) -> Response:
    rows = [row for row in db.in_doubt(part) if row.document.sha256.startswith(document)]
    groups = _by_printed_line(rows)
    paging = Paging(request, page, _DOUBTS_PER_PAGE, len(groups))
    if page > 1 and paging.start >= paging.total:  # its last row has just been settled
        return see(url("review", part=part, document=document))
    doubts = [
        (source_of(db, first.qualified, first.id), [row.qualified for row in others])
        for first, *others in groups[paging.start : paging.stop]
    ]
    narrowed = part or (document and (rows[0].document.name if rows else "this datasheet"))
    return render(request, "review.html", doubts=doubts, paging=paging, narrowed=narrowed)


def _by_printed_line(rows: Iterable[StoredRow]) -> list[list[StoredRow]]:
    """A line that holds for a whole family is reviewed once, on a part for which it is printed."""
    groups: dict[object, list[StoredRow]] = {}
    for row in rows:
        groups.setdefault((row.document, row.id, row.place), []).append(row)
    return [sorted(group, key=lambda row: row.basis != "printed") for group in groups.values()]


@router.get("/parts/{name:path}/rows/{row}")
def source(request: Request, db: Db, name: str, row: str) -> Response:
    return _row_page(request, db, name, row)


@router.post("/parts/{name:path}/rows/{row}")
def correct(
    request: Request, db: Db, name: str, row: str, form: Annotated[CorrectionForm, Form()]
) -> Response:
    reason = form.reason or ("checked against the datasheet" if form.action == "confirm" else "")
    try:
        changed = applied(db, name, form.model_copy(update={"row": row, "reason": reason}))
    except ChipdbError as error:
        return _row_page(request, db, name, row, error, form)
    if not any(each.id == row for each in changed):  # an added row was taken back
        return see(url("parts", name))
    return see(form.back or url("parts", name, "rows", row))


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
