"""JSON answers. A list is a plain array, as on the command line, and its paging is in headers."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Annotated, Any

from fastapi import Depends, Query, Request
from fastapi.responses import JSONResponse

from chipdb.web import limits


class Json(JSONResponse):
    def render(self, content: Any) -> bytes:
        text = json.dumps(content, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
        return text.encode(errors="replace")  # an error may quote a lone surrogate


@dataclass(frozen=True, slots=True)
class Window:
    request: Request
    limit: int
    offset: int

    def onto(self, records: Sequence[Mapping[str, object]]) -> Json:
        return self.showing(records[self.offset : self.offset + self.limit], len(records))

    def showing(self, records: Sequence[Mapping[str, object]], total: int) -> Json:
        """For a list that the database has paged already."""
        headers = {"X-Total-Count": str(total)}
        if (following := self.offset + self.limit) < total:
            # A relative link also holds behind a proxy.
            query = self.request.url.include_query_params(offset=following).query
            path = self.request.scope["raw_path"].decode("latin-1")
            headers["Link"] = f'<{path}?{query}>; rel="next"'
        return Json(records, headers=headers)


async def _window(
    request: Request,
    limit: Annotated[int, Query(ge=1, le=limits.LIST_ITEMS)] = 1000,
    offset: Annotated[int, Query(ge=0, lt=2**31)] = 0,
) -> Window:
    return Window(request, limit, offset)


Paged = Annotated[Window, Depends(_window)]
