"""What all pages share: the templates, the static files, signing in, and the page of an error."""

import re
from dataclasses import dataclass
from functools import cache, partial
from importlib.resources import files
from typing import Annotated, Any
from urllib.parse import quote, urlencode

from fastapi import APIRouter, Form, Query, Request, Response
from fastapi.responses import HTMLResponse, RedirectResponse
from jinja2 import Environment

from chipdb.api.browsing import holds_file
from chipdb.core.errors import ChipdbError, NotFoundError
from chipdb.core.vocabulary import vocabulary
from chipdb.reports.pages import stylesheet, templates
from chipdb.web.errors import Refusal, refusal_for
from chipdb.web.guard import COOKIE
from chipdb.web.pages import captions
from chipdb.web.service import Shared, service_of

router = APIRouter()

PageNumber = Annotated[int, Query(ge=1, le=10**6)]
_SESSION_SECONDS = 30 * 24 * 3600


def url(*steps: object, **query: object) -> str:
    """`url("parts", "A/B", diff=1)`, escaped. A parameter that is empty is left out."""
    given = urlencode({name: value for name, value in query.items() if value}, doseq=True)
    return "/" + "/".join(quote(str(step), safe="@") for step in steps) + f"?{given}" * bool(given)


@cache
def _environment() -> Environment:
    environment = templates("chipdb.web")
    environment.globals.update(url=url, say=captions, terms=vocabulary().terms)
    return environment


def render(
    request: Request, template: str, error: ChipdbError | None = None, /, **values: object
) -> HTMLResponse:
    """With `error`, the page shows it and has its status."""
    service = service_of(request)
    access = service.access
    shared = {
        "here": local(request),
        "error": error,
        "held": cache(partial(holds_file, service.db)),
        "writable": not access.read_only,
        "admitted": access.admits(request),
        "guarded": access.token is not None,
    }
    text = _environment().get_template(template).render(shared | values)
    status = refusal_for(error).status_code if error else 200
    return HTMLResponse(text.encode(errors="replace"), status)


def local(request: Request) -> str:
    path, query = (request.scope[name].decode("latin-1") for name in ("raw_path", "query_string"))
    return f"{path}?{query}" if query else path


def see(address: str) -> RedirectResponse:
    """After a form. The address may come from that form, so it must not lead off this site."""
    return RedirectResponse(address if re.fullmatch(r"/(?![/\\])[!-~]*", address) else "/", 303)


@dataclass(frozen=True, slots=True)
class Paging:
    request: Request
    number: int
    size: int
    total: int

    @property
    def start(self) -> int:
        return (self.number - 1) * self.size

    @property
    def stop(self) -> int:
        return min(self.start + self.size, self.total)

    def link(self, step: int) -> str:
        return "?" + self.request.url.include_query_params(page=self.number + step).query


def refusal_page(request: Request, refusal: Refusal) -> Response:
    if refusal.status_code == 401:
        page = render(request, "login.html", back=local(request) * (request.method == "GET"))
    else:
        page = render(request, "refusal.html", refusal=refusal)
    page.status_code = refusal.status_code
    return page


@router.get("/login")
def login_form(request: Request, service: Shared) -> Response:
    return see("/") if service.access.admits(request) else render(request, "login.html", back="")


@router.post("/login")
def login(
    request: Request,
    service: Shared,
    token: Annotated[str, Form()] = "",
    back: Annotated[str, Form()] = "",
) -> Response:
    if not service.access.is_token(token):
        wrong = ChipdbError("That is not this server's token.")
        return render(request, "login.html", wrong, back=back)
    response = see(back)
    response.set_cookie(
        COOKIE,
        service.access.session,
        max_age=_SESSION_SECONDS,
        httponly=True,
        samesite="lax",  # a link from a colleague should open at once
        secure=request.headers.get("origin", "").startswith("https:"),
    )
    return response


@router.post("/logout")
def logout() -> Response:
    response = see("/")
    response.delete_cookie(COOKIE)
    return response


@cache
def _static() -> dict[str, tuple[str, str]]:
    def text(name: str) -> str:
        return (files("chipdb.web") / "static" / name).read_text("utf-8")

    return {
        "site.css": (stylesheet() + text("site.css"), "text/css"),
        "site.js": (text("site.js"), "text/javascript"),
        "icon.svg": (_environment().get_template("icon.html").render(), "image/svg+xml"),
    }


@router.get("/static/{name}")
async def static(name: str) -> Response:
    if name not in _static():
        raise NotFoundError("there is no such file")
    content, kind = _static()[name]
    return Response(content, media_type=kind, headers={"Cache-Control": "max-age=3600"})


@router.get("/api")
def api_reference(request: Request) -> Response:
    description: dict[str, Any] = request.app.openapi()
    return render(request, "api.html", api=description, host=request.headers.get("host", ""))
