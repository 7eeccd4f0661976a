"""The form that checks a board. Its answer is the report."""

from typing import Annotated

from fastapi import APIRouter, Form, Request, Response, UploadFile

from chipdb.core.errors import ChipdbError
from chipdb.core.limits import BOARD_BYTES
from chipdb.web.endpoints import boards
from chipdb.web.endpoints.schemas import Text
from chipdb.web.pages.frame import render
from chipdb.web.service import Shared

router = APIRouter()

_Typed = Annotated[Text, Form()]


@router.get("/check")
def check_form(request: Request) -> Response:
    return _form_page(request, parts="", settings="", temp="")


@router.post("/check")
def check(
    request: Request,
    service: Shared,
    file: UploadFile,
    parts: _Typed = "",
    settings: _Typed = "",
    temp: _Typed = "",
) -> Response:
    at = [f"temp={temp}"] if temp.strip() else []
    try:
        return boards.check(service, file, [parts], [settings], at, "report")
    except ChipdbError as error:
        return _form_page(request, error, parts=parts, settings=settings, temp=temp)


def _form_page(request: Request, error: ChipdbError | None = None, **typed: str) -> Response:
    from chipdb.sims.checks.rules import facts

    return render(request, "check.html", error, facts=facts(), limit=BOARD_BYTES, **typed)
