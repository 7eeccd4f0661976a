"""The worst case of a requirement on a scenario's outcomes. It is searched, and proves nothing."""

from dataclasses import replace
from decimal import Decimal

import numpy as np

from chipdb.expressions import Interval, Verdict, WorstCase
from chipdb.expressions.tree import Call
from chipdb.sims.sampling.kernel import Floats
from chipdb.sims.sampling.program import Program, compile_program, draw
from chipdb.sims.study.cases import Case, Requirement, Sampling
from chipdb.sims.study.definition import Distribution

_STARTS, _DESCENTS = 128, 12
_LEVELS = np.linspace(0, 1, 5)


def searched_worst_case(case: Case, requirement: Requirement) -> WorstCase:
    """From the worst of some corners and inner points, descend along one input at a time."""
    inputs = case.inputs_behind(requirement.condition)
    flat = {n: replace(i, drawn=i.bounds.stated, distribution=None) for n, i in inputs.items()}
    comparisons = list(requirement.units)
    margins = [Call("-", comparison.operands) for comparison in comparisons]
    varying = [name for name, found in flat.items() if found.varies]
    program = compile_program(
        replace(case, inputs=flat),
        Sampling(0, 0, Distribution.UNIFORM, {}),  # no seed may change a worst case
        [requirement.condition, requirement.margin, *margins, *varying],
    )
    inner = draw(0, list(program.streams), 0, _STARTS) + 0.5
    point, values = _worst(program, np.hstack([inner.round(), inner]))
    for _ in range(_DESCENTS):
        moved, values = _worst(program, _neighbours(point))
        if (moved == point).all():
            break
        point = moved
    holds, margin, *rest = values.tolist()
    deciding = next(
        (c for c, m in zip(comparisons, rest, strict=False) if m == margin), comparisons[0]
    )
    found = zip(varying, rest[len(margins) :], strict=True)
    corner = {name: _tidied(value, flat[name].drawn) for name, value in found}
    return WorstCase(
        Verdict.UNKNOWN if holds > 0 else Verdict.FAIL,
        Decimal(f"{margin:.6g}") if np.isfinite(margin) else None,
        corner,
        deciding,
    )


def _tidied(value: float, span: Interval) -> Decimal:
    """Without the dust that the search leaves on a limit of zero."""
    return Decimal(f"{value:.12g}") if abs(value) > 1e-12 * float(span.magnitude) else Decimal(0)


def _neighbours(point: Floats) -> Floats:
    """The point itself first, so that it wins a tie; then each input moved to each level."""
    points = np.repeat(point[:, None], 1 + len(point) * len(_LEVELS), axis=1)
    for index in range(len(point)):
        points[index, 1 + index * len(_LEVELS) : 1 + (index + 1) * len(_LEVELS)] = _LEVELS
    return points


def _worst(program: Program, points: Floats) -> tuple[Floats, Floats]:
    """Points run from 0 at an input's lower limit to 1 at its upper."""
    values = program.evaluate(np.where(points < 0.5, -np.maximum(points, 1e-300), 1 - points))
    margins = np.where(np.isnan(values[1]), -np.inf, values[1])
    worst = np.lexsort((margins, values[0] > 0))[0]
    return points[:, worst], values[:, worst]
