"""One check on one choice of parts, as a small study whose worst case is proved."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace

from chipdb.core.errors import AmbiguousError, ChipdbError
from chipdb.core.records import Part
from chipdb.expressions import Verdict, enclose, parse_expression
from chipdb.expressions.tree import names_in
from chipdb.sims.assumptions import sentences
from chipdb.sims.checks.expansion import Expanded, Expander, Value, role_of
from chipdb.sims.checks.rules import Form
from chipdb.sims.checks.site import Site
from chipdb.sims.figures import shown
from chipdb.sims.study.cases import Case
from chipdb.sims.study.definition import Study
from chipdb.sims.study.inputs import Input
from chipdb.sims.study.plan import make_plan
from chipdb.sims.study.proof import proved_worst_case
from chipdb.sims.study.reading.parameters import EVERY_ROW
from chipdb.sims.study.tolerances import parse_tolerance

_FIELD = re.compile(r"\{([^{}]+)\}")
_CLAUSE = re.compile(r"(?=, and |; |: )")


@dataclass(frozen=True, slots=True, kw_only=True)
class Question:
    """A check as a part of a study: one requirement, with its board values and its points."""

    requirement: Expanded
    at: Mapping[str, str]
    figures: Mapping[str, Expanded]
    """The expressions in its wording, by how they are written there."""

    @classmethod
    def of(cls, form: Form, site: Site, settings: Mapping[str, str]) -> "Question":
        expand = Expander(site, settings).expand
        requirement = expand(form.require)
        at: dict[str, str] = {}
        for label, text in {**site.at, **form.at}.items():
            role, _, rest = label.partition(".")
            if role in site.chips:
                point = expand(text)
                requirement.lacks |= point.lacks
                at |= (
                    {}
                    if point.lacks
                    else {f"{role_of(site.chips[role])}.{rest}": _coordinate(point)}
                )
        words = {*site.words, *site.chips}
        fields = _FIELD.findall(f"{form.says} {form.remedy}")
        figures = {
            t: expand(t) for t in (f.removeprefix("most ") for f in fields) if t not in words
        }
        return cls(requirement=requirement, at=at, figures=figures)

    @property
    def spreads(self) -> tuple[str, ...]:
        """The parameters that stand for every die, and not for one column."""
        ready = (one for one in (self.requirement, *self.figures.values()) if not one.lacks)
        names = (name for one in ready for name in parse_expression(one.text).names)
        return tuple(dict.fromkeys(str(name) for name in names if name.role and not name.column))

    @property
    def guesses(self) -> list[Value]:
        return [value for value in self.requirement.board.values() if value.usual]


def _coordinate(point: Expanded) -> str:
    """A board value in figures. With `.typ`, its nominal value."""
    if not (value := point.board.get(point.text.removesuffix(".typ"))):
        return point.text
    if not point.text.endswith(".typ"):
        return value.text
    spread = parse_tolerance(value.text)
    return f"{spread.nominal:f} {spread.dimension}"


@dataclass(frozen=True, slots=True, kw_only=True)
class Trial:
    """What came of a question. `gaps` names values that the datasheets lack."""

    form: Form
    question: Question
    parts: Mapping[str, Part]
    verdict: Verdict = Verdict.UNKNOWN
    margin: float | None = None
    unit: str = ""
    figures: Mapping[str, str] = field(default_factory=dict)
    gaps: tuple[str, ...] = ()
    assumptions: tuple[str, ...] = ()
    hangs_on_guess: bool = False
    is_open: bool = False
    """A datasheet has several rows for one of its values."""
    spanned: tuple[str, ...] = ()
    """The parameters that are taken over all their rows for that reason."""
    inputs: Mapping[str, Input] = field(default_factory=dict)

    def worded(self, template: str, site: Site) -> str:
        """The clauses of `template` whose figures are known."""
        known = {role: chip.ref for role, chip in site.chips.items()} | {
            **site.words,
            **self.figures,
        }
        clauses = [c for c in _CLAUSE.split(template) if {*_FIELD.findall(c)} <= known.keys()]
        text = _FIELD.sub(lambda name: known[name[1]], "".join(clauses))
        return re.sub(r"^(, and|[;:]) ", "", text)


def try_out(
    form: Form, question: Question, parts: Mapping[str, Part], at: Mapping[str, str]
) -> Trial:
    """Over the whole range of each guess, and over all rows where a datasheet leaves a choice.

    A failure counts only at the usual values, and on rows that are known to apply.
    """
    trial = Trial(form=form, question=question, parts=parts)
    if (found := _tried(trial, at)).is_open:
        trial = replace(trial, spanned=question.spreads)
        found = _tried(trial, at)
    if found.verdict != Verdict.FAIL:
        return found
    lenient = _tried(trial, at, usual=True) if question.guesses else found
    if lenient.verdict != Verdict.FAIL:
        return replace(found, verdict=Verdict.UNKNOWN, margin=lenient.margin, hangs_on_guess=True)
    return replace(lenient, verdict=Verdict.UNKNOWN) if trial.spanned else lenient


def _tried(trial: Trial, at: Mapping[str, str], *, usual: bool = False) -> Trial:
    question, parts = trial.question, trial.parts
    known = {text: figure for text, figure in question.figures.items() if not figure.lacks}
    labels = {text: f"figure{number}" for number, text in enumerate(known)}
    board = {k: v for one in (*known.values(), question.requirement) for k, v in one.board.items()}
    is_whole = not question.requirement.lacks
    data = {
        "parts": {role: part.name for role, part in parts.items()},
        "board": {label: (usual and value.usual) or value.text for label, value in board.items()},
        "at": {**at, **{k: v for k, v in question.at.items() if k.partition(".")[0] in parts}},
        "quantities": {labels[text]: figure.text for text, figure in known.items()},
        "requirements": {"check": question.requirement.text if is_whole else "1 > 0"},
        "parameters": {name: {"conditions": EVERY_ROW} for name in trial.spanned},
    }
    try:
        (case,) = make_plan(Study.from_data(data), {r: [part] for r, part in parts.items()}).cases
    except ChipdbError as error:  # the datasheet leaves a choice of rows, or lacks a key
        is_open = isinstance(error, AmbiguousError)
        return replace(trial, gaps=(_first_line(str(error)),), is_open=is_open)
    trial = replace(trial, figures=dict(_figures(case, labels)))
    (requirement,) = case.requirements
    if not is_whole:
        return replace(trial, gaps=tuple(dict.fromkeys(map(_first_line, case.missing.values()))))
    if gaps := case.lacks(requirement.condition):
        return replace(trial, gaps=tuple(map(_first_line, gaps)))
    worst = proved_worst_case(case, requirement)
    inputs = case.inputs_behind(requirement.condition)
    return replace(
        trial,
        verdict=worst.verdict,
        margin=None if worst.margin is None else float(worst.margin),
        unit=requirement.units[worst.comparison],
        assumptions=tuple(sentences(case.assumptions_behind(requirement))),
        inputs={str(name): found for name, found in inputs.items() if found.row},
    )


def _first_line(message: str) -> str:
    return re.split(r"[;\n]|\. [A-Z]", message)[0].rstrip(":.")


def _figures(case: Case, labels: Mapping[str, str]) -> Iterator[tuple[str, str]]:
    """Each over the values that are stated: `4.17 to 4.23 V`."""
    for text, label in labels.items():
        if label not in case.quantities:  # a datasheet lacks one of its values
            continue
        node, unit = case.quantities[label]
        if span := enclose(node, {n: case.inputs[n].bounds.stated for n in names_in(node)}):
            unit = unit or "%" * ("tolerance" in text)
            low, high = (shown(end, unit, 4 if unit == "V" else 3) for end in (span.low, span.high))
            number, _, low_unit = low.partition(" ")
            is_alike = low_unit == high.partition(" ")[2]
            yield f"most {text}", high
            yield text, high if low == high else f"{number if is_alike else low} to {high}"
