"""A case: one combination of parts at one point of the sweep, with every input read."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
from chipdb.core.records import Part, Row
from chipdb.core.rows import choose_row, in_unit_of, is_unread, rows_for
from chipdb.core.units import Dimension
from chipdb.core.vocabulary import vocabulary
from chipdb.expressions import Name, Node
from chipdb.expressions.tree import Call, names_in
from chipdb.sims.study.correlation import Mixing
from chipdb.sims.study.definition import Distribution, Study
from chipdb.sims.study.inputs import Input, assumed_input, board_input, row_dimension, row_input
from chipdb.sims.study.names import rows_meant
from chipdb.sims.study.scenarios import Built, Simulation
from chipdb.sims.study.tolerances import Tolerance


@dataclass(frozen=True, slots=True)
class Sampling:
    seed: int
    samples: int
    distribution: Distribution
    mixing: Mixing
    rare: bool = False


@dataclass(frozen=True, slots=True)
class Requirement:
    name: str
    text: str
    condition: Call
    units: Mapping[Call, str]
    """Of each comparison in the condition."""

    @property
    def margin(self) -> Node:
        """A quantity that is positive where the condition holds."""
        return _margin(self.condition)

    def shown_in(self, unit: str) -> str:
        """The unit for people of a comparison in `unit`: a ratio is in % if it was written so."""
        terms = (vocabulary().terms.get(name.key) for name in names_in(self.condition))
        in_percent = "%" in self.text or any(term and term.unit == "%" for term in terms)
        return unit or "%" * in_percent


def _margin(condition: Node) -> Node:
    assert isinstance(condition, Call)
    if condition.operator in ("and", "or"):
        operator = "min" if condition.operator == "and" else "max"
        return Call(operator, tuple(map(_margin, condition.operands)))
    return Call("-", condition.operands)


@dataclass(frozen=True, slots=True, kw_only=True)
class Case:
    parts: Mapping[str, str]
    sweep: Mapping[str, str]
    requirements: tuple[Requirement, ...]
    quantities: Mapping[str, tuple[Node, str]]
    """What is worth describing, with its unit: inputs, outcomes and named quantities."""
    inputs: Mapping[Name, Input]
    simulations: Mapping[str, Simulation]
    missing: Mapping[Name, str]
    """Names that this case cannot supply, and why."""

    @property
    def runnable(self) -> tuple[Requirement, ...]:
        return tuple(r for r in self.requirements if not self.lacks(r.condition))

    def lacks(self, node: Node) -> list[str]:
        return list(dict.fromkeys(self.missing[n] for n in names_in(node) if n in self.missing))

    def simulations_behind(self, node: Node) -> dict[str, Simulation]:
        roles = {name.role for name in names_in(node)}
        return {label: found for label, found in self.simulations.items() if label in roles}

    def inputs_behind(self, node: Node) -> dict[Name, Input]:
        """Also those that reach `node` through a scenario."""
        fed = (n for found in self.simulations_behind(node).values() for n in found.feeds.values())
        return {n: self.inputs[n] for n in (*names_in(node), *fed) if n in self.inputs}


@dataclass(frozen=True, slots=True)
class Choice:
    """What the study says of one input."""

    conditions: Sequence[str] = ("",)
    distribution: Distribution | None = None
    assumed: Tolerance | None = None


@dataclass
class Reader:
    """Reads the inputs of one case after another."""

    study: Study
    dimensions: Mapping[Name, Dimension]
    choices: Mapping[Name, Choice]
    requirements: tuple[Requirement, ...]
    quantities: Mapping[str, tuple[Node, Dimension]]
    used: Sequence[Name]
    _open_choices: list[AmbiguousError] = field(default_factory=list)

    def case(
        self,
        parts: Mapping[str, Part],
        board: Mapping[str, Tolerance],
        sweep: Mapping[str, str],
        built: Mapping[str, Built | ChipdbError],
    ) -> Case:
        inputs, missing = {}, {}
        for name in self.used:
            try:
                if name.role and name.role in built:
                    _check_outcome(name, built[name.role])
                elif name.role:
                    inputs[name] = self._parameter(parts[name.role], name)
                else:
                    inputs[name] = self._board_value(board, name)
            except NotFoundError as error:
                missing[name] = str(error)
            except AmbiguousError as error:
                missing[name] = self._open_choice(name, error)
        simulations = {
            label: self._wired(label, found, parts, board, inputs)
            for label, found in built.items()
            if isinstance(found, Built)
        }
        shown = {str(n): (n, self.dimensions[n]) for n in self.used} | dict(self.quantities)
        return Case(
            parts={role: part.name for role, part in parts.items()},
            sweep=sweep,
            requirements=self.requirements,
            quantities={
                label: (node, str(dimension))
                for label, (node, dimension) in shown.items()
                if missing.keys().isdisjoint(names_in(node))
            },
            inputs=inputs,
            simulations=simulations,
            missing=missing,
        )

    def warnings(self, cases: Iterable[Case]) -> tuple[str, ...]:
        """Of what the study sets up to no effect. Raises if an open choice stops every case."""
        cases = list(cases)
        if self._open_choices and all(case.missing for case in cases):
            raise self._open_choices[0]
        inputs = [(name, found) for case in cases for name, found in case.inputs.items()]
        read = {replace(name, column=None) for name in (*self.used, *(n for n, _ in inputs))}
        unused = [f"{name} is set up but never used" for name in self.choices if name not in read]
        overruled = (
            f"{found.part} prints limits for {name.key}, which stand in place of the assumed ones"
            for name, found in inputs
            if self._choice(name).assumed
            and not any("assumed" in a.reason for a in found.assumptions)
        )
        return tuple(dict.fromkeys([*unused, *overruled]))

    def _choice(self, name: Name) -> Choice:
        return self.choices.get(replace(name, column=None), Choice())

    def _open_choice(self, name: Name, error: AmbiguousError) -> str:
        """An error, unless `*` swept the part up: then the others still deserve a run."""
        remedy = f"\nSet conditions under [parameters.\"{name}\"], or --conditions '{name}=...'"
        self._open_choices.append(AmbiguousError(f"{error}{remedy}"))
        if "*" not in self.study.parts[name.role or ""]:
            raise self._open_choices[-1]
        return str(error)

    def _board_value(self, board: Mapping[str, Tolerance], name: Name) -> Input:
        found = board_input(board[name.key], name.column)
        return replace(found, distribution=self._choice(name).distribution)

    def _parameter(self, part: Part, name: Name) -> Input:
        choice = self._choice(name)
        rows = tuple(replace(row, key=name.key) for row in rows_meant(part, name.key))
        given = choice.assumed and choice.assumed.nominal is not None
        if choice.assumed and given and not any(row.has_values for row in rows):
            found = assumed_input(part, name, choice.assumed)
            return replace(found, distribution=choice.distribution)
        stating = replace(part, rows=rows)
        conditions = _first_met(stating, name.key, choice.conditions)
        row = choose_row(stating, name.key, conditions)
        term = vocabulary().terms.get(name.key)
        if not (in_unit_of(row, term.key) if term else row_dimension(row) == self.dimensions[name]):
            wanted = term.unit if term else str(self.dimensions[name]) or "a plain number"
            raise NotFoundError(f"{part.name} states {name.key} in '{row.unit}', not in {wanted}")
        beside = rows_for(stating, name.key, conditions, unread=True)
        return self._from_row(part, name, row, alone=not any(map(is_unread, beside)))

    def _from_row(self, part: Part, name: Name, row: Row, *, alone: bool = True) -> Input:
        choice = self._choice(name)
        if found := row_input(part, name, row, choice.assumed, alone=alone):
            return replace(found, distribution=choice.distribution)
        raise NotFoundError(f"{part.name} states no {name.column or 'value'} for {name.key}")

    def _wired(
        self,
        label: str,
        built: Built,
        parts: Mapping[str, Part],
        board: Mapping[str, Tolerance],
        inputs: dict[Name, Input],
    ) -> Simulation:
        """Add the scenario's inputs to `inputs`. One that expressions use too is the same draw."""
        feeds = dict(built.settings)
        for name in built.settings.values():
            inputs.setdefault(name, self._board_value(board, name))
        for slot, (role, row) in built.rows.items():
            name = Name(slot.partition(".")[2], role)
            found = self._from_row(parts[role], name, row)
            if name in inputs and inputs[name].drawn != found.drawn:  # another row of that key
                name = Name(f"{name.key} in {label}", role)
            inputs.setdefault(name, found)
            feeds[slot] = name
        return Simulation(built.scenario, feeds)


def _check_outcome(name: Name, built: Built | ChipdbError) -> None:
    if isinstance(built, ChipdbError):
        raise NotFoundError(f"{name.role} cannot be simulated: {built}")
    if all(outcome.name != name.key for outcome in built.scenario.outcomes):
        raise NotFoundError(f"{name} is not modelled for these parts")


def _first_met(part: Part, key: str, conditions: Sequence[str]) -> str:
    return next((wanted for wanted in conditions if rows_for(part, key, wanted)), conditions[-1])
