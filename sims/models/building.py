"""From parts and settings to a `Scenario`."""

import os
import re
from collections.abc import Mapping
from dataclasses import replace
from math import inf

from chipdb.core.errors import ChipdbError, NotFoundError, did_you_mean
from chipdb.core.records import Part
from chipdb.core.vocabulary import vocabulary
from chipdb.files.disk import read_bytes
from chipdb.sims.assumptions import Assumption, listed
from chipdb.sims.figures import shown
from chipdb.sims.models import roles
from chipdb.sims.models.chip import CORNERS, Chip, Corner, Override
from chipdb.sims.models.inputs import Given, Input
from chipdb.sims.models.outcomes import outcomes_of
from chipdb.sims.models.physics.board import Curve
from chipdb.sims.models.recordings import Trace, generic_curve, read_curve
from chipdb.sims.models.scenario import Scenario
from chipdb.sims.models.settings import SETTINGS, Settings

ROLES = {
    "charge": ("charger", "protector"),
    "discharge": ("protector", "charger"),
    "boost": ("boost", "protector"),
    "replay": ("protector",),
}
"""The roles of each kind of scenario. The first is the one that it cannot do without."""

_STATUS_PINS = {
    "chrg": re.compile(r"/?N?(?:CHRG|CHG)B?"),
    "stdby": re.compile(r"/?N?(?:STDBY|DONE)"),
}
_DAY = 86_400.0
_YEAR = 365.25 * _DAY


def build_scenario(
    kind: str,
    parts: Mapping[str, Part],
    given: Mapping[str, Given],
    *,
    corner: Corner = "typ",
    trace: Trace | None = None,
    curve: Curve | None = None,
) -> Scenario:
    """`given` holds the settings. `curve` takes the place of a file named by `cell.ocv`."""
    parts, notes = _cast(kind, parts, given)
    if corner not in CORNERS:
        raise ChipdbError(f"the corner is {listed(CORNERS, 'or')}, not '{corner}'")
    settings, overrides = _sort(kind, parts, given)
    ambient = settings.get("ambient", 25.0)
    chips = {role: Chip(role, parts[role], overrides[role], corner, ambient) for role in parts}
    if kind == "replay":
        if trace is None:
            raise ChipdbError("a replay needs a trace: a CSV of time,voltage,current")
        schedule = trace.schedule(settings.get("noise"))
        curve, fixed = _level(0.0), {"use.timeout": schedule.time[-1], "use.run_on": 1.0}
        charged, loaded, lowest = min(schedule.load) < 0, max(schedule.load) > 0, min(trace.voltage)
    else:
        curve = _take_cell(kind, settings, curve or _named_curve(given), notes)
        _take_use(kind, settings, chips)
        schedule = settings.schedule()
        fixed = {"use.charging": kind == "charge", "use.run_on": "duration" in settings}
        charged, loaded = kind == "charge", "load" in settings
        lowest = _voltage_at(curve, settings["cell.soc"]) if charged else inf
    if "protector" in chips:
        roles.take_protector(
            chips["protector"], settings, charged=charged, loaded=loaded, lowest=lowest
        )
    if settings.defaulted:
        notes[:0] = (Assumption("", "not set, so assumed", detail=d) for d in settings.defaulted)

    inputs = [i for i in settings.inputs.values() if i.targets]
    for chip in chips.values():
        inputs += chip.inputs.values()
        notes += chip.assumptions()
        fixed |= {f"{chip.role}.{name}": value for name, value in chip.switches.items()}
    return Scenario(
        kind=kind,
        parts={role: part.name for role, part in parts.items()},
        inputs=_merged(inputs),
        outcomes=outcomes_of(kind, {target for i in inputs for target in i.targets}),
        assumptions=tuple(dict.fromkeys(notes)),
        fixed=fixed,
        curve=curve,
        schedule=schedule,
        status_pins=_status_pins(parts["charger"]) if kind == "charge" else (),
        start=trace.time[0] if trace and kind == "replay" else 0.0,
    )


def charger_for_design(part: Part, given: Mapping[str, Given]) -> Chip:
    """The part as a charger, with those of its keys that `given` overrides."""
    parts, _ = _cast("charge", {"charger": part}, given)
    settings, overrides = _sort("charge", parts, given)
    if settings.inputs:
        raise ChipdbError(
            f"{listed(list(settings.inputs))}: a design takes only charger.KEY settings"
        )
    return Chip("charger", part, overrides["charger"])


def _cast(
    kind: str, parts: Mapping[str, Part], given: Mapping[str, Given]
) -> tuple[dict[str, Part], list[Assumption]]:
    """The parts by role, with a converter's own protector; and what to say of them."""
    if kind not in ROLES:
        raise NotFoundError(f"no scenario is named '{kind}'; there are {listed(tuple(ROLES))}")
    main, parts = ROLES[kind][0], dict(parts)
    for role, part in parts.items():
        if role not in ROLES[kind]:
            raise ChipdbError(f"{kind} has no role '{role}', only {listed(ROLES[kind])}")
        if (
            part.kinds
            and role not in part.kinds
            and not any(n.startswith(f"{role}.") for n in given)
        ):
            raise ChipdbError(f"{part.name} is no {role}; it is a {listed(part.kinds)}")
    if main not in parts and kind != "discharge":
        raise ChipdbError(f"{kind} needs a {main}: --part {main}=PART")
    host = parts.get("boost") or parts.get("charger")
    if host is None or "protector" not in host.kinds:
        return parts, []
    if kind != "charge":
        parts.setdefault("protector", host)
    if parts.get("protector") == host:
        return parts, [
            Assumption(host.name, "its blocks share a die, but are warmed each on its own")
        ]
    unused = "its own protector is left out, unless it is given that role too"
    return parts, [Assumption(host.name, unused)]


