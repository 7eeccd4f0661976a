"""The ways in which a replacement gives less than the original, or something else."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import StrEnum

from chipdb.core.quantities import format_quantity
from chipdb.core.records import Basis, Part, Row
from chipdb.core.vocabulary import Term
from chipdb.selection.compare import align, terms_of
from chipdb.selection.conditions import conditions_differ, telling_conditions
from chipdb.selection.ranges import RANGE_KEYS, ratings_of
from chipdb.selection.stated import numbers, same_unit, spread, stated_rows, window


class Change(StrEnum):
    WORSE = "worse"
    SHIFTED = "shifted"  # neither direction is better, but it leaves the original's limits
    UNKNOWN = "unknown"  # the original promises it and the replacement does not


@dataclass(frozen=True, slots=True)
class Difference:
    change: Change
    key: str | None
    message: str

    def __str__(self) -> str:
        return f"{self.key}: {self.message}" if self.key else self.message


def differences(original: Part, other: Part) -> list[Difference]:
    """At most one for each row of `original`. What is as good or better is left out."""
    found = [
        Difference(Change.WORSE, None, f"is no {kind}")
        for kind in original.kinds
        if kind not in other.kinds
    ]
    for term in terms_of([original]):
        found += _on_key(term, original, other)
    return sorted(dict.fromkeys(found), key=lambda difference: [*Change].index(difference.change))


def _on_key(term: Term, original: Part, other: Part) -> Iterator[Difference]:
    olds, news = stated_rows(original, term.key), stated_rows(other, term.key)
    for old, new in align([olds, news]) if olds else ():
        if old is None:
            continue
        if new is None:
            where = f" at {telling_conditions(old, olds)}" if news and old.own_conditions else ""
            yield Difference(Change.UNKNOWN, term.key, f"not specified{where}")
        elif verdict := _judge(term, old, new, original.name):
            yield Difference(verdict[0], term.key, verdict[1] + _caveat(old, new))
    if term.key == "v_in" and olds and news:
        rated = _rated(original, olds[0]), _rated(other, news[0])
        if rated[0] and rated[1] and rated[1] < rated[0]:
            against = _against(rated[1], rated[0], term.unit)
            yield Difference(Change.WORSE, term.key, f"absolute maximum {against}")


def _rated(part: Part, row: Row) -> float | None:
    return min((r.max for r in ratings_of(part, row) if r.max and not r.needs_review), default=None)


def _caveat(old: Row, new: Row) -> str:
    if conditions_differ([old, new]):
        here, there = (telling_conditions(row, [old, new]) for row in (new, old))
        return f" (at {here}, not {there})"
    return ""


def _judge(term: Term, old: Row, new: Row, name: str) -> tuple[Change, str] | None:
    if not same_unit(new.unit, old.unit) or new.needs_review or old.needs_review:
        return Change.UNKNOWN, f"in doubt: {spread(new)} against {spread(old)}"
    if term.key in RANGE_KEYS:
        found = _narrower(old, new)
    elif term.better:
        found = _worse(term, old, new, name)
    else:
        found = _shifted(old, new)
    return found or _less_promised(term, old, new)


def _narrower(old: Row, new: Row) -> tuple[Change, str] | None:
    if _leaves(old, window(new)):
        return Change.WORSE, f"{spread(new)} does not cover {spread(old)}"
    return None


def _shifted(old: Row, new: Row) -> tuple[Change, str] | None:
    """On a side where the original has no limit, its typical value is all there is to keep to."""
    low, high = old.interval
    drifts = old.typ is not None and (
        (low is None and (window(new)[1] if new.typ is None else new.typ) < old.typ)
        or (high is None and (window(new)[0] if new.typ is None else new.typ) > old.typ)
    )
    if drifts or _leaves(new, window(old)):
        return Change.SHIFTED, f"{spread(new)} against {spread(old)}"
    return None


def _worse(term: Term, old: Row, new: Row, name: str) -> tuple[Change, str] | None:
    """Limit against limit and typ against typ; failing that, whatever each gives."""
    sign = 1 if term.better == "higher" else -1
    old_limit, new_limit = _worst_limit(term, old), _worst_limit(term, new)
    if old_limit is not None and new_limit is not None and sign * new_limit < sign * old_limit:
        before, after = format_quantity(old_limit, old.unit), format_quantity(new_limit, new.unit)
        if term.better == "higher" and "detection current" in term.en:
            return Change.WORSE, f"may trip at {after} where {name} holds to {before}"
        return Change.WORSE, f"{'min' if sign > 0 else 'max'} {after} against {before}"
    if old.typ is not None and new.typ is not None:
        if sign * abs(new.typ) >= sign * abs(old.typ):
            return None
        unlimited = ", and no limit" if new_limit is None and old_limit is not None else ""
        return Change.WORSE, f"typ {_against(abs(new.typ), abs(old.typ), old.unit)}{unlimited}"
    worst_old, worst_new = (min(sign * abs(v) for v in numbers(row)) for row in (old, new))
    if worst_new < worst_old:
        return Change.WORSE, f"{spread(new)} against {spread(old)}"
    return None


def _worst_limit(term: Term, row: Row) -> float | None:
    """As a magnitude: a drain of -8 µA is worse than one of -3 µA."""
    low, high = row.interval
    if max(numbers(row)) <= 0:
        low, high = high, low
    limit = low if term.better == "higher" else high
    return None if limit is None else abs(limit)


def _less_promised(term: Term, old: Row, new: Row) -> tuple[Change, str] | None:
    sides = (
        [(_worst_limit(term, old), _worst_limit(term, new))]
        if term.better
        else list(zip(old.interval, new.interval, strict=True))
    )
    promised = [kept for limit, kept in sides if limit is not None]
    if None in promised:
        return Change.UNKNOWN, f"no limit: {spread(new)} against {spread(old)}"
    if promised and new.basis == Basis.INHERITED and old.basis != Basis.INHERITED:
        return Change.UNKNOWN, "limits inherited from another variant"
    return None


def _leaves(row: Row, limits: tuple[float, float]) -> bool:
    return not all(limits[0] <= value <= limits[1] for value in numbers(row))


def _against(new: float, old: float, unit: str) -> str:
    return f"{format_quantity(new, unit)} against {format_quantity(old, unit)}"
