"""Searching and comparing. The address holds the whole query."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import HTMLResponse
from pydantic import BaseModel, ConfigDict, Field

from chipdb.api import selection
from chipdb.api.database import Database
from chipdb.core.errors import ChipdbError
from chipdb.web.endpoints.lookups import At, compared
from chipdb.web.endpoints.runs import REPORT_HEADERS
from chipdb.web.pages.frame import Paging, render
from chipdb.web.service import Db

router = APIRouter()

Names = Annotated[list[str], Query(default_factory=list)]
_PER_PAGE = 100


class Search(BaseModel):
    model_config = ConfigDict(str_strip_whitespace=True)

    q: str = ""
    kind: str = ""
    where: list[str] = []
    package: str = ""
    vendor: str = ""
    conditions: str = ""
    at: str = ""
    sort: str = ""
    explain: bool = False
    page: int = Field(1, ge=1, le=10**6)

    @property
    def constraints(self) -> list[str]:
        return [text for text in self.where if text]

    @property
    def refined(self) -> bool:
        return any((self.package, self.vendor, self.conditions, self.at, self.sort, self.explain))


@router.get("/")
def search(request: Request, db: Db, query: Annotated[Search, Query()]) -> Response:
    form = {"query": query, "kinds": db.kinds()}
    if not (query.constraints or query.refined):
        paging = Paging(request, query.page, _PER_PAGE, db.count(query.q, kind=query.kind))
        parts = db.listing(query.q, kind=query.kind, limit=_PER_PAGE, offset=paging.start)
        return render(request, "search.html", parts=parts, matches=(), paging=paging, **form)
    try:
        found = _matches(db, query)
    except ChipdbError as error:
        return render(request, "search.html", error, **form)
    paging = Paging(request, query.page, _PER_PAGE, len(found))
    shown = found[paging.start : paging.stop]
    return render(request, "search.html", parts=(), matches=shown, paging=paging, **form)


def _matches(db: Database, query: Search) -> list[selection.Match]:
    options = query.model_dump(include={"kind", "package", "vendor", "conditions", "at", "sort"})
    found = selection.find(db, *query.constraints, explain=query.explain, **options)
    if not query.q:
        return found
    named = {part.name for part in db.listing(query.q)}
    return [match for match in found if match.part in named]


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
