"""A case: one combination of parts at one point of the sweep, with every input read."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

from chipdb.core.vocabulary import vocabulary
from chipdb.expressions import Name, Node
from chipdb.expressions.tree import Call, names_in, substitute
from chipdb.sims.assumptions import Assumption
from chipdb.sims.study.correlation import Mixing
from chipdb.sims.study.definition import Distribution
from chipdb.sims.study.inputs import Input
from chipdb.sims.study.points import Coordinate
from chipdb.sims.study.scenarios import Simulation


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
    notes: tuple[Assumption, ...] = ()
    """Of the formulas that stand in for parameters."""

    def with_names(self, meaning: Callable[[Name], Node]) -> "Requirement":
        def changed(call: Call) -> Call:
            return Call(call.operator, tuple(substitute(side, meaning) for side in call.operands))

        units = {changed(comparison): unit for comparison, unit in self.units.items()}
        return replace(self, condition=changed(self.condition), units=units)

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
    at: tuple[Coordinate, ...]
    """The point at which its results hold."""
    requirements: tuple[Requirement, ...]
    quantities: Mapping[str, tuple[Node, str]]
    """What is worth describing, with its unit: inputs, outcomes and named quantities."""
    inputs: Mapping[Name, Input]
    releases: Mapping[Name, Call]
    """Inputs that stop at another input, as a release does at its threshold."""
    simulations: Mapping[str, Simulation]
    missing: Mapping[Name, str]
    """Names that this case cannot supply, and why."""

    @property
    def runnable(self) -> tuple[Requirement, ...]:
        return tuple(r for r in self.requirements if not self.lacks(r.condition))

    @property
    def broken_ratings(self) -> list[str]:
        """Those that a scenario's settings break on every board."""
        return [
            str(rating) for found in self.simulations.values() for rating in found.scenario.broken
        ]

    def lacks(self, node: Node) -> list[str]:
        return list(dict.fromkeys(self.missing[n] for n in names_in(node) if n in self.missing))

    def simulations_behind(self, node: Node) -> dict[str, Simulation]:
        roles = {name.role for name in names_in(node)}
        return {label: found for label, found in self.simulations.items() if label in roles}

    def inputs_behind(self, node: Node) -> dict[Name, Input]:
        """Also those that reach `node` through a scenario."""
        fed = (n for found in self.simulations_behind(node).values() for n in found.feeds.values())
        return {n: self.inputs[n] for n in (*names_in(node), *fed) if n in self.inputs}

    def assumptions_behind(self, requirement: Requirement) -> tuple[Assumption, ...]:
        inputs = self.inputs_behind(requirement.condition).values()
        found = [*(note for each in inputs for note in each.assumptions), *requirement.notes]
        for label, simulation in self.simulations_behind(requirement.condition).items():
            found += simulation.assumptions(label)
        return tuple(dict.fromkeys(found))

    def is_yes_or_no(self, comparison: Call) -> bool:
        """Whether it tests an outcome such as `charge.terminated`, and so has no telling margin."""
        return any(
            Name(outcome.name, label) in comparison.operands and not outcome.unit
            for label, simulation in self.simulations.items()
            for outcome in simulation.scenario.outcomes
        )
