"""What the report shows. The page itself is `reports/templates/yield.html`."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chipdb.core.quantities import display_unit
from chipdb.core.rows import format_values
from chipdb.core.units import parse_unit
from chipdb.expressions import Node
from chipdb.expressions.tree import names_in
from chipdb.reports import plots
from chipdb.sims.figures import large_unit, shown
from chipdb.sims.results import sentences
from chipdb.sims.results.findings import Candidate, Effort
from chipdb.sims.results.headline import headline
from chipdb.sims.results.sentences import Line, Section
from chipdb.sims.sampling.program import compile_program
from chipdb.sims.study.cases import Sampling
from chipdb.sims.study.definition import Distribution
from chipdb.sims.study.inputs import Input
from chipdb.sims.study.plan import Plan

_MOST_LINES, _MOST_PLOTTED, _MOST_COMPARISONS, _MOST_OBSTACLES = 200, 16, 4, 3


@dataclass(frozen=True, slots=True)
class Figure:
    image: str
    upper: str
    lower: str
    """The names of the two sides: the requirement wants the upper above the lower."""
    boards: int
    left_out: int


def report(
    plan: Plan,
    candidates: Sequence[Candidate],
    warnings: Sequence[str],
    run: int | None,
    below_min_yield: Sequence[Candidate],
) -> dict[str, object]:
    """The values of the template."""
    listed, sampling = candidates[:_MOST_LINES], plan.sampling
    ranking = sentences.ranking(listed)
    sections = sentences.sections(listed)
    return {
        "study": plan.study,
        "sampling": sampling,
        "run": run,
        "total": len(candidates),
        "headline": headline(candidates, sampling, _MOST_OBSTACLES),
        "below_min_yield": below_min_yield,
        "setup": sentences.setup(candidates, sampling),
        "ranking": ranking,
        "intervals": _intervals(ranking, sampling),
        "distributions": list(Distribution),
        "other_boards": min(sampling.samples, Effort.of(listed[0].case).other_distributions),
        "sections": [(s, _figures(s, index, sampling)) for index, s in enumerate(sections)],
        "assumptions": sentences.assumptions(listed),
        "footnotes": sentences.footnotes(listed),
        "warnings": warnings,
        "sources": _sources(listed),
        "wording": sentences,
        "shown": shown,
        "format_values": format_values,
    }


def _intervals(ranking: Section, sampling: Sampling) -> str | None:
    rows = [
        (line.label, line.finding.verdict.value, e.low * 1e6, e.rate * 1e6, e.high * 1e6)
        for line in ranking.lines[:_MOST_PLOTTED]
        if (e := line.finding.estimates.get(sampling.distribution))
    ]
    telling = len(rows) > 1 and len({rate for *_, rate, _ in rows}) > 1
    return plots.intervals(rows, "failing boards, ppm") if telling else None


def _figures(section: Section, index: int, sampling: Sampling) -> list[Figure]:
    """One for each comparison of the requirement, unless it is a yes or no, or nothing varies."""
    lines = [line for line in section.lines if line.finding.estimates]
    if not lines:
        return []
    case = lines[0].candidate.case
    comparisons = list(case.requirements[index].units)[:_MOST_COMPARISONS]
    plotted = (n for n, comparison in enumerate(comparisons) if not case.is_yes_or_no(comparison))
    return list(filter(None, (_figure(lines, index, number, sampling) for number in plotted)))


def _figure(lines: Sequence[Line], index: int, number: int, sampling: Sampling) -> Figure | None:
    first = lines[0].candidate.case
    requirement, boards = (
        first.requirements[index],
        min(sampling.samples, Effort.of(first).statistics),
    )
    comparison, unit = list(requirement.units.items())[number]
    unit, sides = requirement.shown_in(unit), []
    for case in (line.candidate.case for line in lines[:_MOST_PLOTTED]):
        own = list(case.requirements[index].units)[number]
        program = compile_program(case, sampling, own.operands)
        sides.append(program.evaluate(program.draw(0, boards)))
    if len(sides) == 1 and not any(map(plots.varies, sides[0])):
        return None
    magnitudes = np.abs(sides)
    label, size = _axis_unit(float(magnitudes[np.isfinite(magnitudes)].max(initial=0)), unit)
    rows = [(line.label, a / size, b / size) for line, (a, b) in zip(lines, sides, strict=False)]
    named = {node: name for name, (node, _) in first.quantities.items()}

    def side(node: Node) -> str:
        names = ", ".join(map(str, names_in(node)))
        return named.get(node) or (f"the side with {names}" if names else "the limit")

    upper, lower = map(side, comparison.operands)
    return Figure(plots.histograms(rows, label), upper, lower, boards, len(lines) - len(rows))


def _axis_unit(largest: float, unit: str) -> tuple[str, float]:
    prefixed = parse_unit(label := display_unit([largest], unit))
    return large_unit(largest, unit) or (label, float(prefixed.scale) if prefixed else 1.0)


def _sources(candidates: Sequence[Candidate]) -> list[tuple[str, Input]]:
    """Each input once, by part; the board's own values last."""
    found = {
        (not source.part, source.part, str(name), source.centre): source
        for candidate in candidates
        for name, source in candidate.case.inputs.items()
    }
    return [(key[2], found[key]) for key in sorted(found)]
