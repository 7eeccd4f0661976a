"""Reading a run's log as events."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from chipdb.sims.models.arrays import Records
from chipdb.sims.models.physics import state as s
from chipdb.sims.models.scenario import Scenario

_PROTECTOR = {
    s.OVERCHARGE: "overcharge",
    s.OVERDISCHARGE: "overdischarge",
    s.OVERCURRENT: "overcurrent",
    s.OVERCURRENT2: "overcurrent2",
    s.SHORT: "short",
    s.CHARGE_OVERCURRENT: "charge_overcurrent",
    s.ABNORMAL_CHARGE: "charge_overcurrent",
    s.OVERTEMPERATURE: "overtemperature",
    s.ZERO_VOLT: "zero_volt_inhibit",
}
_LOCKOUTS = {
    s.UNDERVOLTAGE: "undervoltage",
    s.OVERVOLTAGE: "overvoltage",
    s.LOW_HEADROOM: "low_headroom",
    s.DISABLED: "disabled",
    s.REVERSED: "reversed",
    s.CELL_TEMPERATURE: "cell_temperature",
}
_LIMITS = {s.FOLD_BACK: "thermal_regulation", s.DROPOUT: "dropout"}
_BOOST = {
    s.REGULATING: "regulating",
    s.PASS_THROUGH: "pass_through",
    s.DUTY_LIMIT: "duty_limit",
    s.CURRENT_LIMIT: "current_limit",
}


@dataclass(frozen=True, slots=True, kw_only=True)
class Event:
    """Where a current stops, the values are those that stopped it; otherwise those that follow.

    `voltage` is the cell's. `current` is positive into the cell in a charge, and out of it else.
    """

    time: float
    event: str
    voltage: float
    current: float
    soc: float | None
    """In percent."""
    v_out: float | None
    chrg: str | None
    stdby: str | None
    """The status pins afterwards, `low` or `open`, where the charger has them."""
    detail: str | None = None


def protector_state(latched: int, charger_present: bool) -> str:
    if latched & s.OVERDISCHARGE and not charger_present:
        return "power_down"
    return "+".join(name for bit, name in _PROTECTOR.items() if latched & bit) or "normal"


def converter_state(kind: str, latched: int, regime: int) -> str:
    """What the charger or the boost converter is doing."""
    if kind != "charge":
        return _BOOST.get(regime, "off")
    if latched & s.CHARGER_OFF:
        return next((name for bit, name in _LOCKOUTS.items() if latched & bit), "terminated")
    if latched & s.BLOCKS_CHARGE:
        return "blocked"
    if regime == s.FLOAT:
        return "constant_voltage"
    return "trickle" if latched & s.TRICKLE else "constant_current"


def pin_levels(latched: int) -> dict[str, str]:
    done = latched & s.CHARGER_OFF == s.TERMINATED
    return {
        "chrg": "open" if latched & s.CHARGER_OFF else "low",
        "stdby": "low" if done else "open",
    }


def find_events(scenario: Scenario, log: Records, ending: int) -> list[Event]:
    differs = (log["latched"][1:] != log["latched"][:-1]) | (
        log["regime"][1:] != log["regime"][:-1]
    )
    events = []
    for n in (0, *(np.flatnonzero(differs) + 1)):
        before, after = (log[n - 1] if n else None), log[n]
        for name, stops, detail in _changes(scenario.kind, before, after):
            # A trace's values do not follow from the FETs, so they are the same at any one time.
            earlier = stops and before is not None and before["time"] == after["time"]
            values = log[n - 1] if earlier else _settled(log, n)
            if scenario.kind == "replay" and not (earlier and _timed(log, n)):
                values = after
            events.append(_event(scenario, name, after, values, detail))
    if scenario.kind != "replay" or ending == s.UNSETTLED:
        timeout = "end" if scenario.fixed["use.run_on"] else "timeout"
        if name := {s.EMPTY: "empty", s.TIMEOUT: timeout, s.UNSETTLED: "oscillating"}.get(
            ending, ""
        ):
            events.append(_event(scenario, name, log[-1], log[-1], None))
    return events


def _timed(log: Records, n: int) -> bool:
    """Whether a timer ran out at row `n`, and not a new row of the trace took effect."""
    return bool(log[n - 1]["load"] == log[n]["load"] and log[n - 1]["v_cell"] == log[n]["v_cell"])


def _changes(
    kind: str, before: np.void | None, after: np.void
) -> Iterator[tuple[str, bool, str | None]]:
    """The name of each event between two rows, whether it stops a current, and a detail."""
    was, now = (0 if before is None else int(before["latched"])), int(after["latched"])
    names = _PROTECTOR | (_LOCKOUTS if kind == "charge" else {s.BOOST_LOCKOUT: "undervoltage"})
    if now & ~was & s.TERMINATED:
        yield "terminated", True, None
    for bit, name in names.items():
        if was & ~now & bit:
            yield f"{name}_release", False, None
    for bit, name in names.items():
        if now & ~was & bit:
            yield name, True, _detail(bit, after)
    if was & ~now & s.TERMINATED and not now & s.CHARGER_OFF:
        yield "recharge", False, None

    old, new = (s.IDLE if before is None else int(before["regime"])), int(after["regime"])
    stage = converter_state(kind, now, new)
    if new != s.IDLE and stage != "blocked":
        if old in _LIMITS and old != new:
            yield f"{_LIMITS[old]}_release", False, None
        if old == s.IDLE or stage != converter_state(kind, was, old):
            yield stage, False, None
        if new in _LIMITS and old != new:
            yield _LIMITS[new], False, None


def _detail(bit: int, after: np.void) -> str | None:
    if bit == s.OVERDISCHARGE and not after["charger_present"]:
        return "powers down"
    return "abnormal charge current" if bit == s.ABNORMAL_CHARGE else None


def _settled(log: Records, n: int) -> np.void:
    """Row `n`, or the row at which its soft start is over, unless something switches first."""
    row: np.void = log[n]
    for later in log[n:]:
        if (later["latched"], later["regime"]) != (row["latched"], row["regime"]):
            break
        row = later
        if row["stair"] == s.STAIRS or row["latched"] & s.CHARGER_OFF:
            break
    return row


def _event(
    scenario: Scenario, name: str, after: np.void, values: np.void, detail: str | None
) -> Event:
    pins = pin_levels(int(after["latched"]))
    current = float(values["load" if scenario.kind == "replay" else "current"])
    has_cell = "cell.capacity" in scenario.filled
    return Event(
        time=float(f"{scenario.start + after['time']:.15g}"),
        event=name,
        voltage=float(values["v_cell"]),
        current=0.0 - current if scenario.kind == "charge" else current,
        soc=100 * float(after["soc"]) if has_cell else None,
        v_out=float(values["v_out"]) if scenario.kind == "boost" else None,
        chrg=pins["chrg"] if "chrg" in scenario.status_pins else None,
        stdby=pins["stdby"] if "stdby" in scenario.status_pins else None,
        detail=detail,
    )
