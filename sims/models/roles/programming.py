"""A charger's R_PROG law, and its trickle and termination shares, from whatever it states.

The law is min(prog_gain · (1/R_PROG + 1/r_prog_internal), i_charge_max). Where these keys are not
specified, they are fitted to the currents that the datasheet prints for given resistors.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from math import inf, isclose

import numpy as np

from chipdb.core.records import Basis, Flag, Row, Section
from chipdb.core.vocabulary import vocabulary
from chipdb.sims.figures import shown
from chipdb.sims.models.chip import Chip
from chipdb.sims.models.choices import nominal, size
from chipdb.sims.models.ratings import advertised_currents, is_advertised
from chipdb.spec import Answer
from chipdb.spec.scaling import value_of
from chipdb.spec.scope import scope_of

_SHARE = re.compile(r"\b(?:C|I_?(?:CHG|CHRG|CC|SET)) ?/ ?([1-9][0-9]?)\b")
_TERMINATION = re.compile("(?i)termination (?:current|threshold)|终止电流")
_AGREES = 0.05
_SHORTED = 1e-9


@dataclass(frozen=True, slots=True)
class _Point:
    """A printed current, at the conductance of the resistor; 0 for an open pin."""

    conductance: float
    current: float
    row: Row
    answer: Answer | None = None


@dataclass(frozen=True, slots=True)
class Law:
    """The law at typical values."""

    stated_gain: float | None
    points: tuple[_Point, ...]
    """By rising conductance, without those that the ceiling holds down."""
    internal: float
    ceiling: float

    def gain(self, r_prog: float) -> float:
        """Between printed points the current is linear in 1/R; beyond them, in proportion."""
        if self.stated_gain is not None:
            return self.stated_gain
        known = [point.conductance for point in self.points]
        at = min(max(1 / r_prog, known[0]), known[-1])
        current = float(np.interp(at, known, [point.current for point in self.points]))
        return current / (at + 1 / self.internal)

    def programmed(self, r_prog: float) -> float:
        return self.gain(r_prog) * (1 / r_prog + 1 / self.internal)

    def current(self, r_prog: float) -> float:
        return min(self.programmed(r_prog), self.ceiling)

    def resistor(self, current: float) -> float:
        """The R_PROG that programs `current`; infinite if an open pin gives as much."""
        known = [point.conductance for point in self.points]
        currents = [point.current for point in self.points]
        if self.stated_gain is None and currents[0] <= current <= currents[-1]:
            conductance = float(np.interp(current, currents, known))
        else:
            gain = self.gain(inf if currents and current < currents[0] else _SHORTED)
            conductance = current / gain - 1 / self.internal
        return 1 / conductance if conductance > 1e-12 else inf


def is_programmable(chip: Chip) -> bool:
    return not chip.is_set("i_charge") and (chip.has("prog_gain") or bool(_charge_points(chip)))


def find_law(chip: Chip) -> Law:
    """Take the keys of the law that the part has, and fit the rest."""
    points = _charge_points(chip)
    level = [p for p in points if p.current == max(q.current for q in points)]
    ceiling_of = chip.choose("i_charge_max", lambda answer: not is_advertised(answer))
    if not chip.take("i_charge_max", answer=ceiling_of) and len(level) > 1:
        _derive(chip, "i_charge_max", level[0].current, level[0].row, "printed for several RPROG")
    points = [point for point in points if point not in level[1:]]
    if not chip.take("r_prog_internal") and len(points) > 1 and points[0].conductance == 0:
        left_open, fitted = points[:2]
        if fitted.current > left_open.current:
            inside = (fitted.current / left_open.current - 1) / fitted.conductance
            _derive(chip, "r_prog_internal", inside, left_open.row, "from the open-pin current")
    if "r_prog_internal" not in chip.inputs:
        points = [point for point in points if point.conductance]
    internal, ceiling = (
        chip.typical(key) if key in chip.inputs else inf
        for key in ("r_prog_internal", "i_charge_max")
    )
    holds = _prose_holds(chip, "prog_gain", points, lambda r: 1 / r + 1 / internal, ceiling)
    if holds and _take_stated_gain(chip):
        return Law(chip.typical("prog_gain"), tuple(points), internal, ceiling)
    if not points:
        raise chip.missing("prog_gain", "1000V")
    return Law(None, tuple(points), internal, ceiling)


def _prose_holds(
    chip: Chip, key: str, points: list[_Point], unit: Callable[[float], float], most: float = inf
) -> bool:
    """A factor in the prose yields to a table that has limits, or that contradicts it.

    `unit` gives the current at a resistor for a factor of 1, and `most` is its ceiling.
    """
    answers = chip.answers(key)
    in_prose = bool(answers) and all(answer.row.section == Section.PROSE for answer in answers)
    if not (in_prose and chip.is_current) or key in chip.overrides:
        return True
    return all(
        p.row.interval == (None, None)
        and isclose(min(size(answers[0]) * unit(_resistor(p)), most), p.current, rel_tol=_AGREES)
        for p in points
        if p.answer
    )


def _take_stated_gain(chip: Chip) -> bool:
    """The current follows the PROG pin's voltage, so the gain has that voltage's spread."""
    gains, pins = chip.answers("prog_gain"), [answer.row for answer in chip.answers("v_prog")]
    rows = [answer.row for answer in gains]
    typical_only = len(rows) == 1 and rows[0].interval == (None, None)
    if chip.is_set("prog_gain") or not (typical_only and len(pins) == 1 and pins[0].typ):
        return chip.take("prog_gain")
    row = _scaled(pins[0], "prog_gain", nominal(rows[0]) / pins[0].typ, "with the spread of v_prog")
    chip.take_row("prog_gain", replace(row, place=rows[0].place), gains[0])
    return True


def take_gain_at(chip: Chip, law: Law, r_prog: float) -> None:
    """Fix the gain for this resistor, with the spread of the nearest printed row."""
    if "prog_gain" not in chip.inputs:
        rows = [point for point in law.points if point.row.key] or law.points
        near = min(rows, key=lambda point: abs(point.conductance - 1 / r_prog))
        how = f"fitted to the currents printed against RPROG ({near.row.place})"
        row = _scaled(near.row, "prog_gain", law.gain(r_prog) / near.current, how)
        chip.take_row("prog_gain", row, near.answer)
        chip.note(f"its current is {nominal(row):.4g} V / r_prog, {how}")
    printed = [*(point.current for point in _charge_points(chip)), *advertised_currents(chip)]
    if printed and law.current(r_prog) > max(printed) * (1 + _AGREES):
        most = shown(max(printed), "A")
        now = shown(law.current(r_prog), "A")
        chip.breaks(f"{now} is above any printed charge current ({most})")


def take_share(chip: Chip, law: Law | None, r_prog: float, current: str, ratio: str) -> bool:
    """Take `ratio`, or work it out from the rows for `current`; or take that current as it is."""
    if chip.is_set(current):
        return chip.take(current)
    points = [p for p in _points(chip, current) if law and law.programmed(_resistor(p))]
    whole = (law.programmed if ratio == "trickle_ratio" else law.current) if law else None
    stated = chip.has(ratio) and current not in chip.overrides
    if stated and whole and not _prose_holds(chip, ratio, points, whole):
        stated = False
    if chip.is_set(ratio) or stated:
        return chip.take(ratio)
    if whole and points:
        near = min(points, key=lambda point: abs(point.conductance - 1 / r_prog))
        how = f"{current} over the charge current at {near.row.own_conditions} ({near.row.place})"
        row = _scaled(near.row, ratio, 100 / whole(_resistor(near)), how)
        chip.take_row(ratio, row, near.answer)
        chip.note(f"{ratio} = {nominal(row):.3g} % is {how}")
        return True
    return chip.take(current) or (ratio == "termination_ratio" and _take_named_share(chip))


def _take_named_share(chip: Chip) -> bool:
    """Some tables give the share only in passing: `IBAT falling below ICHG/10`."""
    for row in chip.part.rows:
        concerned = row.key == "t_termination" or _TERMINATION.search(f"{row.name} {row.name_en}")
        if concerned and (match := _SHARE.search(f"{row.name} {row.conditions}")):
            _derive(chip, "termination_ratio", 100 / int(match[1]), row, f"named as {match[0]}")
            return True
    return False


def _charge_points(chip: Chip) -> list[_Point]:
    """The table's rows, and a look-up table's; the first edition took none between two rows."""
    points = {point.conductance: point for point in _points(chip, "i_charge")}
    low, high = min(points, default=inf), max(points, default=-inf)
    for lookup in chip.part.lookups:
        if (lookup.x_unit, lookup.y_unit) == ("Ω", "A"):
            for resistor, current in lookup.points:
                conductance = 1 / resistor if resistor else 0.0
                taken = conductance in points if chip.is_current else low <= conductance <= high
                if current > 0 and resistor != 0 and not taken:
                    row = Row(typ=current, unit="A", place=lookup.place)
                    points[conductance] = _Point(conductance, current, row)
    return [points[conductance] for conductance in sorted(points)]


def _points(chip: Chip, key: str) -> list[_Point]:
    return [
        _Point(1 / resistor, answer.typ, answer.row if row is answer.rows[0] else row, answer)
        for answer in chip.answers(key)
        for row in answer.rows
        if answer.typ and answer.typ > 0
        if (resistor := value_of(scope_of(chip.part, row), "r_prog"))
    ]


def _resistor(point: _Point) -> float:
    return 1 / point.conductance if point.conductance else inf


def _scaled(source: Row, key: str, factor: float, how: str) -> Row:
    term = vocabulary().terms[key]
    low, typical, high = (
        None if value is None else value * factor for value in (source.min, source.typ, source.max)
    )
    return Row(
        part=source.part,
        key=key,
        name=term.en,
        name_en=term.en,
        min=low,
        typ=typical,
        max=high,
        unit=term.unit,
        place=source.place,
        basis=source.basis if source.basis in (Basis.INHERITED, Basis.LISTED) else Basis.DERIVED,
        flags=(Flag.NEEDS_REVIEW,) if source.needs_review else (),
        notes=(how,),
    )


def _derive(chip: Chip, key: str, value: float, source: Row, how: str) -> None:
    row = _scaled(replace(source, min=None, typ=value, max=None), key, 1.0, how)
    chip.take_row(key, row, None)
    chip.note(f"{key} = {shown(chip[key], row.unit)} is {how} ({source.place})")
