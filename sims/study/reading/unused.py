"""Warnings of what a study sets up to no effect."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from chipdb.core.errors import did_you_mean
from chipdb.sims.study.cases import Case
from chipdb.sims.study.definition import AMBIENT, point_name
from chipdb.sims.study.inputs import SPREAD_ASSUMED, VALUE_ASSUMED
from chipdb.sims.study.reading.reader import Question


def without_effect(question: Question, cases: Sequence[Case]) -> Iterator[str]:
    yield from _board_values(question, cases)
    yield from _parameters(question, cases)
    yield from _settings(question)


def _settings(question: Question) -> Iterator[str]:
    """A scenario's own value for a part's key does not reach the expressions."""
    for label, table in question.study.scenarios.items():
        for name in question.used:
            if name.role and f"{name.role}.{name.key}" in table.settings:
                yield f"{name} is set for the scenario {label} only; formulas use the datasheet's"


def _board_values(question: Question, cases: Sequence[Case]) -> Iterator[str]:
    study = question.study
    used = {name.key for case in cases for name in case.inputs if not name.role}
    used |= {coordinate.source for case in cases for coordinate in case.at}
    used |= {text.removeprefix("board.") for text in study.at.values()}
    for table in study.scenarios.values():
        used |= {text.removeprefix("board.") for text in table.settings.values()}
    for label in dict.fromkeys((*study.board, *study.sweep)):
        if label not in used and not _is_overruled(question, label):
            hint = did_you_mean(label, {AMBIENT, *used} - {label, ""})
            yield f"nothing uses the board value {label}" + (hint and f".{hint}")


def _is_overruled(question: Question, label: str) -> bool:
    """A board value that `[at]` names again has had its own warning, if the two differ."""
    return point_name(label) in question.study.at


def _parameters(question: Question, cases: Sequence[Case]) -> Iterator[str]:
    inputs = [(name, found) for case in cases for name, found in case.inputs.items()]
    read = {replace(name, column=None) for name in (*question.used, *(n for n, _ in inputs))}
    for name, choice in question.choices.items():
        if name not in read and not choice.stand_ins:
            yield f"{name} is set up but never used"
    for name, found in inputs:
        is_taken = any(
            a.reason.startswith((SPREAD_ASSUMED, VALUE_ASSUMED)) for a in found.assumptions
        )
        if question.choice(name).assumed and not is_taken:
            yield f"{found.part} prints limits for {name.key}, which replace the assumed ones"
