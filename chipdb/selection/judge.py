"""Whether every die of a part meets a constraint."""

from bisect import bisect_left, bisect_right
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from itertools import product
from math import prod

from chipdb.core import limits
from chipdb.core.records import Basis, Part, Row
from chipdb.core.rows import by_size, in_unit_of, is_unread
from chipdb.core.units import parse_unit
from chipdb.core.vocabulary import vocabulary
from chipdb.expressions import Bounds, Name, Node, Verdict, enclose, verdict
from chipdb.expressions.tree import COMPARISONS, LOGIC, Call, names_in, walk
from chipdb.selection.conditions import telling_conditions
from chipdb.selection.constraints import Constraint
from chipdb.selection.stated import spread, stated_rows

_Chosen = tuple[Row | None, ...]


@dataclass(frozen=True, slots=True)
class Outcome:
    """One constraint on one part. `rows` holds, for each name, the rows that were tested."""

    constraint: Constraint
    verdict: Verdict
    rows: tuple[tuple[Row, ...], ...]
    depends_on_conditions: bool = False

    @property
    def reason(self) -> str:
        pairs = zip(self.constraint.names, self.rows, strict=True)
        facts = "; ".join(self._fact(name, rows) for name, rows in pairs)
        if self.verdict == Verdict.FAIL:
            return f"fails {self.constraint.text}: {facts}"
        return f"depends on conditions: {facts}" if self.depends_on_conditions else facts

    def _fact(self, name: Name, rows: tuple[Row, ...]) -> str:
        if not rows:
            wanted = self.constraint.conditions
            return f"{name} is not specified" + (f" at {wanted}" if wanted else "")
        if len(rows) == 1:
            return f"{name.key} is {spread(rows[0])}{self._weakness(name, rows[0])}"
        told = ((spread(row), telling_conditions(row, rows) or row.place) for row in rows)
        return f"{name.key} is {', '.join(f'{values} ({where})' for values, where in told)}"

    def _weakness(self, name: Name, row: Row) -> str:
        if row.needs_review:
            return ", but the reading is in doubt"
        if is_unread(row):
            return ", which is a formula"
        if not in_unit_of(row, name.key):
            return ", in a unit that cannot be converted"
        if name.column and getattr(row, name.column) is None:
            return f", with no {name.column}"
        if row.basis == Basis.INHERITED:
            return ", inherited from another variant"
        open_ended = None in row.interval and not name.column
        return ", with no limit" if open_ended and self.verdict == Verdict.UNKNOWN else ""


def rows_of(part: Part, key: str, conditions: str) -> tuple[Row, ...]:
    """Also those without the number that is asked for: nothing is proved while one is left."""
    return tuple(map(by_size, stated_rows(part, key, conditions, unread=True)))


class Judge:
    """Tests part after part against one constraint.

    Most constraints hold keys against plain numbers. Rows that lie alike among those numbers share
    a verdict, so a search of any size needs only a few proofs.
    """

    def __init__(self, constraint: Constraint) -> None:
        self.constraint = constraint
        self._thresholds = _thresholds(constraint)
        self._proved: dict[Hashable, Verdict] = {}

    def __call__(self, part: Part) -> Outcome:
        """Where a key has several rows, a pass or a fail must hold for all of them."""
        constraint = self.constraint
        rows = tuple(rows_of(part, name.key, constraint.conditions) for name in constraint.names)
        if len(rows) == 1 == len(rows[0]):  # by far the most usual, and there is nothing to combine
            return Outcome(constraint, self._verdict(rows[0]), rows)
        choices = [stated or (None,) for stated in rows]
        limits.check_limit(prod(map(len, choices)), limits.COMBINATIONS, "combinations of rows")
        verdicts = set(map(self._verdict, product(*choices)))
        if len(verdicts) == 1:
            return Outcome(constraint, verdicts.pop(), rows)
        return Outcome(constraint, Verdict.UNKNOWN, rows, depends_on_conditions=True)

    def _verdict(self, rows: _Chosen) -> Verdict:
        case = tuple(map(_standing, rows, self._thresholds)) if self._thresholds else rows
        if case not in self._proved:
            known = {
                name: bounds
                for name, row in zip(self.constraint.names, rows, strict=True)
                if row and _usable(row) and (bounds := Bounds.of(row, name.column))
            }
            self._proved[case] = _prove(self.constraint.root, known)
        return self._proved[case]


def _usable(row: Row) -> bool:
    return not row.needs_review and in_unit_of(row, row.key or "")


def _prove(node: Node, known: Mapping[Name, Bounds]) -> Verdict:
    """An absent or doubtful value could be anything: only the others can settle the verdict."""
    if all(name in known for name in names_in(node)):
        return verdict(node, known)
    if not isinstance(node, Call) or node.operator not in LOGIC:
        return Verdict.UNKNOWN
    pick = max if node.operator == "and" else min
    return pick((_prove(side, known) for side in node.operands), key=[*Verdict].index)


def _thresholds(constraint: Constraint) -> list[list[float]] | None:
    """For each name, zero and the numbers it is compared with. None if it is computed with."""
    found: dict[Name, set[float]] = {name: {0.0} for name in constraint.names}
    for node in walk(constraint.root):
        if isinstance(node, Call) and node.operator in COMPARISONS:
            name, other = sorted(node.operands, key=lambda side: not isinstance(side, Name))
            number = None if names_in(other) else enclose(other, {})
            if not isinstance(name, Name) or number is None:
                return None
            unit = parse_unit(vocabulary().terms[name.key].unit)
            found[name].add(float(number.low / unit.scale if unit else number.low))
    return [sorted(numbers) for numbers in found.values()]


def _standing(row: Row | None, thresholds: list[float]) -> Hashable:
    """All that a verdict takes from a row: what it promises, and where its numbers lie."""
    if row is None:
        return None
    places = [
        None if v is None else bisect_left(thresholds, v) + bisect_right(thresholds, v)
        for v in (row.min, row.typ, row.max)
    ]
    return row.basis, row.flags, row.unit, row.interval[0] is None, *places
