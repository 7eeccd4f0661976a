"""Reading a case: each name of the study becomes an input, a formula or a gap."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
from chipdb.core.records import Part
from chipdb.core.units import Dimension
from chipdb.expressions import Name, Node
from chipdb.expressions.tree import names_in, substitute
from chipdb.sims.assumptions import Assumption
from chipdb.sims.study.cases import Case, Requirement
from chipdb.sims.study.definition import AMBIENT, Study
from chipdb.sims.study.inputs import Input, assumed_input, board_input, row_input
from chipdb.sims.study.points import Board, Coordinate, Points, setting_of
from chipdb.sims.study.reading.choices import Choice, StandIn
from chipdb.sims.study.reading.parameters import read_parameter
from chipdb.sims.study.reading.releases import ordered_releases
from chipdb.sims.study.scenarios import Built, Simulation
from chipdb.sims.study.tolerances import Tolerance


@dataclass(frozen=True, slots=True)
class Question:
    """What every case of a study is asked."""

    study: Study
    dimensions: Mapping[Name, Dimension]
    choices: Mapping[Name, Choice]
    requirements: tuple[Requirement, ...]
    quantities: Mapping[str, tuple[Node, Dimension]]
    used: Sequence[Name]

    def choice(self, name: Name) -> Choice:
        return self.choices.get(replace(name, column=None), Choice())


@dataclass
class Reader:
    """Reads the inputs of one case."""

    question: Question
    parts: Mapping[str, Part]
    board: Board
    points: Points
    built: Mapping[str, Built | ChipdbError]
    open_choices: list[AmbiguousError] = field(default_factory=list)
    _inputs: dict[Name, Input] = field(default_factory=dict)
    _formulas: dict[Name, tuple[Node, Assumption]] = field(default_factory=dict)
    _missing: dict[Name, str] = field(default_factory=dict)

    def case(self, sweep: Mapping[str, str]) -> Case:
        asked = self.question
        for name in asked.used:
            self._read(name)
        needed = {found for name in asked.used for found in names_in(self._meaning(name))}
        inputs = {name: found for name, found in self._inputs.items() if name in needed}
        simulations = {
            label: self._wired(label, found, inputs)
            for label, found in self.built.items()
            if isinstance(found, Built)
        }
        shown = {str(n): (n, asked.dimensions[n]) for n in asked.used} | dict(asked.quantities)
        return Case(
            parts={role: part.name for role, part in self.parts.items()},
            sweep=sweep,
            at=self._at(inputs, simulations),
            requirements=tuple(map(self._requirement, asked.requirements)),
            quantities={
                label: (substitute(node, self._meaning), str(dimension))
                for label, (node, dimension) in shown.items()
                if self._missing.keys().isdisjoint(names_in(node))
            },
            inputs=inputs,
            releases=ordered_releases(inputs),
            simulations=simulations,
            missing={name: why for name, why in self._missing.items() if name in needed},
        )

    def _meaning(self, name: Name) -> Node:
        return self._formulas[name][0] if name in self._formulas else name

    def _requirement(self, asked: Requirement) -> Requirement:
        notes = [self._formulas[n][1] for n in names_in(asked.condition) if n in self._formulas]
        return replace(asked.with_names(self._meaning), notes=tuple(notes)) if notes else asked

    def _read(self, name: Name) -> None:
        if name in self._inputs or name in self._formulas or name in self._missing:
            return
        try:
            if name.role and name.role in self.built:
                _check_outcome(name, self.built[name.role])
            else:
                self._add(name, self._parameter(name) if name.role else self._board_value(name))
        except NotFoundError as error:
            self._missing[name] = str(error)  # before any stand-in, so that none can name itself
            stand_ins = () if name.column else self.question.choice(name).stand_ins
            if any(self._stands_in(name, found, stand_ins) for found in stand_ins):
                del self._missing[name]
            elif advice := _advice(stand_ins):
                self._missing[name] += f"; {advice}"
        except AmbiguousError as error:
            self._missing[name] = self._open_choice(name, error)

    def _add(self, name: Name, found: Input) -> None:
        self._inputs[name] = self._drawn(name, found)

    def _drawn(self, name: Name, found: Input) -> Input:
        return replace(found, distribution=self.question.choice(name).distribution)

    def _board_value(self, name: Name) -> Input:
        return board_input(self.board[name.key], name.column)

    def _parameter(self, name: Name) -> Input:
        part, asked = self.parts[name.role or ""], self.question
        point = self.points.of(name)
        return read_parameter(part, name, point, asked.choice(name), asked.dimensions[name])

    def _stands_in(self, name: Name, stand_in: StandIn, every: Sequence[StandIn]) -> bool:
        part, value = self.parts[name.role or ""], stand_in.value
        if isinstance(value, Tolerance):
            self._add(name, assumed_input(part, name, value, _advice(every)))
            return True
        if value is None:
            return False
        for operand in names_in(value):
            self._read(operand)
        if not self._missing.keys().isdisjoint(names_in(value)):
            return False
        note = Assumption(part.name, "not specified, so worked out", name.key, f"= {stand_in.text}")
        self._formulas[name] = substitute(value, self._meaning), note
        return True

    def _open_choice(self, name: Name, error: AmbiguousError) -> str:
        """An error, unless `*` swept the part up: then the others still deserve a run."""
        remedy = f"\nGive the point with --at NAME=VALUE, or the row with --conditions '{name}=...'"
        self.open_choices.append(AmbiguousError(f"{error}{remedy}"))
        if "*" not in self.question.study.parts[name.role or ""]:
            raise self.open_choices[-1]
        return str(error)

    def _wired(self, label: str, built: Built, inputs: dict[Name, Input]) -> Simulation:
        """Add the scenario's inputs to `inputs`. One that expressions use too is the same draw."""
        feeds = dict(built.settings)
        for name in built.settings.values():
            inputs.setdefault(name, self._drawn(name, self._board_value(name)))
        for slot, (role, row) in built.rows.items():
            name = Name(slot.partition(".")[2], role)
            found = row_input(self.parts[role], name, row, self.question.choice(name).assumed)
            found = self._drawn(name, found)
            if name in inputs and inputs[name].drawn != found.drawn:  # another row of that key
                name = Name(f"{name.key} in {label}", role)
            inputs.setdefault(name, found)
            feeds[slot] = name
        return Simulation(built.scenario, feeds)

    def _at(self, inputs: Mapping[Name, Input], scenarios: Iterable[str]) -> tuple[Coordinate, ...]:
        """The coordinates that the parameters and the scenarios depend on, the widest first."""
        study, points = self.question.study, self.points
        found = [points.behind(n, *pair) for n, read in inputs.items() for pair in read.at.items()]
        for label in scenarios:
            own = setting_of(study, label, AMBIENT, self.board) or points.temperature
            found.append(points.temperature if own.span == points.temperature.span else own)
            found += (c for c in points.coordinates if not c.scope and c.name in study.at)
        if self.parts and not found:
            found.append(points.temperature)
        return tuple(sorted(dict.fromkeys(found), key=lambda c: (c.scope, c.name != "temp")))


def _advice(stand_ins: Sequence[StandIn]) -> str:
    options = " or ".join(found.advice for found in stand_ins if found.advice)
    return options and f"give {options}"


def _check_outcome(name: Name, built: Built | ChipdbError) -> None:
    if isinstance(built, ChipdbError):
        raise NotFoundError(f"{name.role} cannot be simulated: {built}")
    if all(outcome.name != name.key for outcome in built.scenario.outcomes):
        raise NotFoundError(f"{name} is not modelled for these parts")
