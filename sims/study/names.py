"""What each name in a study means, and its dimension."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from chipdb.core import limits
from chipdb.core.errors import ChipdbError, did_you_mean
from chipdb.core.records import Part, Row
from chipdb.core.rows import rows_named
from chipdb.core.units import Dimension
from chipdb.core.vocabulary import vocabulary
from chipdb.expressions import (
    Expression,
    Name,
    Node,
    check_condition,
    dimension_of,
    parse_expression,
)
from chipdb.expressions.evaluation import normal_form
from chipdb.expressions.signs import check_signs
from chipdb.expressions.tree import COMPARISONS, Call, substitute, walk
from chipdb.sims.study.definition import Study
from chipdb.sims.study.inputs import row_dimension


def rows_meant(part: Part, key: str) -> list[Row]:
    """By vocabulary key, or else by the symbol or name of a row outside the vocabulary."""
    if key in vocabulary().terms:
        return [row for row in part.rows if row.key == key]
    return rows_named(part.rows, key)


def comparisons(condition: Node) -> list[Call]:
    found = (n for n in walk(condition) if isinstance(n, Call) and n.operator in COMPARISONS)
    return list(dict.fromkeys(found))


@dataclass
class Names:
    """Resolves names to one spelling each, so that each is drawn once, however it is written.

    A board value has no role; a parameter has a part's, and an outcome has a scenario's name.
    """

    study: Study
    candidates: Mapping[str, Sequence[Part]]
    board: Mapping[str, Dimension]
    outcomes: Mapping[str, Mapping[str, Dimension]]
    dimensions: dict[Name, Dimension] = field(default_factory=dict)
    _quantities: dict[str, tuple[Node, Dimension]] = field(default_factory=dict)
    _unfinished: list[str] = field(default_factory=list)

    def condition(self, text: str) -> tuple[Call, dict[Call, str]]:
        """A requirement in normal form, its quantities written out; and each comparison's unit."""
        expression = parse_expression(text)
        check_condition(expression, lambda name: self._meaning(expression, name)[1])
        check_signs(expression, lambda name: self._key(expression, name))
        condition = normal_form(self._written_out(expression))
        units = {}
        for found in comparisons(condition):
            difference = Expression(text, Call("-", found.operands))
            units[found] = str(dimension_of(difference, self.dimensions.__getitem__))
        return condition, units

    def quantity(self, label: str) -> tuple[Node, Dimension]:
        if label not in self._quantities:
            self._unfinished.append(label)
            depth = len(self._unfinished)
            limits.check_limit(depth, limits.QUANTITY_DEPTH, "quantities defined one by the next")
            self._quantities[label] = self.formula(self.study.quantities[label])
            self._unfinished.pop()
        return self._quantities[label]

    def formula(self, text: str) -> tuple[Node, Dimension]:
        expression = parse_expression(text)
        dimension = dimension_of(expression, lambda name: self._meaning(expression, name)[1])
        return self._written_out(expression), dimension

    def is_given(self, name: Name) -> bool:
        """Whether the study has the role, scenario, board value or quantity that it names."""
        label = str(replace(name, column=None)).removeprefix("board.")
        has_role = (name.role or "").lower() in self.candidates or name.role in self.outcomes
        return has_role or label in self.board or label in self.study.quantities

    def input(self, text: str) -> Name:
        """The parameter or board value that a key of the study names."""
        expression = parse_expression(text)
        if isinstance(root := expression.root, Name) and root.key not in self.study.quantities:
            name, _ = self._meaning(expression, root)
            if isinstance(name, Name) and not name.column and name.role not in self.outcomes:
                return name
        raise ChipdbError(f"'{text}' must be a board value, or a parameter as role.key")

    def _written_out(self, expression: Expression) -> Node:
        return substitute(expression.root, lambda name: self._meaning(expression, name)[0])

    def _key(self, expression: Expression, name: Name) -> str | None:
        meant = self._meaning(expression, name)[0]
        return meant.key if isinstance(meant, Name) and meant.role in self.candidates else None

    def _meaning(self, expression: Expression, name: Name) -> tuple[Node, Dimension]:
        label = str(replace(name, column=None))
        if label in self.study.quantities:
            if name.column or label in self._unfinished:
                fault = "has no columns" if name.column else "is defined by itself"
                raise expression.error(name, f"the quantity {label} {fault}")
            return self.quantity(label)
        try:
            meant, dimension = self._look_up(name, label.removeprefix("board."))
        except ChipdbError as error:
            raise expression.error(name, str(error)) from None
        self.dimensions[meant] = dimension
        return meant, dimension

    def _look_up(self, name: Name, label: str) -> tuple[Name, Dimension]:
        if label in self.board:
            return Name(label, None, name.column), self.board[label]
        if name.role and name.role in self.outcomes:
            known = self.outcomes[name.role]
            if name.key not in known or name.column:
                raise ChipdbError(f"the outcomes of {name.role} are {', '.join(known)}")
            return Name(name.key, name.role), known[name.key]
        if (role := (name.role or "").lower()) in self.candidates:
            key, dimension = self._parameter(role, name.key)
            return Name(key, role, name.column), dimension
        if name.role and name.role != "board":
            hint = did_you_mean(name.role, [*self.candidates, *self.outcomes])
            remedy = f" Give it a part, as in --part {name.role}=PART."
            raise ChipdbError(f"unknown role '{name.role}'.{hint or remedy}")
        known_names = [*self.board, *self.study.quantities]
        if vocabulary().key_named(name.key):
            known_names += [f"{role}.{name.key}" for role in self.candidates]
        hint = did_you_mean(label, known_names) or " A part's parameter is written role.key."
        raise ChipdbError(f"unknown name '{label}'.{hint}")

    def _parameter(self, role: str, written: str) -> tuple[str, Dimension]:
        terms = vocabulary().terms
        if written in terms:
            return written, terms[written].dimension
        rows = [row for part in self.candidates[role] for row in rows_named(part.rows, written)]
        meanings = {
            (row.key, terms[row.key].dimension)
            if row.key and row.key in terms
            else (row.symbol or written, row_dimension(row))
            for row in rows
        }
        if len(meanings) > 1:
            listed = ", ".join(sorted(f"{key} ({unit})" for key, unit in meanings))
            raise ChipdbError(f"'{written}' can mean {listed}; write the one you want")
        if meanings:
            return meanings.pop()
        if key := vocabulary().key_named(written):
            return key, terms[key].dimension
        raise ChipdbError(f"unknown parameter '{written}'.{did_you_mean(written, terms)}")
