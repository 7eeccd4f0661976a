"""Taking a model's parameters from a part, and keeping account of what had to be assumed."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Literal

from chipdb.core.errors import AmbiguousError, ChipdbError, NotFoundError
from chipdb.core.records import Basis, Part, Row
from chipdb.core.rows import best_fitting, by_size, in_unit_of, is_drain, listed_rows, rows_for
from chipdb.core.vocabulary import vocabulary
from chipdb.sims.assumptions import INHERITED, Assumption
from chipdb.sims.figures import shown
from chipdb.sims.models.inputs import Given, Input, known_unit, read_number, read_switch

Corner = Literal["min", "typ", "max"]
CORNERS = ("min", "typ", "max")

_MAY_BE_ZERO = ("r_on", "t_", "theta_", "v_diode", "termination_ratio", "i_termination")
_RISING = ("rising", "low to high", "low-to-high", "上升", "低到高", "低至高")
_FALLING = ("falling", "high to low", "high-to-low", "下降", "高到低", "高至低")


@dataclass(frozen=True, slots=True)
class Override:
    """A setting for one of a part's keys or traits, under the name that the user wrote."""

    name: str
    given: Given

    @property
    def column(self) -> str | None:
        return word if (word := str(self.given).strip().casefold()) in CORNERS else None

    @property
    def conditions(self) -> str:
        """What follows `at` in `protector.r_on=at VDD = 3.6 V`."""
        start, _, rest = str(self.given).strip().partition(" ")
        return rest if start == "at" else ""

    @property
    def is_value(self) -> bool:
        return not (self.column or self.conditions)


