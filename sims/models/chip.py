"""Taking a model's parameters from a part, and keeping account of what had to be assumed."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from types import EllipsisType

from chipdb.core.errors import NotFoundError
from chipdb.core.records import Basis, Flag, Part, Row
from chipdb.core.rows import in_unit_of
from chipdb.core.vocabulary import vocabulary
from chipdb.sims.assumptions import INHERITED, Assumption
from chipdb.sims.figures import shown
from chipdb.sims.models import choices
from chipdb.sims.models.inputs import Input, UnsetError, read_switch
from chipdb.sims.models.overrides import Corner, Override, plausible
from chipdb.sims.usual import rule_for_several, usual_theta_ja, usual_value
from chipdb.spec import ROOM, Answer, Point, Standing, answers_at, resolve

_ANYWHERE = Point()
_USUAL = "not specified, so the usual value"


@dataclass(slots=True)
class Chip:
    """A part in a role. Each `take` adds an input; `assumptions` tells what was not on paper."""

    role: str
    part: Part
    overrides: Mapping[str, Override]
    corner: Corner = "typ"
    at: Point = ROOM
    """Where its values must hold."""
    hints: Point = ROOM
    """The supply, cell and load at the start. They move in a run, so they only break ties."""
    is_current: bool = True
    """False to repeat a run of the first edition of the models, which knew no usual values."""
    inputs: dict[str, Input] = field(default_factory=dict)
    switches: dict[str, float] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    broken: list[Assumption] = field(default_factory=list)
    _notes: list[Assumption] = field(default_factory=list)
    _answers: dict[tuple[str, Point], list[Answer]] = field(default_factory=dict)

    def answers(self, key: str, at: Point = _ANYWHERE) -> list[Answer]:
        """What the resolver gives for `key`, in numbers and in a unit that fits it."""
        if (key, at) not in self._answers:
            override = self.overrides.get(key)
            found = answers_at(self.part, key, self.at | at, self._conditions(key))
            if override and not override.is_value and not found:
                raise NotFoundError(
                    f"{override.name}={override.given}: {self.part.name} has no such row"
                )
            self._answers[key, at] = list(filter(self._is_usable, found))
        return self._answers[key, at]

    def choose(
        self, key: str, fits: Callable[[Answer], bool] = bool, at: Point = _ANYWHERE
    ) -> Answer | None:
        """The answer to run with, of those that `fits` accepts. A chip wakes from below."""
        found = [] if self.is_set(key) else list(filter(fits, self.answers(key, at)))
        found = [answer for answer in found if answer.standing != Standing.DOUBT] or found
        found = [answer for answer in found if choices.is_rising(answer.row)] or found
        rule = rule_for_several(key)
        if len(found) > 1 and rule not in ("ask", "largest") and self.is_current:
            near = {answer.rows[0] for answer in self.answers(key, self.hints | self.at | at)}
            found = [answer for answer in found if answer.rows[0] in near] or found
        if len(found) < 2:
            return next(iter(found), None)
        is_drain = rule == "largest" and key.startswith("i_")
        if rule == "ask" or not (self.is_current or is_drain):
            advised = resolve(self.part, key, self.at | at, self._conditions(key))
            raise choices.open_choice(self.role, [a for a in advised if a.has_values])
        answer, how = choices.choose(self.role, found)
        value = shown(choices.size(answer), vocabulary().terms[key].unit)
        self.note(f"stated several times, so {how}", f"{key} = {value}")
        return answer

    def is_set(self, key: str) -> bool:
        return key in self.overrides and self.overrides[key].is_value

    def has(self, key: str) -> bool:
        return self.is_set(key) or bool(self.answers(key))

    def __getitem__(self, key: str) -> float:
        return self.inputs[key].value

    def typical(self, key: str) -> float:
        """The value that was taken, whatever the corner."""
        row = self.inputs[key].row
        return choices.nominal(row) * choices.scale(row) if row else self[key]

    def take(
        self, key: str, without: str = "", *, answer: Answer | EllipsisType | None = ...
    ) -> bool:
        """Take `key` if there is one; else note that the effect `without` is left out."""
        if self.is_set(key):
            override = self.overrides[key]
            self._add(key, self._read(key, override), name=override.name)
        elif chosen := (self.choose(key) if answer is ... else answer):
            self.take_row(key, chosen.row, chosen)
        elif without:
            self.note("not specified, so left out", f"{without} ({key})")
        return key in self.inputs

    def take_either(self, key: str, other: str, without: str = "") -> str | None:
        """Take `key`, or `other` if that is set or is what the datasheet really states."""
        stated = any(a.row.basis in (Basis.PRINTED, Basis.CORRECTED) for a in self.answers(key))
        if key not in self.overrides and (
            other in self.overrides or (self.has(other) and not stated)
        ):
            key = other
        return key if self.take(key, without) else None

    def take_or_usual(self, key: str, without: str = "") -> bool:
        if not self.take(key, "" if self.is_current else without) and self.is_current:
            self.assume_usual(key)
        return key in self.inputs

    def assume_usual(self, key: str) -> None:
        value = usual_value(self.role, key)
        assert value is not None, f"data/usual.toml lacks {self.role}.{key}"
        self._add(key, value)
        self.note(_USUAL, f"{key} = {shown(value, self.inputs[key].unit)}")

    def take_theta_ja(self) -> bool:
        if self.take("theta_ja"):
            return True
        if usual := self.is_current and usual_theta_ja(self.part):
            self._add("theta_ja", usual[0])
            self.note(_USUAL, f"theta_ja = {shown(usual[0], '°C/W')} (for {usual[1]})")
        else:
            self.note(f"its heat is left out, as its θJA is not known; set {self.role}.theta_ja")
        return bool(usual)

    def need(self, key: str, example: str) -> None:
        if not self.take(key):
            raise self.missing(key, example)

    def missing(self, key: str, example: str) -> UnsetError:
        what = f"{key} ({vocabulary().terms[key].en}) is not specified for {self.part.name}"
        return UnsetError(f"{what}; give it", f"{self.role}.{key}", example)

    def take_row(self, key: str, row: Row, source: Answer | None) -> None:
        """`row` has the numbers, which are those of `source` or follow from them."""
        override = self.overrides.get(key)
        column = (override and override.column) or self.corner
        value: float | None = getattr(row, column)
        if value is None:
            value = choices.nominal(row)
            middle = "no typical value, so the middle of its limits, or its one limit"
            self.note(middle if row.typ is None else f"no {column}, so typical", key=key)
        self._add(key, value * choices.scale(row), row, source)
        if row.needs_review:
            self.note("read with doubt; check in the datasheet", f"({row.place})", key=key)
            return
        if row.basis == Basis.INHERITED:
            self.note(INHERITED, key=key)
        for reason in source.reasons if source else ():
            if reason != INHERITED:
                self.note(reason, key)

    def trait(self, name: str, default: bool, *, matters: bool = True) -> bool:
        """A yes-or-no fact from the datasheet's prose."""
        self.used.add(name)
        stated = next((trait.value for trait in self.part.traits if trait.name == name), None)
        given = self.overrides[name].given if name in self.overrides else stated
        if given is None and matters:
            self.note("not specified, so assumed", f"{name} = {'yes' if default else 'no'}")
        return default if given is None else read_switch(f"{self.role}.{name}", given)

    def note(self, reason: str, detail: str = "", *, key: str = "") -> None:
        self._notes.append(Assumption(self.part.name, reason, key, detail))

    def breaks(self, rating: str) -> None:
        self.broken.append(Assumption(self.part.name, rating))

    def assumptions(self) -> list[Assumption]:
        for key in sorted(self.overrides.keys() - self.used):
            self.note("set, but without effect on this run", key)
        return self._notes

    def _is_usable(self, answer: Answer) -> bool:
        """A value that no such chip has is misread or another key's, and would spoil the run."""
        if self.is_current and Flag.IMPLAUSIBLE in answer.row.flags:
            self.note("read as implausible, so left out", f"{answer.key} ({answer.row.place})")
            return False
        return answer.has_values and in_unit_of(answer.row, answer.key)

    def _conditions(self, key: str) -> str:
        return self.overrides[key].conditions if key in self.overrides else ""

    def _add(
        self,
        key: str,
        value: float,
        row: Row | None = None,
        answer: Answer | None = None,
        name: str = "",
    ) -> None:
        self.used.add(key)
        target = f"{'protector' if self.role == 'fet' else self.role}.{key}"
        unit = vocabulary().terms[key].unit
        self.inputs[key] = Input(name or f"{self.role}.{key}", unit, value, row, (target,), answer)

    def _read(self, key: str, override: Override) -> float:
        value, term = override.value(key), vocabulary().terms[key]
        low, high = plausible(key)
        if value and not low <= value <= high:
            self.note("set to an unusual value", f"{key} = {shown(value, term.unit)}")
        return value
