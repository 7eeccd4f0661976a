"""A part's parameter as an input, from what the resolver says of it at the study's point."""

from dataclasses import replace

from chipdb.core.errors import NotFoundError
from chipdb.core.records import Part
from chipdb.core.rows import in_unit_of, is_range
from chipdb.core.units import Dimension
from chipdb.core.vocabulary import vocabulary
from chipdb.expressions import Name
from chipdb.sims.study.inputs import Input, assumed_input, row_dimension, row_input
from chipdb.sims.study.names import rows_meant
from chipdb.sims.study.reading.choices import Choice
from chipdb.spec import Answer, Point, names_in, resolve, resolve_one
from chipdb.spec.ranges import widest

EVERY_ROW = "*"
_BESIDE_UNREAD = "another of its rows has no numbers; choose by conditions"


def read_parameter(
    part: Part, name: Name, point: Point, choice: Choice, dimension: Dimension
) -> Input:
    """Raises `NotFoundError` if the part lacks it, and `AmbiguousError` if a choice is open."""
    term = vocabulary().terms.get(name.key)
    if not term:
        part = replace(
            part, rows=tuple(replace(r, key=name.key) for r in rows_meant(part, name.key))
        )
    given = choice.assumed if choice.assumed and choice.assumed.nominal is not None else None
    if given and not any(answer.has_values for answer in resolve(part, name.key, point)):
        return assumed_input(part, name, given)
    answer, doubts = _answer(part, name.key, point, choice)
    if not answer.has_values and answer.reasons:
        raise NotFoundError(f"{part.name} has no value for {name.key}: {answer.reasons[0]}")
    row = answer.row
    if not (in_unit_of(row, term.key) if term else row_dimension(row) == dimension):
        wanted = term.unit if term else str(dimension) or "a plain number"
        raise NotFoundError(f"{part.name} states {name.key} in '{row.unit}', not in {wanted}")
    found = row_input(part, name, row, choice.assumed, doubts)
    bearing = {"temp", *names_in(part, answer)}
    bearing |= {name for name in point.spans() if any(name in why for why in doubts)}
    return replace(found, at={n: span for n, span in answer.at.spans().items() if n in bearing})


def _answer(part: Part, key: str, point: Point, choice: Choice) -> tuple[Answer, tuple[str, ...]]:
    """Under the first of the study's conditions that the part has; and why it proves nothing."""
    for written in choice.conditions:
        conditions = "" if written == EVERY_ROW else written
        answers = resolve(part, key, point, conditions)
        if written == EVERY_ROW and answers and not any(is_range(a.row) for a in answers):
            answers = [widest(answers, None)]
        if with_numbers := [answer for answer in answers if answer.has_values]:
            break
    if len(with_numbers) != 1:
        with_numbers = [resolve_one(part, key, point, conditions)]
    answer = with_numbers[0]
    doubts = () if answer.is_stated else answer.reasons or (f"its standing is {answer.standing}",)
    return answer, (*doubts, *[_BESIDE_UNREAD] * (len(answers) > 1))
