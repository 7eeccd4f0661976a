"""Records in words. Templates know this module as `say`."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from decimal import ROUND_FLOOR, Decimal
from typing import Any
from urllib.parse import quote

from chipdb.api.lookup import Source
from chipdb.core.quantities import exact
from chipdb.core.quantities import format_quantity as quantity
from chipdb.core.records import Document, Part, Row
from chipdb.core.rows import format_values as values
from chipdb.core.rows import value_cells as cells
from chipdb.core.text import fold
from chipdb.expressions import Verdict
from chipdb.expressions.tree import COLUMNS
from chipdb.reports.words import SECTIONS
from chipdb.reports.words import counted as count
from chipdb.selection import compare
from chipdb.spec import Answer
from chipdb.spec.point import UNITS
from chipdb.store.history.applied import rows_by_id

__all__ = ["SECTIONS", "cells", "count", "quantity", "values"]

MARKS = compare.MARKS | {"*": "by design", "?": "in doubt", "!": "contradicted"}
TONES = {"failed": "fail", "worse": "fail", "shifted": "unknown"}
TONES |= {"stated": "pass", "assumed": "unknown", "doubt": "fail"}
POINT_HINT = "temp=0..60, v_in=5 V"
POINT_NAMES = f"The names are {', '.join(UNITS)}."
NOT_HELD = "The database holds the facts of this datasheet, but not the file. Upload it to see it."


def address(part: Part, answer: Answer) -> str:
    """The page of the first printed row that an answer rests on, or else the part's."""
    ids = {row: row_id for row_id, row in rows_by_id(part.rows).items()}
    found = [f"/rows/{ids[row]}" for row in answer.rows if row in ids]
    return f"/parts/{quote(part.name, safe='@')}{found[0] if found else ''}"


def limits(row: Row) -> str:
    """`6/9/12 A`, `2.5 to 5.5 V`, or `typ 5, max 7 µA`."""
    low, typical, high, unit = cells(row)
    if low and high:
        return f"{low}/{typical}/{high}\xa0{unit}" if typical else f"{low} to {high}\xa0{unit}"
    given = [
        f"{name}\xa0{cell}"
        for name, cell in zip(COLUMNS, (low, typical, high), strict=True)
        if cell
    ]
    return f"{', '.join(given)}\xa0{unit}" if given else "no figure"


def document(found: Document) -> str:
    return f"{found.name} (revision {found.revision})" if found.revision else found.name


def moment(time: datetime) -> str:
    return f"{time.astimezone():%Y-%m-%d %H:%M %Z}"


def excerpt(source: Source) -> Iterator[tuple[int, str, bool]]:
    """Numbered lines, and whether each is marked. Converters put a whole HTML table on one line."""
    row = source.row
    for number, line in source.lines:
        line = re.sub(r"(?i)</t[dh]>|\t", " | ", line[:50_000])
        line = re.sub(r"(?i)</?(?:table|thead|tbody|t[dh])\b[^<>]*>|<tr\b[^<>]*>", "", line)
        pieces = [piece for piece in re.split("(?i)</tr>", line) if piece.strip()] or [""]
        named = [p for p in pieces if fold(row.name) in fold(p) and fold(row.symbol) in fold(p)]
        for piece in pieces:
            yield number, piece, number == row.place.line and piece in (named or pieces)


def title_of(study: Mapping[str, Any]) -> str:
    return study.get("title") or "; ".join(study.get("requirements", {}).values())


def verdicts(summary: Iterable[Mapping[str, Any]]) -> dict[Verdict, int]:
    """How many of a run's candidates have each worst case, for all requirements together."""
    tally = Counter(
        result.get("worst_case") for result in summary if result.get("requirement") == "all"
    )
    return {verdict: tally[verdict] for verdict in Verdict if tally[verdict]}


def least_yield(result: Mapping[str, Any]) -> str:
    """The lower 95% bound, rounded down, so that no page promises more than was found."""
    if (low := result["yield_low"]) is None:
        return ""
    share = min(exact(low), Decimal("0.999999999"))
    places = max(2, -1 - (1 - share).adjusted())
    return f"≥ {(100 * share).quantize(Decimal(10) ** -places, ROUND_FLOOR)}%"
