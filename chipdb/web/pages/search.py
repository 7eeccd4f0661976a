"""The parametric search. The address holds the whole query, so a control is a link or a form."""

from typing import Annotated, Any, Self

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field, field_validator

from chipdb.api.browsing import browse
from chipdb.core.errors import ChipdbError
from chipdb.selection import find
from chipdb.selection.columns import constraint_on
from chipdb.selection.facets import FACETS, NOT_KNOWN, Option
from chipdb.spec import ROOM
from chipdb.web.pages.frame import Paging, render, see, url
from chipdb.web.service import Db

router = APIRouter()

_FAMILIES_PER_PAGE = 25
_PARTS_PER_PAGE = 50


class Search(BaseModel):
    model_config = ConfigDict(str_strip_whitespace=True)

    q: str = ""
    kind: list[str] = []
    vendor: list[str] = []
    package: list[str] = []
    family: str = ""
    where: list[str] = []
    conditions: str = ""
    at: str = ""
    sort: str = ""
    explain: bool = False
    flat: bool = False
    page: int = Field(1, ge=1, le=10**6)
    column: list[str] = []
    cell: list[str] = []
    """What was typed under each `column`. The answer leads to an address with it in `where`."""

    @field_validator("kind", "vendor", "package", "where")
    @classmethod
    def _given(cls, texts: list[str]) -> list[str]:
        return [text for text in dict.fromkeys(texts) if text]

    def link(self, **changes: Any) -> str:
        """To the first page of this search, with changes."""
        fields = self.model_dump(exclude={"page", "column", "cell"}) | changes
        return url(**{name: 1 if value is True else value for name, value in fields.items()})

    def toggled(self, facet: str, option: Option) -> str:
        """Vendors and packages add up. A kind takes the other's place, and ends its sorting."""
        others = [value for value in getattr(self, facet) if value != option.value]
        if facet == "kind":
            return self.link(kind=others if option.chosen else [option.value], sort="", family="")
        return self.link(**{facet: others if option.chosen else [*others, option.value]})

    def with_cells(self) -> Self:
        typed = zip(self.column, self.cell, strict=False)
        added = [constraint_on(key, text) for key, text in typed if text]
        return self.model_copy(update={"where": [*self.where, *added]})


@router.get("/")
def search(request: Request, db: Db, asked: Annotated[Search, Query()]) -> Response:
    if asked.column:
        return see(asked.with_cells().link())
    grouped = not (asked.flat or asked.family)
    size = _FAMILIES_PER_PAGE if grouped else _PARTS_PER_PAGE
    try:
        options = asked.model_dump(include={"conditions", "sort", "explain", "at"})
        query = find.Query.parse(asked.where, **options)
        found = browse(
            db,
            query,
            asked.model_dump(include=set(FACETS)),
            slice((asked.page - 1) * size, asked.page * size),
            name=asked.q,
            family=asked.family,
            grouped=grouped,
        )
    except ChipdbError as error:
        return render(request, "search.html", error, asked=asked, found=None)
    return render(
        request,
        "search.html",
        asked=asked,
        query=query,
        point=query.at and ROOM | query.at,
        found=found,
        paging=Paging(request, asked.page, size, found.all_groups),
        not_known=NOT_KNOWN,
    )
