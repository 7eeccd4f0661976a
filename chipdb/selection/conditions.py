"""Whether rows were measured under the same conditions."""

from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache
from itertools import combinations

from chipdb.core.conditions import Condition, parse_conditions, with_defaults
from chipdb.core.records import Row
from chipdb.spec.names import quantity_named

_Settings = Mapping[str, tuple[float | None, float | None]]


def conditions_differ(rows: Iterable[Row]) -> bool:
    """Whether two of `rows` set one quantity differently, or each sets what the other does not.

    A vendor who merely says less than another is not taken to differ.
    """
    return any(_differ(a, b) for a, b in combinations(set(map(_texts, rows)), 2))


def telling_conditions(row: Row, rows: Sequence[Row]) -> str:
    """Those of the row's conditions that set it apart from `rows`; failing that, all of its own."""
    others = [_settings(*texts) for texts in set(map(_texts, rows))]
    unlike = [
        c.text
        for c in row.parsed_conditions
        if any(other.get(_name(c), (c.low, c.high)) != (c.low, c.high) for other in others)
    ]
    # Two rows of one part may differ only in words, such as a mode.
    twins = (r for r in rows if r.part == row.part and r.own_conditions != row.own_conditions)
    if not unlike or any(not conditions_differ([row, twin]) for twin in twins):
        own = row.own_conditions.strip(" ,;")
        unlike = [own, *(text for text in unlike if text not in own)]
    return ", ".join(dict.fromkeys(filter(None, unlike)))


def shared_conditions(a: Row, b: Row) -> int:
    return len(_settings(*_texts(a)).items() & _settings(*_texts(b)).items())


def _texts(row: Row) -> tuple[str, str]:
    return row.own_conditions, row.table_conditions


def _differ(a: tuple[str, str], b: tuple[str, str]) -> bool:
    first, second = _settings(*a), _settings(*b)
    if any(first[name] != second[name] for name in first.keys() & second.keys()):
        return True
    own_first, own_second = _settings(a[0], ""), _settings(b[0], "")
    return bool(own_first.keys() - second.keys() and own_second.keys() - first.keys())


@lru_cache(maxsize=4096)
def _settings(own: str, defaults: str) -> _Settings:
    return {_name(c): (c.low, c.high) for c in parse_conditions(with_defaults(own, defaults))}


def _name(condition: Condition) -> str:
    meant = quantity_named(condition.name, condition.unit, "", "")
    return meant[0] if meant else condition.name
