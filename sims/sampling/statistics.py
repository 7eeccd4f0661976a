"""What each quantity looks like over the first boards of a run."""

from dataclasses import dataclass

import numpy as np

from chipdb.sims.sampling.kernel import Floats
from chipdb.sims.sampling.program import compile_program
from chipdb.sims.study.cases import Case, Sampling

_QUANTILES = (0, 0.001, 0.01, 0.5, 0.99, 0.999, 1)


@dataclass(frozen=True, slots=True)
class Statistic:
    """Over the boards on which the quantity is finite, in coherent SI."""

    quantity: str
    unit: str
    boards: int
    mean: float | None = None
    std: float | None = None
    min: float | None = None
    p0_1: float | None = None
    p1: float | None = None
    median: float | None = None
    p99: float | None = None
    p99_9: float | None = None
    max: float | None = None


def statistics(case: Case, sampling: Sampling, boards: int) -> list[Statistic]:
    """Of inputs, outcomes, named quantities and margins."""
    described = dict(case.quantities)
    for requirement in case.runnable:
        if len(units := set(requirement.units.values())) == 1:
            described[f"margin of {requirement.name}"] = (requirement.margin, units.pop())
    program = compile_program(case, sampling, [node for node, _ in described.values()])
    values = program.evaluate(program.draw(0, boards))
    return [
        _described(label, unit, row)
        for (label, (_, unit)), row in zip(described.items(), values, strict=True)
    ]


def _described(label: str, unit: str, values: Floats) -> Statistic:
    ordered = np.sort(values[np.abs(values) < 1e150])  # beyond that, a square would overflow
    if not len(ordered):
        return Statistic(label, unit, 0)
    quantiles = ordered[[round(share * (len(ordered) - 1)) for share in _QUANTILES]]
    offsets = ordered - ordered[0]  # so that a held value has exactly its own mean, and no spread
    mean, deviation = float(ordered[0] + offsets.mean()), float(offsets.std())
    return Statistic(label, unit, len(ordered), mean, deviation, *quantiles.tolist())
