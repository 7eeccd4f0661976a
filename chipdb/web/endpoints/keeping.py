"""Keeping order: decisions on parts and documents, and the documents themselves."""

from typing import Any
from urllib.parse import quote

from fastapi import APIRouter, Response

from chipdb.api.database import Database
from chipdb.api.history import Change, removals
from chipdb.api.keeping import stored_file
from chipdb.api.results import Records
from chipdb.core.errors import ChipdbError
from chipdb.web.endpoints import schemas
from chipdb.web.endpoints.answers import Json, Paged
from chipdb.web.service import Db

router = APIRouter()

_FACTS = {"vendor", "kinds", "package", "pins", "document", "revert"}
# A browser's PDF viewer counts as an embedded object, which the pages' policy forbids.
_PDF_POLICY = (
    "default-src 'none'; object-src 'self'; style-src 'unsafe-inline'; frame-ancestors 'none'"
)


@router.post("/decisions", response_model=list[schemas.Change])
def decide(db: Db, decision: schemas.Decision) -> Json:
    """Remove, restore, rename or amend a part or family; remove or restore a document."""
    return Json(decided(db, decision).fields())


def decided(db: Database, asked: schemas.Decision) -> Records[Change]:
    signed: dict[str, Any] = {"reason": asked.reason, "author": asked.author}
    facts = asked.model_dump(include=_FACTS, exclude_defaults=True)
    if (facts and asked.action != "amend") or (asked.to and asked.action != "rename"):
        raise ChipdbError("facts go only with amend, and 'to' only with rename")
    if asked.action == "amend":
        return db.amend(asked.name, **facts, **signed)
    if asked.action == "rename":
        return db.rename(asked.name, asked.to, **signed)
    return (db.remove if asked.action == "remove" else db.restore)(asked.name, **signed)


@router.get("/removed", response_model=list[schemas.Change])
def removed(db: Db, page: Paged) -> Json:
    """The parts and documents that are out of use."""
    return page.onto([change.fields() for change in removals(db._store)])


@router.get(
    "/documents/{document}",
    response_class=Response,
    responses={200: {"content": {"application/pdf": {}, "application/octet-stream": {}}}},
)
def document(db: Db, document: str) -> Response:
    """A stored file, by its hash. A PDF opens in the browser; any other is a download."""
    name, content = stored_file(db._store, document)
    named = f"filename*=UTF-8''{quote(name, safe='')}"
    if not content.startswith(b"%PDF-"):
        headers = {"Content-Disposition": f"attachment; {named}"}
        return Response(content, media_type="application/octet-stream", headers=headers)
    headers = {"Content-Disposition": f"inline; {named}", "Content-Security-Policy": _PDF_POLICY}
    return Response(content, media_type="application/pdf", headers=headers)
