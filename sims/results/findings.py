"""What a run finds for each case, once its boards are counted; and the order of the cases."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from chipdb.expressions import Name, Node, Verdict
from chipdb.expressions.tree import Call
from chipdb.sims.assumptions import Assumption
from chipdb.sims.results.headroom import Headroom, headrooms
from chipdb.sims.sampling.corners import causes, worst_corner
from chipdb.sims.sampling.estimates import Estimate, counted, unless_refuted
from chipdb.sims.sampling.program import Tally, compile_program
from chipdb.sims.sampling.rare import importance_sampled
from chipdb.sims.sampling.sensitivity import Driver, drivers
from chipdb.sims.sampling.statistics import Statistic, statistics
from chipdb.sims.study.cases import Case, Requirement, Sampling
from chipdb.sims.study.definition import Distribution

ALL = "all"
_ENOUGH_FAILURES = 1000  # a plain count is then good to 6%, and the event is not rare


@dataclass(frozen=True, slots=True)
class Effort:
    """The most boards that each job beside the main count may take."""

    other_distributions: int = 1_000_000
    statistics: int = 100_000
    sensitivity: int = 32_768
    rare: int = 1_000_000

    @classmethod
    def of(cls, case: Case) -> "Effort":
        """A simulated board costs a thousand times as much as a computed one."""
        return cls(2_000, 2_000, 1_024, 20_000) if case.simulations else cls()


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """For one requirement, or for all of them together."""

    name: str
    requirement: str
    verdict: Verdict = Verdict.UNKNOWN
    searched: bool = False
    settled: bool = True
    margin: float | None = None
    unit: str = ""
    shown_in: str = ""
    corner: Mapping[Name, float] = field(default_factory=dict)
    causes: Mapping[Name, float] = field(default_factory=dict)
    """As much of a failing corner as it takes to fail, with all other inputs typical."""
    is_yes_or_no: bool = False
    estimates: Mapping[Distribution, Estimate] = field(default_factory=dict)
    assumptions: tuple[Assumption, ...] = ()
    problems: tuple[str, ...] = ()
    """Why there is no estimate."""
    drivers: Sequence[Driver] = ()
    headrooms: Sequence[Headroom] = ()
    tightest: str = ""
    """For all together: the requirement whose margin and corner these are."""


@dataclass(frozen=True, slots=True)
class Candidate:
    case: Case
    findings: tuple[Finding, ...]
    overall: Finding
    statistics: Sequence[Statistic]
    rank: int = 0


def boards_for(case: Case, sampling: Sampling) -> dict[Distribution, int]:
    """How many boards to count under each distribution, the chosen one first."""
    fewer = min(sampling.samples, Effort.of(case).other_distributions)
    others = {other: fewer for other in Distribution if other != sampling.distribution}
    return {sampling.distribution: sampling.samples} | others if case.runnable else {}


def assess(case: Case, sampling: Sampling, tallies: Mapping[Distribution, Tally]) -> Candidate:
    """`tallies` has a line for each runnable requirement, and a last one for all of them."""
    effort, runnable = Effort.of(case), case.runnable
    shares = drivers(case, sampling, runnable, effort.sensitivity)
    found = {}
    for line, requirement in enumerate(runnable):
        finding = _worst_case(case, requirement)
        proved = finding.verdict == Verdict.PASS
        estimates = _estimates(case, sampling, tallies, line, [requirement], proved=proved)
        found[requirement.name] = replace(finding, estimates=estimates, drivers=shares[line])
    findings = tuple(
        found.get(r.name)
        or Finding(name=r.name, requirement=r.text, problems=(*case.lacks(r.condition),))
        for r in case.requirements
    )
    overall = _together(findings, sampling.distribution)
    if len(findings) > 1 and not overall.problems:
        proved = overall.verdict == Verdict.PASS
        overall = replace(
            overall, estimates=_estimates(case, sampling, tallies, -1, runnable, proved=proved)
        )
    described = statistics(case, sampling, min(sampling.samples, effort.statistics))
    return Candidate(case, findings, overall, described)


def _worst_case(case: Case, requirement: Requirement) -> Finding:
    simulations = case.simulations_behind(requirement.condition)
    worst = worst_corner(case, requirement)
    fails = worst.verdict == Verdict.FAIL
    needed = causes(case, requirement, worst.corner) if fails else {}
    corner = needed if fails and simulations else worst.corner
    margin = math.nan if worst.margin is None else float(worst.margin) + 0.0  # no sign on zero
    return Finding(
        name=requirement.name,
        requirement=requirement.text,
        verdict=worst.verdict,
        searched=bool(simulations),
        settled=worst.settled,
        margin=margin if math.isfinite(margin) else None,
        unit=requirement.units[worst.comparison],
        shown_in=requirement.shown_in(requirement.units[worst.comparison]),
        corner={name: float(value) for name, value in corner.items()},
        causes={name: float(value) for name, value in needed.items()},
        is_yes_or_no=case.is_yes_or_no(worst.comparison),
        assumptions=case.assumptions_behind(requirement),
        headrooms=[]
        if simulations or worst.verdict == Verdict.PASS
        else headrooms(case, requirement),
    )


def _estimates(
    case: Case,
    sampling: Sampling,
    tallies: Mapping[Distribution, Tally],
    line: int,
    requirements: Sequence[Requirement],
    *,
    proved: bool,
) -> dict[Distribution, Estimate]:
    conditions = [requirement.condition for requirement in requirements]
    inputs = [found for node in conditions for found in case.inputs_behind(node).values()]
    estimates = {}
    for distribution, boards in boards_for(case, sampling).items():
        estimate = counted(boards, *tallies[distribution][line].tolist())
        unbounded = any((i.distribution or distribution) == Distribution.NORMAL for i in inputs)
        if sampling.rare and estimate.failures < _ENOUGH_FAILURES and (unbounded or not proved):
            drawn = replace(sampling, distribution=distribution)
            program = compile_program(case, drawn, _margins_then_all(requirements))
            sampled = importance_sampled(program, estimate, min(boards, Effort.of(case).rare))
            estimate = unless_refuted(sampled, estimate)
        estimates[distribution] = estimate
    return estimates


def _margins_then_all(requirements: Sequence[Requirement]) -> list[Node]:
    margins = [Call("-", comparison.operands) for r in requirements for comparison in r.units]
    conditions = [requirement.condition for requirement in requirements]
    return [*margins, _all_of(conditions)]


def _all_of(conditions: Sequence[Call]) -> Call:
    """Halved, so that many conditions do not make a deep tree."""
    if not (half := len(conditions) // 2):
        return conditions[0]
    return Call("and", (_all_of(conditions[:half]), _all_of(conditions[half:])))


def _severity(finding: Finding) -> int:
    return list(Verdict).index(finding.verdict)


def _together(findings: Sequence[Finding], distribution: Distribution) -> Finding:
    """The worst verdict and the least margin.

    Margins in different units have no least, so the worst requirement chooses the unit.
    """
    worst = max(
        findings,
        key=lambda f: (_severity(f), f.estimates[distribution].rate if f.estimates else math.inf),
    )
    rivals = [f for f in findings if f.unit == worst.unit and f.margin is not None]
    deciding = worst if worst.margin is None else min([worst, *rivals], key=lambda f: f.margin or 0)
    problems = tuple(dict.fromkeys(problem for f in findings for problem in f.problems))
    return replace(
        deciding,
        name=ALL,
        requirement=ALL,
        verdict=worst.verdict,
        searched=any(finding.searched for finding in findings),
        tightest=deciding.name,
        estimates={} if problems else deciding.estimates,
        assumptions=tuple(dict.fromkeys(a for finding in findings for a in finding.assumptions)),
        problems=problems,
        drivers=(),
        headrooms=(),
    )


def ranked(candidates: Iterable[Candidate], distribution: Distribution) -> tuple[Candidate, ...]:
    """Best first, within each point of the sweep."""
    points: dict[tuple[str, ...], list[Candidate]] = {}
    for candidate in candidates:
        points.setdefault(tuple(candidate.case.sweep.values()), []).append(candidate)
    return tuple(
        replace(candidate, rank=rank)
        for point in points.values()
        for rank, candidate in enumerate(sorted(point, key=lambda c: _merit(c, distribution)), 1)
    )


def _merit(candidate: Candidate, distribution: Distribution) -> tuple[float, ...]:
    """The verdict comes before the yield: a value that is merely held never fails a board."""
    overall, findings = candidate.overall, candidate.findings
    unknown = sum(finding.verdict == Verdict.UNKNOWN for finding in findings)
    return (
        bool(overall.problems),
        _severity(overall),
        0 if overall.verdict == Verdict.FAIL else unknown,
        overall.estimates[distribution].rate if overall.estimates else 1,
        unknown,
        -(overall.margin or 0) if overall.verdict == Verdict.FAIL else len(overall.assumptions),
        *(math.inf if finding.margin is None else -finding.margin for finding in findings),
    )
