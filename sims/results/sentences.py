"""Results in words, the same in the terminal and in the report."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

from chipdb.expressions import Name, Verdict
from chipdb.expressions.tree import names_in
from chipdb.sims.assumptions import sentences, summary
from chipdb.sims.figures import shown
from chipdb.sims.results.findings import Candidate, Finding
from chipdb.sims.results.headroom import Headroom
from chipdb.sims.sampling.estimates import IMPORTANCE, Estimate
from chipdb.sims.study.cases import Case, Requirement, Sampling
from chipdb.sims.study.points import Coordinate


@dataclass(frozen=True, slots=True)
class Line:
    """A finding, under the parts and swept values that bear on it."""

    cells: tuple[str, ...]
    candidate: Candidate
    finding: Finding

    @property
    def label(self) -> str:
        return ", ".join(self.cells)


@dataclass(frozen=True, slots=True)
class Section:
    """A table: of one requirement, or without one, the ranking on all of them."""

    requirement: Requirement | None
    axes: tuple[str, ...]
    lines: tuple[Line, ...]

    @property
    def title(self) -> str:
        if (requirement := self.requirement) is None:
            return "All requirements"
        named = requirement.name != requirement.text
        return f"{requirement.name}: {requirement.text}" if named else requirement.text


def settings_of(case: Case) -> dict[str, str]:
    return {**case.sweep, **case.parts}


def varied_axes(candidates: Sequence[Candidate]) -> tuple[str, ...]:
    """The roles and swept values in which the candidates differ."""
    settings = [settings_of(candidate.case) for candidate in candidates]
    return tuple(axis for axis in settings[0] if len({each[axis] for each in settings}) > 1)


def ranking(candidates: Sequence[Candidate]) -> Section:
    axes = varied_axes(candidates)
    return Section(None, axes, tuple(_line(c, c.overall, axes) for c in candidates))


def sections(candidates: Sequence[Candidate]) -> list[Section]:
    """A requirement on the charger alone gets a line for each charger, not for each pair."""
    found, varied = [], varied_axes(candidates)
    for index, requirement in enumerate(candidates[0].case.requirements):
        bearing = {axis for c in candidates for axis in _bearing_on(c.case, index)}
        axes = tuple(axis for axis in varied if axis in bearing)
        lines: dict[tuple[str, ...], Line] = {}
        for line in (_line(c, c.findings[index], axes) for c in candidates):
            lines.setdefault(line.cells, line)
        found.append(Section(requirement, axes, tuple(lines.values())))
    return found


def _bearing_on(case: Case, index: int) -> set[str]:
    """The roles and board values that a requirement names, or at which its parts are read."""
    requirement = case.requirements[index]
    if case.simulations_behind(requirement.condition):
        return set(settings_of(case))
    names = names_in(requirement.condition)
    read_at = {c.source for c in case.at} if any(name.role for name in names) else set()
    stood_in = set(case.parts) if requirement.notes else set()
    return {name.role or name.key for name in names} | read_at | stood_in


def _line(candidate: Candidate, finding: Finding, axes: Sequence[str]) -> Line:
    return Line(tuple(settings_of(candidate.case)[axis] for axis in axes), candidate, finding)


def setup(candidates: Sequence[Candidate], sampling: Sampling) -> str:
    varied = varied_axes(candidates)
    common = [f"{k} {v}" for k, v in settings_of(candidates[0].case).items() if k not in varied]
    shared = [c for c in candidates[0].case.at if all(c in other.case.at for other in candidates)]
    at = f"at {point(shared)}" if shared else ""
    drawn = (
        f"{sampling.samples:,} boards, {sampling.distribution} distribution, seed {sampling.seed}"
    )
    return "; ".join(filter(None, [", ".join(common), at, drawn]))


def point(coordinates: Iterable[Coordinate]) -> str:
    """`0 to 60 °C, r_prog 2 kΩ`"""
    texts = (c.text if c.label == "temp" else f"{c.label} {c.text}" for c in coordinates)
    return ", ".join(texts).replace("..", " to ")


def margin(finding: Finding) -> str:
    if finding.margin is None:
        return "no data" if finding.problems else "undefined"
    if finding.is_yes_or_no:
        return "yes or no"
    return "+" * (finding.margin > 0) + shown(float(f"{finding.margin:.6g}"), finding.shown_in, 3)


def percent(estimate: Estimate | None) -> str:
    """Never 100%: where no board failed, the lower bound."""
    if estimate is None:
        return ""
    rate = estimate.rate or estimate.high
    if rate < 1e-9:
        return "> 99.9999999%"
    places = Decimal(10) ** -max(2, -1 - math.floor(math.log10(rate)))
    share = 100 - 100 * Decimal(repr(rate))
    return (
        f"{share.quantize(places)}%"
        if estimate.rate
        else f"> {share.quantize(places, ROUND_FLOOR)}%"
    )


def ppm(estimate: Estimate | None) -> str:
    """The 95% interval of the failure rate, rounded outward; `*` marks importance sampling."""
    if estimate is None:
        return ""
    high = _significant(estimate.high * 1e6, ROUND_CEILING)
    mark = "*" if estimate.method == IMPORTANCE else ""
    low = _significant(estimate.low * 1e6, ROUND_FLOOR)
    return f"{low} - {high}{mark}" if estimate.rate else f"< {high}"


def _significant(value: float, rounding: str) -> str:
    number = Context(prec=3, rounding=rounding).create_decimal(repr(value))
    return f"{number:,f}" if number.adjusted() > -5 else f"{number:e}"


def causes(case: Case, finding: Finding) -> dict[Name, str]:
    """The values that make a board fail, with every digit that it takes."""
    digits = {
        name: len(Decimal(repr(v)).normalize().as_tuple().digits)
        for name, v in finding.causes.items()
    }
    return {
        name: shown(value, case.inputs[name].shown_in, max(digits[name], 4))
        for name, value in finding.causes.items()
    }


def _corner(line: Line) -> str:
    values = [
        f"{name} = {text}" for name, text in causes(line.candidate.case, line.finding).items()
    ]
    others = any(name not in line.finding.causes for name in line.finding.corner)
    rest = ", all else typical" * (others or line.finding.searched)
    return f"fails at {', '.join(values)}{rest}" if values else "fails with every value typical"


def drivers(finding: Finding) -> str:
    return ", ".join(f"{d.name} ({d.total:.0%})" for d in finding.drivers if d.total >= 0.02)


def _headroom(found: Headroom, unit: str) -> str:
    sides = (("down to", found.low), ("up to", found.high))
    limits = " and ".join(
        f"{words} {shown(limit, unit)} ({100 * share:+.3g}%)"
        if abs(share := found.share(limit) or 0) < 9
        else f"{words} {shown(limit, unit)} ({1 + abs(share):.0f} times)"
        for words, limit in sides
        if limit is not None
    )
    return f"{found.name} {limits}"


def remarks(line: Line, *, with_drivers: bool = True) -> list[str]:
    """Why a line does not pass, and what to ask the vendor."""
    finding, said = line.finding, [" ".join(problem.split()) for problem in line.finding.problems]
    if finding.verdict == Verdict.FAIL:
        said.append(_corner(line))
    if with_drivers and finding.causes and len(finding.drivers) > 1:
        said.append(f"driven by {drivers(finding)}")
    if finding.headrooms:
        inputs = line.candidate.case.inputs
        spreads = (_headroom(found, inputs[found.name].shown_in) for found in finding.headrooms)
        said.append(f"holds with {', or '.join(spreads)}")
    return said


def footnotes(candidates: Iterable[Candidate]) -> list[str]:
    findings = [finding for c in candidates for finding in (*c.findings, c.overall)]
    notes = []
    if any(e.method == IMPORTANCE for finding in findings for e in finding.estimates.values()):
        notes.append("* Estimated by importance sampling, with its own 95% interval.")
    if any(finding.searched for finding in findings):
        notes.append(
            "The worst case of a simulated outcome is searched, not proved: "
            "'unknown' with a positive margin means that no failing board was found."
        )
    return notes


def assumptions(candidates: Iterable[Candidate], *, brief: bool = False) -> list[str]:
    every = (assumption for c in candidates for assumption in c.overall.assumptions)
    return sorted(summary(every) if brief else sentences(every))


def warnings(candidates: Sequence[Candidate], sampling: Sampling) -> list[str]:
    said = [rating for candidate in candidates for rating in candidate.case.broken_ratings]
    for section in sections(candidates):
        for line in section.lines:
            where = f"'{line.finding.name}'" + (f" for {line.label}" if line.cells else "")
            estimate = line.finding.estimates.get(sampling.distribution)
            if estimate and estimate.undefined:
                count = f"{estimate.undefined:,} of {estimate.samples:,} boards"
                said.append(f"{where} has no value (NaN) on {count}; they count as failing")
            if estimate and estimate.refuted:
                said.append(
                    f"the count for {where} refutes importance sampling, and stands instead"
                )
            if not line.finding.settled:
                said.append(f"the search of {where} did not end; the margin may be lower")
    return said
