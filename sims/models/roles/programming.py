"""A charger's R_PROG law, and its trickle and termination shares, from whatever it states.

The law itself is in `chipdb.spec.law`. Here its terms become inputs, which can be set and drawn.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from math import inf

from chipdb.core.records import Basis, Flag, Row, Section
from chipdb.core.vocabulary import vocabulary
from chipdb.sims.figures import shown
from chipdb.sims.models.chip import Chip
from chipdb.sims.models.choices import nominal, size
from chipdb.sims.models.ratings import advertised_currents, is_advertised
from chipdb.spec import Answer
from chipdb.spec.law import (
    AGREES,
    Law,
    listed_currents,
    plateau,
    prose_stands,
    resistance,
    resistor_inside,
)
from chipdb.spec.scope import scope_of, value_of

_SHARE = re.compile(r"\b(?:C|I_?(?:CHG|CHRG|CC|SET)) ?/ ?([1-9][0-9]?)\b")
_TERMINATION = re.compile("(?i)termination (?:current|threshold)|终止电流")


@dataclass(frozen=True, slots=True)
class _Point:
    """A printed current, at the conductance of the resistor; 0 for an open pin."""

    conductance: float
    current: float
    row: Row
    answer: Answer | None = None


def is_programmable(chip: Chip) -> bool:
    return not chip.is_set("i_charge") and (chip.has("prog_gain") or bool(_charge_points(chip)))


def find_law(chip: Chip) -> Law:
    """Take the keys of the law that the part has, and fit the rest."""
    points = _charge_points(chip)
    printed = {at: point.current for at, point in points.items()}
    ceiling_of = chip.choose("i_charge_max", lambda answer: not is_advertised(answer))
    if not chip.take("i_charge_max", answer=ceiling_of) and (level := plateau(printed)):
        first = points[level[0]]
        _derive(chip, "i_charge_max", first.current, first.row, "printed for several RPROG")
    if not chip.take("r_prog_internal") and (inside := resistor_inside(printed)):
        _derive(chip, "r_prog_internal", inside, points[0].row, "from the open-pin current")
    internal, ceiling = (
        chip.typical(key) if key in chip.inputs else inf
        for key in ("r_prog_internal", "i_charge_max")
    )
    law = Law(printed, None, internal, ceiling)
    fitted = [points[at] for at in law.fitted_to]
    holds = _prose_holds(
        chip, "prog_gain", fitted, lambda k, r: replace(law, stated_gain=k).current(r)
    )
    if holds and _take_stated_gain(chip):
        return replace(law, stated_gain=chip.typical("prog_gain"))
    if not fitted:
        raise chip.missing("prog_gain", "1000V")
    return law


def _prose_holds(
    chip: Chip, key: str, points: list[_Point], current: Callable[[float, float], float]
) -> bool:
    """Whether `key` stands beside the table. `current` takes its value and a resistor."""
    answers = chip.answers(key)
    in_prose = bool(answers) and all(answer.row.section == Section.PROSE for answer in answers)
    if not (in_prose and chip.is_current) or key in chip.overrides:
        return True
    rows = [(point.conductance, point.row) for point in points if point.answer]
    return prose_stands(rows, partial(current, size(answers[0])))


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
        fitted = [point for at, point in _charge_points(chip).items() if at in law.fitted_to]
        rows = [point for point in fitted if point.row.key] or fitted
        near = min(rows, key=lambda point: abs(point.conductance - 1 / r_prog))
        how = f"fitted to the currents printed against RPROG ({near.row.place})"
        row = _scaled(near.row, "prog_gain", law.gain(r_prog) / near.current, how)
        chip.take_row("prog_gain", row, near.answer)
        chip.note(f"its current is {nominal(row):.4g} V / r_prog, {how}")
    printed = [*law.printed.values(), *advertised_currents(chip)]
    if printed and law.current(r_prog) > max(printed) * (1 + AGREES):
        most = shown(max(printed), "A")
        now = shown(law.current(r_prog), "A")
        chip.breaks(f"{now} is above any printed charge current ({most})")


def take_share(chip: Chip, law: Law | None, r_prog: float, current: str, ratio: str) -> bool:
    """Take `ratio`, or work it out from the rows for `current`; or take that current as it is."""
    if chip.is_set(current):
        return chip.take(current)
    points = [
        p for p in _points(chip, current) if law and law.programmed(resistance(p.conductance))
    ]
    whole = law.basis_of(current) if law else None
    stated = chip.has(ratio) and current not in chip.overrides
    if stated and whole and not _prose_holds(chip, ratio, points, lambda k, r: k * whole(r)):
        stated = False
    if chip.is_set(ratio) or stated:
        return chip.take(ratio)
    if whole and points:
        near = min(points, key=lambda point: abs(point.conductance - 1 / r_prog))
        how = f"{current} over the charge current at {near.row.own_conditions} ({near.row.place})"
        row = _scaled(near.row, ratio, 100 / whole(resistance(near.conductance)), how)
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


def _charge_points(chip: Chip) -> dict[float, _Point]:
    """The table's rows, and a look-up table's; the first edition took none between two rows."""
    points = {point.conductance: point for point in _points(chip, "i_charge")}
    low, high = min(points, default=inf), max(points, default=-inf)
    for at, current, place in listed_currents(chip.part):
        if not (at in points if chip.is_current else low <= at <= high):
            points[at] = _Point(at, current, Row(typ=current, unit="A", place=place))
    return dict(sorted(points.items()))


def _points(chip: Chip, key: str) -> list[_Point]:
    return [
        _Point(1 / resistor, answer.typ, answer.row if row is answer.rows[0] else row, answer)
        for answer in chip.answers(key)
        for row in answer.rows
        if answer.typ and answer.typ > 0
        if (resistor := value_of(scope_of(chip.part, row), "r_prog"))
    ]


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
