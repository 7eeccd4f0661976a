"""The application: its routes, its guard, and its answer to an error."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from fastapi import Depends, FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from fastapi.security import HTTPBearer
from starlette.exceptions import HTTPException

from chipdb.api.database import PathOrUrl
from chipdb.core.errors import ChipdbError
from chipdb.core.version import VERSION
from chipdb.web.endpoints import boards, changes, keeping, lookups, runs, schemas
from chipdb.web.endpoints.answers import Json
from chipdb.web.errors import refusal_for
from chipdb.web.guard import Access, Guard
from chipdb.web.pages import checking, choosing, doubts, frame, part, review, search, studies
from chipdb.web.pages import keeping as managing
from chipdb.web.service import Service


def create_app(db: PathOrUrl, access: Access, *, jobs: int = 2) -> FastAPI:
    service = Service(db, access, jobs)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        yield
        service.close()

    app = FastAPI(
        title="chipdb",
        version=VERSION,
        openapi_url="/api/openapi.json",
        docs_url=None,  # both of FastAPI's viewers load scripts from elsewhere
        redoc_url=None,
        redirect_slashes=False,
        generate_unique_id_function=lambda route: route.name,
        lifespan=lifespan,
    )
    app.state.service = service
    # The guard checks the token. This only declares it in the OpenAPI description.
    bearer = [Depends(HTTPBearer(auto_error=False))] if access.token else []
    # A part's name may hold slashes, so `/parts/{part}` takes whatever is left, and comes last.
    for router in (boards.router, changes.router, keeping.router, runs.router, lookups.router):
        app.include_router(router, prefix="/api", dependencies=bearer, responses=schemas.ERRORS)
    for router in (
        frame.router,
        doubts.router,
        managing.router,
        search.router,
        choosing.router,
        checking.router,
        studies.router,
        review.router,
        part.router,
    ):
        app.include_router(router, include_in_schema=False)
    for kind in (ChipdbError, HTTPException, RequestValidationError, Exception):
        app.add_exception_handler(kind, _refuse)
    app.add_middleware(Guard, access=access, refuse=_refuse)
    return app


def _refuse(request: Request, error: Exception) -> Response:
    refusal = refusal_for(error)
    status = refusal.status_code
    if request.scope["path"].startswith("/api/"):
        response: Response = Json({"error": refusal.cause, "message": refusal.detail}, status)
    else:
        response = frame.refusal_page(request, refusal)
    advice = {401: {"WWW-Authenticate": "Bearer"}, 429: {"Retry-After": "5"}}
    response.headers.update(getattr(error, "headers", None) or advice.get(status, {}))
    return response
