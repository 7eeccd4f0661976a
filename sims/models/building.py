"""From parts and settings to a `Scenario`."""

import re
from collections.abc import Mapping
from dataclasses import replace

from chipdb.core.errors import ChipdbError
from chipdb.core.records import Part
from chipdb.sims.assumptions import Assumption, listed
from chipdb.sims.figures import shown
from chipdb.sims.models import ratings, source
from chipdb.sims.models.casting import ROLES, cast, sort_settings
from chipdb.sims.models.chip import Chip
from chipdb.sims.models.inputs import Given, Input, UnsetError
from chipdb.sims.models.outcomes import outcomes_of
from chipdb.sims.models.overrides import CORNERS, Corner
from chipdb.sims.models.physics.board import Curve
from chipdb.sims.models.recordings import generic_curve
from chipdb.sims.models.roles.boost import take_boost
from chipdb.sims.models.roles.charger import take_charger, take_idle_charger
from chipdb.sims.models.roles.protector import Duty, take_protector
from chipdb.sims.models.scenario import Scenario
from chipdb.sims.models.settings import Settings
from chipdb.sims.models.traces.reading import Trace
from chipdb.spec import Point, Span

__all__ = ["EDITION", "ROLES", "build_scenario", "charger_for_design"]

EDITION = 2
"""Recorded with a run, so that it repeats. The first edition took no usual values and none from
the prose, refused no kind of chip, and had no diode, lockout or current limit in the boost."""

_STATUS_PINS = {
    "chrg": re.compile(r"/?N?(?:CHRG|CHG)B?"),
    "stdby": re.compile(r"/?N?(?:STDBY|DONE)"),
}
_DAY = 86_400.0
_YEAR = 365.25 * _DAY
_ONE_CELL = 4.6


def build_scenario(
    kind: str,
    parts: Mapping[str, Part],
    given: Mapping[str, Given],
    *,
    corner: Corner = "typ",
    trace: Trace | None = None,
    curve: Curve | None = None,
    at: Point | None = None,
    edition: int = EDITION,
) -> Scenario:
    """`given` holds the settings. `curve` takes the place of a file named by `cell.ocv`.

    The parts' values must hold at the temperature of `at`, or else at the setting `ambient`.
    """
    if edition < EDITION:
        parts = {role: replace(part, claims=()) for role, part in parts.items()}
    parts, notes = cast(kind, parts, given)
    if corner not in CORNERS:
        raise ChipdbError(f"the corner is {listed(CORNERS, 'or')}, not '{corner}'")
    settings, overrides = sort_settings(kind, parts, given)
    curve, duty = _take_source(kind, settings, curve or source.named_curve(given), trace, notes)
    held, hints = _points(kind, settings, duty, at or Point())
    chips = {
        role: Chip(role, part, overrides[role], corner, held, hints, edition == EDITION)
        for role, part in parts.items()
    }
    if kind == "replay" and trace:
        schedule = trace.schedule(settings.get("noise"))
        fixed = {"use.timeout": schedule.time[-1], "use.run_on": 1.0}
    else:
        _take_use(kind, settings, chips, curve, duty)
        schedule = settings.schedule()
        fixed = {"use.charging": kind == "charge", "use.run_on": "duration" in settings}
    if "protector" in chips:
        take_protector(chips["protector"], chips.get("fet"), settings, duty)
    if settings.defaulted:
        notes[:0] = (Assumption("", "not set, so assumed", detail=d) for d in settings.defaulted)

    inputs, broken = [i for i in settings.inputs.values() if i.targets], []
    for chip in chips.values():
        ambient = [settings.get("ambient", 25.0)]
        ratings.check_range(chip, "ambient", ambient, chip.answers("temp_operating"))
        inputs += chip.inputs.values()
        broken += chip.broken
        notes += chip.assumptions()
        fixed |= {f"{chip.role}.{name}": value for name, value in chip.switches.items()}
    return Scenario(
        kind=kind,
        parts={role: part.name for role, part in parts.items()},
        inputs=_merged(inputs),
        outcomes=outcomes_of(kind, {target for i in inputs for target in i.targets}),
        assumptions=tuple(dict.fromkeys((*broken, *notes))),
        broken=tuple(dict.fromkeys(broken)),
        junctions=tuple(ratings.junction_of(c) for c in chips.values() if "theta_ja" in c.inputs),
        fixed=fixed,
        curve=curve,
        schedule=schedule,
        status_pins=_status_pins(parts["charger"]) if kind == "charge" else (),
        start=trace.time[0] if trace and kind == "replay" else 0.0,
    )