def _sort(
    kind: str, parts: Mapping[str, Part], given: Mapping[str, Given]
) -> tuple[Settings, dict[str, dict[str, Override]]]:
    """Tell the board's settings from those that override something of a part's."""
    settings, overrides = Settings(), {role: dict[str, Override]() for role in parts}
    short = {"theta_ja": f"{ROLES[kind][0]}.theta_ja", "r_on": "protector.r_on"}
    for name, value in given.items():
        role, _, key = short.get(name, name).partition(".")
        if name in SETTINGS and kind in SETTINGS[name].kinds:
            settings.put(name, value)
        elif name in SETTINGS or (name == "cell.ocv" and kind == "replay"):
            raise ChipdbError(f"{name} is no setting of {kind}")
        elif role in roles.TRAITS and (key in vocabulary().terms or key in roles.TRAITS[role]):
            if role not in parts:
                raise ChipdbError(f"{name} is set, but this run has no {role}")
            if key in overrides[role]:
                raise ChipdbError(f"{name} and {overrides[role][key].name} are the same; set one")
            overrides[role][key] = Override(name, value)
        elif name != "cell.ocv":
            raise NotFoundError(f"no setting is named '{name}'.{did_you_mean(name, _known(kind))}")
    if "theta_ja" in given:  # one package has one θJA, however many roles it plays
        for role in (role for role in parts if parts[role] == parts[ROLES[kind][0]]):
            overrides[role].setdefault("theta_ja", Override("theta_ja", given["theta_ja"]))
    return settings, overrides


def _known(kind: str) -> list[str]:
    names = [name for name, setting in SETTINGS.items() if kind in setting.kinds]
    for role in ROLES[kind]:
        keys = [t.key for t in vocabulary().terms.values() if role in t.kinds or not t.kinds]
        names += [f"{role}.{key}" for key in (*keys, *roles.TRAITS[role])]
    return [*names, "theta_ja", "r_on", "cell.ocv"]


def _named_curve(given: Mapping[str, Given]) -> Curve | None:
    if (path := str(given.get("cell.ocv", "generic"))) == "generic":
        return None
    return read_curve(path, read_bytes(os.path.expanduser(path)))


def _take_cell(
    kind: str, settings: Settings, curve: Curve | None, notes: list[Assumption]
) -> Curve:
    if kind == "boost" and "v_supply" in settings:
        if (
            curve
            or settings.steps.get("v_supply")
            or any(n.startswith("cell.") for n in settings.inputs)
        ):
            raise ChipdbError(
                "v_supply is one steady voltage in the cell's place; set it or cell.*"
            )
        return _level(settings.inputs.pop("v_supply").value)
    if curve is None:
        curve = generic_curve()
        generic = "the cell's curve is a generic Li-ion one; give your own with cell.ocv"
        notes.append(Assumption("", generic))
    settings.default("cell.capacity", "1 Ah")
    settings.default("cell.resistance", 0.1)
    low, high = curve.soc[0], curve.soc[-1]
    settings.default("cell.soc", max(low, 0.0) if kind == "charge" else min(high, 1.0))
    settings.need_together({"cell.r1": "30mΩ", "cell.c1": "1000F"})
    if not low <= settings["cell.soc"] <= high:
        span = f"{shown(low, '%')} to {shown(high, '%')}"
        raise ChipdbError(f"cell.soc is {shown(settings['cell.soc'], '%')}; the curve has {span}")
    return curve


def _take_use(kind: str, settings: Settings, chips: Mapping[str, Chip]) -> None:
    if "duration" in settings and "timeout" in settings:
        raise ChipdbError("set duration or timeout, not both")
    if "duration" not in settings:
        endless = "cell.capacity" not in settings
        settings.default("timeout", 60.0 if endless else _DAY if kind == "charge" else 20 * _YEAR)
    if kind == "charge":
        settings.default("v_supply", 5.0)
        roles.take_charger(chips["charger"], settings)
        if "protector" in chips and "cell.reversed" in settings and settings["cell.reversed"]:
            raise ChipdbError("a protector on a reversed cell is not modelled; leave it out")
        return
    settings.need("load", "500mA")
    settings.need_together({"inrush": "5A", "inrush_time": "10ms"})
    if "charger" in chips:
        roles.take_idle_charger(chips["charger"])
    if "boost" in chips:
        roles.take_boost(chips["boost"], settings)


def _merged(inputs: list[Input]) -> tuple[Input, ...]:
    """One input for each name, though it fills several fields."""
    named: dict[str, Input] = {}
    for i in inputs:
        named[i.name] = (
            replace(i, targets=named[i.name].targets + i.targets) if i.name in named else i
        )
    return tuple(named.values())


def _level(voltage: float) -> Curve:
    return Curve((0.0, 1.0), (voltage, voltage))


def _voltage_at(curve: Curve, soc: float) -> float:
    """At the last point that is not above `soc`."""
    return max(v for point, v in zip(*curve, strict=True) if point <= soc)


def _status_pins(part: Part) -> tuple[str, ...]:
    names = [pin.name.upper() for pin in part.pins]
    return tuple(pin for pin, named in _STATUS_PINS.items() if any(map(named.fullmatch, names)))
