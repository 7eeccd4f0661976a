"""Whether rows were measured under the same conditions."""

from collections.abc import Sequence
from itertools import combinations

from chipdb.core.conditions import Condition, parse_conditions
from chipdb.core.records import Row

_SAME_PIN = {
    "VCC": "VDD",
    "VIN": "VDD",
    "VBP": "VBAT",
    "TJ": "TA",
    "RISET": "RPROG",
    "PROG": "RPROG",
}
_Settings = dict[str, tuple[float | None, float | None]]


def conditions_differ(rows: Sequence[Row]) -> bool:
    """Whether two of `rows` set one quantity differently, or each sets what the other does not.

    A vendor who merely says less than another is not taken to differ.
    """
    return any(_differ(a, b) for a, b in combinations(rows, 2))


def telling_conditions(row: Row, rows: Sequence[Row]) -> str:
    """Those of the row's conditions that set it apart from `rows`; failing that, all of its own."""
    others = [_settings(other.conditions) for other in rows]
    unlike = [
        c.text
        for c in parse_conditions(row.conditions)
        if any(other.get(_name(c), (c.low, c.high)) != (c.low, c.high) for other in others)
    ]
    # Two rows of one part may differ only in words, such as a mode.
    twins = (r for r in rows if r.part == row.part and r.own_conditions != row.own_conditions)
    if not unlike or any(not _differ(row, twin) for twin in twins):
        own = row.own_conditions.strip(" ,;")
        unlike = [own, *(text for text in unlike if text not in own)]
    return ", ".join(filter(None, unlike))


def shared_conditions(a: Row, b: Row) -> int:
    return len(_settings(a.conditions).items() & _settings(b.conditions).items())


def _differ(a: Row, b: Row) -> bool:
    first, second = _settings(a.conditions), _settings(b.conditions)
    if any(first[name] != second[name] for name in first.keys() & second.keys()):
        return True
    own_first, own_second = _settings(a.own_conditions), _settings(b.own_conditions)
    return bool(own_first.keys() - second.keys() and own_second.keys() - first.keys())


def _settings(conditions: str) -> _Settings:
    return {_name(c): (c.low, c.high) for c in parse_conditions(conditions)}


def _name(condition: Condition) -> str:
    return _SAME_PIN.get(condition.name, condition.name)