@dataclass(slots=True)
class Chip:
    """A part in a role. Each `take` adds an input; `assumptions` tells what was not on paper."""

    role: str
    part: Part
    overrides: Mapping[str, Override]
    corner: Corner = "typ"
    ambient: float = 25.0
    inputs: dict[str, Input] = field(default_factory=dict)
    switches: dict[str, bool] = field(default_factory=dict)
    used: set[str] = field(default_factory=set)
    _notes: list[Assumption] = field(default_factory=list)

    def rows(self, key: str) -> list[Row]:
        """The rows that state `key` itself, in a unit that fits it."""
        override = self.overrides.get(key)
        rows = rows_for(self.part, key, override.conditions if override else "")
        if override and not override.is_value and not rows:
            raise NotFoundError(
                f"{override.name}={override.given}: {self.part.name} has no such row"
            )
        return [by_size(row) for row in rows if in_unit_of(row, key)]

    def is_set(self, key: str) -> bool:
        return key in self.overrides and self.overrides[key].is_value

    def has(self, key: str) -> bool:
        return self.is_set(key) or bool(self.rows(key))

    def __getitem__(self, key: str) -> float:
        return self.inputs[key].value

    def take(self, key: str, without: str = "") -> bool:
        """Take `key` if there is one; else note that the effect `without` is left out."""
        if self.is_set(key):
            self._take_setting(key)
        elif rows := self.rows(key):
            self.take_row(key, self._choose(key, rows))
        elif without:
            self.note("not specified, so left out", f"{without} ({key})")
        return key in self.inputs

    def take_either(self, key: str, other: str, without: str = "") -> str | None:
        """Take `key`, or `other` if that is set or is what the datasheet really states."""
        stated = any(row.basis in (Basis.PRINTED, Basis.CORRECTED) for row in self.rows(key))
        if key not in self.overrides and (
            other in self.overrides or (self.has(other) and not stated)
        ):
            key = other
        return key if self.take(key, without) else None

    def is_falling(self, key: str) -> bool:
        """Whether the threshold that was taken is printed for a falling voltage only."""
        row = self.inputs[key].row
        return row is not None and _says(row, _FALLING) and not _says(row, _RISING)

    def need(self, key: str, example: str) -> None:
        if not self.take(key):
            raise self.missing(key, example)

    def missing(self, key: str, example: str) -> NotFoundError:
        what = f"{key} ({vocabulary().terms[key].en})"
        return NotFoundError(
            f"{what} is not specified for {self.part.name}; "
            f"give it, for example with --set {self.role}.{key}={example}"
        )

    def assume(self, key: str, value: float) -> None:
        if not self.take(key):
            self._add(key, f"{self.role}.{key}", value, None)
            self.note("not specified, so assumed", f"{key} = {shown(value, self.inputs[key].unit)}")

    def take_row(self, key: str, row: Row) -> None:
        override = self.overrides.get(key)
        column = (override and override.column) or self.corner
        value: float | None = getattr(row, column)
        if value is None:
            value = nominal(row)
            if row.typ is None:
                self.note(
                    "no typical value, so the middle of its limits, or its one limit", key=key
                )
            else:
                self.note(f"no {column}, so typical", key=key)
        self._add(key, f"{self.role}.{key}", value * scale(row), row)
        if row.needs_review:
            self.note("read with doubt; check in the datasheet", f"({row.place})", key=key)
        if row.basis == Basis.INHERITED:
            self.note(INHERITED, key=key)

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

    def assumptions(self) -> list[Assumption]:
        for key in sorted(self.overrides.keys() - self.used):
            self.note("set, but without effect on this run", key)
        return self._notes

    def _add(self, key: str, name: str, value: float, row: Row | None) -> None:
        self.used.add(key)
        unit = vocabulary().terms[key].unit
        self.inputs[key] = Input(name, unit, value, row, (f"{self.role}.{key}",))

    def _take_setting(self, key: str) -> None:
        override, term = self.overrides[key], vocabulary().terms[key]
        value = read_number(override.name, override.given, term.unit)
        low, high = (end * float(known_unit(term.unit).scale) for end in term.plausible)
        zero_is_fine = key.startswith(_MAY_BE_ZERO) or key.endswith("hysteresis") or low <= 0
        if (
            (value < 0 <= low)
            or (value == 0 and not zero_is_fine)
            or (term.unit == "%" and value > 1)
        ):
            raise ChipdbError(
                f"{override.name}={override.given}: it cannot be {shown(value, term.unit)}"
            )
        if value == float("inf") and key not in ("r_prog_internal", "r_vms"):
            raise ChipdbError(f"{override.name}={override.given}: it cannot be open")
        if value and not low <= value <= high:
            self.note("set to an unusual value", f"{key} = {shown(value, term.unit)}")
        self._add(key, override.name, value, None)

    def _choose(self, key: str, rows: list[Row]) -> Row:
        """Narrow by temperature, then by direction; a choice that stays open is an error."""
        rows = best_fitting(rows, f"TA = {self.ambient:g} °C") or rows
        rows = [row for row in rows if _says(row, _RISING) and not _says(row, _FALLING)] or rows
        if len({(row.min, row.typ, row.max) for row in rows}) == 1:
            return rows[0]
        if is_drain(key) or key in ("i_operating", "i_powerdown", "i_quiescent"):
            self.note("stated several times, so the largest", key)
            return max(rows, key=nominal)
        raise AmbiguousError(
            f"{self.part.name} states {key} {len(rows)} times; choose with "
            f"--set '{self.role}.{key}=at CONDITIONS', or set a value:{listed_rows(rows)}"
        )


def nominal(row: Row) -> float:
    """The typical value; without one, the middle of the limits, or the one limit."""
    limits = [value for value in (row.min, row.max) if value is not None]
    return row.typ if row.typ is not None else sum(limits) / len(limits)


def scale(row: Row) -> float:
    """What turns the row's numbers into coherent SI."""
    return float(known_unit(row.unit).scale)


def _says(row: Row, words: Iterable[str]) -> bool:
    text = f"{row.name} {row.own_conditions}".casefold()
    return any(word in text for word in words)
