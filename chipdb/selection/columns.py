"""The columns of a table of parts: the usual ones of a kind, and those that a query names."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

from chipdb.core.records import Part, Row
from chipdb.core.rows import RANGE_KEYS, by_size
from chipdb.core.vocabulary import vocabulary
from chipdb.data import word_list
from chipdb.selection.find import Query
from chipdb.selection.stated import numbers
from chipdb.spec import Answer, Point, answers_at, tested_at


@dataclass(frozen=True, slots=True, kw_only=True)
class Column:
    key: str
    heading: str
    sort: str
    """The key, perhaps with `.min` or `.max`."""
    at: Point
    conditions: str

    def values(self, part: Part) -> list[tuple[Answer, str]]:
        """Each with the condition without which it misleads, or what tells it from the others."""
        answers = answers_at(part, self.key, self.at, self.conditions)
        said = [_clauses(answer.rows[0]) for answer in answers]
        own = (", ".join(c for c in one if not all(c in other for other in said)) for one in said)
        return [
            (a, self._condition(part, a) or apart) for a, apart in zip(answers, own, strict=True)
        ]

    def _condition(self, part: Part, answer: Answer) -> str:
        name = _data()["depends_on"].get(self.key)
        moved = set(numbers(answer.row)).isdisjoint(numbers(by_size(answer.rows[0])))
        text = name and not moved and tested_at(part, answer).texts().get(name)
        return f"at {text}" if text else ""


def _clauses(row: Row) -> list[str]:
    clauses = (*re.split("[,;，] *", row.conditions), row.name_en or row.name, row.symbol)
    return [clause for clause in clauses if clause]


@cache
def _data() -> dict[str, Any]:
    return word_list("columns")


def columns_for(kind: str | None, query: Query) -> list[Column]:
    """At the query's point, or else at 25 °C. A constraint's own conditions hold for its keys."""
    usual = _data()["kinds"].get(kind) or _data()["any"]
    sorts = {name.partition(".")[0]: name for name in usual}
    judged = {name.key: one.conditions for one in query.constraints for name in one.names}
    return [
        Column(
            key=key,
            heading=usual[sorts[key]] if key in sorts else vocabulary().terms[key].en,
            sort=sorts.get(key, key),
            at=query.at or Point(),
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
