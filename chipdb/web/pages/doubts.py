"""The rows in doubt: filtered, and confirmed a table at a time."""

from collections import defaultdict
from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response
from pydantic import BaseModel

from chipdb.api.history import parts_waiting
from chipdb.api.results import StoredRow, by_printed_line
from chipdb.core.records import Flag
from chipdb.reports.words import SECTIONS
from chipdb.spec.derived import from_formula
from chipdb.web.endpoints.schemas import Text
from chipdb.web.pages.frame import PageNumber, Paging, render, see, url
from chipdb.web.service import Db
from chipdb.web.tasks import source_of

router = APIRouter()

CHECKED = "checked against the datasheet"

_PER_PAGE = 10
_NO_DOUBTS = (Flag.NEEDS_REVIEW, Flag.BY_DESIGN)


class Filter(BaseModel):
    part: str = ""
    document: str = ""
    section: str = ""
    flag: str = ""
    keyed: bool = False
    page: PageNumber = 1

    def admits(self, row: StoredRow) -> bool:
        return (
            row.document.sha256.startswith(self.document)
            and self.section in ("", row.section)
            and self.flag in ("", *row.flags)
            and (row.key is not None or not self.keyed)
        )


@router.get("/review")
def review(request: Request, db: Db, asked: Annotated[Filter, Query()]) -> Response:
    rows, narrowed = db.in_doubt(asked.part), asked.model_dump(exclude={"page"})
    tables = defaultdict(list)
    for line in by_printed_line(filter(asked.admits, rows)):
        tables[line[0].document, line[0].section, line[0].place.page].append(line)
    lines = [(line, table) for table in tables.values() for line in table]
    paging = Paging(request, asked.page, _PER_PAGE, len(lines))
    if asked.page > 1 and paging.start >= paging.total:  # its last row has just been settled
        return see(url("review", **narrowed))
    doubts = [
        (
            source_of(db, line[0].qualified, line[0].id),
            [row.qualified for row in line[1:]],
            [row for row, *_ in table if not from_formula(row)]
            if not n or line is table[0]
            else [],
        )
        for n, (line, table) in enumerate(lines[paging.start : paging.stop])
    ]
    return render(
        request,
        "review.html",
        doubts=doubts,
        paging=paging,
        narrowed=narrowed,
        choices=_choices(rows),
        waiting=parts_waiting(db._store, asked.part),
    )


def _choices(rows: list[StoredRow]) -> dict[str, dict[str, str]]:
    flags = sorted({flag for row in rows for flag in row.flags if flag not in _NO_DOUBTS})
    return {
        "document": {row.document.sha256[:12]: row.document.name for row in rows},
        "section": {row.section.value: SECTIONS[row.section] for row in rows},
        "flag": {flag.value: flag.replace("_", " ") for flag in flags},
    }


@router.post("/review")
def confirm(
    db: Db,
    row: Annotated[list[Text], Form(default_factory=list)],
    author: Annotated[Text, Form()] = "",
    back: Annotated[str, Form()] = "/review",
) -> Response:
    """Each `row` is an id, a space and a part. One that a sibling's has settled is passed over."""
    for row_id, _, part in (each.partition(" ") for each in row):
        if any(doubted.id == row_id for doubted in db.in_doubt(db.part(part).name)):
            db.confirm(part, row=row_id, reason=CHECKED, author=author)
    return see(back)
