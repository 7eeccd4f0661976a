"""Keeping order: one part's forms, and the list of what was removed."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response

from chipdb.api.amendments import typed_facts
from chipdb.api.database import Database
from chipdb.api.history import removals
from chipdb.core.errors import ChipdbError
from chipdb.web.endpoints.keeping import decided
from chipdb.web.endpoints.schemas import Decision, Text
from chipdb.web.pages.frame import render, see, url
from chipdb.web.service import Db

router = APIRouter()


class DecisionForm(Decision):
    reason: Text = ""  # a browser's empty field counts as missing


@router.get("/parts/{name:path}/manage")
def manage(request: Request, db: Db, name: str) -> Response:
    return _manage_page(request, db, name)


@router.post("/parts/{name:path}/manage")
def decide(request: Request, db: Db, name: str, form: Annotated[DecisionForm, Form()]) -> Response:
    try:
        changes = decided(db, form)
    except ChipdbError as error:
        return _manage_page(request, db, name, error, form)
    own = changes[0].part if len(changes) == 1 or form.name == name else name
    return see("/removed" if form.action == "remove" else url("parts", own, "history"))


def _manage_page(
    request: Request,
    db: Database,
    name: str,
    error: ChipdbError | None = None,
    form: DecisionForm | None = None,
) -> Response:
    part = db.part(name)
    changes = [change for change in db.history(part.name) if change.part == part.name]
    gone = {c.document.sha256 for c in removals(db._store) if c.topic == "document"}
    documents = {c.document.sha256: c.document for c in changes if c.document.sha256 not in gone}
    standing = (c for c in changes if c.event == "amended" and c.status != "superseded")
    return render(
        request,
        "manage.html",
        error,
        part=part,
        form=form,
        facts=typed_facts(part),
        documents=list(documents.values()),
        amended=[change.topic for change in standing],
    )


@router.get("/removed")
def removed(request: Request, db: Db) -> Response:
    return render(request, "removed.html", changes=removals(db._store))


@router.post("/removed")
def restore(request: Request, db: Db, form: Annotated[DecisionForm, Form()]) -> Response:
    try:
        decided(db, form)
    except ChipdbError as error:
        return render(request, "removed.html", error, changes=removals(db._store))
    return see("/removed")
