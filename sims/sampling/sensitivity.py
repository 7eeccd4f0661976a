"""Sobol' indices: which inputs make a requirement's margin vary, and so make boards fail.

The first order is estimated as in Saltelli et al. (2010), the total as in Jansen (1999).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import compress

import numpy as np

from chipdb.sims.sampling.kernel import Floats
from chipdb.sims.sampling.program import compile_program
from chipdb.sims.study.cases import Case, Requirement, Sampling
from chipdb.sims.study.correlation import Mixing

_ROUNDING, _SOLVER_NOISE = 1e-12, 1e-6  # relative to the size of what is compared
_FEWEST_BOARDS = 8


@dataclass(frozen=True, slots=True)
class Driver:
    """Shares of the margin's variance: by this input alone, and with all its interactions."""

    name: str
    first_order: float
    total: float


def drivers(
    case: Case, sampling: Sampling, requirements: Sequence[Requirement], boards: int
) -> list[list[Driver]]:
    """For each requirement, the strongest first."""
    # The size of a margin in mixed units means nothing, so there only pass or fail is explained.
    outputs = [r.margin if len(set(r.units.values())) == 1 else r.condition for r in requirements]
    program = compile_program(case, sampling, outputs)
    base, other = program.draw(0, boards), program.draw(0, boards, "sensitivity")
    at_base, at_other = program.evaluate(base), program.evaluate(other)
    telling = [
        _is_telling(at_base[index], _noise(case, sampling, requirement))
        for index, requirement in enumerate(requirements)
    ]
    found: list[list[Driver]] = [[] for _ in requirements]
    for group in _groups(list(program.streams), sampling.mixing):
        swapped = np.array([stream in group for stream in program.streams])
        at_mixed = program.evaluate(np.where(swapped[:, None], other, base))
        for index, requirement in compress(enumerate(requirements), telling):
            inputs = case.inputs_behind(requirement.condition)
            names = sorted(str(n) for n, i in inputs.items() if i.varies and str(n) in group)
            indices = names and _indices(at_base[index], at_other[index], at_mixed[index])
            if isinstance(indices, tuple) and indices[1] > 0:
                found[index].append(Driver(" & ".join(names), *indices))
    return [sorted(each, key=lambda driver: (-driver.total, driver.name)) for each in found]


def _noise(case: Case, sampling: Sampling, requirement: Requirement) -> float:
    """The spread of a margin that arithmetic alone can cause, as where a loop holds it level."""
    if len(set(requirement.units.values())) > 1:
        return 0.0
    sides = [side for comparison in requirement.units for side in comparison.operands]
    program = compile_program(case, sampling, sides)
    sizes = np.abs(program.evaluate(program.draw(0, 1)))
    share = _SOLVER_NOISE if case.simulations_behind(requirement.condition) else _ROUNDING
    return share * float(sizes[np.isfinite(sizes)].max(initial=0))


def _is_telling(margins: Floats, noise: float) -> bool:
    """Whether enough boards stand out from the rest, by more than noise, to tell their cause."""
    if not (np.abs(margins) < 1e150).all():
        margins, noise = (margins > 0).astype(float), 0.0
    return int((np.abs(margins - np.median(margins)) > noise).sum()) >= _FEWEST_BOARDS


def _groups(streams: Sequence[str], mixing: Mixing) -> list[set[str]]:
    """Correlated inputs have no shares of their own, so they count as one."""
    groups = [{stream} for stream in streams]
    for name, weights in mixing.items():
        joined = {name, *weights}
        joined = joined.union(*(group for group in groups if group & joined))
        groups = [group for group in groups if not group & joined] + [joined]
    return [group for group in groups if not group.isdisjoint(streams)]


def _indices(base: Floats, other: Floats, mixed: Floats) -> tuple[float, float] | None:
    margins = np.stack([base, other, mixed])
    if not (np.abs(margins) < 1e150).all():  # such a margin has no variance, but pass or fail has
        margins = (margins > 0).astype(float)
    if not np.ptp(margins[:2]):
        return None
    base, other, mixed = (margins - margins[:2].mean()) / margins[:2].std()
    first_order, total = (other * (mixed - base)).mean(), ((mixed - base) ** 2).mean() / 2
    return float(np.clip(first_order, 0, 1)), float(np.clip(total, 0, 1))
