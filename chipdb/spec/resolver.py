"""The value that a part has for a key at an operating point."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from chipdb.core.records import Part
from chipdb.core.vocabulary import vocabulary
from chipdb.core.wanted import Wanted, parse_wanted
from chipdb.spec.answer import Answer, weakest
from chipdb.spec.choice import Candidate, Spans, electrical_first, winners
from chipdb.spec.filters import fitting, for_own_output, point_of, split
from chipdb.spec.formulas import inputs_of, worked_out
from chipdb.spec.limits_of_use import LIMIT_KEYS, beyond_use
from chipdb.spec.names import PROGRAMMED
from chipdb.spec.point import ROOM, Point
from chipdb.spec.ranges import points_within, widest
from chipdb.spec.scaling import LAW_KEYS, Law, by_law_alone, law_of, resistor_of, scaled
from chipdb.spec.scope import scope_of
from chipdb.spec.statements import answer_from, is_prose, rows_stating

_NOWHERE = Point()
_CONTEXT = ("temp_operating", "temp_junction", "v_out", "v_trickle")


def answers_at(part: Part, key: str, point: Point | None, conditions: str = "") -> list[Answer]:
    """The answers at `point`. With None, one for each row, at whatever conditions it has."""
    wanted = parse_wanted(conditions) if conditions else None
    term = vocabulary().terms.get(key)
    if term and term.derive and all(map(is_prose, rows_stating(part, key))):
        derived = worked_out(part, term, lambda *keys: _inputs(part, keys, point, wanted))
        if derived:
            return _distinct(derived) if point is not None else derived
    return _stated(part, key, point, wanted)


def keys_needed(keys: Iterable[str], point: Point | None, conditions: bool = False) -> list[str]:
    """The keys whose rows a part must be loaded with, for these to be answered."""
    terms = vocabulary().terms
    needed = [found for key in keys for found in (key, *inputs_of(terms[key]))]
    if point is not None or conditions:
        needed += _CONTEXT
    if point is not None and point.spans().keys() - {"temp"}:
        needed += (*LIMIT_KEYS, *LAW_KEYS)
    return list(dict.fromkeys(needed))


def _inputs(
    part: Part, keys: Sequence[str], point: Point | None, wanted: Wanted | None
) -> list[list[Answer]]:
    """One input may name what is wanted and the other not; that one must still hold there."""
    found = [_stated(part, key, point, wanted) for key in keys]
    if wanted is None or not (any(found) or split(part, keys[0], wanted)[1] == Wanted()):
        return found
    return [
        answers or _stated(part, key, point_of(part, key, wanted) | (point or _NOWHERE), None)
        for key, answers in zip(keys, found, strict=True)
    ]


def _stated(part: Part, key: str, point: Point | None, wanted: Wanted | None) -> list[Answer]:
    rows = rows_stating(part, key)
    if point is None and wanted is None and len(rows) < 2:  # by far the most usual in a search
        return [answer_from(part, row, _NOWHERE) for row in rows]
    candidates = [Candidate(row, scope_of(part, row)) for row in rows]
    asked = point_of(part, key, wanted) if wanted else _NOWHERE
    if wanted:
        candidates = fitting(part, key, candidates, wanted)
    if point is None:
        distinct = {(c.row.interval, c.row.typ, c.row.conditions, c.row.flags, c.row.basis): c.row
                    for c in electrical_first(candidates)}  # fmt: skip
        return [answer_from(part, row, asked) for row in distinct.values()]
    at = ROOM | asked | point
    law = law_of(part) if key in PROGRAMMED and at.r_prog and not asked.r_prog else None
    question = _Question(
        part, key, at, _programmed(for_own_output(part, key, candidates), law), law
    )
    if law and at.r_prog and key == "i_charge" and not wanted and question.lacks_resistors:
        return question.by_law() or question.answers()
    return question.answers()


def _programmed(candidates: Sequence[Candidate], law: Law | None) -> Sequence[Candidate]:
    """Beside rows for given resistors, one that names none is for some other resistor."""
    named = [one for one in candidates if "r_prog" in one.scope.extents]
    return named if law and named else candidates


@dataclass(frozen=True, slots=True)
class _Question:
    part: Part
    key: str
    at: Point
    candidates: Sequence[Candidate]
    law: Law | None

    @property
    def lacks_resistors(self) -> bool:
        return not any("r_prog" in one.scope.extents for one in self.candidates)

    def answers(self) -> list[Answer]:
        spans = self.at.spans()
        if all(span.is_single for span in spans.values()):
            found = winners(self.candidates, spans)
            return _distinct([self._answer(one, spans) for one in _unrepeated(found, spans)])
        pieces = points_within(spans, [one.scope for one in self.candidates])
        won = [(piece, _unrepeated(winners(self.candidates, piece), piece)) for piece in pieces]
        cases = dict.fromkeys(one for _, found in won for one in found)
        return _distinct([self._over_range(case, won) for case in cases])

    def by_law(self) -> list[Answer]:
        assert self.law and self.at.r_prog
        span = self.at.r_prog
        misses = list(beyond_use(self.part, self.key, self.at.spans()).values())
        resistors = (span.low, (span.low + span.high) / 2, span.high)
        found = [
            a for r in resistors for a in by_law_alone(self.part, r, self.law, self.at, misses)
        ]
        return [widest(found, None)] if found else []

    def _over_range(self, case: Candidate, won: Sequence[tuple[Spans, list[Candidate]]]) -> Answer:
        """Where a piece of the range leaves a choice, the rows that are like `case` count."""
        answers, whole = [], None
        for piece, found in won:
            for one in [c for c in found if not c.scope.differs(case.scope, piece)] or found:
                answers.append(self._answer(one, piece, within_range=True))
                if not one.misses(self.at.spans()):
                    whole = answers[-1]
        return widest(answers, whole)

    def _answer(self, one: Candidate, point: Spans, *, within_range: bool = False) -> Answer:
        beyond = beyond_use(self.part, self.key, point)
        misses = [
            text
            for name, text in beyond.items()
            if name not in one.scope.extents or one.gap(name, point)
        ]
        printed = resistor_of(one.scope)
        if self.law and printed and one.gap("r_prog", point):
            there = {name: span for name, span in point.items() if name != "r_prog"}
            near = answer_from(self.part, one.row, self.at, [*one.misses(there), *misses])
            if moved := scaled(near, printed, point["r_prog"].low, self.law):
                return moved
        answer = answer_from(self.part, one.row, self.at, [*one.misses(point), *misses])
        if answer.has_values and (within_range or (answer.min, answer.max) == (None, None)):
            return self._limited(answer, one, point)
        return answer

    def _limited(self, answer: Answer, one: Candidate, point: Spans) -> Answer:
        """A typical value at 25 °C keeps the limits that a row for a wider range promises."""
        wider = [
            other
            for other in self.candidates
            if other is not one and not other.misses(point)
            if not other.scope.differs(one.scope, point)
            and other.breadth(point) > one.breadth(point)
        ]
        for other in sorted(wider, key=lambda other: other.breadth(point)):
            limits = answer_from(self.part, other.row, self.at)
            low = limits.min if answer.min is None else answer.min
            high = limits.max if answer.max is None else answer.max
            numbers = [value for value in (low, answer.typ, high) if value is not None]
            changes = (low, high) != (answer.min, answer.max)
            if limits.is_stated and changes and numbers == sorted(numbers):
                answer = replace(answer, min=low, max=high, rows=(*answer.rows, other.row))
        return answer


def _unrepeated(found: Sequence[Candidate], point: Spans) -> list[Candidate]:
    """Without the rows that only repeat some of the numbers of another for the same case."""
    return [one for one in found if not any(_repeats(one, other, point) for other in found)]


def _repeats(one: Candidate, other: Candidate, point: Spans) -> bool:
    mine, theirs = ((*c.row.interval, c.row.typ) for c in (one, other))
    fewer = mine != theirs and all(a in (None, b) for a, b in zip(mine, theirs, strict=True))
    trusted = one.row.has_values and not other.row.needs_review and one.row.unit == other.row.unit
    return fewer and trusted and not one.scope.differs(other.scope, point)


def _distinct(answers: Sequence[Answer]) -> list[Answer]:
    """Rows that agree leave nothing to choose."""
    if len(answers) < 2:
        return list(answers)
    alike: dict[object, list[Answer]] = {}
    for answer in answers:
        alike.setdefault((answer.min, answer.typ, answer.max, answer.unit), []).append(answer)
    return [
        replace(
            same[0],
            standing=weakest(same),
            reasons=tuple(dict.fromkeys(reason for a in same for reason in a.reasons)),
            rows=tuple(dict.fromkeys(row for a in same for row in a.rows)),
        )
        for same in alike.values()
    ]
