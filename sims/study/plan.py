"""A study and its candidate parts, checked and laid out as cases to run."""

import math
import secrets
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product

from chipdb.core import limits
from chipdb.core.errors import ChipdbError
from chipdb.core.records import Part
from chipdb.core.units import Dimension
from chipdb.expressions import Name, Node
from chipdb.expressions.tree import names_in
from chipdb.sims.models.building import EDITION
from chipdb.sims.study.cases import Case, Requirement, Sampling
from chipdb.sims.study.correlation import Mixing, mixing
from chipdb.sims.study.definition import Study
from chipdb.sims.study.names import Names
from chipdb.sims.study.points import given_in, points_of
from chipdb.sims.study.reading.choices import choices_of
from chipdb.sims.study.reading.reader import Question, Reader
from chipdb.sims.study.reading.unused import without_effect
from chipdb.sims.study.scenarios import Scenarios, with_curves_inside
from chipdb.sims.study.settling import at_its_point, with_options_as_settings
from chipdb.sims.study.tolerances import Tolerance, parse_tolerance

_BOARDS, _SIMULATED_BOARDS = 1_000_000, 10_000


@dataclass(frozen=True, slots=True)
class Plan:
    study: Study
    """With its seed and its number of boards settled."""
    sampling: Sampling
    cases: tuple[Case, ...]
    names: tuple[Name, ...]
    """All that the study mentions."""
    warnings: tuple[str, ...]


def make_plan(
    study: Study, candidates: Mapping[str, Sequence[Part]], edition: int = EDITION
) -> Plan:
    """Every fault of the study shows here, before any board is drawn. `edition` is the models'."""
    if not study.requirements:
        raise ChipdbError("there is nothing to check: give a study, or --require EXPRESSION")
    count = math.prod(len(choices) for choices in (*candidates.values(), *study.sweep.values()))
    limits.check_limit(count, limits.COMBINATIONS, "combinations of parts and swept values")
    study = with_curves_inside(with_options_as_settings(study))
    study, moved = at_its_point(study, _boards(study)[0][1])
    scenarios = Scenarios(study, edition)
    setups = [
        (sweep, board | scenarios.board, dict(zip(candidates, parts, strict=True)))
        for sweep, board in _boards(study)
        for parts in product(*candidates.values())
    ]
    built = [scenarios.build(parts, board) for _, board, parts in setups]
    board_dimensions = {label: _dimension(value) for label, value in setups[0][1].items()}
    names = Names(study, candidates, board_dimensions, scenarios.outcomes(built))
    question, given = _question(names), given_in(names)
    readers = [
        Reader(question, parts, board, points_of(study, board, given), simulations)
        for (_, board, parts), simulations in zip(setups, built, strict=True)
    ]
    cases = tuple(reader.case(sweep) for reader, (sweep, *_) in zip(readers, setups, strict=True))
    open_choices = [error for reader in readers for error in reader.open_choices]
    if open_choices and all(case.missing for case in cases):
        raise open_choices[0]
    seed = secrets.randbelow(10**9) if study.seed is None else study.seed
    samples = study.samples or (_SIMULATED_BOARDS if study.scenarios else _BOARDS)
    sampling = Sampling(seed, samples, study.distribution, _mixing(names), study.rare)
    warnings = tuple(dict.fromkeys([*moved, *without_effect(question, cases)]))
    settled = study.updated(seed=seed, samples=samples)
    return Plan(settled, sampling, cases, tuple(names.dimensions), warnings)


def _question(names: Names) -> Question:
    quantities, requirements = _quantities(names), _requirements(names)
    roots = [*(node for node, _ in quantities.values()), *(r.condition for r in requirements)]
    used = tuple(dict.fromkeys(name for root in roots for name in names_in(root)))
    return Question(
        names.study, names.dimensions, choices_of(names), requirements, quantities, used
    )


def _dimension(value: Tolerance) -> Dimension:
    assert value.dimension is not None
    return value.dimension


def _boards(study: Study) -> list[tuple[dict[str, str], dict[str, Tolerance]]]:
    """The board's values at each point of the sweep, beside that point as it was written."""
    fixed = {}
    for label, text in study.board.items():
        with study.source.at("board", label):
            fixed[label] = _board_value(label, text, None)
    axes = []
    for label, texts in study.sweep.items():
        with study.source.at("sweep", label):
            first = fixed.get(label) or _board_value(label, texts[0], None)
            swept = {text: _board_value(label, text, first.dimension) for text in texts}
        if label in fixed:  # a bare value keeps the tolerance that the board gives it
            bare = {
                t: replace(first, nominal=v.nominal) for t, v in swept.items() if not v.has_spread
            }
            swept |= bare
        axes.append([(label, text, value) for text, value in swept.items()])
    return [
        ({label: text for label, text, _ in point}, fixed | {label: v for label, _, v in point})
        for point in product(*axes)
    ]


def _board_value(label: str, text: str, expect: Dimension | None) -> Tolerance:
    try:
        value = parse_tolerance(text, expect)
    except ChipdbError as error:
        raise ChipdbError(f"{label}: {error}") from None
    if value.nominal is None:
        raise ChipdbError(f"{label}: '{text}' needs a nominal value, as in '2 kΩ ±1%'")
    return value


def _quantities(names: Names) -> dict[str, tuple[Node, Dimension]]:
    study = names.study
    for label in names.board:
        if label.rpartition(".")[0].lower() in study.parts:
            message = f"{label} is a part's parameter, not a board value; use --assume for it"
            raise study.source.error(("board", label), message)
    quantities = {}
    for label in study.quantities:
        with study.source.at("quantities", label):
            if label in names.board or not label.isidentifier():
                raise ChipdbError(f"'{label}' must be one word that names no board value")
            quantities[label] = names.quantity(label)
    return quantities


def _requirements(names: Names) -> tuple[Requirement, ...]:
    requirements: dict[str, Requirement] = {}
    for label, text in names.study.requirements.items():
        with names.study.source.at("requirements", label if label != text else ""):
            if label == "all":
                raise ChipdbError("'all' names the requirements together; choose another name")
            requirements.setdefault(text, Requirement(label, text, *names.condition(text)))
    return tuple(requirements.values())


def _mixing(names: Names) -> Mixing:
    groups = []
    for number, table in enumerate(names.study.correlations):
        with names.study.source.at("correlations", number):
            groups.append(([str(names.input(text)) for text in table.between], table.coefficient))
    with names.study.source.at("correlations"):
        return mixing(groups)
