"""The columns of a table of parts: the usual ones of a kind, and those that a query names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache

from chipdb.core.records import Part
from chipdb.core.rows import RANGE_KEYS
from chipdb.core.vocabulary import vocabulary
from chipdb.data import word_list
from chipdb.selection.find import Query
from chipdb.spec import Answer, Point, answers_at


@dataclass(frozen=True, slots=True, kw_only=True)
class Column:
    key: str
    heading: str
    sort: str
    """The key, perhaps with `.min` or `.max`."""
    at: Point | None
    conditions: str

    def answers(self, part: Part) -> list[Answer]:
        return answers_at(part, self.key, self.at, self.conditions)


@cache
def usual_columns() -> dict[str, dict[str, str]]:
    return word_list("columns")


def columns_for(kind: str | None, query: Query) -> list[Column]:
    """A constrained key shows what was judged. Any other is at the point, or else at 25 °C."""
    usual = usual_columns().get(kind or "any") or usual_columns()["any"]
    sorts = {name.partition(".")[0]: name for name in usual}
    judged = {name.key: one.conditions for one in query.constraints for name in one.names}
    return [
        Column(
            key=key,
            heading=usual[sorts[key]] if key in sorts else vocabulary().terms[key].en,
            sort=sorts.get(key, key),
            at=query.at if key in judged else query.at or Point(),
            conditions=judged.get(key, query.conditions),
        )
        for key in dict.fromkeys([*(key for key in query.keys if key not in sorts), *sorts])
    ]


def shared_kind(parts: Sequence[Part], preferred: Sequence[str]) -> str | None:
    """A kind that all the parts have. A chip of several kinds is shown as the one asked for."""
    kinds = {part.kinds for part in parts}
    candidates = (*preferred, *(parts[0].kinds if parts else ()))
    return next((kind for kind in candidates if all(kind in own for own in kinds)), None)


def constraint_on(key: str, typed: str) -> str:
    """What `< 10 uA` or `3.3 V` means under a column. Of a range, it asks what the part accepts."""
    bound = re.match("[<≤>≥]", typed)
    value = typed.lstrip("= ")
    if key not in RANGE_KEYS:
        return f"{key} {typed}" if bound else f"{key}.typ == {value}"
    if bound:
        return f"{key}.{'min' if bound[0] in '<≤' else 'max'} {typed}"
    return f"{key}.min <= {value} <= {key}.max"
