"""What a study's `[parameters]` tables say of its inputs."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass

from chipdb.core.errors import ChipdbError
from chipdb.expressions import Name, Node, parse_expression
from chipdb.sims.study.definition import Distribution, Parameter
from chipdb.sims.study.names import Names
from chipdb.sims.study.tolerances import Tolerance, parse_tolerance


@dataclass(frozen=True, slots=True)
class StandIn:
    """What takes the place of a parameter that a part lacks: a formula, or an assumed value."""

    text: str
    value: Node | Tolerance | None
    """None if the study lacks what the formula names."""
    advice: str = ""
    """The options that would supply that."""


@dataclass(frozen=True, slots=True)
class Choice:
    conditions: Sequence[str] = ("",)
    distribution: Distribution | None = None
    assumed: Tolerance | None = None
    stand_ins: Sequence[StandIn] = ()


def choices_of(names: Names) -> dict[Name, Choice]:
    choices: dict[Name, Choice] = {}
    for label, table in names.study.parameters.items():
        with names.study.source.at("parameters", label):
            name = names.input(label)
            if name in choices:
                raise ChipdbError(f"{name} is set up twice, once as {label}")
            if not name.role and (
                table.assume or any(table.conditions) or table.otherwise or table.at
            ):
                raise ChipdbError(f"{label} is a board value; give its tolerance with it")
            choices[name] = _choice(names, name, table)
    return choices


def _choice(names: Names, name: Name, table: Parameter) -> Choice:
    assumed = parse_tolerance(table.assume, names.dimensions[name]) if table.assume else None
    stand_ins = [_stand_in(names, name, text) for text in table.otherwise]
    return Choice(table.conditions, table.distribution, assumed, stand_ins)


def _stand_in(names: Names, name: Name, text: str) -> StandIn:
    with suppress(ChipdbError):
        if (value := parse_tolerance(text, names.dimensions[name])).nominal is not None:
            return StandIn(text, value)
    if absent := [n for n in parse_expression(text).names if not names.is_given(n)]:
        options = (f"--part {n.role}=PART" if n.role else f"--set {n.key}=VALUE" for n in absent)
        return StandIn(text, None, " ".join(dict.fromkeys(options)))
    node, dimension = names.formula(text)
    if dimension != names.dimensions[name]:
        raise ChipdbError(f"'{text}' does not have the unit of {name}")
    return StandIn(text, node)
