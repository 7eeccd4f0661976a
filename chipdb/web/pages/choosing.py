"""Comparing parts, and the keys. The address holds the whole query."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse

from chipdb.api import selection
from chipdb.core.errors import ChipdbError
from chipdb.web.endpoints.lookups import At, compared
from chipdb.web.endpoints.runs import REPORT_HEADERS
from chipdb.web.pages.frame import render
from chipdb.web.service import Db

router = APIRouter()

Names = Annotated[list[str], Query(default_factory=list)]


@router.get("/keys")
def keys(request: Request) -> Response:
    return render(request, "keys.html")


@router.get("/compare")
def compare(request: Request, db: Db, part: Names, at: At, diff: bool = False) -> Response:
    form = {"diff": diff, "at": ", ".join(at)}
    names = [name for name in part if name.strip()]
    try:
        found = compared(db, names, diff, at) if names else None
    except ChipdbError as error:
        return render(request, "compare.html", error, names=names, found=None, **form)
    names = [p.name for p in found.parts] if found else []
    return render(request, "compare.html", names=names, found=found, **form)


@router.get("/compare/report")
def comparison_report(db: Db, part: Names, at: At, diff: bool = False) -> Response:
    page = selection.comparison_report(compared(db, part, diff, at))
    return HTMLResponse(page, headers=REPORT_HEADERS)