def charger_for_design(part: Part, given: Mapping[str, Given]) -> Chip:
    """The part as a charger, with those of its keys that `given` overrides."""
    parts, _ = cast("charge", {"charger": part}, given)
    settings, overrides = sort_settings("charge", parts, given)
    if settings.inputs:
        raise ChipdbError(
            f"{listed(list(settings.inputs))}: a design takes only charger.KEY settings"
        )
    return Chip("charger", part, overrides["charger"])


def _take_source(
    kind: str, settings: Settings, curve: Curve | None, trace: Trace | None, notes: list[Assumption]
) -> tuple[Curve, Duty]:
    if kind != "replay":
        curve = source.take_cell(kind, settings, curve, notes)
        start = source.voltage_at(curve, settings.get("cell.soc"))
        return curve, Duty(kind == "charge", "load" in settings, start, start)
    if trace is None:
        raise ChipdbError("a replay needs a trace: a CSV of time,voltage,current")
    curve = source.take_recorded_cell(trace, settings, curve, notes)
    start, noise = curve.voltage[0], settings.get("noise")
    charged, loaded = min(trace.current) < -noise, max(trace.current) > noise
    return curve, Duty(charged, loaded, start, min(trace.voltage, default=start))


def _points(kind: str, settings: Settings, duty: Duty, at: Point) -> tuple[Point, Point]:
    """The temperature at which the parts' values must hold, and the rest of the run's start."""
    if at.temp:
        settings.default("ambient", at.temp.high)
    ambient, load = settings.get("ambient", 25.0), settings.get("load")
    v_in = settings.get("v_supply", 5.0) if kind == "charge" else duty.start
    start = Point(v_in=Span(v_in, v_in), v_cell=Span(duty.start, duty.start))
    if kind == "boost":
        start |= Point(i_out=Span(load, load))
    if r_prog := settings.get("r_prog"):
        start |= Point(r_prog=Span(r_prog, r_prog))
    return Point(temp=at.temp or Span(ambient, ambient)), start


def _take_use(
    kind: str, settings: Settings, chips: Mapping[str, Chip], curve: Curve, duty: Duty
) -> None:
    if "duration" in settings and "timeout" in settings:
        raise ChipdbError("set duration or timeout, not both")
    if "duration" not in settings:
        endless = "cell.capacity" not in settings
        settings.default("timeout", 60.0 if endless else _DAY if kind == "charge" else 20 * _YEAR)
    if kind == "charge":
        settings.default("v_supply", 5.0)
        take_charger(chips["charger"], settings)
        _refuse_several_cells(chips["charger"], curve)
        if "protector" in chips and "cell.reversed" in settings and settings["cell.reversed"]:
            raise ChipdbError("a protector on a reversed cell is not modelled; leave it out")
        return
    settings.need("load", "500mA")
    settings.need_together({"inrush": "5A", "inrush_time": "10ms"})
    if "charger" in chips:
        take_idle_charger(chips["charger"])
    if "boost" in chips:
        take_boost(chips["boost"], settings, duty.start)


def _refuse_several_cells(charger: Chip, curve: Curve) -> None:
    if charger.is_current and charger["v_float"] > _ONE_CELL and curve is generic_curve():
        raise UnsetError(
            f"{charger.part.name} charges to {shown(charger['v_float'], 'V')}, which is no single "
            "Li-ion cell; give the battery's curve as a CSV of soc,voltage",
            "cell.ocv",
            "battery.csv",
        )


def _merged(inputs: list[Input]) -> tuple[Input, ...]:
    """One input for each name, though it fills several fields."""
    named: dict[str, Input] = {}
    for i in inputs:
        named[i.name] = (
            replace(i, targets=named[i.name].targets + i.targets) if i.name in named else i
        )
    return tuple(named.values())


def _status_pins(part: Part) -> tuple[str, ...]:
    names = [pin.name.upper() for pin in part.pins]
    return tuple(pin for pin, named in _STATUS_PINS.items() if any(map(named.fullmatch, names)))
