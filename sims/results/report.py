"""What the report shows. The page itself is `reports/templates/yield.html`."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chipdb.core.quantities import display_unit
from chipdb.core.rows import format_values
from chipdb.core.units import parse_unit
from chipdb.expressions import Node, Verdict
from chipdb.expressions.tree import Call, names_in
from chipdb.reports import plots
from chipdb.reports.pages import render
from chipdb.sims.figures import large_unit, shown
from chipdb.sims.results import sentences
from chipdb.sims.results.findings import Candidate, Effort
from chipdb.sims.results.sentences import Line, Section
from chipdb.sims.sampling.program import compile_program
from chipdb.sims.study.cases import Sampling
from chipdb.sims.study.definition import Distribution
from chipdb.sims.study.inputs import Input
from chipdb.sims.study.plan import Plan

_MOST_LINES, _MOST_PLOTTED, _MOST_COMPARISONS = 200, 16, 4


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
) -> str:
    listed, sampling = candidates[:_MOST_LINES], plan.sampling
    ranking = sentences.ranking(listed)
    counts = Counter(candidate.overall.verdict for candidate in candidates)
    sections = sentences.sections(listed)
    return render(
        "yield.html",
        study=plan.study,
        sampling=sampling,
        run=run,
        total=len(candidates),
        counts={verdict: counts[verdict] for verdict in Verdict if counts[verdict]},
        below_min_yield=below_min_yield,
        setup=sentences.setup(candidates, sampling),
        ranking=ranking,
        intervals=_intervals(ranking, sampling),
        distributions=list(Distribution),
        other_boards=min(sampling.samples, Effort.of(listed[0].case).other_distributions),
        sections=[(section, _figures(section, sampling)) for section in sections],
        assumptions=sentences.assumptions(listed),
        footnotes=sentences.footnotes(listed),
        warnings=warnings,
        sources=_sources(listed),
        wording=sentences,
        shown=shown,
        format_values=format_values,
    )


def _intervals(ranking: Section, sampling: Sampling) -> str | None:
    rows = [
        (line.label, line.finding.verdict.value, e.low * 1e6, e.rate * 1e6, e.high * 1e6)
        for line in ranking.lines[:_MOST_PLOTTED]
        if (e := line.finding.estimates.get(sampling.distribution))
    ]
    telling = len(rows) > 1 and any(rate for *_, rate, _ in rows)
    return plots.intervals(rows, "failing boards, ppm") if telling else None


def _figures(section: Section, sampling: Sampling) -> list[Figure]:
    assert section.requirement is not None
    runnable = [line for line in section.lines if line.finding.estimates]
    comparisons = list(section.requirement.units.items())[:_MOST_COMPARISONS] if runnable else []
    shown_in = section.requirement.shown_in
    return [_figure(runnable, node, shown_in(unit), sampling) for node, unit in comparisons]


def _figure(lines: Sequence[Line], comparison: Call, unit: str, sampling: Sampling) -> Figure:
    first = lines[0].candidate.case
    boards = min(sampling.samples, Effort.of(first).statistics)
    sides = []
    for line in lines[:_MOST_PLOTTED]:
        program = compile_program(line.candidate.case, sampling, comparison.operands)
        sides.append(program.evaluate(program.draw(0, boards)))
    magnitudes = np.abs(sides)
    label, size = _axis_unit(float(magnitudes[np.isfinite(magnitudes)].max(initial=0)), unit)
    rows = [(line.label, a / size, b / size) for line, (a, b) in zip(lines, sides, strict=False)]
    named = {node: name for name, (node, _) in first.quantities.items()}

    def side(node: Node, otherwise: str) -> str:
        return named.get(node) or (otherwise if names_in(node) else "the limit")

    upper, lower = comparison.operands
    titles = side(upper, "the greater side"), side(lower, "the lesser side")
    return Figure(plots.histograms(rows, label), *titles, boards, len(lines) - len(rows))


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
