"""The result of `yield`, for people: the answer in words, then the figures, then assumptions."""

from collections.abc import Iterator, Sequence

from chipdb.api.studies import YieldResult
from chipdb.cli.output import Table
from chipdb.cli.phrases import hanging
from chipdb.expressions import Verdict
from chipdb.sims.results import sentences
from chipdb.sims.results.findings import Candidate
from chipdb.sims.results.headline import Headline, headline
from chipdb.sims.results.sentences import Line, Section
from chipdb.sims.study.definition import Distribution

_FEW_LINES, _MOST_LINES, _MOST_REMARKS, _MOST_ASSUMPTIONS = 4, 24, 6, 8
_RESULTS = ("Worst case", "Margin", "Yield", "Failing ppm, 95%")


def view(result: YieldResult) -> Iterator[Table | str]:
    candidates, sampling = result._candidates, result._plan.sampling
    ranking, sections = sentences.ranking(candidates), sentences.sections(candidates)
    if result._plan.study.title:
        yield result._plan.study.title
    yield from _in_words(headline(candidates, sampling, obstacles=1))
    yield "\n" + hanging("", sentences.setup(candidates, sampling))
    if len(sections) > 1:
        yield _overview(ranking, sampling.distribution)
    for section in sections:
        brief = len(sections) > 1 and len(section.lines) > _FEW_LINES
        yield _requirement(section, sampling.distribution, brief=brief)
    if any(line.finding.estimates for line in ranking.lines):
        yield _distributions(ranking, sampling.distribution)
    listed = {id(line.candidate) for s in (ranking, *sections) for line in s.lines[:_MOST_LINES]}
    yield from _assumptions([c for c in candidates if id(c) in listed])
    yield from (f"\n{note}" for note in sentences.footnotes(candidates))


def _in_words(said: Headline) -> Iterator[str]:
    yield hanging("", " ".join(filter(None, [said.says, said.choice, said.boards])))
    yield from (hanging("Rating: ", f"{rating}.") for rating in said.broken_ratings)
    for obstacle in said.obstacles:
        yield hanging("Limit: ", f"'{obstacle.name}' {obstacle.limit} {said.also}")
        yield from [hanging("Mend:  ", obstacle.mend)] * bool(obstacle.mend)


def _assumptions(candidates: Sequence[Candidate]) -> Iterator[str]:
    said = sentences.assumptions(candidates)
    if len(said) > _MOST_ASSUMPTIONS:
        yield "\nAssumptions, in short; --report and --format json name every value"
        said = sentences.assumptions(candidates, brief=True)
    else:
        is_whole = not any(candidate.overall.problems for candidate in candidates)
        yield from ["\nAssumptions"] if said else ["\nNo value was assumed."] * is_whole
    yield from (hanging("  ", sentence) for sentence in said)


def _results(line: Line, distribution: Distribution) -> list[str]:
    estimate = line.finding.estimates.get(distribution)
    margin = sentences.margin(line.finding)
    return [line.finding.verdict, margin, sentences.percent(estimate), sentences.ppm(estimate)]


def _more(lines: Sequence[object], shown: int, what: str) -> list[str]:
    left = len(lines) - shown
    return [f"  ... and {left:,} more {what}; --report, --out or --format has them"] * (left > 0)


def _overview(ranking: Section, distribution: Distribution) -> Table:
    rows = [
        [*line.cells, *_results(line, distribution)[:3], line.finding.tightest]
        for line in ranking.lines[:_MOST_LINES]
    ]
    return Table(
        [*ranking.axes, *_RESULTS[:3], "Tightest"],
        rows,
        title=ranking.title,
        numeric=_RESULTS[1:],
        notes=_more(ranking.lines, _MOST_LINES, "lines"),
    )


def _requirement(section: Section, distribution: Distribution, *, brief: bool) -> Table:
    """`brief` lists only the lines that fail, and sums up the rest."""
    lines = [line for line in section.lines if not brief or line.finding.verdict == Verdict.FAIL]
    notes = _more(lines, _MOST_LINES, "lines")
    notes += [_summed_up(section, v) for v in (Verdict.PASS, Verdict.UNKNOWN) if brief]
    notes = [*filter(None, notes), *_remarks(section)]
    return Table(
        [*section.axes, *_RESULTS],
        [[*line.cells, *_results(line, distribution)] for line in lines[:_MOST_LINES]],
        title=section.title,
        numeric=_RESULTS[1:],
        notes=["", *notes] if lines and notes else notes,
    )


def _summed_up(section: Section, verdict: Verdict) -> str:
    findings = [line.finding for line in section.lines if line.finding.verdict == verdict]
    measured = sorted((f for f in findings if f.margin is not None), key=lambda f: f.margin or 0)
    least = f", margin {sentences.margin(measured[0])} or more" if measured else ""
    return f"  {len(findings)} {verdict}{least}" if findings else ""


def _remarks(section: Section) -> list[str]:
    remarks: dict[str, list[Line]] = {}
    for line in sorted(section.lines, key=lambda line: line.finding.verdict != Verdict.FAIL):
        if said := "; ".join(sentences.remarks(line)):
            remarks.setdefault(said, []).append(line)
    notes = [hanging("  ", _labelled(lines, said)) for said, lines in remarks.items()]
    return notes[:_MOST_REMARKS] + _more(notes, _MOST_REMARKS, "remarks")


def _labelled(lines: Sequence[Line], said: str) -> str:
    labels = [line.label for line in lines[:3] if line.label]
    more = f" and {len(lines) - 3} more" if len(lines) > 3 else ""
    return f"{' / '.join(labels)}{more}: {said}" if labels else said


def _distributions(ranking: Section, chosen: Distribution) -> Table:
    others = [distribution for distribution in Distribution if distribution != chosen]
    counted = [line for line in ranking.lines if line.finding.estimates]
    lines = [line for line in counted if any(line.finding.estimates[d].rate for d in others)]
    rows = [
        [*line.cells, *(sentences.percent(line.finding.estimates[other]) for other in others)]
        for line in lines[:_MOST_LINES]
    ]
    notes = _more(lines, _MOST_LINES, "lines")
    if len(lines) < len(counted):
        boards = counted[0].finding.estimates[others[0]].samples
        rest = "For the rest, no" if lines else "No"
        notes.append(f"  {rest} board in {boards:,} failed under any of them.")
    title = "Yield under the other distributions"
    return Table([*ranking.axes, *others], rows, title=title, numeric=others, notes=notes)


def shortfalls(result: YieldResult) -> Iterator[str]:
    """Who misses `min_yield`, and who meets it only by assumption."""
    if (least := result._plan.study.min_yield) is None:
        return
    missing = {id(candidate) for candidate in result._below_min_yield}
    for line in sentences.ranking(result._candidates).lines:
        who, wanted = line.label or "the board", f"{100 * least:.10g}%"
        estimate = line.finding.estimates.get(result._plan.sampling.distribution)
        if not estimate:
            yield f"{who} misses {wanted}: {line.finding.problems[0]}"
        elif id(line.candidate) in missing:
            hint = "" if estimate.rate else "; no board failed, so try more --samples"
            bound = 100 - 100 * estimate.high
            yield f"{who} misses {wanted}: the lower bound is {bound:.8g}%{hint}"
        elif line.finding.assumptions:
            yield f"warning: {who} meets {wanted}, but that rests on assumptions"
