"""A result's first lines: whether the design holds, where, what limits it, what would mend it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from chipdb.core.vocabulary import vocabulary
from chipdb.expressions import Name, Verdict
from chipdb.sims.assumptions import listed
from chipdb.sims.figures import shown
from chipdb.sims.results import sentences
from chipdb.sims.results.findings import Candidate, Finding
from chipdb.sims.results.headroom import Headroom
from chipdb.sims.results.remedies import Remedy, remedies
from chipdb.sims.study.cases import Case, Requirement, Sampling

_VERBS = {Verdict.PASS: "holds", Verdict.UNKNOWN: "is not proved", Verdict.FAIL: "fails"}
_MEANINGS = {
    Verdict.PASS: "Every chip within its datasheet meets every requirement.",
    Verdict.UNKNOWN: "Nothing is known to break it, but the datasheets do not guarantee it.",
    Verdict.FAIL: "Values that the datasheets and the board allow can break it.",
}
_MOST_NAMED = 4


@dataclass(frozen=True, slots=True)
class Obstacle:
    """A requirement that limits the design."""

    verdict: Verdict
    name: str
    text: str
    limit: str
    mend: str


@dataclass(frozen=True, slots=True)
class Headline:
    verdict: Verdict
    says: str
    meaning: str
    broken_ratings: Sequence[str]
    choice: str
    """How the other parts and swept values fare, if there are any."""
    boards: str
    obstacles: Sequence[Obstacle]
    also: str
    """The requirements that do not pass, beyond those among `obstacles`."""


def headline(candidates: Sequence[Candidate], sampling: Sampling, obstacles: int) -> Headline:
    """Of the best choice of parts, at its worst point of the sweep."""
    designs = _designs(candidates)
    focus, best = max(designs[0], key=_trouble), designs[0]
    verdict, case = focus.overall.verdict, focus.case
    varied = [axis for axis in sentences.varied_axes(candidates) if axis in case.parts]
    subject = f"With {listed([case.parts[role] for role in varied])}, the" if varied else "The"
    verb = "cannot be judged" if _has_no_data(focus) else _VERBS[verdict]
    limiting = _limiting(focus, sampling)
    rest = [finding.name for _, finding in limiting[obstacles:]]
    return Headline(
        verdict=verdict,
        says=f"{subject} design {verb}{_where(focus, best)}.",
        meaning="A value that it needs is missing." if _has_no_data(focus) else _MEANINGS[verdict],
        broken_ratings=case.broken_ratings,
        choice=" ".join(filter(None, [_of_parts(designs), _of_sweep(best)])),
        boards=_boards(focus.overall, sampling),
        obstacles=[_obstacle(case, *pair) for pair in limiting[:obstacles]],
        also=f"Not passing either: {_some(rest)}." if rest else "",
    )


def _has_no_data(candidate: Candidate) -> bool:
    return bool(candidate.overall.problems) and candidate.overall.verdict != Verdict.FAIL


def _trouble(candidate: Candidate) -> tuple[int, ...]:
    overall = candidate.overall
    counted = next(iter(overall.estimates.values()), None)
    failures = counted.failures if counted else 0
    return bool(overall.problems), list(Verdict).index(overall.verdict), failures


def _designs(candidates: Sequence[Candidate]) -> list[list[Candidate]]:
    """Each choice of parts over the whole sweep, the best first."""
    designs: dict[tuple[str, ...], list[Candidate]] = {}
    for candidate in candidates:
        designs.setdefault(tuple(candidate.case.parts.values()), []).append(candidate)
    return sorted(designs.values(), key=lambda design: max(map(_trouble, design))[:2])


def _where(focus: Candidate, design: Sequence[Candidate]) -> str:
    if len(design) > 1 and focus.overall.verdict == Verdict.PASS:
        return " at every point of the sweep"
    at, sources = sentences.point(focus.case.at), {c.source for c in focus.case.at}
    swept = [
        f"{label} = {text}" for label, text in focus.case.sweep.items() if label not in sources
    ]
    return (at and f" at {at}") + (f" with {listed(swept)}" if swept else "")


def _of_parts(designs: Sequence[Sequence[Candidate]]) -> str:
    if len(designs) == 1:
        return ""
    counts = Counter(max(design, key=_trouble).overall.verdict for design in designs)
    tally = ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict])
    return f"That is the best choice of parts. Worst case of {len(designs)} choices: {tally}."


def _of_sweep(design: Sequence[Candidate]) -> str:
    if len(design) == 1:
        return ""
    clauses = []
    for verdict, verb in _VERBS.items():
        points = [", ".join(c.case.sweep.values()) for c in design if c.overall.verdict == verdict]
        clauses += [f"{verb} at {_some(points)}"] * bool(points)
    return f"Over {listed(list(design[0].case.sweep))}, it {'; it '.join(clauses)}."


def _some(names: Sequence[str]) -> str:
    more = len(names) - _MOST_NAMED
    return listed([*names[:_MOST_NAMED], *[f"{more} more"] * (more > 0)])


def _boards(overall: Finding, sampling: Sampling) -> str:
    if not (estimate := overall.estimates.get(sampling.distribution)):
        return ""
    if estimate.failures == estimate.samples:
        said = f"None of {estimate.samples:,} boards drawn works"
    elif not estimate.rate:
        least = sentences.percent(estimate).removeprefix("> ")
        said = f"None of {estimate.samples:,} boards drawn fails, so over {least} work"
    else:
        said = f"About {sentences.percent(estimate)} of boards work"
        said += f"; 1 in {float(f'{1 / estimate.rate:.2g}'):,.0f} fails" * (estimate.rate < 0.1)
    return said + (". This count rests on assumptions." if overall.assumptions else ".")


def _limiting(focus: Candidate, sampling: Sampling) -> list[tuple[Requirement, Finding]]:
    """Those that do not pass, the gravest first; or else the tightest."""

    def gravity(pair: tuple[Requirement, Finding]) -> tuple[bool, bool, float, bool]:
        finding = pair[1]
        estimate = finding.estimates.get(sampling.distribution)
        rate = estimate.rate if estimate else 0
        return finding.verdict == Verdict.FAIL, bool(finding.problems), rate, not finding.searched

    pairs = list(zip(focus.case.requirements, focus.findings, strict=True))
    open_ones = sorted(
        (p for p in pairs if p[1].verdict != Verdict.PASS), key=gravity, reverse=True
    )
    return open_ones or [pair for pair in pairs if pair[1].name == focus.overall.tightest]


def _obstacle(case: Case, requirement: Requirement, finding: Finding) -> Obstacle:
    if finding.problems:
        limit, mend = f"has no data: {' '.join(finding.problems[0].split())}", _for_gap(finding)
    elif finding.verdict == Verdict.FAIL:
        limit, mend = _failure(case, finding), _for_failure(case, requirement, finding)
    elif finding.verdict == Verdict.UNKNOWN:
        limit, mend = _doubt(case, requirement, finding), _for_doubt(case, finding)
    else:
        limit, mend = f"is the tightest, with {_size(finding)} to spare", ""
    return Obstacle(
        finding.verdict, finding.name, finding.requirement, f"{limit}.", mend and f"{mend}."
    )


def _size(finding: Finding) -> str:
    return sentences.margin(finding).lstrip("+-")


def _called(case: Case, name: Name) -> str:
    """`the float voltage of TP4056`, or a board value by its own name."""
    if not name.role:
        return str(name)
    return f"the {_noun(name)} of {case.inputs[name].part}"


def _noun(name: Name) -> str:
    term = vocabulary().terms.get(name.key)
    if not term:
        return name.key
    return term.en if term.en[1:2].isupper() else term.en[0].lower() + term.en[1:]


def _failure(case: Case, finding: Finding) -> str:
    is_measured = finding.margin and not finding.is_yes_or_no
    missed = f"is missed by {_size(finding)}" if is_measured else "is missed"
    values = [
        f"{_called(case, n)} is {text}" for n, text in sentences.causes(case, finding).items()
    ]
    if not values:
        return f"{missed}, even with every value typical"
    return f"{missed} when {_some(values)}"


def _doubt(case: Case, requirement: Requirement, finding: Finding) -> str:
    is_measured = finding.margin is not None and not finding.is_yes_or_no
    met = f"has {_size(finding)} to spare" if is_measured else "is met"
    if finding.searched:
        return f"{met} in simulation, which cannot prove it"
    inputs = case.inputs_behind(requirement.condition)
    pressing = [found.name for found in finding.headrooms]
    names = pressing or [name for name, found in inputs.items() if found.assumptions]
    doubts = [
        f"{_called(case, name)} ({'; '.join(a.reason for a in inputs[name].assumptions)})"
        for name in names
    ]
    return f"{met}, but nothing guarantees {_some(doubts)}" if doubts else f"{met}, but unproved"


def _for_gap(finding: Finding) -> str:
    if "--" in finding.problems[0]:  # it names its own remedy
        return ""
    return "Choose a part that states it, or give your own value with --assume"


def _for_failure(case: Case, requirement: Requirement, finding: Finding) -> str:
    if not (found := remedies(case, requirement, finding)):
        return "No single value was found that mends it; change the parts or the requirement"
    said = "; or ".join(_remedy(case, remedy) for remedy in found)
    return said[0].upper() + said[1:]


def _remedy(case: Case, remedy: Remedy) -> str:
    name, unit = remedy.name, case.inputs[remedy.name].shown_in
    side = "at least" if remedy.needed > remedy.worst else "at most"
    needed = f"{side} {shown(remedy.needed, unit)} (not {shown(remedy.worst, unit)})"
    if not name.role:
        return f"make {name} {needed}"
    if not case.inputs[name].row:  # an assumed value
        return f"make sure that {_called(case, name)} is {needed}"
    return f"replace {case.inputs[name].part} by a part whose {_noun(name)} is {needed}"


def _for_doubt(case: Case, finding: Finding) -> str:
    if finding.searched:
        return "Confirm it on a real board"
    if not finding.headrooms:
        return "Ask the vendor for limits at this point, or choose a part that states them"
    if len(finding.headrooms) == 1:
        return f"Measure, or have the vendor guarantee, that {_guarantee(case, *finding.headrooms)}"
    # Each headroom takes the whole margin, so together they would not be enough.
    names = _some([_called(case, found.name) for found in finding.headrooms])
    return f"Measure {names} at this point, or ask the vendor for limits; they share that margin"


def _guarantee(case: Case, found: Headroom) -> str:
    unit, sides = case.inputs[found.name].shown_in, (("above", found.low), ("below", found.high))
    limits = [f"{side} {shown(limit, unit)}" for side, limit in sides if limit is not None]
    return f"{_called(case, found.name)} stays {listed(limits)}"
