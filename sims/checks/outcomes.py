"""Each check that a board allows, tried on every part that its chips may be."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice, product

from chipdb.core.records import Part
from chipdb.expressions import Verdict, parse_expression
from chipdb.expressions.tree import names_in
from chipdb.sims.assumptions import listed
from chipdb.sims.checks.chips import Chip, by_reference
from chipdb.sims.checks.circuit.pins import contradictions
from chipdb.sims.checks.finding_sites import sites_of
from chipdb.sims.checks.rules import Form, checks
from chipdb.sims.checks.site import Site
from chipdb.sims.checks.survey import Survey
from chipdb.sims.checks.trial import Question, Trial, try_out
from chipdb.spec import resolve

_ORDER = (Verdict.FAIL, Verdict.UNKNOWN, Verdict.PASS)
_MOST_CHOICES = 120
_NAMED = 3


@dataclass(frozen=True, slots=True, kw_only=True)
class Outcome:
    """The verdict of one check at one place. `margin` is in SI, and negative where it fails."""

    refs: tuple[str, ...]
    check: str
    worst_case: Verdict
    message: str
    margin: float | None = None
    unit: str = ""
    setting: str = ""
    """The jumper or switch that differs from the board as it is made, if any."""
    parts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """What was tried, by reference."""
    assumptions: tuple[str, ...] = ()
    trial: Trial | None = field(default=None, repr=False)
    """The one that came out worst."""

    def fields(self) -> dict[str, object]:
        return {
            "refs": list(self.refs),
            "check": self.check,
            "worst_case": self.worst_case.value,
            "margin": self.margin,
            "margin_unit": self.unit or None,
            "message": self.message,
            "setting": self.setting or None,
            "parts": {ref: list(names) for ref, names in self.parts.items()},
            "assumptions": list(self.assumptions),
        }


def outcomes_of(
    survey: Survey, settings: Mapping[str, str], at: Mapping[str, str]
) -> list[Outcome]:
    """Failures first, then by reference."""
    found = list(_of_structure(survey))
    for site in sites_of(survey, settings):
        for name, forms in checks().items():
            fitting = [f for f in forms if f.on == site.kind and {*f.when} <= {*site.traits}]
            if fitting and (outcome := _outcome(name, fitting, site, settings, at)):
                found.append(outcome)
    unique = {(one.refs, one.check, one.message): one for one in found}.values()
    return sorted(unique, key=lambda one: (_ORDER.index(one.worst_case), by_reference(one.refs[0])))


def _of_structure(survey: Survey) -> Iterator[Outcome]:
    """What follows from the nets alone."""
    for chip in survey.chips:
        if not chip.parts:
            kind = " or ".join(chip.kinds) or "power chip"
            message = (
                f"{chip.name} looks like a {kind}, and is not in the catalogue; ingest its"
                f" datasheet, or name a part with --part {chip.ref}=PART"
            )
            yield Outcome(
                refs=(chip.ref,), check="catalogue", worst_case=Verdict.UNKNOWN, message=message
            )
        elif unlike := contradictions(chip.component, chip.parts):
            message = f"{'; '.join(dict.fromkeys(unlike))} in the datasheet; check the symbol"
            yield Outcome(
                refs=(chip.ref,), check="pins", worst_case=Verdict.UNKNOWN, message=message
            )
    for chip in survey.of("charger"):
        if chip.parts and survey.is_programming_shorted(chip):
            message = f"{chip.ref}'s programming pin is tied to ground; put a resistor there"
            yield Outcome(
                refs=(chip.ref,), check="charge_current", worst_case=Verdict.FAIL, message=message
            )
    for chip, protection in survey.protections.items():
        if chip.parts or "charge_gate" in chip.nets:
            remarks = protection.remarks()
            verdict = min((v for v, _ in remarks), key=_ORDER.index, default=Verdict.PASS)
            said = "; ".join(dict.fromkeys(text for v, text in remarks if v == verdict))
            refs = (chip.ref, *(fet.ref for fet in protection.fets))
            message = said or f"{chip.ref} can sense the cell's current and cut it off"
            yield Outcome(refs=refs, check="protector_wiring", worst_case=verdict, message=message)


def _outcome(
    name: str, forms: Sequence[Form], site: Site, settings: Mapping[str, str], at: Mapping[str, str]
) -> Outcome | None:
    questions = [Question.of(form, site, settings) for form in forms]
    if site.setting and all(question.requirement.lacks for question in questions):
        return None  # the check of the board as it is made asks for the same fact
    chips = {
        role: chip
        for question in questions
        for one in (question.requirement, *question.figures.values())
        for role, chip in one.chips.items()
    }
    distinct = [_distinct(role, chip, questions) for role, chip in chips.items()]
    choices = list(islice(product(*distinct), _MOST_CHOICES + 1))
    trials = [
        _first_answered(forms, questions, dict(zip(chips, parts, strict=True)), at)
        for parts in choices[:_MOST_CHOICES]
    ]
    if forms[0].optional and all(
        trial.gaps or trial.question.requirement.lacks for trial in trials
    ):
        return None
    worst = min(trials, key=lambda t: (_ORDER.index(t.verdict), bool(t.gaps), t.margin or 0))
    verdict, why = _together(trials, worst, chips, is_complete=len(choices) <= _MOST_CHOICES)
    said = worst.worded(worst.form.says, site)
    remedy = worst.worded(worst.form.remedy, site) if verdict == Verdict.FAIL else ""
    message = "; ".join(filter(None, (said, remedy, why)))
    resistors = (ref for network in site.resistors.values() for ref in network.refs)
    notes = (value.note for value in worst.question.requirement.board.values() if value.note)
    return Outcome(
        refs=tuple(
            dict.fromkeys((*(c.ref for c in site.chips.values()), *resistors, *site.others))
        ),
        check=name,
        worst_case=verdict,
        message=f"({site.setting}) {message}" if site.setting else message,
        margin=worst.margin,
        unit=worst.unit,
        setting=site.setting,
        parts={chip.ref: tuple(part.name for part in chip.parts) for chip in chips.values()},
        assumptions=(*notes, *worst.assumptions),
        trial=worst,
    )


def _distinct(role: str, chip: Chip, questions: Sequence[Question]) -> list[Part]:
    """One part for each set of rows that the questions can meet."""
    texts = [one.text for q in questions for one in (q.requirement, *q.figures.values())]
    keys = {
        n.key for text in texts for n in names_in(parse_expression(text).root) if n.role == role
    }

    def stated(part: Part) -> object:
        rows = (row for key in sorted(keys) for answer in resolve(part, key) for row in answer.rows)
        own = (row for row in part.rows if row.key in keys)
        return part.document.sha256, tuple(replace(row, part="") for row in (*rows, *own))

    return list({stated(part): part for part in reversed(chip.parts)}.values())[::-1]


def _first_answered(
    forms: Sequence[Form],
    questions: Sequence[Question],
    parts: Mapping[str, Part],
    at: Mapping[str, str],
) -> Trial:
    """Failing any, the one that has most to say."""
    tried = []
    for form, question in zip(forms, questions, strict=True):
        if not (trial := try_out(form, question, parts, at)).gaps:
            return trial
        tried.append(trial)
    return max(reversed(tried), key=lambda one: len(one.figures))


def _together(
    trials: Sequence[Trial], worst: Trial, chips: Mapping[str, Chip], *, is_complete: bool
) -> tuple[Verdict, str]:
    """A verdict stands only if it is that of every part that the chips may be."""
    open_chips = {
        role: chip for role, chip in chips.items() if len(chip.parts) > 1 or chip.is_guess
    }
    settle = " ".join(f"--part {chip.ref}=PART" for chip in open_chips.values())
    taken = listed([f"{chip.ref} is {worst.parts[role].name}" for role, chip in open_chips.items()])
    is_shared = is_complete and all(trial.verdict == worst.verdict for trial in trials)
    if worst.verdict == Verdict.UNKNOWN:
        return worst.verdict, _why_unknown(worst)
    if is_shared and not any(chip.is_guess for chip in chips.values()):
        return worst.verdict, "so for every part that fits" if open_chips else ""
    result = "fails" if worst.verdict == Verdict.FAIL else "holds"
    return Verdict.UNKNOWN, f"that {result} if {taken}; settle it with {settle}"


def _why_unknown(trial: Trial) -> str:
    lacks = trial.question.requirement.lacks
    gaps = [] if any(lacks.values()) else list(trial.gaps[:_NAMED])
    if any("not specified" in gap for gap in gaps):
        gaps.append("if you know it, add it with chipdb correct --add")
    if lacks or gaps:
        reasons = filter(None, dict.fromkeys(lacks.values()))
        return "; ".join((*gaps, *reasons, *[f"give {' '.join(lacks)}"] * bool(lacks)))
    if trial.hangs_on_guess:
        options = " ".join(guess.option for guess in trial.question.guesses)
        return f"that rests on a guess; give {options}"
    if (trial.margin or 0) < 0:
        return "that fails under some of the datasheet's conditions"
    return "that holds, but not by guaranteed limits"
