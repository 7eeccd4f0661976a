"""The worst case of a requirement that is a formula. It draws no board, and loads no compiler."""

from dataclasses import replace

from chipdb.expressions import Interval, WorstCase, worst_case
from chipdb.expressions.evaluation import value
from chipdb.sims.study.cases import Case, Requirement


def proved_worst_case(case: Case, requirement: Requirement) -> WorstCase:
    """For one of `case.runnable` that names no scenario."""
    inputs = case.inputs_behind(requirement.condition)
    stops = {n: stop for n, stop in case.releases.items() if {*stop.operands} <= inputs.keys()}
    ordered = requirement.with_names(lambda name: stops.get(name, name)) if stops else requirement
    worst = worst_case(ordered.condition, {name: found.bounds for name, found in inputs.items()})
    box = {name: Interval.point(number) for name, number in worst.corner.items()}
    return replace(
        worst,
        corner={**worst.corner, **{name: value(stop, box).low for name, stop in stops.items()}},
        comparison=dict(zip(ordered.units, requirement.units, strict=True))[worst.comparison],
    )
