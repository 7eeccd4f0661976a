"""Setting up a yield run, watching it, and the list of earlier ones."""

from typing import Annotated

from fastapi import APIRouter, Form, Query, Request, Response
from pydantic import BaseModel, ConfigDict

from chipdb.core.errors import ChipdbError, NotFoundError
from chipdb.sims.study.definition import Distribution, Study
from chipdb.web import limits
from chipdb.web.endpoints.typed import lines, pairs
from chipdb.web.pages.frame import PageNumber, Paging, render, see, url
from chipdb.web.service import Db, Shared

router = APIRouter()

_PER_PAGE = 25
_CANDIDATES_SHOWN = 50


class StudyForm(BaseModel):
    """Like the options of `chipdb yield`, the fields override the study file."""

    model_config = ConfigDict(str_strip_whitespace=True)

    file: str = ""
    title: str = ""
    parts: str = ""
    requirements: str = ""
    board: str = ""
    at: str = ""
    assume: str = ""
    conditions: str = ""
    samples: str = ""
    seed: str = ""
    distribution: str = ""

    def study(self) -> Study:
        parameters: dict[str, dict[str, str]] = {}
        for key, text in (("assume", self.assume), ("conditions", self.conditions)):
            for name, value in pairs(text).items():
                parameters.setdefault(name, {})[key] = value
        changes = self.model_dump(include={"title", "samples", "seed", "distribution"}) | {
            "parts": pairs(self.parts),
            "requirements": lines(self.requirements),
            "board": pairs(self.board),
            "at": pairs(self.at),
            "parameters": parameters,
        }
        given = {key: value for key, value in changes.items() if value}
        return Study.from_toml(self.file, "the study file").updated(**given)


@router.get("/runs")
def runs(request: Request, db: Db, page: PageNumber = 1) -> Response:
    paging = Paging(request, page, _PER_PAGE, db._runs.count())
    found = db._runs.list(_PER_PAGE, paging.start, results=True)
    return render(request, "runs.html", runs=found, paging=paging)


@router.get("/runs/new")
def new_run(
    request: Request,
    db: Db,
    part: Annotated[list[str], Query(default_factory=list)],
    study: str = "",
) -> Response:
    bundled = Study.bundled()
    if study and study not in bundled:
        raise NotFoundError(f"the bundled studies are {', '.join(bundled)}")
    roles: dict[str, list[str]] = {}
    for found in db.parts(*part) if part else ():
        roles.setdefault(next(iter(found.kinds), "chip"), []).append(found.name)
    form = StudyForm(
        file=bundled[study].source.text if study else "",
        parts="\n".join(f"{role} = {', '.join(names)}" for role, names in roles.items()),
    )
    return _form_page(request, form, chosen=study, ticked=part)


@router.post("/runs")
def start(request: Request, service: Shared, form: Annotated[StudyForm, Form()]) -> Response:
    try:
        return see(url("runs", service.runner.start(form.study())))
    except ChipdbError as error:
        return _form_page(request, form, error, chosen=None, ticked=[])


def _form_page(
    request: Request, form: StudyForm, error: ChipdbError | None = None, **values: object
) -> Response:
    fixed = {"bundled": Study.bundled(), "distributions": Distribution, "limit": limits.SAMPLES}
    return render(request, "new_run.html", error, form=form, **fixed, **values)


@router.get("/runs/{number}")
def run(request: Request, service: Shared, number: int) -> Response:
    found = service.db._runs.get(number)
    ranking = [result for result in found.summary if result["requirement"] == "all"]
    return render(
        request,
        "run.html",
        run=found,
        progress=service.runner.progress(number),
        ranking=ranking[:_CANDIDATES_SHOWN],
        candidates=len(ranking),
    )


@router.post("/runs/{number}/cancel")
def cancel(service: Shared, number: int) -> Response:
    service.runner.cancel(number)
    return see(url("runs", number))


@router.post("/runs/{number}/repeat")
def repeat(service: Shared, number: int) -> Response:
    return see(url("runs", service.runner.start(number)))
