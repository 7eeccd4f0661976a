"""Constraints on a part, and whether every die meets them."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import product
from math import prod

from chipdb.core import limits
from chipdb.core.errors import ChipdbError, did_you_mean
from chipdb.core.expressions import (
    Bounds,
    Expression,
    Name,
    Node,
    Verdict,
    check_condition,
    parse_expression,
    verdict,
)
from chipdb.core.expressions.evaluation import normal_form
from chipdb.core.expressions.tree import LOGIC, names_in, substitute
from chipdb.core.records import Basis, Part, Row
from chipdb.core.text import fold, tidy
from chipdb.core.vocabulary import vocabulary
from chipdb.selection.stated import spread, stated_rows


@dataclass(frozen=True, slots=True)
class Constraint:
    """A condition whose names are vocabulary keys, on the rows that fit `conditions`."""

    expression: Expression
    names: tuple[Name, ...]
    conditions: str = ""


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
            return f"fails {self.constraint.expression.text}: {facts}"
        return f"depends on conditions: {facts}" if self.depends_on_conditions else facts

    def _fact(self, name: Name, rows: tuple[Row, ...]) -> str:
        if not rows:
            wanted = self.constraint.conditions
            return f"{name} is not specified" + (f" at {wanted}" if wanted else "")
        if len(rows) == 1:
            return f"{name} is {spread(rows[0])}{self._weakness(name, rows[0])}"
        each = (f"{spread(row)} at {row.conditions or 'no stated conditions'}" for row in rows)
        return f"{name} is {', '.join(each)}"

    def _weakness(self, name: Name, row: Row) -> str:
        if row.needs_review:
            return ", but the reading is in doubt"
        if row.basis == Basis.INHERITED:
            return ", inherited from another variant"
        open_ended = None in row.interval and not name.column
        return ", with no limit" if open_ended and self.verdict == Verdict.UNKNOWN else ""


def parse_constraint(text: str, conditions: str = "") -> Constraint:
    """Read `r_on < 20 mΩ`, or `i_charge > 450 mA @ RPROG = 2k` with conditions of its own."""
    condition, at, own = tidy(text).partition("@")
    if at and not own.strip():
        raise ChipdbError(f"'{text}': conditions must follow the @, as in @ VDD = 3.6 V")
    written = parse_expression(condition)
    keyed = Expression(written.text, substitute(written.root, lambda n: _keyed(written, n)))
    check_condition(keyed, lambda name: vocabulary().terms[name.key].dimension)
    if not keyed.names:
        raise keyed.error(keyed.root, "a constraint needs a parameter, as in r_on < 20 mΩ")
    return Constraint(keyed, keyed.names, ", ".join(filter(None, (own.strip(), conditions))))


def parse_name(text: str) -> Name:
    """Read `r_on` or `r_on.max`."""
    written = parse_expression(text)
    if not isinstance(written.root, Name):
        raise written.error(written.root, "one parameter is needed, such as r_on or r_on.max")
    return _keyed(written, written.root)


def _keyed(expression: Expression, name: Name) -> Name:
    """`name` with the key that it means: by itself, by a name or by a usual symbol."""
    terms = vocabulary().terms
    if name.role:
        raise expression.error(name, "write the parameter alone, or with .min, .typ or .max")
    key = vocabulary().key_named(name.key)
    keys = [key] if key else [k for k, t in terms.items() if fold(name.key) in map(fold, t.symbols)]
    if not keys:
        raise expression.error(name, f"unknown parameter.{did_you_mean(name.key, terms)}")
    if len(keys) > 1:
        raise expression.error(name, f"this symbol may mean {' or '.join(keys)}; use the key")
    return Name(keys[0], column=name.column, span=name.span)


def rows_of(part: Part, name: Name, conditions: str) -> tuple[Row, ...]:
    """The rows that give `name`. A variant's own typical value wins over an inherited row."""
    rows = stated_rows(part, name.key, conditions)
    if name.column is None:
        return tuple(rows)
    rows = [row for row in rows if getattr(row, name.column) is not None]
    printed = (row for row in part.rows if row.key == name.key and row.basis == Basis.PRINTED)
    own = {getattr(row, name.column): row for row in printed}
    return tuple(
        own.get(getattr(row, name.column), row) if row.basis == Basis.INHERITED else row
        for row in rows
    )


def judge(part: Part, constraint: Constraint) -> Outcome:
    """Where a key has several rows, a pass or a fail must hold for all of them."""
    rows = tuple(rows_of(part, name, constraint.conditions) for name in constraint.names)
    choices = [stated or (None,) for stated in rows]
    limits.check_limit(prod(map(len, choices)), limits.COMBINATIONS, "combinations of rows")
    verdicts = {_verdict(constraint, chosen) for chosen in product(*choices)}
    if len(verdicts) == 1:
        return Outcome(constraint, verdicts.pop(), rows)
    return Outcome(constraint, Verdict.UNKNOWN, rows, depends_on_conditions=True)


def _verdict(constraint: Constraint, rows: tuple[Row | None, ...]) -> Verdict:
    """An absent or doubtful value could be anything: only the others can settle the verdict."""
    root = constraint.expression.root
    known = {
        name: bounds
        for name, row in zip(constraint.names, rows, strict=True)
        if row and not row.needs_review and (bounds := Bounds.of(row, name.column))
    }
    return verdict(root, known) if len(known) == len(rows) else _partial_verdict(root, known)


def _partial_verdict(node: Node, known: Mapping[Name, Bounds]) -> Verdict:
    if all(name in known for name in names_in(node)):
        return verdict(node, known)
    logic = normal_form(node)
    if logic.operator not in LOGIC:
        return Verdict.UNKNOWN
    pick = max if logic.operator == "and" else min
    return pick((_partial_verdict(side, known) for side in logic.operands), key=[*Verdict].index)
