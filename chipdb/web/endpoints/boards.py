"""Checking a board that is sent as a file. Nothing is stored."""

from typing import Annotated

from fastapi import APIRouter, Form, Response, UploadFile
from fastapi.responses import HTMLResponse

from chipdb.web import tasks
from chipdb.web.endpoints import schemas
from chipdb.web.endpoints.answers import Json
from chipdb.web.endpoints.runs import REPORT_HEADERS
from chipdb.web.endpoints.typed import lines, pairs
from chipdb.web.jobs import name_of
from chipdb.web.service import Shared

router = APIRouter()

_Texts = list[schemas.Text]


@router.post(
    "/check",
    response_model=list[schemas.Outcome] | list[schemas.Chip],
    responses={200: {"content": {"text/html": {}}}},
)
def check(
    service: Shared,
    file: UploadFile,
    part: Annotated[_Texts, Form(default_factory=list, description="REF=PART")],
    set: Annotated[_Texts, Form(default_factory=list, description="NAME=VALUE")],
    at: Annotated[_Texts, Form(default_factory=list, description="NAME=VALUE: temp=0..60")],
    show: Annotated[tasks.Shown, Form()] = "checks",
) -> Response:
    """Check the power circuits of a KiCad board or netlist, sent as the form field `file`."""
    task = tasks.Check(
        name=name_of(file),
        content=file.file.read(),
        parts=pairs(*part),
        settings=pairs(*set),
        at=lines(*at),
        show=show,
    )
    found = service.checks.submit(task).result()
    return HTMLResponse(found, headers=REPORT_HEADERS) if isinstance(found, str) else Json(found)
