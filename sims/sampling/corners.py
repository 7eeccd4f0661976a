"""The worst corner of a requirement, and the few values in it that make a board fail."""

from collections.abc import Mapping
from dataclasses import replace
from decimal import Decimal

import numpy as np

from chipdb.expressions import Interval, Name, WorstCase
from chipdb.sims.sampling.corner_search import searched_worst_case
from chipdb.sims.sampling.program import compile_program
from chipdb.sims.study.cases import Case, Requirement, Sampling
from chipdb.sims.study.definition import Distribution
from chipdb.sims.study.proof import proved_worst_case

Corner = Mapping[Name, Decimal]

# Shares of the way from the worst margin to the typical one. A formula's values should add up.
_NEGLIGIBLE, _NEGLIGIBLE_IF_SIMULATED = 0.001, 0.03
_DIGITS = (4, 6, 9, 12)


def worst_corner(case: Case, requirement: Requirement) -> WorstCase:
    """Proved for a formula, and searched for a simulated outcome."""
    if case.simulations_behind(requirement.condition):
        return searched_worst_case(case, requirement)
    return proved_worst_case(case, requirement)


def run_corner(case: Case, requirement: Requirement, corner: Corner) -> tuple[bool, float]:
    """Whether the one board with these values, and all others typical, works; and its margin."""
    held = {
        name: replace(found, drawn=Interval.point(corner.get(name, found.centre)))
        for name, found in case.inputs_behind(requirement.condition).items()
    }
    outputs = [requirement.condition, requirement.margin]
    sampling = Sampling(0, 0, Distribution.UNIFORM, {})
    program = compile_program(replace(case, inputs=held), sampling, outputs)
    holds, margin = program.evaluate(np.empty((0, 1)))[:, 0].tolist()
    return holds > 0, margin


def causes(case: Case, requirement: Requirement, corner: Corner) -> dict[Name, Decimal]:
    """A failing corner without the values that hardly matter, in few digits. It still fails."""
    kept = {name: number for name, number in corner.items() if number != case.inputs[name].centre}
    worst, typical = (run_corner(case, requirement, board)[1] for board in (kept, {}))
    is_simulated = case.simulations_behind(requirement.condition)
    share = _NEGLIGIBLE_IF_SIMULATED if is_simulated else _NEGLIGIBLE
    slack = share * max(abs(typical - worst), abs(worst))

    def fails_alike(board: Corner) -> bool:
        works, margin = run_corner(case, requirement, board)
        return not (works or margin > worst + slack)

    for name in list(kept):
        if fails_alike(fewer := {other: kept[other] for other in kept if other != name}):
            kept = fewer
    rounded = ({name: Decimal(f"{kept[name]:.{n}g}") for name in kept} for n in _DIGITS)
    return next(filter(fails_alike, rounded), kept)
